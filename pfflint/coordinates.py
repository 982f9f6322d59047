"""Interbase intervals, and the four conventions in which files write them."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple, TypeVar

MAX_COORDINATE = 2**64 - 1
# The operations of a CIGAR that move along each of its two ranges.
ADVANCES_QUERY = "MI=X"
ADVANCES_TARGET = "MDN=X"

Number = TypeVar("Number", bound=Any)


@dataclass(frozen=True, order=True)
class Interval:
    """A stretch of sequence, counted between the bases from 0, as GA4GH VRS defines it."""

    start: int
    end: int

    def __post_init__(self) -> None:
        if not 0 <= self.start <= self.end:
            raise ValueError(f"an interval needs 0 <= start <= end, not {self.start} and {self.end}")

    @property
    def length(self) -> int:
        return self.end - self.start

    def intersects(self, other: "Interval") -> bool:
        """Whether an end of one lies strictly inside the other. Equal intervals only coincide."""
        return self != other and self.start < other.end and other.start < self.end

    def coincides(self, other: "Interval") -> bool:
        """Whether the two intersect or are equal."""
        return self == other or self.intersects(other)


class Locus(NamedTuple):
    """An interbase stretch of a named sequence."""

    sequence: str
    start: int
    end: int


class Convention(StrEnum):
    """How a file numbers the first base, and whether a range includes its higher coordinate."""

    base: int
    closed: bool

    ONE_CLOSED = "1-closed"
    ZERO_HALF_OPEN = "0-half-open"
    ZERO_CLOSED = "0-closed"
    ONE_HALF_OPEN = "1-half-open"

    def __init__(self, name: str) -> None:
        self.base = int(name[0])
        self.closed = name.endswith("closed")

    @classmethod
    def _missing_(cls, value: object) -> "Convention | None":
        return cls.ZERO_HALF_OPEN if value == "interbase" else None

    @classmethod
    def detect(cls, ranges: Iterable[tuple[int, int, int]]) -> "Convention":
        """What `auto` chooses: each (start, end, known length) votes for closed or half-open."""
        surplus = [length - abs(last - first) for first, last, length in ranges]
        half_open_votes = surplus.count(0)
        closed_votes = surplus.count(1)
        return cls.ZERO_HALF_OPEN if half_open_votes > closed_votes else cls.ONE_CLOSED

    def to_interval(self, first: int, last: int) -> Interval:
        """The interval that two written coordinates mean, whichever of them is higher."""
        return Interval(*interbase(min(first, last), max(first, last), self))

    def from_interval(self, interval: Interval, *, inverted: bool = False) -> tuple[int, int]:
        """The coordinates to write for an interval. An inverted range has the higher one first."""
        if self.closed and not interval.length:
            raise ValueError(f"{self} coordinates cannot express an empty interval")
        low = interval.start + self.base
        high = interval.end + self.base
        if self.closed:
            high -= 1
        return (high, low) if inverted else (low, high)


def interbase(low: Number, high: Number, convention: Convention) -> tuple[Number, Number]:
    """Convert two written coordinates to a start and an end, unchecked. It works on arrays too."""
    end_shift = 1 - convention.base if convention.closed else -convention.base
    return low - convention.base, high + end_shift


CONVENTION_NAMES = ("auto", *(convention.value for convention in Convention), "interbase")


def named_convention(name: str) -> Convention | None:
    """Return the convention that a user names, or None for `auto`."""
    return None if name == "auto" else Convention(name)
