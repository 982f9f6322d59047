"""Add up the findings that have one cause, or else one rule."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from pfflint.arrays import Integers, sorted_set
from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.rule import Severity


@dataclass
class Tally:
    name: str
    is_cause: bool
    counts: Counter[Severity] = field(default_factory=Counter)
    lines: int = 0
    organisms: set[int] = field(default_factory=set)
    bases: int = 0
    first: Diagnostic | None = None
    fixes: set[bool | None] = field(default_factory=set)
    """Of the findings that were worded: whether the fix is safe, or None for one without a fix."""
    worded: int = 0
    has_row_edit: bool = False
    """Such a fix is not possible in every row, so a finding that was not worded may have none."""
    _latest_lines: Integers = field(default_factory=lambda: np.zeros(0, np.int64))

    def add(self, by_rule: list[tuple[Severity, Integers]]) -> None:
        """The marks of one block. Rules that name one cause report the same rows and bases."""
        for severity, marks in by_rule:
            self.counts[severity] += marks.shape[1]
        lines, organisms, _ = np.hstack([marks for _, marks in by_rule])
        # A finding that had to wait for this block may share its line with one of the last.
        lines = sorted_set(lines)
        self.lines += len(np.setdiff1d(lines, self._latest_lines, assume_unique=True))
        self._latest_lines = lines
        self.organisms.update(np.flatnonzero(np.bincount(organisms + 1)[1:]).tolist())
        self.bases += int(max(marks[2].sum(dtype=float) for _, marks in by_rule))

    def add_wording(self, diagnostic: Diagnostic) -> None:
        self.first = self.first or diagnostic
        self.worded += 1
        self.has_row_edit |= bool(diagnostic.fix and diagnostic.fix.row_edit)
        self.fixes.add(diagnostic.fix and diagnostic.fix.safe)
