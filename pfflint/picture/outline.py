"""Where the rows of one block lie on the reference, and which samples have them."""

import re
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Flags, Integers, first_of, lookup
from pfflint.genomes.doubts import EVIDENCE
from pfflint.model.batch import Batch
from pfflint.syntax.lines import locus_of_unread

_SYNTENIC_TYPES = ("SYN", "CORESYN", "MERASYN")
# What is added up for each organism. From VERDICTS on, it is the ranges with each kind of EVIDENCE.
RANGES, BASES, EQUAL_BASES, UNEQUAL_BASES, KEPT_FROM_CORE, VERDICTS = range(6)
TOTALS = VERDICTS + len(EVIDENCE)
_LARGEST = 1 << 62
_REALIGNED_PSF_ROW = re.compile(r"(?:\.\t){3}(?:[^\t]*\t){2}(?P<sequence>[^\t]+)\t")


class Realigned(NamedTuple):
    """The rows with a region that the reference lacks, in file order."""

    line: Integers
    sequence: list[str]
    """That of its first range, in the sample's genome."""
    is_syntenic: Flags
    is_contradicted: Flags
    """These two are for each row and each organism."""


class Outline(NamedTuple):
    """The rows that have a range of the reference, in file order."""

    names: list[str]
    line: Integers
    name_index: Integers
    start: Integers
    end: Integers
    is_unread: Flags
    is_syntenic: Flags
    is_contradicted: Flags
    """These two are for each row and each organism."""
    realigned: Realigned
    totals: Integers
    """Of all rows, for each organism."""


def outline_of(batch: Batch) -> Outline:
    ranges, references = batch.table.ranges, batch.table.reference_range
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
    order = np.argsort(rows[0], kind="stable")
    line, name_index, start, end = rows[:, order]
    is_aligned = ranges.region == lookup(ranges.region, references, -1)[ranges.row_index]
    is_syntenic, is_contradicted = _lanes(batch, is_aligned, line)
    is_unread, realigned = order >= len(placed), _realigned(batch, is_aligned)
    totals = _totals(batch, is_syntenic, end - start)
    return Outline(
        names, line, name_index, start, end, is_unread, is_syntenic, is_contradicted, realigned, totals
    )


def _realigned(batch: Batch, is_aligned: Flags) -> Realigned:
    table, ranges = batch.table, batch.table.ranges
    is_realigned = ranges.is_realigned
    if batch.header.dialect == "ann":
        # The representative stands in the reference's column.
        is_borrowed = ranges.of_places(lambda place: place.organism is not batch.header.reference)
        is_borrowed &= ranges.in_reference_column
        is_realigned = (table.count(ranges.row_index[is_borrowed]) > 0)[ranges.row_index]
    is_realigned = is_realigned & ~is_aligned
    firsts = first_of(ranges.row_index, is_realigned, batch.row_count)
    firsts = firsts[firsts >= 0]
    names = (ranges.places[at].sequence for at in ranges.place_index[firsts].tolist())
    sequences = dict(zip(ranges.line_number[firsts].tolist(), names, strict=True))
    for odd in batch.odd_lines:
        if odd.kind == "field-count" and (found := _REALIGNED_PSF_ROW.match(odd.line.text)):
            sequences[odd.line.number] = found["sequence"]
    lines = np.array(sorted(sequences), np.int64)
    return Realigned(lines, [sequences[each] for each in lines.tolist()], *_lanes(batch, is_realigned, lines))


def _lanes(batch: Batch, chosen: Flags, lines: Integers) -> tuple[Flags, Flags]:
    """For each of these lines: whose chosen ranges are syntenic, and whose are contradicted."""
    table, ranges = batch.table, batch.table.ranges
    lanes = np.zeros((2, len(lines), len(batch.header.organisms)), np.bool_)
    rows = np.searchsorted(lines, table.line_number)
    kinds = [ranges.usable & table.is_type(*_SYNTENIC_TYPES)[ranges.row_index]]
    if batch.file.genomes:
        kinds.append(table.evidence.verdict == EVIDENCE.index("contradicted"))
    for lane, is_of_kind in zip(lanes, kinds, strict=False):
        at = np.flatnonzero(chosen & is_of_kind)
        lane[rows[ranges.row_index[at]], ranges.organism_index[at]] = True
    return lanes[0], lanes[1]


def _totals(batch: Batch, is_syntenic: Flags, lengths: Integers) -> Integers:
    ranges, alignments, size = batch.table.ranges, batch.table.alignments, len(batch.header.organisms)
    is_counted, aligned = ranges.usable & ranges.is_counted, ranges.organism_index[alignments.query_index]
    lacks_one = (is_syntenic.sum(axis=1) == size - 1) & (size > 1)
    sums = [
        (ranges.organism_index, is_counted),
        (ranges.organism_index, ranges.length * is_counted),
        (aligned, alignments.equal_bases),
        (aligned, alignments.unequal_bases),
        (is_syntenic[lacks_one].argmin(axis=1), lengths[lacks_one]),
    ]
    if batch.file.genomes:
        sums += [(ranges.organism_index, batch.table.evidence.verdict == at) for at in range(len(EVIDENCE))]
    totals = np.zeros((TOTALS, size))
    totals[: len(sums)] = [np.bincount(organisms, _bounded(values), size) for organisms, values in sums]
    return totals


def _bounded(numbers: Integers) -> Integers:
    return np.minimum(numbers, _LARGEST).astype(np.int64) if numbers.dtype == object else numbers
