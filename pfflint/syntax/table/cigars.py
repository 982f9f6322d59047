"""Read the operations of CIGARs: of many at once, or of one that a message is about."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pfflint.arrays import Bytes, Flags, Integers, byte_table
from pfflint.coordinates import ADVANCES_QUERY, ADVANCES_TARGET
from pfflint.syntax.grammar import Production, whole_number
from pfflint.syntax.table.text import TAB, join_with_tabs

OPERATION = Production("pff", "operation")
# The arrays of a piece this long stay in the processor's cache.
_PIECE_CHARACTERS = 1 << 17
_NO_DIGIT = re.compile(b"[^0-9]")
# So many digits are read in one step.
_QUAD = 4
# Sums of numbers up to this long stay far below 2^63.
_MAX_DIGITS = 10
_BEYOND_ANY_GENOME = 1 << 40

_LETTERS = "".join(chr(code) for code in range(128) if OPERATION.pattern.fullmatch(f"1{chr(code)}"))
_IS_KNOWN = byte_table(_LETTERS)
_IS_MEANINGLESS = byte_table("SHNP")
_IN_QUERY = byte_table(ADVANCES_QUERY)
_IN_TARGET = byte_table(ADVANCES_TARGET)


class Measures(NamedTuple):
    """The sums over the operations of each CIGAR."""

    query_length: Integers
    target_length: Integers
    redundant_operations: Integers
    """How many have a count of 0, or repeat the letter before."""
    meaningless_operations: Integers
    """How many are clips, skips or padding."""
    flaws: Integers
    """With any, the text is no CIGAR, and the other measures mean nothing."""


class _Tokens(NamedTuple):
    """Each character that is no digit, with the number before it. A tab ends each CIGAR."""

    codes: Bytes
    counts: Integers
    digit_counts: Integers


def operations(cigar: str) -> Iterator[tuple[int, str]]:
    """Yield the count and the letter of each operation of a CIGAR that the grammar accepts."""
    return ((whole_number(match[1]), match[2]) for match in OPERATION.pattern.finditer(cigar))


def measure(cigars: bytes, count: int) -> Measures:
    r"""Sum the query and target lengths of `count` CIGARs, each ended by a tab, and count their faults.

    Nearly all operations are sound `=` and X, which advance both ranges. So every count is first added to
    both lengths, and only the other operations get a closer look.

    >>> measures = measure(b"5=2I3=\t4=4=1D\t7Q\t", 3)
    >>> measures.query_length, measures.target_length
    (array([10,  8,  0]), array([8, 9, 0]))
    >>> measures.redundant_operations, measures.flaws
    (array([0, 1, 0]), array([0, 0, 1]))
    """
    # A piece may end within a CIGAR, so it also adds to the one after its last tab. Hence the spare column.
    totals: Integers = np.zeros((len(Measures._fields), count + 1), np.int64)
    first_cigar = 0
    previous_code = TAB
    for tokens in _tokenize_in_pieces(cigars):
        # After a huge count, the totals are Python's own integers.
        totals = totals.astype(np.result_type(totals, tokens.counts), copy=False)
        is_tab = tokens.codes == TAB
        tabs = np.flatnonzero(is_tab)
        piece_totals = Measures(*totals[:, first_cigar : first_cigar + len(tabs) + 1])
        _add_all_counts(piece_totals, tokens, tabs)
        _add_rare_operations(piece_totals, tokens, tabs, is_tab, previous_code)
        first_cigar += len(tabs)
        previous_code = tokens.codes[-1]
    return Measures(*totals[:, :-1])


def _add_all_counts(totals: Measures, tokens: _Tokens, tabs: Integers) -> None:
    """Add every count to both lengths of its CIGAR. A count before a tab lacks its letter, and is a flaw."""
    last_tokens = np.append(tabs, -1)
    sums = np.diff(np.cumsum(tokens.counts)[last_tokens], prepend=0)
    totals.query_length[:] += sums
    totals.target_length[:] += sums
    totals.flaws[:-1] += tokens.digit_counts[tabs] > 0


def _add_rare_operations(
    totals: Measures, tokens: _Tokens, tabs: Integers, is_tab: Flags, previous_code: int
) -> None:
    """Count the faults of all but sound `=` and X, and take back the bases that they do not advance."""
    codes = tokens.codes
    is_redundant = tokens.counts == 0
    is_redundant[1:] |= codes[1:] == codes[:-1]
    is_redundant[0] |= codes[0] == previous_code
    has_other_letter = (codes != ord("=")) & (codes != ord("X"))
    rare = np.flatnonzero((is_redundant | has_other_letter) & ~is_tab)

    letters = codes[rare]
    counts = tokens.counts[rare]
    cigar_index = np.searchsorted(tabs, rare)
    additions = Measures(
        query_length=-counts * ~_IN_QUERY[letters],
        target_length=-counts * ~_IN_TARGET[letters],
        redundant_operations=is_redundant[rare],
        meaningless_operations=_IS_MEANINGLESS[letters],
        flaws=(tokens.digit_counts[rare] == 0) | ~_IS_KNOWN[letters],
    )
    for total, addition in zip(totals, additions, strict=True):
        np.add.at(total, cigar_index, addition.astype(np.result_type(addition, np.int64)))


def read_operations(cigars: list[str]) -> Iterator[tuple[Integers, Integers, Bytes]]:
    r"""Yield all operations in pieces, as the index of the CIGAR, the count and the letter of each.

    The tab that ends a CIGAR is among them.

    >>> [(cigar_index, counts, letters)] = read_operations(["5=1X", "7M"])
    >>> cigar_index, counts, bytes(letters)
    (array([0, 0, 0, 1, 1]), array([5, 1, 0, 7, 0]), b'=X\tM\t')
    """
    ended_before = 0
    for tokens in _tokenize_in_pieces(join_with_tabs(cigars)):
        is_tab = tokens.codes == TAB
        ended = np.cumsum(is_tab) + ended_before
        ended_before = ended[-1]
        yield ended - is_tab, tokens.counts, tokens.codes


def count_bases_under(cigars: list[str], letters: bytes) -> Integers:
    """Sum the counts of each letter in each CIGAR. A count beyond any genome is cut short.

    >>> count_bases_under(["5=1X2=", "3X"], b"=X").tolist()
    [[7, 0], [1, 3]]
    """
    totals = np.zeros((len(letters), len(cigars)), np.int64)
    for cigar_index, counts, codes in read_operations(cigars):
        for total, letter in zip(totals, letters, strict=True):
            has_letter = codes == letter
            bases = np.minimum(counts[has_letter], _BEYOND_ANY_GENOME).astype(np.int64)
            np.add.at(total, cigar_index[has_letter], bases)
    return totals


def _tokenize_in_pieces(text: bytes) -> Iterator[_Tokens]:
    """Yield the tokens of one piece after the other. A piece may end within a CIGAR, but not in a number."""
    start = 0
    while start < len(text):
        last_character = _NO_DIGIT.search(text, start + _PIECE_CHARACTERS)
        end = last_character.end() if last_character else len(text)
        yield _tokenize(text[start:end])
        start = end


def _tokenize(text: bytes) -> _Tokens:
    r"""Split a text after each character that is no digit.

    >>> tokens = _tokenize(b"12345=X\t")
    >>> bytes(tokens.codes), tokens.counts.tolist(), tokens.digit_counts.tolist()
    (b'=X\t', [12345, 0, 0], [5, 0, 0])
    """
    # The lead lets every step below look four characters back.
    data = np.frombuffer(bytes(_QUAD) + text, np.uint8)
    values = data - ord("0")
    is_digit = values < 10
    # The lead's last byte serves as the code before the first number.
    code_offsets = np.flatnonzero(~is_digit[_QUAD - 1 :])
    digit_counts = np.diff(code_offsets) - 1
    code_offsets = code_offsets[1:] - 1

    values *= is_digit
    quads = _read_quads(values, is_digit)
    counts: Integers = quads.take(code_offsets).astype(np.int64)
    longer = np.flatnonzero(digit_counts > _QUAD)
    for digits_read in (_QUAD, 2 * _QUAD):
        longer = longer[digit_counts[longer] > digits_read]
        counts[longer] += quads[code_offsets[longer] - digits_read].astype(np.int64) * 10**digits_read
    for token in longer[digit_counts[longer] > _MAX_DIGITS].tolist():
        end = code_offsets[token]
        counts = counts.astype(object, copy=False)
        counts[token] = whole_number(text[end - digit_counts[token] : end].decode())
    return _Tokens(data[_QUAD:].take(code_offsets), counts, digit_counts)


def _read_quads(values: Bytes, is_digit: Flags) -> NDArray[np.uint16]:
    """Return, for each character after the lead, what up to four digits directly before it spell.

    `values` holds the value of each digit, and 0 for any other character.

        text    1   2   3     4     5     =     7   X
        quad    0   1   12    123   1234  2345  0   7
    """
    pairs = values[:-1] * is_digit[1:]
    pairs *= 10
    pairs += values[1:]
    # A pair belongs to the number only if both characters after it are digits.
    quads = (pairs[:-2] * (is_digit[2:-1] & is_digit[3:])).astype(np.uint16)
    quads *= 100
    quads += pairs[2:]
    return quads
