"""What a CIGAR adds up to."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pfflint.syntax.grammar import Production
from pfflint.syntax.numbers import whole_number

OPERATION = Production("pff", "operation")
_LONE_ALIGNMENT = Production("pff", "lone_alignment")

ADVANCES_QUERY = "MI=X"
ADVANCES_TARGET = "MDN=X"
MEANINGLESS = "SHNP"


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


def operations(cigar: str) -> Iterator[tuple[int, str, re.Match[str]]]:
    """Each operation's count, its letter, and where it stands in the text."""
    for found in OPERATION.pattern.finditer(cigar):
        digits, code = found.groups()
        yield int(digits) if len(digits) < 20 else whole_number(digits), code, found


def measure(cigar: str) -> Measure:
    query = target = redundant = meaningless = 0
    previous = ""
    for count, code, _ in operations(cigar):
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
