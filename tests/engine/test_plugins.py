"""Rules from plugins: the documented examples, how they are loaded, and how their faults are reported."""

import os
import subprocess
import sys
import zipfile

import pytest

from tests.helpers import ANN, FIXTURES, GOOD, PSF, WITH_ERROR, code_block, large_file, many_rows

PAGE = "docs/plugins.md"
START = "from pfflint import *\n"


def test_a_rule_that_needs_syri_gets_the_comparison_without_any_built_in_rule(folder):
    folder.write(
        "lab.py",
        START + "@rule('LAB001', 'warning', needs='syri')\n"
        "def compared(callset: Callset):\n"
        "    samples = callset.file.syri\n"
        "    yield Finding(callset.header.line.span(), ' '.join(sample.name for sample in samples))\n",
    )
    arguments = "--plugin=lab.py", "--select=LAB", FIXTURES / "invalid/with-syri/calls.psf"
    assert [finding["message"] for finding in folder.check(*arguments).findings] == ["A B"]
    assert folder.check(*arguments, "--isolated").rules == []


def test_the_documented_rule_runs_from_a_file_and_takes_its_option(folder):
    folder.write("lab_rules.py", code_block(PAGE, "def short_synteny"))
    folder.write("a.pff", GOOD.replace("10", "60"))
    assert folder.check("--plugin", "lab_rules.py").rules == []
    folder.write("pfflint.toml", code_block(PAGE, "[options."))
    assert folder.check("--plugin", "lab_rules.py").rules == ["short-synteny"] * 2
    assert "min-length = 50" in folder.run("explain", "LAB001", "--plugin", "lab_rules.py").out


@pytest.mark.parametrize(
    ("code", "rows", "places"),
    [
        ("LAB002", "INV⇥1:x:1-20000000⇥1:x:20000000-1⇥.\nDEL⇥2:x:1-5⇥.⇥.\n", [(2, 24, "huge-inversion")]),
        ("LAB004", "SYN⇥1:x:1-10⇥1:x:1-10,10=⇥1:x:1-10,9=1X\n", [(2, 23, "plain-match")]),
    ],
)
def test_the_other_documented_rules_run(folder, code, rows, places):
    folder.write("lab.py", code_block(PAGE, code))
    assert folder.check("--plugin", "lab.py", "-", stdin=ANN + rows).places == places


def test_the_documented_rule_across_rows_finds_and_fixes_a_repeat(folder, any_blocks):
    first = "c⇥1⇥10⇥CORESYN1⇥ref⇥.⇥.⇥.⇥c:21-30⇥c:1-10\n"
    other = "d⇥1⇥5⇥MERASYN1⇥ref⇥.⇥.⇥.⇥d:21-30⇥.\n"
    folder.write("lab.py", code_block(PAGE, "LAB003"))
    folder.write("a.psf", PSF + first + other + ".⇥.⇥.⇥MERASYN2⇥B⇥c⇥11⇥20⇥c:21-30⇥c:11-20\n")
    (finding,) = folder.check("--plugin=lab.py", "--select=LAB").findings
    assert finding["line"] == 4
    assert finding["organism"] == "A"
    assert finding["message"] == "c:21-30 repeats the range before it"
    folder.run("--plugin=lab.py", "--select=LAB", "--fix", "--unsafe-fixes")
    assert folder.read("a.psf") == PSF + first + other


@pytest.mark.thorough
def test_the_documented_rule_runs_once_it_is_installed(folder):
    folder.write("lab/lab_rules.py", code_block(PAGE, "def short_synteny"))
    folder.write("lab/another_script.py", "")
    folder.write("lab/pyproject.toml", code_block(PAGE, "entry-points"))
    pip = [sys.executable, "-m", "pip"]
    install = [*pip, "install", "--quiet", "--no-build-isolation", "--target", "site", "./lab"]
    subprocess.run(install, cwd=folder.path, check=True, env={**os.environ, "PIP_COMPILE": "no"})
    run = folder.check("-", stdin=GOOD, env={**os.environ, "PYTHONPATH": str(folder.path / "site")})
    assert run.findings[0]["message"] == "1:1-10 has 10 bases, fewer than 50"


def test_an_entry_point_may_lie_in_a_zip_and_name_an_attribute(folder):
    source = code_block(PAGE, "def short_synteny") + "class Rules:\n    chosen = short_synteny\n"
    with zipfile.ZipFile(folder.path / "lab.zip", "w") as archive:
        archive.writestr("lab_rules.py", source)
        archive.writestr("lab-1.dist-info/METADATA", "Name: lab\nVersion: 1\n")
        archive.writestr("lab-1.dist-info/entry_points.txt", "[pfflint.rules]\nlab = lab_rules:Rules.chosen")
    run = folder.check("-", stdin=GOOD, env={**os.environ, "PYTHONPATH": str(folder.path / "lab.zip")})
    assert run.rules == ["short-synteny"] * 2


def test_an_exact_rule_is_called_only_for_the_findings_that_are_shown(folder):
    body = "def second(r: Range):\n    assert r.line_number == 2\n    yield Finding(r.span, 'here')"
    folder.write(
        "lab.py", f"{START}@rule('LAB001', 'error', where=lambda r: r.length > 5, exact=True)\n{body}"
    )
    run = folder.check("--plugin", "lab.py", "--max-per-rule", "2", "-", stdin=ANN + many_rows(50))
    assert run.status == 1
    assert len(run.rules) == 2
    assert run.json["summary"]["errors"] == 100


@pytest.mark.parametrize(
    "where", ["(r.start == 2000) & (r.length > 5)", "r.start == 2000 and r.sequence == '1'"]
)
def test_any_condition_finds_its_ranges_in_a_large_file(folder, where):
    body = "def second(r: Range):\n    yield Finding(r.span, 'here')"
    folder.write("lab.py", f"{START}@rule('LAB001', 'error', where=lambda r: {where})\n{body}")
    run = folder.check("--plugin", "lab.py", "-", stdin=large_file())
    assert run.places == [(3, 5, "second"), (3, 19, "second")]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("1 / 0", "crashed"),
        ("raise SystemExit(0)", "crashed"),
        ("yield Finding(row.line, 'here')", "could not run: a Finding starts with a Span"),
        ("yield 'no finding'", "could not run: it must `yield` each Finding"),
        ("return Finding(row.line.span(), 'here')", "could not run: it must `yield` each Finding"),
    ],
)
def test_a_rule_that_fails_is_named_and_the_others_go_on(folder, body, words):
    folder.write("lab.py", f"{START}@rule('LAB001', 'warning')\ndef shaky(row: Row):\n    {body}")
    run = folder.check("--plugin", "lab.py", "-", stdin=WITH_ERROR)
    assert run.status == 2
    assert run.rules == ["cigar-query-length"]
    assert f"the rule shaky {words}" in run.err


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("@rule('LAB001', 'error')\ndef syntax(row: Row): ...", "two rules have the name syntax"),
        ("@rule('PFF202', 'error')\ndef mine(row: Row): ...", "two rules have the code PFF202"),
        ("@rule('LAB001', 'fatal')\ndef mine(row: Row): ...", "must be error, warning or off"),
        ("@rule('LAB001', 'error')\ndef mine(row): ...", "must be annotated"),
        ("def mine(row: Row): ...", "defines no rule"),
        ("@rule('LAB001', 'error', where=bool)\ndef mine(batch: Batch): ...", "cannot have `where`"),
        ("@rule('LAB001', 'error', were=bool)\ndef mine(row: Row): ...", "but not were"),
        ("@rule('LAB001', 'error', needs='fasta')\ndef mine(row: Row): ...", "needs must be genomes or syri"),
        ("def (", "SyntaxError"),
    ],
)
def test_a_faulty_plugin_is_a_clear_error(folder, source, words):
    folder.write("lab.py", START + source)
    run = folder.run("--plugin", "lab.py", "-", stdin=GOOD)
    assert run.status == 2
    assert run.out == ""
    assert words in run.err


def test_a_run_without_rules_never_passes(folder):
    assert folder.run("--ignore", "ALL", "-", stdin=GOOD).status == 2


def test_a_plugin_can_name_and_describe_a_cause(folder):
    source = code_block(PAGE, "Cause(") + "@rule('LAB001', 'error')\ndef mine(row: Row):\n"
    folder.write(
        "lab.py", f"{START}{source}    yield Finding(row.line.span(), 'here', cause=OLD_FILTER.name)"
    )
    summary = folder.check("--plugin", "lab.py", "-", stdin=GOOD).json["summary"]
    assert summary["by_cause"] == {"old-filter": 1}
    assert "old-filter: Our filter" in folder.run("--plugin", "lab.py", "-", stdin=GOOD).out
    assert "Filter again" in folder.run("explain", "old-filter", "--plugin", "lab.py").out


def test_an_exact_rule_that_breaks_its_promise_is_told_so(folder):
    decorator = "@rule('LAB001', 'warning', where=lambda row: row.item_count > 0, exact=True)"
    folder.write("lab.py", f"{START}{decorator}\ndef silent(row: Row): ...")
    run = folder.run("--plugin", "lab.py", "-", stdin=GOOD)
    assert "it is `exact`, but yields nothing" in run.err
    assert run.status == 2


def test_a_crash_is_placed_in_the_plugin_even_if_pfflint_raised(folder):
    folder.write("lab.py", f"{START}@rule('LAB001', 'warning')\ndef shaky(row: Row):\n    row.cell(None)")
    assert "lab.py:4)" in folder.run("--plugin", "lab.py", "-", stdin=GOOD).err


def test_a_crash_in_when_holds_back_only_its_own_rule(folder):
    decorator = "@rule('LAB001', 'warning', when=lambda file: file.no_such_thing)"
    folder.write("lab.py", f"{START}{decorator}\ndef shaky(row: Row): ...")
    run = folder.run("--plugin", "lab.py", "-", stdin=WITH_ERROR)
    assert "the rule shaky crashed: AttributeError" in run.err
    assert "cigar-query-length" in run.out
    assert run.status == 2


def test_a_rule_may_supersede_one_that_is_not_installed(folder):
    folder.write(
        "lab.py", f"{START}@rule('LAB001', 'error', supersedes=['row-oder'])\ndef mine(row: Row): ..."
    )
    run = folder.run("--plugin", "lab.py", "-", stdin=GOOD)
    assert "warning: " in run.err
    assert "mean 'row-order'?" in run.err
    assert run.status == 0
