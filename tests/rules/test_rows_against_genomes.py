"""The rules that compare a single row with the genomes, and those on missing genomes."""

import pytest

from pfflint import lint_text
from tests.helpers import ANN, PSF, assert_findings, plain
from tests.rows import MERASYN_ROW

REFERENCE = "AACCGGTTACGATTACAGCT"


def assert_against(folder, text, **sequences):
    """Assert the marked findings, given the bases of Chr1 in each organism. Return the findings."""
    genomes = {name: folder.write(f"{name}.fa", f">Chr1\n{bases}\n") for name, bases in sequences.items()}
    return assert_findings(text, genomes=genomes)


@pytest.mark.parametrize(
    ("cells", "bases"),
    [
        ("SYN⇥Chr1:x:1-10⇥Chr1:x:1-10,5=1X4=", "aaccgCTTAC"),
        ("SYN⇥Chr1:x:1-10⇥Chr1:x:1-10,4=1X5=", "NNNNNGTTAC"),
        ("SYN⇥Chr1:x:1-10⇥Chr1:x:1-10,10M", "TTTTTTTTTT"),
        ("SYN⇥Chr1:x:1-10⇥hg38:Chr1:x:1-11,2=3I2=2D4=", "AATTTCCTTAC"),
        ("INV⇥Chr1:x:1-10⇥Chr1:x:10-1,10=", "GTAACCGGTT"),
        ("INV⇥Chr1:x:1-10⇥Chr1:x:10-1,«cigar-sequence»10=", "AACCGGTTAC"),
        ("SYN⇥Chr1:x:1-10⇥Chr1:x:1-10,2=«cigar-sequence»1X7=", "AACCGGTTTT"),
        ("SYN⇥Chr1:x:1-10⇥Chr1:x:1-9,«cigar-query-length»10=", "TTTTTTTTTT"),
        ("SYN⇥Chr1:x:1-10⇥Chr1:x:«sequence-bounds»1-10,10=", "TTTTT"),
        ("SYN⇥Chr1:x:1-10⇥Chr1:x:«range-order»10-1,10=", "TTTTTTTTTT"),
        ("SYN⇥Chr1:x:1-10⇥«sequence-unknown»Chr2:x:1-10;Chr2:x:11-20", "A"),
        ("SNP⇥Chr1:x:2,A⇥Chr1:a:2,«snp-sequence»t;Chr1:b:2,R;Chr1:x:3,T", "ACN"),
    ],
)
def test_findings(folder, cells, bases):
    assert_against(folder, f"{ANN}{cells}⇥.\n", ref=REFERENCE, A=bases)


def test_a_contradiction_gives_both_positions_and_bases(folder):
    text = ANN + "SYN⇥Chr1:x:3-12⇥Chr1:x:1-10,«cigar-sequence»10=⇥.\n"
    (finding,) = assert_against(folder, text, ref=REFERENCE, A="CCGGATACGA")
    assert finding.message == (
        "the genomes contradict the CIGAR at 1 of 10 bases: "
        "10= says that the bases are equal, but A has A at Chr1:5 and ref has T at Chr1:7"
    )


def test_a_polished_first_base_on_the_reference_is_not_taken_for_a_shift(folder):
    text = ANN + "SYN⇥Chr1:x:1-10⇥Chr1:x:1-10,«cigar-sequence»10=⇥.\n"
    (finding,) = assert_against(folder, text, ref=REFERENCE, A="T" + REFERENCE[1:])
    assert "another version" in finding.help
    assert finding.cause is None
    assert finding.fix is None


@pytest.mark.parametrize("name", ["chr1", "chr01", "1"])
def test_a_renamed_sequence_is_recognised(folder, name):
    (finding,) = assert_against(folder, f"{ANN}SYN⇥«sequence-unknown»{name}:x:1-5⇥.⇥.\n", ref=REFERENCE)
    assert "Did you mean 'Chr1'?" in finding.help


@pytest.mark.parametrize(
    ("names", "words"),
    [
        (["Col_0"], ["for the reference", "'Col-0', whose ranges are therefore not compared", "'Col_0'"]),
        (["ref", "col0"], ["'Col-0'"]),
        (["Col-0"], ["for the reference"]),
        (["ref", "Col-1"], ["'Col-0', whose ranges are therefore not compared", "'Col-1'"]),
    ],
)
def test_a_sheet_that_lacks_a_genome_gets_one_warning_at_most(folder, names, words):
    folder.write("g.fa", ">1\nACGT\n")
    folder.write("sheet.tsv", "".join(f"{name}⇥.⇥.⇥.⇥g.fa\n" for name in names))
    run = folder.check("--genomes", "sheet.tsv", "-", stdin="#ANN⇥ref⇥Col-0\nSYN⇥1:x:1-4⇥1:x:1-4,4=\n")
    assert run.status == 0
    assert run.rules == ["genome-missing"]
    for phrase in words:
        assert phrase in run.out
    assert run.json["files"][0]["alignments"] == {"compared": 0, "total": 1}


def test_the_report_says_how_much_the_genomes_vouch_for(folder):
    folder.write("g.fa", ">1\nACGT\n")
    folder.write("a.pff", ANN + "SYN⇥1:x:1-4⇥1:x:1-4,4=⇥1:x:1-4,4=\n")
    run = folder.run("--genome=ref=g.fa", "--genome=A=g.fa")
    assert "The genomes confirm 1 of 2 ranges; 1 is unchecked." in run.out


def test_a_verdict_does_not_depend_on_the_other_files(folder):
    folder.write("g.fa", ">1\nACGT\n")
    folder.write("pfflint.toml", 'genomes = { ref = "g.fa", A = "g.fa", C = "g.fa" }')
    folder.write("a.pff", "#ANN⇥ref⇥A\nSYN⇥1:x:1-4⇥1:x:1-4,4=\n")
    folder.write("c.pff", "#ANN⇥ref⇥C\nSYN⇥1:x:1-4⇥1:x:1-4,4=\n")
    assert [folder.run("--strict", path).status for path in ("a.pff", "c.pff", ".")] == [0, 0, 0]


@pytest.mark.parametrize(
    ("bases", "amount", "cause"),
    [
        ("CCAAAAAAA", "2 of 9", None),
        ("CCCAAAAAA", "3 of 9", "unrelated-range"),
        ("CCAAAANNN", "2 of 6", "unrelated-range"),
    ],
)
def test_one_wrong_base_is_told_from_an_unrelated_range(folder, bases, amount, cause):
    genomes = {"ref": folder.write("r.fa", ">c\nAAAAAAAAA\n"), "A": folder.write("a.fa", f">c\n{bases}\n")}
    (finding,) = lint_text(plain(ANN + "SYN⇥c:x:1-9⇥c:x:1-9,9=⇥.\n"), genomes=genomes).diagnostics
    assert f" at {amount} bases" in finding.message
    assert finding.cause == cause


@pytest.mark.parametrize(("min_coverage", "message"), [(0.5, None), (0.6, "the rows cover only 50.0% of c")])
def test_rows_that_were_lost_show_in_the_coverage(folder, min_coverage, message):
    folder.write("ref.fa", f">c\n{'A' * 20}\n")
    folder.write("pfflint.toml", f"[options.sequence-uncovered]\nmin-coverage = {min_coverage}\n")
    folder.write("a.psf", PSF + MERASYN_ROW + MERASYN_ROW)
    findings = folder.check("--genome", "ref=ref.fa", "--select", "sequence-uncovered").findings
    assert [finding["message"] for finding in findings] == ([message] if message else [])
