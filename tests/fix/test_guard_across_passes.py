"""The guard finds a harmed line, and spares the others, although the lines get new numbers."""

import gzip

import pytest

from pfflint import Finding, Header, Row, fix_path, rule
from tests.helpers import ANN, PSF, plain
from tests.replacing import replacing, rule_that_replaces

HELD_BACK = "would bring a new error"


def fix(folder, text, *rules, **options):
    fix_path(folder.write("a.pff", text), folder.path / "b.pff", unsafe=True, rules=rules, **options)
    return folder.read("b.pff")


def row(first, cigar="10="):
    return f"c⇥{first}⇥{first + 9}⇥MERASYNc:{first}.1⇥ref⇥.⇥.⇥.⇥c:{first}-{first + 9},{cigar}⇥.\n"


def rows(*firsts):
    return "".join(map(row, firsts))


def harm_to(first):
    return {f"-{first + 9},10=": f"-{first + 9},7="}


PLAIN_RUN = PSF + rows(1, 11, 21, 31, 41, 51)


@pytest.mark.parametrize(
    ("callset", "harmed"),
    [(PSF + PSF + rows(1, 21, 31, 41, 51), 31), (PSF + rows(1, 21, 31, 51), 21)],
    ids=["below a deleted line and a restored one", "between two restored rows"],
)
def test_a_harmed_row_is_not_taken_for_a_restored_one(folder, callset, harmed):
    plain_run = folder.write("plain.psf", PLAIN_RUN)
    with pytest.warns(UserWarning, match=HELD_BACK):
        fixed = fix(folder, callset, rule_that_replaces(harm_to(harmed)), restore_from=plain_run)
    assert fixed == PLAIN_RUN


def test_below_a_restored_row_the_old_error_of_one_row_excuses_no_harm_to_another(folder):
    callset = PSF + rows(1, 21, 31) + row(41, "8=") + row(51)
    lab = rule_that_replaces({**harm_to(21), ",8=": ",10="})
    with pytest.warns(UserWarning, match=HELD_BACK):
        fixed = fix(folder, callset, lab, restore_from=folder.write("plain.psf", PLAIN_RUN))
    assert fixed == PLAIN_RUN


def test_a_row_is_fixed_after_it_has_moved_up_into_the_line_of_a_spared_one(folder):
    in_two_steps = {"4=1X5=": "5=1X4=", "5=1X4=": "6=1X3="}
    lab = rule_that_replaces({"c:1-10": None, **harm_to(11), **in_two_steps})
    with pytest.warns(UserWarning, match=HELD_BACK):
        fixed = fix(folder, PSF + rows(1, 11) + row(21, "4=1X5="), lab)
    assert fixed == PSF + row(11) + row(21, "6=1X3=")


def test_the_harm_of_two_rules_does_not_hold_back_a_third(folder):
    harmful = [rule_that_replaces(harm_to(1)), rule_that_replaces(harm_to(11), "also_harmful")]
    harmless = rule_that_replaces({"c:11.1": "c:11.2"}, "harmless")
    with pytest.warns(UserWarning, match=HELD_BACK):
        fixed = fix(folder, PSF + rows(1, 11), *harmful, harmless)
    assert fixed == PSF + rows(1, 11).replace("c:11.1", "c:11.2")


def test_a_fix_is_given_up_if_it_harms_a_line_in_which_only_another_rule_has_a_fix(folder):
    @rule("LAB002", "warning")
    def old_label(header: Header):
        """A sample has its old name."""
        if "B" in header.line.text:
            yield replacing(header.line, "B", "Z")

    @rule("LAB003", "error")
    def under_new_label(row: Row):
        """A row stands under the new name."""
        if "Z" in row.header.line.text:
            yield Finding(row.line.span(), "under Z")

    guessing = rule_that_replaces({"10=": "9=1X"}, safe=False)
    with pytest.warns(UserWarning, match="old-label is not fixed, because"):
        fixed = fix(folder, PSF + row(1), old_label, under_new_label, guessing)
    assert fixed == PSF + row(1, "9=1X")


def test_a_fix_is_held_back_in_a_row_on_an_empty_sequence_of_the_reference(folder):
    genomes = {"ref": folder.write("ref.fa", ">c\n>d\nACGT\n")}
    with pytest.warns(UserWarning, match=HELD_BACK):
        fixed = fix(folder, PSF + row(1), rule_that_replaces(harm_to(1)), genomes=genomes)
    assert fixed == PSF + row(1)


CIGAR_REMOVER = """
    from pfflint import Edit, Finding, Fix, Row, rule

    @rule("LAB001", "warning")
    def has_cigar(row: Row):
        start = row.line.text.find(",10=")
        if start >= 0:
            span = row.line.span(start, start + 4)
            yield Finding(span, "has a CIGAR", fix=Fix("Remove it", [Edit(span, "")]))
"""


def test_a_harmless_fix_that_changes_the_convention_is_made_in_a_packed_file(folder):
    half_open = ANN + "".join(f"SYN⇥c{number}:x:10-20⇥c{number}:x:10-20,10=⇥.\n" for number in range(12))
    path = folder.write("a.pff.gz", gzip.compress(plain(half_open).encode()))
    folder.write("lab.py", CIGAR_REMOVER)
    folder.run("a.pff.gz", "--fix", "--plugin=lab.py")
    assert gzip.decompress(path.read_bytes()).decode() == plain(half_open).replace(",10=", "")
