"""Merge, intersect and subtract many intervals at once. All are interbase, and lie on one axis."""

from typing import NamedTuple

import numpy as np

from pfflint.arrays import Integers, lookup, spread


class Intervals(NamedTuple):
    start: Integers
    end: Integers

    @property
    def length(self) -> Integers:
        return np.asarray(self.end - self.start)


def highest_before(values: Integers) -> Integers:
    """For each entry, the highest of those before it, or -1: [5, 2, 7] gives [-1, 5, 5]."""
    return np.append(-1, np.maximum.accumulate(values))[:-1]


def merge(intervals: Intervals) -> Intervals:
    """Join those that overlap or touch, and sort them: 4-9, 0-5 and 12-14 give 0-9 and 12-14."""
    order = np.argsort(intervals.start)
    start = intervals.start[order]
    end = np.maximum(start, intervals.end[order])
    is_first = start > highest_before(end)
    is_last = np.roll(is_first, -1)
    return Intervals(start[is_first], np.maximum.accumulate(end)[is_last])


def intersect(intervals: Intervals, merged: Intervals) -> tuple[Integers, Intervals]:
    """Cut out the pieces that also lie in `merged`. Return the interval that each is from, and the pieces.

    intervals  ==========   ====
    merged       ---   ---------
    pieces       000   00   1111
    """
    first = np.searchsorted(merged.end, intervals.start, "right")
    stop = np.searchsorted(merged.start, intervals.end)
    source, offset = spread((stop - first).clip(0))
    partner = first[source] + offset
    start = np.maximum(intervals.start[source], merged.start[partner])
    end = np.minimum(intervals.end[source], merged.end[partner])
    return source, Intervals(start, end)


def subtract(intervals: Intervals, merged: Intervals) -> tuple[Integers, Intervals]:
    """Cut out the pieces that lie outside `merged`. Return the interval that each is from, and the pieces."""
    gap_start = np.append(0, merged.end)
    gap_end = np.append(merged.start, np.iinfo(np.int64).max)
    return intersect(intervals, Intervals(gap_start, gap_end))


def count_outside(intervals: Intervals, merged: Intervals) -> Integers:
    """Count, for each interval, its bases that lie outside `merged`."""
    running_total = np.cumsum(merged.length)

    def count_below(positions: Integers) -> Integers:
        last_started = np.searchsorted(merged.start, positions) - 1
        overhang = (lookup(merged.end, last_started) - positions).clip(0)
        return np.asarray(lookup(running_total, last_started) - overhang)

    inside = count_below(intervals.end) - count_below(intervals.start)
    return np.asarray(intervals.length - inside)
