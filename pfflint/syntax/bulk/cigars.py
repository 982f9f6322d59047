"""Measure many CIGARs at once. `pfflint.syntax.pff.cigar.measure` does the same for one."""

import numpy as np

from pfflint.syntax.bulk.numbers import MAX_DIGITS, Flags, Integers, Tokens
from pfflint.syntax.pff.cigar import ADVANCES_QUERY, ADVANCES_TARGET, MEANINGLESS, OPERATION

_QUERY, _TARGET, _MEANINGLESS, _UNKNOWN = 1, 2, 4, 8


def _kind(character: str) -> int:
    if not OPERATION.pattern.fullmatch(f"1{character}"):
        return _UNKNOWN
    bits = {ADVANCES_QUERY: _QUERY, ADVANCES_TARGET: _TARGET, MEANINGLESS: _MEANINGLESS}
    return sum(bit for codes, bit in bits.items() if character in codes)


_KINDS = bytes(_kind(chr(code)) for code in range(256))


def measure_all(tokens: Tokens, starts: Integers, ends: Integers) -> tuple[Integers, Flags]:
    """The fields of each CIGAR's Measure, as rows of a table, and whether they can be trusted.

    A CIGAR is the tokens from its start up to its end, which is the tab after it. It is trusted if
    it is empty, or a run of the grammar's operations with counts of common size.
    """
    codes, counts, digits, _ = tokens
    bounds = np.stack([starts, ends], axis=1).ravel()
    is_inside = np.repeat(np.arange(len(bounds) + 1) % 2 == 1, np.diff(bounds, prepend=0, append=len(codes)))
    kinds = np.frombuffer(codes.tobytes().translate(_KINDS), np.uint8) * is_inside

    def tally(flags: Flags) -> Integers:
        """For each CIGAR, how many of its tokens are flagged. Few ever are."""
        return np.bincount(np.searchsorted(ends, np.flatnonzero(flags & is_inside)), minlength=len(ends))

    redundant = counts == 0
    redundant[1:] |= codes[1:] == codes[:-1]
    query = np.add.reduceat(counts * (kinds & _QUERY), starts)
    target = np.add.reduceat(counts * (kinds & _TARGET), starts) // _TARGET
    table = np.stack([query, target, tally(redundant), tally(kinds & _MEANINGLESS != 0)])
    doubts = tally((kinds == _UNKNOWN) | (digits == 0) | (digits > MAX_DIGITS))
    return table, (doubts == 0) & (digits[ends] == 0)
