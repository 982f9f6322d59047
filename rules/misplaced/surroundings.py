"""Find the core rows around a realigned row. Its region belongs into the gap between them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from pfflint import Callset, Range, Table
from pfflint.arrays import take, zipped
from pfflint.intervals import count_outside, merge, on_one_axis

from .._sorted_rows import find_sorted_rows

_BASES_INSIDE_A_CORE = 100


class CoreRange(NamedTuple):
    """A range of a core row."""

    start: int
    end: int
    evidence: str


class Surroundings(NamedTuple):
    """What the core rows say about one realigned row."""

    above: Mapping[tuple[int, str], CoreRange]
    """The ranges of the nearest core row above it, by `organism_index` and sequence."""
    below: Mapping[tuple[int, str], CoreRange]
    inside_a_core: frozenset[int]
    """The slots of its ranges that have 100 bases or more in common with confirmed core ranges."""
    are_known: bool = True
    """False if the file was sorted, so that the rows above and below are not its neighbours."""

    def as_key(self) -> tuple[object, ...]:
        above = tuple(sorted(self.above.items()))
        below = tuple(sorted(self.below.items()))
        return above, below, self.inside_a_core, self.are_known


def find_surroundings(callset: Callset, lines: list[int]) -> Iterator[Surroundings]:
    """Find the core rows above and below each of these lines, and which of its ranges lie in any."""
    if callset.shared(find_sorted_rows):
        for _ in lines:
            yield Surroundings({}, {}, frozenset(), are_known=False)
        return

    lines_above, lines_below = callset.cores_around(lines)
    cores_by_line = defaultdict[int, dict[tuple[int, str], CoreRange]](dict)
    slots_inside_a_core = defaultdict[int, set[int]](set)
    for group in callset.ranges():
        for line, slot in _find_ranges_inside_a_core(group, lines):
            slots_inside_a_core[line].add(slot)
        cores = group.take(np.isin(group.line_number, [lines_above, lines_below]) & group.is_counted)
        for line, organism, sequence, start, end, evidence in zipped(
            cores.line_number, cores.organism_index, cores.sequence, cores.start, cores.end, cores.evidence
        ):
            cores_by_line[line][organism, sequence] = CoreRange(start, end, evidence)

    for line, (line_above, line_below) in zip(lines, zipped(lines_above, lines_below), strict=True):
        slots = frozenset(slots_inside_a_core[line])
        yield Surroundings(cores_by_line[line_above], cores_by_line[line_below], slots)


def _find_ranges_inside_a_core(ranges: Table[Range], lines: list[int]) -> Iterator[tuple[int, int]]:
    """Yield the line and the slot of each range of these lines that lies well inside confirmed cores."""
    is_asked = np.isin(ranges.line_number, lines) & ranges.covers_bases
    if not is_asked.any():
        return
    intervals = on_one_axis(ranges.track_index, ranges.start, ranges.end)
    cores = merge(take(intervals, ranges.row.is_core & (ranges.evidence == "confirmed")))
    asked = ranges.take(is_asked)
    shared_bases = asked.length - count_outside(take(intervals, is_asked), cores)
    is_inside = shared_bases >= _BASES_INSIDE_A_CORE
    yield from zipped(asked.line_number[is_inside], asked.slot[is_inside])
