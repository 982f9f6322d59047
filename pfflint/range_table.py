"""A line for each range of a batch. The workers make them, since they have the CIGARs and the names."""

import json
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from pfflint.arrays import Integers, first_of, lookup, zipped
from pfflint.genomes.problems import EVIDENCE
from pfflint.model.batch import Batch
from pfflint.wording import printable

HEADER = (
    *("#sequence", "start", "end", "organism", "file", "line", "region", "type"),
    *("reference_sequence", "reference_start", "reference_end", "identity", "evidence", "rules", "aligned"),
    *("strand", "haplotype"),
)
RULES = "\0"


class RangeLines(NamedTuple):
    """The ranges of one block. Their lines hold RULES in that column, since findings may still come."""

    text: str
    line: Integers
    organism: Integers
    slot: Integers
    omitted: int
    """How many rows have a range that could not be listed."""


def as_text(name: str) -> str:
    """A spreadsheet would run what starts like a formula, and take a quote for the start of a field."""
    return "'" * (name[:1] in '=+-@"' and len(name) > 1) + printable(name)


def _name_writer(batch: Batch) -> Callable[[str | None], str]:
    """Choose how names are written: for people, or as JSON, from which the library gets them back exactly."""
    write = json.dumps if batch.file.settings.lists_exact_names else as_text
    return lambda name: write(name) if name else "."


def from_text(column: str, values: list[str]) -> list[Any]:
    """Read a column of a table that was written with exact names. `.` gives None."""
    read: Callable[[str], Any] = json.loads
    if column in ("evidence", "rules", "strand"):
        read = str
    known = {each: None if each == "." else read(each) for each in set(values)}
    return [known[each] for each in values]


def sequence_names(batch: Batch) -> list[str]:
    """For each place, as its genome has it."""
    pairs = zip(batch.table.ranges.places, batch.table.ranges.contigs, strict=True)
    return [contig.name if contig else place.sequence for place, contig in pairs]


def choose_listed(batch: Batch) -> Integers:
    """Give the indices of the ranges that get a line: all that can be read, and each only once.

    A representative's cell that differs from its target gets its own, since under a wrong label it is
    another sample's range.
    """
    ranges = batch.table.ranges
    is_repeat = ranges.repeats_target if batch.header.layout.has_records else ~ranges.is_counted
    return np.flatnonzero(ranges.usable & ~is_repeat)


def list_ranges(batch: Batch) -> RangeLines:
    table, ranges = batch.table, batch.table.ranges
    chosen = choose_listed(batch)
    write = _name_writer(batch)
    haplotypes = np.array([write(place.haplotype) for place in ranges.places], object)
    sequences = list(map(write, sequence_names(batch)))
    organisms = [write(place.organism.name) for place in ranges.places]
    regions, region_index = _regions(batch, chosen, sequences)
    columns = ranges.place_index[chosen], ranges.start[chosen], ranges.end[chosen], region_index
    alignments = table.alignments
    evidence = np.array([f"\t{each}\t{RULES}\t" for each in (*EVIDENCE, ".")], object)
    compared = alignments.equal_bases + alignments.unequal_bases
    # Rounded down, so that only a CIGAR without X has 1.
    identities = np.where(compared > 0, alignments.equal_bases / np.maximum(compared, 1) * 10_000 + 1e-9, -1)
    verdicts = (
        _of_first_cigars(batch, identities, lambda each: f"{each / 10_000:.4f}")[chosen]
        + evidence[batch.views.evidence.verdict[chosen]]
        + _of_first_cigars(batch, alignments.aligned_bases, str)[chosen]
        + np.array(["\t+\t", "\t-\t"], object)[ranges.inverted[chosen].astype(np.int64)]
        + haplotypes[ranges.place_index[chosen]]
    )
    lines = zipped(*columns, verdicts)
    text = "".join(
        f"{sequences[place]}\t{start}\t{end}\t{organisms[place]}\t{regions[region]}\t{verdict}\n"
        for place, start, end, region, verdict in lines
    )
    is_whole = ~table.has_syntax_error & (table.count(ranges.row_index[~ranges.usable]) == 0)
    marks = ranges.line_number[chosen], ranges.organism_index[chosen], ranges.slot[chosen]
    return RangeLines(text, *marks, batch.row_count - int(is_whole.sum()))


def _records(batch: Batch) -> Integers:
    """In a collapsed row, each record is a region. The fixed columns count for the first that uses them."""
    table, ranges = batch.table, batch.table.ranges
    record = np.zeros(len(ranges.item), np.int64)
    if batch.header.layout.has_collapsed_rows:
        record[ranges.of_item] = table.items.index
        has_triple = first_of(table.records.row, table.records.triple >= 0, table.fixed.size)
        rows = ranges.row_index[~ranges.is_item]
        record[~ranges.is_item] = has_triple[rows] - np.searchsorted(table.records.row, rows)
    return record


def region_names(batch: Batch, chosen: Integers) -> list[str | None]:
    """The ID of each chosen range's region. `ann` has none."""
    text, fixed, rows = batch.table.text, batch.table.fixed, batch.table.ranges.row_index[chosen]
    written = text.pieces(*(each[rows, fixed.type_column] for each in (text.starts, text.ends)))
    types = [
        fixed.types[each] if batch.header.layout.has_numbered_types else None
        for each in fixed.type_index[rows].tolist()
    ]
    return [
        None if not type else f"{type.label}{type.numbers[nth]}" if type.numbers else name
        for name, type, nth in zip(written, types, _records(batch)[chosen].tolist(), strict=True)
    ]


def _regions(batch: Batch, chosen: Integers, sequences: list[str]) -> tuple[list[str], Integers]:
    """For each region, its columns from `file` to `reference_end`, and for each range, its region."""
    table, ranges, fixed = batch.table, batch.table.ranges, batch.table.fixed
    keys = (ranges.row_index << 32 | _records(batch))[chosen]
    _, firsts, index = np.unique(keys, return_index=True, return_inverse=True)
    firsts = chosen[firsts]
    rows, anchors = ranges.row_index[firsts], table.reference_range[ranges.row_index[firsts]]
    anchors[lookup(ranges.region, anchors, -1) != ranges.region[firsts]] = -1
    columns = (each[anchors].tolist() for each in (ranges.place_index, ranges.start, ranges.end))
    places = [
        f"{sequences[place]}\t{start}\t{end}" if anchor >= 0 else ".\t.\t."
        for anchor, place, start, end in zip(anchors.tolist(), *columns, strict=True)
    ]
    write = _name_writer(batch)
    types = [write(each and (each.type or each.label)) for each in fixed.types]
    path, names = write(batch.file.path), region_names(batch, firsts)
    facts = zip(names, places, table.line_number[rows].tolist(), fixed.type_index[rows].tolist(), strict=True)
    return [
        f"{path}\t{line}\t{write(name)}\t{types[kind]}\t{place}" for name, place, line, kind in facts
    ], index


def _of_first_cigars(batch: Batch, numbers: Integers, written: Callable[[int], str]) -> Any:
    """For each range, its first CIGAR's number as text. Without a CIGAR, or for -1, that is `.`."""
    of_ranges = np.full(len(batch.table.ranges.item), -1)
    of_ranges[batch.table.alignments.query_index[::-1]] = numbers[::-1]
    values, index = np.unique(of_ranges, return_inverse=True)
    return np.array([written(each) if each >= 0 else "." for each in values.tolist()], object)[index]
