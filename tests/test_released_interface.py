"""What programs and stored files may rely on. A release may add to these lists, and never take away."""

import inspect
import json
import re
import shutil

import pytest

import pfflint
from pfflint.cli import pfflint as command_line
from pfflint.engine.registry import load_rules
from tests.attributes import PUBLIC
from tests.helpers import FIXTURES, Folder

RELEASED = FIXTURES / "released"


def test_nothing_that_was_released_is_gone():
    present = {f"name {name}" for name in pfflint.__all__ if hasattr(pfflint, name)}
    present |= {f"rule {rule.code} {rule.name}" for rule in load_rules().values()}
    for name, command in command_line.commands.items():
        present |= {f"command {name} {flag}" for parameter in command.params for flag in parameter.opts}
    assert set((RELEASED / "interface.txt").read_text().splitlines()) - present == set()


def attributes_of(owner):
    """Return the names that a class has, those of its fields, and those that its methods set on `self`."""
    names = set(dir(owner))
    for base in owner.__mro__:
        if base.__module__.startswith("pfflint"):
            names.update(base.__annotations__)
            names.update(re.findall(r"self\.(\w+)(?=[\w., :\[\]|]* = )", inspect.getsource(base)))
    return names


@pytest.mark.parametrize("listed", sorted(RELEASED.glob("attributes-*.txt")), ids=lambda path: path.stem)
def test_no_attribute_of_a_released_class_is_gone(listed):
    pairs = [line.split(".") for line in listed.read_text().splitlines()]
    present = {owner: attributes_of(getattr(pfflint, owner)) for owner in dict(pairs)}
    assert [f"{owner}.{name}" for owner, name in pairs if name not in present[owner]] == []


@pytest.mark.parametrize("listed", sorted(RELEASED.glob("manual-*.txt")), ids=lambda path: path.stem)
def test_all_that_the_manual_of_a_release_offered_is_still_public(listed):
    owners = PUBLIC["helpers"] | PUBLIC["attributes"]
    public = {f"{path.rpartition('.')[2]}.{name}" for path, names in owners.items() for name in names}
    assert set(listed.read_text().splitlines()) - public == set()


@pytest.mark.parametrize("release", ["c7c4eb0", "767432a"])
def test_the_baseline_of_each_release_hides_an_exact_finding_that_is_reported_once(release):
    folder = Folder(RELEASED / "exact-once")
    assert folder.check("--plugin=lab.py").rules == ["inverted-sequence"]
    assert folder.check("--plugin=lab.py", f"--baseline={release}.json").rules == []


def test_a_baseline_still_hides_findings_that_are_now_reported_once():
    run = Folder(RELEASED / "1-repeated").check("--strict", "--baseline", "baseline.json")
    assert run.status == 0
    assert run.json["summary"]["baselined"] == 2


@pytest.mark.parametrize("version", ["1"])
def test_a_stored_configuration_and_baseline_still_hold(version):
    run = Folder(RELEASED / version).check("--strict")
    assert run.status == 0
    assert run.json["summary"]["baselined"] == 8
    assert run.checked_paths == ["calls.pff", "pairs.pff", "seeds.fa"]


@pytest.mark.parametrize(
    ("release", "entries"),
    [("72ec755", 41), ("c7c4eb0", 43), ("767432a", 43), ("101716b", 43), ("1.1.0", 43)],
)
def test_the_baseline_of_each_release_hides_all_that_it_hid_even_once_it_is_rewritten(
    folder, release, entries
):
    shutil.copytree(RELEASED / "each-release", folder.path, dirs_exist_ok=True)
    flag = f"--baseline={release}.json"
    assert folder.check(flag).json["summary"]["baselined"] == entries
    (folder.path / "calls").rename(folder.path / "moved")
    assert folder.run(flag, "--prune-baseline").err == f"Dropped 0 unused entries from {release}.json.\n"
    assert "moved/cigars.pff" in json.loads(folder.read(f"{release}.json"))["files"]
    assert folder.check(flag).json["summary"]["baselined"] == entries
