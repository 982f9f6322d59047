"""Git is the judge of what a pattern means."""

import json
import random

import pytest

from pfflint.config.patterns import Exclusions
from tests.git import git
from tests.helpers import GOOD, Folder

FOLDERS = ["", "scratch/", "scratch/deep/", "a/", "a/scratch/", "a/b c/", "a/keep.pff.d/"]
FILES = [above + name for above in FOLDERS for name in ("keep.pff", "x1.pff")] + ["#a.pff", "!a.pff"]
LINES = [
    *"* ** */ **/ /* /*/ */* *.pff keep.pff keep.pff/ /keep.pff **/keep.pff */keep.pff keep* a a/ /a".split(),  # noqa: SIM905
    *"scratch scratch/ /scratch/ scratch/* scratch/** scratch/**/ scratch/*/ scratch/keep.pff a/*".split(),  # noqa: SIM905
    *r"**/scratch/** a/**/x1.pff **/**/deep s**h x?.pff x[0-9].pff [!k]*.pff [^x]* \#a.pff \!a.pff".split(),  # noqa: SIM905
    *["#a.pff", "b c/", "x1.pff  ", "x1.pff\\ ", " keep.pff", "/", "scratch//keep.pff"],
]


@pytest.fixture(scope="module")
def tree(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("tree"))
    git(folder, "init")
    for name in FILES:
        folder.write(name, GOOD)
    return folder


def kept_by_git(folder, lines):
    folder.write(".gitignore", "\n".join(lines).encode())
    ignored = git(folder, "check-ignore", "-z", "--stdin", stdin="\0".join(FILES), statuses=(0, 1))
    return sorted(set(FILES) - set(ignored.split("\0")))


@pytest.mark.parametrize(
    "lines",
    [
        ["scratch/**", "!scratch/keep.pff"],
        ["scratch/", "!scratch/keep.pff"],
        ["*", "!*/", "!keep.pff"],
        ["/*", "!/a", "/a/*", "!/a/scratch"],
    ],
    ids=" ".join,
)
def test_a_search_and_a_named_file_agree_with_git(tree, lines):
    kept = kept_by_git(tree, lines)
    tree.write("pfflint.toml", f"exclude = {json.dumps(lines)}")
    assert sorted(tree.check().checked_paths) == sorted(tree.check(*FILES).checked_paths) == kept


def test_patterns_alone_and_together_agree_with_git(tree):
    draw = random.Random(0)
    alone = [[line] for line in LINES]
    mixed = [[draw.choice(["", "!"]) + line for line in draw.sample(LINES, 4)] for _ in range(80)]
    for lines in alone + mixed:
        exclusions = Exclusions(str(tree.path), lines)
        kept = sorted(name for name in FILES if not exclusions.match(str(tree.path / name)))
        assert kept == kept_by_git(tree, lines), lines


def test_an_excluded_folder_with_its_own_configuration_is_checked_only_from_inside(folder):
    folder.write("pfflint.toml", 'exclude = ["vendor/"]')
    folder.write("vendor/pfflint.toml", "")
    folder.write("vendor/a.pff", GOOD)
    assert folder.check().checked_paths == folder.check("vendor/a.pff").checked_paths == []
    assert folder.check(cwd=folder.path / "vendor").checked_paths == ["a.pff"]


def test_no_wildcard_stands_for_the_way_out_of_the_configurations_folder(folder):
    folder.write("settings/lab.toml", 'exclude = [".*", "../b.pff", "c.*"]')
    for name in "abc":
        folder.write(f"{name}.pff", GOOD)
    assert folder.check("--config", "settings/lab.toml").checked_paths == ["a.pff"]


def test_other_keys_take_a_file_back_from_a_folder(folder):
    folder.write("pfflint.toml", 'identifier-files = ["seeds/", "!seeds/b.fa"]')
    for name in "ab":
        folder.write(f"seeds/{name}.fa", ">c:1-2\nAC\n")
    assert folder.check().checked_paths == ["seeds/a.fa"]


def test_a_broken_pattern_is_named(folder):
    folder.write("pfflint.toml", "exclude = ['scratch\\']")
    run = folder.run("pfflint.toml")
    assert "exclude: 'scratch" in run.err
    assert "not a valid pattern" in run.err
    assert run.status == 2
