"""What the fixes of a file have done, in numbers."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple


class FixKind(NamedTuple):
    """Fixes that a summary counts together."""

    cause: str
    """The cause of their findings, or else their rule."""
    title: str
    safe: bool
    effect: str
    """Such as `moved`. Empty if the fix names none."""


@dataclass
class FixTotals:
    """How many findings, changes and bases there are for each kind of fix."""

    findings: Counter[FixKind] = field(default_factory=Counter)
    changes: Counter[FixKind] = field(default_factory=Counter)
    """One change, such as the move of a region, may fix many findings."""
    bases: Counter[FixKind] = field(default_factory=Counter)

    def __add__(self, other: "FixTotals") -> "FixTotals":
        return FixTotals(
            self.findings + other.findings, self.changes + other.changes, self.bases + other.bases
        )
