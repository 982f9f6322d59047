"""Find the bases that each range shares with earlier ranges of its track.

All tracks are laid end to end on one axis, and the ranges are cut wherever another starts or ends:

    line 2   A A A A A A          A piece lies on whatever covered its bases last. So B shares 2 bases
    line 3           B B B B      with A. C shares 1 base with A, which is the stretch that is reported,
    line 4         C C C          and 3 in total.
"""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from pfflint import Range, Table, Track
from pfflint.arrays import Flags, Integers, run_ends, spread, take
from pfflint.intervals import highest_before, on_one_axis

_ALL_HAPLOTYPES = "X"
# Nested ranges are cut into quadratically many pieces, so they are then taken fewer at a time.
_MOST_PIECES = 1 << 19


class Shared(NamedTuple):
    """For each range that meets an earlier one, the first stretch that it shares."""

    later: Any
    earlier: Any
    """These two are indices of ranges."""
    offset: Any
    """From the start of the later range."""
    bases: Any
    total: Any
    """How many bases it shares with all earlier ranges."""


class _Stretches(NamedTuple):
    start: Integers
    end: Integers
    owner: Integers
    covers: Flags
    """False on the track of another haplotype, which it meets but does not lie on."""


def shared_bases(ranges: Table[Range], tracks: list[Track]) -> Shared:
    index, lane, covers = _on_lanes(ranges, tracks)
    start, end = on_one_axis(lane, ranges.start[index], ranges.end[index])
    crowded = take(_Stretches(start, end, np.arange(len(start)), covers), _are_crowded(start, end))
    shared = _lay(take(crowded, slice(0)), crowded)[0]
    shared = shared._replace(later=index[shared.later], earlier=index[shared.earlier])
    # Of the tracks that a range meets, the one with which it shares most is reported.
    order = np.lexsort((ranges.line_number[shared.earlier], shared.bases, shared.later))
    return take(shared, order[run_ends(shared.later[order])[1]])


def _on_lanes(ranges: Table[Range], tracks: list[Track]) -> tuple[Integers, Integers, Flags]:
    """Each range once for each track that it meets: its index, that track, and whether it is its own."""
    own = ranges.track_index
    present = own[run_ends(own)[0]].tolist()
    if not (of_all := {each for each in present if tracks[each].haplotype == _ALL_HAPLOTYPES}):
        return np.arange(len(own)), own, np.ones(len(own), np.bool_)
    by_sequence, met = defaultdict[object, list[int]](list), []
    for each in present:
        by_sequence[tracks[each][:2]].append(each)
    for each in present:
        others = by_sequence[tracks[each][:2]]
        met.append([at for at in others if at == each or not of_all.isdisjoint((at, each))])
    sizes, which = np.array(list(map(len, met))), np.searchsorted(present, own)
    index, nth = spread(sizes[which])
    lane = np.concatenate(met)[(np.cumsum(sizes) - sizes)[which[index]] + nth]
    order = np.lexsort((ranges.slot[index], ranges.line_number[index], lane))
    return index[order], lane[order], (lane == own[index])[order]


def _are_crowded(start: Integers, end: Integers) -> Flags:
    """Whether each meets any other."""
    order = np.argsort(start, kind="stable")
    meets_lower = (start[order] < highest_before(end[order]))[1:]
    is_crowded = np.zeros(len(order), np.bool_)
    is_crowded[order[1:][meets_lower]] = is_crowded[order[:-1][meets_lower]] = True
    return is_crowded


def _lay(ground: _Stretches, new: _Stretches) -> tuple[Shared, _Stretches]:
    """Lay ranges in file order on disjoint stretches. Gives what they share, and what ends up on top."""
    ranges = _Stretches(*map(np.concatenate, zip(ground, new, strict=True)))
    cuts = np.sort(np.append(ranges.start, ranges.end), kind="stable")
    cuts = cuts[run_ends(cuts)[0]]
    firsts, stops = np.searchsorted(cuts, ranges.start), np.searchsorted(cuts, ranges.end)
    if (stops - firsts).sum() > _MOST_PIECES + 4 * len(firsts):
        half = len(new.start) // 2
        upper, ground = _lay(ground, take(new, slice(half)))
        lower, ground = _lay(ground, take(new, slice(half, None)))
        return Shared(*map(np.concatenate, zip(upper, lower, strict=True))), ground

    # A piece lies after its cut. Sorted by cut, it follows the pieces that lie below it.
    whose, nth = spread(stops - firsts)
    cut = firsts[whose] + nth
    order = np.argsort(cut, kind="stable")
    covers = ranges.covers[whose[order]]
    latest = highest_before(np.where(covers, np.arange(len(order)), -1))
    below = np.empty_like(whose)
    below[order] = np.where((latest >= 0) & (cut[order[latest]] == cut[order]), whose[order[latest]], -1)

    top = order[covers][run_ends(cut[order[covers]])[1]]
    first, last = (top[each] for each in run_ends(whose[top]))
    on_top = take(ranges, whose[first])._replace(start=cuts[cut[first]], end=cuts[cut[last] + 1])

    first, last = run_ends(whose, below)
    first, last = (each[below[first] >= 0] for each in (first, last))
    sizes, first_run = cuts[cut[last] + 1] - cuts[cut[first]], run_ends(whose[first])[0]
    total, first = np.add.reduceat(sizes, first_run), first[first_run]
    offset = cuts[cut[first]] - ranges.start[whose[first]]
    later, earlier = ranges.owner[whose[first]], ranges.owner[below[first]]
    return Shared(later, earlier, offset, sizes[first_run], total), on_top
