"""The parser of Smitten identifiers."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pfflint import Identifier, ParseError, Subrange, parse_identifier
from tests.helpers import random_bases, reverse_complement

GENOME = random_bases(300, seed=1)


def cut(sequence, start, end, strand):
    piece = sequence[start - 1 : end]
    return piece if strand == "+" else reverse_complement(piece)


@pytest.mark.parametrize(
    ("text", "version", "v2"),
    [
        ("mm39:chrY", None, "mm39:chrY"),
        ("contig_7", None, "contig_7"),
        ("contig_7_20_90_R_5_6", 0, "contig_7:20-90_-:5-6_+"),
        ("mm39:chrY:90-20:5-6", 1, "mm39:chrY:20-90_-:5-6_+"),
        ("contig_1_9:2-3", 1, "contig_1_9:2-3_+"),
        ("chrY:7-7_-", 2, "chrY:7-7_-"),
    ],
)
def test_each_version_converts_to_v2(text, version, v2):
    identifier = parse_identifier(text)
    assert identifier.version == version
    assert identifier.v2 == v2


def test_the_parts_are_typed():
    assert parse_identifier("mm39:chrY:5-9_-") == Identifier("mm39", "chrY", (Subrange(5, 9, "-"),), 2)
    assert parse_identifier("contig_1_9", v0=False) == Identifier(None, "contig_1_9")


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("", 1, "a sequence name"),
        ("chrY:0-5", 6, "holds a 0"),
        ("chrY:9-5_+", 6, "descends"),
        ("chrY_9_5", 6, "descends"),
        ("chrY:11-20:5-11", 12, "which has 10 bases"),
        ("chrY:1-9:1-5_+", 6, "written in Smitten V1"),
        ("chrY:1-10_2_3", 6, "written in Smitten V1, but the last range is written in V0"),
        ("chrY:1-10_+_2_3", 6, "written in Smitten V2, but the last range is written in V0"),
        ("mm39:chrY:1-9_?", 15, "a strand"),
    ],
)
def test_an_error_has_its_column(text, column, words):
    with pytest.raises(ParseError, match=words) as raised:
        parse_identifier(text)
    assert raised.value.column == column


@given(st.data())
def test_normalizing_names_the_bases_that_cutting_gives(data):
    text = "chrY"
    bases = GENOME
    for _ in range(data.draw(st.integers(1, 4))):
        start = data.draw(st.integers(1, len(bases)))
        end = data.draw(st.integers(start, len(bases)))
        strand = data.draw(st.sampled_from("+-"))
        text = f"{text}:{start}-{end}_{strand}"
        bases = cut(bases, start, end, strand)
    (subrange,) = parse_identifier(text).normalized().ranges
    assert cut(GENOME, *subrange) == bases
