"""Findings as counts: of one block, of one cause or rule, and how many of them are shown."""

from bisect import insort
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pfflint.arrays import Flags, Integers, narrow, sorted_set
from pfflint.engine.diagnostics import (
    Diagnostic,
)
from pfflint.engine.rule import Severity
from pfflint.model.findings import Fix

Group = tuple[str, str | None]


@dataclass
class ShowLimit:
    limit: int = 0
    rules: frozenset[str] = frozenset()
    """Those that it holds for."""
    _firsts: dict[Group, list[tuple[int, int]]] = field(default_factory=dict)

    def copy(self, rules: frozenset[str]) -> "ShowLimit":
        return ShowLimit(self.limit, rules, {group: list(each) for group, each in self._firsts.items()})

    def admits(self, group: Group, line: int, slot: int) -> bool:
        """Whether fewer than `limit` that were admitted lie before this place. If so, it is admitted too."""
        if not self.limit or group[0] not in self.rules:
            return True
        firsts = self._firsts.setdefault(group, [])
        if len(firsts) >= self.limit and firsts[-1] <= (line, slot):
            return False
        insort(firsts, (line, slot))
        del firsts[self.limit :]
        return True


@dataclass
class Counted:
    """Findings of one rule and one cause, cut loose from their block. A dict's key or value is an index."""

    rule: str
    cause: str | None
    lines: Integers
    organisms: Integers
    slots: Integers
    bases: Integers
    sequences: set[str | None]
    first_with_key: Integers
    """For each, the first with its `once` key. Without one, itself."""
    once: dict[int, str]
    lacks_fix: bool
    may_lack_fix: bool
    is_about_line: bool
    described: dict[int, Diagnostic] = field(default_factory=dict)
    older_fingerprints: dict[int, tuple[str, ...]] = field(default_factory=dict)
    """An older baseline may know a finding by its place or identity, although it is now reported once."""
    fixes: dict[int, Fix] = field(default_factory=dict)
    is_unprepared: bool = False
    """Whether there may be fixes that were too costly to work out for a mere count."""

    @property
    def group(self) -> Group:
        return self.rule, self.cause


@dataclass
class Collected:
    """What rules found in a part of a file."""

    counted: list[Counted] = field(default_factory=list)
    superseded: dict[str, list[Integers]] = field(default_factory=dict)
    """For each rule, the lines in which it must be silent."""
    crashes: dict[str, str] = field(default_factory=dict)

    def add(self, counted: Counted) -> None:
        self.counted.append(counted)

    def superseded_lines(self, rule: str) -> Integers:
        """In order."""
        parts = self.superseded.get(rule) or [np.zeros(0, np.int64)]
        if len(parts) > 1:
            parts[:] = [np.sort(np.concatenate(parts), kind="stable")]
        return parts[0]

    def are_superseded(self, rule: str, lines: Any) -> Any:
        silenced = self.superseded_lines(rule)
        return np.searchsorted(silenced, lines) < np.searchsorted(silenced, lines, "right")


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
