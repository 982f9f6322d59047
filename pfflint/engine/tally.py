"""Add up the findings that have one cause, or else one rule."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from pfflint.arrays import Flags, Integers, narrow, sorted_set
from pfflint.engine.collector import Counted
from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.rule import Severity


@dataclass
class Tally:
    name: str
    is_cause: bool
    counts: Counter[Severity] = field(default_factory=Counter)
    organisms: set[int] = field(default_factory=set)
    sequences: set[str | None] = field(default_factory=set)
    first: Diagnostic | None = None
    fixes: set[bool | None] = field(default_factory=set)
    """Of the findings that were described: whether the fix is safe, or None for one without a fix."""
    described: int = 0
    messages: list[str] = field(default_factory=list)  # The first two.
    may_lack_fix: bool = False
    """Whether a finding that was not described may have no fix, although all that were have one."""
    gaps: int = 0
    """How many findings are about what the file lacks, and not about a line."""
    is_unprepared: bool = False
    _lines: list[Integers] = field(default_factory=list)
    _bases: Counter[str] = field(default_factory=Counter)

    @property
    def lines(self) -> Integers:
        return sorted_set(np.concatenate(self._lines))

    @property
    def bases(self) -> int:
        """Rules that name one cause report the same bases."""
        return max(self._bases.values())

    def add_extent(self, counted: Counted, chosen: Flags) -> None:
        self.organisms.update(np.flatnonzero(np.bincount(counted.organisms[chosen] + 1)[1:]).tolist())
        self.sequences |= counted.sequences
        self.fixes |= {None} if counted.lacks_fix else set()
        self.may_lack_fix |= counted.may_lack_fix
        self.is_unprepared |= counted.is_unprepared
        self._bases[counted.rule] += int(counted.bases[chosen].sum(dtype=float))
        self._lines.append(narrow(sorted_set(counted.lines[chosen])))
        self.gaps += int(chosen.sum()) * (not counted.is_about_line)

    def add_description(self, diagnostic: Diagnostic) -> None:
        self.first = self.first or diagnostic
        self.described += 1
        self.messages = [*self.messages, diagnostic.message][:2]
        self.fixes.add(diagnostic.fix and diagnostic.fix.safe)
