"""Findings as counts: of one block, of one cause or rule, and how many of them are shown."""

from bisect import insort
from collections import Counter
from collections.abc import Sequence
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
    """For each, its organism, or -1 if it has none or several."""
    several_organisms: dict[int, Sequence[int]]
    slots: Integers
    bases: Integers
    sequences: set[str | None]
    first_with_key: Integers
    """For each, the first with its `once` key. Without one, itself."""
    once: dict[int, str]
    lacks_fix: bool
    may_lack_fix: bool
    is_about_line: bool
    is_consequence: bool
    described: dict[int, Diagnostic] = field(default_factory=dict)
    older_fingerprints: dict[int, tuple[str, ...]] = field(default_factory=dict)
    """An older baseline may know a finding by its place or identity, although it is now reported once."""
    fixes: dict[int, Fix] = field(default_factory=dict)
    is_unprepared: bool = False
    """Whether there may be fixes that were too costly to work out for a mere count."""

    @property
    def group(self) -> Group:
        return self.rule, self.cause

    def organisms_of(self, index: int) -> Sequence[int]:
        if index in self.several_organisms:
            return self.several_organisms[index]
        organism = self.organisms.item(index)
        return [organism] if organism >= 0 else []

    def pair_with_organisms(self) -> tuple[Integers, Integers]:
        """Return the index of each finding once for each of its organisms, and those organisms.

        Three findings about no organism, about 2 and 5, and about 4 give [0, 1, 1, 2] and [-1, 2, 5, 4].
        """
        if not self.several_organisms:
            return np.arange(len(self.lines)), self.organisms
        counts = np.ones(len(self.lines), np.int64)
        for index, organisms in self.several_organisms.items():
            counts[index] = len(organisms)
        findings = np.repeat(np.arange(len(self.lines)), counts)
        paired = self.organisms[findings]
        paired[counts[findings] > 1] = np.concatenate(list(self.several_organisms.values()))
        return findings, paired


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
class Extent:
    """How much of a file some findings are about."""

    organisms: set[int] = field(default_factory=set)
    sequences: set[str | None] = field(default_factory=set)
    bases: int = 0
    summed_organisms: set[int] = field(default_factory=set)
    """Those whose bases are added up in `bases`."""
    gaps: int = 0
    """How many findings are about what the file lacks, and not about a line."""
    line_groups: list[Integers] = field(default_factory=list)

    @property
    def lines(self) -> Integers:
        return sorted_set(np.concatenate(self.line_groups))

    def add(self, counted: Counted, chosen: Flags) -> None:
        findings, organisms = counted.pair_with_organisms()
        has_bases = chosen & (counted.bases > 0)
        self.organisms.update(_count_each(organisms[chosen[findings]]))
        self.summed_organisms.update(_count_each(organisms[has_bases[findings]]))
        self.sequences |= counted.sequences
        self.bases += int(counted.bases[chosen].sum(dtype=float))
        self.line_groups.append(narrow(sorted_set(counted.lines[chosen])))
        if not counted.is_about_line:
            self.gaps += int(chosen.sum())


@dataclass
class Tally:
    """The findings of one cause, or those of one rule that have no cause."""

    name: str
    is_cause: bool
    counts: Counter[Severity] = field(default_factory=Counter)
    by_organism: Counter[tuple[int, Severity]] = field(default_factory=Counter)
    """A finding about several organisms counts for each of them."""
    first: Diagnostic | None = None
    fixes: set[bool | None] = field(default_factory=set)
    """Of the findings that were described: whether the fix is safe, or None for one without a fix."""
    described: int = 0
    messages: list[str] = field(default_factory=list)  # The first two.
    may_lack_fix: bool = False
    """Whether a finding that was not described may have no fix, although all that were have one."""
    is_unprepared: bool = False
    _extents: dict[str, Extent] = field(default_factory=dict)
    _main_rules: set[str] = field(default_factory=set)
    """Those with a finding that does not just follow from another."""

    @property
    def lines(self) -> Integers:
        return sorted_set(np.concatenate([extent.lines for extent in self._extents.values()]))

    @property
    def extent(self) -> Extent:
        """Join the extents of the rules. Rules that name one cause report the same bases."""
        extents = [self._extents[rule] for rule in sorted(self._main_rules or self._extents)]
        largest = max(extents, key=lambda extent: extent.bases)
        return Extent(
            organisms=set().union(*(extent.organisms for extent in extents)),
            sequences=set().union(*(extent.sequences for extent in extents)),
            bases=largest.bases,
            summed_organisms=largest.summed_organisms,
            gaps=sum(extent.gaps for extent in extents),
            line_groups=[extent.lines for extent in extents],
        )

    def may_stand_for_all(self, diagnostic: Diagnostic) -> bool:
        """Say whether a finding shows the fault itself, or at least no other does."""
        return diagnostic.rule in self._main_rules or not self._main_rules

    def add(self, counted: Counted, severity: Severity, is_kept: Flags, is_reported: Flags) -> None:
        """Count the reported findings. The kept ones include repeats, which only add to the extent."""
        self.counts[severity] += int(is_reported.sum())
        findings, organisms = counted.pair_with_organisms()
        for organism, count in _count_each(organisms[is_reported[findings]]).items():
            self.by_organism[organism, severity] += count
        self._extents.setdefault(counted.rule, Extent()).add(counted, is_kept)
        if counted.is_consequence:
            return
        self._main_rules.add(counted.rule)
        if counted.lacks_fix:
            self.fixes.add(None)
        self.may_lack_fix |= counted.may_lack_fix
        self.is_unprepared |= counted.is_unprepared

    def add_description(self, diagnostic: Diagnostic) -> None:
        """Take in a described finding. They come in file order, after all have been counted."""
        self.described += 1
        self.messages = [*self.messages, diagnostic.message][:2]
        if self.may_stand_for_all(diagnostic):
            self.first = self.first or diagnostic
            self.fixes.add(diagnostic.fix and diagnostic.fix.safe)


def _count_each(organisms: Integers) -> dict[int, int]:
    """Count how often each organism occurs. -1 stands for none."""
    counts = np.bincount(organisms + 1)[1:]
    return {organism: counts.item(organism) for organism in np.flatnonzero(counts).tolist()}
