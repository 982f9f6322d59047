"""The result of checking one file, and the bookkeeping that builds it."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace

from pfflint.arrays import Integers
from pfflint.engine.collector import Collected, Room
from pfflint.engine.diagnostics import Diagnostic, in_file_order
from pfflint.engine.marks import Group
from pfflint.engine.plan import Plan
from pfflint.engine.rule import Rule, Severity
from pfflint.engine.spool import Spool
from pfflint.engine.tally import Tally
from pfflint.picture.bins import Picture
from pfflint.picture.outline import Outline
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
    tallies: dict[str, Tally] = field(default_factory=dict)
    """The same by cause, or else by rule."""
    diagnostics: Spool = field(default_factory=lambda: Spool(in_file_order))
    baselined: int = 0
    fixes: Counter[tuple[str, str]] = field(default_factory=Counter)
    """How many findings were fixed, by cause or rule, and by the fix's title."""
    picture: Picture | None = None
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
        self._plan = plan
        self._baseline = Counter(plan.baseline)
        self._reported_once: set[str] = set()
        self._shown: Counter[Group] = Counter()
        self._crashes: dict[str, str] = {}
        # A finding can be counted unseen only if nothing may hide it later.
        self._limited = names if plan.limit and not plan.baseline else frozenset()
        self._supersedable = {name for each in rules for name in each.supersedes}

    def room(self, *, superseded_known: bool = False) -> Room:
        rules = self._limited if superseded_known else self._limited - self._supersedable
        return Room(rules, self._plan.limit, dict(self._shown))

    def enter(self, collected: Collected, outline: Outline | None = None) -> None:
        counted, picture = collected.unworded, self._outcome.picture
        if picture and outline:
            picture.add_rows(outline)
        for each, mark, once_at in sorted(collected.worded, key=lambda worded: in_file_order(worded[0])):
            if (
                each.line in collected.superseded.get(each.rule, ())
                or each.fingerprint in self._reported_once
            ):
                continue
            if once_at:
                self._reported_once.add(each.fingerprint)
            known = once_at if once_at and once_at in self._baseline else each.fingerprint
            if self._baseline[known] > 0:
                self._baseline[known] -= 1
                self._outcome.baselined += 1
            else:
                counted.add(Group(each.rule, each.cause), mark)
                self._show(each)
        by_tally: defaultdict[str, list[tuple[Severity, Integers]]] = defaultdict(list)
        for group, marks in counted:
            severity = self._plan.severities[group.rule]
            self._outcome.counts[group.rule, severity] += marks.shape[1]
            by_tally[self._tally(group).name].append((severity, marks))
            if picture:
                picture.add_findings(marks[0], marks[1], is_error=severity == "error")
        for name, by_rule in by_tally.items():
            self._outcome.tallies[name].add(by_rule)
        self._crashes = collected.crashes | self._crashes

    def _tally(self, group: Group) -> Tally:
        name, tallies = group.cause or group.rule, self._outcome.tallies
        return tallies.get(name) or tallies.setdefault(name, Tally(name, bool(group.cause)))

    def _show(self, diagnostic: Diagnostic) -> None:
        group = Group(diagnostic.rule, diagnostic.cause)
        if not self._plan.limit or self._shown[group] < self._plan.limit:
            self._shown[group] += 1
            self._outcome.diagnostics.append(diagnostic)
            self._tally(group).add_wording(diagnostic)

    def close(self) -> Outcome:
        self._outcome.problems += [self._crashes[name] for name in sorted(self._crashes)]
        return self._outcome.limited(self._plan.limit)
