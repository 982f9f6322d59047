"""Which findings the page lists, if there are too many for all."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import groupby, islice
from typing import NamedTuple

import numpy as np

from pfflint.arrays import zipped
from pfflint.coordinates import Locus
from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.result import FileResult, FindingPositions
from pfflint.engine.rule import Rule, Severity
from pfflint.report.page.cells import placed
from pfflint.report.page.places import Layout

# With these, the page of one callset stays below 3 MB.
_FINDINGS_LISTED, _CHARACTERS_LISTED = 1000, 1_000_000
_CHARACTERS_PER_SAMPLE = 4
_PER_SEQUENCE = 5
_IN_BRIEF = "This one is listed in brief. To see it in full, pass --max-per-rule 0 --format text."


class _Brief(NamedTuple):
    """What the map knows of a finding."""

    shortness: int
    sequence: str
    rule: str
    line: int
    organism: int
    start: int
    end: int
    severity: Severity


def listed_findings(result: FileResult) -> list[Diagnostic]:
    """Choose all findings if they fit on the page, and otherwise the first of each rule."""
    limit = _limit_per_rule(list(Counter(finding.rule for finding in result.diagnostics).values()))
    while True:
        findings = list(result.limited(limit).diagnostics)
        if sum(map(_size, findings)) <= _CHARACTERS_LISTED or limit == 1:
            return findings
        limit //= 2


def _limit_per_rule(counts: list[int]) -> int:
    """Find the highest limit that keeps the total in bounds. A rare rule leaves its room to the others."""
    room = _FINDINGS_LISTED
    for index, count in enumerate(sorted(counts)):
        share = room // (len(counts) - index)
        if count > share:
            return max(1, share)
        room -= count
    return _FINDINGS_LISTED


def _size(finding: Diagnostic) -> int:
    """Estimate how many characters a finding takes, beyond those that all take."""
    texts = finding.message, finding.help, str(finding.reference_locus)
    return sum(map(len, texts)) + _CHARACTERS_PER_SAMPLE * len(finding.organisms)


def unlisted_sequences(
    layout: Layout, result: FileResult, listed: list[Diagnostic], rules: Mapping[str, Rule]
) -> Iterator[Diagnostic]:
    """A few of a rule's findings on each sequence that has none listed, for the longest sequences first."""
    if len(listed) == result.counts.total() or not result.file or not result.file.header:
        return
    gaps, organisms = layout.gap_loci([each.line for each in listed]), result.file.header.organisms
    loci = ((each.rule, each.reference_locus or gaps.get(each.line)) for each in listed)
    known = {(rule, locus.sequence) for rule, locus in loci if locus}
    briefs = (each for marks in result.positions for each in _firsts(layout, marks))
    briefs = (each for each in sorted(briefs) if (each.rule, each.sequence) not in known)
    by_sequence = groupby(briefs, lambda each: (each.sequence, each.rule))
    firsts = (each for _, own in by_sequence for each in islice(own, _PER_SEQUENCE))
    for each in islice(firsts, _FINDINGS_LISTED):
        rule, organism = rules[each.rule], organisms[each.organism].name if each.organism >= 0 else None
        place, words = (result.name, each.line, 1, 1), (rule.summary.replace("`", ""), _IN_BRIEF)
        brief = Diagnostic(*place, rule.code, rule.name, each.severity, *words, None, None, None, "")
        locus = Locus(each.sequence, each.start, each.end)
        yield brief._replace(
            organism=organism, organisms=(organism,) if organism else (), reference_locus=locus
        )


def _firsts(layout: Layout, marks: FindingPositions) -> Iterator[_Brief]:
    severity: Severity = "error" if marks.is_error else "warning"
    for places, chosen in placed(layout, marks):
        order = np.lexsort((marks.organism[chosen], places.line, places.sequence))
        nth = np.arange(len(order)) - np.searchsorted(places.sequence[order], places.sequence[order])
        columns = (each[order[nth < _PER_SEQUENCE]] for each in (*places, marks.organism[chosen]))
        for line, at, start, end, organism in zipped(*columns):
            shortness, sequence = -layout.ends.item(at), layout.names[at]
            yield _Brief(shortness, sequence, marks.rule, line, organism, start, end, severity)
