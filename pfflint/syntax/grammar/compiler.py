"""Compile grammar rules to regular expressions with the same meaning.

The grammars are not recursive, so this is mechanical: a PEG never takes back what it matched, and
nor does an atomic group. After changing a `.peg` file, run

    python -m pfflint.syntax.grammar.compiler
"""

import json
import re
from pathlib import Path
from typing import Any

from parsimonious import expressions
from parsimonious.grammar import Grammar

from pfflint.syntax.grammar import FOLDER, LANGUAGES, PATTERNS_PATH


def load(language: str) -> Grammar:
    return Grammar(Path(FOLDER, f"{language}.peg").read_text("utf-8"))


def to_regex(expression: Any, *, capture: bool = True) -> str:
    """Translate an expression of Parsimonious.

    Capitalised rules become named groups, unless they are repeated or only looked at.
    """
    regex = _translate(expression, capture)
    if capture and expression.name[:1].isupper():
        return f"(?P<{expression.name}>{regex})"
    return regex


def _translate(expression: Any, capture: bool) -> str:
    match expression:
        case expressions.Literal():
            return re.escape(expression.literal)
        case expressions.Regex():
            source = expression.re.pattern
            return f"(?>(?s:{source}))" if expression.re.flags & re.DOTALL else f"(?>{source})"
        case expressions.Sequence():
            return "".join(to_regex(member, capture=capture) for member in expression.members)
        case expressions.OneOf():
            choices = "|".join(to_regex(member, capture=capture) for member in expression.members)
            return f"(?>{choices})"
        case expressions.Lookahead():
            sign = "!" if expression.negativity else "="
            return f"(?{sign}{to_regex(expression.members[0], capture=False)})"
        case expressions.Quantifier(min=0, max=1):
            return f"(?>{to_regex(expression.members[0], capture=capture)}|)"
        case expressions.Quantifier(min=0 | 1) if expression.max == float("inf"):
            repeated = to_regex(expression.members[0], capture=False)
            possessive_repeat = "*+" if expression.min == 0 else "++"
            # The inner atomic group works around possessive repeats being wrong before Python 3.11.5.
            return f"(?:(?>{repeated})){possessive_repeat}"
    raise NotImplementedError(f"no regular expression for {expression.as_rule()}")


def patterns_json() -> str:
    """Return the text of `patterns.json`, which has each rule whose name is in lower case."""
    patterns = {
        language: {name: to_regex(rule) for name, rule in load(language).items() if name.islower()}
        for language in LANGUAGES
    }
    return json.dumps(patterns, indent=1) + "\n"


if __name__ == "__main__":
    Path(PATTERNS_PATH).write_text(patterns_json(), "utf-8")
