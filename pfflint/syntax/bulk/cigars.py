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
    start = 0
    for joined in _groups("\t".join([*texts, ""])):
        if len(joined) <= _LONGEST:
            part, is_trusted = _measure_group(joined)
            stop = start + len(is_trusted)
            table[:, start:stop], trusted[start:stop] = part, is_trusted
            start = stop
        else:
            start += joined.count("\t")
    return table, trusted


def _groups(joined: str) -> Iterator[str]:
    """Pieces of the text that each end with a tab."""
    offset = 0
    while offset < len(joined):
        end = joined.find("\t", offset + _GROUP_CHARACTERS) + 1 or len(joined)
        yield joined[offset:end]
        offset = end


def _measure_group(joined: str) -> tuple[Integers, Flags]:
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
    table = np.empty((_FIELDS, len(ends)), np.int64)
    table[0] = np.add.reduceat(counts * (kinds & _QUERY), starts)
    table[1] = np.add.reduceat(counts * (kinds & _TARGET), starts) // _TARGET
    table[2] = tally(redundant & ~is_end)
    table[3] = tally(kinds & _MEANINGLESS != 0)
    is_doubtful = (kinds == _UNKNOWN) | ((digits == 0) != is_end) | (digits > MAX_DIGITS)
    return table, ~tally(is_doubtful).astype(np.bool_)
