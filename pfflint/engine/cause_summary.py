"""Add up the findings of one cause, for the summary at the end of a report."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from pfflint.arrays import Flags, Integers, narrow, sorted_set
from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.groups import FindingGroup
from pfflint.engine.rule import Severity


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

    def add(self, group: FindingGroup, chosen: Flags) -> None:
        findings, organisms = group.pair_with_organisms()
        has_bases = chosen & (group.bases > 0)
        self.organisms.update(_count_each(organisms[chosen[findings]]))
        self.summed_organisms.update(_count_each(organisms[has_bases[findings]]))
        self.sequences |= group.sequences
        self.bases += int(group.bases[chosen].sum(dtype=float))
        self.line_groups.append(narrow(sorted_set(group.lines[chosen])))
        if not group.is_about_line:
            self.gaps += int(chosen.sum())


@dataclass
class CauseSummary:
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
    is_unprepared: bool = False
    """Whether there may be fixes that were too costly to work out for a mere count."""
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

    def add(self, group: FindingGroup, severity: Severity, is_kept: Flags, is_reported: Flags) -> None:
        """Count the reported findings. The kept ones include repeats, which only add to the extent."""
        self.counts[severity] += int(is_reported.sum())
        findings, organisms = group.pair_with_organisms()
        for organism, count in _count_each(organisms[is_reported[findings]]).items():
            self.by_organism[organism, severity] += count
        self._extents.setdefault(group.rule, Extent()).add(group, is_kept)
        if group.is_consequence:
            return
        self._main_rules.add(group.rule)
        if group.lacks_fix:
            self.fixes.add(None)
        self.is_unprepared |= group.is_unprepared

    def add_description(self, diagnostic: Diagnostic) -> None:
        """Take in a described finding. They come in file order, after all have been counted."""
        self.described += 1
        self.messages = [*self.messages, diagnostic.message][:2]
        if self.may_stand_for_all(diagnostic):
            self.first = self.first or diagnostic
            self.fixes.add(diagnostic.fix.safe if diagnostic.fix else None)


def _count_each(organisms: Integers) -> dict[int, int]:
    """Count how often each organism occurs. -1 stands for none."""
    counts = np.bincount(organisms + 1)[1:]
    return {organism: counts.item(organism) for organism in np.flatnonzero(counts).tolist()}
