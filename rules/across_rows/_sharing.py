"""Find the bases that each range shares with earlier ranges of its track.

All tracks are laid end to end on one axis. The ranges are then laid on it in file order, like strips of
tape, so that each base of a strip lies on whichever strip covered that base last:

    position  0 1 2 3 4 5 6 7
    line 2    A A A A A A
    line 3            B B B B
    line 4          C C C

B lies on A for 2 bases. C lies on A for 1 base, which is the stretch that is reported, and then on B, which
has covered the rest of A. So C shares 3 bases in total.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from pfflint import Range, Table, Track
from pfflint.arrays import Flags, Integers, run_ends, spread, take
from pfflint.intervals import Intervals, highest_before, on_one_axis

_ALL_HAPLOTYPES = "X"
# Nested ranges are cut into quadratically many pieces. Beyond this allowance, fewer are taken at a time.
_MOST_PIECES = 1 << 19
_FURTHER_PIECES_PER_STRIP = 4


class Overlaps(NamedTuple):
    """For each range that meets an earlier one, the first stretch that it shares."""

    later: Integers
    """The index of the range."""
    earlier: Integers
    """The index of the range with which it shares that stretch."""
    offset: Integers
    """Where the stretch starts, counted from the start of the later range."""
    bases: Integers
    """How long the stretch is."""
    total: Integers
    """How many bases the range shares with all earlier ranges."""


class _Visits(NamedTuple):
    """Each range once for each track that it meets, by track and then in file order."""

    range_index: Integers
    track_index: Integers
    is_own_track: Flags


class _Strips(NamedTuple):
    """Visits, or parts of them, on the common axis. Each lies above those before it."""

    start: Integers
    end: Integers
    visit_index: Integers
    covers: Flags
    """False on the track of another haplotype. The strip meets what is there, but nothing lies on it."""


def find_overlaps(ranges: Table[Range], tracks: list[Track]) -> Overlaps:
    """Find the ranges that share bases with earlier ones. The indices in the result are into `ranges`."""
    visits = _list_visits(ranges, tracks)
    range_index = visits.range_index
    axis = on_one_axis(visits.track_index, ranges.start[range_index], ranges.end[range_index])
    strips = _Strips(axis.start, axis.end, np.arange(len(range_index)), visits.is_own_track)
    strips = take(strips, _meets_another(axis))
    bare_ground = take(strips, slice(0))
    overlaps, _ = _lay(bare_ground, strips)
    overlaps = overlaps._replace(later=range_index[overlaps.later], earlier=range_index[overlaps.earlier])

    # Of the tracks that a range meets, the one with which it shares most is reported.
    order = np.lexsort((ranges.line_number[overlaps.earlier], overlaps.bases, overlaps.later))
    _, longest = run_ends(overlaps.later[order])
    return take(overlaps, order[longest])


def _list_visits(ranges: Table[Range], tracks: list[Track]) -> _Visits:
    """Pair each range with the tracks that it meets. Without the haplotype `X`, that is only its own."""
    own_track = ranges.track_index
    track_firsts, _ = run_ends(own_track)
    used_tracks = own_track[track_firsts].tolist()
    if not any(tracks[track].haplotype == _ALL_HAPLOTYPES for track in used_tracks):
        return _Visits(np.arange(len(own_track)), own_track, np.ones(len(own_track), np.bool_))

    # The lists of met tracks are joined into one array, in which each range looks up its own list.
    met_tracks = _list_met_tracks(used_tracks, tracks)
    list_sizes = np.array([len(met) for met in met_tracks])
    list_starts = np.cumsum(list_sizes) - list_sizes
    list_of_range = np.searchsorted(used_tracks, own_track)
    range_index, offset = spread(list_sizes[list_of_range])
    met_track = np.concatenate(met_tracks)[list_starts[list_of_range[range_index]] + offset]

    visits = _Visits(range_index, met_track, is_own_track=met_track == own_track[range_index])
    return take(visits, np.lexsort((ranges.slot[range_index], ranges.line_number[range_index], met_track)))


def _list_met_tracks(used_tracks: list[int], tracks: list[Track]) -> list[list[int]]:
    """List, for each used track, the used tracks that it meets, itself among them.

    On one sequence with the haplotypes a, b and X, a meets a and X, b meets b and X, and X meets all three.
    """
    by_sequence = defaultdict[tuple[int, str], list[int]](list)
    for index in used_tracks:
        by_sequence[tracks[index].organism_index, tracks[index].sequence].append(index)

    def do_meet(first: int, second: int) -> bool:
        return first == second or _ALL_HAPLOTYPES in (tracks[first].haplotype, tracks[second].haplotype)

    met_tracks = []
    for index in used_tracks:
        siblings = by_sequence[tracks[index].organism_index, tracks[index].sequence]
        met_tracks.append([sibling for sibling in siblings if do_meet(index, sibling)])
    return met_tracks


def _meets_another(intervals: Intervals) -> Flags:
    """Say for each interval whether it shares a base with any other."""
    order = np.argsort(intervals.start, kind="stable")
    meets_lower = (intervals.start[order] < highest_before(intervals.end[order]))[1:]
    meets_another = np.zeros(len(order), np.bool_)
    meets_another[order[1:][meets_lower]] = True
    # The interval just before one of those either is the one that it meets, or meets that one too.
    meets_another[order[:-1][meets_lower]] = True
    return meets_another


def _lay(ground: _Strips, new: _Strips) -> tuple[Overlaps, _Strips]:
    """Lay new strips, one after the other, on a ground of disjoint strips.

    Return their overlaps, with indices of visits, and what ends up on top, which is the next ground.
    """
    strips = _Strips(*map(np.concatenate, zip(ground, new, strict=True)))
    cuts = _list_cuts(strips)
    first_cuts = np.searchsorted(cuts, strips.start)
    piece_counts = np.searchsorted(cuts, strips.end) - first_cuts
    if piece_counts.sum() > _MOST_PIECES + _FURTHER_PIECES_PER_STRIP * len(piece_counts):
        return _lay_in_halves(ground, new)
    pieces = _Pieces(strips, cuts, first_cuts, piece_counts)
    return pieces.find_overlaps(), pieces.find_top()


def _lay_in_halves(ground: _Strips, new: _Strips) -> tuple[Overlaps, _Strips]:
    """Do as `_lay` does, in less memory: what the first half buries need not be cut for the second."""
    half = len(new.start) // 2
    first_overlaps, ground = _lay(ground, take(new, slice(half)))
    second_overlaps, ground = _lay(ground, take(new, slice(half, None)))
    return Overlaps(*map(np.concatenate, zip(first_overlaps, second_overlaps, strict=True))), ground


def _list_cuts(strips: _Strips) -> Integers:
    """Return each position at which a strip starts or ends, once and in order."""
    positions = np.sort(np.append(strips.start, strips.end), kind="stable")
    firsts, _ = run_ends(positions)
    return positions[firsts]


class _Pieces:
    """Strips, cut wherever any of them starts or ends. The pieces between two cuts form a stack.

    The module's example has the cuts 0, 3, 4, 6 and 8, and so four stacks:

        stack    0    1    2    3          piece    0  1  2  3  4  5  6
        bases   0-3  3-4  4-6  6-8         strip    A  A  A  B  B  C  C
                           C               stack    0  1  2  2  3  1  2
                      C    B               lies on  -  -  -  A  -  A  B
                 A    A    A    B
    """

    def __init__(self, strips: _Strips, cuts: Integers, first_cuts: Integers, piece_counts: Integers) -> None:
        self._strips = strips
        self._cuts = cuts
        self._strip_of, offset = spread(piece_counts)
        self._stack_of = first_cuts[self._strip_of] + offset
        # All pieces, stack by stack and from the bottom up, and which of those cover.
        self._stacked = np.argsort(self._stack_of, kind="stable")
        self._stacked_covers = strips.covers[self._strip_of[self._stacked]]

    def find_overlaps(self) -> Overlaps:
        """Find what each strip lies on. A stretch is a run of its pieces that lie on one other strip."""
        strip_beneath = self._find_strips_beneath()
        first_piece, last_piece = run_ends(self._strip_of, strip_beneath)
        is_shared = strip_beneath[first_piece] >= 0
        first_piece = first_piece[is_shared]
        last_piece = last_piece[is_shared]
        stretches = self._locate(first_piece, last_piece)
        sizes = stretches.length

        # Each strip's first stretch is reported, and all of them count towards its total.
        first_stretch, _ = run_ends(self._strip_of[first_piece])
        reported_piece = first_piece[first_stretch]
        strip = self._strip_of[reported_piece]
        return Overlaps(
            later=self._strips.visit_index[strip],
            earlier=self._strips.visit_index[strip_beneath[reported_piece]],
            offset=stretches.start[first_stretch] - self._strips.start[strip],
            bases=sizes[first_stretch],
            total=np.add.reduceat(sizes, first_stretch),
        )

    def find_top(self) -> _Strips:
        """Return the parts of the strips that nothing covers: A on 0-3, C on 3-6 and B on 6-8."""
        covering = self._stacked[self._stacked_covers]
        _, last_of_stack = run_ends(self._stack_of[covering])
        top = covering[last_of_stack]
        # Neighbouring pieces of one strip are joined again.
        first, last = run_ends(self._strip_of[top])
        parts = self._locate(top[first], top[last])
        return take(self._strips, self._strip_of[top[first]])._replace(start=parts.start, end=parts.end)

    def _find_strips_beneath(self) -> Integers:
        """Return, for each piece, the strip of the nearest covering piece beneath it, or -1."""
        stacked = self._stacked
        latest_cover = highest_before(np.where(self._stacked_covers, np.arange(len(stacked)), -1))
        piece_beneath = stacked[latest_cover]
        is_in_same_stack = (latest_cover >= 0) & (self._stack_of[piece_beneath] == self._stack_of[stacked])
        strip_beneath = np.empty_like(self._strip_of)
        strip_beneath[stacked] = np.where(is_in_same_stack, self._strip_of[piece_beneath], -1)
        return strip_beneath

    def _locate(self, first_piece: Integers, last_piece: Integers) -> Intervals:
        """Return where some runs of pieces lie on the axis."""
        return Intervals(self._cuts[self._stack_of[first_piece]], self._cuts[self._stack_of[last_piece] + 1])
