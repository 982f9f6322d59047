"""Put the findings of all blocks together into the result of a file."""

from collections import Counter

from pfflint.arrays import narrow
from pfflint.engine.cause_summary import CauseSummary
from pfflint.engine.collector import BlockFindings
from pfflint.engine.diagnostics import detached
from pfflint.engine.groups import FindingGroup
from pfflint.engine.limit import RuleAndCause, ShowLimit
from pfflint.engine.plan import Plan
from pfflint.engine.released.findings import with_edits
from pfflint.engine.result import Errors, FileResult, FindingPositions, PendingFix
from pfflint.engine.rule import Rule, Severity
from pfflint.engine.suppression import Suppressor, Survivors
from pfflint.errors import describe
from pfflint.model.findings import Fix
from pfflint.model.lines import LineStore
from pfflint.syntax.file import File


class ResultBuilder(BlockFindings):
    """Builds a file's result from groups that come in any order.

    Those that a later rule could still supersede wait in `groups`. The others are entered at once.
    """

    def __init__(self, plan: Plan, file: File, rules: list[Rule], lines: LineStore) -> None:
        super().__init__()
        switched_on = frozenset(rule.name for rule in rules if rule.name in plan.severities)
        self._result = FileResult(plan.name, file, rules=switched_on)
        self._plan = plan
        self._lines = lines
        self._wants_positions = file.settings.is_drawn or file.settings.is_listed
        self._suppressor = Suppressor(plan, self.superseded, self._result)
        self._limit = ShowLimit(plan.limit, switched_on)
        # Rules that compare rows need not wait: they run last, and each after those that supersede it.
        may_be_superseded = {name for rule in rules for name in rule.supersedes}
        self._waiting_rules = may_be_superseded - {rule.name for rule in rules if rule.compares_rows}

    def limit(self) -> ShowLimit:
        """Make the limit for a collector. A finding may go undescribed only if nothing can hide it later."""
        if self._plan.baseline:
            return self._limit.copy(frozenset())
        return self._limit.copy(self._limit.rules - self._waiting_rules)

    def merge(self, block: BlockFindings) -> None:
        self.superseded.update(block.superseded)
        for rule, message in block.crashes.items():
            self.crashes.setdefault(rule, message)
        for group in block.groups:
            self.add(group)

    def add(self, group: FindingGroup) -> None:
        fixes = [*group.fixes.values(), *(diagnostic.fix for diagnostic in group.described.values())]
        if group.rule in self._waiting_rules or any(fix and fix.awaits_edits for fix in fixes):
            self.groups.append(group)
        else:
            self._enter(group)

    def close(self) -> FileResult:
        """Enter the groups that have waited, and return the result."""
        for group in self.groups:
            self._complete_fixes(group)
            self._enter(group)
        result = self._result
        shown = Counter[RuleAndCause]()
        for diagnostic in result.diagnostics:
            kind = diagnostic.rule, diagnostic.cause
            shown[kind] += 1
            if not self._plan.limit or shown[kind] <= self._plan.limit:
                result.cause_summaries[diagnostic.cause or diagnostic.rule].add_description(diagnostic)
        result.problems += [self.crashes[rule] for rule in sorted(self.crashes)]
        return result.limited(self._plan.limit)

    def _complete_fixes(self, group: FindingGroup) -> None:
        """Work out the edits of the fixes that had to wait for their rows."""
        completed = {index: self._with_edits(group.rule, fix) for index, fix in group.fixes.items()}
        group.fixes = {index: fix for index, fix in completed.items() if fix}
        for index, diagnostic in group.described.items():
            group.described[index] = diagnostic._replace(fix=self._with_edits(group.rule, diagnostic.fix))

    def _with_edits(self, rule: str, fix: Fix | None) -> Fix | None:
        if not fix:
            return None
        try:
            completed = with_edits(fix, self._lines.row)
            return detached(completed) if completed else None
        except Exception as error:
            self.crashes.setdefault(rule, f"a fix of the rule {rule} crashed: {describe(error)}")
            return None

    def _enter(self, group: FindingGroup) -> None:
        """Put those of a group's findings into the result that are not suppressed."""
        survivors = self._suppressor.judge(group)
        if not survivors.is_kept.any():
            return
        self._count(group, survivors)
        for index, fix in group.fixes.items():
            if survivors.is_reported[index]:
                rank = self._plan.all_rules[group.rule].code, *group.place_of(index)
                self._result.pending_fixes.append(PendingFix(group.rule, group.cause, fix, rank))
        for index, diagnostic in group.described.items():
            slot = group.slots.item(index)
            if survivors.is_reported[index] and self._limit.admits(group.kind, diagnostic.line, slot):
                self._result.diagnostics.append(diagnostic)

    def _count(self, group: FindingGroup, survivors: Survivors) -> None:
        result = self._result
        severity = self._plan.severity_of(group.rule, group.cause) or "warning"
        lines = group.lines[survivors.is_reported]
        result.counts += Counter({(group.rule, severity): len(lines)})
        name = group.cause or group.rule
        summary = result.cause_summaries.setdefault(name, CauseSummary(name, is_cause=bool(group.cause)))
        summary.add(group, severity, survivors.is_kept, survivors.is_reported)
        if self._wants_positions and group.is_about_line:
            result.positions.append(_positions_of(group, severity, survivors))
        if self._plan.fixing and severity == "error":
            once = {group.lines.item(index): key for index, key in group.once.items()}
            result.errors.append(Errors(group.rule, lines, once))


def _positions_of(group: FindingGroup, severity: Severity, survivors: Survivors) -> FindingPositions:
    findings, organisms = group.pair_with_organisms()
    is_kept = survivors.is_kept[findings]
    findings = findings[is_kept]
    return FindingPositions(
        rule=group.rule,
        is_error=severity == "error",
        line=narrow(group.lines[findings]),
        organism=narrow(organisms[is_kept]),
        slot=narrow(group.slots[findings]),
        is_reported=survivors.is_reported[findings],
        finding=narrow(findings),
    )
