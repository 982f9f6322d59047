"""Findings know where they are in the genome, and can be loaded as a track."""

import shutil
import subprocess

import pytest

from pfflint import lint_text
from tests.helpers import ANN, BED, PSF, code_block, many_rows, plain

ON_REFERENCE = ("c", 100, 110)
ON_SAMPLE = ("d", 200, 209)


def locate(text, **options):
    """Return the organism, the locus and the locus on the reference of the only finding."""
    (finding,) = lint_text(plain(text), **options).diagnostics
    return finding.organism, finding.locus, finding.reference_locus


@pytest.mark.parametrize(
    ("text", "coordinates"),
    [
        (ANN + "SYN⇥c:x:101-110⇥d:x:201-209,10=⇥.\n", "1-closed"),
        (ANN + "SYN⇥c:x:100-110⇥d:x:200-209,10=⇥.\n", "0-half-open"),
        (ANN + "INV⇥c:x:101-110⇥d:x:209-201,10=⇥.\n", "1-closed"),
        (BED + "c⇥101⇥110⇥MERASYN1⇥d:201-209,ref,10=⇥.\n", "1-closed"),
        (PSF + "c⇥101⇥110⇥MERASYN1⇥ref⇥.⇥.⇥.⇥d:201-209,10=⇥.\n", "1-closed"),
    ],
)
def test_loci_are_interbase_in_every_dialect(text, coordinates):
    location = locate(text, coordinates=coordinates, select=["cigar-query-length"])
    assert location == ("A", ON_SAMPLE, ON_REFERENCE)


def test_a_finding_about_a_row_lies_only_on_the_reference():
    assert locate(ANN + "ODD⇥c:x:101-110⇥.⇥.\n") == (None, None, ON_REFERENCE)


def test_a_row_that_cannot_be_read_still_has_its_place():
    text = PSF + "c⇥101⇥110⇥MERASYN1⇥ref⇥.⇥.⇥.⇥d:201-210\n"
    assert locate(text) == (None, None, ON_REFERENCE)


def test_a_finding_in_the_header_has_no_place():
    assert locate("#ANN⇥ref⇥A⇥A\nSYN⇥c:x:1-10⇥.⇥.\n", select=["header-organism"]) == (None, None, None)


def test_json_has_the_loci(folder):
    (finding,) = folder.check("-", stdin=ANN + "SYN⇥c:x:101-110⇥d:x:201-209,10=⇥.\n").findings
    assert finding["organism"] == "A"
    assert finding["locus"] == {"sequence": "d", "start": 200, "end": 209}
    assert finding["reference_locus"] == {"sequence": "c", "start": 100, "end": 110}


@pytest.fixture
def track(folder):
    folder.write("a.pff", ANN + "SYN⇥d:x:3-6⇥d:x:3-6,2=2=⇥.\nSYN⇥c:x:11-12⇥.⇥c:x:1-3,2=\nDEL⇥.⇥.⇥.\n")
    folder.write("b.pff", ANN + "ODD⇥c:x:2-4⇥.⇥.\n")
    return folder.run("--format", "bed", "--output", "findings.bed")


def test_the_track_is_sorted_across_files_and_says_what_it_lacks(folder, track):
    assert folder.read("findings.bed").splitlines() == [
        "c⇥1⇥4⇥annotation-unknown",
        "c⇥10⇥12⇥cigar-query-length:B",
        "d⇥2⇥6⇥cigar-form:A",
    ]
    assert "lacks 1 error without a place" in track.err
    assert track.status == 1


def test_the_track_ends_where_the_reference_does(folder):
    folder.write("ref.sizes", "c⇥15\n")
    text = ANN + "SYN⇥c:x:11-20⇥c:x:1-10⇥.\nSYN⇥c:x:21-30⇥c:x:11-20⇥.\n"
    run = folder.run("--format", "bed", "--genome", "ref=ref.sizes", "-", stdin=text)
    assert run.out == "c\t10\t15\tsequence-bounds:ref\n"
    assert "lacks 1 error" in run.err


def test_the_track_has_every_finding(folder):
    run = folder.run("--format", "bed", "-", stdin=ANN + many_rows(1200, "5=5="))
    assert len(run.out.splitlines()) == 1200
    assert run.err == ""


@pytest.mark.skipif(not shutil.which("bedtools"), reason="needs bedtools")
def test_bedtools_takes_the_track_as_sorted_and_masks_with_it(folder, track):
    def bedtools(*arguments):
        return subprocess.check_output(["bedtools", *arguments], cwd=folder.path, text=True)

    folder.write("ref.fa", ">c\nACGTACGTACGTAC\n>d\nACGTACGT\n")
    assert bedtools("sort", "-i", "findings.bed") == plain(folder.read("findings.bed"))
    bedtools("maskfasta", "-fi", "ref.fa", "-bed", "findings.bed", "-fo", "masked.fa")
    assert folder.read("masked.fa").split()[1::2] == ["ANNNACGTACNNAC", "ACNNNNGT"]


@pytest.mark.skipif(not shutil.which("bedtools"), reason="needs bedtools")
@pytest.mark.parametrize(
    ("written", "name"), [("hg38:c", "c"), ("hg38:c", "hg38:c"), ("ref:c", "c"), ("é", "é")]
)
def test_the_track_masks_the_sequence_under_the_genomes_name(folder, written, name):
    folder.write("ref.fa", f">{name}\nACGTACGT\n")
    # The second row lacks a cell, and runs past the end.
    rows = f"{written}⇥1⇥2⇥ODD1⇥ref⇥.⇥.⇥.⇥.⇥.\n{written}⇥7⇥12⇥MERASYN1⇥ref⇥.⇥.⇥.⇥.\n"
    folder.run("-", "--genome", "ref=ref.fa", "--report", "bed=findings.bed", stdin=PSF + rows)
    recipe = code_block("docs/page.md", "maskfasta").splitlines()[-1]
    subprocess.run(recipe.split(), cwd=folder.path, check=True)
    assert folder.read("masked.fa") == f">{name}\nNNGTACNN\n"


@pytest.mark.parametrize(
    ("flags", "note"),
    [
        ([], "as the callset writes it; add --genome ref="),
        (["--genome", "ref=ref.sizes"], "the reference's genome lacks"),
    ],
)
def test_a_note_names_sequences_that_may_mask_nothing(folder, flags, note):
    folder.write("ref.sizes", "d⇥15\n")
    run = folder.run("--format", "bed", *flags, "-", stdin=ANN + "ODD⇥hg38:c:x:2-4⇥.⇥.\n")
    assert run.out.split()[0] == "hg38:c"
    assert "names 'hg38:c'" in run.err
    assert note in run.err


@pytest.mark.parametrize(("sample", "shown"), [("Kö 1", r"K\xf6_1"), ("A" * 300, "A" * 244)])
def test_a_features_name_is_ascii_and_short_enough(folder, sample, shown):
    text = f"#ANN⇥ref⇥{sample}\nSYN⇥c:x:1-4⇥c:x:1-4,2=2=\n"
    assert folder.run("--format", "bed", "-", stdin=text).out == f"c\t0\t4\tcigar-form:{shown}\n"
