"""Which of several fixes are made, in which order, and which line is blamed for the harm of one."""

import pytest

from pfflint import Edit, Finding, Fix, Header, Row, fix_path, rule
from tests.helpers import ANN, PSF
from tests.replacing import replacing, rule_that_replaces


def fix(folder, text, *rules, **options):
    fix_path(folder.write("a.pff", text), folder.path / "b.pff", unsafe=True, rules=rules, **options)
    return folder.read("b.pff")


def row(sequence, cigar="10="):
    return f"SYN⇥{sequence}:x:1-10⇥{sequence}:x:1-10,{cigar}⇥.\n"


@pytest.mark.parametrize(
    ("pairs", "name"),
    [
        ([("cd", "X"), ("bc", "Y")], "abXef"),
        ([("cd", "X"), ("ab", "Y")], "abXef"),
        ([("cd", "X"), ("a", "Y")], "YbXef"),
        ([("cd", "X"), ("f", "Y")], "abXeY"),
        ([("a", "X"), ("de", "Y"), ("cd", "Z")], "XbcYf"),
        ([("cd", "X"), ("bc", "Y"), ("f", "Z")], "abXeZ"),
    ],
    ids=[
        "it overlaps on the left",
        "it touches on the left",
        "it is apart on the left",
        "it is apart on the right",
        "it lies between two",
        "one behind it is apart",
    ],
)
def test_a_fix_is_left_out_if_it_meets_an_earlier_one(folder, pairs, name):
    lab = rule_that_replaces(dict(pairs), within="abcdef")
    assert fix(folder, ANN + "SYN⇥abcdef:x:1-10⇥.⇥.\n", lab) == ANN + f"SYN⇥{name}:x:1-10⇥.⇥.\n"


def test_a_guess_about_the_header_comes_before_one_that_it_makes_needless(folder):
    @rule("LAB002", "warning")
    def old_label(header: Header):
        """A sample has its old name."""
        if "B" in header.line.text:
            yield replacing(header.line, "B", "C", safe=False)

    @rule("LAB003", "warning")
    def under_old_label(row: Row):
        """A row stands under the old name."""
        if "B" in row.header.line.text and row.type == "SYN":
            yield replacing(row.line, "SYN", "HDR", safe=False)

    assert fix(folder, ANN + row("c"), old_label, under_old_label) == ANN.replace("B", "C") + row("c")


def test_a_fix_that_shortens_all_cigars_cannot_pass_for_another_convention(folder):
    text = ANN + "".join(row(f"c{number}") for number in range(12))
    with pytest.warns(UserWarning, match="would bring a new error"):
        assert fix(folder, text, rule_that_replaces({"10=": "9="})) == text


def test_a_fix_is_held_back_in_a_row_whose_sample_has_an_unknown_sequence(folder):
    genomes = {"A": folder.write("A.fa", ">other\nACGT\n")}
    with pytest.warns(UserWarning, match="would bring a new error"):
        assert fix(folder, ANN + row("c"), rule_that_replaces({"10=": "7="}), genomes=genomes) == ANN + row(
            "c"
        )


def test_a_fix_is_held_back_in_a_row_on_a_reference_that_has_a_genome(folder):
    genomes = {"ref": folder.write("ref.fa", ">c\nACGTACGTAC\n")}
    text = PSF + "c⇥1⇥10⇥MERASYN1⇥ref⇥.⇥.⇥.⇥c:1-10,10=⇥.\n"
    with pytest.warns(UserWarning, match="would bring a new error"):
        assert fix(folder, text, rule_that_replaces({"10=": "7="}), genomes=genomes) == text


def test_a_fix_that_would_break_the_header_is_held_back(folder):
    @rule("LAB002", "warning")
    def twins(header: Header):
        """The samples have different names."""
        if "B" in header.line.text:
            yield replacing(header.line, "B", "A")

    with pytest.warns(UserWarning, match="new error into line 1"):
        assert fix(folder, ANN + row("c"), twins) == ANN + row("c")


@pytest.mark.filterwarnings("error")
def test_an_old_error_below_several_deleted_lines_is_not_taken_for_a_new_one(folder):
    faulty = row("c", "7=")
    assert fix(folder, ANN * 4 + faulty + ANN + row("d")) == ANN + faulty + row("d")


def test_below_deleted_lines_the_right_row_is_spared(folder):
    @rule("LAB001", "warning")
    def lab(row: Row):
        """A row is on a sequence that is not wanted, or has a CIGAR that is not."""
        if "gone" in row.line.text:
            yield Finding(row.line.span(), "gone", fix=Fix("Delete it", [Edit(row.line.span(), None)]))
        elif "harmed" in row.line.text and "10=" in row.line.text:
            yield replacing(row.line, "10=", "7=")

    text = ANN + row("gone1") + row("gone2") + row("gone3") + row("harmed") + row("gone4") + row("kept")
    with pytest.warns(UserWarning, match="new error into line"):
        assert fix(folder, text, lab) == ANN + row("harmed") + row("kept")


def psf_row(first, cigar="10="):
    return f"c⇥{first}⇥{first + 9}⇥MERASYNc:{first}.1⇥ref⇥.⇥.⇥.⇥c:{first}-{first + 9},{cigar}⇥.\n"


@pytest.mark.parametrize("lost", [[21], [11, 21], [41], [11, 41, 51]], ids=str)
def test_a_harmful_fix_is_held_back_while_rows_are_restored_beside_it(folder, lost):
    rows = {first: psf_row(first) for first in (1, 11, 21, 31, 41, 51)}
    plain_run = PSF + "".join(rows.values())
    callset = PSF + "".join(text for first, text in rows.items() if first not in lost)
    lab = rule_that_replaces({"10=": "7="}, within="c:31-40")
    with pytest.warns(UserWarning, match="new error into line 5"):
        fixed = fix(folder, callset, lab, restore_from=folder.write("plain.psf", plain_run))
    assert fixed == plain_run
