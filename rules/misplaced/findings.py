"""What the rules share whose findings a move of the region may fix."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from pfflint import Batch, Callset, Finding, Findings, Fix, Interval, Range, Row
from pfflint.arrays import Flags, Integers, changes, compact
from pfflint.wording import in_bases, listed, short

from .edits import placed, without
from .search import CoreGap, Region, region_of, unplaceable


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
    causes: Mapping[str, Flags]


class Remedy(NamedTuple):
    help: str = ""
    fix: Fix | None = None


Describe = Callable[[Range, int, str | None, str], Finding]
"""It gets the range, the number of its CIGAR, the cause, and the help if the region's place gives one."""


def faults_of(batch: Batch, at: Integers, nth: Integers, causes: Mapping[str, Flags]) -> Faults | None:
    """`at` are indices of ranges."""
    if not len(at):
        return None
    ranges, may_move = batch.columns(Range), np.zeros(len(at), np.bool_)
    if batch.file.genomes:
        may_move = np.isin(
            ranges.region[at], ranges.region[~ranges.is_on_reference & (ranges.evidence != "")]
        )
    lines, organisms, bases = (
        ranges.line_number[at],
        ranges.organism_index[at],
        ranges.length[at] * changes(at),
    )
    return Faults(
        compact(lines),
        ranges.slot[at],
        compact(nth),
        compact(organisms),
        ranges.sequence[at],
        bases,
        may_move,
        causes,
    )


def faults_of_cigars(
    batch: Batch, queries: Integers, chosen: Flags, causes: Mapping[str, Flags]
) -> Faults | None:
    """`queries` is the `query_index` of all alignments, which the masks cover too."""
    at = np.flatnonzero(chosen)
    nth = at - np.searchsorted(queries, queries[at])
    return faults_of(batch, queries[at], nth, {name: holds[at] for name, holds in causes.items()})


def with_remedies(
    callset: Callset,
    notes: Iterable[Faults],
    describe: Describe,
    own: Mapping[str, Callable[[Range], Remedy]] = {},
) -> Iterator[Findings]:
    """`own` has the remedy of each cause that needs no search."""
    return (_findings(callset, faults, describe, own) for faults in notes)


def _findings(
    callset: Callset, faults: Faults, describe: Describe, own: Mapping[str, Callable[[Range], Remedy]]
) -> Findings:
    def range_at(at: int) -> Range:
        return callset.row(faults.line.item(at)).range_at(faults.slot.item(at))

    def cause_at(at: int) -> str | None:
        return next((name for name, holds in faults.causes.items() if holds[at]), None)

    def remedy(at: int) -> Remedy:
        if not has_fix[at]:
            return Remedy()
        return own.get(cause_at(at) or "", callset.shared(Places).remedy)(range_at(at))

    has_fix = np.any(
        [faults.may_move, *(faults.causes[name] for name in own if name in faults.causes)], axis=0
    )
    return Findings(
        faults.line,
        lambda at: describe(range_at(at), faults.nth.item(at), cause_at(at), remedy(at).help),
        faults.organism,
        faults.sequence,
        faults.bases,
        faults.causes,
        fix=lambda at: remedy(at).fix,
        has_fix=has_fix,
        slots=faults.slot,
    )


def cores_around(callset: Callset, line: int) -> list[Row | None]:
    return [callset.row(each.item()) if each.item() else None for each in callset.cores_around([line])]


class Places:
    """Where each misplaced region belongs. It is searched for once, however many findings it has."""

    def __init__(self, callset: Callset) -> None:
        self._callset, self._starts = callset, dict[tuple[int, int], dict[int, int]]()
        self._gap: tuple[int, CoreGap] | None = None

    def remedy(self, range: Range) -> Remedy:
        region, gap = region_of(range.row, range.region), self._gap_of(range.line_number)
        if not region or not gap.windows(region):
            return Remedy()
        if starts := self._place(region):
            return _move(range.row, region, starts)
        # The ranges of a row go together, because the records of a collapsed row are numbered anew.
        lost: list[Range] = [
            alignment.query
            for each in _regions_of(range.row)
            if each.false_ones and (windows := gap.windows(each)) and not self._place(each)
            for alignment in unplaceable(each, windows)
        ]
        return _removal(range, lost)

    def _gap_of(self, line: int) -> CoreGap:
        above = self._callset.cores_around([line])[0].item()
        if not self._gap or self._gap[0] != above:
            self._gap = above, CoreGap(*cores_around(self._callset, line))
        return self._gap[1]

    def _place(self, region: Region) -> dict[int, int]:
        if (key := _key(region.target)) not in self._starts:
            starts = self._gap_of(key[0]).place(region, self._nearby(key[0]))
            self._starts[key] = {each.slot: start for each, start in (starts or {}).items()}
        return self._starts[key]

    def _nearby(self, line: int) -> Iterator[Region]:
        """The other faulty regions of its gap, the nearest first."""
        (above,), (below,) = self._callset.cores_around([line])
        lines = self._callset.rows.line_number
        lines = lines[(lines > above) & ((lines < below) | (not below))]
        for row in map(self._callset.row, lines[np.argsort(abs(lines - line), kind="stable")][:200].tolist()):
            regions = (each for each in _regions_of(row) if not each.alignments[0].query.is_on_reference)
            yield from (each for each in regions if each.false_ones and each.alignments[0].unequal_bases)


def _regions_of(row: Row) -> Iterator[Region]:
    return filter(None, (region_of(row, each) for each in dict.fromkeys(each.region for each in row.ranges)))


def _key(range: Range) -> tuple[int, int]:
    """Stands for its region, however often the row is parsed."""
    return range.line_number, (range.target or range).slot


def _move(row: Row, region: Region, by_slot: dict[int, int]) -> Remedy:
    lengths = region.lengths
    places, starts = [], {each: by_slot[each.slot] for each in lengths}
    shifts = {
        each.slot: (start - each.start, start + lengths[each] - each.end) for each, start in starts.items()
    }
    for each in row.ranges:
        if each.region == region.target.region:
            places.append((each.slot, *shifts[each.slot if each.is_counted else region.target.slot]))
    homes = (
        "{}:{}-{} in {}".format(
            short(each.sequence),
            *row.file.convention.from_interval(Interval(start, start + lengths[each])),
            short(each.organism.name),
        )
        for each, start in starts.items()
    )
    return Remedy(
        "The CIGARs are right, but --realign misplaced the region. Between the core rows around it, they "
        f"are true at just one place: {listed(homes)}. Move its ranges there.",
        Fix(
            "Move the region to where its CIGARs are true",
            placed(row, tuple(places)),
            effect=("moved", lengths[region.target]),
        ),
    )


def _removal(range: Range, lost: list[Range]) -> Remedy:
    bases = sum(each.length for each in lost)
    edits = without(range.row, tuple(each.slot for each in lost))
    return Remedy(
        "Between the core rows around this region, no single place was found at which all its CIGARs are "
        "true. A repeat, or N in a genome, can hide that place. "
        f"Leave the false ranges of this row ({in_bases(bases)}) out of any analysis, "
        "or make the calls again.",
        Fix("Take the false ranges out", edits, safe=False, effect=("removed", bases)) if edits else None,
    )
