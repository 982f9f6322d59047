"""Ranges that share bases."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from pfflint import Alignment, Batch, File, Finding, Fix, Many, Range, Related, Row, RowEdit, Span, rule
from pfflint.wording import counted, sentences, short

from .._regions import trimmed
from ..causes import END_ONE_TOO_FAR
from ._common import Array, RowAt, compact, stretch_identity
from ._coverage import Coverage, Shared, Stretches, Track

_EXCLUSIVE_TYPES = ("SYN", "CORESYN", "MERASYN", "PRIVATE")
_CHECK_THE_REALIGNED = (
    "The higher range is realigned, so it may start one base too low. Trim nothing until the genomes "
    "confirm its region. Given them, --fix moves a region that they prove too low."
)


class Note(NamedTuple):
    tracks: list[Track]
    organisms: Array
    """That of each track."""
    track_index: Array
    stretches: Stretches
    """Each is tagged with twice its line, and 1 more if its start is in doubt."""
    slots: Array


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
        self._coverage = Coverage()

    @staticmethod
    def note(batch: Batch) -> Note:
        ranges = batch.columns(Range)
        chosen = ranges.covers_bases & batch.columns(Row).is_type(*_EXCLUSIVE_TYPES)[ranges.row_index]
        tracks = [(each.organism.column, each.sequence, each.haplotype) for each in batch.places]
        organisms = np.array([batch.header.index_of(each.organism) for each in batch.places], np.int64)
        columns = (
            ranges.place_index,
            ranges.start,
            ranges.end,
            2 * ranges.line_number + _may_start_too_low(batch),
        )
        track_index, *stretches = (compact(each[chosen]) for each in columns)
        return Note(tracks, organisms, track_index, Stretches(*stretches), ranges.slot[chosen])

    def check(self, note: Note, row_at: RowAt) -> Iterator[Many]:
        later, shared = self._coverage.add(note.tracks, note.track_index, note.stretches)
        start, end, tag = note.stretches.take(later)
        is_upper, is_lower = shared.offset == 0, shared.offset == end - start - 1
        is_in_doubt = np.where(is_upper, tag, shared.tag) % 2 == 1
        is_one_base = (shared.bases == 1) & ~shared.and_more & (is_upper != is_lower)
        lines, organisms = tag // 2, note.organisms[note.track_index[later]]

        def build(chosen: Array, nth: int) -> Finding:
            at = chosen[nth]
            range = row_at(lines.item(at)).range_at(note.slots.item(later[at]))
            finding = _overlap(range, shared.one(at))
            if is_one_base[at] and is_in_doubt[at]:
                return finding._replace(help=_CHECK_THE_REALIGNED)
            return _with_trim(finding, range, shared.one(at), row_at) if is_one_base[at] else finding

        has_cause = is_one_base & ~is_in_doubt
        for cause, chosen in (
            (END_ONE_TOO_FAR.name, np.flatnonzero(has_cause)),
            (None, np.flatnonzero(~has_cause)),
        ):
            yield Many(lines[chosen], partial(build, chosen), cause, organisms[chosen], shared.bases[chosen])


def _may_start_too_low(batch: Batch) -> Array:
    """Whether each range is realigned, and the genomes do not confirm all CIGARs of its region."""
    ranges, alignments = batch.columns(Range), batch.columns(Alignment)
    in_doubt: Array = ranges.is_realigned
    if batch.file.genomes and in_doubt.any():
        region = ranges.region[alignments.query_index]
        agrees = (alignments.compared_bases > 0) & (alignments.contradicted_bases == 0)
        return in_doubt & ~np.isin(ranges.region, np.setdiff1d(region, region[~agrees]))
    return in_doubt


def _overlap(later: Range, shared: Shared) -> Finding:
    amount, line = f"{'at least ' if shared.and_more else ''}{counted(shared.bases, 'base')}", shared.tag // 2
    other = "another range of this row" if line == later.line_number else f"a range in line {line}"
    start = later.start + shared.offset
    return Finding(
        later.coordinates_span,
        f"{later} of {short(later.organism.name)} shares {amount} with {other}",
        "Count these bases for one region only. If you shorten a range, shorten its region's other ranges "
        "and CIGARs to match.",
        related=Related(Span(line, 0, 0), "the earlier range"),
        identity=stretch_identity(later.organism.name, later.sequence, start, start + shared.bases),
        range=later,
    )


def _with_trim(finding: Finding, later: Range, shared: Shared, row_at: RowAt) -> Finding:
    line = later.line_number if shared.offset else shared.tag // 2
    lower = later.organism.column, later.sequence, later.start + shared.offset + 1
    problem = f"The region in line {line} seems to end one base too far."
    # A row that lies too far back is looked at when the fix is applied.
    with suppress(LookupError):
        if not trimmed(row_at(line), *lower):
            advice = "Its ranges and CIGARs cannot all lose their last base, so leave it, or align it again."
            return finding._replace(help=sentences(problem, advice))
    fix = Fix("Take the last base off the lower region", safe=False, row_edit=RowEdit(line, trimmed, lower))
    return finding._replace(
        help=sentences(problem, "Take the last base off all its ranges and CIGARs."), fix=fix
    )
