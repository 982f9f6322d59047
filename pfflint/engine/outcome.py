"""The result of checking one file, and the bookkeeping that builds it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from heapq import merge

from pfflint.engine.collector import Collected
from pfflint.engine.diagnostics import Diagnostic, in_file_order
from pfflint.engine.plan import Plan
from pfflint.engine.rule import Rule, Severity
from pfflint.engine.spool import Spool
from pfflint.syntax.file import File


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
    shown: int = 0
    baselined: int = 0
    fixed: int = 0
    runs: list[Spool] = field(default_factory=list)
    """Each is in file order."""
    unfixed: File | None = None
    """The file as it was, if fixes changed it."""

    @property
    def diagnostics(self) -> Iterator[Diagnostic]:
        return merge(*self.runs, key=in_file_order)

    def count(self, severity: Severity) -> int:
        return sum(count for (_, level), count in self.counts.items() if level == severity)

    def limited(self, limit: int) -> "Outcome":
        """The same, showing at most this many findings of each rule. 0 is all."""
        shown: Counter[str] = Counter()
        kept = Spool()
        for diagnostic in self.diagnostics:
            if not limit or shown[diagnostic.rule] < limit:
                shown[diagnostic.rule] += 1
                kept.append(diagnostic)
        return replace(self, runs=[kept], shown=shown.total())


class OutcomeBuilder:
    """Takes the findings of a file in order. It applies `once`, the baseline and the limit."""

    def __init__(self, plan: Plan, file: File, rules: list[Rule]) -> None:
        names = frozenset(each.name for each in rules if each.name in plan.severities)
        self.outcome = Outcome(plan.name, file, rules=names, runs=[Spool()])
        self._plan = plan
        self._baseline = Counter(plan.baseline)
        self._reported_once: set[str] = set()
        self._shown: Counter[str] = Counter()
        self._crashes: dict[str, str] = {}
        # A finding can be counted unseen only if nothing may hide it later.
        self._limited = [each.name for each in rules] if plan.limit and not plan.baseline else []
        self._supersedable = {name for each in rules for name in each.supersedes}

    def room(self, *, superseded_known: bool = False) -> dict[str, int]:
        """For a Collector: how many findings of each rule can still be shown."""
        names = (name for name in self._limited if superseded_known or name not in self._supersedable)
        return {name: self._plan.limit - self._shown[name] for name in names}

    def start_over(self) -> None:
        """The next findings may lie in lines before the last."""
        self.outcome.runs.append(Spool())

    def enter(self, collected: Collected) -> None:
        outcome = self.outcome
        for name, count in collected.unshown.items():
            outcome.counts[name, self._plan.severities[name]] += count
        for diagnostic, once in sorted(collected.diagnostics, key=lambda pair: in_file_order(pair[0])):
            is_superseded = diagnostic.line in collected.superseded.get(diagnostic.rule, ())
            if is_superseded or diagnostic.fingerprint in self._reported_once:
                continue
            if once:
                self._reported_once.add(diagnostic.fingerprint)
            self._admit(diagnostic)
        for name, crash in collected.crashes.items():
            self._crashes.setdefault(name, crash)

    def _admit(self, diagnostic: Diagnostic) -> None:
        if self._baseline[diagnostic.fingerprint] > 0:
            self._baseline[diagnostic.fingerprint] -= 1
            self.outcome.baselined += 1
            return
        self.outcome.counts[diagnostic.rule, diagnostic.severity] += 1
        if not self._plan.limit or self._shown[diagnostic.rule] < self._plan.limit:
            self._shown[diagnostic.rule] += 1
            self.outcome.shown += 1
            self.outcome.runs[-1].append(diagnostic)

    def close(self) -> Outcome:
        self.outcome.problems += [self._crashes[name] for name in sorted(self._crashes)]
        return self.outcome
