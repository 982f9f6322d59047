"""Where the rows lie on the reference. A realigned region is drawn between the core rows around it."""

from typing import NamedTuple

import numpy as np

from pfflint.arrays import Flags, Integers, Numbering, changes, lookup, take, zipped
from pfflint.coordinates import Locus
from pfflint.model.callset import Callset, Table
from pfflint.model.ranges import Range

_LARGEST = 1 << 62


class Places(NamedTuple):
    """In the order of the lines."""

    line: Integers
    sequence: Integers
    """An index into `Layout.names`."""
    start: Integers
    end: Integers

    def find(self, lines: Integers) -> Integers:
        """The index of each line's place, or -1."""
        at = np.searchsorted(self.line, lines, "right") - 1
        return np.where(self.line[at] == lines, at, -1) if len(self.line) else at

    def around(self, lines: Integers) -> tuple["Places", "Places"]:
        """The one above each line and the one below it. Where there is none, all is -1."""
        padded, at = Places(*(np.append(each, -1) for each in self)), np.searchsorted(self.line, lines)
        return take(padded, at - 1), take(padded, at)


class Layout(NamedTuple):
    names: list[str]
    """The sequences of the reference, in the order in which the file first names them."""
    ends: Integers
    rows: Places
    is_core: Flags
    is_unread: Flags
    gaps: Places
    """For each row with a realigned region."""
    missing: Places
    """What SyRI found and no row has. In place of its line, each has the index of its organism."""

    def gap_loci(self, lines: list[int]) -> dict[int, Locus]:
        gaps = zipped(*take(self.gaps, np.isin(self.gaps.line, lines)))
        return {line: Locus(self.names[sequence], start, end) for line, sequence, start, end in gaps}


def bounded(numbers: Integers) -> Integers:
    return np.minimum(numbers, _LARGEST).astype(np.int64) if numbers.dtype == object else numbers


def are_realigned(callset: Callset, ranges: Table[Range]) -> Flags:
    """`ann` does not say so, but such a row has no range of the reference."""
    if not callset.header.layout.has_records:
        return np.asarray(ranges.row.is_type("SYN") & (ranges.row.reference_track < 0))
    return np.asarray(ranges.is_realigned)


def layout_of(callset: Callset) -> Layout:
    read, unread, numbers = callset.rows, callset.unread_rows, Numbering[str]()
    read, unread = read.take(read.reference_track >= 0), unread.take(unread.reference_end > 0)
    of_tracks = numbers.of(each.sequence for each in callset.tracks)
    of_chromosomes = numbers.of(callset.chromosomes)
    rows = Places(
        np.append(read.line_number, unread.line_number),
        np.append(of_tracks[read.reference_track], of_chromosomes[unread.chromosome_index]),
        bounded(np.append(read.reference_start, unread.reference_start)),
        bounded(np.append(read.reference_end, unread.reference_end)),
    )
    rows = take(rows, order := np.argsort(rows.line, kind="stable"))
    # Only the reference's sequences keep a number.
    missing = _missing(callset, numbers)
    named = np.append(rows.sequence[changes(rows.sequence)], missing.sequence)
    present = list(dict.fromkeys(named.tolist()))
    renumbered, ends, names = np.full(len(numbers), -1), np.ones(len(present), np.int64), list(numbers)
    renumbered[present] = np.arange(len(present))
    rows, missing = (each._replace(sequence=renumbered[each.sequence]) for each in (rows, missing))
    np.maximum.at(ends, np.append(rows.sequence, missing.sequence), np.append(rows.end, missing.end))

    is_core = np.append(read.is_core, np.zeros(len(unread), np.bool_))[order]
    lines, own = _realigned_rows(callset, of_tracks, of_chromosomes)
    gaps = _between_cores(lines, lookup(renumbered, own, -1), rows, take(rows, is_core), ends)
    return Layout([names[each] for each in present], ends, rows, is_core, order >= len(read), gaps, missing)


def _missing(callset: Callset, numbers: Numbering[str]) -> Places:
    stretches = [
        (callset.header.index_of(sample), numbers.number(sequence), start, end)
        for sample, comparison in callset.file.syri.items()
        for sequence, start, end, _ in comparison.missing
    ]
    return Places(*np.array(stretches, np.int64).reshape(-1, len(Places._fields)).T)


def _realigned_rows(
    callset: Callset, of_tracks: Integers, of_chromosomes: Integers
) -> tuple[Integers, Integers]:
    """Their lines, and the number of the name that each one's first range has."""
    unread = callset.unread_rows
    unread = unread.take(unread.rchr_index >= 0)
    first_slots = np.zeros(len(unread), np.int64)
    parts = [np.array([unread.line_number, first_slots, of_chromosomes[unread.rchr_index]])]
    for group in callset.ranges():
        ranges = group.take(are_realigned(callset, group))
        parts.append(np.array([ranges.line_number, ranges.slot, of_tracks[ranges.track_index]]))
    lines, slots, names = np.hstack(parts)
    order = np.lexsort((slots, lines))
    firsts = order[changes(lines[order])]
    return lines[firsts], names[firsts]


def _between_cores(lines: Integers, own: Integers, rows: Places, cores: Places, ends: Integers) -> Places:
    """`own` is the reference's sequence that is named as the row's own, or -1."""
    before, after = (each.sequence for each in rows.around(lines))
    # Where one sequence ends and the next starts, only its name tells to which a region belongs.
    sequence = np.select([before == after, (own == before) | (own == after)], [before, own], -1)
    lines, sequence = lines[sequence >= 0], sequence[sequence >= 0]
    above, below = cores.around(lines)
    start = np.minimum(np.where(above.sequence == sequence, above.end, 0), ends[sequence] - 1)
    end = np.where(below.sequence == sequence, below.start, ends[sequence])
    # Core rows touch if the region is an insertion.
    return Places(lines, sequence, start, np.maximum(end, start + 1))
