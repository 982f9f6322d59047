"""The commands and flags with which pfflint describes itself, such as `rules`, `explain` and `--help`."""

import os

import pytest
from click import Option
from jsonschema import Draft202012Validator

import pfflint
from pfflint.cli import pfflint as commands
from pfflint.engine.registry import load_rules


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
    assert page.startswith("PFF501 cigar-query-length (error)\n\nThe length of a range differs")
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


def test_every_flag_of_every_command_has_a_line_of_help():
    options = [option for command in commands.commands.values() for option in command.params]
    undescribed = [option.name for option in options if isinstance(option, Option) and not option.help]
    assert undescribed == ["stdio"]  # It is hidden.


@pytest.mark.parametrize("width", [50, 80, 120])
def test_the_list_of_rules_fits_the_terminal_and_loses_no_word(folder, monkeypatch, width):
    unwrapped = folder.run("rules").out
    monkeypatch.setenv("COLUMNS", str(width))
    out = folder.run("rules").out
    assert max(map(len, out.splitlines())) <= width
    assert out.split() == unwrapped.split()


def test_explain_fits_its_prose_to_the_terminal_and_keeps_each_example_whole(folder, monkeypatch):
    monkeypatch.setenv("COLUMNS", "50")
    for name, rule in load_rules().items():
        lines = folder.run("explain", name).out.splitlines()
        prose = [line for line in lines if " " in line and not line.startswith(" ")]
        assert max(map(len, prose)) <= 50
        examples = [line for line in rule.doc.splitlines() if line.startswith(" ")]
        assert [line for line in lines if line.startswith(" ")][: len(examples)] == examples
        assert " ".join(rule.doc.split()) in " ".join(" ".join(lines).split())
    assert max(map(len, folder.run("explain", "one-too-low").out.splitlines())) <= 50


def test_explain_keeps_the_items_of_a_list_and_the_titles_of_examples_apart(folder):
    plugin = '''
        from pfflint import Row, rule

        @rule("LAB001", "error")
        def mine(row: Row):
            """Two things
            are wrong:
            - the first
            - the second
            Bad:
                a row
            """
    '''
    folder.write("lab.py", plugin)
    out = folder.run("explain", "mine", "--plugin=lab.py").out
    assert out.endswith("\nTwo things are wrong:\n- the first\n- the second\nBad:\n    a row\n")


@pytest.mark.parametrize("format", ["json", "markdown"])
def test_the_other_formats_of_rules_do_not_depend_on_the_terminal(folder, monkeypatch, format):
    wide = folder.run("rules", "--format", format).out
    monkeypatch.setenv("COLUMNS", "50")
    assert folder.run("rules", "--format", format).out == wide


@pytest.mark.parametrize(("encoding", "tab"), [("utf-8", "⇥"), ("ascii", "<tab>"), ("latin-1", "<tab>")])
def test_explain_shows_a_tab_in_a_way_that_the_output_can_hold(folder, encoding, tab):
    out = folder.run("explain", "PFF501", env={**os.environ, "PYTHONIOENCODING": encoding}).out
    assert f"#ANN{tab}ref{tab}A" in out
    assert f"In the examples, {tab} stands for a tab." in out
