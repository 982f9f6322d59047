"""Add up rows and findings along the reference, in bins that grow wider as the file goes on."""

from collections import deque

import numpy as np

from pfflint.arrays import Integers, changes, run_bounds
from pfflint.picture.outline import Outline

# What a bin holds for each lane. The lanes are the organisms, and then these three.
BASES, ERRORS, WARNINGS = range(3)
ANY_ROW, CORE, UNREAD = -3, -2, -1
_MOST_BINS_OF_A_SEQUENCE, _MOST_CELLS = 2048, 1 << 20
_OUTLINES_KEPT = 16


class Picture:
    def __init__(self, organisms: int) -> None:
        self.width = 1
        self.bins: dict[str, Integers] = {}
        """For each sequence: by bin, lane and what is counted. A finding about no organism is in ANY_ROW."""
        self.ends: dict[str, int] = {}
        self.totals = np.zeros((4, organisms))
        self.findings = np.zeros((organisms, 3), np.int64)
        self.unplaced = 0
        """How many findings have no place on the reference."""
        self._lanes, self._total_length = organisms + 3, 0
        self._latest: deque[Outline] = deque(maxlen=_OUTLINES_KEPT)

    def add_rows(self, outline: Outline) -> None:
        self.totals += outline.totals
        self._latest.append(outline)
        is_core = np.asarray(outline.is_syntenic.all(axis=1))
        lanes = np.column_stack(
            [outline.is_syntenic & ~is_core[:, None], ~outline.is_unread, is_core, outline.is_unread]
        )
        order = np.argsort(outline.name_index, kind="stable")
        for first, stop in run_bounds(changes(outline.name_index[order])):
            rows = order[first:stop]
            bins = self._reaching(outline.names[outline.name_index[rows[0]]], int(outline.end[rows].max()))
            bins[:, :, BASES] += _covered(
                outline.start[rows], outline.end[rows], lanes[rows], self.width, len(bins)
            )

    def add_findings(self, lines: Integers, organisms: Integers, *, is_error: bool) -> None:
        """Each lies in the middle of its row."""
        what = ERRORS if is_error else WARNINGS
        self.findings[:, what] += np.bincount(organisms + 1, minlength=len(self.findings) + 1)[1:]
        lanes = np.where(organisms < 0, self._lanes + ANY_ROW, organisms)
        for outline in (each for each in reversed(self._latest) if len(each.line) and len(lines)):
            rows = np.searchsorted(outline.line, lines).clip(max=len(outline.line) - 1)
            is_placed, is_earlier = outline.line[rows] == lines, lines < outline.line[0]
            order = np.flatnonzero(is_placed)[np.argsort(outline.name_index[rows[is_placed]], kind="stable")]
            middles = (outline.start + (outline.end - outline.start - 1).clip(0) // 2) // self.width
            for first, stop in run_bounds(changes(outline.name_index[rows[order]])):
                chosen = order[first:stop]
                bins = self.bins[outline.names[outline.name_index[rows[chosen[0]]]]]
                np.add.at(
                    bins[:, :, what],
                    (middles[rows[chosen]].clip(max=len(bins) - 1), lanes[chosen]),
                    np.float32(1),
                )
            self.unplaced += int((~is_placed & ~is_earlier).sum())
            lines, lanes = lines[is_earlier], lanes[is_earlier]
        self.unplaced += len(lines)

    def _reaching(self, name: str, end: int) -> Integers:
        """The bins of a sequence, with enough of them to reach this end."""
        end = max(end, earlier := self.ends.get(name, 0), 1)
        self.ends[name], self._total_length = end, self._total_length + end - earlier
        factor = 1
        while (
            max(end / _MOST_BINS_OF_A_SEQUENCE, self._total_length * self._lanes / _MOST_CELLS)
            > self.width * factor
        ):
            factor *= 2
        if factor > 1:
            self.width *= factor
            for each, bins in self.bins.items():
                self.bins[each] = (
                    np.add.reduceat(bins, range(0, len(bins), factor)) if len(bins) > 1 else bins
                )
        bins = self.bins.get(name, np.zeros((0, self._lanes, 3), np.float32))
        if lacking := -(-end // self.width) - len(bins):
            bins = self.bins[name] = np.concatenate([bins, np.zeros((lacking, self._lanes, 3), np.float32)])
        return bins


def _covered(starts: Integers, ends: Integers, lanes: Integers, width: int, size: int) -> Integers:
    """How many bases of each bin these rows cover in each of their lanes."""
    rows, lane = np.nonzero(lanes)
    count, steps = lanes.shape[1], np.zeros((size + 2) * lanes.shape[1])
    # A start raises the coverage in two steps: for the rest of its bin, and for later bins. An end lowers it.
    for places, sign in (starts, 1), (ends, -1):
        bins, passed = np.divmod(places, width)
        cells = bins[rows] * count + lane
        steps += sign * np.bincount(cells, (width - passed)[rows], len(steps))
        steps += sign * np.bincount(cells + count, passed[rows], len(steps))
    return np.cumsum(steps.reshape(-1, count), axis=0)[:size]
