"""The documentation of rules, which is their docstrings, and of causes."""

import re
from collections.abc import Collection, Iterable
from textwrap import fill, indent

from pfflint.engine.rule import Rule
from pfflint.model.findings import Cause

EXAMPLE = re.compile(r"(?m)^((?:Bad|Good|Given)\b.*):\n((?: {4}.*\n?)+)")
"""An example in a rule's docstring. The groups are its title and its indented lines."""

_WIDTH = 100
_INTRODUCTION = (
    "`pfflint rules --format markdown` writes this page from the rules' docstrings. An **error** breaks\n"
    "the format or contradicts the file's own data. A **warning** is legal but probably wrong.\n"
    "`⇥` stands for a tab. A finding may name one of the [causes](#causes) at the end of this page.\n"
)


def explain_rule(rule: Rule) -> str:
    page = f"{rule.code} {rule.name} ({rule.level})\n\n{rule.doc}\n"
    if not rule.options:
        return page
    options = "".join(f"{name.replace('_', '-')} = {default!r}\n" for name, default in rule.options.items())
    return f"{page}\nOptions:\n{indent(options, '    ')}"


def explain_cause(cause: Cause) -> str:
    texts = (cause.summary, cause.description, cause.advice)
    paragraphs = [fill(text, _WIDTH, break_on_hyphens=False) for text in texts if text]
    return "\n\n".join(paragraphs) + "\n"


def docstring_as_markdown(rule: Rule) -> str:
    """Return a rule's docstring with a blank line above each example, which makes that a code block."""
    return EXAMPLE.sub(r"\1:\n\n\2", rule.doc)


def manual_as_markdown(rules: Collection[Rule], causes: Iterable[Cause]) -> str:
    """Return the text of `docs/rules.md`."""
    parts = ["# Rules\n", _INTRODUCTION, "| Code | Rule | Level | Reports that |", "|---|---|---|---|"]
    for rule in rules:
        parts.append(f"| {rule.code} | [{rule.name}](#{rule.name}) | {rule.level} | {rule.summary} |")
    parts.append("")
    for rule in rules:
        parts.append(f"## {rule.name}\n\n{rule.code}, {rule.level}. {docstring_as_markdown(rule)}\n")
    parts.append("## Causes\n")
    for cause in causes:
        parts.append(f"### {cause.name}\n\n{explain_cause(cause)}")
    return "\n".join(parts)
