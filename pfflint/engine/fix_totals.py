"""What the fixes of a file have done, in numbers."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple


class FixKind(NamedTuple):
    cause: str
    """Or else the rule."""
    title: str
    safe: bool
    effect: str
    """Such as `moved`. Empty if the fix names none."""


@dataclass
class FixTotals:
    """Each counter is by the kind of fix."""

    findings: Counter[FixKind] = field(default_factory=Counter)
    changes: Counter[FixKind] = field(default_factory=Counter)
    """One change, such as the move of a region, may fix many findings."""
    bases: Counter[FixKind] = field(default_factory=Counter)

    def __add__(self, other: "FixTotals") -> "FixTotals":
        return FixTotals(
            self.findings + other.findings, self.changes + other.changes, self.bases + other.bases
        )
