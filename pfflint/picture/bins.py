"""Add up rows and findings along the reference, in bins that grow wider as the file goes on."""

from collections import deque
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Integers, Numbering, changes, expand, offsets
from pfflint.picture.outline import Outline

# What a bin holds for each lane. The lanes are the organisms, and then these three.
BASES, ERRORS, WARNINGS = range(3)
ANY_ROW, CORE, UNREAD = -3, -2, -1
_MOST_BINS_OF_A_SEQUENCE, _MOST_BINS, _MOST_CELLS = 2048, 1 << 15, 1 << 20
_OUTLINES_KEPT, _MOST_PARTS = 16, 256


class Bins(NamedTuple):
    sequence: Integers
    """Its number in `Picture.numbers`."""
    position: Integers
    """How many bins of its sequence lie before it."""
    cells: Integers
    """By bin, lane and what is counted. A finding about no organism is in ANY_ROW."""


class Picture:
    def __init__(self, organisms: int) -> None:
        self.width = 1
        self.numbers = Numbering[str]()
        self.ends = np.zeros(0, np.int64)
        """For each sequence, by its number."""
        self.totals = np.zeros((4, organisms))
        self.findings = np.zeros((organisms, 3), np.int64)
        self.unplaced = 0
        """How many findings have no place on the reference."""
        self._lanes = organisms + 3
        self._parts = [self._empty(self.ends, self.ends)]
        """The bins that are added up, and then those that came since."""
        self._latest: deque[tuple[Outline, Integers]] = deque(maxlen=_OUTLINES_KEPT)

    def add_rows(self, outline: Outline) -> None:
        self.totals += outline.totals
        if not len(outline.line):
            return
        sequence = self.numbers.of(outline.names)[outline.name_index]
        self._latest.append((outline, sequence))
        self._reach(sequence, outline.end)
        is_core = np.asarray(outline.is_syntenic.all(axis=1))
        is_partial = outline.is_syntenic & ~is_core[:, None]
        lanes = np.column_stack([is_partial, ~outline.is_unread, is_core, outline.is_unread])
        # The bins that this block touches are laid end to end, so that its sequences are added at once.
        present, which = np.unique(sequence, return_inverse=True)
        firsts, lasts = np.full(len(present), _MOST_BINS_OF_A_SEQUENCE), np.zeros(len(present), np.int64)
        np.minimum.at(firsts, which, outline.start // self.width)
        np.maximum.at(lasts, which, outline.end // self.width)
        sizes = lasts + 1 - firsts
        bins = self._empty(np.repeat(present, sizes), expand(firsts, sizes))
        moves = (offsets(sizes) - firsts)[which]
        bins.cells[:, :, BASES] = _covered(outline, moves, lanes, self.width, len(bins.position))
        self._keep(bins)

    def add_findings(self, lines: Integers, organisms: Integers, *, is_error: bool) -> None:
        """Each lies in the middle of its row."""
        what = ERRORS if is_error else WARNINGS
        self.findings[:, what] += np.bincount(organisms + 1, minlength=len(self.findings) + 1)[1:]
        lanes = np.where(organisms < 0, self._lanes + ANY_ROW, organisms)
        for outline, sequence in (each for each in reversed(self._latest) if len(lines)):
            rows = np.searchsorted(outline.line, lines).clip(max=len(outline.line) - 1)
            is_placed, is_earlier = outline.line[rows] == lines, lines < outline.line[0]
            rows = rows[is_placed]
            middles = outline.start[rows] + (outline.end[rows] - outline.start[rows] - 1).clip(0) // 2
            keys, at = np.unique(_keys(sequence[rows], middles // self.width), return_inverse=True)
            bins = self._empty(*np.divmod(keys, _MOST_BINS_OF_A_SEQUENCE))
            np.add.at(bins.cells[:, :, what], (at, lanes[is_placed]), np.float32(1))
            self._keep(bins)
            self.unplaced += int((~is_placed & ~is_earlier).sum())
            lines, lanes = lines[is_earlier], lanes[is_earlier]
        self.unplaced += len(lines)

    def bins(self) -> Bins:
        """Each bin that was touched, once and in order."""
        sequence, position, cells = map(np.concatenate, zip(*self._parts, strict=True))
        order = np.argsort(keys := _keys(sequence, position), kind="stable")
        firsts = np.flatnonzero(changes(keys[order]))
        sums, sizes = cells[order[firsts]], np.diff(firsts, append=len(order))
        # Most bins come once, so this is quicker than `np.add.reduceat`.
        for nth in range(1, sizes.max(initial=0)):
            sums[sizes > nth] += cells[order[firsts[sizes > nth] + nth]]
        self._parts = [Bins(sequence[order[firsts]], position[order[firsts]], sums)]
        return self._parts[0]

    def _empty(self, sequence: Integers, position: Integers) -> Bins:
        return Bins(sequence, position, np.zeros((len(position), self._lanes, 3), np.float32))

    def _keep(self, bins: Bins) -> None:
        self._parts.append(bins)
        summed, *later = (len(each.position) * self._lanes for each in self._parts)
        if sum(later) > max(summed, _MOST_CELLS) or len(later) > _MOST_PARTS:
            self.bins()

    def _reach(self, sequence: Integers, ends: Integers) -> None:
        """Widen the bins until few enough of them reach these ends."""
        self.ends = np.append(self.ends, np.ones(len(self.numbers) - len(self.ends), np.int64))
        np.maximum.at(self.ends, sequence, ends)
        longest, total = int(self.ends.max()), self.ends.sum(dtype=float)
        most_bins = min(_MOST_BINS, _MOST_CELLS / self._lanes)
        least = max(longest // _MOST_BINS_OF_A_SEQUENCE, int(total / most_bins))
        if (factor := (1 << min(least.bit_length(), 62)) // self.width) > 1:
            self.width *= factor
            self._parts = [each._replace(position=each.position // factor) for each in self._parts]


def _keys(sequence: Integers, position: Integers) -> Integers:
    keys: Integers = sequence * _MOST_BINS_OF_A_SEQUENCE + position
    return keys


def _covered(outline: Outline, moves: Integers, lanes: Integers, width: int, size: int) -> Integers:
    """How many bases of each bin these rows cover in each of their lanes. `moves` shift their bins."""
    rows, lane = np.nonzero(lanes)
    count, steps = lanes.shape[1], np.zeros((size + 2) * lanes.shape[1])
    # A start raises the coverage in two steps: for the rest of its bin, and for later bins. An end lowers it.
    for places, sign in (outline.start, 1), (outline.end, -1):
        bins, passed = np.divmod(places, width)
        cells = (bins + moves)[rows] * count + lane
        steps += sign * np.bincount(cells, (width - passed)[rows], len(steps))
        steps += sign * np.bincount(cells + count, passed[rows], len(steps))
    return np.cumsum(steps.reshape(-1, count), axis=0)[:size]
