"""Report ranges that share bases, and trim a region that shares just one.

Of two ranges that overlap, the *later* and the *earlier* are named by their place in the file. If they share
just an end, the *upper* and the *lower* are named by their place on the sequence:

    lower  ========
    upper         ========
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from pfflint import Alignment, Batch, Callset, Finding, Findings, Fix, Range, Related, Span, Table, rule
from pfflint.arrays import Flags, Integers, lookup
from pfflint.wording import counted, sentences, short

from ..causes import END_ONE_TOO_FAR, HALF_OPEN, ONE_TOO_LOW, UNRELATED_RANGE
from ..misplaced.causes import MisplacedRanges, Misplacements, blame_region, note_misplaced_ranges
from ..misplaced.edits import trim_region
from ._common import format_identity, is_ascending, take_exclusive
from ._sharing import Overlaps, find_overlaps
from ._stale import are_stale, explain_stale_rows

# A region's standing says how sure its place is. Of two that share a base, the less sure one gives way.
_DOUBTED = 0  # realigned, and the genomes do not confirm it
_FITTING = 1  # realigned and true, but a CIGAR such as 8018= fits at neighbouring places too
_CONFIRMED = 2  # realigned, and true with an X
_ANCHORED = 3  # on the reference

# The lower half of a slot is the range's position in its cell.
_POSITION_BITS = 32
_POSITION_MASK = (1 << _POSITION_BITS) - 1

# A file looks half-open if this many ranges share one base with the next, and that many for each that abuts.
_FEWEST_SHARING = 3
_SHARING_PER_ABUTTING = 10

_COUNT_ONCE = (
    "Before you add up lengths, join the ranges with `bedtools merge`, or the shared bases count twice. If "
    "you shorten a range instead, also shorten the other ranges and the CIGARs of its region."
)
_HALF_OPEN = (
    "If the file counts bases from 0 and leaves out the end of each range, as BED does, pass --coordinates "
    "0-half-open."
)
_MAY_START_TOO_LOW = (
    "Do not shorten either range yet. The one that starts at the shared base comes from msyd's --realign, "
    "which can put a whole region one base too low."
)


class _TrueRegions(NamedTuple):
    """The realigned regions that the genomes confirm, in the order of their keys."""

    keys: Integers
    standings: Integers

    def look_up_standings(self, ranges: Table[Range]) -> Integers:
        """Return the standing of each range's region, be it among these or not."""
        keys = _make_region_keys(ranges.line_number, ranges.slot)
        index = np.searchsorted(self.keys, keys, "right") - 1
        is_true = lookup(self.keys, index) == keys
        if_realigned = np.where(is_true, lookup(self.standings, index), _DOUBTED)
        return np.where(ranges.is_realigned, if_realigned, _ANCHORED)


class _Note(NamedTuple):
    """What the rule needs to know of each batch's CIGARs."""

    has_cigars: bool
    true_regions: _TrueRegions
    misplaced: MisplacedRanges | None


class _CigarEvidence(NamedTuple):
    """The notes of all batches, joined."""

    has_cigars: bool
    true_regions: _TrueRegions
    misplacements: Misplacements


def _note_cigars(batch: Batch) -> _Note:
    has_cigars = len(batch.columns(Alignment)) > 0
    return _Note(has_cigars, _find_true_regions(batch), note_misplaced_ranges(batch))


def _find_true_regions(batch: Batch) -> _TrueRegions:
    """Find the realigned regions all of whose CIGARs were compared with the genomes, and agree with them."""
    ranges = batch.columns(Range)
    if not batch.file.genomes or not ranges.is_realigned.any():
        return _TrueRegions(np.zeros(0, np.int64), np.zeros(0, np.int64))
    alignments = batch.columns(Alignment)
    region_of_cigar = ranges.region[alignments.query_index]
    agrees = (alignments.compared_bases > 0) & (alignments.contradicted_bases == 0)
    true_regions = np.setdiff1d(region_of_cigar, region_of_cigar[~agrees])

    members = np.flatnonzero(ranges.is_realigned & np.isin(ranges.region, true_regions))
    has_x = np.isin(ranges.region[members], region_of_cigar[alignments.unequal_bases > 0])
    member_keys = _make_region_keys(ranges.line_number[members], ranges.slot[members])
    keys, first_members = np.unique(member_keys, return_index=True)
    return _TrueRegions(keys, np.where(has_x[first_members], _CONFIRMED, _FITTING))


def _make_region_keys(lines: Integers, slots: Integers) -> Integers:
    """Number realigned regions for the whole file. The ranges of one have one position in their cells."""
    return np.asarray((lines << _POSITION_BITS) | (slots & _POSITION_MASK))


def _join_notes(notes: list[_Note]) -> _CigarEvidence:
    true_regions = _TrueRegions(
        np.concatenate([note.true_regions.keys for note in notes]),
        np.concatenate([note.true_regions.standings for note in notes]),
    )
    misplacements = Misplacements(note.misplaced for note in notes if note.misplaced)
    return _CigarEvidence(any(note.has_cigars for note in notes), true_regions, misplacements)


@rule("PFF304", "warning", note=_note_cigars)
def range_overlap(callset: Callset, notes: Iterable[_Note]) -> Iterator[Findings]:
    """Two ranges of one genome overlap, although a base can belong to only one region.

    A base belongs to at most one SYN, CORESYN, MERASYN or PRIVATE region. Otherwise any sum of lengths
    counts it twice. Many overlaps come from a known defect of msyd, and the finding then names that
    cause and its remedy. For the others, merge the ranges before you add up their lengths.

    Two ranges are compared if they are on the same sequence and the same haplotype. The haplotype `X`
    stands for all haplotypes.

    Bad:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-11
        SYN⇥1:x:11-20⇥1:x:11-20

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10
        SYN⇥1:x:11-20⇥1:x:11-20
    """
    evidence = _join_notes(list(notes))
    for group in callset.ranges():
        ranges = take_exclusive(group)
        if is_ascending(ranges):
            continue
        overlaps = find_overlaps(ranges, callset.tracks)
        if len(overlaps.later):
            diagnosis = _Diagnosis(callset, evidence, ranges, overlaps)
            yield explain_stale_rows(callset, diagnosis.report())


class _Diagnosis:
    """The causes and the fixes of some overlaps. Each array has one entry for each overlap."""

    def __init__(
        self, callset: Callset, evidence: _CigarEvidence, ranges: Table[Range], overlaps: Overlaps
    ) -> None:
        self._file = callset.file
        self._overlaps = overlaps
        self._later = ranges.take(overlaps.later)
        self._earlier = ranges.take(overlaps.earlier)
        self._is_stale = are_stale(callset, self._later.line_number)

        self._later_is_upper = overlaps.offset == 0
        later_is_lower = overlaps.offset == self._later.length - 1
        self._shares_an_end = (overlaps.total == 1) & (self._later_is_upper != later_is_lower)

        later_defects = evidence.misplacements.defects_of(self._later)
        earlier_defects = evidence.misplacements.defects_of(self._earlier)
        self._later_is_unrelated = later_defects.is_unrelated
        self._is_unrelated = later_defects.is_unrelated | earlier_defects.is_unrelated
        upper_is_too_low, lower_is_too_low = self._as_upper_and_lower(
            later_defects.is_too_low, earlier_defects.is_too_low
        )
        # Moving the upper range one base higher parts the two, unless the lower range moves along.
        self._is_too_low = self._shares_an_end & upper_is_too_low & ~lower_is_too_low

        upper_standing, lower_standing = self._as_upper_and_lower(
            evidence.true_regions.look_up_standings(self._later),
            evidence.true_regions.look_up_standings(self._earlier),
        )
        are_anchored = (upper_standing == _ANCHORED) & (lower_standing == _ANCHORED)
        self._may_be_half_open = _may_be_half_open(callset, evidence.has_cigars, are_anchored)
        upper_may_start_too_low = upper_standing == _DOUBTED
        self._may_trim = (
            self._shares_an_end
            & ~upper_may_start_too_low
            & ~self._may_be_half_open
            & ~self._is_stale
            & ~self._is_unrelated
        )
        # Of two that fit anywhere, the upper one gives way, since --realign leaves regions too low.
        are_only_fitting = np.maximum(upper_standing, lower_standing) == _FITTING
        self._upper_gives_way = (upper_standing < lower_standing) | are_only_fitting

    def report(self) -> Findings:
        # A stale row counts once, with its length on the reference.
        stale_bases = np.where(self._later.slot == 0, self._later.length, 0)
        return Findings.at(
            self._later,
            self._describe,
            bases=np.where(self._is_stale, stale_bases, self._overlaps.total),
            causes={
                END_ONE_TOO_FAR.name: self._may_trim,  # Whichever of the two regions gives way.
                HALF_OPEN.name: self._shares_an_end & self._file.seems_half_open,
                UNRELATED_RANGE.name: self._is_unrelated,
                ONE_TOO_LOW.name: self._is_too_low,
            },
            indirect_causes=[UNRELATED_RANGE.name, ONE_TOO_LOW.name],
            fix=self._trim,
            has_fix=self._may_trim,
            has_safe_fix=False,
        )

    def _as_upper_and_lower(self, of_later: Integers, of_earlier: Integers) -> tuple[Integers, Integers]:
        """Turn a column of the later and of the earlier ranges into that of the upper and of the lower."""
        of_upper = np.where(self._later_is_upper, of_later, of_earlier)
        of_lower = np.where(self._later_is_upper, of_earlier, of_later)
        return of_upper, of_lower

    def _pick_range_to_trim(self, index: int) -> Range:
        later_gives_way = self._upper_gives_way[index] == self._later_is_upper[index]
        return self._later[index] if later_gives_way else self._earlier[index]

    def _trim(self, index: int) -> Fix | None:
        at_start = self._upper_gives_way.item(index)
        edits = trim_region(self._pick_range_to_trim(index), at_start)
        if not edits:
            return None
        if at_start:
            title = "Take the first base off the realigned region"
        else:
            title = "Take the last base off the region that ends on the shared base"
        return Fix(title, edits, safe=False, effect=("trimmed", 1))

    def _describe(self, index: int) -> Finding:
        help = self._advise(index)
        later = self._later[index]
        earlier_line = self._earlier.line_number.item(index)
        start = later.start + self._overlaps.offset.item(index)
        bases = self._overlaps.bases.item(index)
        total = self._overlaps.total.item(index)

        is_in_same_row = earlier_line == later.line_number
        other = "another range of this row" if is_in_same_row else f"a range in line {earlier_line}"
        message = f"{later} of {short(later.organism.name)} shares {counted(bases, 'base')} with {other}"
        if total > bases:
            message += f", and {total} bases with all earlier ranges together"
        return Finding(
            later.coordinates_span,
            message,
            help,
            related=Related(Span(earlier_line, 0, 0), "the earlier range"),
            identity=format_identity(later.organism.name, later.sequence, start, start + bases),
            range=later,
        )

    def _advise(self, index: int) -> str:
        if self._is_unrelated[index]:
            unrelated = self._later if self._later_is_unrelated[index] else self._earlier
            return blame_region(unrelated.line_number.item(index))
        if self._is_too_low[index]:
            upper = self._later if self._later_is_upper[index] else self._earlier
            return blame_region(upper.line_number.item(index))
        if self._may_trim[index]:
            return _advise_on_trimming(self._pick_range_to_trim(index), self._upper_gives_way.item(index))
        if not self._shares_an_end[index]:
            return _COUNT_ONCE
        if self._may_be_half_open[index]:
            return sentences(_HALF_OPEN, "" if self._file.seems_half_open else _COUNT_ONCE)
        if self._file.genomes:
            return (
                f"{_MAY_START_TOO_LOW} The genomes do not confirm that region's place, because its CIGARs "
                "are missing, disagree with the bases or could not be compared. Correct any error in that "
                "region first, and check that each of its samples has a genome."
            )
        return (
            f"{_MAY_START_TOO_LOW} Pass the genomes with --genome ref=FASTA --genomes SHEET, so that --fix "
            "can check the region's place and move it."
        )


def _may_be_half_open(callset: Callset, has_cigars: bool, are_anchored: Flags) -> Flags:
    """Say for each overlap whether another convention may explain it, so that nothing must be trimmed."""
    file = callset.file
    # msyd 0.30 gets its rows on the reference right, so something else has made them touch.
    were_written_right = are_anchored & file.layout.is_from_msyd_030
    is_convention_unknown = not has_cigars and not file.settings.coordinates
    looks_half_open = is_convention_unknown and callset.shared(_has_half_open_neighbours)
    return were_written_right | looks_half_open | file.seems_half_open


def _has_half_open_neighbours(callset: Callset) -> bool:
    """Say whether the reference's ranges that touch nearly all share one base, as if they were half-open."""
    sharing = 0
    abutting = 0
    for group in callset.ranges():
        ranges = group.take(group.covers_bases & (group.organism_index == 0))
        is_on_one_track = np.diff(ranges.track_index) == 0
        distances = (ranges.start[1:] - ranges.end[:-1])[is_on_one_track]
        sharing += int((distances == -1).sum())
        abutting += int((distances == 0).sum())
    return sharing >= _FEWEST_SHARING and sharing > _SHARING_PER_ABUTTING * abutting


def _advise_on_trimming(giving_way: Range, at_start: bool) -> str:
    base = "first" if at_start else "last"
    line = giving_way.line_number
    if at_start:
        fault = f"Of the two regions that share this base, the one in line {line} has the less certain place."
    else:
        fault = f"The region in line {line} seems to end one base too far."
    if trim_region(giving_way, at_start):
        advice = f"Take the {base} base off all its ranges and CIGARs."
    else:
        advice = (
            "pfflint cannot shorten it, because it has an error, or because one of its ranges or CIGARs "
            f"cannot lose its {base} base. Leave the region as it is, or align it again."
        )
    return f"{fault} {advice}"
