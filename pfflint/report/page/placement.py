"""Work out where the rows and the findings lie on the reference.

A realigned region has no range there, so it is drawn in the gap between the core rows around it:

    core rows           =======          =======
    realigned region           ..........
"""

from typing import NamedTuple

import numpy as np

from pfflint.arrays import Flags, Integers, Numbering, changes, concatenate, lookup, take, zipped
from pfflint.coordinates import Locus
from pfflint.engine.result import FindingPositions
from pfflint.model.callset import Callset, Table
from pfflint.model.ranges import Range

_LARGEST_POSITION = 1 << 62


class DrawnSpans(NamedTuple):
    """Stretches of the reference, each for one line of the file, and in the order of the lines."""

    line: Integers
    sequence: Integers
    """An index into `Placement.sequence_names`."""
    start: Integers
    end: Integers

    def find(self, lines: Integers) -> Integers:
        """Return the index of each line's stretch, or -1 if it has none."""
        if not len(self.line):
            return np.full(len(lines), -1)
        indices = np.searchsorted(self.line, lines, "right") - 1
        return np.where(self.line[indices] == lines, indices, -1)

    def find_neighbours(self, lines: Integers) -> tuple["DrawnSpans", "DrawnSpans"]:
        """Return the stretch above each line, and the one below it. Where there is none, all is -1."""
        # One more entry serves both as the index -1 and as that past the end.
        padded = DrawnSpans(*(np.append(column, -1) for column in self))
        below = np.searchsorted(self.line, lines)
        return take(padded, below - 1), take(padded, below)


class Placement(NamedTuple):
    """Where all rows of a callset lie on the reference."""

    sequence_names: list[str]
    """The sequences of the reference, in the order in which the file first names them."""
    sequence_ends: Integers
    """The highest position that is used on each."""
    rows: DrawnSpans
    is_core: Flags
    """For each of `rows`."""
    is_unread: Flags
    """For each of `rows`."""
    gaps: DrawnSpans
    """The gap of each row with a realigned region."""
    missing: DrawnSpans
    """What SyRI found and no row has. Their line is -1."""
    missing_organism: Integers
    """The index of the sample that lacks each of those."""

    def find_gap_loci(self, lines: list[int]) -> dict[int, Locus]:
        """Return the gap of each of these lines that has one."""
        gaps = take(self.gaps, np.isin(self.gaps.line, lines))
        return {
            line: Locus(self.sequence_names[sequence], start, end)
            for line, sequence, start, end in zipped(gaps.line, gaps.sequence, gaps.start, gaps.end)
        }

    def place_findings(self, positions: FindingPositions) -> list[tuple[DrawnSpans, Flags]]:
        """Place the reported findings: first those on rows, and then those in gaps.

        Each of the two comes with a mask, which picks the entries of `positions` that the stretches are for.
        """
        lines = positions.line.astype(np.int64)
        row_index = self.rows.find(lines)
        gap_index = self.gaps.find(lines)
        is_on_row = positions.is_reported & (row_index >= 0)
        is_in_gap = positions.is_reported & (row_index < 0) & (gap_index >= 0)
        return [
            (take(self.rows, row_index[is_on_row]), is_on_row),
            (take(self.gaps, gap_index[is_in_gap]), is_in_gap),
        ]


def clip_to_int64(numbers: Integers) -> Integers:
    """Cap the numbers that are too large for 64 bits, which is near enough for a drawing."""
    return np.minimum(numbers, _LARGEST_POSITION).astype(np.int64) if numbers.dtype == object else numbers


def are_realigned(callset: Callset, ranges: Table[Range]) -> Flags:
    """Say for each range whether it belongs to a realigned region."""
    if callset.header.layout.has_records:
        return np.asarray(ranges.is_realigned)
    # `ann` does not say so, but such a row has no range of the reference.
    return np.asarray(ranges.row.is_type("SYN") & (ranges.row.reference_track < 0))


def place_rows(callset: Callset) -> Placement:
    # At first the sequences of all organisms are numbered.
    numbering = Numbering[str]()
    sequence_of_track = numbering.of(track.sequence for track in callset.tracks)
    sequence_of_chromosome = numbering.of(callset.chromosomes)
    rows, is_core, is_unread = _collect_rows(callset, sequence_of_track, sequence_of_chromosome)
    missing, missing_organism = _collect_missing(callset, numbering)
    realigned_lines, realigned_sequences = _collect_realigned(
        callset, sequence_of_track, sequence_of_chromosome
    )

    # Only those of the reference keep a number.
    sequences_in_order = np.append(rows.sequence[changes(rows.sequence)], missing.sequence)
    kept_numbers = list(dict.fromkeys(sequences_in_order.tolist()))
    new_number = np.full(len(numbering), -1)
    new_number[kept_numbers] = np.arange(len(kept_numbers))
    rows = rows._replace(sequence=new_number[rows.sequence])
    missing = missing._replace(sequence=new_number[missing.sequence])
    realigned_sequences = lookup(new_number, realigned_sequences, -1)

    sequence_ends = np.ones(len(kept_numbers), np.int64)
    np.maximum.at(sequence_ends, rows.sequence, rows.end)
    np.maximum.at(sequence_ends, missing.sequence, missing.end)
    all_names = list(numbering)
    return Placement(
        sequence_names=[all_names[number] for number in kept_numbers],
        sequence_ends=sequence_ends,
        rows=rows,
        is_core=is_core,
        is_unread=is_unread,
        gaps=_find_gaps(realigned_lines, realigned_sequences, rows, take(rows, is_core), sequence_ends),
        missing=missing,
        missing_organism=missing_organism,
    )


def _collect_rows(
    callset: Callset, sequence_of_track: Integers, sequence_of_chromosome: Integers
) -> tuple[DrawnSpans, Flags, Flags]:
    """Return the rows that lie on the reference, whether each is core, and whether it could not be read."""
    read = callset.rows.take(callset.rows.reference_track >= 0)
    unread = callset.unread_rows.take(callset.unread_rows.reference_end > 0)
    rows = DrawnSpans(
        line=np.append(read.line_number, unread.line_number),
        sequence=np.append(
            sequence_of_track[read.reference_track], sequence_of_chromosome[unread.chromosome_index]
        ),
        start=clip_to_int64(np.append(read.reference_start, unread.reference_start)),
        end=clip_to_int64(np.append(read.reference_end, unread.reference_end)),
    )
    is_core = np.append(read.is_core, np.zeros(len(unread), np.bool_))
    order = np.argsort(rows.line, kind="stable")
    is_unread = order >= len(read)
    return take(rows, order), is_core[order], is_unread


def _collect_missing(callset: Callset, numbering: Numbering[str]) -> tuple[DrawnSpans, Integers]:
    """Return the stretches that SyRI found and no row has, and the organism of each."""
    entries = [
        (callset.header.index_of(sample), numbering.number(missing.sequence), missing.start, missing.end)
        for sample, comparison in callset.file.syri.items()
        for missing in comparison.missing
    ]
    organism, sequence, start, end = np.array(entries, np.int64).reshape(-1, 4).T
    return DrawnSpans(np.full(len(entries), -1), sequence, start, end), organism


class _RealignedRanges(NamedTuple):
    line: Integers
    slot: Integers
    sequence: Integers


def _collect_realigned(
    callset: Callset, sequence_of_track: Integers, sequence_of_chromosome: Integers
) -> tuple[Integers, Integers]:
    """Return the line of each row with a realigned region, and the sequence of its first such range."""
    unread = callset.unread_rows.take(callset.unread_rows.rchr_index >= 0)
    first_slots = np.zeros(len(unread), np.int64)
    parts = [_RealignedRanges(unread.line_number, first_slots, sequence_of_chromosome[unread.rchr_index])]
    for group in callset.ranges():
        ranges = group.take(are_realigned(callset, group))
        parts.append(_RealignedRanges(ranges.line_number, ranges.slot, sequence_of_track[ranges.track_index]))
    realigned = concatenate(parts)
    order = np.lexsort((realigned.slot, realigned.line))
    first_of_line = order[changes(realigned.line[order])]
    return realigned.line[first_of_line], realigned.sequence[first_of_line]


def _find_gaps(
    lines: Integers, namesakes: Integers, rows: DrawnSpans, cores: DrawnSpans, sequence_ends: Integers
) -> DrawnSpans:
    """Return the gap between the core rows around each line. A line whose sequence is unclear gets none.

    `namesakes` has, for each line, the reference's sequence with the same name as the region's, or -1.
    Between the core rows 0-100 and 150-300, the gap is 100-150. Above the first core row it starts at 0,
    and below the last it runs to the end of the sequence.
    """
    row_above, row_below = rows.find_neighbours(lines)
    is_within_sequence = row_above.sequence == row_below.sequence
    # Where one sequence ends and the next starts, only its name tells to which a region belongs.
    has_name_of_neighbour = (namesakes == row_above.sequence) | (namesakes == row_below.sequence)
    sequence = np.select([is_within_sequence, has_name_of_neighbour], [row_above.sequence, namesakes], -1)
    has_sequence = sequence >= 0
    lines = lines[has_sequence]
    sequence = sequence[has_sequence]

    core_above, core_below = cores.find_neighbours(lines)
    start = np.where(core_above.sequence == sequence, core_above.end, 0)
    start = np.minimum(start, sequence_ends[sequence] - 1)
    end = np.where(core_below.sequence == sequence, core_below.start, sequence_ends[sequence])
    # Core rows touch if the region is an insertion.
    return DrawnSpans(lines, sequence, start, np.maximum(end, start + 1))
