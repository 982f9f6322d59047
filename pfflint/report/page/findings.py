"""Choose which findings the page lists, if there are too many for all."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import groupby, islice
from typing import NamedTuple

import numpy as np

from pfflint.arrays import take, zipped
from pfflint.coordinates import Locus
from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.result import FileResult, FindingPositions
from pfflint.engine.rule import Rule, Severity
from pfflint.report.page.placement import Placement
from pfflint.syntax.header import Header

# With these two, the page of one callset stays below 3 MB.
_MOST_FINDINGS = 1000
_MOST_CHARACTERS = 1_000_000
_CHARACTERS_PER_SAMPLE = 4
_MOST_BRIEFS_PER_SEQUENCE = 5
_HELP_OF_BRIEF = (
    "This finding is listed in brief. To see it in full, run pfflint with --max-per-rule 0 --format text."
)


class _Brief(NamedTuple):
    """What the map knows of a finding. These sort by their sequence, the longest first, and then by rule."""

    minus_sequence_length: int
    sequence: str
    rule: str
    line: int
    organism: int
    start: int
    end: int
    severity: Severity


def choose_findings(result: FileResult) -> list[Diagnostic]:
    """Choose all findings if they fit on the page, and otherwise as many of each rule's first as do."""
    count_by_rule = Counter(finding.rule for finding in result.diagnostics)
    limit = _find_limit_per_rule(list(count_by_rule.values()))
    while True:
        findings = list(result.limited(limit).diagnostics)
        if sum(map(_estimate_size, findings)) <= _MOST_CHARACTERS or limit == 1:
            return findings
        limit //= 2


def _find_limit_per_rule(counts: list[int]) -> int:
    """Find the highest limit that keeps the total in bounds. A rare rule leaves its room to the others."""
    room = _MOST_FINDINGS
    for index, count in enumerate(sorted(counts)):
        share = room // (len(counts) - index)
        if count > share:
            return max(1, share)
        room -= count
    return _MOST_FINDINGS


def _estimate_size(finding: Diagnostic) -> int:
    """Estimate how many characters a finding takes, beyond those that all take."""
    texts = finding.message, finding.help, str(finding.reference_locus)
    return sum(map(len, texts)) + _CHARACTERS_PER_SAMPLE * len(finding.organisms)


def make_brief_findings(
    placement: Placement, result: FileResult, listed: list[Diagnostic], rules: Mapping[str, Rule]
) -> list[Diagnostic]:
    """Return a few of a rule's findings on each sequence that has none listed, the longest sequences first.

    They were never put into words, so each has only its place and the summary of its rule.
    """
    if len(listed) == result.counts.total() or not result.file or not result.file.header:
        return []
    already_listed = _pair_sequences_with_rules(listed, placement)
    candidates = sorted(
        brief for positions in result.positions for brief in _find_first_per_sequence(placement, positions)
    )
    briefs: list[_Brief] = []
    for sequence_and_rule, group in groupby(candidates, lambda brief: (brief.sequence, brief.rule)):
        if sequence_and_rule not in already_listed:
            briefs += islice(group, _MOST_BRIEFS_PER_SEQUENCE)
    return [
        _as_finding(brief, result.name, rules[brief.rule], result.file.header)
        for brief in briefs[:_MOST_FINDINGS]
    ]


def _pair_sequences_with_rules(findings: list[Diagnostic], placement: Placement) -> set[tuple[str, str]]:
    """Return the reference's sequence and the rule of each finding that has a place on the map."""
    gaps = placement.find_gap_loci([finding.line for finding in findings])
    pairs = set()
    for finding in findings:
        if locus := finding.reference_locus or gaps.get(finding.line):
            pairs.add((locus.sequence, finding.rule))
    return pairs


def _find_first_per_sequence(placement: Placement, positions: FindingPositions) -> Iterator[_Brief]:
    severity: Severity = "error" if positions.is_error else "warning"
    for stretches, is_placed in placement.place_findings(positions):
        organisms = positions.organism[is_placed]
        order = np.lexsort((organisms, stretches.line, stretches.sequence))
        # The sequences 0, 0, 0, 1, 1 give the ranks 0, 1, 2, 0, 1.
        sequences = stretches.sequence[order]
        rank_in_sequence = np.arange(len(order)) - np.searchsorted(sequences, sequences)
        kept = order[rank_in_sequence < _MOST_BRIEFS_PER_SEQUENCE]
        for line, sequence, start, end, organism in zipped(*take(stretches, kept), organisms[kept]):
            yield _Brief(
                minus_sequence_length=-placement.sequence_ends.item(sequence),
                sequence=placement.sequence_names[sequence],
                rule=positions.rule,
                line=line,
                organism=organism,
                start=start,
                end=end,
                severity=severity,
            )


def _as_finding(brief: _Brief, path: str, rule: Rule, header: Header) -> Diagnostic:
    organism = header.organisms[brief.organism].name if brief.organism >= 0 else None
    return Diagnostic(
        path=path,
        line=brief.line,
        column=1,
        end_column=1,
        code=rule.code,
        rule=rule.name,
        severity=brief.severity,
        message=rule.summary.replace("`", ""),
        help=_HELP_OF_BRIEF,
        fix=None,
        related=None,
        excerpt=None,
        fingerprint="",
        organism=organism,
        reference_locus=Locus(brief.sequence, brief.start, brief.end),
        organisms=(organism,) if organism else (),
    )
