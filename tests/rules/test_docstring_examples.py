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
    return [Example(found[1], dedent(found[2]).rstrip("\n") + "\n") for found in EXAMPLE.finditer(rule.doc)]


def findings(folder, rule, verdict):
    """What all rules say of the example with this verdict."""
    genomes, path, sheet = {}, None, None
    for caption, text in examples(rule):
        if caption == "Given pfflint.toml":
            folder.write("pfflint.toml", text)
        elif organism := caption.partition("Given the genome of ")[2]:
            genomes[organism] = folder.write(f"{organism}.fa", text)
        elif sample := caption.partition("Given the SyRI file of ")[2]:
            folder.write("syri.out", text)
            sheet = folder.write("sheet.tsv", f"{sample}⇥.⇥syri.out⇥.⇥\n")
        elif found := re.fullmatch(rf"{verdict}(?:, in (.+)|, saved as (.+))?", caption):
            path = folder.write(found[1] or "example.pff", SAVED_AS[found[2]](plain(text)))
    assert path, f"the docstring has no {verdict} example"
    return lint_path(
        path, select=["ALL" if rule.level == "off" else rule.name], genomes=genomes, sample_sheet=sheet
    ).diagnostics, path


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.name)
def test_the_bad_example_is_reported_with_help(folder, rule):
    found, _ = findings(folder, rule, "Bad")
    assert {each.rule for each in found} == {rule.name}
    assert all(each.message and each.help for each in found)


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.name)
def test_the_good_example_passes_every_rule(folder, rule):
    found, path = findings(folder, rule, "Good")
    assert found + lint_path(path).diagnostics == []


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.name)
def test_the_docstring_starts_with_one_short_sentence(rule):
    assert rule.summary.endswith(".")
    assert len(rule.summary) < 110
