import pytest

from pfflint import lint_text
from tests.helpers import plain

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
            "shifted: column 5 has 'a.vcf', and no FASTA",
        ),
        (SHEET[1:], "sheet.tsv:1: found the header 'name aln syri vcf seq' without a '#'"),
    ],
)
def test_a_mistake_gives_the_line_and_what_was_found(lab, text, words):
    lab.write("sheet.tsv", text)
    run = lab.run("--genomes", "sheet.tsv")
    assert (run.status, words in run.err) == (2, True)


def test_the_library_takes_a_sheet(lab):
    (found,) = lint_text(plain(CALLS), sample_sheet=lab.write("sheet.tsv", SHEET)).diagnostics
    assert found.rule == "sequence-bounds"


def test_several_sheets_add_up(lab):
    lab.write("first.tsv", SHEET)
    lab.write("second.tsv", SHEET.replace("Köln", "Bonn"))
    assert lab.check("--genomes", "first.tsv", "--genomes", "second.tsv").rules == ["sequence-bounds"]
