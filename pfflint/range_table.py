"""Write the lines of the table of ranges for one batch.

The workers do this, since they have the CIGARs and the names. `report/tables.py` then fills in the rules.
"""

import json
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pfflint.arrays import Integers, first_of, lookup, zipped
from pfflint.genomes.problems import EVIDENCE
from pfflint.model.batch import Batch
from pfflint.wording import printable

HEADER = (
    "#sequence",
    "start",
    "end",
    "organism",
    "file",
    "line",
    "region",
    "type",
    "reference_sequence",
    "reference_start",
    "reference_end",
    "identity",
    "evidence",
    "rules",
    "aligned",
    "strand",
    "haplotype",
)
RULES_PLACEHOLDER = "\0"
"""Stands in the column `rules`, since findings may still come."""

# Identities are written with four decimals.
_IDENTITY_STEPS = 10_000
_RECORD_BITS = 32

_Texts = NDArray[np.object_]
"""Python's own strings, which `+` joins entry by entry."""


class RangeLines(NamedTuple):
    """The lines for the ranges of one block. The arrays say which range each line is about."""

    text: str
    line: Integers
    organism: Integers
    slot: Integers
    omitted: int
    """How many rows have a range that could not be listed."""


def escape_name(name: str) -> str:
    """Make a name safe for a table.

    A spreadsheet would run what starts like a formula, and take a quote for the start of a field.
    """
    if len(name) > 1 and name[0] in '=+-@"':
        return "'" + printable(name)
    return printable(name)


def _choose_name_writer(batch: Batch) -> Callable[[str | None], str]:
    """Choose how names are written: for people, or as JSON, from which the library gets them back exactly."""
    write = json.dumps if batch.file.settings.lists_exact_names else escape_name
    return lambda name: write(name) if name else "."


def from_text(column: str, fields: list[str]) -> list[Any]:
    """Read a column of a table that was written with exact names. `.` gives None."""
    read: Callable[[str], Any] = json.loads
    if column in ("evidence", "rules", "strand"):
        read = str
    value_by_field = {field: None if field == "." else read(field) for field in set(fields)}
    return [value_by_field[field] for field in fields]


def sequence_names(batch: Batch) -> list[str]:
    """Return the name of each place's sequence, as its genome has it."""
    pairs = zip(batch.table.ranges.places, batch.table.ranges.contigs, strict=True)
    return [contig.name if contig else place.sequence for place, contig in pairs]


def choose_listed(batch: Batch) -> Integers:
    """Return the indices of the ranges that get a line: all that can be read, and each only once.

    A representative's cell that differs from its target gets its own, since under a wrong label it is
    another sample's range.
    """
    ranges = batch.table.ranges
    is_repeat = ranges.repeats_target if batch.header.layout.has_records else ~ranges.is_counted
    return np.flatnonzero(ranges.usable & ~is_repeat)


def list_ranges(batch: Batch) -> RangeLines:
    """Write a line for each range. What many lines share is formatted once, for its place or its region."""
    table = batch.table
    ranges = table.ranges
    listed = choose_listed(batch)
    write_name = _choose_name_writer(batch)
    sequences = [write_name(name) for name in sequence_names(batch)]
    organisms = [write_name(place.organism.name) for place in ranges.places]
    region_fields, region_index = _format_regions(batch, listed, sequences)
    entries = zipped(
        ranges.place_index[listed],
        ranges.start[listed],
        ranges.end[listed],
        region_index,
        _format_last_fields(batch, listed),
    )
    text = "".join(
        f"{sequences[place]}\t{start}\t{end}\t{organisms[place]}\t{region_fields[region]}\t{last_fields}\n"
        for place, start, end, region, last_fields in entries
    )
    unusable_per_row = table.count(ranges.row_index[~ranges.usable])
    is_listed_in_full = ~table.has_syntax_error & (unusable_per_row == 0)
    return RangeLines(
        text,
        line=ranges.line_number[listed],
        organism=ranges.organism_index[listed],
        slot=ranges.slot[listed],
        omitted=batch.row_count - int(is_listed_in_full.sum()),
    )


def region_names(batch: Batch, range_indices: Integers) -> list[str | None]:
    """Return the ID of each range's region, such as `CORESYN12`. The dialect `ann` has none."""
    if not batch.header.layout.has_numbered_types:
        return [None] * len(range_indices)
    text = batch.table.text
    fixed = batch.table.fixed
    rows = batch.table.ranges.row_index[range_indices]
    fields = text.pieces(text.starts[rows, fixed.type_column], text.ends[rows, fixed.type_column])
    type_indices = fixed.type_index[rows].tolist()
    records = _number_records(batch)[range_indices].tolist()
    names: list[str | None] = []
    for field, type_index, record in zip(fields, type_indices, records, strict=True):
        annotation = fixed.types[type_index]
        if not annotation:
            names.append(None)
        elif annotation.numbers:
            names.append(f"{annotation.label}{annotation.numbers[record]}")
        else:
            names.append(field)
    return names


def _number_records(batch: Batch) -> Integers:
    """Return the number of each range's record within its row. It is 0 unless the row is collapsed.

    An item belongs to the record of its position in its cell, so the cell `x;y` gives 0 and 1. A range in
    the fixed columns counts for the first record that uses them.
    """
    table = batch.table
    ranges = table.ranges
    numbers = np.zeros(len(ranges.item), np.int64)
    if batch.header.layout.has_collapsed_rows:
        numbers[ranges.of_item] = table.items.index
        uses_fixed_columns = table.records.triple >= 0
        first_user = first_of(table.records.row, uses_fixed_columns, table.fixed.size)
        rows = ranges.row_index[~ranges.is_item]
        first_of_row = np.searchsorted(table.records.row, rows)
        numbers[~ranges.is_item] = first_user[rows] - first_of_row
    return numbers


def _format_regions(batch: Batch, listed: Integers, sequences: list[str]) -> tuple[list[str], Integers]:
    """Return each region's fields from `file` to `reference_end`, and the region of each listed range.

    Each record of a row is one region.
    """
    table = batch.table
    region_keys = (table.ranges.row_index << _RECORD_BITS | _number_records(batch))[listed]
    _, first_listed, region_index = np.unique(region_keys, return_index=True, return_inverse=True)
    first_ranges = listed[first_listed]
    rows = table.ranges.row_index[first_ranges]

    write_name = _choose_name_writer(batch)
    path = write_name(batch.file.path)
    types = [
        write_name(annotation.type or annotation.label) if annotation else "."
        for annotation in table.fixed.types
    ]
    regions = zip(
        table.line_number[rows].tolist(),
        region_names(batch, first_ranges),
        table.fixed.type_index[rows].tolist(),
        _format_reference_loci(batch, first_ranges, sequences),
        strict=True,
    )
    fields = [
        f"{path}\t{line}\t{write_name(name)}\t{types[type_index]}\t{locus}"
        for line, name, type_index, locus in regions
    ]
    return fields, region_index


def _format_reference_loci(batch: Batch, range_indices: Integers, sequences: list[str]) -> list[str]:
    """Return the three fields that say where each range's region lies on the reference, if it does."""
    ranges = batch.table.ranges
    references = batch.table.reference_range[ranges.row_index[range_indices]]
    is_same_region = lookup(ranges.region, references, -1) == ranges.region[range_indices]
    is_on_reference = (references >= 0) & is_same_region
    loci = zipped(
        is_on_reference, ranges.place_index[references], ranges.start[references], ranges.end[references]
    )
    return [
        f"{sequences[place]}\t{start}\t{end}" if has_locus else ".\t.\t."
        for has_locus, place, start, end in loci
    ]


def _format_last_fields(batch: Batch, listed: Integers) -> _Texts:
    """Return the fields from `identity` to `haplotype` of each listed range."""
    ranges = batch.table.ranges
    alignments = batch.table.alignments
    paired_bases = alignments.equal_bases + alignments.unequal_bases
    identity = alignments.equal_bases / np.maximum(paired_bases, 1)
    # Rounded down, so that only a CIGAR without X has 1. The 1e-9 keeps 0.29 from becoming 0.2899.
    identity_steps = (identity * _IDENTITY_STEPS + 1e-9).astype(np.int64)
    identity_steps = np.where(paired_bases > 0, identity_steps, -1)
    identities = _format_first_cigars(batch, identity_steps, lambda steps: f"{steps / _IDENTITY_STEPS:.4f}")
    aligned_bases = _format_first_cigars(batch, alignments.aligned_bases, str)

    write_name = _choose_name_writer(batch)
    evidence_and_rules = np.array([f"\t{kind}\t{RULES_PLACEHOLDER}\t" for kind in (*EVIDENCE, ".")], object)
    strands = np.array(["\t+\t", "\t-\t"], object)
    haplotypes = np.array([write_name(place.haplotype) for place in ranges.places], object)
    return np.asarray(
        identities[listed]
        + evidence_and_rules[batch.views.evidence.verdict[listed]]
        + aligned_bases[listed]
        + strands[ranges.inverted[listed].astype(np.int64)]
        + haplotypes[ranges.place_index[listed]]
    )


def _format_first_cigars(batch: Batch, numbers: Integers, format_number: Callable[[int], str]) -> _Texts:
    """Given a number for each CIGAR, return that of each range's first CIGAR as text.

    A range without a CIGAR gets `.`, and so does the number -1. If the first of two ranges has CIGARs with
    the numbers 7 and 9, and the second has none, the result is `["7", "."]`.
    """
    number_by_range = np.full(len(batch.table.ranges.item), -1)
    # Of several assignments to one range, the last stays.
    number_by_range[batch.table.alignments.query_index[::-1]] = numbers[::-1]
    distinct_numbers, index = np.unique(number_by_range, return_inverse=True)
    texts = [format_number(number) if number >= 0 else "." for number in distinct_numbers.tolist()]
    return np.array(texts, object)[index]
