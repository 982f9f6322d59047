import json

import pytest
from jsonschema import Draft202012Validator

from pfflint.engine.registry import load_rules
from pfflint.schemas import schema_text
from tests.helpers import FIXTURES, Folder

VALID = sorted((FIXTURES / "valid").iterdir())
EXPECTED = sorted((FIXTURES / "invalid").rglob("*.expected"))
REPORT = Draft202012Validator(json.loads(schema_text("report")))


def report_of(path):
    run = Folder(path.parent).check("--strict", path.name)
    REPORT.validate(run.json)
    return run


@pytest.mark.parametrize("path", VALID, ids=lambda path: path.name)
def test_a_valid_fixture_passes(path):
    run = report_of(path)
    assert (run.status, run.places) == (0, [])
    assert run.json["files"][0]["rows"] > 0


@pytest.mark.parametrize("expected", EXPECTED, ids=lambda path: path.stem)
def test_an_invalid_fixture_has_its_findings(expected):
    run = report_of(expected.with_suffix(""))
    line = "{path}:{line}:{column}: {severity} {code} {rule}: {message}\n"
    assert "".join(line.format(**each) for each in run.json["diagnostics"]) == expected.read_text("utf-8")
    assert run.status == 1


def test_every_rule_has_a_fixture():
    findings = "".join(path.read_text("utf-8") for path in EXPECTED)
    assert [name for name in load_rules() if f" {name}: " not in findings] == []
