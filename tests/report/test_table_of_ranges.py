"""The table of ranges, and what the manual does with it."""

import shutil
import subprocess
from contextlib import chdir

import pytest

from tests.helpers import ANN, BED, FIXTURES, PSF, code_block, large_file, plain
from tests.populations import Population

PAGE = "docs/ranges.md"


def columns_of(run, *names):
    """Return these columns of each line in a table of ranges, joined by spaces."""
    header, *lines = (line.split("\t") for line in run.out.removeprefix("#").splitlines())
    records = [dict(zip(header, line, strict=True)) for line in lines]
    return [" ".join(record[name] for name in names) for record in records]


def list_ranges(folder, text, *flags):
    return folder.run("-", "--format=ranges", *flags, stdin=text)


def test_the_header_and_a_line_are_as_the_manual_says(folder):
    run = list_ranges(folder, PSF + "c⇥1⇥10⇥MERASYN1⇥ref⇥.⇥.⇥.⇥.⇥d:3-12,4=1X5=\n")
    assert run.out == plain(
        "#sequence⇥start⇥end⇥organism⇥file⇥line⇥region⇥type⇥reference_sequence⇥reference_start⇥reference_end"
        "⇥identity⇥evidence⇥rules⇥aligned⇥strand⇥haplotype\n"
        "c⇥0⇥10⇥ref⇥-⇥2⇥MERASYN1⇥MERASYN⇥c⇥0⇥10⇥.⇥.⇥.⇥.⇥+⇥.\n"
        "d⇥2⇥12⇥B⇥-⇥2⇥MERASYN1⇥MERASYN⇥c⇥0⇥10⇥0.9000⇥unchecked⇥.⇥10⇥+⇥.\n"
    )


def test_aligned_counts_the_bases_that_are_paired_up(folder):
    run = list_ranges(folder, PSF + "c⇥1⇥100⇥MERASYN1⇥ref⇥.⇥.⇥.⇥.⇥d:1-12,4=1X90D2I5M\n")
    assert columns_of(run, "identity", "aligned")[-1] == "0.8000 10"


def test_an_inverted_range_has_its_strand_and_each_its_haplotype(folder):
    run = list_ranges(folder, ANN + "INV⇥c:x:1-10⇥c:a:1-10;c:b:10-1⇥.\n")
    assert columns_of(run, "strand", "haplotype") == ["+ x", "+ a", "- b"]


UNSORTED = PSF.replace("A⇥B", "B⇥A")


def test_doubtful_labels_get_a_warning_that_no_flag_hides(folder):
    run = list_ranges(folder, UNSORTED + "c⇥1⇥10⇥CORESYN1⇥ref⇥.⇥.⇥.⇥c:1-10⇥c:1-10\n", "-q", "--ignore=PFF105")
    assert "pfflint: warning: -: in the table of ranges, the sample names may be wrong" in run.err


@pytest.mark.parametrize(
    ("flags", "warning"), [([], None), (["--ignore=header-sample-mismatch"], "names are wrong")]
)
def test_proven_names_get_no_warning_unless_they_are_not_used(folder, flags, warning):
    people = Population(folder, "AB")
    run = list_ranges(folder, people.callset("AB", "BA"), *people.flags(), *flags)
    if warning:
        assert warning in run.err
    else:
        assert "pfflint: warning" not in run.err


def test_a_cell_under_a_wrong_label_is_not_taken_for_the_representatives(folder):
    run = list_ranges(folder, UNSORTED + ".⇥.⇥.⇥MERASYN1⇥A⇥c⇥101⇥140⇥c:101-140⇥c:116-155,40=\n")
    assert columns_of(run, "organism", "start") == ["A 100", "B 100", "A 115"]


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        (PSF + ".⇥.⇥.⇥MERASYN1⇥A⇥c⇥1⇥9⇥c:1-9⇥c:2-10\n", ["A 0 9 MERASYN1 .", "B 1 10 MERASYN1 ."]),
        (ANN + "SYN⇥A:c:x:1-9⇥c:x:1-9⇥c:x:2-10\n", ["A 0 9 . .", "B 1 10 . ."]),
        (ANN + "INV⇥c:x:5-9⇥c:x:15-11⇥.\n", ["ref 4 9 . 4", "A 10 15 . 4"]),
        (
            BED + "c⇥7⇥9⇥MERASYN4-5⇥c:1-5,A;-⇥c:2-6,A;c:7-9,ref\n",
            ["ref 6 9 MERASYN5 6", "A 0 5 MERASYN4 .", "B 1 6 MERASYN4 .", "B 6 9 MERASYN5 6"],
        ),
    ],
    ids=["psf", "ann", "inverted", "collapsed"],
)
def test_each_range_is_listed_once_in_its_region(folder, text, lines):
    run = list_ranges(folder, text)
    assert columns_of(run, "organism", "start", "end", "region", "reference_start") == lines


def test_a_range_stands_under_its_proven_sample(folder):
    people = Population(folder, "AB")
    run = list_ranges(folder, people.callset("AB", "BA"), *people.flags())
    assert columns_of(run, "organism", "start", "evidence")[:3] == [
        "ref 0 .",
        "A 0 confirmed",
        "B 7 confirmed",
    ]
    assert "found 1 error" in run.err
    assert run.status == 1


def test_a_rule_is_named_at_its_range_or_its_row_even_if_it_comes_late(folder, any_blocks):
    rows = [
        "c⇥1⇥1⇥MERASYN1-2⇥c:1-5,A;c:501-505,A⇥c:1-5,A,2=3=;c:6-10,A,5=",
        "c⇥11⇥20⇥CORESYN3⇥c:11-20,ref⇥c:11-20,ref",
        "c⇥21⇥30⇥CORESYN4⇥c:21-30,ref⇥-",
    ]
    run = list_ranges(folder, BED + "".join(f"{row}\n" for row in rows))
    assert columns_of(run, "rules") == [
        ".",
        "synteny-order",
        "cigar-form",
        ".",
        ".",
        ".",
        ".",
        "annotation-degree",
        "annotation-degree",
    ]


def test_a_name_that_looks_like_a_formula_stays_text(folder):
    run = list_ranges(folder, "#ANN⇥ref⇥@A\n+SUM⇥=c:x:1-9⇥-d\x1b:x:1-9\n")
    assert columns_of(run, "sequence", "organism", "reference_sequence") == [
        "'=c ref '=c",
        "'-d\\x1b '@A '=c",
    ]


@pytest.mark.parametrize("row", ["SYN⇥c:x:1-9⇥c:x:0-9⇥.", "SYN⇥c:x:1-9⇥c:x:1-9q⇥.", "SYN⇥c:x:1-9", ANN[:-3]])
def test_a_table_that_lacks_something_says_so(folder, row):
    notes = list_ranges(folder, f"{ANN}{row}\n").err
    expected = "is incomplete" if row.startswith("#") else "lacks ranges of 1 row"
    assert expected in notes


def test_workers_and_a_further_report_give_the_same_table(folder):
    for number in range(60):
        folder.write(f"{number:02}.pff", large_file(1))
    folder.write("large.pff", large_file(300))
    alone = folder.run("--format=ranges", "--jobs=1").out
    assert folder.run("--report=ranges=out/ranges.tsv", "--jobs=2").status == 0
    assert plain(folder.read("out/ranges.tsv")) == alone
    assert alone.count("\n") == 1 + 2 * 360


def test_after_a_fix_the_table_is_that_of_the_fixed_file(folder):
    folder.write("a.pff", ANN + "SYN⇥c:x:1-9⇥.⇥.\n" * 2)
    assert columns_of(folder.run("--format=ranges", "--fix", "--unsafe-fixes"), "line", "rules") == ["2 ."]


@pytest.fixture
def with_table(folder):
    shutil.copytree(FIXTURES / "invalid/wrong-genomes", folder.path, dirs_exist_ok=True)
    (folder.path / "pfflint.toml").unlink()
    folder.write("genomes.tsv", "".join(f"{name}⇥.⇥.⇥.⇥{name}.fa\n" for name in ("Cvi", "Ler", "Sha")))
    folder.run(*code_block(PAGE, "--report").split()[1:])
    return folder


def test_the_documented_bed_of_core_regions(with_table):
    subprocess.run(code_block(PAGE, "core.bed"), shell=True, cwd=with_table.path, check=True)
    expected = [f"Chr1⇥{100 * index}⇥{100 * (index + 1)}⇥CORESYN{index + 1}\n" for index in range(10)]
    assert with_table.read("core.bed") == "".join(expected)


@pytest.mark.skipif(not shutil.which("bedtools"), reason="needs bedtools")
def test_the_documented_mask(with_table):
    subprocess.run(code_block(PAGE, "maskfasta"), shell=True, cwd=with_table.path, check=True)
    before, after = ("".join(with_table.read(name).split()[1:]) for name in ("Ler.fa", "Ler.masked.fa"))
    assert after == before[:600] + "N" * 400


def test_the_documented_presence_table(with_table):
    with chdir(with_table.path):
        names = {}
        exec(code_block(PAGE, "crosstab"), names)
    assert names["presence"].sum().to_dict() == {"Ler": 6, "Sha": 10, "ref": 10}
