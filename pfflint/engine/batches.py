"""The part of a check that needs only one block of lines. Worker processes run it."""

from collections.abc import Iterable, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple

from pfflint.engine.collector import Collector, Harvest
from pfflint.engine.memory import free_last_block
from pfflint.engine.plan import Plan
from pfflint.engine.rule import Rule
from pfflint.source.reader import Block
from pfflint.syntax.file import File
from pfflint.syntax.named import Named
from pfflint.syntax.pff.batch import Batch
from pfflint.syntax.pff.lines import OddLine
from pfflint.syntax.pff.ranges import Alignment, BareName, Item, Range
from pfflint.syntax.pff.row import Row

_RANGE_SUBJECTS = (Range, Item, Named)


class BlockResult(NamedTuple):
    harvest: Harvest
    notes: dict[str, Any]
    """What each rule that compares rows wants to know of this block."""
    rows: int
    has_body: bool
    abandoned_at: int | None
    alignments: int
    compared_alignments: int


def check_block(context: tuple[Plan, File, bool], task: tuple[Block, dict[str, int]]) -> BlockResult:
    (plan, file, bulk), (block, room) = context, task
    free_last_block()
    batch = Batch(file, block.lines(), bulk=bulk)
    rules = plan.rules_for(file)
    collector = Collector(plan, room)
    check_batch(batch, rules, collector)
    notes = {
        each.name: collector.guard(each, partial(each.check.note, batch))
        for each in rules
        if each.subject is Batch
    }
    below_header = (odd for odd in batch.odd_lines if odd.line.number > batch.header.line.number)
    has_body = batch.row_count > 0 or any(odd.kind != "comment" for odd in below_header)
    alignments = [each for row in batch.rows for each in row.alignments] if file.settings.genomes else []
    counts = len(alignments), sum(each.was_compared for each in alignments)
    return BlockResult(collector.harvest, notes, batch.row_count, has_body, batch.abandoned_at, *counts)


def check_batch(batch: Batch, rules: list[Rule], collector: Collector) -> None:
    """Run the rules that look at one line, row, range or alignment."""
    for each in rules:
        if each.subject in (*_RANGE_SUBJECTS, Alignment):
            _parse_wanted_cells(batch, each)
    subjects = _Subjects(batch)
    for each in rules:
        collector.check(each, subjects.of(each))


def _parse_wanted_cells(batch: Batch, rule: Rule) -> None:
    parse_where = partial(batch._parse_where, of_alignments=rule.subject is Alignment)
    try:
        parse_where(rule.where)
    except Exception:  # The condition works on objects but not on columns, so the rule gets every cell.
        parse_where(None)


class _Subjects:
    def __init__(self, batch: Batch) -> None:
        self._batch = batch

    def of(self, rule: Rule) -> Iterable[object]:
        if rule.subject is OddLine:
            return sorted(self._batch.odd_lines, key=lambda odd: odd.line.number)
        if rule.subject is Row:
            return self._batch.rows
        if rule.subject is Alignment:
            return [alignment for item in self._items for alignment in item.alignments]
        if rule.subject not in _RANGE_SUBJECTS:
            return ()
        ranges: Sequence[Range] = self._items if rule.subject is Item else self._ranges
        if not self._all_ordinary:
            ranges = [r for r in ranges if (r.usable or rule.unusable) and (not r.is_echo or rule.echoes)]
        if rule.subject is Named and self._bare_names:
            named: list[Range | BareName] = [*ranges, *self._bare_names]
            return sorted(named, key=lambda each: (each.row.line.number, each.slot))
        return ranges

    @cached_property
    def _ranges(self) -> list[Range]:
        return [each for row in self._batch.rows for each in row._parsed_ranges()]

    @cached_property
    def _bare_names(self) -> list[BareName]:
        return [each for row in self._batch.rows if row._bare for each in row._bare_names()]

    @cached_property
    def _items(self) -> list[Item]:
        return [each for each in self._ranges if type(each) is Item]

    @cached_property
    def _all_ordinary(self) -> bool:
        return all(each.usable and not each.is_echo for each in self._ranges)
