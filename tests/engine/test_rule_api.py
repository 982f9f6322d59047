"""What the engine makes of the ways in which a rule gives its findings."""

import pytest

from pfflint import (
    Batch,
    Edit,
    Finding,
    Findings,
    Fix,
    Item,
    PfflintError,
    Range,
    Row,
    lint_text,
    rule,
)
from tests.helpers import ANN, PSF, many_rows, plain, run_rule


def is_forward(range):
    return ~range.inverted


@pytest.mark.parametrize(
    ("where", "sequences"),
    [
        (lambda r: ~r.inverted | (r.sequence == "2"), ["1", "2"]),
        (lambda r: ~r.inverted and r.sequence != "9", ["1"]),
        (lambda r: ~(r.sequence == "2"), ["1", "3"]),
        (lambda r: (len(r.sequence) == 1) & r.inverted, ["2", "3"]),
        (lambda r: not r.inverted, ["1"]),
        (lambda r: r.inverted is True, ["2", "3"]),
        (lambda r: r is r.row.ranges[0], ["1"]),
        (lambda r: r.length.bit_length() == 4, ["1", "2", "3"]),
        (lambda r: is_forward(r) and r.genotype is None, ["1"]),
    ],
)
def test_a_condition_means_the_same_for_one_range_as_for_columns(where, sequences):
    @rule(
        "LAB001", "warning", where=where, exact=True, causes={"turned": lambda r: r.row.type and r.inverted}
    )
    def picked(range: Range):
        yield Finding(range.span, range.sequence)

    expected = [(name, None if name == "1" else "turned") for name in sequences]
    assert [(finding.message, finding.cause) for finding in run_rule(picked)] == expected


def test_the_columns_of_items_leave_out_the_fixed_columns():
    @rule("LAB001", "warning")
    def of_b(batch: Batch):
        items = batch.columns(Item)
        yield Findings.of(items, items.organism_name != "A", lambda item: Finding(item.span, item.sequence))

    text = plain(PSF + "c⇥1⇥10⇥CORESYN1⇥ref⇥.⇥.⇥.⇥d:1-10⇥e:1-10\n")
    assert [(finding.message, finding.organism) for finding in run_rule(of_b, text)] == [("e", "B")]


def test_a_rule_cannot_write_into_the_columns_of_the_next():
    @rule("LAB001", "warning")
    def shifter(batch: Batch):
        batch.columns(Range).start[:] = 0

    with pytest.raises(PfflintError, match="read-only"):
        run_rule(shifter)


def test_a_fix_that_would_never_be_applied_is_refused():
    @rule("LAB001", "warning")
    def fixer(row: Row) -> Finding:
        return Finding(row.line.span(), "here", fix=Fix("Delete", [Edit(row.line.span(), None)]))

    with pytest.raises(PfflintError, match="must be yielded"):
        run_rule(fixer)


COUNTING = """
    import sys
    from pfflint import *

    def said(what, result):
        print(what, file=sys.stderr)
        return result

    @rule("LAB001", "warning")
    def counting(batch: Batch):
        rows = batch.columns(Row)
        yield Findings(
            rows.line_number,
            lambda index: said("described", Finding(rows[index].line.span(), "here")),
            fix=lambda index: said("asked", Fix("Delete", [Edit(rows[index].line.span(), None)], safe=False)),
            has_safe_fix=False,
        )
"""


@pytest.mark.parametrize(("flags", "asked", "left"), [([], 2, 50), (["--unsafe-fixes"], 52, 0)])
def test_fixing_words_only_what_is_shown_and_asks_only_for_fixes_that_are_wanted(folder, flags, asked, left):
    folder.write("lab.py", COUNTING)
    folder.write("a.pff", ANN + many_rows(50))
    printed = folder.run("--fix", "--plugin=lab.py", "--max-per-rule=2", *flags).err.split()
    assert printed.count("described") == 2
    assert printed.count("asked") == asked
    assert folder.read("a.pff").count("SYN") == left


@pytest.mark.parametrize(
    "condition",
    [
        lambda r: r.has_end + r.inverted == 2,
        lambda r: sum([r.length > 5, r.inverted, r.has_end]) == 3,
        lambda r: (r.length > 5) + (r.start > 10) == 2,
        lambda r: r.has_end - r.inverted == 0,
        lambda r: r.end * r.end > 10**19,
        lambda r: r.end**2 > 10**19,
        lambda r: ~(r.has_end + r.inverted < 2) and r.sequence == "1" and r.length in {10},
    ],
)
def test_a_condition_calculates_as_the_body_of_a_rule_does(condition):
    @rule("LAB001", "warning", where=condition)
    def picked(range: Range):
        """It reports what its condition picks."""
        yield Finding(range.span, "picked")

    text = plain(ANN + "INV⇥1:x:1-10⇥1:x:4000000010-4000000001⇥.\n")
    (finding,) = lint_text(text, rules=[picked], select="LAB001").diagnostics
    assert finding.organism == "A"
