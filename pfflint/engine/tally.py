"""Add up the findings that have one cause, or else one rule."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from pfflint.arrays import Flags, Integers, sorted_set
from pfflint.engine.collector import Counted
from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.rule import Severity


@dataclass
class Tally:
    name: str
    is_cause: bool
    counts: Counter[Severity] = field(default_factory=Counter)
    lines: int = 0
    organisms: set[int] = field(default_factory=set)
    sequences: set[str | None] = field(default_factory=set)
    bases: int = 0
    first: Diagnostic | None = None
    fixes: set[bool | None] = field(default_factory=set)
    """Of the findings that were worded: whether the fix is safe, or None for one without a fix."""
    worded: int = 0
    messages: list[str] = field(default_factory=list)  # The first two.
    has_row_edit: bool = False
    """Such a fix is not possible in every row, so a finding that was not worded may have none."""
    _latest_lines: Integers = field(default_factory=lambda: np.zeros(0, np.int64))

    def add_extent(self, parts: list[tuple[Counted, Flags]]) -> None:
        """That of the chosen findings of one block. Rules that name one cause report the same bases."""
        bases = Counter[str]()
        for each, chosen in parts:
            self.organisms.update(np.flatnonzero(np.bincount(each.organisms[chosen] + 1)[1:]).tolist())
            self.sequences |= each.sequences
            self.fixes |= {None} if each.lacks_fix else set()
            bases[each.rule] += int(each.bases[chosen].sum(dtype=float))
        self.bases += max(bases.values())
        # A finding that had to wait for this block may share its line with one of the last.
        lines = sorted_set(np.concatenate([each.lines[chosen] for each, chosen in parts]))
        self.lines += len(np.setdiff1d(lines, self._latest_lines, assume_unique=True))
        self._latest_lines = lines

    def add_wording(self, diagnostic: Diagnostic) -> None:
        self.first = self.first or diagnostic
        self.worded += 1
        self.messages = [*self.messages, diagnostic.message][:2]
        self.has_row_edit |= bool(diagnostic.fix and diagnostic.fix.row_edit)
        self.fixes.add(diagnostic.fix and diagnostic.fix.safe)
