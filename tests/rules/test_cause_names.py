"""A cause can be explained, selected, ignored and given a severity by its name, as a rule can."""

import pytest

from pfflint.engine.registry import load_causes
from tests.helpers import ANN, PSF
from tests.rows import DOUBLED_ROW, MERASYN_ROW


def test_the_findings_shown_include_each_cause(folder):
    rows = [f"SYN⇥{n}:x:1-20⇥.⇥.\nSYN⇥{n}:x:{20 if n == 14 else 5}-30⇥.⇥.\n" for n in range(15)]
    report = folder.check("--max-per-rule", "10", "-", stdin=ANN + "".join(rows)).json
    assert [finding["cause"] for finding in report["diagnostics"]] == [None] * 9 + ["end-one-too-far"]
    assert report["summary"]["by_cause"] == {"end-one-too-far": 1}


@pytest.mark.parametrize("name", load_causes())
def test_each_cause_is_explained(folder, name):
    run = folder.run("explain", name)
    assert run.status == 0
    assert run.out.splitlines()[:3] == [f"{name} (cause)", "", load_causes()[name].summary]


WITH_TWO_CAUSES = PSF + MERASYN_ROW + DOUBLED_ROW + "d⇥1⇥10⇥CORESYN2⇥ref⇥.⇥.⇥.⇥d:1-10,5=5=⇥.\n"


@pytest.mark.parametrize(
    ("config", "flags", "expected"),
    [
        ("", ["--select=doubled-last-row"], {"doubled-last-row"}),
        ("", ["--select=doubled-last-row,cigar-form"], {"doubled-last-row", "cigar-form"}),
        ("", ["--ignore=doubled-last-row"], {"annotation-degree", "cigar-form"}),
        ('ignore = ["doubled-last-row"]', [], {"annotation-degree", "cigar-form"}),
        ('ignore = ["doubled-last-row"]', ["--select=doubled-last-row"], {"doubled-last-row"}),
        ('severity.doubled-last-row = "off"', [], {"annotation-degree", "cigar-form"}),
        ('severity.doubled-last-row = "off"', ["--select=doubled-last-row"], {"doubled-last-row"}),
        ('severity = { doubled-last-row = "off" }', [], {"annotation-degree", "cigar-form"}),
        ('per-file-ignores = { "*.psf" = ["doubled-last-row"] }', [], {"annotation-degree", "cigar-form"}),
    ],
)
def test_a_cause_is_selected_and_ignored_by_its_name(folder, config, flags, expected):
    folder.write("pfflint.toml", config)
    folder.write("a.psf", WITH_TWO_CAUSES)
    assert {finding["cause"] or finding["rule"] for finding in folder.check(*flags).findings} == expected
    folder.run("--fix", *flags)
    fixed = folder.read("a.psf")
    assert (DOUBLED_ROW in fixed) == ("doubled-last-row" not in expected), fixed


def test_a_cause_takes_a_severity_of_its_own(folder):
    folder.write("pfflint.toml", 'severity = { doubled-last-row = "warning" }')
    folder.write("a.psf", PSF + MERASYN_ROW + DOUBLED_ROW)
    assert folder.run().status == 0
    assert folder.run("--isolated").status == 1


def test_a_cause_cannot_thin_out_a_baseline(folder):
    folder.write("a.psf", WITH_TWO_CAUSES)
    folder.run("--write-baseline=known.json")
    known = folder.read("known.json")
    run = folder.run("--write-baseline=known.json", "--select=doubled-last-row")
    assert run.status == 2
    assert folder.read("known.json") == known
