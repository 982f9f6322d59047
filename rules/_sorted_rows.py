"""Notice that a `psf` file was sorted, which takes the realigned rows away from their core rows."""

from typing import NamedTuple

import numpy as np

from pfflint import Callset
from pfflint.arrays import Integers, zipped
from pfflint.intervals import on_one_axis


class SortedRows(NamedTuple):
    lines: Integers
    """Those of the realigned rows."""
    are_above: bool


def find_sorted_rows(callset: Callset) -> SortedRows | None:
    """None unless all realigned rows stand at one end of the file, and belong between different core rows."""
    rows = callset.rows
    on_reference = rows.line_number[rows.chromosome_index >= 0]
    realigned = rows.line_number[rows.chromosome_index < 0]
    if not callset.header.layout.has_representative_columns or not len(on_reference) or not len(realigned):
        return None
    are_above = realigned[-1] < on_reference[0]
    if not are_above and realigned[0] < on_reference[-1]:
        return None
    places = _find_cores_below(callset, realigned)
    # A row that belongs at this end of the file is in its place.
    _, (core_below,) = callset.cores_around(realigned[:1])
    places.discard(int(core_below))
    return SortedRows(realigned, bool(are_above)) if len(places) > 1 else None


def _find_cores_below(callset: Callset, lines: Integers) -> set[int]:
    """Find the core row that should follow each of these realigned rows, by its representative's range.

    That is the next core range of the same sample and sequence. The result has their lines.
    """
    found = set()
    for group in callset.ranges():
        targets = np.flatnonzero(~group.is_item & group.covers_bases & np.isin(group.line_number, lines))
        cores = np.flatnonzero(group.row.is_core & group.covers_bases)
        start, _ = on_one_axis(group.track_index, group.start, group.end)
        cores = cores[np.argsort(start[cores])]
        for target, position in zipped(targets, np.searchsorted(start[cores], start[targets])):
            if position < len(cores) and group.track_index[cores[position]] == group.track_index[target]:
                found.add(group.line_number.item(cores[position]))
    return found
