"""What the rules share whose findings a move of the region may mend."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from pfflint import Batch, File, Finding, Findings, Fix, Interval, Range, Row, RowEdit
from pfflint.arrays import Flags, Integers, changes
from pfflint.wording import in_bases, listed, short

from ._gaps import Gaps, RowAt, are_core
from ._placing import Gap, Region, Starts, hopeless_ones, region_of
from ._regions import placed, without


class Faults(NamedTuple):
    """The findings of a batch, each at a range, and the lines of its core rows."""

    line: Integers
    slot: Integers
    nth: Integers
    """Which of the range's CIGARs it is about."""
    organism: Integers
    sequence: Any
    bases: Integers
    may_move: Flags
    causes: Mapping[str, Flags]
    cores: Integers


class Remedy(NamedTuple):
    help: str = ""
    fix: Fix | None = None


def faults_of(batch: Batch, at: Integers, nth: Any, causes: Mapping[str, Flags]) -> Faults:
    """`at` are indices of ranges."""
    ranges, has_genomes = batch.columns(Range), bool(batch.file.genomes)
    is_by_sample = np.zeros(len(at), np.bool_)
    if has_genomes and len(at):
        is_by_sample = np.isin(
            ranges.region[at], ranges.region[~ranges.is_on_reference & (ranges.evidence != "")]
        )
    organism, sequence = ranges.organism_index[at], ranges.sequence[at] if len(at) else ()
    cores = batch.columns(Row).line_number[are_core(batch)] if has_genomes else at[:0]
    bases = ranges.length[at] * changes(at)
    return Faults(
        ranges.line_number[at], ranges.slot[at], nth, organism, sequence, bases, is_by_sample, causes, cores
    )


def faults_of_cigars(batch: Batch, queries: Integers, chosen: Flags, causes: Mapping[str, Flags]) -> Faults:
    """`queries` is the `query_index` of all alignments, which the masks cover too."""
    at = np.flatnonzero(chosen)
    nth = at - np.searchsorted(queries, queries[at])
    return faults_of(batch, queries[at], nth, {name: holds[at] for name, holds in causes.items()})


class Misplaced:
    """The base of such a rule. It notes Faults, and words each with the remedy for its region."""

    def __init__(self, file: File) -> None:
        self.gaps = Gaps[Faults]()
        self._gap: tuple[tuple[int, int], Gap] | None = None
        self._starts: dict[tuple[int, int], Starts | None] = {}

    def word(self, range: Range, nth: int, cause: str | None, help: str) -> Finding:
        """`help` says where the region belongs. It is empty if that is not known."""
        raise NotImplementedError

    def check(self, faults: Faults, row_at: RowAt) -> Iterator[Findings]:
        last = int(faults.line[faults.may_move].max(initial=0))
        return map(self._findings, self.gaps.add(faults.cores, last, faults, row_at))

    def close(self) -> Iterator[Findings]:
        return map(self._findings, self.gaps.close())

    def may_have_fix(self, faults: Faults) -> Flags:
        return faults.may_move

    def remedy(self, range: Range, cause: str | None, nearby: Callable[[], Iterator[Region]]) -> Remedy:
        region, gap = region_of(range.row, range.region), self._gap_of(range.line_number)
        if not region or not gap.windows(region):
            return Remedy()
        if starts := self._place(region, nearby):
            return _move(range.row, region, starts)
        # The ranges of a row go together, because the records of a collapsed row are numbered anew.
        regions = (
            region_of(range.row, each) for each in dict.fromkeys(each.region for each in range.row.ranges)
        )
        lost: list[Range] = [
            alignment.query
            for each in regions
            if each and each.false_ones and (windows := gap.windows(each)) and not self._place(each, nearby)
            for alignment in hopeless_ones(each, windows)
        ]
        return _removal(range, lost)

    def _findings(self, faults: Faults) -> Findings:
        remedies: dict[tuple[int, int], Remedy] = {}

        def range_at(at: int) -> Range:
            return self.gaps.row_at(faults.line.item(at)).range_at(faults.slot.item(at))

        def cause_at(at: int) -> str | None:
            return next((name for name, holds in faults.causes.items() if holds[at]), None)

        def nearby(at: int) -> Iterator[Region]:
            """The other faulty regions of its gap, the nearest first."""
            before, after = self.gaps.lines_around(faults.line.item(at))
            others = np.flatnonzero(
                faults.may_move & (faults.line > before) & ((faults.line < after) | (not after))
            )
            ranges = map(range_at, others[np.argsort(abs(others - at), kind="stable")].tolist())
            regions = (region_of(each.row, each.region) for each in ranges)
            return (each for each in regions if each and each.alignments[0].unequal_bases)

        def remedy(at: int) -> Remedy:
            if not has_fix[at]:
                return Remedy()
            range = range_at(at)
            if (key := _key(range)) not in remedies:
                remedies[key] = self.remedy(range, cause_at(at), lambda: nearby(at))
            return remedies[key]

        has_fix = self.may_have_fix(faults)
        return Findings(
            faults.line,
            lambda at: self.word(range_at(at), faults.nth.item(at), cause_at(at), remedy(at).help),
            faults.organism,
            faults.sequence,
            faults.bases,
            faults.causes,
            fix=lambda at: remedy(at).fix,
            has_fix=has_fix,
            slots=faults.slot,
        )

    def _gap_of(self, line: int) -> Gap:
        around = self.gaps.lines_around(line)
        if not self._gap or self._gap[0] != around:
            self._gap, self._starts = (around, Gap(*self.gaps.rows_around(line))), {}
        return self._gap[1]

    def _place(self, region: Region, nearby: Callable[[], Iterator[Region]]) -> Starts | None:
        gap = self._gap_of(region.target.line_number)
        if (key := _key(region.target)) not in self._starts:
            self._starts[key] = gap.place(region, nearby())
        return self._starts[key]


def _key(range: Range) -> tuple[int, int]:
    """Stands for its region, however often the row is parsed."""
    return range.line_number, (range.target or range).slot


def _move(row: Row, region: Region, starts: Starts) -> Remedy:
    # The starts may be those of an earlier parse of this row.
    lengths, by_slot = region.lengths, {each.slot: start for each, start in starts.items()}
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
    edit = RowEdit(row.line_number, placed, (tuple(places),))
    return Remedy(
        "The CIGARs are right, but --realign misplaced the region. Between the core rows around it, they "
        "are "
        f"true at just one place: {listed(homes)}. Move its ranges there.",
        Fix(
            "Move the region to where its CIGARs are true",
            row_edit=edit,
            effect=("moved", lengths[region.target]),
        ),
    )


def _removal(range: Range, lost: list[Range]) -> Remedy:
    bases = sum(each.length for each in lost)
    edit = RowEdit(range.line_number, without, (tuple(each.slot for each in lost),))
    return Remedy(
        "Between the core rows around this region, no single place was found at which all its CIGARs are "
        "true. "
        "A repeat, or N in a genome, can hide that place. "
        f"Leave the false ranges of this row ({in_bases(bases)}) out of any analysis, or make the calls "
        "again.",
        Fix("Take the false ranges out", safe=False, row_edit=edit, effect=("removed", bases)),
    )
