"""Report synteny that SyRI found, and that the callset lacks."""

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

# `--realign` drops the rows between core rows that are fewer bases apart than this.
_CLOSE_CORES = 1000
_MISSING_DATA = "In an analysis, treat this gap as missing data, and not as a lack of synteny."
_RESTORE = (
    "run msyd once more without --realign. Then pass its output to pfflint with --restore-from PLAIN "
    "--fix-to COPY."
)
_CHECK_THE_EDITS = (
    "Check whether a filter or an edit removed rows, or whether the file holds only some sequences."
)
_DELETIONS_UNKNOWN = (
    "The size is an estimate, because SyRI's file lists no deletions, as happens with syri --nosnp."
)


@dataclass
class _Loss:
    """A stretch of the reference that some samples lack."""

    sequence: str
    start: int
    end: int
    bases: Counter[Organism] = field(default_factory=Counter)
    """How many bases each of them lacks."""


class _ReferenceRow(NamedTuple):
    """Where a row lies on the reference. Such rows sort by their start, and then in file order."""

    start: int
    line: int
    end: int


@dataclass
class _SequenceRows:
    """The rows on one sequence of the reference. Each list is in the order of their starts."""

    stale: list[_ReferenceRow] = field(default_factory=list)
    sound: list[_ReferenceRow] = field(default_factory=list)
    """All that are not stale, the core rows among them."""
    cores: list[_ReferenceRow] = field(default_factory=list)


@rule("PFF810", "warning", needs="syri", topic="lost-synteny")
def synteny_missing(callset: Callset) -> Iterator[Findings]:
    """SyRI found synteny between a sample and the reference, but no row of the callset has it.

    In an analysis, the gap would look like a true lack of synteny. If the cause is `dropped-rows`,
    `--restore-from` can put the rows back. Otherwise check whether a filter removed them, and treat the
    gap as missing data.

    This rule applies to the `bed` and `psf` dialects, and needs a sample sheet that names SyRI's files.
    Each stretch of the reference is reported once, with all the samples that lack 100 bases or more of
    it. A callset that msyd made with `--core` is compared only with the synteny that all samples share.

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
    losses = _join_losses(callset, rows)
    is_realigned = any(group.is_realigned.any() for group in callset.ranges())
    causes = [_find_cause(callset, loss, rows[loss.sequence], is_realigned) for loss in losses]
    lines = [_find_line_above(loss, rows[loss.sequence]) or header.line.number for loss in losses]

    def describe(index: int) -> Finding:
        loss = losses[index]
        (line,) = callset.lines([lines[index]])
        span = line.span(0, 0) if line.number == header.line.number else line.span()
        locus = Locus(loss.sequence, loss.start, loss.end)
        help = _advise(callset, loss, rows[loss.sequence], causes[index])
        if any(callset.file.syri[sample].lacks_deletions for sample in loss.bases):
            help = sentences(help, _DELETIONS_UNKNOWN)
        identity = " ".join(map(str, locus))
        return Finding(span, _describe_loss(callset, loss), help, identity=identity, reference_locus=locus)

    yield Findings(
        np.array(lines),
        describe,
        organism_lists=[sorted(map(header.index_of, loss.bases)) for loss in losses],
        bases=np.array([loss.bases.total() for loss in losses]),
        causes={name: np.array(causes) == name for name in (DROPPED_ROWS.name, STALE_ROW.name)},
        is_about_line=False,
    )


def _group_rows(callset: Callset) -> defaultdict[str, _SequenceRows]:
    """Group the rows on the reference by the name of their sequence."""
    rows = callset.rows
    rows = rows.take(rows.reference_track >= 0)
    entries = zipped(
        rows.reference_start,
        rows.line_number,
        rows.reference_end,
        rows.reference_track,
        rows.is_core,
        are_stale(callset, rows.line_number),
    )
    by_sequence = defaultdict[str, _SequenceRows](_SequenceRows)
    for start, line, end, track, is_core, is_stale in sorted(entries):
        row = _ReferenceRow(start, line, end)
        sequence_rows = by_sequence[callset.tracks[track].sequence]
        if is_stale:
            sequence_rows.stale.append(row)
        else:
            sequence_rows.sound.append(row)
        if is_core:
            sequence_rows.cores.append(row)
    return by_sequence


def _join_losses(callset: Callset, rows: defaultdict[str, _SequenceRows]) -> list[_Loss]:
    """Make one loss of the samples' stretches that overlap, and of all on a sequence that has no row."""
    pieces = [
        (missing, sample)
        for sample, comparison in callset.file.syri.items()
        for missing in comparison.missing
    ]
    losses: list[_Loss] = []
    for missing, sample in sorted(pieces, key=lambda piece: (piece[0], piece[1].name)):
        is_same_sequence = bool(losses) and losses[-1].sequence == missing.sequence
        joins_latest = is_same_sequence and (missing.start < losses[-1].end or missing.sequence not in rows)
        if not joins_latest:
            losses.append(_Loss(missing.sequence, missing.start, missing.end))
        losses[-1].end = max(losses[-1].end, missing.end)
        losses[-1].bases[sample] += missing.bases
    return losses


def _find_line_above(loss: _Loss, rows: _SequenceRows) -> int | None:
    """Return the line of the last sound row that starts before the loss."""
    rows_before = bisect_left(rows.sound, loss.start, key=lambda row: row.start)
    return rows.sound[rows_before - 1].line if rows_before else None


def _find_cause(callset: Callset, loss: _Loss, rows: _SequenceRows, is_realigned: bool) -> str:
    """Name the defect of msyd whose signature the loss has. Empty if it has none."""
    is_after_last_core = not rows.cores or rows.cores[-1].start < loss.start
    if is_after_last_core and rows.stale and rows.stale[0].start <= loss.start:
        return STALE_ROW.name
    if is_realigned and _may_be_dropped(callset, loss, rows):
        return DROPPED_ROWS.name
    return ""


def _may_be_dropped(callset: Callset, loss: _Loss, rows: _SequenceRows) -> bool:
    """Say whether `--realign` drops the rows at this place, and none is left there."""
    if not callset.header.layout.is_from_msyd_030 or callset.file.settings.is_restored:
        return False
    cores_before = bisect_left(rows.cores, loss.start, key=lambda row: row.start)
    if cores_before == 0:
        return False
    previous_core = rows.cores[cores_before - 1]
    has_next_core = cores_before < len(rows.cores)
    next_core_start = rows.cores[cores_before].start if has_next_core else inf
    if has_next_core and next_core_start - previous_core.end >= _CLOSE_CORES:
        return False
    next_row = bisect_right(rows.sound, previous_core.start, key=lambda row: row.start)
    return next_row == len(rows.sound) or rows.sound[next_row].start >= next_core_start


def _describe_loss(callset: Callset, loss: _Loss) -> str:
    first, last = callset.file.convention.from_interval(Interval(loss.start, loss.end))
    names = listed(short(sample.name) for sample, _ in loss.bases.most_common())
    as_a_sum = ", summed over these samples" if len(loss.bases) > 1 else ""
    return (
        f"within {short(loss.sequence)}:{first}-{last}, the callset lacks {in_bases(loss.bases.total())} of "
        f"synteny that SyRI found in {names}{as_a_sum}"
    )


def _advise(callset: Callset, loss: _Loss, rows: _SequenceRows, cause: str) -> str:
    if cause == STALE_ROW.name:
        return (
            "msyd repeated an earlier row in place of this synteny, and another run would lose it too. "
            f"{_MISSING_DATA}"
        )
    if cause == DROPPED_ROWS.name:
        return f"msyd's --realign drops the rows here. To put them back, {_RESTORE}"
    if callset.file.settings.is_restored:
        return (
            "The file given with --restore-from does not supply this synteny either. If that file is "
            f"complete, another run of msyd will not help. {_MISSING_DATA}"
        )
    if _may_be_dropped(callset, loss, rows):
        return f"{_CHECK_THE_EDITS} If msyd made the file with --realign, {_RESTORE} {_MISSING_DATA}"
    return (
        f"{_CHECK_THE_EDITS} If neither is the case, msyd itself left this synteny out, and another run "
        f"will not help. {_MISSING_DATA}"
    )
