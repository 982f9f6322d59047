"""The result of checking one file, and the bookkeeping that builds it."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Flags, Integers
from pfflint.engine.collector import Collected, Counted, Room
from pfflint.engine.diagnostics import Diagnostic, in_file_order
from pfflint.engine.plan import Plan
from pfflint.engine.rule import Rule, Severity
from pfflint.engine.spool import Spool
from pfflint.engine.tally import Tally
from pfflint.model.findings import Fix
from pfflint.picture.bins import Picture
from pfflint.picture.outline import Outline
from pfflint.range_table import Listed, Marks, RangeTable
from pfflint.syntax.file import File


class Repair(NamedTuple):
    """A fix that is to be applied."""

    rule: str
    cause: str | None
    fix: Fix

    def first_line(self) -> int:
        return min(self.fix.lines, default=0)


class Errors(NamedTuple):
    rule: str
    lines: Integers
    once: dict[int, str]
    """By line, the key of each that is reported once."""


@dataclass
class Outcome:
    name: str
    file: File | None = None
    """None if it could not be opened."""
    problems: list[str] = field(default_factory=list)
    """Why pfflint could not do its job."""
    notes: list[str] = field(default_factory=list)
    """What else the user should know."""
    rules: frozenset[str] = frozenset()
    """Those that were switched on, and apply to this file."""
    counts: Counter[tuple[str, Severity]] = field(default_factory=Counter)
    """All findings by rule and severity, shown or not."""
    tallies: dict[str, Tally] = field(default_factory=dict)
    """The same by cause, or else by rule."""
    diagnostics: Spool[Diagnostic] = field(default_factory=lambda: Spool(in_file_order))
    baselined: int = 0
    held_back: int = 0
    """How many of those have a fix that would be applied otherwise."""
    fixes: Counter[tuple[str, str]] = field(default_factory=Counter)
    """How many findings were fixed, by cause or rule, and by the fix's title."""
    effects: Counter[str] = field(default_factory=Counter)
    """How many bases the fixes moved, trimmed and removed."""
    repairs: Spool[Repair] = field(default_factory=lambda: Spool(Repair.first_line))
    errors: list[Errors] = field(default_factory=list)
    """These two are gathered only if the file is about to be fixed."""
    picture: Picture | None = None
    ranges: RangeTable | None = None
    unfixed: File | None = None
    """The file as it was, if fixes changed it."""

    @property
    def shown(self) -> int:
        return self.diagnostics.size

    @property
    def fixed(self) -> int:
        return self.fixes.total()

    def count(self, severity: Severity) -> int:
        return sum(count for (_, level), count in self.counts.items() if level == severity)

    def limited(self, limit: int) -> "Outcome":
        """The same, showing at most this many findings of each rule, and each of its causes. 0 is all."""
        if not limit:
            return self
        unseen: defaultdict[str, set[str | None]] = defaultdict(set)
        for each in self.diagnostics:
            unseen[each.rule].add(each.cause)
        shown, kept = Counter[str](), Spool(in_file_order)
        for each in self.diagnostics:
            reserved = 0 if each.cause in unseen[each.rule] else len(unseen[each.rule])
            unseen[each.rule].discard(each.cause)
            if shown[each.rule] + reserved < limit:
                shown[each.rule] += 1
                kept.append(each)
        return replace(self, diagnostics=kept)


class OutcomeBuilder:
    """Takes the findings of a file block by block. It applies `once`, the baseline and the limit."""

    def __init__(self, plan: Plan, file: File, rules: list[Rule]) -> None:
        names = frozenset(each.name for each in rules if each.name in plan.severities)
        self._outcome = Outcome(plan.name, file, rules=names)
        if file.settings.is_drawn and file.header and file.header.columns:
            self._outcome.picture = Picture(len(file.header.organisms))
        self._outcome.ranges = RangeTable() if file.settings.is_listed else None
        self._plan = plan
        self._baseline = Counter(plan.baseline)
        self._once_is_hidden: dict[tuple[str, str], bool] = {}
        self._shown: Counter[tuple[str, str | None]] = Counter()
        self._crashes: dict[str, str] = {}
        # A finding can be counted unseen only if nothing may hide it later.
        self._limited = names if plan.limit and not plan.baseline else frozenset()
        self._supersedable = {name for each in rules for name in each.supersedes}

    def room(self, *, superseded_known: bool = False) -> Room:
        rules = self._limited if superseded_known else self._limited - self._supersedable
        return Room(rules, self._plan.limit, dict(self._shown))

    def enter(
        self, collected: Collected, outline: Outline | None = None, listed: Listed | None = None
    ) -> None:
        if self._outcome.ranges and listed:
            self._outcome.ranges.add(listed)
        if (picture := self._outcome.picture) and outline:
            picture.add_rows(outline)
        shown: list[Diagnostic] = []
        extents: defaultdict[str, list[tuple[Counted, Flags]]] = defaultdict(list)
        for each in collected.counted:
            is_kept, is_reported = self._sifted(each, collected.superseded.get(each.rule, set()))
            if is_kept.any():
                self._count(each, is_reported)
                if table := self._outcome.ranges:
                    table.marks.append(
                        Marks(each.rule, each.lines[is_kept], each.organisms[is_kept], each.slots[is_kept])
                    )
                extents[each.cause or each.rule].append((each, is_kept))
                shown += (diagnostic for at, diagnostic in each.worded.items() if is_reported[at])
        for name, parts in extents.items():
            self._tally(name, parts[0][0].cause).add_extent(parts)
        for diagnostic in sorted(shown, key=in_file_order):
            self._show(diagnostic)
        self._crashes = collected.crashes | self._crashes

    def _sifted(self, counted: Counted, silenced: set[int]) -> tuple[Flags, Flags]:
        """Which are neither superseded nor in the baseline, and which of those repeat no `once` key."""
        is_kept = ~np.isin(counted.lines, list(silenced))
        is_first = counted.first_with_key == np.arange(len(is_kept))
        for at, diagnostic in counted.worded.items():
            key = counted.rule, counted.once.get(at, "")
            if at in counted.once and key in self._once_is_hidden:
                is_kept[at], is_first[at] = not self._once_is_hidden[key], False
            elif is_kept[at]:
                older = (each for each in counted.older_fingerprints.get(at, ()) if each in self._baseline)
                is_kept[at] = not self._hides(next(older, diagnostic.fingerprint))
                self._outcome.held_back += not is_kept[at] and at in counted.fixes
                self._once_is_hidden |= {key: not is_kept[at]} if at in counted.once else {}
        is_kept &= is_kept[counted.first_with_key]
        return is_kept, is_kept & is_first

    def _hides(self, fingerprint: str) -> bool:
        if is_known := self._baseline[fingerprint] > 0:
            self._baseline[fingerprint] -= 1
            self._outcome.baselined += 1
        return is_known

    def _count(self, counted: Counted, chosen: Flags) -> None:
        outcome, rule, lines = self._outcome, counted.rule, counted.lines[chosen]
        severity = self._plan.severities[rule]
        outcome.counts += Counter({(rule, severity): len(lines)})
        self._tally(counted.cause or rule, counted.cause).counts[severity] += len(lines)
        if outcome.picture:
            outcome.picture.add_findings(lines, counted.organisms[chosen], is_error=severity == "error")
        if self._plan.fixing and severity == "error":
            once = {counted.lines.item(at): key for at, key in counted.once.items()}
            outcome.errors.append(Errors(rule, lines, once))
        for fix in (fix for at, fix in counted.fixes.items() if chosen[at]):
            outcome.repairs.append(Repair(rule, counted.cause, fix))

    def _tally(self, name: str, cause: str | None) -> Tally:
        tallies = self._outcome.tallies
        return tallies.get(name) or tallies.setdefault(name, Tally(name, bool(cause)))

    def _show(self, diagnostic: Diagnostic) -> None:
        group = diagnostic.rule, diagnostic.cause
        if not self._plan.limit or self._shown[group] < self._plan.limit:
            self._shown[group] += 1
            self._outcome.diagnostics.append(diagnostic)
            self._tally(diagnostic.cause or diagnostic.rule, diagnostic.cause).add_wording(diagnostic)

    def close(self) -> Outcome:
        self._outcome.problems += [self._crashes[name] for name in sorted(self._crashes)]
        return self._outcome.limited(self._plan.limit)
