"""How the items of each dialect form records, and what each record's CIGARs are aligned to."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Flags, Integers, first_of, lookup, offsets
from pfflint.syntax.fields import squeeze
from pfflint.syntax.header import Header
from pfflint.syntax.table.fixed import CHR_COLUMN, FixedColumns
from pfflint.syntax.table.items import Items
from pfflint.syntax.table.text import Text

# In `bed` and `psf`, the reference is the first of `header.organisms`, and the samples follow.
REFERENCE_INDEX = 0
_FIRST_SAMPLE_INDEX = 1


class Fault(IntEnum):
    """What is wrong with a representative. The names give the public `RepresentativeFault.kind`."""

    NONE = 0
    UNKNOWN = 1  # The header has no such organism.
    NO_COORDINATES = 2  # The fixed columns that should give its range have a dot.
    OTHER_RANGE = 3  # Its cell differs from those columns. `Ranges.fault_of_record` finds this one.
    SECOND = 4  # The items of one record name different organisms.


class Records(NamedTuple):
    """One syntenic region each. A collapsed `bed` row holds several, and a row of `ann` none."""

    row: Integers
    representative: Integers
    """An index into `header.organisms`."""
    is_judged: Flags
    """False if nobody knows which column is the representative's."""
    degree: Integers
    """How many organisms have the region, the representative among them."""
    representative_item: Integers
    """The item in the representative's cell."""
    triple: Integers
    """The first of the three fixed columns that hold the target, or -1 if `representative_item` holds it."""
    fault: Integers
    faulty_item: Integers
    """The item that shows the fault."""
    of_item: Integers
    """For each item, its record."""


def find_records(text: Text, fixed: FixedColumns, items: Items, header: Header) -> Records:
    if header.layout.has_representative_columns:
        return _records_from_columns(text, fixed, items, header)
    if header.layout.items_name_representative:
        return _records_from_items(fixed, items, header)
    empty = np.zeros(0, np.int64)
    return Records(
        row=empty,
        representative=empty,
        is_judged=np.zeros(0, np.bool_),
        degree=empty,
        representative_item=empty,
        triple=empty,
        fault=empty,
        faulty_item=empty,
        of_item=np.full(len(items.row), -1),
    )


def _records_from_columns(text: Text, fixed: FixedColumns, items: Items, header: Header) -> Records:
    """Make one record of each row, whose representative is in REP."""
    rep_column = header.layout.column_of("REP")
    names, name_index = text.distinct(text.starts[:, rep_column], text.ends[:, rep_column])
    representative = _look_up_organisms(header, list(map(squeeze, names)))[name_index]
    is_judged = _is_identified(header, representative)
    is_known = is_judged & (representative >= 0)
    is_sample = representative > REFERENCE_INDEX

    rows = np.arange(fixed.size)
    sample = np.maximum(representative - _FIRST_SAMPLE_INDEX, 0)
    is_in_its_cell = is_sample & (items.counts[rows, sample] > 0)
    known_representative = np.where(is_known, representative, -1)

    rchr_column = header.layout.column_of("RCHR")
    triple = np.where(is_sample, rchr_column, CHR_COLUMN)
    has_dot = np.where(is_sample, fixed.triples[rchr_column].has_dot, fixed.triples[CHR_COLUMN].has_dot)
    faults = {Fault.UNKNOWN: representative < 0, Fault.NO_COORDINATES: is_known & has_dot}
    return Records(
        row=rows,
        representative=representative,
        is_judged=is_judged,
        degree=items.counts.sum(axis=1) + (is_known & ~is_in_its_cell),
        representative_item=_find_representative_items(items, items.row, known_representative, header),
        triple=np.where(is_known, triple, -1),
        fault=np.select(list(faults.values()), list(faults)),
        faulty_item=np.full(fixed.size, -1),
        of_item=items.row,
    )


def _records_from_items(fixed: FixedColumns, items: Items, header: Header) -> Records:
    """Make one record of the n-th items of a row's cells, each of which names the representative.

    The first item that names a known organism decides. This row has two records:

        cell of A                   cell of B
        1:1-9,ref,9=;1:20-29,A      -;1:31-40,A,10=

        record 0: represented by ref, with A, so of degree 2
        record 1: represented by A, with B, so of degree 2
    """
    record_counts = items.counts.max(axis=1)
    row = np.repeat(np.arange(fixed.size), record_counts)
    record_of_item = offsets(record_counts)[items.row] + items.index
    item_counts = np.bincount(record_of_item, minlength=len(row))

    names = [parsed.representative for parsed in items.parsed]
    named_organism = _look_up_organisms(header, names)[items.parsed_index]
    deciding_item = first_of(record_of_item, named_organism >= 0, len(row))
    representative = lookup(named_organism, deciding_item, -1)
    # A row without any item is the reference's alone. A collapsed or broken one does not say whose it is.
    may_be_private = (record_counts == 1) & ~fixed.of_types(lambda parsed: bool(parsed.numbers))
    may_be_private[items.rejected_field // len(header.names)] = False
    representative[may_be_private[row] & (item_counts == 0)] = REFERENCE_INDEX
    is_reference = representative == REFERENCE_INDEX

    is_dissenting = (named_organism < 0) | (named_organism != representative[record_of_item])
    dissenting_item = first_of(record_of_item, is_dissenting, len(row))
    all_agree = dissenting_item < 0
    lacks_range = all_agree & is_reference & fixed.triples[CHR_COLUMN].has_dot[row]
    faults = {
        Fault.NO_COORDINATES: lacks_range,
        Fault.NONE: all_agree,
        Fault.UNKNOWN: lookup(named_organism, dissenting_item) < 0,
    }

    is_judged = _is_identified(header, representative)
    is_known = is_judged & (representative >= 0)
    known_representative = np.where(is_known, representative, -1)
    representative_item = _find_representative_items(items, record_of_item, known_representative, header)
    return Records(
        row=row,
        representative=representative,
        is_judged=is_judged,
        degree=item_counts + (is_known & (representative_item < 0)),
        representative_item=representative_item,
        triple=np.where(is_reference, CHR_COLUMN, -1),
        fault=np.select(list(faults.values()), list(faults), Fault.SECOND),
        faulty_item=np.where(lacks_range, deciding_item, dissenting_item),
        of_item=record_of_item,
    )


def _look_up_organisms(header: Header, names: list[str]) -> Integers:
    """Return each name's index into `header.organisms`, or -1."""
    return np.array([header.index_of(header.organism(name)) for name in names], np.int64)


def _is_identified(header: Header, organisms: Integers) -> Flags:
    """Say whether each organism `is_identified`. An unknown one is, so that its name gets judged."""
    return lookup(np.array([organism.is_identified for organism in header.organisms]), organisms, True)


def _find_representative_items(
    items: Items, record_of_item: Integers, representative: Integers, header: Header
) -> Integers:
    """Return each record's first item in its representative's cell, or -1."""
    organism = items.column - header.fixed_count + _FIRST_SAMPLE_INDEX
    return first_of(record_of_item, organism == representative[record_of_item], len(representative))
