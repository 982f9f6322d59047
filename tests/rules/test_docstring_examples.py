"""Run the examples in each rule's docstring."""

import gzip
import re
from textwrap import dedent
from typing import NamedTuple

import pytest

from pfflint import lint_path
from pfflint.engine.registry import load_rules
from pfflint.report.manual import EXAMPLE
from tests.helpers import plain

RULES = load_rules().values()
SAVED_AS = {
    None: str.encode,
    "utf-16": lambda text: text.encode("utf-16"),
    "a file without its last line end": lambda text: text.rstrip("\n").encode(),
    "a cut-off gzip file": lambda text: gzip.compress(text.encode())[:-12],
}


class Example(NamedTuple):
    caption: str
    text: str
    """With ⇥ for each tab."""


def examples(rule) -> list[Example]:
    return [Example(match[1], dedent(match[2]).rstrip("\n") + "\n") for match in EXAMPLE.finditer(rule.doc)]


def lint_example(folder, rule, verdict):
    """Write the example with the verdict Bad or Good, and what it needs. Return its findings and path."""
    genomes = {}
    path = None
    sheet = None
    for caption, text in examples(rule):
        if caption == "Given pfflint.toml":
            folder.write("pfflint.toml", text)
        elif match := re.search("Given the genome of (.+)", caption):
            organism = match[1]
            genomes[organism] = folder.write(f"{organism}.fa", text)
        elif match := re.search("Given the SyRI file of (.+)", caption):
            sample = match[1]
            folder.write("syri.out", text)
            sheet = folder.write("sheet.tsv", f"{sample}⇥.⇥syri.out⇥.⇥\n")
        elif match := re.fullmatch(rf"{verdict}(?:, in (?P<name>.+)|, saved as (?P<form>.+))?", caption):
            save = SAVED_AS[match["form"]]
            path = folder.write(match["name"] or "example.pff", save(plain(text)))
    assert path, f"the docstring has no {verdict} example"
    selected = "ALL" if rule.level == "off" else rule.name
    report = lint_path(path, select=[selected], genomes=genomes, sample_sheet=sheet)
    return report.diagnostics, path


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.name)
def test_the_bad_example_is_reported_with_help(folder, rule):
    findings, _ = lint_example(folder, rule, "Bad")
    assert {finding.rule for finding in findings} == {rule.name}
    for finding in findings:
        assert finding.message
        assert finding.help


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.name)
def test_the_good_example_passes_every_rule(folder, rule):
    findings, path = lint_example(folder, rule, "Good")
    assert findings + lint_path(path).diagnostics == []


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.name)
def test_the_docstring_starts_with_one_short_sentence(rule):
    assert rule.summary.endswith(".")
    assert len(rule.summary) < 110
