"""The part of a check that needs only one block of lines. Worker processes run it."""

from collections.abc import Iterable
from functools import partial
from heapq import merge
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from pfflint.engine.collector import Collector
from pfflint.engine.plan import Plan
from pfflint.engine.pool import free_last_block
from pfflint.engine.released import with_writable_columns
from pfflint.engine.rule import Rule
from pfflint.engine.tally import Collected, ShowLimit
from pfflint.genomes.problems import EVIDENCE
from pfflint.model.alignments import Alignment
from pfflint.model.batch import Batch
from pfflint.model.columns import is_true
from pfflint.model.findings import Finding, Findings
from pfflint.model.parts import Part, part_of
from pfflint.model.ranges import Item, Range
from pfflint.model.rows import Row
from pfflint.range_table import Listed, listed_ranges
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
    evidence: list[int] | None
    """How many CIGARs there are, how many were compared, and how many ranges have each EVIDENCE."""
    listed: Listed | None
    part: Part | None


def check_block(context: tuple[Plan, File], task: tuple[Block, ShowLimit]) -> BlockResult:
    (plan, file), (block, limit) = context, task
    free_last_block()
    batch = Batch(file, block)
    collector, notes = Collector(plan, file, limit, batch, Collected()), dict[str, Any]()
    # First, because a genome that cannot be read is the file's problem and no rule's.
    evidence = _evidence(batch) if file.settings.genomes and batch.header.columns else None
    for each in plan.rules_for(file):
        if each.subject is OddLine:
            collector.check(each, batch.odd_lines)
        elif not batch.header.columns:
            continue
        elif each.note or each.is_class:
            collector.guard(each, partial(_note, each, batch, notes))
        elif each.subject is Batch:
            collector.check(each, [batch])
        elif each.subject in _PARTS:
            collector.guard(each, partial(_check_table, batch, each, collector))
    below_header = (odd for odd in batch.odd_lines if odd.line.number > batch.header.line.number)
    has_body = batch.row_count > 0 or any(odd.kind != "comment" for odd in below_header)
    listed = listed_ranges(batch) if file.settings.is_listed and batch.header.columns else None
    part = part_of(batch) if batch.header.columns else None
    return BlockResult(
        collector.collected, notes, batch.row_count, has_body, batch.abandoned_at, evidence, listed, part
    )


def _note(rule: Rule, batch: Batch, notes: dict[str, Any]) -> None:
    if not rule.note:
        notes[rule.name] = rule.check.note(with_writable_columns(batch))
    elif (note := rule.note(batch)) is not None:
        notes[rule.name] = note


def _evidence(batch: Batch) -> list[int]:
    evidence = batch.views.evidence
    counts = np.bincount(evidence.verdict + 1, minlength=1 + len(EVIDENCE))[1:].tolist()
    return [len(batch.columns(Alignment)), evidence.compared_count, *counts]


def _check_table(batch: Batch, rule: Rule, collector: Collector) -> None:
    columns = batch.columns(_PARTS[rule.subject])
    chosen = np.ones(len(columns), np.bool_)
    if columns.subject is Range:
        chosen = (columns.usable | rule.unusable) & (~columns.repeats_target | rule.echoes)
        chosen &= columns.is_item | (rule.subject is not Item)
    chosen = columns.where(rule.where, chosen) if rule.where else chosen
    subjects: Iterable[Any] = map(columns.__getitem__, np.flatnonzero(chosen).tolist())
    if rule.subject is Named:
        _check_names(batch, rule, collector, subjects)
    elif not chosen.any():
        return
    elif rule.returns_one:
        collector.gather(rule, lambda: [Findings.of(columns, chosen, collector.function_of(rule))])
    elif rule.exact and rule.where:
        collector.gather(rule, lambda: [rule.findings(columns, chosen, collector.function_of(rule))])
    else:
        collector.check(rule, subjects, are_picked=True)


def _check_names(batch: Batch, rule: Rule, collector: Collector, ranges: Iterable[Range]) -> None:
    """What is reported once for a name extends to every range that uses it."""
    names = batch.bare_names(lambda name: not rule.where or is_true(rule.where(name)))
    subjects = merge(ranges, names, key=attrgetter("line_number", "slot"))
    by_place = {
        subject.place_index: found
        for found, subject in collector.check(rule, subjects, are_picked=True)
        if isinstance(found, Finding) and isinstance(subject, Range) and subject.is_first_use
        if found.once is not None and not found.cause
    }
    if by_place:
        columns = batch.columns(Range)
        keys = np.array([by_place[at].once if at in by_place else None for at in range(len(batch.places))])
        is_later_use = np.isin(columns.place_index, list(by_place)) & ~columns.is_first_use
        is_later_use &= ~columns.repeats_target

        def describe(range: Range) -> Finding:
            return by_place[range.place_index]._replace(fix=None)

        once = keys[columns.place_index]
        collector.gather(rule, lambda: [Findings.of(columns, is_later_use, describe, once=once)])
