"""Compact forms of a block's ranges, for the rules that compare rows."""

from collections.abc import Sequence
from hashlib import blake2b
from typing import NamedTuple

from pfflint.coordinates import Number

BITS = (1 << 64) - 1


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
    bits = (place_digest ^ first) * 0x9E3779B97F4A7C15 & BITS
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 & BITS
    bits = (bits ^ bits >> 27 ^ last) * 0x94D049BB133111EB & BITS
    bits = (bits ^ bits >> 31) * 0xBF58476D1CE4E5B9 & BITS
    digest: Number = bits ^ bits >> 29
    return digest


def text_digest(text: str) -> int:
    """Unlike `hash`, this is the same in every process."""
    return int.from_bytes(blake2b(ascii(text).encode(), digest_size=8).digest())
