"""How a sample sheet is read, and how its mistakes are reported."""

import pytest

from pfflint import lint_text
from tests.helpers import COMMAND, plain

CALLS = "#ANN⇥Köln\nDEL⇥1:x:1-5\n"
SHEET = plain("#name⇥aln⇥syri⇥vcf⇥seq\nKöln⇥a.paf⇥a.out⇥a.vcf⇥a.fa\n")


@pytest.fixture
def lab(folder):
    folder.write("a.fa", ">1\nACGT\n")
    folder.write("calls.pff", CALLS)
    return folder


@pytest.mark.parametrize(
    "content",
    [
        SHEET.encode("utf-8-sig"),
        SHEET.replace("\n", "\r\n").encode("utf-16"),
        SHEET.replace("\n", "\r").encode("cp1252"),
        "".join('"' + line.replace("\t", '"\t"') + '"\n' for line in SHEET.splitlines()).encode(),
    ],
    ids=["byte-order mark", "UTF-16", "Windows-1252", "quoted"],
)
@pytest.mark.parametrize("name", ["sheet.tsv", "elsewhere/sheet.tsv"])
def test_it_is_read_as_spreadsheets_save_it(lab, content, name):
    lab.write(name, content)
    assert lab.check("--genomes", name).rules == ["sequence-bounds"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SHEET.replace("\t", " "), "sheet.tsv:2: found spaces in place of tabs"),
        (SHEET.replace("\t", r"\t"), r"sheet.tsv:2: found a literal \t in place of tabs"),
        (SHEET.replace("\ta.vcf", ""), "sheet.tsv:2: found 4 columns"),
        (SHEET.replace("Köln", "1\tKöln"), "shifted: the FASTA file 'a.fa' is in column 6, and column 5 has"),
        (SHEET.replace("a.fa", "\ta.fa"), "'a.fa' is in column 6, and column 5 is empty"),
        (SHEET.replace("a.vcf\ta.fa", "a.fa\ta.vcf"), "'a.fa' is in column 4, and column 5 has 'a.vcf'"),
        (
            SHEET.replace("Köln", "\tKöln").replace("\ta.fa", ""),
            "shifted: column 5 has 'a.vcf', which is not a FASTA",
        ),
        (SHEET[1:], "sheet.tsv:1: found the header 'name aln syri vcf seq' without a '#'"),
    ],
)
def test_a_mistake_gives_the_line_and_what_was_found(lab, text, words):
    lab.write("sheet.tsv", text)
    run = lab.run("--genomes", "sheet.tsv")
    assert words in run.err
    assert run.status == 2


def test_the_library_takes_a_sheet(lab):
    (finding,) = lint_text(plain(CALLS), sample_sheet=lab.write("sheet.tsv", SHEET)).diagnostics
    assert finding.rule == "sequence-bounds"


def test_several_sheets_add_up(lab):
    lab.write("first.tsv", SHEET)
    lab.write("second.tsv", SHEET.replace("Köln", "Bonn"))
    assert lab.check("--genomes", "first.tsv", "--genomes", "second.tsv").rules == ["sequence-bounds"]


@pytest.mark.parametrize("mark", [".", "-", "NA", "n/a", "#N/A", ""])
@pytest.mark.parametrize("row", ["B⇥{0}⇥{0}⇥{0}⇥{0}\n", "B⇥{0}\n"], ids=["five columns", "two"])
def test_a_mark_in_place_of_a_path_means_that_the_sample_has_no_such_file(lab, mark, row):
    lab.write("calls.pff", "#ANN⇥Köln⇥B\nDEL⇥1:x:1-4⇥1:x:1-4\n")
    lab.write("sheet.tsv", f"Köln⇥{mark}⇥{mark}⇥{mark}⇥a.fa\n" + row.format(mark))
    run = lab.run("--genomes=sheet.tsv")
    assert run.status == 0
    assert "No genome was given for B." in run.out
    assert "SyRI" not in run.out


def test_a_genome_that_is_really_called_na_is_read(lab):
    lab.write("NA", ">1\nACGT\n")
    lab.write("sheet.tsv", "Köln⇥.⇥.⇥.⇥NA\n")
    assert lab.check("--genomes=sheet.tsv").rules == ["sequence-bounds"]


@pytest.mark.parametrize(
    ("start", "words"),
    [
        ("##fileformat=VCFv4.3", "it is a VCF file"),
        ("@HD\tVN:1.6", "it is a SAM file"),
        ("c\t5", "it seems to be data"),
    ],
)
def test_an_endless_file_of_data_is_refused_without_being_read_to_its_end(lab, start, words):
    script = f'{{ echo "{start}"; yes "c\t5\t.\tA\tC"; }} | "$@"'
    run = lab.run(
        "calls.pff", "--genomes=/dev/stdin", command=["sh", "-c", script, "sh", *COMMAND], timeout=60
    )
    assert run.status == 2
    assert words in run.err
