"""Which files a hook checks. tests/test_installation.py runs it through pre-commit."""

import re
import shutil

import pytest

from tests.git import git
from tests.helpers import GOOD, ROOT, WITH_ERROR, WITH_WARNING, Folder, code_block
from tests.labs import REPOSITORY_CONFIG, REPOSITORY_FILES
from tests.syri import Project

ALL = ["a.pff", "b.pff", "own/c.pff", "seeds/a.fa"]
PATTERNS = re.findall(r"files: (.*)", (ROOT / ".pre-commit-hooks.yaml").read_text())


@pytest.fixture(scope="module")
def committed(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("lab"))
    folder.write_all(REPOSITORY_FILES)
    git(folder, "init", "--template=")
    commit(folder)
    return folder.path


@pytest.fixture
def lab(folder, committed):
    shutil.copytree(committed, folder.path, dirs_exist_ok=True)
    return folder


def commit(folder):
    git(folder, "add", ".")
    git(folder, "commit", "--message", "Add calls")


def stage_all(folder):
    """Stage all changes, and return the arguments that pre-commit would pass."""
    git(folder, "add", ".")
    names = git(folder, "diff", "--cached", "--name-only", "--diff-filter=d").splitlines()
    return ["--hook", *(name for name in names if re.search(PATTERNS[0], name))]


@pytest.mark.parametrize(
    ("name", "text", "status", "files"),
    [
        ("genomes/A.fa", ">1\nAC\n", 1, ["a.pff"]),
        ("genomes/B.fa.fai", "1⇥8⇥3⇥8⇥9\n", 0, ["b.pff"]),
        ("lab/a.out", "", 0, ["a.pff", "b.pff", "seeds/a.fa"]),
        ("known.json", '{"files": {}, "version": 1}', 0, ["a.pff", "b.pff", "seeds/a.fa"]),
        ("lab/base.toml", "", 1, sorted([*ALL, "old.pff"])),
        ("pfflint.toml", REPOSITORY_CONFIG + "near = 5", 0, ALL),
        ("own/pyproject.toml", "[project]", 1, ["own/c.pff"]),
        ("seeds/b.fa", ">c:1-9\nAC\n", 1, ["seeds/b.fa"]),
        ("genomes/C.fa", ">c:1-9\nAC\n", 0, []),
        ("notes.tsv", "a⇥b", 0, []),
        ("pyproject.toml", "[tool.ruff]", 0, []),
    ],
)
def test_a_change_checks_what_depends_on_it_with_the_verdict_of_a_full_run(lab, name, text, status, files):
    lab.write(name, text)
    run = lab.check(*stage_all(lab))
    assert run.status == status
    assert sorted(run.checked_paths) == files
    assert lab.run().status == status


@pytest.mark.parametrize(
    "name", ["genomes/B.fa", "lab/sheet.tsv", "lab/base.toml", "known.json", "pfflint.toml"]
)
def test_a_file_that_is_needed_cannot_be_renamed_but_once_gone_it_blocks_no_other_commit(lab, name):
    (lab.path / name).rename(lab.path / "moved")
    assert lab.run(*stage_all(lab)).status == lab.run().status != 0
    commit(lab)
    lab.write("notes.tsv", "")
    assert lab.run(*stage_all(lab)) == (0, "", "")


def test_a_push_is_judged_by_its_commits(lab, monkeypatch):
    lab.write("genomes/A.fa", ">1\nAC\n")
    commit(lab)
    monkeypatch.setenv("PRE_COMMIT_FROM_REF", "HEAD~")
    monkeypatch.setenv("PRE_COMMIT_TO_REF", "HEAD")
    assert lab.check("--hook").checked_paths == ["a.pff"]


def test_a_callset_that_pre_commit_leaves_out_or_git_does_not_track_is_not_checked(lab):
    lab.write("a.pff", REPOSITORY_FILES["a.pff"] + "nonsense")
    lab.write("work/b.pff", REPOSITORY_FILES["b.pff"])
    lab.write("genomes/B.fa", ">1\nACGTACGTA\n")
    lab.write("own/c.pff", GOOD + "\n")
    assert lab.check("--hook", "own/c.pff").checked_paths == ["own/c.pff", "b.pff"]


def test_files_in_the_hooks_flags_count(lab):
    lab.write("other.fa", ">1\nAC\n")
    assert lab.check("--genome", "B=other.fa", *stage_all(lab)).checked_paths == ["b.pff", "own/c.pff"]
    lab.write("mine.py", code_block("docs/plugins.md", "@rule"))
    assert sorted(lab.check("--plugin", "mine.py", *stage_all(lab)).checked_paths) == ALL


def test_a_change_behind_a_symlink_counts(lab):
    lab.write("own/data", GOOD)
    (lab.path / "own/link.pff").symlink_to("data")
    (lab.path / "genomes").rename(lab.path / "v1")
    (lab.path / "genomes").symlink_to("v1")
    shutil.copytree(lab.path / "v1", lab.path / "v2")
    commit(lab)
    lab.write("own/data", WITH_ERROR)
    (lab.path / "genomes").unlink()
    (lab.path / "genomes").symlink_to("v2")
    assert lab.check(*stage_all(lab)).checked_paths == ["a.pff", "b.pff", "own/link.pff"]


def test_only_the_commits_own_files_are_fixed(lab):
    lab.write("own/c.pff", WITH_WARNING)
    commit(lab)
    for name in ("own/new.pff", ".git/annex/data"):
        lab.write(name, WITH_WARNING)
    (lab.path / "own/annexed.pff").symlink_to("../.git/annex/data")
    lab.write("own/pyproject.toml", "[tool.pfflint]\nnear = 5")
    assert len(lab.check("--fix", *stage_all(lab)).checked_paths) == 3
    assert lab.read("own/new.pff") == GOOD
    assert lab.read("own/c.pff") == WITH_WARNING
    assert lab.read("own/annexed.pff") == WITH_WARNING


@pytest.mark.parametrize(
    ("flags", "is_shown"),
    [([], False), (["--strict"], True), (["--format", "text"], True), (["--max-per-rule", "0"], True)],
)
def test_a_warning_is_only_summed_up_unless_it_fails_or_is_asked_for(lab, flags, is_shown):
    lab.write("own/c.pff", WITH_WARNING)
    lab.write("own/d.pff", WITH_ERROR)
    out = lab.run(*flags, *stage_all(lab)).out
    assert ("c.pff:2:" in out) == is_shown, out
    assert ("own/c.pff passes, with 1 warning." in out) != is_shown, out
    assert "d.pff:2:" in out
    assert "leaves out" not in out


def test_the_line_of_a_passing_commit_says_how_much_synteny_is_missing(folder):
    project = Project(folder)
    folder.write("a.psf", project.callset().removesuffix(project.row(7)))
    flags = project.flags()
    git(folder, "init", "--template=")
    run = folder.run(*stage_all(folder), *flags)
    assert run.status == 0
    assert re.fullmatch(r"a.psf passes, .* samples, \d+ bases of SyRI's synteny are missing\. .*\n", run.out)


@pytest.mark.parametrize("is_absent", [False, True])
def test_the_line_of_a_passing_commit_says_if_lost_rows_could_not_be_looked_for(folder, is_absent):
    project = Project(folder)
    folder.write("a.psf", project.callset())
    flags = project.flags()
    if is_absent:
        (folder.path / "B.out").unlink()
    git(folder, "init", "--template=")
    run = folder.run(*stage_all(folder), *flags, "--strict")
    assert run.status == 0
    assert ("Lost rows may go unseen, because pfflint cannot find 1 SyRI file" in run.out) == is_absent


def test_both_hooks_take_every_compression():
    names = [f"a.psf.{suffix}" for suffix in ("gz", "bgz", "bz2", "xz", "zst", "zstd")]
    assert [name for name in names for pattern in PATTERNS if not re.search(pattern, name)] == []


def test_outside_a_repository_the_flag_says_so(folder):
    run = folder.run("--hook")
    assert "--hook cannot ask git" in run.err
    assert run.status == 2


def test_a_hook_that_is_not_named_a_changed_callset_checks_all_and_fixes_none(lab):
    lab.write("own/c.pff", WITH_WARNING)
    run = lab.check("--hook", "--fix")
    assert sorted(run.checked_paths) == ALL
    assert lab.read("own/c.pff") == WITH_WARNING
    assert "own/c.pff: the hook fixes only files that pre-commit names" in run.err


def test_a_baseline_that_git_does_not_track_gets_a_warning(lab):
    assert lab.run("--hook", "a.pff").err == ""
    git(lab, "rm", "--cached", "known.json")
    assert "does not track the baseline known.json" in lab.run("--hook", "a.pff").err
