"""Call rules, survive their crashes, and keep of their findings what may be shown."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from pfflint.engine.diagnostics import Diagnostic, diagnose
from pfflint.engine.findings import Deferred, Finding
from pfflint.engine.plan import Plan
from pfflint.engine.rule import Rule
from pfflint.errors import PfflintError, describe


@dataclass
class Harvest:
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
        harvest: Harvest | None = None,
        line_text: Callable[[int], str] = lambda _: "",
    ) -> None:
        self.harvest = harvest or Harvest()
        self._plan = plan
        self._room = dict(room)
        self._line_text = line_text
        self._once: set[tuple[str, str]] = set()

    def check(self, rule: Rule, subjects: Iterable[Any]) -> None:
        """Run a function rule on each subject that it wants."""
        options = self._plan.options.get(rule.name)
        check = partial(rule.check, **options) if options else rule.check
        remaining = filter(rule.where, subjects) if rule.where else iter(subjects)
        # After a crash the rule goes on with the next subject, so that block borders do not matter.
        while not self.guard(rule, lambda: self._check_all(rule, check, remaining)):
            pass

    def _check_all(self, rule: Rule, check: Callable[[Any], Any], subjects: Iterable[Any]) -> bool:
        for subject in subjects:
            for finding in check(subject) or ():
                self.add(rule, finding)
        return True

    def gather(self, rule: Rule, findings: Callable[[], Iterable[Finding | Deferred] | None]) -> None:
        self.guard(rule, lambda: self._check_all(rule, lambda _: findings(), [None]))

    def guard(self, rule: Rule, action: Callable[[], Any]) -> Any:
        """The result of some code of a rule, or None if that raises."""
        try:
            return action()
        except PfflintError as error:
            self.harvest.crashes.setdefault(rule.name, f"the rule {rule.name} could not run: {error}")
        except (Exception, SystemExit) as error:
            self.harvest.crashes.setdefault(rule.name, f"the rule {rule.name} crashed: {describe(error)}")
        return None

    def add(self, rule: Rule, finding: Finding | Deferred) -> None:
        if not isinstance(finding, (Finding, Deferred)):
            raise PfflintError("it must `yield` each Finding, and nothing else")
        harvest, name = self.harvest, rule.name
        line, once = finding.line if isinstance(finding, Deferred) else finding.span.line, finding.once
        for other in rule.supersedes:
            harvest.superseded.setdefault(other, set()).add(line)
        severity = self._plan.severities.get(name)
        if not severity or line in harvest.superseded.get(name, ()):
            return
        if once is not None:
            if (name, once) in self._once:
                return
            self._once.add((name, once))
        elif name in self._room:
            if self._room[name] <= 0:
                harvest.unshown[name] += 1
                return
            self._room[name] -= 1
        built = finding.build()._replace(once=once) if isinstance(finding, Deferred) else finding
        diagnostic = diagnose(built, rule, severity, self._plan.name, self._line_text)
        harvest.diagnostics.append((diagnostic, once is not None))
