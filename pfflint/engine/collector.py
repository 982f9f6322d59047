"""Call rules, survive their crashes, and keep of their findings what may be shown."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from pfflint.arrays import Integers
from pfflint.engine.diagnostics import Diagnostic, diagnose
from pfflint.engine.findings import Deferred, Finding, Many
from pfflint.engine.plan import Plan
from pfflint.engine.rule import Rule
from pfflint.errors import PfflintError, describe
from pfflint.syntax.batch import Columns


@dataclass
class Collected:
    """What rules found in a part of a file."""

    diagnostics: list[tuple[Diagnostic, bool]] = field(default_factory=list)
    """Each with whether it is to be reported only once."""
    unshown: Counter[str] = field(default_factory=Counter)
    """For each rule, how many more findings it had than can be shown."""
    superseded: dict[str, set[int]] = field(default_factory=dict)
    """For each rule, the lines in which it must be silent."""
    crashes: dict[str, str] = field(default_factory=dict)


class Collector:
    """`room` says how many findings of a rule can still be shown. A rule not in it has no limit."""

    def __init__(
        self,
        plan: Plan,
        room: dict[str, int],
        collected: Collected | None = None,
        line_text: Callable[[int], str] = lambda _: "",
    ) -> None:
        self.collected = collected or Collected()
        self._plan = plan
        self._room = dict(room)
        self._line_text = line_text
        self._once: set[tuple[str, str]] = set()

    def check(self, rule: Rule, subjects: Iterable[Any], *, are_picked: bool = False) -> None:
        """Run a function rule on each subject that it wants."""
        check = partial(rule.check, **self._plan.options.get(rule.name, {}))
        remaining = filter(rule.where, subjects) if rule.where and not are_picked else iter(subjects)
        # After a crash the rule goes on with the next subject, so that block borders do not matter.
        while not self.guard(rule, lambda: self._check_all(rule, check, remaining)):
            pass

    def count(self, rule: Rule, columns: Columns[Any], indices: Integers) -> None:
        """The same for a rule that has one finding for each of these, and is called only to word it."""
        check = partial(rule.check, **self._plan.options.get(rule.name, {}))
        self.add(rule, Many(columns.line_number[indices], lambda at: next(check(columns[indices[at]]))))

    def _check_all(self, rule: Rule, check: Callable[[Any], Any], subjects: Iterable[Any]) -> bool:
        for subject in subjects:
            for finding in check(subject) or ():
                self.add(rule, finding)
        return True

    def gather(self, rule: Rule, findings: Callable[[], Iterable[Finding | Deferred | Many] | None]) -> None:
        self.guard(rule, lambda: self._check_all(rule, lambda _: findings(), [None]))

    def guard(self, rule: Rule, action: Callable[[], Any]) -> Any:
        """The result of some code of a rule, or None if that raises."""
        try:
            return action()
        except PfflintError as error:
            self.collected.crashes.setdefault(rule.name, f"the rule {rule.name} could not run: {error}")
        except (Exception, SystemExit) as error:
            self.collected.crashes.setdefault(rule.name, f"the rule {rule.name} crashed: {describe(error)}")
        return None

    def add(self, rule: Rule, finding: Finding | Deferred | Many) -> None:
        if isinstance(finding, Many):
            self._add_many(rule, finding)
            return
        if not isinstance(finding, (Finding, Deferred)):
            raise PfflintError("it must `yield` each Finding, and nothing else")
        collected, name = self.collected, rule.name
        line, once = finding.line if isinstance(finding, Deferred) else finding.span.line, finding.once
        for other in rule.supersedes:
            collected.superseded.setdefault(other, set()).add(line)
        if name not in self._plan.severities or line in collected.superseded.get(name, ()):
            return
        if once is not None and (name, once) in self._once:
            return
        if once is not None:
            self._once.add((name, once))
        elif not self._take_room(name, 1):
            return
        self._keep(rule, finding.build()._replace(once=once) if isinstance(finding, Deferred) else finding)

    def _add_many(self, rule: Rule, many: Many) -> None:
        lines, superseded = np.asarray(many.lines), self.collected.superseded
        for other in rule.supersedes:
            superseded.setdefault(other, set()).update(lines.tolist())
        if len(lines) and rule.name in self._plan.severities:
            kept = np.flatnonzero(~np.isin(lines, list(superseded.get(rule.name, ()))))
            for at in kept[: self._take_room(rule.name, len(kept))].tolist():
                self._keep(rule, many.build(at))

    def _take_room(self, name: str, count: int) -> int:
        """How many of these findings are to be worded. The others are counted."""
        if name not in self._room:
            return count
        shown = max(0, min(count, self._room[name]))
        self._room[name] -= shown
        if shown < count:
            self.collected.unshown[name] += count - shown
        return shown

    def _keep(self, rule: Rule, finding: Finding) -> None:
        severity = self._plan.severities[rule.name]
        diagnostic = diagnose(finding, rule, severity, self._plan.name, self._line_text)
        self.collected.diagnostics.append((diagnostic, finding.once is not None))
