"""pfflint among the other tools of a shell: exit codes, colour, completion and patches."""

import shutil
import subprocess

import pytest

from tests.helpers import GOOD, WITH_ERROR, WITH_WARNING


@pytest.mark.parametrize(
    ("arguments", "usual", "lenient"),
    [([], 1, 0), (["--diff"], 1, 0), (["absent.pff"], 2, 2), (["--select", "nonsense"], 2, 2)],
)
def test_exit_zero_forgives_only_findings(folder, arguments, usual, lenient):
    folder.write("a.pff", WITH_ERROR)
    run = folder.run("a.pff", *arguments)
    assert run.status == usual
    assert folder.run("a.pff", "--exit-zero", *arguments) == run._replace(status=lenient)


def test_the_version_has_a_short_flag(folder):
    assert folder.run("-V") == folder.run("--version")


def test_force_color_reaches_a_pipe_but_no_file_and_yields_to_no_color(folder, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("NO_COLOR", "")
    run = folder.run("-", "--report", "text=log", stdin=WITH_ERROR)
    assert "\x1b[31m" in run.out
    assert "\x1b" not in folder.read("log")
    monkeypatch.setenv("NO_COLOR", "1")
    assert "\x1b" not in folder.run("-", stdin=WITH_ERROR).out


@pytest.mark.parametrize(
    ("line", "offers"),
    [
        ("ex", ["file,ex", "plain,explain"]),
        ("--stri", ["plain,--strict"]),
        ("--hel", ["plain,--help"]),
        ("a.pff --format sa", ["plain,sarif"]),
        ("check a.pff b", ["file,b"]),
        ("lint --genomes b", ["file,b"]),
        ("--fix -o b", ["file,b"]),
        ("a.pff --ignore cigar-form,one-too", ["plain,cigar-form,one-too-low"]),
        ("explain stale", ["plain,stale-row"]),
        ("a.pff --restore-from p", ["file,p"]),
        ("schema re", ["plain,report"]),
    ],
)
def test_the_shell_gets_completions(folder, monkeypatch, line, offers):
    monkeypatch.setenv("_PFFLINT_COMPLETE", "bash_complete")
    monkeypatch.setenv("COMP_WORDS", f"pfflint {line}")
    monkeypatch.setenv("COMP_CWORD", str(len(line.split())))
    run = folder.run()
    assert run.status == 0
    assert run.out.split() == offers
    assert run.err == ""


def test_an_unknown_shell_is_an_error(folder, monkeypatch):
    monkeypatch.setenv("_PFFLINT_COMPLETE", "csh_source")
    run = folder.run()
    assert "takes bash_source" in run.err
    assert run.status == 2


@pytest.mark.skipif(not shutil.which("patch"), reason="needs patch")
@pytest.mark.parametrize("tool", ["patch", "git apply"])
def test_a_diff_applies_however_its_files_are_named(folder, tool):
    names = ["in/a.pff", "b c.pff", 'd\t"é\\.pff', "é.pff", "e.pff", "in/f.pff", "g.pff"]
    paths = [folder.write(name, WITH_WARNING) for name in names]
    (folder.path / "link.pff").symlink_to("in/f.pff")
    diff = folder.run("--diff", *paths[:4], "in/../e.pff", "link.pff", "./g.pff").out
    subprocess.run([*tool.split(), "-p0"], input=diff.encode(), cwd=folder.path, check=True)
    assert [folder.read(name) for name in names] == [GOOD] * len(names)


@pytest.mark.skipif(not shutil.which("patch"), reason="needs patch")
def test_a_diff_of_a_file_elsewhere_applies_from_the_root(folder):
    folder.write("a.pff", WITH_WARNING)
    (folder.path / "work").mkdir()
    diff = folder.run("--diff", "../a.pff", cwd=folder.path / "work").out
    subprocess.run(["patch", "-d", "/", "-p0"], input=diff.encode(), check=True)
    assert folder.read("a.pff") == GOOD
