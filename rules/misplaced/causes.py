"""Which defect makes a CIGAR false, and which ranges it has thereby misplaced.

A misplaced range also overlaps others, is out of order or runs past its sequence's end. Those findings take
the cause of its region, so that one mistake counts as one.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from pfflint import Alignment, Batch, Range, Table
from pfflint.arrays import Flags, Integers, zipped

_TRUE = ("confirmed", "similar")


class Defects(NamedTuple):
    """Two masks, over some alignments or some ranges."""

    is_too_low: Flags
    is_unrelated: Flags


class MisplacedRanges(NamedTuple):
    """The misplaced ranges of a batch. Those that are not just one base too low are unrelated."""

    line: Integers
    slot: Integers
    is_too_low: Flags


def find_defects_of_cigars(batch: Batch) -> Defects:
    """Say of each alignment which defect it shows, if it is false at all.

    It is too low if all CIGARs of its realigned region agree one base higher. It is unrelated if a third of
    its bases are wrong.
    """
    alignments = batch.columns(Alignment)
    ranges = batch.columns(Range)
    region = ranges.region[alignments.query_index]
    false_when_higher = region[~alignments.agrees_if_moved(1, 1)]
    unjudged_regions = ranges.region[ranges.touches_mismatch | ranges.is_on_reference]
    is_too_low = ~np.isin(region, false_when_higher) & ~np.isin(region, unjudged_regions)
    is_unrelated = 3 * alignments.contradicted_bases >= alignments.compared_bases
    return Defects(is_too_low, is_unrelated)


def find_defects_of_ranges(batch: Batch) -> Defects:
    """Say of each range whether it belongs to a realigned region that has such a defect."""
    alignments = batch.columns(Alignment)
    ranges = batch.columns(Range)
    nowhere = np.zeros(len(ranges.region), np.bool_)
    if not batch.file.genomes or ranges.is_on_reference.all():
        return Defects(nowhere, nowhere)
    is_judged = ~ranges.is_on_reference & ~ranges.touches_mismatch
    is_false = (alignments.contradicted_bases > 0) & is_judged[alignments.query_index]
    if not is_false.any():
        return Defects(nowhere, nowhere)

    of_cigars = find_defects_of_cigars(batch)
    region = ranges.region[alignments.query_index]
    is_too_low = np.isin(ranges.region, region[is_false & of_cigars.is_too_low])
    is_unrelated = np.isin(ranges.region, region[is_false & of_cigars.is_unrelated]) & ~is_too_low
    # A true CIGAR shows that its own range and the region's target, which has no evidence, are in place.
    is_true = np.isin(ranges.evidence, _TRUE)
    is_true_target = (ranges.evidence == "") & np.isin(ranges.region, ranges.region[is_true])
    return Defects(is_too_low, is_unrelated & ~is_true & ~is_true_target)


def note_misplaced_ranges(batch: Batch) -> MisplacedRanges | None:
    """Note a batch's misplaced ranges for a rule that compares rows. Return None if it has none."""
    defects = find_defects_of_ranges(batch)
    indices = np.flatnonzero(defects.is_too_low | defects.is_unrelated)
    if not len(indices):
        return None
    ranges = batch.columns(Range)
    return MisplacedRanges(ranges.line_number[indices], ranges.slot[indices], defects.is_too_low[indices])


class Misplacements:
    """The misplaced ranges of a callset."""

    def __init__(self, notes: Iterable[MisplacedRanges]) -> None:
        self._is_too_low = {(line, slot): is_low for note in notes for line, slot, is_low in zipped(*note)}

    def defects_of(self, ranges: Table[Range]) -> Defects:
        """Say of each of these ranges which defect has misplaced it, if any."""
        is_too_low = np.zeros(len(ranges), np.bool_)
        is_unrelated = np.zeros(len(ranges), np.bool_)
        if self._is_too_low:
            for index, key in enumerate(zipped(ranges.line_number, ranges.slot)):
                if key in self._is_too_low:
                    is_too_low[index] = self._is_too_low[key]
                    is_unrelated[index] = not self._is_too_low[key]
        return Defects(is_too_low, is_unrelated)


def blame_region(line: int) -> str:
    """Write the help of a finding that follows from the misplaced region in this line."""
    return (
        f"The reason is the realigned region in line {line}, which is not where its CIGARs agree with the "
        "genomes. Correct that region first, as its cigar-sequence finding says, and do not shorten any "
        "range."
    )
