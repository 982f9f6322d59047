"""Adapt the findings and fixes of earlier releases, which show only when a rule yields them."""

import pickle
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Integers
from pfflint.model.findings import Edit, Finding, Findings, Fix
from pfflint.model.rows import Row
from pfflint.source.spans import Span
from pfflint.syntax.header import Organism


class Deferred(NamedTuple):
    """One finding that is described only if it is shown."""

    line: int
    build: Callable[[], Finding]
    once: str | None = None
    cause: str | None = None
    organism: Organism | None = None

    def built(self) -> "Deferred":
        finding = self.build()
        return self._replace(build=lambda: finding)


class Many(NamedTuple):
    """Findings with one cause, each of which is described together with its fix."""

    lines: Integers
    build: Callable[[int], Finding]
    cause: str | None = None
    organisms: Integers | None = None
    bases: Integers | None = None

    def as_findings(self) -> Findings:
        return Findings(
            self.lines,
            self.build,
            organisms=self.organisms,
            bases=self.bases,
            causes={} if self.cause is None else {self.cause: True},
            fix=lambda index: self.build(index).fix,
        )


def as_spelt_today(yielded: object, may_be_described: Callable[[int, str | None], bool]) -> object:
    """Turn a Many into Findings, and a Deferred into a Finding. Anything else stays as it is.

    `may_be_described` gets a line and a cause. A finding that is only counted needs no words.
    """
    if isinstance(yielded, Many):
        return yielded.as_findings()
    if not isinstance(yielded, Deferred):
        return yielded
    finding = Finding(Span(yielded.line, 0, 0), "")
    if yielded.once is not None or may_be_described(yielded.line, yielded.cause):
        finding = yielded.build()
    return finding._replace(
        once=finding.once if yielded.once is None else yielded.once,
        cause=yielded.cause,
        organisms=[yielded.organism] if yielded.organism else finding.organisms,
    )


class RowEdit(NamedTuple):
    """Edits of a row that is not at hand: `function(row, *arguments)` gives them, or none."""

    line: int
    function: Callable[..., Sequence[Edit]]
    arguments: tuple[object, ...] = ()


def with_edits(fix: Fix, row_at: Callable[[int], Row]) -> Fix | None:
    """Give a fix the edits that its RowEdit makes. None if that makes none."""
    if not fix.awaits_edits:
        return fix
    line, function, arguments = fix.row_edit
    edits = [edit for edit in function(row_at(line), *arguments) if edit.span.line == line]
    return fix._replace(edits=edits, row_edit=_if_picklable(fix.row_edit)) if edits else None


def _if_picklable(row_edit: RowEdit) -> RowEdit | None:
    """Findings may wait on disk or go to another process, which a RowEdit with a lambda cannot."""
    try:
        pickle.dumps(row_edit)
    except (pickle.PicklingError, AttributeError, TypeError):
        return None
    return row_edit


class _OneOf(NamedTuple):
    """One finding among some that are held as columns."""

    findings: Findings
    position: int


class Explanations:
    """Carries out `explains`: another rule's findings in a line take over a cause, its help and its fix."""

    def __init__(self) -> None:
        self._known = defaultdict[str, dict[str, dict[int, _OneOf]]](lambda: defaultdict(dict))
        """By the rule that is explained, by cause and by line."""

    def apply(self, rule: str, explains: Mapping[str, Sequence[str]], findings: Findings) -> Findings:
        """Remember what these findings explain, and return them with what earlier ones explain of them."""
        for cause, explained_rules in explains.items():
            with_cause = np.flatnonzero(findings.causes.get(cause, False)).tolist()
            for index, explained_rule in product(with_cause, explained_rules):
                self._known[explained_rule][cause][int(findings.lines[index])] = _OneOf(findings, index)
        for cause, by_line in self._known.get(rule, {}).items():
            explanations = [by_line.get(int(line)) for line in findings.lines]
            findings = _with_explanations(findings, cause, explanations)
        return findings


def _with_explanations(findings: Findings, cause: str, explanations: list[_OneOf | None]) -> Findings:
    def describe(index: int) -> Finding:
        source, position = explanations[index] or _OneOf(findings, index)
        return findings.describe(index)._replace(help=source.describe(position).help)

    def fix(index: int) -> Fix | None:
        source, position = explanations[index] or _OneOf(findings, index)
        return source.fix(position) if source.fix else None

    is_explained = np.array([explanation is not None for explanation in explanations])
    has_fix = is_explained | findings.has_fix if findings.fix else is_explained
    causes = {cause: is_explained, **findings.causes}
    return replace(findings, describe=describe, causes=causes, fix=fix, has_fix=has_fix)
