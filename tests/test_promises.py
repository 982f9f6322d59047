"""What programs and stored files may rely on. A release may add to these lists, and never take away."""

import pytest

import pfflint
from pfflint.cli import pfflint as command_line
from pfflint.engine.registry import load_rules
from tests.helpers import FIXTURES, Folder

RELEASED = FIXTURES / "released"


def test_nothing_that_was_released_is_gone():
    present = {f"name {name}" for name in pfflint.__all__ if hasattr(pfflint, name)}
    present |= {f"rule {each.code} {each.name}" for each in load_rules().values()}
    for name, command in command_line.commands.items():
        present |= {f"command {name} {flag}" for parameter in command.params for flag in parameter.opts}
    assert set((RELEASED / "interface.txt").read_text().splitlines()) - present == set()


def test_a_baseline_still_hides_findings_that_are_now_reported_once():
    run = Folder(RELEASED / "1-repeated").check("--strict", "--baseline", "baseline.json")
    assert (run.status, run.json["summary"]["baselined"]) == (0, 2)


@pytest.mark.parametrize("version", ["1"])
def test_a_stored_configuration_and_baseline_still_hold(version):
    run = Folder(RELEASED / version).check("--strict")
    assert (run.status, run.json["summary"]["baselined"]) == (0, 8)
    assert [each["path"] for each in run.json["files"]] == ["calls.pff", "pairs.pff", "seeds.fa"]
