"""What the rules share whose findings a move of the region may fix."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from pfflint import Batch, Callset, Finding, Findings, Range, Table
from pfflint.arrays import Flags, Integers, changes, compact, take, zipped
from pfflint.intervals import count_outside, merge, on_one_axis

from .._sorted_rows import find_sorted_rows
from ..causes import OTHER_ALIGNMENT
from .rebuilding import find_rebuilds
from .remedies import Remedies, Remedy, Task, remedies_of_rows
from .search import Core, Surroundings

_ROWS_PER_TASK = 50
_DEEP_IN_A_CORE = 100


class Faults(NamedTuple):
    """The findings of a batch, each at a range."""

    line: Integers
    slot: Integers
    nth: Integers
    """Which of the range's CIGARs it is about."""
    organism: Integers
    sequence: Any
    bases: Integers
    may_move: Flags
    may_rebuild: Flags
    causes: Mapping[str, Flags]


Describe = Callable[[Range, int, str | None, str], Finding]
"""It gets the range, the number of its CIGAR, the cause, and the help if the region's place gives one."""


def faults_of(
    batch: Batch, at: Integers, nth: Integers, causes: Mapping[str, Flags], *, rebuilds: bool = False
) -> Faults | None:
    """`at` are indices of ranges. If it `rebuilds`, those on the reference are looked up in SyRI's files."""
    if not len(at):
        return None
    ranges, may_move = batch.columns(Range), np.zeros(len(at), np.bool_)
    if batch.file.genomes:
        realigned = ranges.region[~ranges.is_on_reference & (ranges.evidence != "")]
        may_move = np.isin(ranges.region[at], realigned) & (not batch.file.seems_half_open)
    lines, organisms = compact(ranges.line_number[at]), compact(ranges.organism_index[at])
    slots, sequences, bases = ranges.slot[at], ranges.sequence[at], ranges.length[at] * changes(at)
    may_rebuild = np.zeros(len(at), np.bool_)
    if rebuilds and batch.file.settings.syri and batch.header.layout.has_positions:
        may_rebuild = (ranges.is_item & ranges.is_on_reference)[at]
    return Faults(lines, slots, compact(nth), organisms, sequences, bases, may_move, may_rebuild, causes)


def faults_of_cigars(
    batch: Batch, queries: Integers, chosen: Flags, causes: Mapping[str, Flags], *, rebuilds: bool = False
) -> Faults | None:
    """`queries` is the `query_index` of all alignments, which the masks cover too."""
    at = np.flatnonzero(chosen)
    nth = at - np.searchsorted(queries, queries[at])
    causes = {name: holds[at] for name, holds in causes.items()}
    return faults_of(batch, queries[at], nth, causes, rebuilds=rebuilds)


def with_remedies(callset: Callset, notes: Iterable[Faults], describe: Describe) -> Iterator[Findings]:
    """Those that may be moved or rebuilt come all at once, so that the workers share the work."""
    parts = []
    for faults in notes:
        if faults.may_move.any() or faults.may_rebuild.any():
            parts.append(faults)
        else:
            yield _findings(callset, faults, describe)
    if parts:
        *columns, _ = zip(*parts, strict=True)
        causes = {name: np.concatenate([each.causes[name] for each in parts]) for name in parts[0].causes}
        joined: list[Any] = [*map(np.concatenate, columns), causes]
        yield _findings(callset, Faults(*joined), describe)


def _findings(callset: Callset, faults: Faults, describe: Describe) -> Findings:
    known = callset.shared(_remedies_by_line)
    indices = np.flatnonzero(faults.may_rebuild).tolist()
    found = find_rebuilds(callset, faults.line[indices], faults.slot[indices])
    rebuilds = {at: remedy for at, remedy in zip(indices, found, strict=True) if remedy}
    is_other_alignment, has_fix = np.zeros_like(faults.may_move), faults.may_move.copy()
    for at, rebuild in rebuilds.items():
        is_other_alignment[at] = rebuild.is_other_alignment
        has_fix[at] = rebuild.fix is not None
    causes = {OTHER_ALIGNMENT.name: is_other_alignment, **faults.causes}

    def remedy(at: int) -> Remedy:
        if at in rebuilds:
            return rebuilds[at]
        own = known.get(faults.line.item(at), {}) if faults.may_move[at] else {}
        return own.get(faults.slot.item(at), Remedy())

    def describe_nth(at: int) -> Finding:
        range = callset.row(faults.line.item(at)).range_at(faults.slot.item(at))
        cause = next((name for name, holds in causes.items() if holds[at]), None)
        return describe(range, faults.nth.item(at), cause, remedy(at).help)

    return Findings(
        faults.line,
        describe_nth,
        faults.organism,
        faults.sequence,
        faults.bases,
        causes,
        fix=lambda at: remedy(at).fix,
        has_fix=has_fix,
        slots=faults.slot,
        prepare=lambda at: _search(callset, faults.line[at[faults.may_move[at]]]),
    )


def _remedies_by_line(callset: Callset) -> dict[int, Remedies]:
    return {}


@lru_cache(maxsize=1)
def _left_over(file: object) -> dict[tuple[object, ...], Remedies]:
    """A fix checks a file several times. What it has left alone is not searched for again."""
    return {}


def _search(callset: Callset, wanted: Integers) -> None:
    file, known = callset.file, callset.shared(_remedies_by_line)
    if not (lines := sorted(set(wanted.tolist()) - set(known))):
        return
    genomes = tuple((each.name, each.column, genome) for each, genome in file.genomes.items())
    left_over = _left_over((genomes, callset.header.line, file.convention, str(file.genome_problems)))
    keys = {}

    def tasks() -> Iterator[list[Task]]:
        some: list[Task] = []
        for line, cores in zip(callset.lines(lines), find_surroundings(callset, lines), strict=True):
            key = (
                line,
                *sorted(cores.above.items()),
                None,
                *sorted(cores.below.items()),
                cores.inside_a_core,
                cores.are_known,
            )
            if key in left_over:
                known[line.number] = left_over[key]
            else:
                keys[line.number] = key
                some.append((line, cores))
            if len(some) == _ROWS_PER_TASK:
                yield some
                some = []
        yield from filter(None, [some])

    for found in callset.map(remedies_of_rows, tasks()):
        for line, remedies in found.items():
            known[line], key = remedies, keys.pop(line)
            if not any(each.fix and each.fix.safe for each in remedies.values()):
                left_over[key] = remedies


def find_surroundings(callset: Callset, lines: list[int]) -> Iterator[Surroundings]:
    """Find the core rows above and below each of these lines, and which of its ranges lie in any."""
    if callset.shared(find_sorted_rows):
        yield from (Surroundings({}, {}, frozenset(), are_known=False) for _ in lines)
        return
    above, below = callset.cores_around(lines)
    cores = defaultdict[int, dict[tuple[int, str], Core]](dict)
    inside = defaultdict[int, set[int]](set)
    for group in callset.ranges():
        for line, slot in _inside_a_core(group, lines):
            inside[line].add(slot)
        ranges = group.take(np.isin(group.line_number, [above, below]) & group.is_counted)
        keys = ranges.line_number, ranges.organism_index, ranges.sequence
        columns = *keys, ranges.start, ranges.end, ranges.evidence
        for line, organism, sequence, *core in zipped(*columns):
            cores[line][organism, sequence] = Core(*core)
    for line, (line_above, line_below) in zip(lines, zipped(above, below), strict=True):
        yield Surroundings(cores[line_above], cores[line_below], frozenset(inside[line]))


def _inside_a_core(ranges: Table[Range], lines: list[int]) -> Iterator[tuple[int, int]]:
    """Yield the line and the slot of each range of these lines that lies well inside confirmed cores."""
    is_asked = np.isin(ranges.line_number, lines) & ranges.covers_bases
    if not is_asked.any():
        return
    intervals = on_one_axis(ranges.track_index, ranges.start, ranges.end)
    cores = merge(take(intervals, ranges.row.is_core & (ranges.evidence == "confirmed")))
    asked = ranges.take(is_asked)
    is_inside = asked.length - count_outside(take(intervals, is_asked), cores) >= _DEEP_IN_A_CORE
    yield from zipped(asked.line_number[is_inside], asked.slot[is_inside])
