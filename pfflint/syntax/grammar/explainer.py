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
    """The farthest place that the rule gets to, with everything it tried there."""
    grammar = _skipping_grammar(language)
    # Parsimonious's cache: for each expression and offset, the node that matched, or None.
    attempts: defaultdict[int, dict[int, object]] = defaultdict(dict)
    rule: Any = grammar[name]
    rule.match_core(text, 0, attempts, ParseError(text))
    _try_at_the_end(rule, text, attempts)
    failures = [
        (offset, words)
        for tried, words in _EXPECTED[language].items()
        if tried in grammar
        for offset, node in attempts[id(grammar[tried])].items()
        if node is None
    ]
    farthest = max(offset for offset, _ in failures)
    expected = dict.fromkeys(words for offset, words in failures if offset == farthest)
    return Failure(farthest, listed(expected, "or"), text[farthest : farthest + 1])


def _try_at_the_end(rule: Any, text: str, attempts: Any) -> None:
    """At the end of the text, Parsimonious skips what is optional, and so does not expect it."""
    for part in _parts(rule):
        if isinstance(part, expressions.Quantifier):
            for offset, node in list(attempts[id(part)].items()):
                if offset == len(text) or (node and node.end == len(text) and part.max > 1):
                    part.members[0].match_core(text, len(text), attempts, ParseError(text))


@cache
def _skipping_grammar(language: str) -> Grammar:
    """The grammar, with each repetition taking all but its last turn in one step.

    Parsimonious would otherwise build a node for each of a CIGAR's millions of operations.
    """
    grammar = load(language)
    everything = {id(part): part for rule in grammar.values() for part in _parts(rule)}
    repetitions = [p for p in everything.values() if isinstance(p, expressions.Quantifier) and p.max > 1]
    turns = [f"(?>{to_regex(each.members[0], capture=False)})" for each in repetitions]
    runs = [re.compile(f"(?:(?>{turn}(?={turn})))++") for turn in turns]
    for repetition, run in zip(repetitions, runs, strict=True):
        repetition.members = (expressions.OneOf(_matcher(run, grammar), repetition.members[0]),)
    return grammar


def _parts(expression: Any) -> Iterator[Any]:
    yield expression
    for member in getattr(expression, "members", ()):
        yield from _parts(member)


def _matcher(pattern: re.Pattern[str], grammar: Grammar) -> Any:
    def end_of_run(text: str, position: int) -> int | None:
        return found.end() if (found := pattern.match(text, position)) else None

    return expressions.expression(end_of_run, "", grammar)
