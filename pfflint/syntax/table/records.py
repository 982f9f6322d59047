"""How the items of each dialect form records, and what each record's CIGARs are aligned to."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Flags, Integers, first_of, lookup, offsets
from pfflint.syntax.fields import squeeze
from pfflint.syntax.header import Header
from pfflint.syntax.table.fixed import FixedColumns
from pfflint.syntax.table.items import Items
from pfflint.syntax.table.text import Text

# In `bed` and `psf`, the reference is the first of `header.organisms`, and the samples follow.
_REFERENCE = 0


class Fault(IntEnum):
    """What is wrong with a representative."""

    NONE, UNKNOWN, NO_COORDINATES, OTHER_RANGE, SECOND = range(5)


class Records(NamedTuple):
    """One syntenic region each. A collapsed `bed` row holds several, and a row of `ann` none."""

    row: Integers
    representative: Integers
    """An index into `header.organisms`."""
    is_judged: Flags
    """False if nobody knows which column is the representative's."""
    degree: Integers
    own_item: Integers
    """That in the representative's cell."""
    triple: Integers
    """The column of the fixed fields that are the target. Without one, the own item is."""
    fault: Integers
    faulty_item: Integers
    of_item: Integers
    """For each item, its record."""


def find_records(text: Text, fixed: FixedColumns, items: Items, header: Header) -> Records:
    if header.layout.has_representative_columns:
        return _from_columns(text, fixed, items, header)
    if header.layout.items_name_representative:
        return _from_items(fixed, items, header)
    none = np.zeros(0, np.int64)
    return Records(none, none, none > 0, none, none, none, none, none, np.full(len(items.row), -1))


def _from_columns(text: Text, fixed: FixedColumns, items: Items, header: Header) -> Records:
    """Make one record of each row, whose representative is in REP."""
    rep_column, rchr_column = header.layout.column_of("REP"), header.layout.column_of("RCHR")
    names, name_index = text.distinct(text.starts[:, rep_column], text.ends[:, rep_column])
    representative = _organisms(header, list(map(squeeze, names)))[name_index]
    is_judged, rows = _is_identified(header, representative), np.arange(fixed.size)
    is_known, by_sample = is_judged & (representative >= 0), representative > _REFERENCE
    has_own_cell = by_sample & (items.counts[rows, np.maximum(representative - 1, 0)] > 0)
    has_dot = np.where(by_sample, fixed.triples[rchr_column].has_dot, fixed.triples[0].has_dot)
    return Records(
        rows,
        representative,
        is_judged,
        items.counts.sum(axis=1) + (is_known & ~has_own_cell),
        _own_items(items, items.row, np.where(is_known, representative, -1), header),
        np.where(is_known, by_sample * rchr_column, -1),
        np.select([representative < 0, is_known & has_dot], [Fault.UNKNOWN, Fault.NO_COORDINATES]),
        np.full(fixed.size, -1),
        items.row,
    )


def _from_items(fixed: FixedColumns, items: Items, header: Header) -> Records:
    """Make one record of the n-th items of a row's cells, each of which names the representative."""
    sizes = items.counts.max(axis=1)
    row, of_item = np.repeat(np.arange(fixed.size), sizes), offsets(sizes)[items.row] + items.index
    named = _organisms(header, [each.representative for each in items.readings])[items.reading]
    representative = lookup(named, first_of(of_item, named >= 0, len(row)), -1)
    present = np.bincount(of_item, minlength=len(row))
    # A collapsed or broken row without any range does not say whose it is.
    may_be_private = (sizes == 1) & ~fixed.of_types(lambda each: bool(each.numbers))
    may_be_private[items.rejected[0] // len(header.names)] = False
    representative[may_be_private[row] & (present == 0)] = _REFERENCE

    faulty_item = first_of(of_item, (named < 0) | (named != representative[of_item]), len(row))
    lacks_range = (faulty_item < 0) & (representative == _REFERENCE) & fixed.triples[0].has_dot[row]
    kinds = [lacks_range, faulty_item < 0, lookup(named, faulty_item) < 0]
    is_judged = _is_identified(header, representative)
    is_known = is_judged & (representative >= 0)
    own_item = _own_items(items, of_item, np.where(is_known, representative, -1), header)
    return Records(
        row,
        representative,
        is_judged,
        present + (is_known & (own_item < 0)),
        own_item,
        np.where(representative == _REFERENCE, 0, -1),
        np.select(kinds, [Fault.NO_COORDINATES, Fault.NONE, Fault.UNKNOWN], Fault.SECOND),
        np.where(lacks_range, first_of(of_item, named >= 0, len(row)), faulty_item),
        of_item,
    )


def _organisms(header: Header, names: list[str]) -> Integers:
    return np.array([header.index_of(header.organism(name)) for name in names], np.int64)


def _is_identified(header: Header, organisms: Integers) -> Flags:
    return lookup(np.array([each.is_identified for each in header.organisms]), organisms, True)


def _own_items(items: Items, of_item: Integers, representative: Integers, header: Header) -> Integers:
    organism = items.column - header.fixed_count + 1
    return first_of(of_item, organism == representative[of_item], len(representative))
