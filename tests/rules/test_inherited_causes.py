"""What follows from a misplaced region takes its cause, and nothing else does."""

import pytest

from tests.gaps import RIGHT, region


def causes(gap, *rows):
    """Return each finding's rule, sample and cause."""
    gap.folder.write("a.pff", gap.callset(*rows))
    run = gap.folder.check(*gap.flags())
    return {(rule, organism, cause) for rule, cause, organism in run.blames}


def test_overlap_order_and_bounds_take_the_cause_of_their_region(gap, any_blocks):
    assert causes(gap, region(301, 951, 5001)) == {
        ("cigar-sequence", "B", "unrelated-range"),
        ("range-overlap", "B", "unrelated-range"),
        ("sequence-bounds", "C", "unrelated-range"),
        ("synteny-order", "C", "unrelated-range"),
    }


def test_the_misplaced_range_may_be_the_later_of_two(gap):
    assert ("range-overlap", "B", "unrelated-range") in causes(gap, region(301, 51, 401))


def test_the_report_shows_the_fault_itself_and_offers_its_fix_for_all(gap):
    gap.folder.write("a.pff", gap.callset(region(301, 51, 401)))
    report = gap.folder.run(*gap.flags()).out
    assert "cigar-sequence" in report.splitlines()[0]
    assert "1 error and 1 warning, from 1 cause:" in report
    assert "1 row of sample B on sequence c (100 bases)\n" in report
    assert "All these findings have a safe fix (--fix)." in report


def test_a_consequence_alone_is_still_described(gap):
    gap.folder.write("a.pff", gap.callset(region(301, 51, 401)))
    report = gap.folder.run(*gap.flags(), "--ignore=cigar-sequence").out
    assert "The reason is the realigned region in line 3" in report


@pytest.mark.parametrize("sample", ["A", "C"], ids=["the target", "a true range"])
def test_what_the_genomes_confirm_does_not_take_the_cause_of_a_false_range_beside_it(gap, sample):
    start = {"A": 301, "C": 401}[sample]
    cells = {"A": f"c:{start}-{start + 49}⇥.⇥.", "C": f".⇥.⇥c:{start}-{start + 49}"}[sample]
    overlapping = f"c⇥201⇥250⇥MERASYN9⇥ref⇥.⇥.⇥.⇥{cells}\n"
    assert ("range-overlap", sample, None) in causes(gap, region(301, 701, 401), overlapping)


@pytest.mark.parametrize(("end", "cause"), [(200, "one-too-low"), (210, None)])
def test_being_one_too_low_explains_one_shared_base_and_no_more(gap, end, cause):
    below = f"c⇥201⇥250⇥MERASYN9⇥ref⇥.⇥.⇥.⇥.⇥c:{end - 49}-{end}⇥.\n"
    assert ("range-overlap", "B", cause) in causes(gap, below, region(300, 200, 400))


def test_being_one_too_low_does_not_explain_a_base_that_is_shared_with_the_range_above(gap):
    above = "c⇥201⇥250⇥MERASYN9⇥ref⇥.⇥.⇥.⇥.⇥c:299-348⇥.\n"
    assert ("range-overlap", "B", "one-too-low") not in causes(gap, region(300, 200, 400), above)


def test_a_right_region_gives_no_cause(gap):
    overlapping = "c⇥201⇥250⇥MERASYN9⇥ref⇥.⇥.⇥.⇥.⇥c:251-300⇥.\n"
    assert ("range-overlap", "B", None) in causes(gap, RIGHT, overlapping)


def test_a_right_region_does_not_take_the_cause_of_a_misplaced_one_in_another_row(gap):
    overlapping = "c⇥201⇥250⇥MERASYN9⇥ref⇥.⇥.⇥.⇥c:351-400⇥.⇥.\n"
    misplaced = region(601, 701, None, ("9=5X86=", ""))
    assert ("range-overlap", "A", None) in causes(gap, RIGHT, overlapping, misplaced)


def test_the_target_of_a_misplaced_region_takes_its_cause(gap):
    assert ("range-overlap", "A", "unrelated-range") in causes(gap, region(51, 701, 801))


def test_a_false_range_on_the_reference_is_no_misplaced_region(gap):
    false = "c⇥1⇥100⇥MERASYN9⇥ref⇥.⇥.⇥.⇥.⇥c:251-350,100=⇥.\n"
    assert ("range-overlap", "B", None) in causes(gap, RIGHT, false)
