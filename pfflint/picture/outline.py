"""Where the rows of one block lie on the reference, and which samples have them."""

from typing import NamedTuple

import numpy as np

from pfflint.arrays import Flags, Integers, lookup
from pfflint.model.batch import Batch
from pfflint.syntax.lines import locus_of_unread

_SYNTENIC_TYPES = ("SYN", "CORESYN", "MERASYN")
# What is added up for each organism.
RANGES, BASES, EQUAL_BASES, UNEQUAL_BASES = range(4)
_LARGEST = 1 << 62


class Outline(NamedTuple):
    """Only rows that have a place on the reference are in it. They are in file order."""

    names: list[str]
    line: Integers
    name_index: Integers
    start: Integers
    end: Integers
    is_unread: Flags
    is_syntenic: Flags
    """For each row and each organism."""
    totals: Integers
    """Of all rows, for each organism."""


def outline_of(batch: Batch) -> Outline:
    table, ranges, size = batch.table, batch.table.ranges, len(batch.header.organisms)
    references = table.reference_range
    is_aligned = ranges.region == lookup(ranges.region, references, -1)[ranges.row_index]
    shown = np.flatnonzero(is_aligned & ranges.usable & table.is_type(*_SYNTENIC_TYPES)[ranges.row_index])
    is_syntenic = np.zeros((len(references), size), np.bool_)
    is_syntenic[ranges.row_index[shown], ranges.organism_index[shown]] = True

    placed = references[references >= 0]
    places, name_index = np.unique(ranges.place_index[placed], return_inverse=True)
    names = [ranges.places[at].sequence for at in places.tolist()]
    bounds = _bounded(ranges.start[placed]), _bounded(ranges.end[placed])
    rows = np.array([ranges.line_number[placed], name_index, *bounds])
    unread = []
    for odd in batch.odd_lines:
        if odd.kind == "field-count" and (locus := locus_of_unread(odd.line.text, batch.file)):
            names += [locus.sequence] * (names[-1:] != [locus.sequence])
            unread.append((odd.line.number, len(names) - 1, locus.start, locus.end))
    rows = np.hstack([rows, np.array(unread, np.int64).reshape(-1, 4).T])
    is_syntenic = np.vstack([is_syntenic[references >= 0], np.zeros((len(unread), size), np.bool_)])
    order = np.argsort(rows[0], kind="stable")
    line, name_index, start, end = rows[:, order]
    is_unread = order >= len(placed)
    return Outline(names, line, name_index, start, end, is_unread, is_syntenic[order], _totals(batch))


def _totals(batch: Batch) -> Integers:
    ranges, alignments, size = batch.table.ranges, batch.table.alignments, len(batch.header.organisms)
    is_counted, aligned = ranges.usable & ranges.is_counted, ranges.organism_index[alignments.query_index]
    sums = [
        (ranges.organism_index, is_counted),
        (ranges.organism_index, ranges.length * is_counted),
        (aligned, alignments.equal_bases),
        (aligned, alignments.unequal_bases),
    ]
    return np.array([np.bincount(organisms, _bounded(values), size) for organisms, values in sums])


def _bounded(numbers: Integers) -> Integers:
    return np.minimum(numbers, _LARGEST).astype(np.int64) if numbers.dtype == object else numbers
