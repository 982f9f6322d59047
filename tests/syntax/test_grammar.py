"""The regular expressions must mean just what the grammars do."""

import random
import re
from pathlib import Path

import pytest
from parsimonious.exceptions import ParseError

from pfflint.syntax.grammar import PATTERNS_PATH, Production
from pfflint.syntax.grammar.compiler import load, patterns_json

# For each rule that the program enters by, texts that it accepts.
SEEDS = {
    ("pff", "ann_item"): ["1:x:1-10", "hg38:c:1-9_+:2-3:a:10-1,5=1X,A:2:10=", "B:Chr1:3"],
    ("pff", "snp_item"): ["12:X:400,A", "c:1-9:x:4-4"],
    ("pff", "bed_item"): ["Chr1:1-10,ref,3=2I", "c:5-9:1-2,A"],
    ("pff", "psf_item"): ["Chr1:1-10,10=", "A:c:a:1-2"],
    ("pff", "chromosome"): ["Chr1", "hg38:c:1-9_-:1-2"],
    ("pff", "coordinate"): ["100"],
    ("pff", "bed_annotation"): ["MERASYN1-2"],
    ("pff", "psf_annotation"): ["CORESYN12"],
    ("smitten", "identifier"): ["hg38:chr1:100-200_-:10-20_+", "c:9-1"],
    ("smitten", "v0_identifier"): ["hg38:c_1_100_200_R_1_5", "c:1-9_R"],
    ("fardes", "element"): ["^B_1?", "1:*(tRNA;rRNA)[<=2 kb]", "<.>", "[~3Mbp]", ">2[1b:5Gkb]"],
}
PIECES = [*":,;-_+.=XQR09é\n <>[]()*~?", "", "1-2", ":x"]


def variations(seeds):
    chance = random.Random(1)
    for _ in range(600):
        text = chance.choice(seeds)
        for _ in range(chance.randrange(3)):
            offset = chance.randint(0, len(text))
            text = text[:offset] + chance.choice(PIECES) + text[offset + chance.choice([0, 1, 1, 4]) :]
        yield text


def spans(node):
    yield node.expr_name, (node.start, node.end)
    for child in node.children:
        yield from spans(child)


def test_the_stored_patterns_are_current():
    stored = Path(PATTERNS_PATH).read_text("utf-8")
    assert stored == patterns_json(), "run: python -m pfflint.syntax.grammar.compiler"


@pytest.mark.parametrize(("language", "name"), SEEDS)
def test_the_pattern_and_parsimonious_agree(language, name):
    rule = load(language)[name]
    production = Production(language, name)
    verdicts = set()
    for text in variations(SEEDS[language, name]):
        match = production.pattern.match(text)
        try:
            parsed = set(spans(rule.parse(text)))
        except ParseError:
            parsed = None
        assert bool(match) == bool(parsed), text
        verdicts.add(bool(match))
        if match:
            groups = {(group, match.span(group)) for group in match.groupdict() if match[group]}
            assert groups <= parsed, text
        elif name != "v0_identifier":  # What is not V0 is explained as V2.
            failure = production.explain(text)
            assert failure.found == text[failure.offset : failure.offset + 1]
            assert not re.search(r"[a-z]_[a-z]|[a-z][A-Z][a-z]", failure.expected), "a rule's name shows"
    assert verdicts == {True, False}
