"""The documentation of rules, which is their docstrings, and of causes."""

import re
from collections.abc import Iterable
from textwrap import fill, indent

from pfflint.engine.rule import Rule
from pfflint.model.findings import Cause

EXAMPLE = re.compile(r"(?m)^((?:Bad|Good|Given)\b.*):\n((?: {4}.*\n?)+)")


def plain_page(rule: Rule) -> str:
    page = f"{rule.code} {rule.name} ({rule.level})\n\n{rule.doc}\n"
    options = "".join(f"{name.replace('_', '-')} = {default!r}\n" for name, default in rule.options.items())
    return f"{page}\nOptions:\n{indent(options, '    ')}" if options else page


def cause_page(cause: Cause) -> str:
    paragraphs = (cause.summary, cause.description, cause.advice)
    return "\n\n".join(fill(each, 100, break_on_hyphens=False) for each in paragraphs if each) + "\n"


def markdown_body(rule: Rule) -> str:
    return EXAMPLE.sub(lambda found: f"{found[1]}:\n\n{found[2]}", rule.doc)


def markdown_catalogue(rules: Iterable[Rule], causes: Iterable[Cause]) -> str:
    rules = list(rules)
    rows = [f"| {it.code} | [{it.name}](#{it.name}) | {it.level} | {it.summary} |" for it in rules]
    pages = [f"## {each.name}\n\n{each.code}, {each.level}. {markdown_body(each)}\n" for each in rules]
    introduction = (
        "`pfflint rules --format markdown` writes this page from the rules' docstrings. An **error** breaks\n"
        "the format or contradicts the file's own data. A **warning** is legal but probably wrong.\n"
        "`⇥` stands for a tab. A finding may name one of the [causes](#causes) at the end of this page.\n"
    )
    table = ["| Code | Rule | Level | Reports that |", "|---|---|---|---|", *rows, ""]
    pages += ["## Causes\n", *(f"### {each.name}\n\n{cause_page(each)}" for each in causes)]
    return "\n".join(["# Rules\n", introduction, *table, *pages])
