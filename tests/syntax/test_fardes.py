"""The parser of arrangements in the Fardes notation."""

import pytest

from pfflint import Approximately, Bounds, Feature, Gap, ParseError, parse_arrangement


@pytest.mark.parametrize(
    ("text", "gap"),
    [
        ("3", Gap(Bounds(3, 3))),
        ("1:*", Gap(Bounds(1, None))),
        ("<3", Gap(Bounds(0, 2))),
        (">3", Gap(Bounds(4, None))),
        ("(tRNA;rRNA)", Gap(Bounds(), ("tRNA", "rRNA"))),
        (">=1(CDS)[<=2kbp]", Gap(Bounds(1, None), ("CDS",), Bounds(0, 2000))),
        ("[900bp:1kb]", Gap(Bounds(), (), Bounds(900, 1000))),
        ("0[~3Mb]", Gap(length=Approximately(3_000_000))),
        *((f"0[1{unit}]", Gap(length=Bounds(10**9, 10**9))) for unit in ("Gb", "Gbp", "Gkb")),
        ("<.>", Gap(Bounds(), special="same-molecule")),
    ],
)
def test_intervals(text, gap):
    assert parse_arrangement(f"A,{text},B").gaps == (gap,)


def test_features_and_the_implied_interval():
    arrangement = parse_arrangement("A, >B_2,^C?")
    assert arrangement.features == (Feature("A"), Feature("B_2", "reference"), Feature("C", "opposite", True))
    assert arrangement.gaps == (Gap(Bounds(0, 0), (), Bounds(0, None)),) * 2


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("=A,B", 1, "first feature"),
        ("1,A", 1, "must start with a feature"),
        ("A,1", 3, "must end with a feature"),
        ("A,1,<>,B", 5, "two intervals"),
        ("A,3:1,B", 3, "minimum"),
        ("A,[2kb:1999],B", 4, "2000, is above the maximum, 1999"),
        ("A,<0,B", 3, "less than 0"),
        ("A,,B", 3, "a feature ID"),
        ("A,[1kg],B", 5, "a unit"),
        (f"A,{'9' * 5000},B", 3, "too large"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_an_error_has_its_column(text, column, words):
    with pytest.raises(ParseError, match=words) as raised:
        parse_arrangement(text)
    assert raised.value.column == column
