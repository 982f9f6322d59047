"""The part of a check that needs only one block of lines. Worker processes run it."""

from collections.abc import Iterable, Iterator
from functools import partial
from heapq import merge
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from pfflint.engine.body import COLUMNS_OF_SUBJECT
from pfflint.engine.collector import BlockFindings, Collector
from pfflint.engine.limit import ShowLimit
from pfflint.engine.plan import Plan
from pfflint.engine.pool import free_last_block
from pfflint.engine.rule import Rule
from pfflint.genomes.problems import EVIDENCE
from pfflint.model.alignments import Alignment
from pfflint.model.batch import Batch
from pfflint.model.block_columns import BlockColumns, columns_of_block
from pfflint.model.findings import Finding, Findings
from pfflint.model.ranges import Range
from pfflint.range_table import RangeLines, list_ranges
from pfflint.source.reader import Block
from pfflint.syntax.file import File
from pfflint.syntax.lines import OddLine
from pfflint.syntax.named import Named


class EvidenceCounts(NamedTuple):
    """How far the genomes were compared with a block."""

    alignments: int
    compared_alignments: int
    ranges: dict[str, int]
    """How many ranges have each kind of EVIDENCE."""


class BlockResult(NamedTuple):
    """All that a worker sends back for one block."""

    findings: BlockFindings
    notes: dict[str, Any]
    """What each rule that compares rows wants to know of this block."""
    rows: int
    has_body: bool
    abandoned_at: int | None
    evidence: EvidenceCounts | None
    listed: RangeLines | None
    """Its lines of the table of ranges, if that is wanted."""
    columns: BlockColumns | None


def check_block(context: tuple[Plan, File], task: tuple[Block, ShowLimit]) -> BlockResult:
    """Parse a block, and run the rules that need no other."""
    plan, file = context
    block, limit = task
    free_last_block()
    batch = Batch(file, block)
    has_columns = bool(batch.header.columns)
    # This comes first, because a genome that cannot be read is the file's problem and no rule's.
    evidence = _count_evidence(batch) if file.settings.genomes and has_columns else None

    collector = Collector(plan, file, limit, batch, BlockFindings())
    notes: dict[str, Any] = {}
    for rule in plan.rules_for(file).rules:
        if rule.body.subject is OddLine:
            collector.check(rule, batch.odd_lines)
        elif has_columns:
            collector.guard(rule, partial(_run_rule, rule, batch, collector, notes))

    below_header = (odd for odd in batch.odd_lines if odd.line.number > batch.header.line.number)
    return BlockResult(
        findings=collector.found,
        notes=notes,
        rows=batch.row_count,
        has_body=batch.row_count > 0 or any(odd.kind != "comment" for odd in below_header),
        abandoned_at=batch.abandoned_at,
        evidence=evidence,
        listed=list_ranges(batch) if file.settings.is_listed and has_columns else None,
        columns=columns_of_block(batch) if has_columns else None,
    )


def _count_evidence(batch: Batch) -> EvidenceCounts:
    evidence = batch.views.evidence
    verdicts = evidence.verdict[evidence.verdict >= 0]  # A range without a target has none.
    counts = np.bincount(verdicts, minlength=len(EVIDENCE)).tolist()
    ranges = dict(zip(EVIDENCE, counts, strict=True))
    return EvidenceCounts(len(batch.columns(Alignment)), evidence.compared_count, ranges)


def _run_rule(rule: Rule, batch: Batch, collector: Collector, notes: dict[str, Any]) -> None:
    """Run as much of a rule as needs one batch: all of it, its `note`, or nothing if it is on the file."""
    body = rule.body
    if body.note:
        note = body.note(batch)
        if note is not None:
            notes[rule.name] = note
    elif body.subject is Batch:
        collector.check(rule, [batch])
    elif body.subject in COLUMNS_OF_SUBJECT:
        _check_chosen(rule, batch, collector)


def _check_chosen(rule: Rule, batch: Batch, collector: Collector) -> None:
    """Run a rule on the rows, ranges or alignments that its `where` picks from the columns."""
    columns, chosen = rule.body.choose(batch)
    subjects: Iterable[Any] = map(columns.__getitem__, np.flatnonzero(chosen).tolist())
    if rule.body.subject is Named:
        _check_names(rule, batch, collector, subjects)
    elif not chosen.any():
        return
    elif rule.body.returns_one:
        collector.gather(rule, lambda: [Findings.of(columns, chosen, collector.function_of(rule))])
    else:
        collector.run(rule, collector.findings_of(rule), subjects)


def _check_names(rule: Rule, batch: Batch, collector: Collector, ranges: Iterable[Range]) -> None:
    """Run a rule on identifiers. What it reports once for a name extends to every range with that name."""
    find = collector.findings_of(rule)
    first_by_place: dict[int, Finding] = {}

    def find_and_remember(subject: Named) -> Iterator[object]:
        for finding in find(subject) or ():
            is_once = isinstance(finding, Finding) and finding.once is not None and not finding.cause
            if is_once and isinstance(subject, Range) and subject.is_first_use:
                first_by_place[subject.place_index] = finding
            yield finding

    subjects = merge(ranges, batch.bare_names(rule.body.wants), key=attrgetter("line_number", "slot"))
    collector.run(rule, find_and_remember, subjects)
    if first_by_place:
        collector.gather(rule, lambda: [_repeat_for_later_uses(batch, first_by_place)])


def _repeat_for_later_uses(batch: Batch, first_by_place: dict[int, Finding]) -> Findings:
    """Repeat each finding for the later ranges with its name. They are not shown, but add to its extent."""
    ranges = batch.columns(Range)
    key_of_place = np.full(len(batch.places), None, object)
    for place_index, finding in first_by_place.items():
        key_of_place[place_index] = finding.once
    is_later_use = np.isin(ranges.place_index, list(first_by_place)) & ~ranges.is_first_use
    is_later_use &= ~ranges.repeats_target

    def describe(later_use: Range) -> Finding:
        return first_by_place[later_use.place_index]._replace(fix=None)

    return Findings.of(ranges, is_later_use, describe, once=key_of_place[ranges.place_index])
