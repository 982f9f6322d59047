"""Read the operations of many CIGARs at once."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Bytes, Integers, as_bytes
from pfflint.syntax.numbers import whole_number

# The arrays of a piece this long stay in the processor's cache.
_PIECE_CHARACTERS = 1 << 17
_NO_DIGIT = re.compile("[^0-9]")
# Sums of numbers up to this long stay far below 2^63.
_MAX_DIGITS = 10
_TAB = ord("\t")


class Tokens(NamedTuple):
    """Each character that is no digit, with the number before it. A tab ends each CIGAR."""

    codes: Bytes
    counts: Integers
    digits: Integers


def read_operations(cigars: list[str]) -> Iterator[tuple[Integers, Integers, Bytes]]:
    """In pieces: which CIGAR each operation belongs to, its count, and its letter or a tab."""
    first = 0
    for codes, counts, _ in _tokens(cigars):
        is_end = codes == _TAB
        owners = np.cumsum(is_end) + first
        first = owners[-1]
        yield owners - is_end, counts, codes


def _tokens(cigars: list[str]) -> Iterator[Tokens]:
    text, start = "\t".join([*cigars, ""]), 0
    while start < len(text):
        found = _NO_DIGIT.search(text, start + _PIECE_CHARACTERS)
        end = found.end() if found else len(text)
        yield _tokenize(text[start:end])
        start = end


def _tokenize(text: str) -> Tokens:
    # The lead lets every step below look four characters back.
    data = as_bytes("\0\0\0\0" + text)
    values = data - ord("0")
    is_digit = values < 10
    stops = np.flatnonzero(~is_digit[3:])
    digits = np.diff(stops) - 1
    stops = stops[1:] - 1

    # quads[i] is what the last four digits before text[i] spell.
    values *= is_digit
    pairs = values[:-1] * is_digit[1:]
    pairs *= 10
    pairs += values[1:]
    quads = (pairs[:-2] * (is_digit[2:-1] & is_digit[3:])).astype(np.uint16)
    quads *= 100
    quads += pairs[2:]

    counts: Integers = quads.take(stops).astype(np.int64)
    longer = np.flatnonzero(digits > 4)
    for read in (4, 8):
        longer = longer[digits[longer] > read]
        counts[longer] += quads[stops[longer] - read].astype(np.int64) * 10**read
    for at in longer[digits[longer] > _MAX_DIGITS].tolist():
        counts = counts.astype(object, copy=False)
        counts[at] = whole_number(text[stops[at] - digits[at] : stops[at]])
    return Tokens(data[4:].take(stops), counts, digits)
