"""Call rules, survive their crashes, and describe those of their findings that may be shown."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache, partial
from itertools import starmap, takewhile
from typing import Any

import numpy as np

from pfflint.arrays import Integers, integers
from pfflint.engine.diagnostics import (
    Lines,
    detached,
    diagnose,
    fingerprint_of,
    older_fingerprints,
)
from pfflint.engine.plan import Plan
from pfflint.engine.released import Deferred, Explanations, Many
from pfflint.engine.rule import Rule
from pfflint.engine.tally import Collected, Counted, ShowLimit
from pfflint.errors import PfflintError, describe
from pfflint.model.columns import is_true
from pfflint.model.findings import Finding, Findings, range_of
from pfflint.model.rows import Row
from pfflint.source.spans import Span
from pfflint.syntax.file import File
from pfflint.syntax.header import Header, Organism

# Far beyond any genome. A longer range counts as this long in a summary.
_MOST_BASES = 1 << 50
Yielded = tuple[Finding | Deferred, object]
"""A finding, and the subject that the rule was called with."""


class Collector:
    def __init__(self, plan: Plan, file: File, limit: ShowLimit, lines: Lines, collected: Collected) -> None:
        self.collected = collected
        self._plan, self._file, self._limit, self._lines = plan, file, limit, lines
        self._explanations = Explanations()

    def function_of(self, rule: Rule) -> Callable[[Any], Any]:
        return partial(rule.check, **self._plan.options.get(rule.name, {}))

    def check(self, rule: Rule, subjects: Iterable[Any], *, are_picked: bool = False) -> list[Yielded]:
        """Run a function rule on each subject that it wants. Returns what it yielded one by one."""
        check, where = self.function_of(rule), None if are_picked else rule.where
        wanted = filter(lambda each: not where or is_true(where(each)), subjects)
        return self._run(rule, (lambda each: [check(each)]) if rule.returns_one else check, wanted)

    def gather(self, rule: Rule, findings: Callable[[], Any]) -> None:
        self._run(rule, lambda _: findings(), [None])

    def guard(self, rule: Rule, action: Callable[[], Any]) -> Any:
        """The result of some code of a rule, or None if that raises."""
        try:
            return action()
        except PfflintError as error:
            self.collected.crashes.setdefault(rule.name, f"the rule {rule.name} could not run: {error}")
        except (Exception, SystemExit) as error:
            why = describe(error, rule.source)
            self.collected.crashes.setdefault(rule.name, f"the rule {rule.name} crashed: {why}")
        return None

    def _run(self, rule: Rule, check: Callable[[Any], Any], subjects: Iterable[Any]) -> list[Yielded]:
        intake, remaining = _Intake(self._file.header), iter(subjects)
        deferred = ShowLimit(self._limit.limit, self._limit.rules)

        def check_remaining() -> bool:
            for subject in remaining:
                for yielded in check(subject) or ():
                    # What describes a finding may use the variables of a loop, so it cannot wait.
                    if isinstance(yielded, (Findings, Many)):
                        self._add(rule, yielded if isinstance(yielded, Findings) else yielded.as_findings())
                    elif isinstance(yielded, Deferred) and self._may_need(rule, yielded, deferred):
                        intake.add(yielded.built(), subject)
                    else:
                        intake.add(yielded, subject)
            return True

        # After a crash the rule goes on with the next subject, so that block borders do not matter.
        while not self.guard(rule, check_remaining):
            pass
        if intake.single:
            self.guard(rule, lambda: self._add(rule, intake.findings()))
        return intake.single

    def _may_need(self, rule: Rule, finding: Deferred, limit: ShowLimit) -> bool:
        """Whether it may be shown or fixed."""
        if self._plan.fixing or finding.once is not None:
            return True
        found = self.collected
        is_silenced = rule.name in found.superseded and found.are_superseded(rule.name, finding.line)
        return not is_silenced and limit.admits((rule.name, finding.cause), finding.line, -1)

    def _add(self, rule: Rule, findings: Findings) -> None:
        if not len(lines := np.asarray(findings.lines)):
            return
        for other in rule.supersedes:
            self.collected.superseded.setdefault(other, []).append(np.sort(lines))
        findings = self._explanations.applied(rule.name, rule.explains, findings)
        left = ~self.collected.are_superseded(rule.name, lines)
        for cause, holds in (*findings.causes.items(), (None, True)):
            if not isinstance(cause, str | None):
                raise PfflintError("a finding gives its cause by name, as text")
            if len(chosen := np.flatnonzero(left & holds)):
                left[chosen] = False
            if len(chosen) and self._plan.severity_of(rule.name, cause):
                chosen = _in_file_order(findings, chosen)
                counted = _counted(rule, cause, findings, chosen)
                self._describe_and_fix(rule, counted, findings, chosen)
                self.collected.add(counted)

    def _describe_and_fix(self, rule: Rule, counted: Counted, findings: Findings, chosen: Integers) -> None:
        plan = self._plan
        is_first = counted.first_with_key == np.arange(len(chosen))
        has_fix = _column(findings.has_fix, chosen) & is_first & bool(findings.fix)
        takes_unsafe = plan.fixing == "all"
        is_taken = (_column(findings.has_safe_fix, chosen) | takes_unsafe) & bool(plan.fixing)
        to_fix = np.flatnonzero(has_fix & is_taken)
        shown = self._within_limit(counted, np.flatnonzero(is_first))
        if findings.prepare:
            with_help = shown if plan.shows_help else []
            seen = [at for at in with_help if not self._is_in_baseline(rule, findings, chosen.item(at))]
            findings.prepare(chosen[np.union1d(to_fix, seen).astype(np.int64)])
            counted.is_unprepared = bool(shown and has_fix.any() and not (plan.shows_help or plan.fixing))
        for at in shown:
            finding = findings.describe(chosen.item(at))
            if finding.fix and not findings.fix:
                raise PfflintError("a Finding with a fix must be yielded, or its Findings must have `fix`")
            fix = findings.fix(chosen.item(at)) if findings.fix and has_fix[at] else None
            if finding.once is not None:
                counted.once.setdefault(at, finding.once)
            finding = finding._replace(cause=counted.cause, once=counted.once.get(at), fix=fix)
            organisms = counted.organisms_of(at)
            counted.described[at] = diagnose(finding, rule, plan, self._file, self._lines, organisms)
            if at in counted.once:
                counted.older_fingerprints[at] = older_fingerprints(finding, rule, self._lines)
        latest = None
        for at in to_fix.tolist():
            if findings.fix and (fix := findings.fix(chosen.item(at))) and (fix.safe or takes_unsafe):
                # The findings of a row often share one fix.
                latest = latest if latest and latest[0] is fix else (fix, detached(fix))
                counted.fixes[at] = latest[1]

    def _within_limit(self, counted: Counted, firsts: Integers) -> list[int]:
        def admits(at: int) -> bool:
            return self._limit.admits(counted.group, counted.lines.item(at), counted.slots.item(at))

        # What is reported once may turn out to be a repeat, and so does not count against the limit.
        return firsts.tolist() if counted.once else list(takewhile(admits, map(int, firsts)))

    def _is_in_baseline(self, rule: Rule, findings: Findings, nth: int) -> bool:
        baseline = self._plan.baseline
        return bool(baseline) and fingerprint_of(findings.describe(nth), rule, self._lines) in baseline


def _in_file_order(findings: Findings, chosen: Integers) -> Integers:
    lines = np.asarray(findings.lines)[chosen]
    slots = _column(-1 if findings.slots is None else findings.slots, chosen)
    is_in_order = (lines[1:] > lines[:-1]) | ((lines[1:] == lines[:-1]) & (slots[1:] >= slots[:-1]))
    return chosen if is_in_order.all() else chosen[np.lexsort((slots, lines))]


def _counted(rule: Rule, cause: str | None, findings: Findings, chosen: Integers) -> Counted:
    first_with_key, firsts = np.arange(len(chosen)), dict[str, int]()
    for at, key in enumerate(_column(findings.once, chosen, object).tolist() if findings.once else ()):
        if key is not None:
            first_with_key[at] = firsts.setdefault(key, at)
    bases = _column(0 if findings.bases is None else findings.bases, chosen)
    organisms, several_organisms = _organisms(findings, chosen)
    return Counted(
        rule.name,
        cause,
        _column(findings.lines, chosen, np.int64),
        organisms,
        several_organisms,
        _column(-1 if findings.slots is None else findings.slots, chosen, np.int64),
        np.minimum(bases.astype(np.result_type(bases, np.int64)), _MOST_BASES).astype(np.int64),
        set(_column(findings.sequences, chosen, object).tolist()),
        first_with_key,
        {at: key for key, at in firsts.items()},
        not _column(findings.has_fix, chosen).all(),
        not isinstance(findings.has_fix, bool),
        findings.is_about_line,
        cause in findings.indirect_causes,
    )


def _organisms(findings: Findings, chosen: Integers) -> tuple[Integers, dict[int, Sequence[int]]]:
    """Return each chosen finding's only organism or -1, and the organisms of those that have several."""
    if findings.organism_lists is None:
        return _column(-1 if findings.organisms is None else findings.organisms, chosen, np.int64), {}
    lists = [findings.organism_lists[nth] for nth in chosen.tolist()]
    only = [organisms[0] if len(organisms) == 1 else -1 for organisms in lists]
    several = {index: organisms for index, organisms in enumerate(lists) if len(organisms) > 1}
    return np.array(only, np.int64), several


def _column(values: Any, chosen: Integers, kind: type | None = None) -> Any:
    """The chosen entries of a column. One value stands for a column that holds nothing else."""
    column = np.asarray(values, kind)
    return column[chosen] if column.ndim else np.full(len(chosen), column)


class _Intake:
    """Findings that come one by one wait here, to go on together."""

    def __init__(self, header: Header | None) -> None:
        self._header = header
        self.single: list[Yielded] = []

    def add(self, yielded: object, subject: object) -> None:
        if not isinstance(yielded, (Finding, Deferred)):
            raise PfflintError("it must `yield` each Finding, or return one and be annotated `-> Finding`")
        if isinstance(yielded, Finding) and not isinstance(yielded.span, Span):
            kind = type(yielded.span).__name__
            raise PfflintError(f"a Finding starts with a Span, such as row.line.span(), not a {kind}")
        self.single.append((yielded, subject))

    def findings(self) -> Findings:
        single = self.single

        @lru_cache(maxsize=1)
        def describe(nth: int) -> Finding:
            found, subject = single[nth]
            finding = found.build() if isinstance(found, Deferred) else found
            return finding._replace(range=finding.range or range_of(subject))

        lines, organisms, sequences, bases, slots = zip(*starmap(self._extent, single), strict=True)
        causes = [found.cause for found, _ in single]
        return Findings(
            np.array(lines),
            describe,
            None,
            sequences,
            integers(bases),
            {name: np.array([each == name for each in causes]) for name in set(causes) if name},
            [found.once for found, _ in single],
            lambda nth: describe(nth).fix,
            slots=np.array(slots),
            organism_lists=organisms,
        )

    def _extent(
        self, found: Finding | Deferred, subject: object
    ) -> tuple[int, list[int], str | None, int, int]:
        """Return a finding's line, organisms, sequence, bases and slot."""
        line = found.line if isinstance(found, Deferred) else found.span.line
        named = self._named_organisms(found)
        range = getattr(found, "range", None) or range_of(subject)
        if len(named) > 1:
            # Neither one range nor the row says how many bases these organisms have together.
            return line, named, None, 0, -1
        if range:
            return line, named or [range.organism_index], range.sequence, range.length, range.slot
        return line, named, None, subject.length if isinstance(subject, Row) else 0, -1

    def _named_organisms(self, found: Finding | Deferred) -> list[int]:
        if isinstance(found, Deferred):
            organisms: Sequence[Organism] = [found.organism] if found.organism else []
        else:
            organisms = found.organisms
        if not organisms or not self._header:
            return []
        if not all(isinstance(organism, Organism) for organism in organisms):
            raise PfflintError("a finding's `organisms` are those of the header, and not their names")
        return list(dict.fromkeys(map(self._header.index_of, organisms)))
