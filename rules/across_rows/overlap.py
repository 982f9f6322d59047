"""Ranges that share bases."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from pfflint import Alignment, Batch, File, Finding, Fix, Many, Range, Related, Row, RowEdit, Span, rule
from pfflint.wording import counted, sentences, short

from .._regions import trimmed
from ..causes import END_ONE_TOO_FAR, HALF_OPEN
from ._common import Array, RowAt, compact, stretch_identity
from ._coverage import Coverage, Shared, Stretches, Track

_EXCLUSIVE_TYPES = ("SYN", "CORESYN", "MERASYN", "PRIVATE")
# How sure the place of a region is. Of two that share a base, the less sure one gives way.
_DOUBTED = 0  # realigned, and the genomes do not bear it out
_FITTING = 1  # realigned and true, but a CIGAR such as 8018= fits at neighbouring places too
_CONFIRMED = 2  # realigned, and true with an X
_ANCHORED = 3  # on the reference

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
    organisms: Array
    """That of each track."""
    track_index: Array
    stretches: Stretches
    slots: Array
    looks_half_open: bool


@rule("PFF304", "warning")
class RangeOverlap:
    """Two syntenic or private ranges of one organism share bases.

    A base belongs to at most one SYN, CORESYN, MERASYN or PRIVATE region. Ranges meet if they are
    on the same sequence and haplotype; `X` meets every haplotype.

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
        self._file, self._coverage = file, Coverage()
        self._looks_half_open: bool | None = None

    @staticmethod
    def note(batch: Batch) -> Note:
        ranges = batch.columns(Range)
        chosen = ranges.covers_bases & batch.columns(Row).is_type(*_EXCLUSIVE_TYPES)[ranges.row_index]
        tracks = [(each.organism.column, each.sequence, each.haplotype) for each in batch.places]
        organisms = np.array([batch.header.index_of(each.organism) for each in batch.places], np.int64)
        columns = ranges.place_index, ranges.start, ranges.end, ranges.line_number
        track_index, start, end, line = (compact(each[chosen]) for each in columns)
        stretches = Stretches(start, end, line, _standings(batch)[chosen])
        return Note(tracks, organisms, track_index, stretches, ranges.slot[chosen], _looks_half_open(batch))

    def check(self, note: Note, row_at: RowAt) -> Iterator[Many]:
        if self._looks_half_open is None:
            self._looks_half_open = note.looks_half_open
        later, shared = self._coverage.add(note.tracks, note.track_index, note.stretches)
        start, end, lines, standing = note.stretches.take(later)
        is_upper, is_lower = shared.offset == 0, shared.offset == end - start - 1
        is_one_base = (shared.bases == 1) & ~shared.and_more & (is_upper != is_lower)
        upper, lower = np.where(is_upper, [standing, shared.standing], [shared.standing, standing])
        # msyd 0.30 gets its rows on the reference right, so something else has made them touch.
        are_right = (np.minimum(upper, lower) == _ANCHORED) & (self._file.dialect == "psf")
        may_be_half_open = are_right | self._looks_half_open | self._file.seems_half_open
        may_trim = is_one_base & (upper != _DOUBTED) & ~may_be_half_open

        def build(chosen: Array, nth: int) -> Finding:
            at = chosen[nth]
            range = row_at(lines.item(at)).range_at(note.slots.item(later[at]))
            finding = _overlap(range, shared.one(at))
            if may_trim[at]:
                return _with_trim(finding, range, shared.one(at), bool(upper[at] < lower[at]), row_at)
            if is_one_base[at]:
                return finding._replace(help=self._help(may_be_half_open[at]))
            return finding

        is_half_open = is_one_base & self._file.seems_half_open
        organisms = note.organisms[note.track_index[later]]
        causes = {
            END_ONE_TOO_FAR.name: may_trim,
            HALF_OPEN.name: is_half_open,
            None: ~may_trim & ~is_half_open,
        }
        for cause, has_cause in causes.items():
            chosen = np.flatnonzero(has_cause)
            yield Many(lines[chosen], partial(build, chosen), cause, organisms[chosen], shared.bases[chosen])

    def _help(self, may_be_half_open: bool) -> str:
        if may_be_half_open:
            return sentences(_HALF_OPEN, "" if self._file.seems_half_open else _COUNT_ONCE)
        given = self._file.genomes
        return sentences(_MAY_START_TOO_LOW, "" if given else "Given them, --fix moves a misplaced region.")


def _standings(batch: Batch) -> Array:
    ranges, alignments = batch.columns(Range), batch.columns(Alignment)
    standings = np.where(ranges.is_realigned, _DOUBTED, _ANCHORED).astype(np.uint8)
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
    amount = f"{'at least ' if shared.and_more else ''}{counted(shared.bases, 'base')}"
    other = (
        "another range of this row" if shared.line == later.line_number else f"a range in line {shared.line}"
    )
    start = later.start + shared.offset
    return Finding(
        later.coordinates_span,
        f"{later} of {short(later.organism.name)} shares {amount} with {other}",
        _COUNT_ONCE,
        related=Related(Span(shared.line, 0, 0), "the earlier range"),
        identity=stretch_identity(later.organism.name, later.sequence, start, start + shared.bases),
        range=later,
    )


def _with_trim(finding: Finding, later: Range, shared: Shared, at_start: bool, row_at: RowAt) -> Finding:
    """The lower region loses its last base, or with `at_start`, the upper one its first."""
    line = later.line_number if at_start == (shared.offset == 0) else shared.line
    edge = later.organism.column, later.sequence, later.start + shared.offset + (not at_start), at_start
    base, fault = ("first", "start one base too early") if at_start else ("last", "end one base too far")
    problem = f"The region in line {line} seems to {fault}."
    # A row that lies too far back is looked at when the fix is applied.
    with suppress(LookupError):
        if not trimmed(row_at(line), *edge):
            advice = (
                f"It has an error, or cannot lose its {base} base everywhere, so leave it, or align it again."
            )
            return finding._replace(help=sentences(problem, advice))
    title = f"Take the {base} base off the {'realigned' if at_start else 'lower'} region"
    return finding._replace(
        help=sentences(problem, f"Take the {base} base off all its ranges and CIGARs."),
        fix=Fix(title, safe=False, row_edit=RowEdit(line, trimmed, edge)),
    )
