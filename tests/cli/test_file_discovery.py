"""Which files a search finds, given exclusions, git's ignore files and links."""

import pytest

from tests.git import git
from tests.helpers import GOOD, WITH_ERROR, WITH_WARNING


def test_the_exclude_flag_adds_to_the_key_and_starts_at_the_working_folder(folder):
    folder.write("pfflint.toml", 'exclude = ["a.pff"]')
    for name in ("a", "b", "c", "deep/b", "work/d"):
        folder.write(f"run/{name}.pff", GOOD)
    flags = ["--exclude", "/b.pff", "--exclude", "work/"]
    cwd = folder.path / "run"
    assert folder.check(*flags, cwd=cwd).checked_paths == ["c.pff", "deep/b.pff"]
    run = folder.check(*flags, "b.pff", "work", cwd=cwd)
    assert run.status == 0
    assert run.checked_paths == []
    assert "nothing to check" in run.err


@pytest.mark.parametrize(
    ("config", "flags", "is_fixed"),
    [
        ("", [], True),
        ("", ["--respect-gitignore"], False),
        ("respect-gitignore = true", [], False),
        ("respect-gitignore = true", ["--no-respect-gitignore"], True),
        ("respect-gitignore = true", ["work"], True),
        ("respect-gitignore = true", ["work/ab/a.pff"], True),
    ],
)
def test_a_fix_can_be_kept_out_of_nextflows_work_folder(folder, config, flags, is_fixed):
    folder.write("pfflint.toml", config)
    folder.write(".gitignore", "work/\n")
    folder.write(".git/HEAD", "")
    folder.write("work/ab/a.pff", WITH_WARNING)
    assert folder.run("--fix", *flags).status == 0
    assert folder.read("work/ab/a.pff") == (GOOD if is_fixed else WITH_WARNING)


def test_a_search_ignores_what_git_ignores(folder):
    git(folder, "init", "repository")
    folder.write(".gitignore", "*\n")
    folder.write("repository/.git/info/exclude", "b.pff\nc.pff\n")
    folder.write(
        "repository/.gitignore", b"\xef\xbb\xbfa.pff\r\n# M\xfcller\r\n!c.pff\r\n./d.pff\r\nx\\\n/old/"
    )
    folder.write("repository/new/.gitignore", "!a.pff\n/c.pff\n")
    folder.write("repository/old/.gitignore", "!*\n")
    for above in ("", "new/", "new/old/", "old/"):
        for name in "abcd":
            folder.write(f"repository/{above}{name}.pff", GOOD)
    for start in ("repository", "repository/new"):
        kept = git(folder, "-C", start, "ls-files", "--others", "--exclude-standard", "*.pff").split()
        assert folder.check("--respect-gitignore", cwd=folder.path / start).checked_paths == kept != []


def test_a_worktree_has_the_exclusions_of_its_repository(folder):
    git(folder, "init", "main")
    git(folder, "-C", "main", "commit", "--allow-empty", "--message", "Start")
    git(folder, "-C", "main", "worktree", "add", "../tree")
    folder.write("main/.git/info/exclude", "/a.pff\n")
    folder.write("tree/a.pff", GOOD)
    folder.write("tree/b.pff", GOOD)
    assert folder.check("--respect-gitignore", "tree").checked_paths == ["tree/b.pff"]


def test_outside_a_repository_no_gitignore_counts(folder):
    folder.write(".gitignore", "*.pff\n")
    folder.write("a.pff", GOOD)
    assert folder.check("--respect-gitignore").checked_paths == ["a.pff"]


def test_a_named_file_that_is_excluded_gets_a_note(folder):
    folder.write("a.pff", WITH_ERROR)
    folder.write("b.pff", GOOD)
    assert "a.pff is not checked" in folder.run("a.pff", "b.pff", "--exclude=a.*").err
    assert folder.run("--exclude=a.*").err == ""


@pytest.fixture
def linked(folder):
    real = folder.write("m.pff", WITH_WARNING)
    (folder.path / "a.pff").symlink_to("m.pff")
    (folder.path / "z.pff").hardlink_to(real)
    return folder


def test_a_file_is_checked_once_and_under_its_own_name(linked):
    assert linked.check().checked_paths == linked.check("z.pff", "a.pff", "m.pff").checked_paths == ["m.pff"]
    assert linked.check("--exclude", "[mz].pff").checked_paths == ["a.pff"]


def test_a_fix_reaches_every_name(linked):
    assert linked.check("--fix").json["summary"]["fixed"] == 2
    assert [linked.read(f"{name}.pff") for name in "amz"] == [GOOD] * 3


def test_a_baseline_holds_for_every_name(linked):
    linked.run("--write-baseline", "known.json")
    for name in "amz":
        assert linked.run("--strict", "--baseline", "known.json", f"{name}.pff").status == 0


def test_a_link_under_stricter_rules_is_checked_too(folder):
    folder.write("raw/pfflint.toml", 'ignore = ["cigar-query-length"]')
    folder.write("raw/a.pff", WITH_ERROR)
    (folder.path / "release.pff").symlink_to("raw/a.pff")
    assert [finding["path"] for finding in folder.check().findings] == ["release.pff"]
