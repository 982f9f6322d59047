"""Each file in fixtures/ gives the findings that are stored beside it."""

import json

import pytest
from jsonschema import Draft202012Validator

from pfflint.engine.registry import load_rules
from pfflint.schemas import schema_text
from tests.helpers import EXPECTED_REPORTS, VALID_FIXTURES, Folder

REPORT = Draft202012Validator(json.loads(schema_text("report")))


def report_of(path):
    run = Folder(path.parent).check("--strict", path.name)
    REPORT.validate(run.json)
    return run


@pytest.mark.parametrize("path", VALID_FIXTURES, ids=lambda path: path.name)
def test_a_valid_fixture_passes(path):
    run = report_of(path)
    assert run.status == 0
    assert run.places == []
    assert run.json["files"][0]["rows"] > 0


@pytest.mark.parametrize("expected", EXPECTED_REPORTS, ids=lambda path: path.stem)
def test_an_invalid_fixture_has_its_findings(expected):
    run = report_of(expected.with_suffix(""))
    line = "{path}:{line}:{column}: {severity} {code} {rule}: {message}\n"
    assert "".join(line.format(**finding) for finding in run.findings) == expected.read_text("utf-8")
    assert run.status == 1


def test_every_rule_has_a_fixture():
    findings = "".join(path.read_text("utf-8") for path in EXPECTED_REPORTS)
    assert [name for name in load_rules() if f" {name}: " not in findings] == []
