"""Make an Outcome of what the rules found. This applies `supersedes`, `once`, the baseline and the limit."""

from collections import Counter

import numpy as np

from pfflint.arrays import Flags, narrow
from pfflint.engine.diagnostics import Diagnostic, detached
from pfflint.engine.outcome import Errors, Marks, Outcome, Repair
from pfflint.engine.plan import Plan
from pfflint.engine.released import with_edits
from pfflint.engine.rule import Rule, Severity
from pfflint.engine.tally import Collected, Counted, Group, ShowLimit, Tally
from pfflint.errors import describe
from pfflint.model.findings import Fix
from pfflint.model.lines import Lines
from pfflint.syntax.file import File


class OutcomeBuilder(Collected):
    """Findings may come in any order. Those that a later rule could still replace wait in `counted`."""

    def __init__(self, plan: Plan, file: File, rules: list[Rule], lines: Lines) -> None:
        super().__init__()
        names = frozenset(each.name for each in rules if each.name in plan.severities)
        self.outcome = Outcome(plan.name, file, rules=names)
        self._plan, self._lines = plan, lines
        self._wants_marks = file.settings.is_drawn or file.settings.is_listed
        self._baseline = Counter(plan.baseline)
        self._once_is_hidden: dict[tuple[str, str], bool] = {}
        self._limit = ShowLimit(plan.limit, names)
        # Rules that compare rows run last, and each after those that supersede it.
        superseded = {name for each in rules for name in each.supersedes}
        self._waiting_rules = superseded - {each.name for each in rules if each.compares_rows}

    def limit(self) -> ShowLimit:
        """For a collector. A finding can be counted unseen only if nothing may hide it later."""
        return self._limit.copy(frozenset() if self._baseline else self._limit.rules - self._waiting_rules)

    def merge(self, collected: Collected) -> None:
        for rule, lines in collected.superseded.items():
            self.superseded.setdefault(rule, []).extend(lines)
        self.crashes |= collected.crashes | self.crashes
        for each in collected.counted:
            self.add(each)

    def add(self, counted: Counted) -> None:
        fixes = (*counted.fixes.values(), *(each.fix for each in counted.described.values()))
        if counted.rule in self._waiting_rules or any(fix and fix.awaits_edits for fix in fixes):
            self.counted.append(counted)
        else:
            self._enter(counted)

    def close(self) -> Outcome:
        for each in self.counted:
            fixes = {at: self._with_edits(each.rule, fix) for at, fix in each.fixes.items()}
            each.fixes = {at: fix for at, fix in fixes.items() if fix}
            for at, diagnostic in each.described.items():
                each.described[at] = diagnostic._replace(fix=self._with_edits(each.rule, diagnostic.fix))
            self._enter(each)
        outcome, shown = self.outcome, Counter[Group]()
        for diagnostic in outcome.diagnostics:
            shown[group := (diagnostic.rule, diagnostic.cause)] += 1
            if not self._plan.limit or shown[group] <= self._plan.limit:
                outcome.tallies[diagnostic.cause or diagnostic.rule].add_description(diagnostic)
        outcome.problems += [self.crashes[name] for name in sorted(self.crashes)]
        return outcome.limited(self._plan.limit)

    def _with_edits(self, rule: str, fix: Fix | None) -> Fix | None:
        try:
            fix = fix and with_edits(fix, self._lines.row)
            return fix and detached(fix)
        except Exception as error:
            self.crashes.setdefault(rule, f"a fix of the rule {rule} crashed: {describe(error)}")
            return None

    def _enter(self, counted: Counted) -> None:
        is_kept, is_reported = self._sifted(counted)
        if not is_kept.any():
            return
        outcome, rule, lines = self.outcome, counted.rule, counted.lines[is_reported]
        severity, name = self._plan.severity_of(rule, counted.cause) or "warning", counted.cause or rule
        outcome.counts += Counter({(rule, severity): len(lines)})
        tally = outcome.tallies.setdefault(name, Tally(name, bool(counted.cause)))
        tally.add(counted, severity, is_kept, is_reported)
        if self._wants_marks and counted.is_about_line:
            outcome.marks.append(_marks(counted, severity, is_kept, is_reported))
        if self._plan.fixing and severity == "error":
            once = {counted.lines.item(at): key for at, key in counted.once.items()}
            outcome.errors.append(Errors(rule, lines, once))
        for at, fix in counted.fixes.items():
            if is_reported[at]:
                rank = self._plan.all_rules[rule].code, counted.lines.item(at), counted.slots.item(at)
                outcome.repairs.append(Repair(rule, counted.cause, fix, rank))
        for at, diagnostic in counted.described.items():
            if is_reported[at] and self._limit.admits(counted.group, diagnostic.line, counted.slots.item(at)):
                outcome.diagnostics.append(diagnostic)

    def _sifted(self, counted: Counted) -> tuple[Flags, Flags]:
        """Which are neither superseded nor in the baseline, and which of those repeat no `once` key."""
        is_kept = ~self.are_superseded(counted.rule, counted.lines)
        is_first = counted.first_with_key == np.arange(len(is_kept))
        for at, diagnostic in counted.described.items():
            key = counted.rule, counted.once.get(at, "")
            if at in counted.once and key in self._once_is_hidden:
                is_kept[at], is_first[at] = not self._once_is_hidden[key], False
            elif is_kept[at]:
                older = (each for each in counted.older_fingerprints.get(at, ()) if each in self._baseline)
                is_kept[at] = not self._hides(diagnostic, next(older, diagnostic.fingerprint))
                self.outcome.held_back += not is_kept[at] and at in counted.fixes
                self._once_is_hidden |= {key: not is_kept[at]} if at in counted.once else {}
        is_kept &= is_kept[counted.first_with_key]
        return is_kept, is_kept & is_first

    def _hides(self, diagnostic: Diagnostic, fingerprint: str) -> bool:
        if is_known := self._baseline[fingerprint] > 0:
            self._baseline[fingerprint] -= 1
            self.outcome.baselined += 1
            brief = diagnostic._replace(help="", fix=None, related=None, excerpt=None)
            self.outcome.hidden.append(brief._replace(fingerprint=fingerprint))
        return is_known


def _marks(counted: Counted, severity: Severity, is_kept: Flags, is_reported: Flags) -> Marks:
    findings, organisms = counted.pair_with_organisms()
    organisms = organisms[is_kept[findings]]
    findings = findings[is_kept[findings]]
    columns = counted.lines[findings], organisms, counted.slots[findings], is_reported[findings], findings
    return Marks(counted.rule, severity == "error", *map(narrow, columns))
