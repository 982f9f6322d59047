"""Conventions of coordinates, and intervals."""

from itertools import combinations_with_replacement, product

import pytest

from pfflint import Convention, Interval


@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("1-closed", (11, 20)),
        ("0-half-open", (10, 20)),
        ("interbase", (10, 20)),
        ("0-closed", (10, 19)),
        ("1-half-open", (11, 21)),
    ],
)
def test_each_convention_converts_both_ways(name, written):
    convention = Convention(name)
    interval = Interval(10, 20)
    assert convention.to_interval(*written) == convention.to_interval(*reversed(written)) == interval
    assert convention.from_interval(interval) == written
    assert convention.from_interval(interval, inverted=True) == written[::-1]
    assert interval.length == 10


@pytest.mark.parametrize(("start", "end"), [(-1, 5), (6, 5)])
def test_an_impossible_interval_is_refused(start, end):
    with pytest.raises(ValueError, match="0 <= start <= end"):
        Interval(start, end)


def test_closed_coordinates_cannot_write_an_empty_interval():
    with pytest.raises(ValueError, match="empty interval"):
        Convention.ONE_CLOSED.from_interval(Interval(3, 3))


def test_intervals_relate_as_vrs_defines_it():
    intervals = [Interval(*ends) for ends in combinations_with_replacement(range(5), 2)]
    for a, b in product(intervals, repeat=2):
        a_ends_in_b = b.start < a.start < b.end or b.start < a.end < b.end
        b_ends_in_a = a.start < b.start < a.end or a.start < b.end < a.end
        inside = a_ends_in_b or b_ends_in_a
        assert a.intersects(b) == inside
        assert a.coincides(b) == (inside or a == b)


def test_auto_follows_the_majority():
    assert Convention.detect([(10, 100, 90), (1, 27, 27), (20, 10, 10), (1, 5, 99)]) == "0-half-open"
    assert Convention.detect([(10, 100, 90), (1, 27, 27)]) == "1-closed"
