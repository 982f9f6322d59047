"""A help names the convention under which the file is right."""

import re

import pytest

from pfflint import Convention, Interval, lint_text
from tests.helpers import ANN, plain
from tests.populations import Population


def advised(text, **options):
    """Return the conventions that the helps name."""
    findings = lint_text(plain(text), **options).diagnostics
    return [name for finding in findings for name in re.findall(r"[01]-(?:closed|half-open)", finding.help)]


@pytest.mark.parametrize(
    ("written", "read_as", "expected"),
    [
        ("0-9", None, "0-closed"),
        ("0-9", "0-half-open", "0-closed"),
        ("0-10", "1-closed", "0-half-open"),
        ("0-10", "1-half-open", "0-half-open"),
        ("0-10", "0-closed", "0-half-open"),
    ],
)
def test_a_zero_and_a_cigar_leave_one_convention(written, read_as, expected):
    text = ANN + f"SYN⇥c:x:{written}⇥c:x:{written},10=⇥.\n"
    assert set(advised(text, coordinates=read_as)) == {expected}
    assert lint_text(plain(text), coordinates=expected).diagnostics == []


def test_without_a_cigar_both_conventions_from_zero_are_named():
    assert set(advised(ANN + "SYN⇥c:x:0-9⇥c:x:0-9⇥.\n")) == {"0-half-open", "0-closed"}


def test_without_a_zero_both_starts_are_named():
    text = ANN + "SYN⇥c:x:1-11⇥c:x:1-11,10=⇥.\n"
    assert set(advised(text, coordinates="1-closed")) == {"0-half-open", "1-half-open"}


@pytest.mark.parametrize(("expected", "read_as"), [("0-closed", "1-closed"), ("1-half-open", "0-half-open")])
def test_the_genomes_show_where_the_file_starts(folder, expected, read_as):
    population = Population(folder, "A")
    locus = "c:x:{}-{}".format(*Convention(expected).from_interval(Interval(200, 400)))
    text = f"#ANN⇥ref⇥A\nSYN⇥{locus}⇥{locus},{population.cigar('A', 200)}\n"
    assert advised(text, coordinates=read_as, genomes=population.genomes()) == [expected]


def test_a_sequence_that_is_too_long_is_not_told_to_be_half_open():
    assert advised(">c:1-3_+\nACGT\n", name="a.fa") == []
