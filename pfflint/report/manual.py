"""The documentation of rules, which is their docstrings, and of causes."""

import re
from collections.abc import Collection, Iterable
from textwrap import fill, indent
from typing import TextIO

from pfflint.engine.rule import Rule
from pfflint.model.findings import Cause
from pfflint.wording import choose_symbols, spell_for

EXAMPLE = re.compile(r"(?m)^((?:Bad|Good|Given)\b.*):\n((?: {4}.*\n?)+)")
"""An example in a rule's docstring. The groups are its title and its indented lines."""

_WIDTH = 100
_TAB_IN_EXAMPLES = "⇥"
# A paragraph of prose goes on until a blank or indented line, an item of a list, or an example's title.
_PARAGRAPH = re.compile(r"(?m)^\S.*(?:\n(?![-*] |\d+\. |(?:Bad|Good|Given)\b.*:$)\S.*)*")
# With less room than this beside the names, each summary stands below its name.
_NARROWEST_SUMMARY = 35
_INDENT = " " * 8
_ABOUT_CAUSES = (
    "A cause is one mistake that lies behind many findings. You can select or ignore it as you would a rule. "
    "`pfflint explain NAME` says more about a rule or a cause."
)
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


def fit_page(page: str, out: TextIO, width: int) -> str:
    """Fit the page of a rule or a cause to a terminal. Prose is wrapped, and indented lines stay whole."""
    if _TAB_IN_EXAMPLES in page:
        page += f"\nIn the examples, {_TAB_IN_EXAMPLES} stands for a tab.\n"
    page = spell_for(out, page.replace(_TAB_IN_EXAMPLES, choose_symbols(out).tab))
    return _PARAGRAPH.sub(lambda paragraph: _wrap(paragraph[0], width), page)


def list_rules_and_causes(rules: Collection[Rule], causes: Collection[Cause], out: TextIO, width: int) -> str:
    """Return a table of the rules and one of the causes, fitted to a terminal."""
    name_width = max(len(rule.name) for rule in rules)
    lines = []
    for rule in rules:
        label = f"{rule.code}  {rule.name:<{name_width}}  {rule.level:<7}  "
        lines.append(_format_entry(label, spell_for(out, rule.summary), width))
    lines += ["", _wrap(_ABOUT_CAUSES, width)]
    for cause in causes:
        label = f"cause   {cause.name:<{name_width}}  "
        lines.append(_format_entry(label, spell_for(out, cause.summary), width))
    return "\n".join(lines) + "\n"


def _format_entry(label: str, summary: str, width: int) -> str:
    """Put a summary beside its label, or below it if the terminal is narrow."""
    if not summary:
        return label.rstrip()
    if width - len(label) < _NARROWEST_SUMMARY:
        return f"{label.rstrip()}\n{_wrap(summary, width, prefix=_INDENT)}"
    return _wrap(summary, width, prefix=label)


def _wrap(text: str, width: int, prefix: str = "") -> str:
    """Break a text into lines that are indented past the prefix. A flag or a name is never cut."""
    return fill(
        text,
        width,
        initial_indent=prefix,
        subsequent_indent=" " * len(prefix),
        break_long_words=False,
        break_on_hyphens=False,
    )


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
    parts.append("[The defects of msyd](msyd.md) says more about the causes that are msyd's own mistakes.\n")
    for cause in causes:
        parts.append(f"### {cause.name}\n\n{explain_cause(cause)}")
    return "\n".join(parts)
