"""Find stale rows: those that msyd wrote in place of synteny that it then lost."""

from dataclasses import replace

import numpy as np

from pfflint import Callset, Finding, Findings, Fix, Range, Row, Table
from pfflint.arrays import Flags, Integers
from pfflint.intervals import highest_before, on_one_axis
from pfflint.wording import listed, sentences, short

from .._edits import delete_row
from .._sorted_rows import find_sorted_rows
from ..causes import STALE_ROW, may_be_mislabelled
from ._common import take_exclusive
from ._sharing import find_overlaps

# Earlier rows cover at least this much of each range of a stale row.
_SMALLEST_SHARE = 0.95


def are_stale(callset: Callset, lines: Integers) -> Flags:
    """Say for each of these lines whether its row is stale."""
    if not len(lines):
        return np.zeros(0, np.bool_)
    return callset.shared(_find_stale_rows)[lines]


def explain_stale_rows(callset: Callset, findings: Findings) -> Findings:
    """Give the findings in stale rows that cause, its help and its fix. No fix is then safe."""
    is_stale = are_stale(callset, findings.lines)
    if not is_stale.any():
        return findings

    def describe(index: int) -> Finding:
        finding = findings.describe(index)
        if is_stale[index]:
            return finding._replace(help=_advise(callset.row(finding.span.line)))
        return finding

    def fix(index: int) -> Fix | None:
        if is_stale[index]:
            line = findings.lines.item(index)
            return delete_row("Delete the stale row", line, callset.row(line).length, safe=False)
        return findings.fix(index) if findings.fix else None

    has_other_fix = findings.has_fix if findings.fix else False
    return replace(
        findings,
        describe=describe,
        causes={STALE_ROW.name: is_stale, **findings.causes},
        fix=fix,
        has_fix=is_stale | has_other_fix,
        has_safe_fix=False,
    )


def _find_stale_rows(callset: Callset) -> Flags:
    """Say, by line number, which rows are stale.

    Those are the MERASYN rows that go backwards, and of whose every range earlier rows cover 95%.
    """
    is_suspect = _find_suspects(callset)
    if not is_suspect.any():
        return is_suspect
    return _keep_covered(callset, is_suspect)


def _find_suspects(callset: Callset) -> Flags:
    """Say, by line number, which rows may be stale. These tests are cheap, and rule out nearly all."""
    rows = callset.rows
    is_suspect = np.zeros(rows.line_number[-1] + 1, np.bool_)
    is_suspect[rows.line_number] = rows.is_type("MERASYN") & ~rows.has_syntax_error & ~rows.has_faulty_record
    if sorted_rows := callset.shared(find_sorted_rows):
        is_suspect[sorted_rows.lines] = False

    goes_backwards = np.zeros_like(is_suspect)
    for group in callset.ranges():
        is_understood = group.covers_bases | group.repeats_target
        is_suspect[group.line_number[~is_understood]] = False

        ranges = take_exclusive(group)
        start, end = on_one_axis(ranges.track_index, ranges.start, ranges.end)
        goes_backwards[ranges.line_number[start <= highest_before(start)]] = True
        # Nearly all rows reach beyond those above them, which spares counting their bases.
        reaches_beyond = highest_before(end) - start < _SMALLEST_SHARE * ranges.length
        is_suspect[ranges.line_number[reaches_beyond]] = False
    return is_suspect & goes_backwards


def _keep_covered(callset: Callset, is_suspect: Flags) -> Flags:
    """Keep the suspects that earlier rows cover. All masks here are by line number.

    A realigned row may only be misplaced. One that the genomes contradict is not covered, and covers none.
    Unless it is confirmed, only other realigned rows count, since a misplaced one often lies on a core row.
    """
    is_contradicted = np.zeros_like(is_suspect)
    is_confirmed = np.zeros_like(is_suspect)
    if callset.file.genomes:
        for group in callset.ranges():
            is_contradicted[group.line_number[group.is_realigned & (group.evidence == "contradicted")]] = True
            is_confirmed[group.line_number[group.evidence == "confirmed"]] = True

    is_stale = is_suspect & ~is_contradicted
    for group in callset.ranges():
        ranges = take_exclusive(group)
        lines = ranges.line_number
        ranges = ranges.take(_meets_suspect(ranges, is_stale[lines]) & ~is_contradicted[lines])
        is_stale[_find_uncovered_lines(callset, ranges)] = False

        uncovered_by_realigned = _find_uncovered_lines(callset, ranges.take(ranges.is_realigned))
        is_unconfirmed = ~is_confirmed[uncovered_by_realigned]
        is_stale[uncovered_by_realigned[is_unconfirmed]] = False
    return is_stale


def _meets_suspect(ranges: Table[Range], is_suspect: Flags) -> Flags:
    """Say for each range whether it has a base in common with a suspect one, in any haplotype.

    It has, if more suspects start before its end than have ended by its start.
    """
    start, end = on_one_axis(ranges.sequence_index, ranges.start, ranges.end)
    started = np.searchsorted(np.sort(start[is_suspect]), end)
    ended = np.searchsorted(np.sort(end[is_suspect]), start, "right")
    return np.asarray(started > ended)


def _find_uncovered_lines(callset: Callset, ranges: Table[Range]) -> Integers:
    """Return the line of each of these ranges of which the earlier ones cover too little."""
    overlaps = find_overlaps(ranges, callset.tracks)
    is_covered = np.zeros(len(ranges), np.bool_)
    is_covered[overlaps.later] = overlaps.total >= _SMALLEST_SHARE * ranges.length[overlaps.later]
    return np.asarray(ranges.line_number[~is_covered])


def _advise(row: Row) -> str:
    if row.ranges[0].is_realigned:
        return (
            "While realigning, msyd wrote an earlier region again in place of a later one, which is lost. "
            "Delete this row. From here to the next core row, the samples may have synteny that the file "
            "does not show."
        )
    present = {row_range.organism for row_range in row.ranges}
    ended = [short(sample.name) for sample in row.header.columns if sample in present]
    lost = [short(sample.name) for sample in row.header.columns if sample not in present]
    who_has = "this sample has" if len(lost) == 1 else "these samples have"
    return sentences(
        f"Where the synteny of {listed(ended)} ends, msyd wrote the last region again, in place of a later "
        f"region of {listed(lost, 'or')}.",
        f"That later region is lost, so after {row.ranges[0]} the file may lack synteny that {who_has}.",
        "Delete this row.",
        "These sample names are taken from the header, and may be wrong."
        if may_be_mislabelled(row.header)
        else "",
    )
