"""Compact forms of a block's ranges, for the rules that compare rows."""

from collections.abc import Sequence
from typing import NamedTuple

from pfflint.coordinates import Number

_BITS = (1 << 64) - 1


class Run(NamedTuple):
    """Ranges on one sequence and haplotype of one organism, in file order, as parallel columns."""

    column: int | None
    """The organism's column."""
    sequence: str
    haplotype: str
    starts: Sequence[int]
    ends: Sequence[int]
    lines: Sequence[int]
    slots: Sequence[int]
    is_ascending: bool = False
    """Whether each range is known to start at or after the end of the one before."""


def range_digest(place_digest: Number, first: Number, last: Number) -> Number:
    """Stir a range into 64 bits, with the constants of SplitMix64. It works on arrays too."""
    bits = (place_digest ^ first) * 0x9E3779B97F4A7C15 & _BITS
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 & _BITS
    bits = (bits ^ bits >> 27 ^ last) * 0x94D049BB133111EB & _BITS
    bits = (bits ^ bits >> 31) * 0xBF58476D1CE4E5B9 & _BITS
    digest: Number = bits ^ bits >> 29
    return digest


def row_digest(range_digests: Sequence[int]) -> int:
    return sum(range_digests) & _BITS
