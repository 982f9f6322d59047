"""The rules on Smitten identifiers, in callsets and in sequence files."""

import pytest

from tests.helpers import ANN, BED, PSF, assert_findings, marks

STOCKHOLM = "# STOCKHOLM 1.0\n"


@pytest.mark.parametrize(
    "text",
    [
        ANN + "SYN⇥c:101-200:x:1-100⇥hg38:c:101-200_-:11-20_+:x:1-10⇥scaffold_164_5:x:1-900\n",
        ANN + "SYN⇥c:«identifier-range»0-9_+:x:1-5⇥c:1-9_+:«identifier-range»5-10_+:x:1-5⇥.\n",
        ANN + "SYN⇥c:«identifier-range»9-1_+:x:1-5⇥c:«identifier-range»1-9:1-5_+:x:1-5⇥.\n",
        ANN + "SYN⇥c:101-200:x:«identifier-bounds»1-101⇥.⇥.\n",
        BED + "c:101-200⇥«identifier-bounds»101⇥110⇥PRIVATE1⇥-⇥-\n",
        PSF + "c:«identifier-range»0-5_+⇥1⇥1⇥PRIVATE1⇥A⇥c⇥1⇥10⇥.⇥.\n",
    ],
)
def test_findings_in_pff(text):
    assert_findings(text)


def test_legacy_identifiers_are_reported_only_when_selected():
    text = ANN + "SYN⇥«identifier-legacy»c:200-101:x:1-10⇥c:101-200_+:x:1-10⇥c_1_100:x:1-10\n"
    (finding,) = assert_findings(text, select=["identifier-legacy"])
    assert "'c:101-200_-'" in finding.message


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.fa", ">c:1-4_+ a description\nAC\n-GT\n>scaffold_164_5\nA\n>odd:name:here\nA\n"),
        ("a.fa", ">«identifier-length»c:1-5\nACGT\n>c:«identifier-range»0-3\nACGT\n"),
        ("a.fasta", ">a\nA\n>«identifier-duplicate»a\nC\n"),
        ("a.fa", "«sequence-file»ACGT\n"),
        ("a.fa", "«sequence-file»"),
        ("a.stk", STOCKHOLM + "c:1-4_+ AC.\nd:4-1 A--\n#=GC RF xxx\n\nc:1-4_+ GT\nd:4-1 CGT\n//\n"),
        ("a.sto", (STOCKHOLM + "c:1-2_+ AC\n//\n") * 2),
        ("a.stk", STOCKHOLM + "c:1-2_+ AC\n«identifier-duplicate»c:1-2_+ AC\n//\n"),
        ("a.stk", STOCKHOLM + "«identifier-length»c:1-9_+ AC\n\nc:1-9_+ GT\n//\n"),
        ("a.stk", "«sequence-file»" + STOCKHOLM + "c:1-9_+ AC\n"),
    ],
)
def test_findings_in_sequence_files(name, text):
    assert_findings(text, name=name)


def test_one_base_off_suggests_half_open_coordinates():
    (finding,) = assert_findings(">«identifier-length»c:10-14_+\nACGT\n", name="a.fa")
    assert "half-open" in finding.help
    assert_findings(">c:10-14_+\nACGT\n", name="a.fa", coordinates="0-half-open")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.fa", ">scaffold_«identifier-range»164_5\nA\n>c_1_2_R\nAC\n"),
        ("a.pff", ANN + "SYN⇥c_101_200:x:«identifier-bounds»1-101⇥.⇥.\n"),
    ],
)
def test_a_setting_makes_names_v0(folder, name, text):
    folder.write(name, text)
    assert folder.check(name).places == []
    folder.write("pfflint.toml", "smitten-v0 = true")
    assert folder.check(name).places == marks(text)


@pytest.mark.parametrize(
    ("name", "v2"),
    [
        ("_R_c:1-4_+", "c:1-4_-"),
        ("_R_c:1-4_-", "c:1-4_+"),
        ("_R_c:4-1", "c:1-4_+"),
        ("_R_hg38:c:11-20_+:1-4_+", "hg38:c:11-20_+:1-4_-"),
        ("_R_c/1-4", "c:1-4_-"),
        ("_R__R_:1,003-1,000", "_R_:1000-1003_+"),
        ("_R_c:0-4(-)", "c:1-4_+"),
        ("c:1-4_R", "c:1-4_-"),
    ],
)
def test_a_mark_for_the_reverse_strand_is_not_taken_for_part_of_the_name(name, v2):
    (finding,) = assert_findings(f">«identifier-form»{name}\nAC-GT\n", name="a.fa")
    assert f"In Smitten V2 it is {v2}." in finding.help
    assert_findings(f">«identifier-form»«identifier-length»{name}\nACGTA\n", name="a.fa")


def test_mafft_hides_no_fault_and_makes_none():
    assert_findings(">_R_consensus\nACGT\n", name="a.fa")
    assert_findings(">«identifier-form»_R_c:«identifier-range»4-1_+\nACGT\n", name="a.fa")
    assert_findings(">«identifier-form»_R_c:10-14_+\nACGT\n", name="a.fa", coordinates="0-half-open")


@pytest.mark.parametrize("name", ["_R_c:1-40_+", "c:1-40_R"])
def test_these_marks_are_reported_in_a_callset_too(name):
    assert_findings(f"#ANN⇥ref⇥A\nSYN⇥c:x:1-10⇥«identifier-form»{name}:x:1-10\n")


@pytest.mark.parametrize("flag", ["--genome=ref=ref.fa", "--genomes=sheet.tsv"])
def test_a_note_says_that_the_genomes_are_not_used_for_a_fasta_file(folder, flag):
    folder.write("ref.fa", ">c\nACGT\n")
    folder.write("sheet.tsv", "ref⇥ref.fa\n")
    folder.write("seeds.fa", ">c:101-104_+\nTTTT\n")
    assert "the genomes were not used for seeds.fa" in folder.run("seeds.fa", flag).err
    assert folder.run("seeds.fa").err == ""
