"""For the mistakes that users often make, the first thing said is the cause."""

import pytest

from pfflint import lint_text
from tests.helpers import ANN, PSF, plain
from tests.populations import Population


@pytest.fixture
def people(folder):
    people = Population(folder, "ABC", rows=24)
    folder.write("a.psf", people.callset("ABC"))
    return people


def said(run):
    return {(each["rule"], each["cause"], each["organism"]) for each in run.json["diagnostics"]}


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
    assert (run.status, run.err.count("error:"), advice in run.err) == (2, 1, True)


@pytest.mark.parametrize(
    ("name", "text"),
    [("a.txt", "c⇥0⇥9\n"), ("a.bed", "track name=x\nc⇥0⇥4⇥1⇥0\nc⇥4⇥9⇥2⇥0\n"), ("a.fai", "c⇥9⇥30⇥60⇥61\n")],
)
def test_a_bed_file_gives_lengths_by_its_third_column(folder, name, text):
    folder.write(name, text)
    runs = (folder.run("-", f"--genome=A={name}", stdin=f"{ANN}DEL⇥.⇥c:x:1-{end}⇥.\n") for end in (9, 10))
    assert [each.status for each in runs] == [0, 1]


@pytest.mark.parametrize("name", ["ref", "B"])
@pytest.mark.parametrize("length", [500, 4000])
def test_a_fasta_file_that_is_cut_off_is_blamed_alone(folder, people, name, length, any_blocks):
    people.bases[name] = people.bases[name][:length]
    run = folder.check("a.psf", *people.flags())
    assert said(run) == {("sequence-bounds", "genome-cut-off", name)}
    assert all(each in run.out for each in (f"which has {length}", f"{name}.fa seems to be cut off"))


@pytest.mark.parametrize("name", ["c_RagTag", "CM0001.1"])
def test_other_names_are_said_to_differ_with_the_one_that_fits(folder, people, name):
    flags, realigned = people.flags(), ".⇥.⇥.⇥MERASYN1⇥B⇥c⇥1⇥9⇥c:4801-4809⇥.⇥.\n"
    folder.write("B.fa", f">decoy\n{people.bases['A'][::-1]}AAAAAAAAAA\n>{name}\n{people.bases['B']}\n")
    folder.write("a.psf", folder.read("a.psf") + realigned)
    run = folder.check("a.psf", "--select=PFF801", *flags)
    assert said(run) == {("sequence-unknown", None, "B")}
    assert f"the bases of '{name}' fit" in run.out


@pytest.mark.parametrize(
    ("paths", "words"),
    [(["A.fa"], "A.fa is also given for A"), (["B.fa", "other.fa"], "B.fa and other.fa both have c")],
)
def test_what_is_given_twice_is_named_where_it_does_not_fit(folder, people, paths, words):
    folder.write("other.fa", f">c\nGATTACA{people.bases['B']}\n")
    flags = people.flags(["ref", "A", "C"]) + [f"--genome=B={each}" for each in paths]
    people.genomes()
    run = folder.check("a.psf", *flags)
    assert (said(run), words in run.out) == ({("genome-mismatch", None, "B")}, True)
    assert words in folder.run("a.psf", "--statistics", "--max-per-rule=0", *flags).out


def test_the_summary_says_when_the_reference_has_other_names(folder, people):
    flags = people.flags()
    folder.write("ref.fa", f">NC_1\n{people.bases['ref']}\n")
    assert "24 rows, the reference on c" in folder.run("a.psf", "--statistics", *flags).out


def test_a_sequence_that_is_given_twice_and_fits_is_no_finding(folder, people):
    flags = people.flags()
    folder.write("copy.fa", folder.read("B.fa"))
    assert folder.check("a.psf", *flags, "--genome=B=copy.fa").rules == []


@pytest.mark.parametrize("start", [300, 2500, 4500])
@pytest.mark.parametrize("is_flipped", [False, True])
def test_a_circular_genome_with_another_start_is_named_as_that(folder, people, start, is_flipped):
    bases = people.bases["B"][start:] + people.bases["B"][:start]
    people.bases["B"] = bases.translate(str.maketrans("ACGT", "TGCA"))[::-1] if is_flipped else bases
    run = folder.check("a.psf", *people.flags())
    assert (said(run), "other strand" in run.out) == ({("genome-mismatch", "other-start", "B")}, is_flipped)


@pytest.mark.parametrize(("header", "end"), [("", "\n"), ("#name⇥fasta\n", "⇥\n")])
def test_a_sheet_of_names_and_fasta_files_serves(folder, people, header, end):
    folder.write("two.tsv", header + "".join(f"{name}⇥{name}.fa{end}" for name in people.genomes()))
    assert folder.check("a.psf", "--genomes=two.tsv").json["files"][0]["evidence"]["confirmed"] == 72
    folder.write("two.tsv", "A,A.fa\n")
    assert "commas in place of tabs" in folder.run("a.psf", "--genomes=two.tsv").err


@pytest.mark.parametrize("dialect", ["ann", "bed", "psf"])
def test_rs_row_names_are_named(folder, people, dialect):
    header, *rows = people.callset("ABC", dialect=dialect).splitlines(keepends=True)
    run = folder.check("-", stdin=header + "".join(f"{number}\t{row}" for number, row in enumerate(rows, 1)))
    assert {"row.names" in each["help"] for each in run.json["diagnostics"]} == {True}


@pytest.mark.parametrize("cigar", ["20=1X" * 9000, "120=1X" * 9000, "1=1X" * 9000])
def test_a_cell_that_a_spreadsheet_cut_is_named(folder, cigar):
    cell = f"c:1-999999,{cigar}"[:32767]
    run = folder.check("-", stdin=f"{PSF}c⇥1⇥999999⇥MERASYN1⇥ref⇥.⇥.⇥.⇥{cell}⇥.\n")
    assert {"spreadsheet" in each["help"] for each in run.json["diagnostics"]} == {True}


def test_the_first_chromosome_may_lack_a_column_too(folder):
    rows = [
        f"{name}⇥{at}⇥{at + 8}⇥CORESYN{at}⇥ref⇥.⇥.⇥.⇥{name}:{at}-{at + 8}" for name in "cd" for at in (1, 11)
    ]
    text = PSF + "".join(f"{row}\n" if row[0] == "c" else f"{row}⇥{row.rpartition('⇥')[2]}\n" for row in rows)
    assert said(folder.check("-", stdin=text)) == {("column-count", "missing-sample", None)}


@pytest.mark.parametrize("name", ["c/101-{}", "c/{}-101", "c/101-{}(+)", "c:c{}-101", "c_101-{}:+"])
@pytest.mark.parametrize(
    ("path", "form"), [("a.fa", ">{}\nAC-GT\n"), ("a.stk", "# STOCKHOLM 1.0\n{} AC-GT\n//\n")]
)
def test_other_tools_ranges_have_their_lengths_checked(folder, name, path, form):
    found = (
        folder.check("-", f"--stdin-filename={path}", stdin=form.format(name.format(end)))
        for end in (104, 150)
    )
    assert [set(each.rules) for each in found] == [
        {"identifier-form"},
        {"identifier-form", "identifier-length"},
    ]


def test_samples_that_are_too_alike_are_not_sent_to_fetch_their_genomes(folder):
    people = Population(folder, "ABCD", rows=24)
    people.bases["D"], people.shifts["D"] = people.bases["C"], people.shifts["C"]
    run = folder.check("-", *people.flags(), stdin=plain(people.callset("ABCD", "BADC")))
    [found] = run.json["diagnostics"]
    assert (
        "2 of 4 columns are proven to hold another sample, and sorting the names changes 4"
        in found["message"]
    )
    assert ("too alike" in found["help"], "Give the genomes" in found["help"]) == (True, False)


def with_realigned_end(people, rows):
    """So many rows on the reference, and then the last two as realigned ones of A and B."""
    people.bases["A"] = people.bases["A"][:4400] + people.bases["ref"][4400:]
    places = (f"c⇥{at + 1}⇥{at + 200}⇥.⇥c:{at + 8}-{at + 207},{people.cigar('B', at)}" for at in (4400, 4600))
    realigned = [f".⇥.⇥.⇥MERASYN{number}⇥A⇥{each}⇥.\n" for number, each in enumerate(places)]
    return "".join([*people.callset("ABC").splitlines(keepends=True)[: rows + 1], *realigned])


@pytest.mark.parametrize(("length", "cause"), [(4107, "genome-cut-off"), (4108, None), (4300, None)])
def test_one_row_on_the_reference_shows_that_realigned_ones_are_cut_off(folder, people, length, cause):
    folder.write("a.psf", with_realigned_end(people, 21))
    assert folder.check("a.psf", *people.flags()).rules == []
    people.bases["B"] = people.bases["B"][:length]
    assert said(folder.check("a.psf", *people.flags())) == {("sequence-bounds", cause, "B")}


def test_a_genome_that_is_cut_off_costs_no_row_and_gets_no_command_to_fix(folder, people):
    text = with_realigned_end(people, 20)
    lone = "c⇥4001⇥4200⇥MERASYN9⇥ref⇥.⇥.⇥.⇥.⇥c:4008-4207⇥.\n"
    folder.write("a.psf", text.replace(".⇥.⇥.⇥MERASYN0", lone + ".⇥.⇥.⇥MERASYN0"))
    before, people.bases["B"] = folder.read("a.psf"), people.bases["B"][:4100]
    assert "--fix" not in folder.run("a.psf", "--statistics", *people.flags()).out
    folder.run("a.psf", "--fix", "--unsafe-fixes", *people.flags())
    assert folder.read("a.psf") == before


@pytest.mark.parametrize(
    "line", ["c⇥{0}⇥{0}⇥A⇥G⇥c⇥5⇥5⇥SNP1⇥SYN1⇥SNP⇥-\n", "c⇥{}⇥.⇥A⇥G⇥.⇥PASS⇥.\n"], ids=["syri", "vcf"]
)
def test_another_table_in_place_of_a_genome_is_not_to_be_renamed(folder, people, line):
    folder.write("B.txt", line.format(5) + line.format(9))
    run = folder.run("a.psf", "--genome=B=B.txt")
    assert (run.status, "B.txt: it is no FASTA file" in run.err, "rename" in run.err) == (2, True, False)


def test_a_bed_file_of_genes_is_not_called_a_fasta_file(folder, people):
    folder.write("genes.bed", "c⇥100⇥900⇥geneA\nc⇥1000⇥2000⇥geneB\n")
    helps = {each["help"] for each in folder.check("a.psf", "--genome=B=genes.bed").json["diagnostics"]}
    assert [("BED file of genes" in each, "cut off" in each) for each in helps] == [(True, False)]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("1⇥A⇥A.fa", "row.names = FALSE"),
        ("1⇥A⇥A.bam⇥A.out⇥A.vcf⇥A.fa", "row.names = FALSE"),
        ("9522⇥A.bam⇥A.fa", "five tab-separated columns"),
        ("A⇥", "names no FASTA file"),
        ("A.fa⇥A", "but the FASTA file comes first"),
        ("A⇥A.syri.out", "but 'A.syri.out' is no FASTA file"),
    ],
)
def test_a_slip_in_a_sheet_is_named(folder, people, line, words):
    people.genomes()
    folder.write("sheet.tsv", f"{line}\n")
    run = folder.run("a.psf", "--genomes=sheet.tsv")
    assert (run.status, words in run.err) == (2, True)


@pytest.mark.parametrize(("rows", "cause"), [(3, None), (4, "genome-cut-off")])
def test_three_rows_on_the_reference_show_it_however_short_they_are(folder, rows, cause):
    folder.write("A.fa", ">c\nACGTACGTAC\n")
    text = ANN + "".join(f"SYN⇥c:x:{at}1-{at}9⇥c:x:{at}1-{at}9⇥.\n" for at in range(rows))
    assert said(folder.check("-", "--genome=A=A.fa", stdin=text)) == {("sequence-bounds", cause, "A")}


@pytest.mark.parametrize("cell", [".", "", "NA", "c:1-10,10="])
def test_a_note_after_the_last_cell_is_named(cell):
    text = plain(PSF + f"c⇥1⇥10⇥MERASYN1⇥ref⇥.⇥.⇥.⇥c:1-10⇥{cell} # checked\n")
    (finding,) = lint_text(text, select="syntax").diagnostics
    assert finding.message == "in the cell of B: found '# checked', but PFF has no comments"


def test_a_mistake_before_a_note_comes_first():
    text = plain(PSF + "c⇥1⇥10⇥MERASYN1⇥ref⇥.⇥.⇥.⇥c:1-10⇥c:1-10,10q # checked\n")
    (finding,) = lint_text(text, select="syntax").diagnostics
    assert finding.message.endswith("found 'q'")


@pytest.mark.parametrize(
    ("line", "found"), [("A,[<2 # note", "'#'"), ("A,[<2,B", "','"), ("A,[<2", "nothing")]
)
def test_an_unfinished_interval_says_what_follows_it(line, found):
    (finding,) = lint_text(f"{line}\n", name="a.fardes").diagnostics
    assert finding.message.endswith(f"found {found}")
