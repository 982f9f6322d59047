"""Call rules, survive their crashes, and word those of their findings that may be shown."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple, Protocol

import numpy as np

from pfflint.engine.diagnostics import Diagnostic, diagnose, fingerprint_by_place
from pfflint.engine.loci import located
from pfflint.engine.marks import Group, Mark, MarkLists, mark_of, marks_of, range_of
from pfflint.engine.plan import Plan
from pfflint.engine.rule import Rule
from pfflint.errors import PfflintError, describe
from pfflint.model.findings import Deferred, Finding, Many
from pfflint.model.rows import Row
from pfflint.source.spans import Span
from pfflint.syntax.file import File


class Room(NamedTuple):
    """Of these rules, `limit` findings are worded for each cause. Of the others, all are."""

    rules: frozenset[str] = frozenset()
    limit: int = 0
    used: Mapping[Group, int] = {}


class Worded(NamedTuple):
    diagnostic: Diagnostic
    mark: Mark
    once_at: str | None
    """If it is reported once: the fingerprint of its place, by which an older baseline may know it."""


@dataclass
class Collected:
    """What rules found in a part of a file."""

    worded: list[Worded] = field(default_factory=list)
    unworded: MarkLists = field(default_factory=MarkLists)
    superseded: dict[str, set[int]] = field(default_factory=dict)
    """For each rule, the lines in which it must be silent."""
    crashes: dict[str, str] = field(default_factory=dict)


class Lines(Protocol):
    def text(self, number: int) -> str:
        """Empty if the line is not at hand."""

    def row(self, number: int) -> Row:
        """Raises LookupError if the line is no row, or is not at hand."""


class Collector:
    def __init__(
        self, plan: Plan, file: File, room: Room, lines: Lines, collected: Collected | None = None
    ) -> None:
        self.collected = collected or Collected()
        self._plan, self._file, self._room, self._lines = plan, file, room, lines
        self._used = Counter(room.used)
        self._once: set[tuple[str, str]] = set()

    def function_of(self, rule: Rule) -> Callable[[Any], Any]:
        return partial(rule.check, **self._plan.options.get(rule.name, {}))

    def check(self, rule: Rule, subjects: Iterable[Any], *, are_picked: bool = False) -> None:
        """Run a function rule on each subject that it wants."""
        check = self.function_of(rule)
        remaining = filter(rule.where, subjects) if rule.where and not are_picked else iter(subjects)
        # After a crash the rule goes on with the next subject, so that block borders do not matter.
        while not self.guard(rule, lambda: self._check_all(rule, check, remaining)):
            pass

    def gather(self, rule: Rule, findings: Callable[[], Iterable[Finding | Deferred | Many] | None]) -> None:
        self.guard(rule, lambda: self._check_all(rule, lambda _: findings(), [None]))

    def _check_all(self, rule: Rule, check: Callable[[Any], Any], subjects: Iterable[Any]) -> bool:
        for subject in subjects:
            for finding in check(subject) or ():
                if isinstance(finding, Many):
                    self.add_many(rule, finding)
                elif isinstance(finding, (Finding, Deferred)):
                    self._add(rule, finding, subject)
                else:
                    raise PfflintError("it must `yield` each Finding, and nothing else")
        return True

    def guard(self, rule: Rule, action: Callable[[], Any]) -> Any:
        """The result of some code of a rule, or None if that raises."""
        try:
            return action()
        except PfflintError as error:
            self.collected.crashes.setdefault(rule.name, f"the rule {rule.name} could not run: {error}")
        except (Exception, SystemExit) as error:
            self.collected.crashes.setdefault(
                rule.name, f"the rule {rule.name} crashed: {describe(error, rule.source)}"
            )
        return None

    def _add(self, rule: Rule, finding: Finding | Deferred, subject: object) -> None:
        once, group = finding.once, _group(rule, finding.cause)
        if isinstance(finding, Deferred):
            mark = mark_of(finding.line, subject)
            if finding.organism and self._file.header:
                mark = mark._replace(organism=self._file.header.index_of(finding.organism))
        elif not isinstance(finding.span, Span):
            raise PfflintError(
                f"a Finding starts with a Span, such as row.line.span(), not a {type(finding.span).__name__}"
            )
        else:
            mark = mark_of(finding.span.line, finding.range or subject)
        silenced = self._supersede(rule, [mark.line])
        if rule.name not in self._plan.severities or mark.line in silenced or (rule.name, once) in self._once:
            return
        if once is not None:
            self._once.add((rule.name, once))
        elif not self._take_room(group, 1):
            self.collected.unworded.add(group, mark)
            return
        built = finding.build() if isinstance(finding, Deferred) else finding
        self._word(
            rule, built._replace(once=once, cause=finding.cause, range=built.range or range_of(subject)), mark
        )

    def add_many(self, rule: Rule, many: Many) -> None:
        if not len(many.lines):
            return
        marks, group = marks_of(many), _group(rule, many.cause)
        silenced = self._supersede(rule, marks[0].tolist() if rule.supersedes else [])
        if rule.name in self._plan.severities:
            kept = np.flatnonzero(~np.isin(marks[0], list(silenced)))
            shown = self._take_room(group, len(kept))
            self.collected.unworded.add_many(group, marks[:, kept[shown:]])
            for at in kept[:shown].tolist():
                self._word(rule, many.build(at)._replace(cause=many.cause), Mark(*marks[:, at].tolist()))

    def _supersede(self, rule: Rule, lines: list[int]) -> set[int]:
        """Silence in these lines what the rule supersedes. Returns where it is silenced itself."""
        for other in rule.supersedes:
            self.collected.superseded.setdefault(other, set()).update(lines)
        return self.collected.superseded.get(rule.name, set())

    def _take_room(self, group: Group, count: int) -> int:
        """How many of these findings are to be worded."""
        if group.rule in self._room.rules:
            count = max(0, min(count, self._room.limit - self._used[group]))
            self._used[group] += count
        return count

    def _word(self, rule: Rule, finding: Finding, mark: Mark) -> None:
        severity = self._plan.severities[rule.name]
        diagnostic = diagnose(finding, rule, severity, self._plan.name, self._lines.text)
        text = finding.span.line_text or self._lines.text(mark.line)
        diagnostic = located(diagnostic, mark, finding.range, text, self._file, self._lines.row)
        once_at = (
            None if finding.once is None else fingerprint_by_place(rule, finding.span.line_text, finding.span)
        )
        self.collected.worded.append(Worded(diagnostic, mark, once_at))


def _group(rule: Rule, cause: str | None) -> Group:
    if cause is not None and not isinstance(cause, str):
        raise PfflintError("a finding gives its cause by name, as text")
    return Group(rule.name, cause)
