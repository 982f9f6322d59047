"""Ask Parsimonious where a text fails, and say what it expected in a user's words."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Any

from parsimonious import expressions
from parsimonious.exceptions import ParseError
from parsimonious.grammar import Grammar

from pfflint.syntax.grammar import Failure
from pfflint.syntax.grammar.compiler import load, to_regex
from pfflint.wording import listed

_PUNCTUATION = {"colon": "':'", "comma": "','", "dash": "'-'", "finished": "nothing more"}
# For each language, the words for the rules that a message may name, in the order in which it lists them.
_EXPECTED = {
    "pff": {
        "name": "a sequence name",
        "Start": "a coordinate in digits",
        "End": "an end coordinate in digits",
        "no_more": "only digits",
        "Count": "the count of a CIGAR operation",
        "Code": "a CIGAR operation: one of M I D N S H P = X",
        "Organism": "the name of a sample",
        "Index": "the number of a range in that sample's cell",
        "Representative": "the name of the representative",
        "Label": "a type, such as SYN",
        "Type": "a type, such as CORESYN1",
        "First": "a number",
        "Last": "the number of the last record",
        **_PUNCTUATION,
    },
    "smitten": {
        "Sequence": "a sequence name",
        "Start": "a start position in digits",
        "End": "an end position in digits",
        "Orientation": "a strand: + or -",
        "underscore": "'_'",
        **_PUNCTUATION,
    },
    "fardes": {
        "Name": "a feature ID that starts with a letter",
        "Special": "an interval",
        "number": "a number",
        "unbounded": "'*'",
        "unit": "a unit (b, kb, Mb or Gb)",
        "type": "a feature type",
        "semicolon": "';'",
        "open_types": "'('",
        "close_types": "')'",
        "open_length": "'['",
        "close_length": "']'",
        **_PUNCTUATION,
    },
}


def explain(language: str, name: str, text: str) -> Failure:
    """Return the farthest place that a rule gets to in a text, with everything that it tried there."""
    grammar = _load_skipping_grammar(language)
    # Parsimonious's cache: for each expression and offset, the node that matched, or None.
    attempts: defaultdict[int, dict[int, object]] = defaultdict(dict)
    rule: Any = grammar[name]
    rule.match_core(text, 0, attempts, ParseError(text))
    _try_at_the_end(rule, text, attempts)

    expected_by_offset: defaultdict[int, list[str]] = defaultdict(list)
    for rule_name, words in _EXPECTED[language].items():
        if rule_name not in grammar:
            continue
        for offset, node in attempts[id(grammar[rule_name])].items():
            if node is None and words not in expected_by_offset[offset]:
                expected_by_offset[offset].append(words)
    farthest = max(expected_by_offset)
    return Failure(farthest, listed(expected_by_offset[farthest], "or"), text[farthest : farthest + 1])


def _try_at_the_end(rule: Any, text: str, attempts: Any) -> None:
    """Try what is optional at the end of the text. Parsimonious skips that, and so does not expect it."""
    end = len(text)
    for part in _walk(rule):
        if not isinstance(part, expressions.Quantifier):
            continue
        for offset, node in list(attempts[id(part)].items()):
            could_repeat_at_end = node and node.end == end and part.max > 1
            if offset == end or could_repeat_at_end:
                part.members[0].match_core(text, end, attempts, ParseError(text))


@cache
def _load_skipping_grammar(language: str) -> Grammar:
    """Load a grammar in which each repetition takes all but its last turn in one step.

    Parsimonious would otherwise build a node for each of a CIGAR's millions of operations.
    """
    grammar = load(language)
    parts = {id(part): part for rule in grammar.values() for part in _walk(rule)}
    repetitions = [
        part for part in parts.values() if isinstance(part, expressions.Quantifier) and part.max > 1
    ]
    # One repetition may hold another, so all are compiled before any is changed.
    shortcuts = [_make_shortcut(repetition.members[0], grammar) for repetition in repetitions]
    for repetition, shortcut in zip(repetitions, shortcuts, strict=True):
        repetition.members = (expressions.OneOf(shortcut, repetition.members[0]),)
    return grammar


def _walk(expression: Any) -> Iterator[Any]:
    """Yield an expression and all that it is made of."""
    yield expression
    for member in getattr(expression, "members", ()):
        yield from _walk(member)


def _make_shortcut(repeated: Any, grammar: Grammar) -> Any:
    """Make an expression that matches `repeated` as long as another turn of it follows."""
    turn = f"(?>{to_regex(repeated, capture=False)})"
    pattern = re.compile(f"(?:(?>{turn}(?={turn})))++")

    def end_of_run(text: str, position: int) -> int | None:
        run = pattern.match(text, position)
        return run.end() if run else None

    return expressions.expression(end_of_run, "", grammar)
