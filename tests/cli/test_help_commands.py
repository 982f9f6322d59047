"""The commands and flags with which pfflint describes itself, such as `rules`, `explain` and `--help`."""

import pytest
from jsonschema import Draft202012Validator

import pfflint


def test_version(folder):
    assert folder.run("--version") == (0, f"pfflint {pfflint.__version__}\n", "")


def test_rules_lists_each_with_its_code_and_level(folder):
    rules, causes = folder.run("rules").out.split("\n\n")
    listed = [line.split()[:3] for line in rules.splitlines()]
    assert "one-too-low" in causes
    assert ["PFF703", "identifier-legacy", "off"] in listed
    as_json = folder.run("rules", "--format", "json").json
    assert [rule["name"] for rule in as_json] == [name for _, name, _ in listed]


def test_explain_takes_a_name_or_a_code(folder):
    page = folder.run("explain", "PFF501").out
    assert page.startswith("PFF501 cigar-query-length (error)\n\nA CIGAR does not cover")
    assert folder.run("explain", "cigar-query-length").out == page
    assert folder.run("explain", "cigar-query").status == 2


@pytest.mark.parametrize("name", ["report", "config", "baseline"])
def test_each_schema_is_a_valid_one(folder, name):
    schema = folder.run("schema", name).json
    Draft202012Validator.check_schema(schema)
    assert not Draft202012Validator(schema).is_valid({"unheard-of": 1})


def test_the_help_of_check_comes_in_groups_with_the_genomes_first(folder):
    out = folder.run("check", "--help").out
    assert out.count("pfflint calls") == 3
    assert out.index("\nGenomes:") < out.index("\nFixes:") < out.index("--jobs")
