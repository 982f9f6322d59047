"""The rules on expected arrangements, and on files of them."""

import gzip

import pytest

from pfflint import lint_path
from tests.helpers import BED, PSF, assert_findings, plain
from tests.rows import reference_row

# In A: SYN1, 100 bases, INV1, 20 kb, SYN2, which SYN3 overlaps. TRANS1 is elsewhere, and DEL1 absent.
CALLS = """\
#ANN⇥ref⇥A
SYN⇥1:x:1-100⇥1:x:1-100
INV⇥1:x:101-200⇥1:x:300-201
DEL⇥1:x:201-300⇥.
SYN⇥1:x:301-400⇥1:x:20301-20400
SYN⇥1:x:401-500⇥1:x:20391-20490
TRANS⇥1:x:501-600⇥2:x:1-100
"""


def unmet(folder, expect, calls=CALLS, keys='organisms = ["A"]', settings=""):
    """Return the findings on the calls, when the configuration expects this arrangement."""
    folder.write("pfflint.toml", f'{settings}\n[[arrangement]]\nfiles = "*.pff"\nexpect = "{expect}"\n{keys}')
    return lint_path(folder.write("calls.pff", calls), select=["arrangement-unmet"]).diagnostics


@pytest.mark.parametrize(
    "expect",
    [
        "SYN1,INV1,SYN2",
        "SYN1,0[100],^INV1,[~19kb],=SYN2",
        "SYN1,>INV1,^SYN2",
        "SYN1,1(DUP;INV)[>20kb],SYN2",
        "SYN1,><,INV1,<>,SYN2,&,SYN3,<|>,TRANS1",
        "SYN1,<.>,SYN2,<>,TRANS1",
        "SYN1,0[60],DEL1?,0[40],INV1",
        "SYN1,<|>,DEL1?,<|>,INV1",
        "DEL1?,5,SYN1,INV1,9,DUP7?",
    ],
)
def test_what_holds_is_not_reported(folder, expect):
    assert unmet(folder, expect) == []


@pytest.mark.parametrize(
    ("expect", "line", "message"),
    [
        ("SYN1,SYN2", 5, "no features between SYN1 and SYN2, but found 1: INV1"),
        ("INV1,SYN1", 2, "SYN1 after INV1, but found it before"),
        ("SYN1,[<100],INV1", 3, "at most 99 bases between SYN1 and INV1, but found 100"),
        ("INV1,[~18kb],SYN2", 5, "16200 to 19800 bases between INV1 and SYN2, but found 20000"),
        ("SYN1,=INV1", 3, "INV1 on the same strand as SYN1, but found it on the opposite one"),
        (
            "DEL1?,^SYN1,1,=SYN2",
            5,
            "SYN2 on the opposite strand to SYN1, but found it on the same one",
        ),
        ("DEL1?,^SYN1,^INV1", 3, "INV1 on the same strand as SYN1, but found it on the opposite one"),
        ("SYN1,(DUP),SYN2", 3, "only DUP between SYN1 and SYN2, but found INV1"),
        ("INV1,><,SYN2", 5, "at most 10000 bases between INV1 and SYN2, but found 20000"),
        ("SYN1,<>,INV1", 3, "at least 10001 bases between SYN1 and INV1, but found 100"),
        ("SYN1,<.>,TRANS1", 7, "SYN1 and TRANS1 on one sequence, but found them on 1 and 2"),
        ("SYN1,<|>,SYN2", 5, "SYN1 and SYN2 on different sequences, but found both on 1"),
        ("SYN1,&,INV1", 3, "SYN1 and INV1 to overlap, but found 100 bases between them"),
        ("SYN1,0[60],DEL1?,0[30],INV1", 3, "exactly 90 bases between SYN1 and INV1, but found 100"),
        ("SYN1,<>,DEL1?,<>,INV1", 3, "at least 20002 bases between SYN1 and INV1, but found 100"),
        ("INV1,DEL1", 4, "DEL1, but this sample has no range in that region"),
    ],
)
def test_what_fails_is_reported_with_what_was_found(folder, expect, line, message):
    (finding,) = unmet(folder, expect)
    assert finding.line == line
    assert finding.message == f"in A, expected {message}"


def test_it_points_at_the_range_in_each_organism_that_breaks_it(folder):
    (finding,) = unmet(folder, "SYN1,[0],INV1", keys="")
    assert (finding.line, finding.column) == (3, 17)


def test_near_and_the_tolerance_are_settings(folder):
    assert unmet(folder, "INV1,><,SYN2", settings="near = 20000") == []
    assert unmet(folder, "INV1,[~18kb],SYN2", settings="tolerance = 0.2") == []


def test_a_misspelt_name_never_passes(folder):
    assert "no row has that ID" in unmet(folder, "SYN1,SIN2")[0].message
    assert "a sample 'a', but there is none" in unmet(folder, "SYN1", keys='organisms = ["a"]')[0].message
    assert "no row on 1 has that ID" in unmet(folder, "SYN9", keys='chromosome = "1"')[0].message
    assert "'9', but no row is on it" in unmet(folder, "SYN1?", keys='chromosome = "9"')[0].message


def test_an_expectation_holds_for_the_compressed_file_too(folder):
    assert len(unmet(folder, "SYN1,SYN2")) == 1
    packed = folder.write("calls.pff.gz", gzip.compress(plain(CALLS).encode()))
    assert len(lint_path(packed, select=["arrangement-unmet"]).diagnostics) == 1


def test_a_broken_row_does_not_shift_the_ids_after_it(folder):
    assert unmet(folder, "SYN2,&,SYN3", CALLS.replace("⇥1:x:1-100\n", "\n")) == []


def test_ids_start_again_on_each_chromosome(folder):
    rows = [(1, 1, 1), (1, 11, 2), (2, 1, 1), (2, 501, 2)]
    calls = PSF
    for name, start, number in rows:
        calls += reference_row(f"MERASYN{number}", start, start + 9, f"{name}:{start}-{start + 9}⇥.", name)
    expect = "MERASYN1,[<100],MERASYN2"
    assert unmet(folder, expect, calls, 'organisms = ["A"]\nchromosome = "1"') == []
    assert [finding.line for finding in unmet(folder, expect, calls)] == [5]


def test_each_record_of_a_collapsed_row_is_a_feature(folder):
    calls = BED + "1⇥1⇥1⇥MERASYN1-2⇥1:1-10,A;1:11-20,A⇥1:11-20,A;1:1-10,A\n"
    (finding,) = unmet(folder, "MERASYN1,MERASYN2", calls, 'organisms = ["A", "B"]')
    assert finding.message.startswith("in B, expected MERASYN2 after MERASYN1")


def test_a_fardes_file_has_one_arrangement_in_each_line():
    assert_findings("# operons\nA,B  # fine\n\nA,«arrangement-syntax»3:1,B\n", name="a.fardes")
