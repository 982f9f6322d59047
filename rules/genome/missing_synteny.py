"""Synteny that SyRI found, and that the callset lacks."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

import numpy as np

from pfflint import Callset, Finding, Findings, Interval, Locus, Organism, rule
from pfflint.arrays import zipped
from pfflint.wording import in_bases, listed, sentences, short

from ..across_rows._stale import are_stale
from ..causes import DROPPED_ROWS, STALE_ROW

_CLOSE_CORES = 1000
_NO_LACK = "Do not take this gap for a lack of synteny."
_RESTORE = "Run msyd once more without --realign, and pass its output as --restore-from, with --fix-to."
_CHECK_THE_EDITS = (
    "Check whether a filter or an edit removed rows, or whether the file holds only some sequences."
)
_DELETIONS_UNKNOWN = (
    "The size is an estimate: SyRI's file lists no deletions, as after syri --nosnp, so those are unknown."
)


@dataclass
class _Gap:
    """A stretch of the reference that some samples lack."""

    sequence: str
    start: int
    end: int
    bases: Counter[Organism] = field(default_factory=Counter)


class _RowPlace(NamedTuple):
    start: int
    line: int
    end: int


@dataclass
class _SequenceRows:
    """The rows on one sequence of the reference. Each list is in the order of their starts."""

    stale: list[_RowPlace] = field(default_factory=list)
    others: list[_RowPlace] = field(default_factory=list)
    cores: list[_RowPlace] = field(default_factory=list)


@rule("PFF810", "warning", needs="syri", topic="lost-synteny")
def synteny_missing(callset: Callset) -> Iterator[Findings]:
    """SyRI found synteny with the reference, but no row has it.

    The gap then looks like a true lack of synteny. This is checked in `bed` and `psf`, if the sample sheet
    names SyRI's files. A stretch of the reference is reported once, with all samples that lack 100 bases or
    more of it. A callset of `--core` is compared with the synteny that all samples share.

    Given the SyRI file of B:
        1⇥1⇥400⇥-⇥-⇥1⇥1⇥400⇥SYNAL1⇥SYN1⇥SYNAL⇥-

    Bad:
        #CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND⇥A⇥B
        1⇥1⇥200⇥MERASYN1⇥ref⇥.⇥.⇥.⇥.⇥1:1-200

    Good:
        #CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND⇥A⇥B
        1⇥1⇥200⇥MERASYN1⇥ref⇥.⇥.⇥.⇥.⇥1:1-200
        1⇥201⇥400⇥CORESYN1⇥ref⇥.⇥.⇥.⇥1:1-200⇥1:201-400
    """
    if not any(comparison.missing for comparison in callset.file.syri.values()):
        return
    header = callset.header
    rows = _group_rows(callset)
    gaps = _join_gaps(callset, rows)
    is_realigned = any(group.is_realigned.any() for group in callset.ranges())
    causes = [_find_cause(callset, gap, rows[gap.sequence], is_realigned) for gap in gaps]
    lines = [_line_above(gap, rows[gap.sequence]) or header.line.number for gap in gaps]

    def describe(nth: int) -> Finding:
        gap = gaps[nth]
        (line,) = callset.lines([lines[nth]])
        span = line.span(0, 0) if line.number == header.line.number else line.span()
        locus = Locus(gap.sequence, gap.start, gap.end)
        help = _advise(callset, gap, rows[gap.sequence], causes[nth])
        if any(callset.file.syri[sample].lacks_deletions for sample in gap.bases):
            help = sentences(help, _DELETIONS_UNKNOWN)
        identity = " ".join(map(str, locus))
        return Finding(span, _describe_gap(callset, gap), help, identity=identity, reference_locus=locus)

    yield Findings(
        np.array(lines),
        describe,
        organism_lists=[sorted(map(header.index_of, gap.bases)) for gap in gaps],
        bases=np.array([gap.bases.total() for gap in gaps]),
        causes={name: np.array(causes) == name for name in (DROPPED_ROWS.name, STALE_ROW.name)},
        is_about_line=False,
    )


def _group_rows(callset: Callset) -> defaultdict[str, _SequenceRows]:
    rows = callset.rows
    rows = rows.take(rows.reference_track >= 0)
    is_stale = are_stale(callset, rows.line_number)
    columns = rows.reference_start, rows.line_number, rows.reference_end, rows.reference_track, rows.is_core
    by_sequence = defaultdict[str, _SequenceRows](_SequenceRows)
    for start, line, end, track, is_core, row_is_stale in sorted(zipped(*columns, is_stale)):
        place = _RowPlace(start, line, end)
        own = by_sequence[callset.tracks[track].sequence]
        if row_is_stale:
            own.stale.append(place)
        else:
            own.others.append(place)
        if is_core:
            own.cores.append(place)
    return by_sequence


def _join_gaps(callset: Callset, rows: defaultdict[str, _SequenceRows]) -> list[_Gap]:
    """Make one gap of the stretches that overlap, and of all on a sequence that has no row."""
    pieces = [(piece, sample) for sample, own in callset.file.syri.items() for piece in own.missing]
    gaps: list[_Gap] = []
    for piece, sample in sorted(pieces, key=lambda pair: (pair[0], pair[1].name)):
        is_same_sequence = bool(gaps) and gaps[-1].sequence == piece.sequence
        if not is_same_sequence or (piece.start >= gaps[-1].end and piece.sequence in rows):
            gaps.append(_Gap(piece.sequence, piece.start, piece.end))
        gaps[-1].end = max(gaps[-1].end, piece.end)
        gaps[-1].bases[sample] += piece.bases
    return gaps


def _line_above(gap: _Gap, rows: _SequenceRows) -> int:
    """Find the last row that starts before the gap. 0 if there is none."""
    index = bisect_left(rows.others, gap.start, key=lambda row: row.start)
    return rows.others[index - 1].line if index else 0


def _find_cause(callset: Callset, gap: _Gap, rows: _SequenceRows, is_realigned: bool) -> str:
    """Name the defect of msyd whose signature the gap has. Empty if it has none."""
    is_after_last_core = not rows.cores or rows.cores[-1].start < gap.start
    if is_after_last_core and rows.stale and rows.stale[0].start <= gap.start:
        return STALE_ROW.name
    return DROPPED_ROWS.name if is_realigned and _may_be_dropped(callset, gap, rows) else ""


def _may_be_dropped(callset: Callset, gap: _Gap, rows: _SequenceRows) -> bool:
    """Say whether `--realign` drops the rows at this place, and none is left there."""
    if not callset.header.layout.is_from_msyd_030 or callset.file.settings.is_restored:
        return False
    below = bisect_left(rows.cores, gap.start, key=lambda row: row.start)
    if below == 0:
        return False
    start = rows.cores[below - 1].end
    end = rows.cores[below].start if below < len(rows.cores) else inf
    if end != inf and end - start >= _CLOSE_CORES:
        return False
    next_row = bisect_right(rows.others, rows.cores[below - 1].start, key=lambda row: row.start)
    return next_row == len(rows.others) or rows.others[next_row].start >= end


def _describe_gap(callset: Callset, gap: _Gap) -> str:
    first, last = callset.file.convention.from_interval(Interval(gap.start, gap.end))
    names = listed(short(sample.name) for sample, _ in gap.bases.most_common())
    as_a_sum = ", summed over these samples" if len(gap.bases) > 1 else ""
    return (
        f"within {short(gap.sequence)}:{first}-{last}, the rows lack {in_bases(gap.bases.total())} "
        f"that SyRI found syntenic in {names}{as_a_sum}"
    )


def _advise(callset: Callset, gap: _Gap, rows: _SequenceRows, cause: str) -> str:
    if cause == STALE_ROW.name:
        return f"msyd wrote a stale row in place of this synteny, so no run has it. {_NO_LACK}"
    if cause == DROPPED_ROWS.name:
        return f"msyd's --realign drops the rows here. {_RESTORE}"
    if callset.file.settings.is_restored:
        return f"The plain run does not supply it either, so if that is whole, no run has it. {_NO_LACK}"
    if _may_be_dropped(callset, gap, rows):
        return f"{_NO_LACK} {_CHECK_THE_EDITS} If it comes from --realign: {_RESTORE}"
    return f"{_NO_LACK} {_CHECK_THE_EDITS} If not, msyd itself left it out, and no run has it."
