"""With --report, one pass feeds several reports."""

import json
import re

import pytest

from pfflint.report import FORMATS
from tests.helpers import ANN, WITH_ERROR, WITH_WARNING, many_rows

NOISY = ANN + many_rows(30, "5=5=")


def without_remedy(report):
    """Drop the line on fixes. It says more if another report of the run has had more findings described."""
    return re.sub(r"(?m)^ +(Some or all|All these findings) have a safe fix.*\n", "", report)


def test_each_report_is_what_its_format_gives_alone(folder, monkeypatch):
    monkeypatch.delenv("COLUMNS")
    formats = [name for name in FORMATS if name != "changes"]
    flags = [f"--report={format}={format}.out" for format in formats]
    together = folder.run("-", *flags, stdin=NOISY)
    for format in formats:
        alone = folder.run("-", "--format", format, stdin=NOISY).out
        assert without_remedy((folder.path / f"{format}.out").read_text("utf-8")) == without_remedy(alone)
    assert together.out == (folder.path / "text.out").read_text("utf-8")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--report", "html=a.pff"], "--report html would overwrite a.pff"),
        (["--report", "bed=pfflint.toml"], "--report bed would overwrite pfflint.toml"),
        (["--report", "html=x", "--report", "bed=./x"], "would both write"),
        (["--report", "html=x", "--output", "x"], "would both write"),
        (["--report", "html=-"], "two reports would go to standard output"),
        (["--report", "page.html"], "--report takes FORMAT=PATH"),
        (["--report", "pdf=x"], "the formats are text, "),
        (["--report", "html=x", "--diff"], "cannot be combined"),
        (["--report", "html=x", "--report", "bed=a.pff/x"], "cannot make the folder for a.pff/x"),
        (["--report", "html=out/"], "out/ names a folder"),
        (["--report", "html=new/../a.pff"], "would overwrite new/../a.pff"),
    ],
)
def test_a_wrong_report_stops_the_run_before_any_work(folder, flags, message):
    folder.write("a.pff", WITH_WARNING)
    folder.write("pfflint.toml", "")
    if "--diff" not in flags:
        flags = [*flags, "--fix"]
    run = folder.run(*flags)
    assert run.status == 2
    assert folder.read("a.pff") == WITH_WARNING
    assert message in run.err
    assert sorted(path.name for path in folder.path.iterdir()) == ["a.pff", "pfflint.toml"]


def test_a_report_can_be_written_beside_a_baseline(folder):
    folder.write("a.pff", WITH_ERROR)
    run = folder.run("--write-baseline", "known.json", "--report", "json=report.json")
    assert run.status == 0
    assert run.out == ""
    assert json.loads(folder.read("report.json"))["summary"]["errors"] == 1


def test_after_a_fix_the_page_shows_the_fixed_file(folder):
    folder.write("a.pff", WITH_WARNING)
    assert folder.run("--fix", "--report", "html=page.html").status == 0
    page = folder.read("page.html")
    assert "1 fixed" in page
    assert "Synteny along" in page
    assert "<li data-rule" not in page


def test_a_suffix_does_not_choose_the_format_and_a_note_says_so(folder):
    assert "add --format html" in folder.run("-", "--output", "page.html", stdin=WITH_ERROR).err


def test_missing_folders_are_made(folder, monkeypatch):
    monkeypatch.setenv("HOME", str(folder.path / "home"))
    flags = "-o", "a/b/log", "--report", "bed=~/c/track", "--write-baseline", "d/known.json"
    assert folder.run("-", *flags, stdin=WITH_ERROR).status == 0
    written = [path.relative_to(folder.path).as_posix() for path in folder.path.rglob("*") if path.is_file()]
    assert sorted(written) == ["a/b/log", "d/known.json", "home/c/track"]


def test_a_report_says_what_was_checked_against_what_and_is_the_same_each_time(folder):
    text = "#ANN\tA\nDEL\t1:x:1-4\n"
    folder.write("a.pff", text)
    folder.write("A.fa", ">1\nACGT\n")
    flags = "a.pff", "--genome=A=A.fa", "--fix-to=b.pff"
    run = folder.check(*flags, "--jobs=1")
    [file] = run.json["files"]
    assert file["path"] == "b.pff"
    assert file["size"] == len(text)
    assert [tuple(source.values()) for source in file["inputs"]] == [
        ("original", None, "a.pff", len(text)),
        ("genome", "A", "A.fa", 8),
    ]
    assert run.json["pfflint"]["command"] == "pfflint check a.pff --fix-to b.pff --genome A=A.fa"
    assert folder.check(*flags, "--jobs=2", "--report=html=a.html").out == run.out
    assert "Genome of A: <code>A.fa</code>, 8 bytes" in folder.read("a.html")
    assert folder.check("--stdin-filename=a.pff", stdin=text).json["files"][0]["size"] is None
