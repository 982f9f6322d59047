"""The command `check`: its paths, exit codes, choice of rules and limits."""

import gzip
import os

import pytest

from pfflint import lint_path
from tests.helpers import ANN, COMMAND, FIXTURES, GOOD, WITH_ERROR, WITH_WARNING, many_rows, plain


@pytest.mark.parametrize(
    ("text", "flags", "status"),
    [(GOOD, ["--strict"], 0), (WITH_WARNING, [], 0), (WITH_WARNING, ["--strict"], 1), (WITH_ERROR, [], 1)],
)
def test_exit_codes_with_check_as_the_default_command(folder, text, flags, status):
    folder.write("a.pff", text)
    assert folder.run(*flags, "a.pff").status == status


def test_an_unreadable_path_is_exit_2_and_the_others_are_checked(folder):
    folder.write("b.pff", WITH_ERROR)
    run = folder.check("absent.pff", "b.pff")
    assert run.status == 2
    assert run.rules == ["cigar-query-length"]
    assert run.err == "pfflint: error: absent.pff: cannot read it: No such file or directory\n"
    assert run.json["problems"][0]["path"] == "absent.pff"


def test_a_folder_is_searched_for_pff_files_only(folder):
    for name in ("z.pff", "sub/a.PSF", "notes.txt", "genome.fa", ".git/b.pff"):
        folder.write(name, GOOD)
    folder.write("sub/b.pff.gz", gzip.compress(plain(GOOD).encode()))
    (folder.path / "sub/loop").symlink_to(folder.path)
    assert folder.check().checked_paths == ["sub/a.PSF", "sub/b.pff.gz", "z.pff"]


def test_a_folder_without_files_never_passes(folder):
    run = folder.run(".")
    assert run.status == 2
    assert "found no .pff or .psf file" in run.err


def test_standard_input_may_be_compressed_and_named(folder):
    run = folder.check("--stdin-filename", "calls.pff", "-", stdin=gzip.compress(plain(WITH_ERROR).encode()))
    assert [finding["path"] for finding in run.findings] == ["calls.pff"]


@pytest.mark.parametrize(
    ("flags", "rules"),
    [
        (["--select", "PFF5"], ["cigar-query-length", "cigar-form"]),
        (["--select", "PFF503,haplotype-name"], ["haplotype-name", "cigar-form"]),
        (["--ignore", "PFF5", "--ignore", "PFF407"], []),
        (["--select", "cigar-form", "--ignore", "PFF5"], ["cigar-form"]),
    ],
)
def test_rules_are_chosen_by_name_code_or_prefix(folder, flags, rules):
    assert folder.check(*flags, "-", stdin=ANN + "SYN⇥1:xx:1-10⇥1:x:1-5,5=5=⇥.\n").rules == rules


@pytest.mark.parametrize("flag", ["--select", "--ignore", "--extend-select"])
def test_an_unknown_rule_is_exit_2_with_the_nearest(folder, flag):
    run = folder.run(flag, "cigar-from", "-", stdin=GOOD)
    assert run.status == 2
    assert run.out == ""
    assert "Did you mean 'cigar-form'?" in run.err


def test_a_file_that_was_not_read_fails_even_if_its_rule_is_off(folder):
    assert folder.run("--ignore", "header-missing", "-", stdin="not PFF").status == 2


@pytest.mark.parametrize(("limit", "shown"), [("3", 3), ("0", 12)])
def test_the_summary_counts_what_the_limit_leaves_out(folder, limit, shown):
    report = folder.check("--max-per-rule", limit, "-", stdin=ANN + many_rows(12, "5=5=")).json
    assert [finding["line"] for finding in report["diagnostics"]] == list(range(2, 2 + shown))
    assert report["summary"]["by_rule"] == {"cigar-form": 12}


def test_many_findings_all_come_in_file_order(folder):
    run = folder.check("--max-per-rule", "0", "-", stdin=ANN + many_rows(6000, "5=5="))
    assert [finding["line"] for finding in run.findings] == list(range(2, 6002))


def test_the_report_can_go_to_a_file(folder):
    folder.write("a.pff", WITH_ERROR)
    run = folder.run("a.pff", "--output", "report.txt")
    assert run.status == 1
    assert run.out == ""
    assert folder.read("report.txt").startswith("a.pff:2:22: error PFF501")
    assert folder.run("a.pff", "--output", "a.pff/report.txt").status == 2


def test_a_small_valid_file_loads_no_heavy_package(folder):
    run = folder.run("-", stdin=GOOD, command=COMMAND, env={**os.environ, "PYTHONPROFILEIMPORTTIME": "1"})
    loaded = {line.rpartition("|")[2].strip() for line in run.err.splitlines()}
    assert "click" in loaded
    assert loaded.isdisjoint({"jsonschema", "multiprocessing"})


def test_a_selection_that_does_not_apply_says_so(folder):
    run = folder.run("--select", "PFF8", FIXTURES / "invalid/samples-mislabelled.psf")
    assert run.status == 0
    assert "none of the selected rules applies" in run.err


def test_quiet_prints_only_the_findings(folder):
    assert folder.run("-q", "-j", "1", "-", stdin=GOOD) == (0, "", "")
    assert len(folder.run("-q", "--format", "concise", "-", stdin=WITH_ERROR).out.splitlines()) == 1


def test_with_an_output_file_the_log_still_says_why_it_failed(folder):
    run = folder.run("--format", "gitlab", "--output", "report.json", "-", stdin=WITH_ERROR)
    assert run.status == 1
    assert run.out == ""
    assert "1 error  cigar-query-length" in run.err


@pytest.mark.parametrize(
    ("words", "meant"),
    [("fix x", "--fix x"), ("help", "--help"), ("help id", "id --help"), ("chek x", "check x")],
)
def test_a_word_that_is_no_command_says_what_was_meant(folder, words, meant):
    run = folder.run(*words.split())
    assert f"Did you mean `pfflint {meant}`?" in run.err
    assert run.status == 2


def test_every_path_may_start_with_a_tilde(folder, monkeypatch):
    monkeypatch.setenv("HOME", str(folder.path / "home"))
    folder.write("home/calls.pff", WITH_WARNING)
    folder.write("home/genome.fa", ">1\n" + "ACGTACGTAC")
    folder.write("home/sheets/sheet.tsv", "A⇥~/genome.fa\n")
    folder.write("home/settings.toml", "")
    folder.write("home/lab.py", "")
    inputs = [
        "~/calls.pff",
        "--genome=ref=~/genome.fa",
        "--genomes=~/sheets/sheet.tsv",
        "--config=~/settings.toml",
    ]
    assert folder.run(*inputs, "--write-baseline=~/known.json").status == 0
    outputs = ["--fix-to=~/copy.pff", "--output=~/report.txt", "--report=json=~/report.json"]
    assert folder.run(*inputs, "--baseline=~/known.json", "--strict", *outputs).status == 0
    assert [path.name for path in folder.path.iterdir()] == ["home"]
    assert "defines no rule" in folder.run("~/calls.pff", "--plugin=~/lab.py").err
    assert lint_path("~/calls.pff", sample_sheet="~/sheets/sheet.tsv").rows == 1
