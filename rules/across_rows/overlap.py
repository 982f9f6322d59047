"""Ranges that share bases."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from pfflint import Alignment, Batch, Callset, File, Finding, Findings, Fix, Range, Related, Span, Table, rule
from pfflint.arrays import Integers, lookup, take
from pfflint.wording import counted, sentences, short

from ..causes import END_ONE_TOO_FAR, HALF_OPEN, ONE_TOO_LOW, UNRELATED_RANGE
from ..misplaced.causes import MisplacedRanges, Misplacements, blame_region, note_misplaced_ranges
from ..misplaced.edits import trimmed
from ._common import exclusive, is_ascending, stretch_identity
from ._sharing import Shared, shared_bases
from ._stale import are_stale, with_stale_rows

# How sure the place of a region is. Of two that share a base, the less sure one gives way.
_DOUBTED = 0  # realigned, and the genomes do not confirm it
_FITTING = 1  # realigned and true, but a CIGAR such as 8018= fits at neighbouring places too
_CONFIRMED = 2  # realigned, and true with an X
_ANCHORED = 3  # on the reference

_TITLES = "Take the last base off the lower region", "Take the first base off the realigned region"
_COUNT_ONCE = (
    "Before you add up lengths, join the ranges with `bedtools merge`, or these bases count twice. "
    "If you shorten one, shorten its region's other ranges and CIGARs to match."
)
_HALF_OPEN = "If the file counts from 0 and leaves out each end, as BED does, pass --coordinates 0-half-open."
_MAY_START_TOO_LOW = (
    "The higher range is realigned, so it may start one base too low. Trim nothing until the genomes "
    "confirm its region."
)


class Note(NamedTuple):
    has_cigars: bool
    regions: Integers
    standings: Integers
    """Those of the realigned regions that the genomes confirm."""


def _note(batch: Batch) -> tuple[Note, MisplacedRanges | None]:
    ranges, alignments = batch.columns(Range), batch.columns(Alignment)
    at = standings = np.zeros(0, np.int64)
    if batch.file.genomes and ranges.is_realigned.any():
        region = ranges.region[alignments.query_index]
        agrees = (alignments.compared_bases > 0) & (alignments.contradicted_bases == 0)
        true_regions = np.setdiff1d(region, region[~agrees])
        at = np.flatnonzero(ranges.is_realigned & np.isin(ranges.region, true_regions))
        has_x = np.isin(ranges.region[at], region[alignments.unequal_bases > 0])
        standings = np.where(has_x, _CONFIRMED, _FITTING)
    regions, firsts = np.unique(_region_keys(ranges.line_number[at], ranges.slot[at]), return_index=True)
    return Note(len(alignments) > 0, regions, standings[firsts]), note_misplaced_ranges(batch)


def _region_keys(lines: Integers, slots: Integers) -> Integers:
    """The ranges of a realigned region have the same place in their cells."""
    return np.asarray(lines << 32 | slots & 0xFFFFFFFF)


@rule("PFF304", "warning", note=_note)
def range_overlap(
    callset: Callset, notes: Iterable[tuple[Note, MisplacedRanges | None]]
) -> Iterator[Findings]:
    """Two syntenic or private ranges of one genome share bases.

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
    misplacements = Misplacements(misplaced for _, misplaced in notes if misplaced)
    has_cigars, regions, standings = zip(*(note for note, _ in notes), strict=True)
    note = Note(any(has_cigars), np.concatenate(regions), np.concatenate(standings))
    for group in callset.ranges():
        ranges = exclusive(group)
        if not is_ascending(ranges) and len((shared := shared_bases(ranges, callset.tracks)).later):
            yield with_stale_rows(callset, _overlaps(callset, note, misplacements, ranges, shared))


def _overlaps(
    callset: Callset, note: Note, misplacements: Misplacements, ranges: Table[Range], shared: Shared
) -> Findings:
    file, later, earlier = callset.file, ranges.take(shared.later), ranges.take(shared.earlier)
    is_upper, is_lower = shared.offset == 0, shared.offset == later.length - 1
    is_one_base = (shared.total == 1) & (is_upper != is_lower)
    ours, theirs = _standings(later, note), _standings(earlier, note)
    upper, lower = np.where(is_upper, [ours, theirs], [theirs, ours])
    # msyd 0.30 gets its rows on the reference right, so something else has made them touch.
    are_right = (np.minimum(upper, lower) == _ANCHORED) & file.layout.is_from_msyd_030
    looks_half_open = not (note.has_cigars or file.settings.coordinates) and callset.shared(_rows_touch)
    may_be_half_open = are_right | looks_half_open | file.seems_half_open
    is_stale = are_stale(callset, later.line_number)
    of_later, of_earlier = misplacements.defects_of(later), misplacements.defects_of(earlier)
    is_unrelated = of_later.is_unrelated | of_earlier.is_unrelated
    # Moving the upper range one base higher parts the two, unless the lower range moves along.
    is_too_low = is_one_base & np.where(is_upper, of_later.is_too_low, of_earlier.is_too_low)
    is_too_low &= ~(of_later.is_too_low & of_earlier.is_too_low)
    may_trim = is_one_base & (upper != _DOUBTED) & ~may_be_half_open & ~is_stale & ~is_unrelated
    # Of two that fit anywhere, the upper one gives way, since --realign leaves regions too low.
    at_start = (upper < lower) | (np.maximum(upper, lower) == _FITTING)

    def giving_way(nth: int) -> Range:
        return (later if at_start[nth] == is_upper[nth] else earlier)[nth]

    def fix(nth: int) -> Fix | None:
        edits = trimmed(giving_way(nth), at_start.item(nth))
        return Fix(_TITLES[at_start.item(nth)], edits, safe=False, effect=("trimmed", 1)) if edits else None

    def describe(nth: int) -> Finding:
        help = _COUNT_ONCE
        if is_unrelated[nth] or is_too_low[nth]:
            is_later = of_later.is_unrelated[nth] if is_unrelated[nth] else is_upper[nth]
            help = blame_region((later if is_later else earlier).line_number.item(nth))
        elif may_trim[nth]:
            help = _trim_help(giving_way(nth), at_start.item(nth))
        elif is_one_base[nth]:
            help = _one_base_help(file, may_be_half_open[nth])
        return _overlap(later[nth], earlier.line_number.item(nth), take(shared, nth), help)

    return Findings.at(
        later,
        describe,
        # A stale row counts once, with its length on the reference.
        bases=np.where(is_stale, later.length * (later.slot == 0), shared.total),
        causes={
            END_ONE_TOO_FAR.name: may_trim,
            HALF_OPEN.name: is_one_base & file.seems_half_open,
            UNRELATED_RANGE.name: is_unrelated,
            ONE_TOO_LOW.name: is_too_low,
        },
        indirect_causes=[UNRELATED_RANGE.name, ONE_TOO_LOW.name],
        fix=fix,
        has_fix=may_trim,
        has_safe_fix=False,
    )


def _standings(ranges: Table[Range], note: Note) -> Integers:
    keys = _region_keys(ranges.line_number, ranges.slot)
    at = np.searchsorted(note.regions, keys, "right") - 1
    of_realigned = np.where(lookup(note.regions, at) == keys, lookup(note.standings, at), _DOUBTED)
    return np.where(ranges.is_realigned, of_realigned, _ANCHORED)


def _rows_touch(callset: Callset) -> bool:
    """Whether the reference's ranges that touch nearly all share one base, as if they were half-open."""
    sharing = abutting = 0
    for group in callset.ranges():
        ranges = group.take(group.covers_bases & (group.organism_index == 0))
        gaps = (ranges.start[1:] - ranges.end[:-1])[np.diff(ranges.track_index) == 0]
        sharing, abutting = sharing + int((gaps == -1).sum()), abutting + int((gaps == 0).sum())
    return sharing >= 3 and sharing > 10 * abutting


def _overlap(later: Range, line: int, shared: Shared, help: str) -> Finding:
    bases, start = int(shared.bases), later.start + int(shared.offset)
    in_all = f", and {shared.total} with all earlier ranges" if shared.total > bases else ""
    other = "another range of this row" if line == later.line_number else f"a range in line {line}"
    return Finding(
        later.coordinates_span,
        f"{later} of {short(later.organism.name)} shares {counted(bases, 'base')} with {other}{in_all}",
        help,
        related=Related(Span(line, 0, 0), "the earlier range"),
        identity=stretch_identity(later.organism.name, later.sequence, start, start + bases),
        range=later,
    )


def _one_base_help(file: File, may_be_half_open: bool) -> str:
    if may_be_half_open:
        return sentences(_HALF_OPEN, "" if file.seems_half_open else _COUNT_ONCE)
    if file.genomes:
        return f"{_MAY_START_TOO_LOW} They do not, because its CIGARs are false, missing or not compared."
    return f"{_MAY_START_TOO_LOW} Given them, --fix moves a misplaced region."


def _trim_help(range: Range, at_start: bool) -> str:
    base, fault = ("first", "start one base too early") if at_start else ("last", "end one base too far")
    advice = f"Take the {base} base off all its ranges and CIGARs."
    if not trimmed(range, at_start):
        advice = (
            f"It has an error, or cannot lose its {base} base everywhere, so leave it, or align it again."
        )
    return f"The region in line {range.line_number} seems to {fault}. {advice}"
