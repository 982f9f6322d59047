"""A doubled or stale row is named just where its signature is seen, and deleting it leaves a correct file."""

import pytest

from pfflint import lint_text
from tests.helpers import PSF, UNSAFE, list_causes, plain, random_bases
from tests.rows import DOUBLED_ROW, MERASYN_ROW, realigned_row


def test_the_doubled_row_is_deleted_by_the_safe_fix(folder, any_blocks):
    above = PSF + MERASYN_ROW
    text = above + DOUBLED_ROW
    causes = list_causes(text, select=["PFF2", "PFF3"])
    assert causes == [("duplicate-row", "doubled-last-row"), ("annotation-degree", "doubled-last-row")]
    assert folder.text_after(text, "--fix", "--select", "annotation-degree") == above


@pytest.mark.parametrize(
    "rows",
    [
        MERASYN_ROW + DOUBLED_ROW.replace("10=", "4=1X5="),
        DOUBLED_ROW + MERASYN_ROW,
        MERASYN_ROW + MERASYN_ROW,
        DOUBLED_ROW,
    ],
)
def test_a_row_that_says_anything_else_is_kept(folder, rows):
    assert {cause for _, cause in list_causes(PSF + rows)} == {None}
    assert folder.text_after(PSF + rows, "--fix") == PSF + rows


LAST = "c⇥1⇥100⇥CORESYN1⇥ref⇥.⇥.⇥.⇥c:1-100⇥c:1-100\nc⇥101⇥200⇥MERASYN1⇥ref⇥.⇥.⇥.⇥.⇥c:101-200\n"
STALE = "c⇥1⇥100⇥MERASYN2⇥ref⇥.⇥.⇥.⇥c:1-104⇥.\n"


@pytest.mark.parametrize("select", ["PFF3", "row-order"])
def test_a_stale_row_is_one_problem_that_says_whose_synteny_is_lost(folder, select, any_blocks):
    above = PSF + LAST
    findings = lint_text(plain(above + STALE), select=[select]).diagnostics
    assert {finding.cause for finding in findings} == {"stale-row"}
    for finding in findings:
        assert "of B. That later region is lost" in finding.help
    assert {finding.fix.safe for finding in findings} == {False}
    assert folder.text_after(above + STALE, "--fix", f"--select={select}") != above
    assert folder.text_after(above + STALE, *UNSAFE, f"--select={select}") == above


def test_a_stale_row_is_summed_up_with_its_whole_length(folder):
    stale = STALE.replace("⇥100⇥", "⇥200⇥").replace("c:1-104⇥.", ".⇥c:1-200")
    assert "1 row of sample B (200 bases)" in folder.run("-", stdin=PSF + LAST + stale).out


@pytest.mark.parametrize(
    "row",
    [
        STALE.replace("1-104", "1-106"),
        STALE.replace("c:1-104", "c:301-400"),
        STALE.replace("MERASYN2", "CORESYN2").replace("104⇥.", "104⇥c:1-100"),
        STALE.replace("104⇥.", "104⇥c:1-1o0"),
        STALE.replace("104⇥.", "104⇥c:400-301"),
        ".⇥.⇥.⇥MERASYN2⇥A⇥c⇥1⇥100⇥.⇥c:1-100\n",
        "c⇥111⇥190⇥MERASYN2⇥ref⇥.⇥.⇥.⇥.⇥c:111-190\n",
    ],
    ids=[
        "94% covered",
        "a new range",
        "core",
        "a syntax error",
        "an inverted range",
        "realigned",
        "forwards",
    ],
)
def test_a_row_that_says_something_new_is_not_stale(folder, row):
    assert "stale-row" not in dict(list_causes(PSF + LAST + row)).values()
    assert folder.text_after(PSF + LAST + row, *UNSAFE) == PSF + LAST + row


def test_a_row_whose_representative_is_unknown_is_not_deleted_as_stale(folder):
    text = PSF + LAST + STALE.replace("⇥ref⇥", "⇥Z⇥")
    assert folder.text_after(text, *UNSAFE) == text


def realigned(number, first, cigar=",20="):
    return realigned_row(number, first, first + 19, cigar.removeprefix(","))


def test_a_realigned_row_that_repeats_another_is_stale(folder, any_blocks):
    above = PSF + realigned(1, 1) + realigned(2, 21)
    text = above + realigned(3, 2)
    assert {cause for _, cause in list_causes(text)} == {"stale-row"}
    assert folder.text_after(text, *UNSAFE) == above


@pytest.mark.parametrize(
    ("above", "cigar", "is_stale"),
    [
        (realigned(1, 1), ",20=", True),
        (realigned(1, 1), ",9=1X10=", False),
        (realigned(1, 1, ",9=1X10="), ",20=", False),
        ("c⇥31⇥50⇥CORESYN1⇥ref⇥.⇥.⇥.⇥c:1-20⇥c:1-20\n", ",20=", True),
        ("c⇥31⇥50⇥CORESYN1⇥ref⇥.⇥.⇥.⇥c:1-20⇥c:1-20\n", ",20M", False),
    ],
    ids=["both true", "it is false", "the other is false", "confirmed, on a core row", "unconfirmed, on one"],
)
def test_a_realigned_row_that_may_only_be_misplaced_is_not_stale(folder, above, cigar, is_stale):
    text = PSF + above + realigned(2, 21) + realigned(3, 2, cigar)
    cause_by_rule = dict(list_causes(text, genomes=write_genomes(folder)))
    assert ("stale-row" in cause_by_rule.values()) == is_stale, cause_by_rule


def write_genomes(folder):
    """Write genomes in which A and B differ from the reference in their 21st base. Return their paths."""
    reference = random_bases(60, 3, "ACG")
    sample = reference[:20] + "T" + reference[21:]
    bases = {"ref": reference, "A": sample, "B": sample}
    return {name: folder.write(f"{name}.fa", f">c\n{bases[name]}\n") for name in bases}
