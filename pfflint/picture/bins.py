"""Add up rows and findings along the reference, in bins that grow wider as the file goes on."""

from collections import deque
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Flags, Integers, Numbering, changes, compact, expand, offsets
from pfflint.coordinates import Locus
from pfflint.picture.outline import TOTALS, Outline, Realigned
from pfflint.picture.places import NOWHERE, between_cores, find, places

# What a bin holds for each lane: bases of four kinds, and then findings.
BASES, CONTRADICTED, REALIGNED, REALIGNED_CONTRADICTED, ERRORS, WARNINGS = _COUNTED = range(6)
# The lanes are the organisms, and then these three.
ANY_ROW, CORE, UNREAD = -3, -2, -1
_MOST_BINS_OF_A_SEQUENCE, _MOST_BINS, _MOST_CELLS = 2048, 1 << 15, 1 << 20
_BLOCKS_KEPT, _MOST_PARTS, _MOST_REMEMBERED = 1 << 60, 256, 100_000


class Bins(NamedTuple):
    sequence: Integers
    """Its number in `Picture.numbers`."""
    position: Integers
    """How many bins of its sequence lie before it."""
    cells: Integers
    """By bin, lane and what is counted. A finding about no organism is in ANY_ROW."""


class _Block(NamedTuple):
    """It waits for late findings, and for the core row that follows its last realigned region."""

    first_line: int
    rows: Integers
    cores: Integers
    """These two are places."""
    realigned: Realigned
    findings: list[tuple[Integers, Integers, int]]
    """Their lines, their lanes and what they count as."""


class Picture:
    def __init__(self, organisms: int) -> None:
        self.width = 1
        self.numbers = Numbering[str]()
        self.ends = np.zeros(0, np.int64)
        """For each sequence, by its number."""
        self.totals = np.zeros((TOTALS, organisms))
        self.findings = np.zeros((organisms, len(_COUNTED)), np.int64)
        self.unplaced = 0
        """How many findings have no place on the reference."""
        self._lanes = organisms + 3
        self._parts = [self._empty(self.ends, self.ends)]
        """The bins that are added up, and then those that came since."""
        self._waiting: deque[_Block] = deque()
        self._last_row = self._last_core = NOWHERE
        """Of the blocks that wait no more."""
        self._remembered = NOWHERE
        """The places of the first realigned rows that have findings."""

    def add_rows(self, outline: Outline) -> None:
        self.totals += outline.totals
        if not (firsts := [*outline.line[:1], *outline.realigned.line[:1]]):
            return
        sequence = self.numbers.of(outline.names)[outline.name_index]
        rows = places(outline.line, sequence, outline.start, outline.end)
        is_core = np.asarray(outline.is_syntenic.all(axis=1))
        if len(rows):
            self._reach(sequence, outline.end)
            is_partial = outline.is_syntenic & ~is_core[:, None]
            lanes = np.column_stack([is_partial, ~outline.is_unread, is_core, outline.is_unread])
            self._cover(rows, {BASES: lanes, CONTRADICTED: outline.is_contradicted})
        self._waiting.append(_Block(min(firsts), rows, rows[is_core], outline.realigned, []))
        if len(self._waiting) > _BLOCKS_KEPT:
            self._settle(self._waiting.popleft())

    def add_findings(self, lines: Integers, organisms: Integers, *, is_error: bool) -> None:
        what = ERRORS if is_error else WARNINGS
        self.findings[:, what] += np.bincount(organisms + 1, minlength=len(self.findings) + 1)[1:]
        lanes = np.where(organisms < 0, self._lanes + ANY_ROW, organisms)
        for block in (each for each in reversed(self._waiting) if len(lines)):
            if (is_in_block := lines >= block.first_line).any():
                block.findings.append((compact(lines[is_in_block]), compact(lanes[is_in_block]), what))
            lines, lanes = lines[~is_in_block], lanes[~is_in_block]
        self.unplaced += len(lines)

    def finish(self) -> None:
        while self._waiting:
            self._settle(self._waiting.popleft())

    def realigned_loci(self, lines: list[int]) -> dict[int, Locus]:
        """For those of these lines with findings that are realigned rows: where they are drawn."""
        names, found = list(self.numbers), self._remembered[np.isin(self._remembered["line"], lines)]
        return {line: Locus(names[sequence], start, end) for line, sequence, start, end in found.tolist()}

    def bins(self) -> Bins:
        """Each bin that was touched, once and in order."""
        sequence, position, cells = map(np.concatenate, zip(*self._parts, strict=True))
        self._parts.clear()  # Or the cells would be held three times over.
        order = np.argsort(keys := _keys(sequence, position), kind="stable")
        firsts = np.flatnonzero(changes(keys[order]))
        sums, sizes = cells[order[firsts]], np.diff(firsts, append=len(order))
        # Most bins come once, so this is quicker than `np.add.reduceat`.
        for nth in range(1, sizes.max(initial=0)):
            sums[sizes > nth] += cells[order[firsts[sizes > nth] + nth]]
        self._parts = [Bins(sequence[order[firsts]], position[order[firsts]], sums)]
        return self._parts[0]

    def _settle(self, block: _Block) -> None:
        realigned, gaps = block.realigned, NOWHERE[:0]
        if len(realigned.line):
            own = np.array([self.numbers.get(name, -1) for name in realigned.sequence])
            rows = [self._last_row, block.rows, *(each.rows[:1] for each in self._waiting)]
            cores = [self._last_core, block.cores, *(each.cores[:1] for each in self._waiting)]
            gaps = between_cores(realigned.line, own, rows, cores, self.ends)
        if len(gaps):
            at = np.searchsorted(realigned.line, gaps["line"])
            self._cover(
                gaps,
                {REALIGNED: realigned.is_syntenic[at], REALIGNED_CONTRADICTED: realigned.is_contradicted[at]},
            )
        is_marked = np.zeros(len(gaps), np.bool_)
        for lines, lanes, what in block.findings:
            row, gap = find(block.rows, lines), find(gaps, lines)
            is_in_gap = (row < 0) & (gap >= 0)
            self._mark(block.rows[row[row >= 0]], lanes[row >= 0], what)
            self._mark(gaps[gap[is_in_gap]], lanes[is_in_gap], what)
            is_marked[gap[is_in_gap]] = True
            self.unplaced += int(np.count_nonzero((row < 0) & (gap < 0)))
        if len(self._remembered) < _MOST_REMEMBERED:
            self._remembered = np.append(self._remembered, gaps[is_marked])
        self._last_row = np.append(self._last_row, block.rows[-1:])[-1:]
        self._last_core = np.append(self._last_core, block.cores[-1:])[-1:]

    def _cover(self, rows: Integers, lanes: dict[int, Flags]) -> None:
        """Count the bases of these places, in the lanes that are given for each kind of base."""
        # The bins that they touch are laid end to end, so that all sequences are added at once.
        present, which = np.unique(rows["sequence"], return_inverse=True)
        firsts, lasts = np.full(len(present), _MOST_BINS_OF_A_SEQUENCE), np.zeros(len(present), np.int64)
        np.minimum.at(firsts, which, rows["start"] // self.width)
        np.maximum.at(lasts, which, rows["end"] // self.width)
        sizes = lasts + 1 - firsts
        bins = self._empty(np.repeat(present, sizes), expand(firsts, sizes))
        moves = (offsets(sizes) - firsts)[which]
        for what, chosen in lanes.items():
            if chosen.any():
                covered = _covered(rows, moves, chosen, self.width, len(bins.position))
                bins.cells[:, : chosen.shape[1], what] = covered
        self._keep(bins)

    def _mark(self, rows: Integers, lanes: Integers, what: int) -> None:
        """Count a finding in the middle of each place."""
        if not len(rows):
            return
        middles = rows["start"] + (rows["end"] - rows["start"] - 1).clip(0) // 2
        keys, at = np.unique(_keys(rows["sequence"], middles // self.width), return_inverse=True)
        bins = self._empty(*np.divmod(keys, _MOST_BINS_OF_A_SEQUENCE))
        np.add.at(bins.cells[:, :, what], (at, lanes), np.float32(1))
        self._keep(bins)

    def _empty(self, sequence: Integers, position: Integers) -> Bins:
        return Bins(sequence, position, np.zeros((len(position), self._lanes, len(_COUNTED)), np.float32))

    def _keep(self, bins: Bins) -> None:
        self._parts.append(bins)
        summed, *later = (len(each.position) * self._lanes for each in self._parts)
        if sum(later) > max(summed, _MOST_CELLS) // 2 or len(later) > _MOST_PARTS:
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


def _covered(covering: Integers, moves: Integers, lanes: Flags, width: int, size: int) -> Integers:
    """How many bases of each bin these places cover in each of their lanes. `moves` shift their bins."""
    rows, lane = np.nonzero(lanes)
    count, steps = lanes.shape[1], np.zeros((size + 2) * lanes.shape[1])
    # A start raises the coverage in two steps: for the rest of its bin, and for later bins. An end lowers it.
    for bounds, sign in (covering["start"], 1), (covering["end"], -1):
        bins, passed = np.divmod(bounds, width)
        cells = (bins + moves)[rows] * count + lane
        steps += sign * np.bincount(cells, (width - passed)[rows], len(steps))
        steps += sign * np.bincount(cells + count, passed[rows], len(steps))
    return np.cumsum(steps.reshape(-1, count), axis=0)[:size]
