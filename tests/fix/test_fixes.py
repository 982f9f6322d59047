"""What the fixes make of a text."""

import subprocess

import pytest
from hypothesis import given

from pfflint import PfflintError, read_rows
from pfflint.config.planner import Options, Planner
from pfflint.engine.pool import Pool
from pfflint.fix.fixer import Fixer
from pfflint.fix.writing import fix_in_place
from tests.helpers import ANN, BED, GOOD, GOOD_ROW, PSF, WITH_WARNING, many_rows, plain
from tests.strategies import callsets, mangled

SWAPPED = PSF.replace("A⇥B", "B⇥A")
MERASYN = "".join(f".⇥.⇥.⇥MERASYN{n}⇥A⇥1⇥{n}1⇥{n}5⇥1:{n}1-{n}5⇥1:{n}3-{n}7,5=\n" for n in (1, 2, 3))
CORESYN = "1⇥1⇥10⇥CORESYN1⇥ref⇥.⇥.⇥.⇥1:1-10⇥1:3-12\n"
PLACED = "1⇥1⇥PRIVATE1⇥1:1-10,A⇥-\n"
EMPTY_CELLS = ANN + "SYN⇥2:x:1-10⇥⇥2:x:1-10\n"
SAFE = {
    "encoding": ("\ufeff" + GOOD, GOOD),
    "quoted-field": ('"#ANN"⇥"ref"⇥A⇥B\n"SYN"⇥1:x:1-10⇥"1:x:1-10,10="⇥"."\n', GOOD),
    "header-prefix": ("chr⇥Start⇥END⇥ANN⇥A⇥B\n1⇥1⇥5⇥PRIVATE1⇥-⇥-\n", BED + "1⇥1⇥5⇥PRIVATE1⇥-⇥-\n"),
    "header-reference-order": ("#ANN⇥A⇥B⇥ref\nSYN⇥1:x:1-10,10=⇥.⇥1:x:1-10\n", GOOD),
    "header-reference-name": (
        "#ANN⇥Ref⇥A⇥B\nSYN⇥Ref:Ref1:x:1-5⇥1:x:1-5,Ref:1:5=⇥Ref:x:1-5\n",
        ANN + "SYN⇥ref:Ref1:x:1-5⇥1:x:1-5,ref:1:5=⇥Ref:x:1-5\n",
    ),
    "header-sample-mismatch": (SWAPPED + MERASYN, PSF + MERASYN),
    "header-repeated": (ANN + GOOD, GOOD),
    "annotation-unknown": (GOOD.replace("SYN", "Syn"), GOOD),
    "haplotype-missing": (GOOD.replace(":x", ""), GOOD),
    "cigar-form": (GOOD.replace("10=", "0X4=0D6="), GOOD),
    "snp-range": (ANN + "SNP⇥1:x:5-5,A⇥.⇥.\n", ANN + "SNP⇥1:x:5,A⇥.⇥.\n"),
    "all at once": ('\ufeffann⇥A⇥REF⇥B\nann⇥A⇥REF⇥B\n"syn"⇥"1:1-10,5=5="⇥1:1-10⇥.\n', GOOD),
}
UNSAFE = {
    "header-reference-name": (GOOD.replace("ref", "G27"), GOOD),
    "header-sample-order": (SWAPPED + CORESYN, PSF + CORESYN),
    "column-count, too few": (EMPTY_CELLS + GOOD_ROW.replace("⇥.", ""), EMPTY_CELLS + GOOD_ROW),
    "unterminated-row": ("#ANN⇥ref\r\nSYN⇥1:x:1-10", "#ANN⇥ref\r\nSYN⇥1:x:1-10\r\n"),
    "column-count, too many": (GOOD.replace("⇥.", "⇥.⇥⇥"), GOOD),
    "duplicate-row": (GOOD + GOOD_ROW * 2, GOOD),
    "identifier-legacy, placeholder": (BED + "c:1-9⇥" + PLACED, BED + "c:1-9_+⇥" + PLACED),
    "identifier-legacy": (ANN + "SYN⇥c:9-1:x:1-5⇥.⇥.\n", ANN + "SYN⇥c:1-9_-:x:1-5⇥.⇥.\n"),
}


@pytest.mark.parametrize(("before", "after"), SAFE.values(), ids=SAFE)
def test_one_run_of_the_safe_fixes_leaves_a_clean_file(folder, before, after):
    folder.write("a.pff", before)
    assert folder.run("--fix", "--strict").status == 0
    assert folder.read("a.pff") == after


@pytest.mark.parametrize(("before", "after"), UNSAFE.values(), ids=UNSAFE)
def test_an_unsafe_fix_must_be_asked_for(folder, before, after):
    folder.write("a.pff", before)
    flags = "--fix", "--strict", "--select", "ALL"
    assert folder.run(*flags).status == 1
    assert folder.read("a.pff") == before
    assert folder.run(*flags, "--unsafe-fixes").status == 0
    assert folder.read("a.pff") == after


@pytest.mark.parametrize(("codec", "flags"), [("utf-16", []), ("cp1252", ["--unsafe-fixes"])])
def test_another_encoding_becomes_utf8(folder, codec, flags):
    text = GOOD.replace("⇥B", "⇥Köln")
    folder.write("a.pff", plain(text).encode(codec))
    assert folder.run("--fix", "--strict", *flags).status == 0
    assert folder.read("a.pff") == text


def test_a_stockholm_name_is_converted_wherever_it_stands(folder):
    text = "# STOCKHOLM 1.0\n#=GS {0} DE first\n{0} AC\n\n{0} GT\n//\n"
    folder.write("a.stk", text.format("c:4-1"))
    assert folder.run("a.stk", "--fix", "--unsafe-fixes", "--select", "ALL", "--strict").status == 0
    assert folder.read("a.stk") == text.format("c:1-4_-")


def test_excluded_text_on_standard_input_comes_back_unchanged(folder):
    folder.write("pfflint.toml", 'exclude = ["scratch/"]')
    run = folder.run("--fix", "--stdin-filename", "scratch/a.pff", stdin=WITH_WARNING)
    assert run.status == 0
    assert run.out == plain(WITH_WARNING)
    assert "every file is excluded" in run.err


def test_a_renamed_reference_keeps_its_genome(folder):
    folder.write("a.pff", "#ANN⇥Ref⇥A\nSYN⇥1:x:1-4⇥1:x:1-4,4=\n")
    folder.write("r.fa", ">1\nACGT\n")
    folder.write("a.fa", ">1\nACCT\n")
    run = folder.check("--fix", "--genome", "Ref=r.fa", "--genome", "A=a.fa")
    assert run.status == 1
    assert run.rules == ["cigar-sequence"]
    assert folder.read("a.pff").startswith("#ANN⇥ref")


def test_the_limit_does_not_limit_fixes_and_the_rest_is_reported(folder):
    folder.write("a.pff", ANN + ANN + many_rows(20, "5=5=") + "stray\n")
    run = folder.check("--fix", "--max-per-rule", "1")
    assert run.status == 1
    assert run.places == [(22, 1, "stray-line")]
    assert run.json["summary"]["fixed"] == 21


def test_a_column_is_not_moved_past_a_row_that_cannot_be_split(folder):
    text = "#ANN⇥A⇥ref\nSYN⇥1:x:1-10\n"
    folder.write("a.pff", text)
    run = folder.run("--fix")
    assert folder.read("a.pff") == text
    assert "line 2 must be fixed first" in run.err


def test_standard_input_is_fixed_to_standard_output(folder):
    run = folder.run("--fix", "-", stdin=WITH_WARNING)
    assert run.status == 0
    assert run.out == plain(GOOD)
    assert "1 fixed" in run.err


def test_json_has_the_edits(folder):
    assert folder.check("-", stdin=WITH_WARNING).findings[0]["fix"] == {
        "title": "Merge the operations",
        "safe": True,
        "whole_file": False,
        "edits": [{"line": 2, "column": 23, "end_line": 2, "end_column": 27, "text": "10="}],
    }


def test_the_diff_changes_nothing_and_git_makes_the_same_file_of_it(folder):
    before = ANN + many_rows(9) + ANN + many_rows(20, start=9) + many_rows(2, "5=5=", start=29).rstrip()
    folder.write("a b.pff", before)
    run = folder.run("--diff")
    assert run.status == 1
    assert folder.read("a b.pff") == before
    subprocess.run(["git", "apply", "-p0"], input=run.out.encode(), cwd=folder.path, check=True)
    assert folder.read("a b.pff") == ANN + many_rows(31).rstrip()
    run = folder.run("--diff")
    assert run.status == 0
    assert run.out == ""


def describe_range(view):
    lengths = [(alignment.query_length, alignment.target_length) for alignment in view.alignments]
    return (
        view.organism.name,
        view.sequence,
        view.haplotype or "x",
        view.interval,
        view.inverted,
        lengths,
    )


def read_meaning(path):
    """Return what a safe fix must keep of each row, or None if the file cannot be read."""
    try:
        rows = read_rows(path, coordinates="0-closed")
        return [(row.type, list(map(describe_range, row.ranges))) for row in rows]
    except PfflintError:
        return None


@given(mangled(callsets().map(lambda callset: callset.text)))
def test_fixing_converges_and_safe_fixes_keep_the_ranges(tmp_path_factory, text):
    path = tmp_path_factory.getbasetemp() / "mangled.pff"
    path.write_bytes(text.encode())
    plan = Planner(Options(settings={"coordinates": "0-closed"})).plan_for(str(path))
    before = read_meaning(path)

    def fix(unsafe):
        with path.open("rb") as source:
            return fix_in_place(Fixer(unsafe, Pool(1)), source, plan, str(path))

    assert fix(unsafe=False).problems == []
    assert before in (None, read_meaning(path))
    assert fix(unsafe=True).problems == []
    assert fix(unsafe=True).fixed == 0
