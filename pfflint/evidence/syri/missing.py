"""Find the synteny that SyRI found in a sample, and that no row gives to it.

A row covers a part of an alignment, and the rest is missing:

    SYNAL     ==================   ========
    rows      AAAA    BBBBBB           CCCC
    missing       ....      ....   ....
"""

from typing import NamedTuple

import numpy as np

from pfflint.arrays import Flags, Integers, changes, lookup, take
from pfflint.evidence.syri.axis import Pairs, SampleRanges, lie_in_a_synal, sequence_of
from pfflint.intervals import Intervals, count_outside, highest_before, intersect, merge, subtract

# msyd drops shorter stretches on purpose.
_FEWEST_BASES = 100


class CountedStretches(NamedTuple):
    """Sorted stretches of the reference, and how many bases of each the sample has."""

    start: Integers
    end: Integers
    bases: Integers

    @property
    def intervals(self) -> Intervals:
        return Intervals(self.start, self.end)


class Coverage(NamedTuple):
    """What SyRI found in one sample, and what the callset lacks of that."""

    syntenic: CountedStretches
    missing: CountedStretches
    deleted: Intervals
    lacks_deletions: bool


def measure_coverage(synals: Pairs, deleted: Intervals, ranges: SampleRanges) -> Coverage:
    """Compare one sample's ranges with its sorted alignments."""
    # Without DEL lines, the number of bases that the sample has can only be estimated.
    is_estimated = _lack_their_deletions(synals, deleted)
    trimmed = _without_overlaps_on_reference(synals)
    bases = _count_bases(trimmed, deleted, is_estimated)
    syntenic = CountedStretches(trimmed.ref_start, trimmed.ref_end, bases)

    synal_index, gaps = subtract(trimmed.on_reference, merge(ranges.pairs.on_reference))
    anchors = take(ranges.pairs, lie_in_a_synal(ranges.pairs, synals))
    gap_pairs = _pair_with_sample(gaps, take(trimmed, synal_index), anchors)
    bases = _count_bases(gap_pairs, deleted, is_estimated[synal_index])

    # msyd trims the head of an alignment that overlaps the previous one in the sample.
    is_head = gaps.start == trimmed.ref_start[synal_index]
    bases = bases - np.where(is_head, _count_overlaps_in_sample(trimmed)[synal_index], 0)
    is_missing = bases >= _FEWEST_BASES
    missing = take(CountedStretches(gaps.start, gaps.end, bases), is_missing)
    lacks_deletions = bool(is_estimated[synal_index[is_missing]].any())
    return Coverage(syntenic, missing, deleted, lacks_deletions)


def keep_shared(coverages: list[Coverage]) -> list[Coverage]:
    """Keep of each sample's synteny only what all samples share, which is what `--core` writes."""
    shared = _intersect_all([coverage.syntenic for coverage in coverages])
    lacking = _intersect_all([coverage.missing for coverage in coverages])
    bases = [_count_within(lacking, coverage.missing, coverage.deleted) for coverage in coverages]
    is_missing = np.min(bases, axis=0) >= _FEWEST_BASES
    return [
        coverage._replace(
            syntenic=CountedStretches(*shared, _count_within(shared, coverage.syntenic, coverage.deleted)),
            missing=take(CountedStretches(*lacking, own_bases), is_missing),
        )
        for coverage, own_bases in zip(coverages, bases, strict=True)
    ]


def _intersect_all(stretches: list[CountedStretches]) -> Intervals:
    first, *others = stretches
    shared = first.intervals
    for other in others:
        _, shared = intersect(shared, other.intervals)
    return shared


def _count_within(pieces: Intervals, stretches: CountedStretches, deleted: Intervals) -> Integers:
    """Count a sample's bases in pieces of its stretches. A piece has no more than the stretch around it."""
    around = np.searchsorted(stretches.start, pieces.start, "right") - 1
    return np.minimum(count_outside(pieces, deleted), stretches.bases[around])


def _lack_their_deletions(synals: Pairs, deleted: Intervals) -> Flags:
    """Say which alignments are on a sequence where no DEL lies within any, as after `syri --nosnp`."""
    sequence = sequence_of(synals.ref_start)
    first_after_start = np.searchsorted(deleted.start, synals.ref_start, "right")
    end_of_first = np.append(deleted.end, np.iinfo(np.int64).max)[first_after_start]
    has_deletion = end_of_first < synals.ref_end
    return ~np.isin(sequence, sequence[has_deletion])


def _count_bases(pairs: Pairs, deleted: Intervals, is_estimated: Flags) -> Integers:
    """Count the bases of the reference that the sample has. An estimate is the shorter of the two lengths."""
    undeleted = count_outside(pairs.on_reference, deleted)
    in_sample = (pairs.sample_end - pairs.sample_start).clip(0)
    return np.where(is_estimated, np.minimum(undeleted, in_sample), undeleted)


def _without_overlaps_on_reference(synals: Pairs) -> Pairs:
    """Start each alignment after those before it, so that no base of the reference counts twice."""
    ref_start = np.clip(highest_before(synals.ref_end), synals.ref_start, synals.ref_end)
    sample_start = np.minimum(synals.sample_start + (ref_start - synals.ref_start), synals.sample_end)
    return synals._replace(ref_start=ref_start, sample_start=sample_start)


def _count_overlaps_in_sample(synals: Pairs) -> Integers:
    """Count the bases of the sample that each alignment shares with the previous one."""
    is_first = changes(sequence_of(synals.ref_end))
    start = np.maximum(synals.sample_start, np.roll(synals.sample_start, 1))
    end = np.minimum(synals.sample_end, np.roll(synals.sample_end, 1))
    overlap = end - start
    return np.where(is_first, 0, overlap.clip(0))


def _pair_with_sample(gaps: Intervals, synals: Pairs, ranges: Pairs) -> Pairs:
    """Find each gap's stretch in the sample: between the ranges beside it, or else its alignment's ends."""
    start = _look_up(gaps.start, ranges.ref_end, ranges.sample_end, synals.sample_start)
    end = _look_up(gaps.end, ranges.ref_start, ranges.sample_start, synals.sample_end)
    start = np.clip(start, synals.sample_start, synals.sample_end)
    return Pairs(gaps.start, gaps.end, start, np.clip(end, start, synals.sample_end))


def _look_up(wanted: Integers, keys: Integers, values: Integers, defaults: Integers) -> Integers:
    """Return the value of each wanted key, or else its default. Of equal keys, the last counts."""
    order = np.argsort(keys, kind="stable")
    index = np.searchsorted(keys[order], wanted, "right") - 1
    is_found = lookup(keys[order], index, -1) == wanted
    return np.where(is_found, lookup(values[order], index), defaults)
