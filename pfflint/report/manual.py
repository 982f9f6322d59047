"""A rule's docstring as its documentation."""

import re
from collections.abc import Iterable
from textwrap import dedent, indent
from typing import NamedTuple

from pfflint.engine.rule import Rule

_EXAMPLE = re.compile(r"(?m)^((?:Bad|Good|Given)\b.*):\n((?: {4}.*\n?)+)")


class Example(NamedTuple):
    caption: str
    text: str
    """With ⇥ for each tab."""


def examples(rule: Rule) -> list[Example]:
    return [Example(found[1], dedent(found[2]).rstrip("\n") + "\n") for found in _EXAMPLE.finditer(rule.doc)]


def plain_page(rule: Rule) -> str:
    page = f"{rule.code} {rule.name} ({rule.level})\n\n{rule.doc}\n"
    options = "".join(f"{name.replace('_', '-')} = {default!r}\n" for name, default in rule.options.items())
    return f"{page}\nOptions:\n{indent(options, '    ')}" if options else page


def markdown_body(rule: Rule) -> str:
    return _EXAMPLE.sub(lambda found: f"{found[1]}:\n\n{found[2]}", rule.doc)


def markdown_catalogue(rules: Iterable[Rule]) -> str:
    rules = list(rules)
    rows = [
        f"| {each.code} | [{each.name}](#{each.name}) | {each.level} | {each.summary} |" for each in rules
    ]
    pages = [f"## {each.name}\n\n{each.code}, {each.level}. {markdown_body(each)}\n" for each in rules]
    introduction = (
        "`pfflint rules --format markdown` writes this page from the rules' docstrings. An **error** breaks\n"
        "the format or contradicts the file's own data. A **warning** is legal but probably wrong.\n"
        "`⇥` stands for a tab.\n"
    )
    table = ["| Code | Rule | Level | Reports that |", "|---|---|---|---|", *rows, ""]
    return "\n".join(["# Rules\n", introduction, *table, *pages])
