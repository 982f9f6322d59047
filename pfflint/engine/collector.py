"""Call rules, survive their crashes, and describe those of their findings that may be shown."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from pfflint.arrays import Flags, Integers
from pfflint.engine.diagnostics import LineSource, detached, diagnose, fingerprint_of, older_fingerprints
from pfflint.engine.groups import FindingGroup, make_group, pick, sort_by_position
from pfflint.engine.intake import Intake
from pfflint.engine.limit import ShowLimit
from pfflint.engine.plan import Plan
from pfflint.engine.released.findings import Explanations, as_spelt_today
from pfflint.engine.rule import Rule
from pfflint.engine.suppression import SupersededLines, split_by_cause
from pfflint.errors import PfflintError
from pfflint.model.findings import Findings, Fix
from pfflint.syntax.file import File

# A single finding holds on to the text of its line, so not too many may wait.
_MOST_WAITING = 20_000


@dataclass
class BlockFindings:
    """What the rules found in a part of a file."""

    groups: list[FindingGroup] = field(default_factory=list)
    superseded: SupersededLines = field(default_factory=SupersededLines)
    crashes: dict[str, str] = field(default_factory=dict)
    """For each rule that raised, a message about its first error."""

    def add(self, group: FindingGroup) -> None:
        self.groups.append(group)


class Collector:
    """Runs rules, and adds what they yield to `found`. `lines` gives the text that findings quote."""

    def __init__(
        self, plan: Plan, file: File, limit: ShowLimit, lines: LineSource, found: BlockFindings
    ) -> None:
        self.found = found
        self._plan = plan
        self._file = file
        self._limit = limit
        self._lines = lines
        self._explanations = Explanations()

    def function_of(self, rule: Rule) -> Callable[..., Any]:
        """Return a rule's function, with the options that the user has set."""
        return partial(rule.body.function, **self._plan.options.get(rule.name, {}))

    def findings_of(self, rule: Rule) -> Callable[[Any], Any]:
        """Return a rule's function in a form that gives an iterable, even if it returns its one finding."""
        function = self.function_of(rule)
        return (lambda subject: [function(subject)]) if rule.body.returns_one else function

    def check(self, rule: Rule, subjects: Iterable[Any]) -> None:
        """Run a rule on each of these subjects that its `where` picks."""
        self.run(rule, self.findings_of(rule), filter(rule.body.wants, subjects))

    def gather(self, rule: Rule, find: Callable[[], Any]) -> None:
        """Collect what `find` yields as the findings of a rule."""
        self.run(rule, lambda _: find(), [None])

    def run(self, rule: Rule, find: Callable[[Any], Any], subjects: Iterable[Any]) -> None:
        """Collect what `find` yields for each subject."""
        intake = Intake(self._file.header)
        remaining = iter(subjects)
        may_be_described = partial(
            self._may_be_described, rule, ShowLimit(self._limit.limit, self._limit.rules)
        )

        def check_remaining() -> bool:
            for subject in remaining:
                for yielded in find(subject) or ():
                    self._receive(rule, as_spelt_today(yielded, may_be_described), subject, intake)
            return True

        # After a crash the rule goes on with the next subject, so that block borders do not matter.
        while not self.guard(rule, check_remaining):
            pass
        if intake:
            self.guard(rule, lambda: self._add(rule, intake.take_all()))

    def guard(self, rule: Rule, action: Callable[[], Any]) -> Any:
        """Run some code of a rule, and return its result. If it raises, record that and return None."""
        try:
            return action()
        except (Exception, SystemExit) as error:
            self.found.crashes.setdefault(rule.name, rule.describe_crash(error))
        return None

    def _may_be_described(self, rule: Rule, limit: ShowLimit, line: int, cause: str | None) -> bool:
        """Say whether a finding in this line may be shown or fixed."""
        if self._plan.fixing:
            return True
        if self.found.superseded.contain(rule.name, line):
            return False
        return limit.admits((rule.name, cause), line, slot=-1)

    def _receive(self, rule: Rule, yielded: object, subject: object, intake: Intake) -> None:
        if isinstance(yielded, Findings):
            # Their `describe` may use the variables of the rule's loop, so they cannot wait.
            self._add(rule, yielded)
            return
        intake.add(yielded, subject)
        if len(intake) >= _MOST_WAITING:
            self._add(rule, intake.take_all())

    def _add(self, rule: Rule, findings: Findings) -> None:
        """Make a group of each cause's findings."""
        lines = np.asarray(findings.lines)
        if not len(lines):
            return
        for other in rule.supersedes:
            self.found.superseded.add(other, lines)
        findings = self._explanations.apply(rule.name, rule.explains, findings)
        for cause, indices in split_by_cause(rule.name, findings, self._plan, self.found.superseded):
            chosen = sort_by_position(findings, indices)
            group = make_group(rule.name, cause, findings, chosen)
            self._describe_and_fix(rule, group, findings, chosen)
            self.found.add(group)

    def _describe_and_fix(
        self, rule: Rule, group: FindingGroup, findings: Findings, chosen: Integers
    ) -> None:
        """Ask the rule for the words of the findings that are shown, and for the fixes that are applied.

        The group's n-th finding is the one at `chosen[n]` among `findings`.
        """
        plan = self._plan
        has_fix = np.zeros(len(chosen), np.bool_)
        if findings.fix:
            has_fix = pick(findings.has_fix, chosen) & group.is_first_with_key
        to_fix = self._choose_to_fix(findings, chosen, has_fix)
        to_show = self._choose_to_show(group)
        # Such a rule does its costly work, such as a search, for all the wanted findings at once.
        if findings.prepare:
            needs_help = self._not_in_baseline(rule, findings, chosen, to_show) if plan.shows_help else []
            findings.prepare(chosen[np.union1d(to_fix, needs_help).astype(np.int64)])
            is_only_counted = not plan.shows_help and not plan.fixing
            group.is_unprepared = bool(is_only_counted and to_show and has_fix.any())
        for index in to_show:
            self._describe(rule, group, index, findings, chosen.item(index), has_fix[index])
        self._add_fixes(group, findings, chosen, to_fix)

    def _choose_to_fix(self, findings: Findings, chosen: Integers, has_fix: Flags) -> list[int]:
        if not self._plan.fixing:
            return []
        if self._plan.fixing == "safe":
            has_fix = has_fix & pick(findings.has_safe_fix, chosen)
        indices: list[int] = np.flatnonzero(has_fix).tolist()
        return indices

    def _choose_to_show(self, group: FindingGroup) -> list[int]:
        shown = []
        for index in map(int, np.flatnonzero(group.is_first_with_key)):
            # In a group with `once` keys, any finding may turn out to be a repeat, so none is limited.
            if not group.once and not self._limit.admits(group.kind, *group.place_of(index)):
                break
            shown.append(index)
        return shown

    def _not_in_baseline(
        self, rule: Rule, findings: Findings, chosen: Integers, shown: list[int]
    ) -> list[int]:
        """Leave out the findings that will be hidden, since their help may take long to work out."""
        if not self._plan.baseline:
            return shown
        not_hidden = []
        for index in shown:
            finding = findings.describe(chosen.item(index))
            if fingerprint_of(finding, rule, self._lines) not in self._plan.baseline:
                not_hidden.append(index)
        return not_hidden

    def _describe(
        self, rule: Rule, group: FindingGroup, index: int, findings: Findings, source: int, has_fix: bool
    ) -> None:
        """Give the group's finding at `index` its words. It is the one at `source` among `findings`."""
        finding = findings.describe(source)
        if finding.fix and not findings.fix:
            raise PfflintError("a Finding with a fix must be yielded, or its Findings must have `fix`")
        fix = findings.fix(source) if findings.fix and has_fix else None
        if finding.once is not None:
            group.once.setdefault(index, finding.once)
        finding = finding._replace(cause=group.cause, once=group.once.get(index), fix=fix)
        organisms = group.organisms_of(index)
        group.described[index] = diagnose(finding, rule, self._plan, self._file, self._lines, organisms)
        if index in group.once:
            group.older_fingerprints[index] = older_fingerprints(finding, rule, self._lines)

    def _add_fixes(
        self, group: FindingGroup, findings: Findings, chosen: Integers, to_fix: list[int]
    ) -> None:
        previous: Fix | None = None
        for index in to_fix:
            assert findings.fix
            fix = findings.fix(chosen.item(index))
            if not fix or (not fix.safe and self._plan.fixing != "all"):
                continue
            # The findings of a row often share one fix.
            if fix is not previous:
                previous = fix
                without_lines = detached(fix)
            group.fixes[index] = without_lines
