"""Findings know where they are in the genome, and can be loaded as a track."""

import shutil
import subprocess

import pytest

from pfflint import lint_text
from tests.helpers import ANN, BED, PSF, many_rows, plain

ON_REFERENCE = ("c", 100, 110)
ON_SAMPLE = ("d", 200, 209)


def where(text, **options):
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
    found = where(text, coordinates=coordinates, select=["cigar-query-length"])
    assert found == ("A", ON_SAMPLE, ON_REFERENCE)


def test_a_finding_about_a_row_lies_only_on_the_reference():
    assert where(ANN + "ODD⇥c:x:101-110⇥.⇥.\n") == (None, None, ON_REFERENCE)


def test_a_row_that_cannot_be_read_still_has_its_place():
    text = PSF + "c⇥101⇥110⇥MERASYN1⇥ref⇥.⇥.⇥.⇥d:201-210\n"
    assert where(text) == (None, None, ON_REFERENCE)


def test_a_finding_in_the_header_has_no_place():
    assert where("#ANN⇥ref⇥A⇥A\nSYN⇥c:x:1-10⇥.⇥.\n", select=["header-organism"]) == (None, None, None)


def test_json_has_the_loci(folder):
    (finding,) = folder.check("-", stdin=ANN + "SYN⇥c:x:101-110⇥d:x:201-209,10=⇥.\n").json["diagnostics"]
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
    assert (track.status, "lacks 1 error without a place" in track.err) == (1, True)


def test_the_track_ends_where_the_reference_does(folder):
    folder.write("ref.sizes", "c⇥15\n")
    text = ANN + "SYN⇥c:x:11-20⇥c:x:1-10⇥.\nSYN⇥c:x:21-30⇥c:x:11-20⇥.\n"
    run = folder.run("--format", "bed", "--genome", "ref=ref.sizes", "-", stdin=text)
    assert (run.out, "lacks 1 error" in run.err) == ("c\t10\t15\tsequence-bounds:ref\n", True)


def test_the_track_has_every_finding(folder):
    run = folder.run("--format", "bed", "-", stdin=ANN + many_rows(1200, "5=5="))
    assert (len(run.out.splitlines()), run.err) == (1200, "")


@pytest.mark.skipif(not shutil.which("bedtools"), reason="needs bedtools")
def test_bedtools_takes_the_track_as_sorted_and_masks_with_it(folder, track):
    def bedtools(*arguments):
        return subprocess.check_output(["bedtools", *arguments], cwd=folder.path, text=True)

    folder.write("ref.fa", ">c\nACGTACGTACGTAC\n>d\nACGTACGT\n")
    assert bedtools("sort", "-i", "findings.bed") == plain(folder.read("findings.bed"))
    bedtools("maskfasta", "-fi", "ref.fa", "-bed", "findings.bed", "-fo", "masked.fa")
    assert folder.read("masked.fa").split()[1::2] == ["ANNNACGTACNNAC", "ACNNNNGT"]
