"""Which lines of SyRI's file go into a rebuilt range, and which false ranges are left as they are."""

import random

import pytest

from pfflint import fix_path

HEADER = "#CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND⇥A⇥B\n"
REFERENCE = "".join(random.Random(1).choices("ACG", k=500))
# A has a T, which the reference lacks, at its first base. B is the reference.
GENOMES = {"ref": REFERENCE, "A": "T" + REFERENCE[1:], "B": REFERENCE}
TRUE_CIGARS = ["1X99=", "100=", "100=", "100=", "100="]
FALSE = "40=5X55="


def syri_line(kind, first, last, sample_sequence="c"):
    return f"c⇥{first}⇥{last}⇥-⇥-⇥{sample_sequence}⇥{first}⇥{last}⇥{kind}1⇥SYN1⇥{kind}⇥-\n"


SYNAL = syri_line("SYNAL", 1, 500)
SNP = syri_line("SNP", 1, 1)


def callset(false_rows=(), kind="CORESYN"):
    """Write five rows of 100 bases. In the false ones, which count from 0, A has a false CIGAR."""
    text = HEADER
    for index, cigar in enumerate(TRUE_CIGARS):
        first = 100 * index + 1
        span = f"c:{first}-{first + 99}"
        in_a = f"{span},{FALSE if index in false_rows else cigar}"
        text += f"c⇥{first}⇥{first + 99}⇥{kind}{index + 1}⇥ref⇥.⇥.⇥.⇥{in_a}⇥{span},100=\n"
    return text


def fix(folder, text, syri_of_a):
    for name, bases in GENOMES.items():
        folder.write(f"{name}.fa", f">c\n{bases}\n")
    folder.write("A.out", syri_of_a)
    fix_path(
        folder.write("calls.psf", text),
        folder.path / "copy.psf",
        unsafe=True,
        select=["cigar-sequence", "sequence-bounds"],
        genomes={name: folder.path / f"{name}.fa" for name in ("ref", "B")},
        sample_sheet=folder.write("sheet.tsv", "A⇥.⇥A.out⇥.⇥A.fa\n"),
    )
    return folder.read("copy.psf")


def test_a_snp_at_the_first_base_of_the_synal_is_in_the_rebuilt_cigar(folder):
    assert fix(folder, callset(false_rows=[0]), SYNAL + SNP) == callset()


def test_a_snp_on_another_sequence_of_the_sample_is_not(folder):
    elsewhere = syri_line("SNP", 150, 150, sample_sequence="d")
    assert fix(folder, callset(false_rows=[1]), SYNAL + SNP + elsewhere) == callset()


def test_nothing_is_rebuilt_in_a_row_with_a_syntax_error(folder):
    text = callset(false_rows=[1]).replace("c:101-200,100=", "c:101-2o0,100=")
    assert fix(folder, text, SYNAL + SNP) == text


def test_a_merasyn_keeps_its_id_when_it_loses_a_range(folder):
    text = callset(false_rows=[1], kind="MERASYN")
    assert fix(folder, text, SYNAL) == text.replace(f"c:101-200,{FALSE}", ".")


def test_one_confirmed_range_between_two_false_ones_lets_both_go(folder):
    assert FALSE not in fix(folder, callset(false_rows=[1, 3]), SYNAL)


def test_a_range_past_the_end_is_not_taken_out_and_does_not_keep_a_later_false_one(folder):
    text = callset(false_rows=[3], kind="MERASYN").replace("c:101-200,100=", "c:901-1000,100=", 1)
    assert fix(folder, text, SYNAL) == text.replace(f"c:301-400,{FALSE}", ".")


PAST_THE_END = "c:901-1000"


@pytest.mark.parametrize("syri_of_a", [SYNAL + SNP, SYNAL], ids=["with SNP lines", "without"])
def test_a_range_without_a_cigar_is_left_as_it_is(folder, syri_of_a):
    text = callset().replace("c:101-200,100=", PAST_THE_END, 1)
    assert fix(folder, text, syri_of_a) == text


def test_a_short_range_without_a_cigar_does_not_keep_a_later_false_one(folder):
    text = callset(false_rows=[3], kind="MERASYN").replace("c:101-200,100=", "c:491-510", 1)
    assert fix(folder, text, SYNAL) == text.replace(f"c:301-400,{FALSE}", ".")


def test_no_range_is_taken_out_of_a_row_with_a_syntax_error(folder):
    text = callset(false_rows=[1], kind="MERASYN").replace("c:101-200,100=", "c:101-2o0,100=")
    assert fix(folder, text, SYNAL) == text


def test_no_cell_is_emptied_in_the_bed_dialect(folder):
    text = callset(false_rows=[1], kind="MERASYN").replace("⇥REP⇥RCHR⇥RSTART⇥REND", "")
    text = text.replace("⇥ref⇥.⇥.⇥.", "").replace(",", ",ref,")
    assert fix(folder, text, SYNAL) == text


def test_a_false_realigned_range_is_not_the_neighbour_that_keeps_a_false_one(folder):
    realigned = ".⇥.⇥.⇥MERASYN9⇥B⇥c⇥1⇥50⇥c:151-200,50X⇥c:1-50\n"
    text = callset(false_rows=[1], kind="MERASYN").replace("c⇥201⇥", realigned + "c⇥201⇥")
    assert FALSE not in fix(folder, text, SYNAL)
