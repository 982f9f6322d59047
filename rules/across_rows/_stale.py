"""Rows that msyd wrote in place of synteny that it then lost."""

from dataclasses import replace

import numpy as np

from pfflint import Callset, Edit, Finding, Findings, Fix, Range, Row, Span, Table
from pfflint.arrays import Flags, Integers
from pfflint.wording import listed, sentences, short

from ..causes import STALE_ROW
from ._common import exclusive
from ._sharing import on_one_axis, shared_bases

_SMALLEST_SHARE = 0.95


def stale_lines(callset: Callset) -> Integers:
    """The MERASYN rows that go backwards, and of whose every range earlier rows cover 95%."""
    lines = np.unique([line for group in callset.ranges() for line in _going_backwards(exclusive(group))])
    for group in callset.ranges() if len(lines) else ():
        is_suspect = np.isin(group.line_number, lines)
        is_sound = (group.covers_bases | group.is_echo) & ~group.is_realigned
        ranges = exclusive(group)
        ranges = ranges.take(_are_near(ranges, np.isin(ranges.line_number, lines)))
        shared, is_covered = shared_bases(ranges, callset.tracks), np.zeros(len(ranges), np.bool_)
        is_covered[shared.later] = shared.total >= _SMALLEST_SHARE * ranges.length[shared.later]
        lines = np.setdiff1d(
            lines, np.append(group.line_number[is_suspect & ~is_sound], ranges.line_number[~is_covered])
        )
    return lines


def _going_backwards(ranges: Table[Range]) -> Integers:
    start, rows = on_one_axis(ranges.track_index, ranges.start, ranges.end)[0], ranges.row
    is_backwards = start <= np.append(-1, np.maximum.accumulate(start))[:-1]
    is_sound = rows.is_type("MERASYN") & ~rows.has_syntax_error & ~rows.has_faulty_record
    return np.asarray(ranges.line_number[is_backwards & is_sound])


def _are_near(ranges: Table[Range], chosen: Flags) -> Flags:
    """Whether each has a base in common with a chosen one, in any haplotype."""
    start, end = on_one_axis(ranges.sequence_index, ranges.start, ranges.end)
    return np.asarray(
        np.searchsorted(np.sort(start[chosen]), end) > np.searchsorted(np.sort(end[chosen]), start, "right")
    )


def are_stale(callset: Callset, lines: Integers) -> Flags:
    return np.isin(lines, callset.shared(stale_lines) if len(lines) else [])


def with_stale_rows(callset: Callset, findings: Findings) -> Findings:
    """Those in a stale row get that cause, its help and its fix."""
    if not (is_stale := are_stale(callset, findings.lines)).any():
        return findings

    def describe(nth: int) -> Finding:
        finding = findings.word(nth)
        return finding._replace(help=_help(callset.row(finding.span.line))) if is_stale[nth] else finding

    def fix(nth: int) -> Fix | None:
        if is_stale[nth]:
            return _delete(callset.row(findings.lines.item(nth)))
        return findings.fix(nth) if findings.fix else None

    causes, has_fix = {STALE_ROW.name: is_stale, **findings.causes}, findings.has_fix & bool(findings.fix)
    return replace(
        findings, word=describe, causes=causes, fix=fix, has_fix=is_stale | has_fix, has_safe_fix=False
    )


def _help(row: Row) -> str:
    is_in_doubt = bool(row.header.misplaced_samples) and not all(each.proven for each in row.header.labels)
    present = {each.organism for each in row.ranges}
    ended, lost = (
        [short(each.name) for each in row.header.columns if (each in present) == has] for has in (True, False)
    )
    whom = "that sample" if len(lost) == 1 else "those samples"
    return sentences(
        f"Where the synteny of {listed(ended)} ends, msyd wrote its last region again, "
        f"in place of a later region of {listed(lost, 'or')}.",
        f"That synteny is lost, so after {row.ranges[0]} the file may lack regions of {whom}.",
        "Delete this row, and do not take what follows for a lack of synteny.",
        "These are the names as labelled, which may be wrong." * is_in_doubt,
    )


def _delete(row: Row) -> Fix:
    edit = Edit(Span(row.line_number, 0, 0), None)
    return Fix("Delete the stale row", [edit], safe=False, effect=("removed", row.length))
