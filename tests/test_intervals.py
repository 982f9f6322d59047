"""The public functions on intervals agree with plain sets of bases."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from pfflint.intervals import Intervals, count_outside, intersect, merge, subtract

STARTS_AND_LENGTHS = st.lists(st.tuples(st.integers(-5, 30), st.integers(1, 10)), max_size=6)


def intervals_of(starts_and_lengths):
    start, length = np.array(starts_and_lengths, np.int64).reshape(-1, 2).T
    return Intervals(start, start + length)


def bases_of_each(intervals):
    return [set(range(start, end)) for start, end in zip(*intervals, strict=True)]


def bases_of(intervals):
    return set().union(*bases_of_each(intervals))


@given(STARTS_AND_LENGTHS.map(intervals_of))
def test_merging_keeps_each_base_once(intervals):
    merged = merge(intervals)
    assert bases_of(merged) == bases_of(intervals)
    assert (merged.start[1:] > merged.end[:-1]).all()


@given(STARTS_AND_LENGTHS.map(intervals_of), STARTS_AND_LENGTHS.map(intervals_of))
def test_each_base_lies_either_inside_or_outside(intervals, others):
    merged = merge(others)
    _, inside = intersect(intervals, merged)
    _, outside = subtract(intervals, merged)
    assert bases_of(inside) == bases_of(intervals) & bases_of(others)
    assert bases_of(outside) == bases_of(intervals) - bases_of(others)
    counts = [len(bases - bases_of(others)) for bases in bases_of_each(intervals)]
    assert count_outside(intervals, merged).tolist() == counts
