"""Split the samples' cells into items, at their semicolons."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Integers, expand, selection
from pfflint.syntax.header import Header
from pfflint.syntax.table.text import SEMICOLON, Text


class SplitCells(NamedTuple):
    """Where the items are that are not absent. `Items` describes the columns."""

    counts: Integers
    field: Integers
    index_in_cell: Integers
    start: Integers
    end: Integers


def split_cells(text: Text, header: Header, semicolons_in_names: Sequence[int]) -> SplitCells:
    """Find the items of all cells. `semicolons_in_names` are the offsets of those that end no item.

    In `bed`, the cell `a;-;b` counts three items, and lists those with the indices 0 and 2.
    In the other dialects, a cell that is `.` or empty counts none.
    """
    layout = header.layout
    cells = np.s_[:, header.fixed_count :]
    # Each cell is one item, unless it has semicolons.
    starts = text.starts[cells].ravel()
    ends = text.ends[cells].ravel()
    fields = np.arange(text.ends.size).reshape(text.ends.shape)[cells].ravel()
    counts = np.ones(len(starts), np.int64)
    index_in_cell = np.zeros(len(starts), np.int64)
    is_alone = np.ones(len(starts), np.bool_)

    if not layout.has_one_item_per_cell and ";" in text.string:
        separators, separator_counts = _find_separators(text, starts, ends, semicolons_in_names)
        counts = separator_counts + 1
        starts = np.sort(np.append(starts, separators + 1), kind="stable")
        ends = np.sort(np.append(ends, separators), kind="stable")
        fields = np.repeat(fields, counts)
        index_in_cell = expand(index_in_cell, counts)
        is_alone = np.repeat(counts == 1, counts)

    is_absent = (ends - starts == 1) & (text.data[starts] == ord(layout.absent_item))
    if not layout.has_collapsed_rows:
        is_absent = (is_absent | (starts == ends)) & is_alone
        counts -= is_absent[index_in_cell == 0]
    present = selection(~is_absent)
    return SplitCells(
        counts=counts.reshape(text.ends[cells].shape),
        field=fields[present],
        index_in_cell=index_in_cell[present],
        start=starts[present],
        end=ends[present],
    )


def _find_separators(
    text: Text, cell_starts: Integers, cell_ends: Integers, semicolons_in_names: Sequence[int]
) -> tuple[Integers, Integers]:
    """Return the offsets of the semicolons that separate items, and how many each cell has."""
    is_separator = text.data == SEMICOLON
    is_separator[list(semicolons_in_names)] = False
    semicolons = np.flatnonzero(is_separator)
    firsts = np.searchsorted(semicolons, cell_starts)
    counts = np.searchsorted(semicolons, cell_ends) - firsts
    # This leaves out those in the fixed columns.
    return semicolons[expand(firsts, counts)], counts
