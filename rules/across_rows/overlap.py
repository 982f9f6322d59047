"""Ranges that share bases."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from pfflint import (
    Alignment,
    Batch,
    File,
    Finding,
    Findings,
    Fix,
    Range,
    Related,
    Row,
    RowEdit,
    Span,
    Track,
    rule,
)
from pfflint.arrays import Flags, Integers, compact
from pfflint.wording import counted, sentences, short

from .._gaps import RowAt
from .._regions import trimmed
from ..causes import END_ONE_TOO_FAR, HALF_OPEN, STALE_ROW
from ._common import stretch_identity
from ._coverage import Coverage, Covers, Shared
from ._stale import StaleRows, delete_stale, may_be_stale, stale_help

_EXCLUSIVE_TYPES = ("SYN", "CORESYN", "MERASYN", "PRIVATE")
# How sure the place of a region is. Of two that share a base, the less sure one gives way.
_DOUBTED = 0  # realigned, and the genomes do not bear it out
_FITTING = 1  # realigned and true, but a CIGAR such as 8018= fits at neighbouring places too
_CONFIRMED = 2  # realigned, and true with an X
_ANCHORED = 3  # on the reference

_TITLES = "Take the last base off the lower region", "Take the first base off the realigned region"
_COUNT_ONCE = (
    "Count these bases for one region only. If you shorten a range, shorten its region's other ranges "
    "and CIGARs to match."
)
_HALF_OPEN = "If the file counts from 0 and leaves out each end, as BED does, pass --coordinates 0-half-open."
_MAY_START_TOO_LOW = (
    "The higher range is realigned, so it may start one base too low. Trim nothing until the genomes "
    "confirm its region."
)


class Note(NamedTuple):
    tracks: list[Track]
    track_index: Integers
    stretches: Covers
    slots: Integers
    may_be_stale: Flags
    looks_half_open: bool


@rule("PFF304", "warning", explains={STALE_ROW.name: ["row-order", "synteny-order"]})
class RangeOverlap:
    """Two syntenic or private ranges of one organism share bases.

    A base belongs to at most one SYN, CORESYN, MERASYN or PRIVATE region. Ranges are compared if they
    are on the same sequence and haplotype. The haplotype `X` stands for all of them.

    Bad:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-11
        SYN⇥1:x:11-20⇥1:x:11-20

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10
        SYN⇥1:x:11-20⇥1:x:11-20
    """

    def __init__(self, file: File) -> None:
        self._file, self._coverage, self._stale = file, Coverage(), StaleRows()
        self._looks_half_open: bool | None = None

    @staticmethod
    def note(batch: Batch) -> Note:
        ranges = batch.columns(Range)
        chosen = ranges.covers_bases & batch.columns(Row).is_type(*_EXCLUSIVE_TYPES)[ranges.row_index]
        columns = ranges.place_index, ranges.start, ranges.end, ranges.line_number
        track_index, start, end, line = (compact(each[chosen]) for each in columns)
        stretches = Covers(start, end, line, _standings(batch)[chosen])
        return Note(
            batch.tracks,
            track_index,
            stretches,
            ranges.slot[chosen],
            may_be_stale(batch)[chosen],
            _looks_half_open(batch),
        )

    def check(self, note: Note, row_at: RowAt) -> Iterator[Findings]:
        if self._looks_half_open is None:
            self._looks_half_open = note.looks_half_open
        later, shared = self._coverage.add(note.tracks, note.track_index, note.stretches)
        start, end, lines, standing = note.stretches.take(later)
        is_stale = np.isin(lines, self._stale_lines(note, later, shared))
        is_upper, is_lower = shared.offset == 0, shared.offset == end - start - 1
        is_one_base = (shared.bases == 1) & ~shared.and_more & (is_upper != is_lower)
        upper, lower = np.where(is_upper, [standing, shared.standing], [shared.standing, standing])
        # msyd 0.30 gets its rows on the reference right, so something else has made them touch.
        are_right = (np.minimum(upper, lower) == _ANCHORED) & (self._file.dialect == "psf")
        may_be_half_open = are_right | self._looks_half_open | self._file.seems_half_open
        may_trim = is_one_base & (upper != _DOUBTED) & ~may_be_half_open & ~is_stale

        # Of two that fit anywhere, the upper one gives way, since --realign leaves regions too low.
        at_start, tracks = (upper < lower) | (np.maximum(upper, lower) == _FITTING), note.track_index[later]
        trimmed_lines, edges = (
            np.where(at_start == is_upper, lines, shared.line),
            start + shared.offset + ~at_start,
        )

        def fix(nth: int) -> Fix:
            if is_stale[nth]:
                return delete_stale(row_at(lines.item(nth)))
            organism, sequence, _ = note.tracks[tracks.item(nth)]
            edge = organism, sequence, edges.item(nth), at_start.item(nth)
            return Fix(
                _TITLES[edge[-1]],
                safe=False,
                row_edit=RowEdit(trimmed_lines.item(nth), trimmed, edge),
                effect=("trimmed", 1),
            )

        def word(nth: int) -> Finding:
            finding = _overlap(row_at(lines.item(nth)).range_at(note.slots.item(later[nth])), shared.one(nth))
            if is_stale[nth]:
                return finding._replace(help=stale_help(row_at(lines.item(nth))))
            if may_trim[nth]:
                return finding._replace(help=_trim_help(fix(nth), at_start[nth], row_at))
            return finding._replace(help=self._help(may_be_half_open[nth])) if is_one_base[nth] else finding

        yield Findings(
            lines,
            word,
            np.array([each.organism_index for each in note.tracks], np.int64)[tracks],
            np.array([each.sequence for each in note.tracks], object)[tracks],
            # A stale row counts once, with its length on the reference.
            np.where(is_stale, (end - start) * (note.slots[later] == 0), shared.total),
            {
                STALE_ROW.name: is_stale,
                END_ONE_TOO_FAR.name: may_trim,
                HALF_OPEN.name: is_one_base & self._file.seems_half_open,
            },
            fix=fix,
            has_fix=may_trim | is_stale,
            has_safe_fix=False,
            slots=note.slots[later],
        )

    def _stale_lines(self, note: Note, later: Integers, shared: Shared) -> Integers:
        totals = np.zeros(len(note.slots), shared.total.dtype)
        totals[later] = shared.total
        tracks = self._stale.numbered(note.tracks)[note.track_index]
        return self._stale.lines(tracks, note.stretches, note.may_be_stale, totals)

    def _help(self, may_be_half_open: bool) -> str:
        if may_be_half_open:
            return sentences(_HALF_OPEN, "" if self._file.seems_half_open else _COUNT_ONCE)
        if self._file.genomes:
            return f"{_MAY_START_TOO_LOW} They do not, because its CIGARs are false, missing or not compared."
        return f"{_MAY_START_TOO_LOW} Given them, --fix moves a misplaced region."


def _standings(batch: Batch) -> Integers:
    ranges, alignments = batch.columns(Range), batch.columns(Alignment)
    standings = np.where(ranges.is_realigned, np.uint8(_DOUBTED), np.uint8(_ANCHORED))
    if batch.file.genomes and ranges.is_realigned.any():
        region = ranges.region[alignments.query_index]
        agrees = (alignments.compared_bases > 0) & (alignments.contradicted_bases == 0)
        is_true = ranges.is_realigned & np.isin(ranges.region, np.setdiff1d(region, region[~agrees]))
        has_mismatch = np.isin(ranges.region, region[alignments.unequal_bases > 0])
        standings[is_true] = np.where(has_mismatch, _CONFIRMED, _FITTING)[is_true]
    return standings


def _looks_half_open(batch: Batch) -> bool:
    """Whether no CIGAR tells, and the reference's ranges that touch nearly all share one base."""
    ranges = batch.columns(Range)
    if len(batch.columns(Alignment)) or batch.file.settings.coordinates:
        return False
    chosen = ranges.covers_bases & (ranges.organism_index == 0)
    gaps = ranges.start[chosen][1:] - ranges.end[chosen][:-1]
    sharing, abutting = np.count_nonzero(gaps == -1), np.count_nonzero(gaps == 0)
    return bool(sharing >= 3 and sharing > 10 * abutting)


def _overlap(later: Range, shared: Shared) -> Finding:
    in_all = f", and {shared.total} with all earlier ranges" * shared.and_more
    other = (
        "another range of this row" if shared.line == later.line_number else f"a range in line {shared.line}"
    )
    start = later.start + shared.offset
    return Finding(
        later.coordinates_span,
        f"{later} of {short(later.organism.name)} shares {counted(shared.bases, 'base')} with "
        f"{other}{in_all}",
        _COUNT_ONCE,
        related=Related(Span(shared.line, 0, 0), "the earlier range"),
        identity=stretch_identity(later.organism.name, later.sequence, start, start + shared.bases),
        range=later,
    )


def _trim_help(fix: Fix, at_start: bool, row_at: RowAt) -> str:
    assert fix.row_edit
    line, function, arguments = fix.row_edit
    base, fault = ("first", "start one base too early") if at_start else ("last", "end one base too far")
    advice = f"Take the {base} base off all its ranges and CIGARs."
    # A row that lies too far back is looked at when the fix is applied.
    with suppress(LookupError):
        if not function(row_at(line), *arguments):
            advice = (
                f"It has an error, or cannot lose its {base} base everywhere, so leave it, or align it again."
            )
    return f"The region in line {line} seems to {fault}. {advice}"
