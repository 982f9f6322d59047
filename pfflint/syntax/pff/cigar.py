"""What a CIGAR adds up to."""

from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

from pfflint.syntax.grammar import Production
from pfflint.syntax.numbers import whole_number

OPERATION = Production("pff", "operation")
_LONE_ALIGNMENT = Production("pff", "lone_alignment")

ADVANCES_QUERY = "MI=X"
ADVANCES_TARGET = "MDN=X"
MEANINGLESS = "SHNP"
# A CIGAR can have millions of operations, so it is split this much at a time.
_PIECE_CHARACTERS = 1 << 14


class Measure(NamedTuple):
    query_length: int
    target_length: int
    redundant_operations: int
    """How many have a count of 0, or repeat the one before."""
    meaningless_operations: int
    """How many are clips, skips or padding."""


def is_alignment(text: str) -> bool:
    """Whether the text is a CIGAR, or `organism:index:CIGAR`."""
    return _LONE_ALIGNMENT.pattern.match(text) is not None


def operations(cigar: str) -> Iterator[tuple[int, str]]:
    """The count and the letter of each operation of a CIGAR that the grammar accepts."""
    return chain.from_iterable(map(_operations_of, _pieces(cigar)))


def _pieces(cigar: str) -> Iterator[str]:
    start = 0
    while found := OPERATION.pattern.search(cigar, start + _PIECE_CHARACTERS):
        yield cigar[start : found.end()]
        start = found.end()
    yield cigar[start:]


def _operations_of(piece: str) -> Iterator[tuple[int, str]]:
    parts = OPERATION.pattern.split(piece)
    counts, codes = parts[1::3], parts[2::3]
    is_common = max(map(len, counts), default=0) < 20
    return zip(map(int if is_common else whole_number, counts), codes, strict=True)


def operation_bounds(cigar: str, index: int) -> tuple[int, int]:
    return next(islice(OPERATION.pattern.finditer(cigar), index, None)).span()


def measure(cigar: str) -> Measure:
    query = target = redundant = meaningless = 0
    previous = ""
    for count, code in operations(cigar):
        if code in ADVANCES_QUERY:
            query += count
        if code in ADVANCES_TARGET:
            target += count
        if code == previous or not count:
            redundant += 1
        if code in MEANINGLESS:
            meaningless += 1
        previous = code
    return Measure(query, target, redundant, meaningless)
