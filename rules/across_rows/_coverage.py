"""Remember the range that covered each base last, in about 15 bytes a range.

A track is one haplotype of one sequence of one organism. All tracks are laid end to end on one
axis, so that the ranges of a block are handled together.
"""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from pfflint import Track
from pfflint.arrays import Integers, Numbering, run_ends, spread

from ._layers import Layers

_ALL_HAPLOTYPES = "X"
# A track's room on the axis. With the wide one, the numbers are Python's own.
_NARROW, _WIDE, _MOST_NARROW_TRACKS = 1 << 38, 1 << 65, 1 << 24
# Nested ranges are cut into quadratically many pieces, so they are then taken fewer at a time.
_MOST_PIECES = 1 << 19


class Covers(NamedTuple):
    start: Integers
    end: Integers
    line: Integers
    standing: Integers

    def take(self, chosen: Any) -> "Covers":
        return Covers(*(each[chosen] for each in self))


class Shared(NamedTuple):
    """The first stretch that a range shares with an earlier one. Each field is a number or a column."""

    bases: Any
    line: Any
    standing: Any
    and_more: Any
    offset: Any
    """From the start of the range."""
    total: Any
    """How many bases it shares with all earlier ranges."""

    def one(self, at: int) -> "Shared":
        return Shared(*(each.item(at) for each in self))


class Coverage:
    def __init__(self) -> None:
        self._numbers = Numbering[Track]()
        self._haplotypes: defaultdict[tuple[int, str], list[str]] = defaultdict(list)
        """Only those that are written."""
        self._room = _NARROW
        self._highest: Integers = np.zeros(0, np.int64)
        """For each track, the highest end so far."""
        self._covered = Layers()
        """Disjoint stretches: start, length, line and standing. One that was taken out has no length."""

    def add(self, tracks: list[Track], track_index: Integers, ranges: Covers) -> tuple[Integers, Shared]:
        """Take ranges in file order. Returns which of them meet an earlier one, and how."""
        index, numbers, covers = self._on_tracks(tracks, track_index)
        if self._room == _NARROW and (
            ranges.end.max(initial=0) >= _NARROW or len(self._numbers) > _MOST_NARROW_TRACKS
        ):
            self._widen()
        kind = self._highest.dtype
        self._highest = np.append(self._highest, np.zeros(len(self._numbers) - len(self._highest), kind))
        start, end, line, standing = ranges.take(index)
        origin = numbers.astype(kind) * self._room
        found, *shared = self._cover(
            Covers(origin + start.astype(kind), origin + end.astype(kind), line.astype(np.int64), standing),
            covers,
        )
        # Of the tracks that a range meets, the one with which it shares most is reported.
        order = np.lexsort([*shared[-2::-1], index[found]])
        order = order[np.diff(index[found][order], append=-1) != 0]
        return index[found][order], Shared(*(each[order] for each in shared))

    def _on_tracks(self, tracks: list[Track], track_index: Integers) -> tuple[Integers, Integers, Integers]:
        """Each range once for each track that it meets: its index, that track, and whether it is its own."""
        for track in dict.fromkeys(tracks):
            if track.haplotype and track not in self._numbers:
                self._haplotypes[track[:2]].append(track.haplotype)
        met = [
            [own, *self._others(track)] for own, track in zip(self._numbers.of(tracks), tracks, strict=True)
        ]
        sizes = np.array(list(map(len, met)), np.int64)
        if sizes.max(initial=1) == 1:
            # One track after the other, which makes every later sort quick.
            own = np.array(met, np.int64).ravel()[track_index]
            index = np.argsort(own.astype(np.uint16), kind="stable")
            return index, own[index], np.ones(len(index), np.bool_)
        index, nth = spread(sizes[track_index])
        numbers = np.array([number for each in met for number in each], np.int64)
        return index, numbers[(np.cumsum(sizes) - sizes)[track_index[index]] + nth], nth == 0

    def _others(self, track: Track) -> list[int]:
        sequence, haplotype = track[:2], track[2]
        names = ["", *self._haplotypes[sequence]] if haplotype == _ALL_HAPLOTYPES else [_ALL_HAPLOTYPES]
        numbers = (self._numbers.get(Track(*sequence, name)) for name in names if name != haplotype)
        return [number for number in numbers if number is not None]

    def _widen(self) -> None:
        def wide(places: Integers) -> Integers:
            return np.asarray(places.astype(object) // _NARROW * _WIDE + places.astype(object) % _NARROW)

        self._room, self._highest = _WIDE, wide(self._highest)
        for layer in self._covered:
            layer[0] = wide(layer[0])

    def _cover(self, new: Covers, covers: Integers) -> list[Integers]:
        """The index of each range that meets an earlier one, and the columns of Shared."""
        earlier = self._take_out(new)
        known = len(earlier.start)
        if not known and covers.all() and (new.start[1:] >= new.end[:-1]).all():
            self._covered.add(new.start, new.end - new.start, new.line, new.standing)
            return [
                np.zeros(0, kind)
                for kind in (np.int64, np.int64, np.int64, np.uint8, np.bool_, np.int64, np.int64)
            ]
        ranges = Covers(*map(np.concatenate, zip(earlier, new, strict=True)))
        is_crowded, covers = _are_crowded(ranges), np.append(np.ones(known, np.bool_), covers)
        crowded = np.flatnonzero(is_crowded)
        cuts = np.sort(np.append(ranges.start[crowded], ranges.end[crowded]))
        cuts = cuts[run_ends(cuts)[0]]
        firsts, stops = (np.searchsorted(cuts, each[crowded]) for each in ranges[:2])
        if (stops - firsts).sum() > _MOST_PIECES + 4 * known:
            self._remember(earlier)
            half = len(new.start) // 2
            parts = [
                self._cover(new.take(each), covers[known:][each]) for each in (slice(half), slice(half, None))
            ]
            parts[1][0] += half
            return list(map(np.concatenate, zip(*parts, strict=True)))
        owner, nth = spread(stops - firsts)
        pieces = _Pieces(ranges, cuts, crowded[owner], firsts[owner] + nth, covers)
        alone = ranges.take(covers & ~is_crowded)
        self._remember(Covers(*map(np.concatenate, zip(alone, pieces.on_top(), strict=True))))
        found, *shared = pieces.first_shared()
        return [found - known, *shared]

    def _remember(self, stretches: Covers) -> None:
        start, end, *others = stretches.take(np.argsort(stretches.start, kind="stable"))
        self._covered.add(start, end - start, *others)

    def _take_out(self, new: Covers) -> Covers:
        """The stretches that these ranges meet. They are forgotten until they are remembered again."""
        # In a sorted file, hardly any range starts below the highest end of its track.
        tracks = (new.start // self._room).astype(np.int64)
        lower = new.take(new.start < self._highest[tracks])
        np.maximum.at(self._highest, tracks, new.end)
        order = np.argsort(lower.start, kind="stable")
        lows, highs = lower.start[order], np.maximum.accumulate(lower.end[order])
        taken = [new.take(slice(0))]
        for starts, lengths, lines, standings in self._covered if len(lows) else ():
            firsts, stops = (
                np.maximum(np.searchsorted(starts, lows, "right") - 1, 0),
                np.searchsorted(starts, highs),
            )
            firsts += starts[firsts] + lengths[firsts].astype(starts.dtype) <= lows
            firsts[1:] = np.maximum(firsts[1:], stops[:-1])
            owner, nth = spread(np.maximum(stops - firsts, 0))
            met = firsts[owner] + nth
            met = met[lengths[met] > 0]
            ends = starts[met] + lengths[met].astype(starts.dtype)
            taken.append(Covers(starts[met], ends, lines[met].astype(np.int64), standings[met]))
            lengths[met] = 0
        return Covers(*map(np.concatenate, zip(*taken, strict=True)))


class _Pieces:
    """Ranges in file order, each cut wherever another starts or ends. A piece lies after its `cut`."""

    def __init__(
        self, ranges: Covers, cuts: Integers, owner: Integers, cut: Integers, covers: Integers
    ) -> None:
        self._ranges, self._cuts, self._owner, self._cut = ranges, cuts, owner, cut
        order = np.argsort(cut, kind="stable")
        self._covering = order[covers[owner[order]]]
        latest = np.maximum.accumulate(np.where(covers[owner[order]], np.arange(len(order)), -1))
        before = np.append(-1, latest)[:-1]
        self._below = np.empty_like(owner)
        """The range that covered each piece before, or -1."""
        self._below[order] = np.where(
            (before >= 0) & (cut[order[before]] == cut[order]), owner[order[before]], -1
        )

    def on_top(self) -> Covers:
        """What covers each base in the end."""
        top = self._covering[np.diff(self._cut[self._covering], append=-1) != 0]
        firsts, lasts = run_ends(self._owner[top])
        start, end = self._cuts[self._cut[top[firsts]]], self._cuts[self._cut[top[lasts]] + 1]
        return self._ranges.take(self._owner[top[firsts]])._replace(start=start, end=end)

    def first_shared(self) -> list[Integers]:
        firsts, lasts = run_ends(self._owner, self._below)
        firsts, lasts = (each[self._below[firsts] >= 0] for each in (firsts, lasts))
        first_run, last_run = run_ends(self._owner[firsts])
        sizes = self._cuts[self._cut[lasts] + 1] - self._cuts[self._cut[firsts]]
        total = np.add.reduceat(sizes, first_run)
        first, last = firsts[first_run], lasts[first_run]
        later, start = self._owner[first], self._cuts[self._cut[first]]
        bases, below = self._cuts[self._cut[last] + 1] - start, self._ranges.take(self._below[first])
        offset = start - self._ranges.start[later]
        return [later, bases, below.line, below.standing, last_run > first_run, offset, total]


def _are_crowded(ranges: Covers) -> Integers:
    """Whether each meets any other."""
    order = np.argsort(ranges.start, kind="stable")
    meets_lower = ranges.start[order[1:]] < np.maximum.accumulate(ranges.end[order[:-1]])
    is_crowded = np.zeros(len(order), np.bool_)
    is_crowded[order[1:][meets_lower]] = is_crowded[order[:-1][meets_lower]] = True
    return is_crowded
