"""Put SyRI's alignments and the callset's ranges on one axis, on which all sequences lie far apart.

A position on it is the number of a sequence, followed by 40 bits for the position within that sequence.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Flags, Integers, Numbering, changes, concatenate, spread, take
from pfflint.coordinates import Locus
from pfflint.genomes.syri import LocusColumns, SyriFile
from pfflint.intervals import Intervals, merge
from pfflint.model.callset import Callset, Table
from pfflint.model.evidence import Test
from pfflint.model.ranges import Range

_POSITION_BITS = 40
_LAST_POSITION = (1 << _POSITION_BITS) - 1
# Older releases of msyd put a range one base off.
SLACK = 1


def on_axis(sequence: Integers, start: Integers, end: Integers) -> Intervals:
    """Put stretches of numbered sequences on the axis."""
    origin = sequence << _POSITION_BITS
    start = np.clip(start, 0, _LAST_POSITION).astype(np.int64)
    end = np.clip(end, 0, _LAST_POSITION).astype(np.int64)
    return Intervals(origin | start, origin | end)


def sequence_of(positions: Integers) -> Integers:
    return positions >> _POSITION_BITS


def within_sequence(positions: Integers) -> Integers:
    return positions & _LAST_POSITION


class Pairs(NamedTuple):
    """Stretches of the reference, each with the stretch of one sample that is aligned to it."""

    ref_start: Integers
    ref_end: Integers
    sample_start: Integers
    sample_end: Integers

    @property
    def on_reference(self) -> Intervals:
        return Intervals(self.ref_start, self.ref_end)


class SampleRanges(NamedTuple):
    """One sample's ranges in the rows on the reference, each with its row's stretch of the reference."""

    ref_start: Integers
    ref_end: Integers
    sample_start: Integers
    sample_end: Integers
    line: Integers
    slot: Integers
    is_trusted: Flags
    """False for a range that is unusable, stale or contradicted, which says nothing about SyRI's file."""

    @property
    def pairs(self) -> Pairs:
        return Pairs(self.ref_start, self.ref_end, self.sample_start, self.sample_end)


def place_pairs(pairs: list[tuple[Locus, Locus]], names: Numbering[str]) -> Pairs:
    """Put ranges, each with its target on the reference, on the axis."""

    def place(loci: list[Locus]) -> Intervals:
        start = np.array([locus.start for locus in loci], np.int64)
        end = np.array([locus.end for locus in loci], np.int64)
        return on_axis(names.of(locus.sequence for locus in loci), start, end)

    on_reference = place([target for _, target in pairs])
    in_sample = place([written for written, _ in pairs])
    return Pairs(*on_reference, *in_sample)


def _file_on_axis(file: SyriFile, loci: LocusColumns, names: Numbering[str]) -> Intervals:
    return on_axis(names.of(file.names)[loci.sequence], loci.start, loci.end)


def collect_synals(files: list[SyriFile], names: Numbering[str]) -> Pairs:
    """Gather the alignments of one sample's files, in the order of the reference."""
    parts = [Pairs(*np.zeros((4, 0), np.int64))]
    for file in files:
        on_reference = _file_on_axis(file, file.on_reference, names)
        in_sample = _file_on_axis(file, file.in_sample, names)
        parts.append(Pairs(*on_reference, *in_sample))
    synals = concatenate(parts)
    order = np.lexsort((synals.sample_end, synals.sample_start, synals.ref_end, synals.ref_start))
    return take(synals, order)


def collect_deletions(files: list[SyriFile], names: Numbering[str]) -> Intervals:
    """Gather the bases of the reference that one sample lacks within its syntenic regions."""
    parts = [Intervals(*np.zeros((2, 0), np.int64))]
    parts += [_file_on_axis(file, file.deletions, names) for file in files]
    return merge(concatenate(parts))


def collect_ranges(callset: Callset, names: Numbering[str]) -> list[SampleRanges]:
    """Gather the ranges of each organism of the header."""
    sequence_of_track = names.of(track.sequence for track in callset.tracks)
    parts = defaultdict(list)
    for group in callset.ranges():
        ranges = group.take(group.is_item & ~group.is_realigned & (group.row.reference_track >= 0))
        rows = ranges.row
        target = on_axis(sequence_of_track[rows.reference_track], rows.reference_start, rows.reference_end)
        in_sample = on_axis(sequence_of_track[ranges.track_index], ranges.start, ranges.end)
        # A stale row goes backwards. It repeats an earlier one, perhaps with other ends.
        previous_end = np.roll(target.end, 1)
        is_in_order = changes(ranges.track_index) | (target.start >= previous_end - SLACK)
        is_trusted = ranges.covers_bases & is_in_order & ~_is_false(callset, ranges)
        columns = SampleRanges(*target, *in_sample, ranges.line_number, ranges.slot, is_trusted)
        for organism in np.unique(ranges.organism_index).tolist():
            parts[organism].append(take(columns, ranges.organism_index == organism))
    empty_columns = np.zeros((len(SampleRanges._fields), 0), np.int64)
    no_ranges = SampleRanges(*empty_columns)._replace(is_trusted=np.zeros(0, np.bool_))
    return [concatenate([no_ranges, *parts[index]]) for index in range(len(callset.header.organisms))]


def _is_false(callset: Callset, ranges: Table[Range]) -> Flags:
    """Say which ranges the genomes contradict, unless the genome itself is at fault on their sequence."""
    if not callset.file.genomes:
        return np.zeros(len(ranges), np.bool_)
    mismatches = callset.file.genome_problems.mismatches
    genome_fits = [(track.organism_index, track.sequence) not in mismatches for track in callset.tracks]
    is_false = (ranges.evidence == "contradicted") | (ranges.test == Test.OUTSIDE)
    return np.asarray(is_false & np.array(genome_fits)[ranges.track_index])


def contains(outer: Pairs, inner: Pairs) -> Flags:
    """Say for each outer pair whether it contains its inner one, both on the reference and in the sample."""
    return np.asarray(
        (outer.ref_start - SLACK <= inner.ref_start)
        & (inner.ref_end <= outer.ref_end + SLACK)
        & (outer.sample_start - SLACK <= inner.sample_start)
        & (inner.sample_end <= outer.sample_end + SLACK)
    )


def lie_in_a_synal(pairs: Pairs, synals: Pairs) -> Flags:
    """Say for each pair whether one of the sorted alignments contains it.

    Its candidates run from the first alignment that reaches its end to the last that starts before it. For
    the alignments 0-50, 40-90 and 95-99 of the reference, 42-48 has the first two, and 45-60 only the second.
    """
    first = np.searchsorted(np.maximum.accumulate(synals.ref_end), pairs.ref_end - SLACK)
    stop = np.searchsorted(synals.ref_start, pairs.ref_start + SLACK, "right")
    pair_index, offset = spread((stop - first).clip(0))
    candidates = take(synals, first[pair_index] + offset)
    is_contained = np.zeros(len(pairs.ref_start), np.bool_)
    is_contained[pair_index[contains(candidates, take(pairs, pair_index))]] = True
    return is_contained
