"""Rows that msyd wrote in place of synteny that it then lost."""

from dataclasses import replace

import numpy as np

from pfflint import Callset, Finding, Findings, Fix, Range, Row, Table
from pfflint.arrays import Flags, Integers
from pfflint.intervals import highest_before, on_one_axis
from pfflint.wording import listed, sentences, short

from .._edits import deletion
from .._sorted_rows import find_sorted_rows
from ..causes import STALE_ROW, may_be_mislabelled
from ._common import exclusive
from ._sharing import shared_bases

_SMALLEST_SHARE = 0.95


def _stale_by_line(callset: Callset) -> Flags:
    """The MERASYN rows that go backwards, and of whose every range earlier rows cover 95%."""
    rows = callset.rows
    is_stale, goes_backwards = np.zeros((2, rows.line_number[-1] + 1), np.bool_)
    is_stale[rows.line_number] = rows.is_type("MERASYN") & ~rows.has_syntax_error & ~rows.has_faulty_record
    if sorted_rows := callset.shared(find_sorted_rows):
        is_stale[sorted_rows.lines] = False
    for group in callset.ranges():
        is_stale[group.line_number[~(group.covers_bases | group.repeats_target)]] = False
        ranges = exclusive(group)
        start, end = on_one_axis(ranges.track_index, ranges.start, ranges.end)
        goes_backwards[ranges.line_number[start <= highest_before(start)]] = True
        # Nearly all rows reach beyond those above them, which spares counting their bases.
        is_stale[ranges.line_number[highest_before(end) - start < _SMALLEST_SHARE * ranges.length]] = False
    is_stale &= goes_backwards
    return _are_covered(callset, is_stale) if is_stale.any() else is_stale


def _are_covered(callset: Callset, is_stale: Flags) -> Flags:
    """A realigned row may only be misplaced. If it is false, it neither is covered nor covers another.

    Unless it is confirmed, only other realigned rows count, since a misplaced one often lies on a core row.
    """
    is_false, is_confirmed = np.zeros((2, len(is_stale)), np.bool_)
    for group in callset.ranges() if callset.file.genomes else ():
        is_false[group.line_number[group.is_realigned & (group.evidence == "contradicted")]] = True
        is_confirmed[group.line_number[group.evidence == "confirmed"]] = True
    is_stale = is_stale & ~is_false
    for ranges in map(exclusive, callset.ranges()):
        lines = ranges.line_number
        ranges = ranges.take(_are_near(ranges, is_stale[lines]) & ~is_false[lines])
        realigned = ranges.take(ranges.is_realigned)
        is_stale[_uncovered_lines(callset, ranges)] = False
        lines = _uncovered_lines(callset, realigned)
        is_stale[lines[~is_confirmed[lines]]] = False
    return is_stale


def _uncovered_lines(callset: Callset, ranges: Table[Range]) -> Integers:
    shared, is_covered = shared_bases(ranges, callset.tracks), np.zeros(len(ranges), np.bool_)
    is_covered[shared.later] = shared.total >= _SMALLEST_SHARE * ranges.length[shared.later]
    return np.asarray(ranges.line_number[~is_covered])


def _are_near(ranges: Table[Range], chosen: Flags) -> Flags:
    """Whether each has a base in common with a chosen one, in any haplotype."""
    start, end = on_one_axis(ranges.sequence_index, ranges.start, ranges.end)
    have_started = np.searchsorted(np.sort(start[chosen]), end)
    return np.asarray(have_started > np.searchsorted(np.sort(end[chosen]), start, "right"))


def are_stale(callset: Callset, lines: Integers) -> Flags:
    return callset.shared(_stale_by_line)[lines] if len(lines) else np.zeros(0, np.bool_)


def with_stale_rows(callset: Callset, findings: Findings) -> Findings:
    """Those in a stale row get that cause, its help and its fix."""
    if not (is_stale := are_stale(callset, findings.lines)).any():
        return findings

    def describe(nth: int) -> Finding:
        finding = findings.describe(nth)
        return finding._replace(help=_help(callset.row(finding.span.line))) if is_stale[nth] else finding

    def fix(nth: int) -> Fix | None:
        if is_stale[nth]:
            line = findings.lines.item(nth)
            return deletion("Delete the stale row", line, callset.row(line).length, safe=False)
        return findings.fix(nth) if findings.fix else None

    causes, has_fix = {STALE_ROW.name: is_stale, **findings.causes}, findings.has_fix & bool(findings.fix)
    return replace(
        findings, describe=describe, causes=causes, fix=fix, has_fix=is_stale | has_fix, has_safe_fix=False
    )


def _help(row: Row) -> str:
    if row.ranges[0].is_realigned:
        return (
            "While realigning, msyd wrote an earlier region again in place of a later one, which is lost. "
            "Delete this row, and do not take what follows, up to the next core row, for a lack of synteny."
        )
    present = {each.organism for each in row.ranges}
    ended = [short(each.name) for each in row.header.columns if each in present]
    lost = [short(each.name) for each in row.header.columns if each not in present]
    whom = "that sample" if len(lost) == 1 else "those samples"
    return sentences(
        f"Where the synteny of {listed(ended)} ends, msyd wrote its last region again, "
        f"in place of a later region of {listed(lost, 'or')}.",
        f"That synteny is lost, so after {row.ranges[0]} the file may lack regions of {whom}.",
        "Delete this row, and do not take what follows for a lack of synteny.",
        "These are the names as labelled, which may be wrong." * may_be_mislabelled(row.header),
    )
