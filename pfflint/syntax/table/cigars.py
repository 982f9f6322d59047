"""Read the operations of CIGARs: of many at once, or of one that a message is about."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Bytes, Integers, byte_table
from pfflint.coordinates import ADVANCES_QUERY, ADVANCES_TARGET
from pfflint.syntax.grammar import Production, whole_number
from pfflint.syntax.table.text import TAB, with_tabs

OPERATION = Production("pff", "operation")
_MEANINGLESS = "SHNP"
# The arrays of a piece this long stay in the processor's cache.
_PIECE_CHARACTERS = 1 << 17
_NO_DIGIT = re.compile(b"[^0-9]")
# Sums of numbers up to this long stay far below 2^63.
_MAX_DIGITS = 10

_IS_KNOWN = byte_table(
    "".join(chr(code) for code in range(128) if OPERATION.pattern.fullmatch(f"1{chr(code)}"))
)
_IN_QUERY, _IN_TARGET, _IS_MEANINGLESS = map(byte_table, (ADVANCES_QUERY, ADVANCES_TARGET, _MEANINGLESS))


class Measures(NamedTuple):
    query_length: Integers
    target_length: Integers
    redundant_operations: Integers
    """How many have a count of 0, or repeat the one before."""
    meaningless_operations: Integers
    """How many are clips, skips or padding."""
    flaws: Integers
    """With any, the text is no CIGAR, and the other measures mean nothing."""


class Tokens(NamedTuple):
    """Each character that is no digit, with the number before it. A tab ends each CIGAR."""

    codes: Bytes
    counts: Integers
    digits: Integers


def operations(cigar: str) -> Iterator[tuple[int, str]]:
    """The count and the letter of each operation of a CIGAR that the grammar accepts."""
    return ((whole_number(each[1]), each[2]) for each in OPERATION.pattern.finditer(cigar))


def measure(cigars: bytes, count: int) -> Measures:
    """Each has a tab after it."""
    totals: Integers = np.zeros((len(Measures._fields), count + 1), np.int64)
    first, previous = 0, TAB
    for codes, counts, digits in _tokens(cigars):
        is_redundant = counts == 0
        is_redundant[1:] |= codes[1:] == codes[:-1]
        is_redundant[0] |= codes[0] == previous
        is_end = codes == TAB
        ends = np.flatnonzero(is_end)
        totals = totals.astype(np.result_type(totals, counts), copy=False)
        part, passed = totals[:, first : first + len(ends) + 1], np.cumsum(counts)
        part[:2] += np.diff(passed[np.append(ends, -1)], prepend=0)
        part[-1, :-1] += digits[ends] > 0
        # Nearly all operations are sound = and X, which advance both ranges. Only the rest need a look.
        rare = np.flatnonzero((is_redundant | (codes != ord("=")) & (codes != ord("X"))) & ~is_end)
        code, owners = codes[rare], np.searchsorted(ends, rare)
        lost = [-counts[rare] * ~advances[code] for advances in (_IN_QUERY, _IN_TARGET)]
        is_flawed = (digits[rare] == 0) | ~_IS_KNOWN[code]
        measures = *lost, is_redundant[rare], _IS_MEANINGLESS[code], is_flawed
        for total, values in zip(part, measures, strict=True):
            np.add.at(total, owners, values.astype(np.result_type(values, np.int64)))
        first, previous = first + len(ends), codes[-1]
    return Measures(*totals[:, :-1])


def read_operations(cigars: list[str]) -> Iterator[tuple[Integers, Integers, Bytes]]:
    """In pieces: which CIGAR each operation belongs to, its count, and its letter or a tab."""
    first = 0
    for codes, counts, _ in _tokens(with_tabs(cigars)):
        is_end = codes == TAB
        owners = np.cumsum(is_end) + first
        first = owners[-1]
        yield owners - is_end, counts, codes


def bases_under(cigars: list[str], letters: bytes) -> Integers:
    """For each letter and each CIGAR, the sum of its counts. A count beyond any genome is cut short."""
    totals = np.zeros((len(letters), len(cigars)), np.int64)
    for owners, counts, codes in read_operations(cigars):
        for total, letter in zip(totals, letters, strict=True):
            chosen = codes == letter
            np.add.at(total, owners[chosen], np.minimum(counts[chosen], 1 << 40).astype(np.int64))
    return totals


def _tokens(text: bytes) -> Iterator[Tokens]:
    start = 0
    while start < len(text):
        found = _NO_DIGIT.search(text, start + _PIECE_CHARACTERS)
        end = found.end() if found else len(text)
        yield _tokenize(text[start:end])
        start = end


def _tokenize(text: bytes) -> Tokens:
    # The lead lets every step below look four characters back.
    data = np.frombuffer(bytes(4) + text, np.uint8)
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
        counts[at] = whole_number(text[stops[at] - digits[at] : stops[at]].decode())
    return Tokens(data[4:].take(stops), counts, digits)
