"""Measure many CIGARs at once. `pfflint.syntax.pff.cigar.measure` does the same for one."""

from collections.abc import Iterator

import numpy as np

from pfflint.syntax.bulk.numbers import MAX_DIGITS, Flags, Integers, tokenize
from pfflint.syntax.pff.cigar import ADVANCES_QUERY, ADVANCES_TARGET, MEANINGLESS, OPERATION, Measure

# The arrays of a group this long stay in the processor's cache.
_GROUP_CHARACTERS = 1 << 17
# A text this long would take gigabytes here.
_LONGEST = 1 << 22

_QUERY, _TARGET, _MEANINGLESS, _UNKNOWN, _END = 1, 2, 4, 8, 16
_FIELDS = len(Measure._fields)


def _kind(character: str) -> int:
    if character == "\t":
        return _END
    if not OPERATION.pattern.fullmatch(f"1{character}"):
        return _UNKNOWN
    bits = {ADVANCES_QUERY: _QUERY, ADVANCES_TARGET: _TARGET, MEANINGLESS: _MEANINGLESS}
    return sum(bit for codes, bit in bits.items() if character in codes)


_KINDS = bytes(_kind(chr(code)) for code in range(256))


def measure_all(texts: list[str]) -> tuple[Integers, Flags]:
    """The fields of each text's Measure, as rows of a table, and whether they can be trusted.

    They can if the text is empty, or a run of the grammar's operations with counts of common size.
    """
    table = np.zeros((_FIELDS, len(texts)), np.int64)
    trusted = np.zeros(len(texts), np.bool_)
    for start, stop, joined in _groups(texts):
        if len(joined) <= _LONGEST:
            trusted[start:stop] = _measure_group(joined, table[:, start:stop])
    return table, trusted


def _groups(texts: list[str]) -> Iterator[tuple[int, int, str]]:
    """Slices of the texts, joined with a tab after each."""
    joined = "\t".join(texts) + "\t"
    start = offset = 0
    while offset < len(joined):
        end = joined.find("\t", offset + _GROUP_CHARACTERS) + 1 or len(joined)
        stop = start + joined.count("\t", offset, end)
        yield start, stop, joined[offset:end]
        start, offset = stop, end


def _measure_group(joined: str, table: Integers) -> Flags:
    codes, counts, digits = tokenize(joined)
    kinds = np.frombuffer(codes.tobytes().translate(_KINDS), np.uint8)
    is_end = kinds == _END
    ends = np.flatnonzero(is_end)
    starts = np.concatenate(([0], ends[:-1] + 1))

    def tally(flags: Flags) -> Integers:
        """For each text, how many of its tokens are flagged. Few ever are."""
        return np.bincount(np.searchsorted(ends, np.flatnonzero(flags)), minlength=len(ends))

    redundant = counts == 0
    redundant[1:] |= codes[1:] == codes[:-1]
    table[0] = np.add.reduceat(counts * (kinds & _QUERY), starts)
    table[1] = np.add.reduceat(counts * (kinds & _TARGET), starts) // _TARGET
    table[2] = tally(redundant & ~is_end)
    table[3] = tally(kinds & _MEANINGLESS != 0)
    is_doubtful = (kinds == _UNKNOWN) | ((digits == 0) != is_end) | (digits > MAX_DIGITS)
    return ~tally(is_doubtful).astype(np.bool_)
