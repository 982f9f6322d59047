"""The part of a check that needs only one block of lines. Worker processes run it."""

from collections.abc import Iterable
from functools import partial
from heapq import merge
from typing import Any, NamedTuple

import numpy as np

from pfflint.arrays import Integers, changes
from pfflint.engine.collector import Collected, Collector, Room
from pfflint.engine.marks import range_of
from pfflint.engine.memory import free_last_block
from pfflint.engine.plan import Plan
from pfflint.engine.rule import Rule
from pfflint.errors import PfflintError
from pfflint.model.alignments import Alignment
from pfflint.model.batch import Batch
from pfflint.model.columns import Columns
from pfflint.model.findings import Finding, Many
from pfflint.model.ranges import Item, Range
from pfflint.model.rows import Row
from pfflint.picture.outline import Outline, outline_of
from pfflint.source.reader import Block
from pfflint.syntax.file import File
from pfflint.syntax.lines import OddLine
from pfflint.syntax.named import Named

_PARTS: dict[type, Any] = {Row: Row, Alignment: Alignment, Range: Range, Item: Range, Named: Range}


class BlockResult(NamedTuple):
    collected: Collected
    notes: dict[str, Any]
    """What each rule that compares rows wants to know of this block."""
    rows: int
    has_body: bool
    abandoned_at: int | None
    alignments: int
    compared_alignments: int
    outline: Outline | None


def check_block(context: tuple[Plan, File], task: tuple[Block, Room]) -> BlockResult:
    (plan, file), (block, room) = context, task
    free_last_block()
    batch = Batch(file, block)
    collector, notes = Collector(plan, file, room, batch), {}
    if file.genomes and batch.header.columns:
        _ = batch.table.ranges.contigs  # If that fails, it is the file's problem and no rule's.
    for each in plan.rules_for(file):
        if each.subject is OddLine:
            collector.check(each, batch.odd_lines)
        elif each.subject is Batch and batch.header.columns:
            notes[each.name] = collector.guard(each, partial(each.check.note, batch))
        elif each.subject in _PARTS and batch.header.columns:
            collector.guard(each, partial(_check_table, batch, each, collector))
    below_header = (odd for odd in batch.odd_lines if odd.line.number > batch.header.line.number)
    has_body = batch.row_count > 0 or any(odd.kind != "comment" for odd in below_header)
    counts = 0, 0
    if file.settings.genomes and batch.header.columns:
        counts = len(batch.columns(Alignment)), batch.table.alignments.compared_count
    outline = outline_of(batch) if file.settings.is_drawn and batch.header.columns else None
    return BlockResult(
        collector.collected, notes, batch.row_count, has_body, batch.abandoned_at, *counts, outline
    )


def _check_table(batch: Batch, rule: Rule, collector: Collector) -> None:
    columns = batch.columns(_PARTS[rule.subject])
    picked = _picked(rule, columns)
    indices = np.arange(len(columns)) if picked is None else np.flatnonzero(picked)
    if _PARTS[rule.subject] is Range and len(indices):
        is_wanted = (columns.usable[indices] | rule.unusable) & (~columns.is_echo[indices] | rule.echoes)
        indices = indices[is_wanted & (columns.is_item[indices] | (rule.subject is not Item))]
    if not len(indices) and rule.subject is not Named:
        return
    if rule.exact and picked is not None and rule.subject is not Named:
        for cause, condition in [*rule.causes.items(), (None, None)]:
            has_cause = condition(columns)[indices] if condition else np.ones(len(indices), np.bool_)
            collector.add_many(
                rule, _one_each(batch, rule, collector, indices[has_cause])._replace(cause=cause)
            )
            indices = indices[~has_cause]
        return
    subjects: Iterable[Any] = map(columns.__getitem__, indices.tolist())
    if rule.subject is Named:
        names = batch.bare_names(None if picked is None else rule.where)
        subjects = merge(subjects, names, key=lambda each: (each.line_number, each.slot))
    collector.check(rule, subjects, are_picked=picked is not None)


def _one_each(batch: Batch, rule: Rule, collector: Collector, indices: Integers) -> Many:
    """The findings of an exact rule."""
    columns, check = batch.columns(_PARTS[rule.subject]), collector.function_of(rule)

    def build(at: int) -> Finding:
        finding: Finding | None = next(iter(check(subject := columns[indices[at]]) or ()), None)
        if finding is None:
            raise PfflintError("it is `exact`, but yields nothing for a subject that its `where` picks")
        return finding._replace(range=finding.range or range_of(subject))

    many = Many(columns.line_number[indices], build)
    if rule.subject is Row:
        return many._replace(bases=columns.length[indices])
    ranges, about = (
        batch.columns(Range),
        columns.query_index[indices] if rule.subject is Alignment else indices,
    )
    return many._replace(organisms=ranges.organism_index[about], bases=ranges.length[about] * changes(about))


def _picked(rule: Rule, columns: Columns[Any]) -> Any:
    """What `where` makes of whole columns. None if it works only on one subject at a time."""
    try:
        picked = rule.where(columns) if rule.where else None
    except (PfflintError, MemoryError):
        raise
    except Exception:
        return None
    return picked if isinstance(picked, np.ndarray) and picked.shape == (len(columns),) else None
