"""Findings as plain columns, which no longer need their block and so can leave a worker."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pfflint.arrays import Flags, Integers
from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.limit import RuleAndCause
from pfflint.model.findings import Findings, Fix

# Far beyond any genome. A longer range counts as this long in a summary.
_MOST_BASES = 1 << 50


@dataclass
class FindingGroup:
    """Findings of one rule and one cause, in file order. The key of each dict is a finding's index."""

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
    """For each, the index of the first with its `once` key. Without a key, that is its own."""
    once: dict[int, str]
    """The key of each that is the first to have it."""
    lacks_fix: bool
    """Whether any of them is known to have no fix."""
    is_about_line: bool
    is_consequence: bool
    """Whether they only follow from their cause, which other findings show better."""
    described: dict[int, Diagnostic] = field(default_factory=dict)
    """Those that may be shown, or that a baseline may hide."""
    older_fingerprints: dict[int, tuple[str, ...]] = field(default_factory=dict)
    """An older baseline may know a finding by its place or identity, although it is now reported once."""
    fixes: dict[int, Fix] = field(default_factory=dict)
    """Those that this run is to apply."""
    is_unprepared: bool = False
    """Whether there may be fixes that were too costly to work out for a mere count."""

    @property
    def kind(self) -> RuleAndCause:
        return self.rule, self.cause

    @property
    def is_first_with_key(self) -> Flags:
        """False for each that repeats the `once` key of an earlier one in this group."""
        return np.asarray(self.first_with_key == np.arange(len(self.lines)))

    def place_of(self, index: int) -> tuple[int, int]:
        """Return a finding's line and slot."""
        return self.lines.item(index), self.slots.item(index)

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


def make_group(rule: str, cause: str | None, findings: Findings, chosen: Integers) -> FindingGroup:
    """Copy the columns of the chosen findings, which must be in file order."""
    first_with_key, once = _find_first_with_key(findings, chosen)
    organisms, several_organisms = _pick_organisms(findings, chosen)
    bases = pick(0 if findings.bases is None else findings.bases, chosen)
    wide_bases = bases.astype(np.result_type(bases, np.int64))
    return FindingGroup(
        rule=rule,
        cause=cause,
        lines=pick(findings.lines, chosen, np.int64),
        organisms=organisms,
        several_organisms=several_organisms,
        slots=_pick_slots(findings, chosen),
        bases=np.minimum(wide_bases, _MOST_BASES).astype(np.int64),
        sequences=set(pick(findings.sequences, chosen, object).tolist()),
        first_with_key=first_with_key,
        once=once,
        lacks_fix=not pick(findings.has_fix, chosen).all(),
        is_about_line=findings.is_about_line,
        is_consequence=cause in findings.indirect_causes,
    )


def sort_by_position(findings: Findings, chosen: Integers) -> Integers:
    """Sort the indices of some findings by line and slot."""
    lines = np.asarray(findings.lines)[chosen]
    slots = _pick_slots(findings, chosen)
    is_in_later_line = lines[1:] > lines[:-1]
    is_further_right = (lines[1:] == lines[:-1]) & (slots[1:] >= slots[:-1])
    if (is_in_later_line | is_further_right).all():
        return chosen
    return chosen[np.lexsort((slots, lines))]


def pick(values: Any, chosen: Integers, dtype: type | None = None) -> Any:
    """Return the chosen entries of a column. One value stands for a column that holds nothing else."""
    column = np.asarray(values, dtype)
    return column[chosen] if column.ndim else np.full(len(chosen), column)


def _pick_slots(findings: Findings, chosen: Integers) -> Any:
    return pick(-1 if findings.slots is None else findings.slots, chosen, np.int64)


def _find_first_with_key(findings: Findings, chosen: Integers) -> tuple[Integers, dict[int, str]]:
    """Find, for each finding, the first with its `once` key. Also return the keys of those first ones.

    The keys a, None, b, a give [0, 1, 2, 0] and {0: a, 2: b}.
    """
    first_with_key = np.arange(len(chosen))
    first_of_key: dict[str, int] = {}
    if findings.once:
        for index, key in enumerate(pick(findings.once, chosen, object).tolist()):
            if key is not None:
                first_with_key[index] = first_of_key.setdefault(key, index)
    return first_with_key, {index: key for key, index in first_of_key.items()}


def _pick_organisms(findings: Findings, chosen: Integers) -> tuple[Integers, dict[int, Sequence[int]]]:
    """Return each chosen finding's only organism or -1, and the organisms of those that have several."""
    if findings.organism_lists is None:
        return pick(-1 if findings.organisms is None else findings.organisms, chosen, np.int64), {}
    lists = [findings.organism_lists[index] for index in chosen.tolist()]
    only = [organisms[0] if len(organisms) == 1 else -1 for organisms in lists]
    several = {index: organisms for index, organisms in enumerate(lists) if len(organisms) > 1}
    return np.array(only, np.int64), several
