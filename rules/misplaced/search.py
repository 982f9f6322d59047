"""Find where a realigned region belongs: the one place in its gap at which all its CIGARs are true."""

from collections.abc import Iterable
from typing import NamedTuple

from pfflint import Alignment, Interval, Range, Row

from .edits import is_sound, ranges_in

# How far a region may reach into the core rows before and after it. Often it ends one base too far.
_SLACK, _TIGHTER_SLACKS = (2, 2), ((0, 0), (0, 1))
_MOST_OFFSETS, _MOST_HELPERS = 8, 20

Starts = dict[Range, int]
"""For each range of a region, but for a representative's repeated cell, where it starts."""


class Region(NamedTuple):
    """A realigned region, each of whose ranges could be compared with its genome."""

    target: Range
    alignments: list[Alignment]
    """The most telling first."""

    @property
    def lengths(self) -> dict[Range, int]:
        """Those that the CIGARs give, which may be right where a range's end is wrong."""
        queries: dict[Range, int] = {each.query: each.query_length for each in self.alignments}
        return {self.target: self.alignments[0].target_length, **queries}

    @property
    def false_ones(self) -> list[Alignment]:
        return [each for each in self.alignments if each.query.evidence != "confirmed"]


def region_of(row: Row, number: int) -> Region | None:
    """None unless one CIGAR aligns each range to one target, and all have genomes."""
    ranges = [each for each in ranges_in(row, number) if each.is_counted]
    alignments = [alignment for each in ranges for alignment in each.alignments if not alignment.is_to_itself]
    if not alignments or not (target := alignments[0].target):
        return None
    is_whole = is_sound(row, ranges) and [each for each in ranges if each is not target] == [
        each.query for each in alignments
    ]
    fit = all(
        each.target is target
        and each.target_length == alignments[0].target_length
        and not each.contradicts_query
        for each in alignments
    )
    is_readable = all(each.contig and each.contig.genome.has_bases and not each.inverted for each in ranges)
    by_mismatches = sorted(alignments, key=lambda each: -each.unequal_bases)
    return Region(target, by_mismatches) if is_whole and fit and is_readable else None


class CoreGap:
    """What lies between two core rows. Its regions mostly share their offsets, so it remembers those."""

    def __init__(self, before: Row | None, after: Row | None) -> None:
        self._before, self._after = (_by_sequence(each) for each in (before, after))
        self._asked: set[tuple[int, int]] = set()
        self._offsets: dict[int, list[int]] = {}
        """By sample, the latest first."""

    def windows(self, region: Region, slack: tuple[int, int] = _SLACK) -> dict[Range, Interval] | None:
        """Where each range may lie. None unless the genomes confirm the core ranges at both ends.

        They never confirm a range of the reference, or one on a sequence that does not fit its genome.
        """
        windows = {}
        for each in region.lengths:
            low, high = (
                side.get((each.organism_index, each.sequence)) for side in (self._before, self._after)
            )
            if not (low or high) or any(core and core.evidence != "confirmed" for core in (low, high)):
                return None
            start = max(low.end - slack[0], 0) if low else 0
            end = min(high.start + slack[1], each.sequence_length) if high else each.sequence_length
            windows[each] = Interval(start, max(start, end))
        return windows

    def place(self, region: Region, others: Iterable[Region] = ()) -> Starts | None:
        """The one place. If the search finds none or several, the `others` may give the offsets."""
        if not (windows := self.windows(region)):
            return None
        starts = self._at_known_offsets(region, windows) or _searched(region, windows)
        if not starts:
            for _, other in zip(range(_MOST_HELPERS), others, strict=False):
                if self._is_placed(other) and (starts := self._at_known_offsets(region, windows)):
                    break
        # A CIGAR without X fits a little to either side too, but perhaps only once outside the core rows.
        for slack in () if region.alignments[0].unequal_bases else _TIGHTER_SLACKS:
            starts = starts or _searched(region, self.windows(region, slack) or windows)
        for each, start in (starts or {}).items():
            offsets = [start - each.start, *self._offsets.get(each.organism_index, ())]
            self._offsets[each.organism_index] = list(dict.fromkeys(offsets))[:_MOST_OFFSETS]
        return starts

    def _is_placed(self, region: Region) -> bool:
        """Each region is asked for its offsets only once."""
        is_new = (key := (region.target.line_number, region.target.slot)) not in self._asked
        self._asked.add(key)
        return is_new and bool(self.place(region))

    def _at_known_offsets(self, region: Region, windows: dict[Range, Interval]) -> Starts | None:
        lengths = region.lengths

        def tried(range: Range) -> list[Interval]:
            starts = (range.start + offset for offset in self._offsets.get(range.organism_index, ()))
            window, length = windows[range], lengths[range]
            return [Interval(at, at + length) for at in starts if window.start <= at <= window.end - length]

        for target in tried(region.target):
            places = {region.target: target}
            for each in region.alignments:
                if not (
                    place := next((at for at in tried(each.query) if each.true_places(at, target)), None)
                ):
                    break
                places[each.query] = place
            else:
                is_unique = all(_occurs_once(each, places[each], windows[each]) for each in places)
                return {each: place.start for each, place in places.items()} if is_unique else None
        return None


def _by_sequence(row: Row | None) -> dict[tuple[int, str], Range]:
    return {(each.organism_index, each.sequence): each for each in row.ranges} if row else {}


def _occurs_once(range: Range, place: Interval, window: Interval) -> bool:
    assert range.contig
    around = range.contig.genome.bases(range.contig.name, window.start, window.end)
    at = place.start - window.start
    bases = around[at : at + place.length]
    return around.find(bases) == at and around.find(bases, at + 1) < 0


def _searched(region: Region, windows: dict[Range, Interval]) -> Starts | None:
    """The most telling CIGAR gives the candidates. With the target fixed, the others are quickly found."""
    first, *others = region.alignments
    found: list[Starts] = []
    for query, target in first.true_places(windows[first.query], windows[region.target]) or ():
        ways: list[Starts] = [{region.target: target, first.query: query}]
        for each in others:
            places = each.true_places(windows[each.query], Interval(target, target + each.target_length))
            if places is None:
                return None
            ways = [way | {each.query: start} for way in ways for start, _ in places][:2]
            if not ways:
                break
        if len(found := found + ways) > 1:
            return None
    # Without an X to confirm it, a place that is partly N may only be where the evidence ends.
    if not found or (not first.unequal_bases and any(map(_has_n, found[0].items()))):
        return None
    return found[0]


def _has_n(place: tuple[Range, int]) -> bool:
    range, start = place
    assert range.contig
    return b"N" in range.contig.genome.bases(range.contig.name, start, start + range.length)


def unplaceable(region: Region, windows: dict[Range, Interval]) -> list[Alignment]:
    """Of a region without one place: the false CIGARs that are true nowhere, or else all false ones."""
    false_ones = region.false_ones
    nowhere = [
        each for each in false_ones if each.true_places(windows[each.query], windows[region.target]) == []
    ]
    return nowhere or false_ones
