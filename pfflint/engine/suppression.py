"""Decide which findings are not reported. No other module drops a finding.

There are four reasons:

1. The user has switched its rule or its cause off.
2. Another rule has superseded its rule in that line.
3. It repeats the `once` key of an earlier finding.
4. The baseline has it.

`split_by_cause` drops what it can as soon as a rule has run, so that no time is spent on describing it.
The rest depends on other blocks, so a `Suppressor` has the last word, in the main process.
"""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from pfflint.arrays import Flags, Integers
from pfflint.engine.groups import FindingGroup
from pfflint.engine.plan import Plan
from pfflint.engine.result import FileResult
from pfflint.errors import PfflintError
from pfflint.model.findings import Findings


class SupersededLines:
    """For each rule, the lines in which another rule has taken its place."""

    def __init__(self) -> None:
        self.parts_by_rule: dict[str, list[Integers]] = {}

    def add(self, rule: str, lines: Integers) -> None:
        self.parts_by_rule.setdefault(rule, []).append(np.sort(lines))

    def update(self, other: "SupersededLines") -> None:
        for rule, parts in other.parts_by_rule.items():
            self.parts_by_rule.setdefault(rule, []).extend(parts)

    def of(self, rule: str) -> Integers:
        """Return a rule's lines, in order."""
        parts = self.parts_by_rule.get(rule) or [np.zeros(0, np.int64)]
        if len(parts) > 1:
            parts[:] = [np.sort(np.concatenate(parts), kind="stable")]
        return parts[0]

    def contain(self, rule: str, lines: Any) -> Any:
        """Say of one line, or of each in an array, whether the rule is superseded there."""
        superseded = self.of(rule)
        return np.searchsorted(superseded, lines) < np.searchsorted(superseded, lines, "right")


def split_by_cause(
    rule: str, findings: Findings, plan: Plan, superseded: SupersededLines
) -> Iterator[tuple[str | None, Integers]]:
    """Yield each cause with the indices of its findings, without those that are off or superseded.

    A finding goes to the first cause that holds for it, or else to None.
    """
    is_left = ~superseded.contain(rule, np.asarray(findings.lines))
    for cause, holds in (*findings.causes.items(), (None, True)):
        if not isinstance(cause, str | None):
            raise PfflintError("the `cause` of a finding must be the cause's name, as a string")
        chosen = np.flatnonzero(is_left & holds)
        is_left[chosen] = False
        if len(chosen) and plan.severity_of(rule, cause):
            yield cause, chosen


class Survivors(NamedTuple):
    """Two masks over the findings of a group."""

    is_kept: Flags
    """Those that are neither superseded nor in the baseline. They all add to the extent of their cause."""
    is_reported: Flags
    """The same without the repeats of a `once` key."""


class Suppressor:
    """Judges the groups of one file, and records in its result what the baseline hides."""

    def __init__(self, plan: Plan, superseded: SupersededLines, result: FileResult) -> None:
        self._superseded = superseded
        self._result = result
        self._entries_left = Counter(plan.baseline)
        self._is_key_kept: dict[tuple[str, str], bool] = {}
        """For each rule and `once` key, what became of the first finding. Its repeats share that fate."""

    def judge(self, group: FindingGroup) -> Survivors:
        is_kept = ~self._superseded.contain(group.rule, group.lines)
        is_first = group.is_first_with_key
        # Only these have a fingerprint. With a baseline, `ResultBuilder.limit` lets all be described.
        for index in group.described:
            key = (group.rule, group.once[index]) if index in group.once else None
            if key and key in self._is_key_kept:
                is_kept[index] = self._is_key_kept[key]
                is_first[index] = False
            elif is_kept[index]:
                is_kept[index] = not self._hide_if_in_baseline(group, index)
                if key:
                    self._is_key_kept[key] = is_kept[index]
        is_kept &= is_kept[group.first_with_key]
        return Survivors(is_kept, is_kept & is_first)

    def _hide_if_in_baseline(self, group: FindingGroup, index: int) -> bool:
        """Use up one entry of the baseline for a finding. Return whether there was one."""
        diagnostic = group.described[index]
        older = (old for old in group.older_fingerprints.get(index, ()) if old in self._entries_left)
        fingerprint = next(older, diagnostic.fingerprint)
        if self._entries_left[fingerprint] <= 0:
            return False
        self._entries_left[fingerprint] -= 1
        brief = diagnostic._replace(help="", fix=None, related=None, excerpt=None, fingerprint=fingerprint)
        self._result.hidden.append(brief)
        self._result.baselined += 1
        if index in group.fixes:
            self._result.held_back += 1
        return True
