"""For the mistakes that users often make in giving genomes, the first thing said is the cause."""

import pytest

from tests.helpers import ANN, plain, reverse_complement
from tests.populations import Population


@pytest.fixture
def people(folder):
    people = Population(folder, "ABC", rows=24)
    folder.write("a.psf", people.callset("ABC"))
    return people


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        (b"\x43\x27\x41\x1a" + bytes(99), "twoBitToFa"),
        (b"PK\x03\x04" + bytes(99), "unzip"),
        (bytes(257) + b"ustar\0", "tar -xf"),
        (b"LOCUS       c  9 bp\n", "seqret"),
        (b"<!DOCTYPE html>", "download failed"),
        (b"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
        (b"", "ran to its end"),
    ],
    ids=lambda value: str(value)[:14],
)
def test_a_genome_that_is_no_fasta_gets_one_error(folder, people, content, advice):
    flags = people.flags()
    folder.write("B.fa", content)
    run = folder.run("a.psf", *flags)
    assert run.status == 2
    assert run.err.count("error:") == 1
    assert advice in run.err


@pytest.mark.parametrize(
    ("name", "text"),
    [("a.txt", "c⇥0⇥9\n"), ("a.bed", "track name=x\nc⇥0⇥4⇥1⇥0\nc⇥4⇥9⇥2⇥0\n"), ("a.fai", "c⇥9⇥30⇥60⇥61\n")],
)
def test_a_bed_file_gives_lengths_by_its_third_column(folder, name, text):
    folder.write(name, text)
    for end, status in (9, 0), (10, 1):
        assert folder.run("-", f"--genome=A={name}", stdin=f"{ANN}DEL⇥.⇥c:x:1-{end}⇥.\n").status == status


@pytest.mark.parametrize("name", ["ref", "B"])
@pytest.mark.parametrize("length", [500, 4000])
def test_a_fasta_file_that_is_cut_off_is_blamed_alone(folder, people, name, length, any_blocks):
    people.bases[name] = people.bases[name][:length]
    run = folder.check("a.psf", *people.flags())
    assert set(run.blames) == {("sequence-bounds", "genome-cut-off", name)}
    assert f"which has {length}" in run.out
    assert f"{name}.fa seems to be cut off" in run.out


@pytest.mark.parametrize("name", ["c_RagTag", "CM0001.1"])
def test_other_names_are_said_to_differ_with_the_one_that_fits(folder, people, name):
    flags = people.flags()
    realigned = ".⇥.⇥.⇥MERASYN1⇥B⇥c⇥1⇥9⇥c:4801-4809⇥.⇥.\n"
    folder.write("B.fa", f">decoy\n{people.bases['A'][::-1]}AAAAAAAAAA\n>{name}\n{people.bases['B']}\n")
    folder.write("a.psf", folder.read("a.psf") + realigned)
    run = folder.check("a.psf", "--select=PFF801", *flags)
    assert set(run.blames) == {("sequence-unknown", None, "B")}
    assert f"the bases of '{name}' fit" in run.out


@pytest.mark.parametrize(
    ("paths", "words"),
    [(["A.fa"], "A.fa is also given for A"), (["B.fa", "other.fa"], "B.fa and other.fa both have c")],
)
def test_what_is_given_twice_is_named_where_it_does_not_fit(folder, people, paths, words):
    folder.write("other.fa", f">c\nGATTACA{people.bases['B']}\n")
    flags = people.flags(["ref", "A", "C"]) + [f"--genome=B={path}" for path in paths]
    people.genomes()
    run = folder.check("a.psf", *flags)
    assert set(run.blames) == {("genome-mismatch", None, "B")}
    assert words in run.out
    assert words in folder.run("a.psf", "--statistics", "--max-per-rule=0", *flags).out


def test_the_summary_says_when_the_reference_has_other_names(folder, people):
    flags = people.flags()
    folder.write("ref.fa", f">NC_1\n{people.bases['ref']}\n")
    assert "24 rows of the reference on sequence c" in folder.run("a.psf", "--statistics", *flags).out


def test_a_sequence_that_is_given_twice_and_fits_is_no_finding(folder, people):
    flags = people.flags()
    folder.write("copy.fa", folder.read("B.fa"))
    assert folder.check("a.psf", *flags, "--genome=B=copy.fa").rules == []


@pytest.mark.parametrize("start", [300, 2500, 4500])
@pytest.mark.parametrize("is_flipped", [False, True])
def test_a_circular_genome_with_another_start_is_named_as_that(folder, people, start, is_flipped):
    bases = people.bases["B"][start:] + people.bases["B"][:start]
    people.bases["B"] = reverse_complement(bases) if is_flipped else bases
    run = folder.check("a.psf", *people.flags())
    assert set(run.blames) == {("genome-mismatch", "other-start", "B")}
    assert ("reverse complement" in run.out) == is_flipped, run.out


@pytest.mark.parametrize(("header", "end"), [("", "\n"), ("#name⇥fasta\n", "⇥\n")])
def test_a_sheet_of_names_and_fasta_files_serves(folder, people, header, end):
    folder.write("two.tsv", header + "".join(f"{name}⇥{name}.fa{end}" for name in people.genomes()))
    assert folder.check("a.psf", "--genomes=two.tsv").json["files"][0]["evidence"]["confirmed"] == 72
    folder.write("two.tsv", "A,A.fa\n")
    assert "commas in place of tabs" in folder.run("a.psf", "--genomes=two.tsv").err


def test_samples_that_are_too_alike_are_not_sent_to_fetch_their_genomes(folder):
    people = Population(folder, "ABCD", rows=24)
    people.bases["D"] = people.bases["C"]
    people.shifts["D"] = people.shifts["C"]
    run = folder.check("-", *people.flags(), stdin=plain(people.callset("ABCD", "BADC")))
    [finding] = run.findings
    assert (
        "2 of 4 columns are proven to have the wrong sample's name, and probably 4 are wrong in all"
        in finding["message"]
    )
    assert "too alike" in finding["help"]
    assert "pass the genomes" not in finding["help"]


def with_realigned_end(people, rows):
    """Return a callset with so many rows on the reference, and the last two as realigned ones of A and B."""
    people.bases["A"] = people.bases["A"][:4400] + people.bases["ref"][4400:]
    places = (
        f"c⇥{offset + 1}⇥{offset + 200}⇥.⇥c:{offset + 8}-{offset + 207},{people.cigar('B', offset)}"
        for offset in (4400, 4600)
    )
    realigned = [f".⇥.⇥.⇥MERASYN{number}⇥A⇥{place}⇥.\n" for number, place in enumerate(places)]
    return "".join([*people.callset("ABC").splitlines(keepends=True)[: rows + 1], *realigned])


@pytest.mark.parametrize(("length", "cause"), [(4107, "genome-cut-off"), (4108, None), (4300, None)])
def test_one_row_on_the_reference_shows_that_realigned_ones_are_cut_off(folder, people, length, cause):
    folder.write("a.psf", with_realigned_end(people, 21))
    assert folder.check("a.psf", *people.flags()).rules == []
    people.bases["B"] = people.bases["B"][:length]
    assert set(folder.check("a.psf", *people.flags()).blames) == {("sequence-bounds", cause, "B")}


def test_a_genome_that_is_cut_off_costs_no_row_and_gets_no_command_to_fix(folder, people):
    text = with_realigned_end(people, 20)
    lone = "c⇥4001⇥4200⇥MERASYN9⇥ref⇥.⇥.⇥.⇥.⇥c:4008-4207⇥.\n"
    folder.write("a.psf", text.replace(".⇥.⇥.⇥MERASYN0", lone + ".⇥.⇥.⇥MERASYN0"))
    before = folder.read("a.psf")
    people.bases["B"] = people.bases["B"][:4100]
    assert "--fix" not in folder.run("a.psf", "--statistics", *people.flags()).out
    folder.run("a.psf", "--fix", "--unsafe-fixes", *people.flags())
    assert folder.read("a.psf") == before


@pytest.mark.parametrize(
    "line", ["c⇥{0}⇥{0}⇥A⇥G⇥c⇥5⇥5⇥SNP1⇥SYN1⇥SNP⇥-\n", "c⇥{}⇥.⇥A⇥G⇥.⇥PASS⇥.\n"], ids=["syri", "vcf"]
)
def test_another_table_in_place_of_a_genome_is_not_to_be_renamed(folder, people, line):
    folder.write("B.txt", line.format(5) + line.format(9))
    run = folder.run("a.psf", "--genome=B=B.txt")
    assert "B.txt: it is not a FASTA file" in run.err
    assert "rename" not in run.err
    assert run.status == 2


def test_a_bed_file_of_genes_is_not_called_a_fasta_file(folder, people):
    folder.write("genes.bed", "c⇥100⇥900⇥geneA\nc⇥1000⇥2000⇥geneB\n")
    (help_text,) = {finding["help"] for finding in folder.check("a.psf", "--genome=B=genes.bed").findings}
    assert "BED file of genes" in help_text
    assert "cut off" not in help_text


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("1⇥A⇥A.fa", "row.names = FALSE"),
        ("1⇥A⇥A.bam⇥A.out⇥A.vcf⇥A.fa", "row.names = FALSE"),
        ("9522⇥A.bam⇥A.fa", "five tab-separated columns"),
        ("A⇥", "names no FASTA file"),
        ("A.fa⇥A", "but the FASTA file comes first"),
        ("A⇥A.syri.out", "but 'A.syri.out' is not a FASTA file"),
    ],
)
def test_a_slip_in_a_sheet_is_named(folder, people, line, words):
    people.genomes()
    folder.write("sheet.tsv", f"{line}\n")
    run = folder.run("a.psf", "--genomes=sheet.tsv")
    assert words in run.err
    assert run.status == 2


@pytest.mark.parametrize(("rows", "cause"), [(3, None), (4, "genome-cut-off")])
def test_three_rows_on_the_reference_show_it_however_short_they_are(folder, rows, cause):
    folder.write("A.fa", ">c\nACGTACGTAC\n")
    text = ANN + "".join(f"SYN⇥c:x:{tens}1-{tens}9⇥c:x:{tens}1-{tens}9⇥.\n" for tens in range(rows))
    assert set(folder.check("-", "--genome=A=A.fa", stdin=text).blames) == {("sequence-bounds", cause, "A")}
