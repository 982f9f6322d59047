"""Merge, intersect and subtract many interbase intervals. `public.toml` lists the public functions."""

from typing import NamedTuple

import numpy as np

from pfflint.arrays import Integers, lookup, spread


class Intervals(NamedTuple):
    start: Integers
    end: Integers

    @property
    def length(self) -> Integers:
        return np.asarray(self.end - self.start)


def on_one_axis(lane: Integers, start: Integers, end: Integers) -> Intervals:
    """Lay numbered lanes, such as sequences, end to end. The other functions take such `Intervals`.

    >>> on_one_axis(np.array([0, 1]), np.array([2, 1]), np.array([5, 3]))
    Intervals(start=array([2, 7]), end=array([5, 9]))
    """
    room = int(end.max(initial=0)) + 1
    fits_64_bits = room * int(lane.max(initial=0) + 1) < 1 << 62
    origin = lane.astype(np.int64 if fits_64_bits else object) * room
    return Intervals(origin + start, origin + end)


def highest_before(values: Integers) -> Integers:
    """For each entry, the highest of those before it, or -1.

    >>> highest_before(np.array([5, 2, 7]))
    array([-1,  5,  5])
    """
    return np.append(-1, np.maximum.accumulate(values))[:-1]


def merge(intervals: Intervals) -> Intervals:
    """Join the intervals that overlap or touch, and sort them.

    >>> merge(Intervals(np.array([4, 0, 12]), np.array([9, 5, 14])))
    Intervals(start=array([ 0, 12]), end=array([ 9, 14]))
    """
    order = np.argsort(intervals.start)
    start = intervals.start[order]
    end = np.maximum(start, intervals.end[order])
    is_first = start > highest_before(end)
    is_first[:1] = True  # Even if it starts below 0.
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
    gap_start = np.append(np.iinfo(np.int64).min, merged.end)
    gap_end = np.append(merged.start, np.iinfo(np.int64).max)
    return intersect(intervals, Intervals(gap_start, gap_end))


def count_outside(intervals: Intervals, merged: Intervals) -> Integers:
    """Count, for each interval, its bases that lie outside `merged`, which is a result of `merge`.

    >>> count_outside(Intervals(np.array([0]), np.array([10])), Intervals(np.array([2]), np.array([5])))
    array([7])
    """
    running_total = np.cumsum(merged.length)

    def count_below(positions: Integers) -> Integers:
        last_started = np.searchsorted(merged.start, positions) - 1
        overhang = (lookup(merged.end, last_started) - positions).clip(0)
        overhang[last_started < 0] = 0
        return np.asarray(lookup(running_total, last_started) - overhang)

    inside = count_below(intervals.end) - count_below(intervals.start)
    return np.asarray(intervals.length - inside)
