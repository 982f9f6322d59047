"""Notice that a `psf` file was sorted, which takes the realigned rows away from their core rows."""

from typing import NamedTuple

import numpy as np

from pfflint import Callset
from pfflint.arrays import Integers, zipped
from pfflint.intervals import on_one_axis


class SortedRows(NamedTuple):
    """The realigned rows of a file that was sorted."""

    lines: Integers
    are_above: bool
    """Whether they stand above all other rows, and not below."""


def find_sorted_rows(callset: Callset) -> SortedRows | None:
    """Return the realigned rows if all stand at one end of the file, but belong between different cores."""
    if not callset.header.layout.has_representative_columns:
        return None
    rows = callset.rows
    reference_lines = rows.line_number[rows.chromosome_index >= 0]
    realigned_lines = rows.line_number[rows.chromosome_index < 0]
    if not len(reference_lines) or not len(realigned_lines):
        return None
    are_above = bool(realigned_lines[-1] < reference_lines[0])
    are_below = bool(realigned_lines[0] > reference_lines[-1])
    if not are_above and not are_below:
        return None

    due_cores = _find_due_cores(callset, realigned_lines)
    # A row that belongs at this end of the file is in its place.
    _, actual_core = callset.cores_around(realigned_lines[:1])
    due_cores.discard(actual_core.item())
    return SortedRows(realigned_lines, are_above) if len(due_cores) > 1 else None


def _find_due_cores(callset: Callset, realigned_lines: Integers) -> set[int]:
    """Return the lines of the core rows that should follow these realigned rows.

    For each, that is the row with the next core range on the track of its representative's range.
    """
    core_lines = set()
    for group in callset.ranges():
        is_target = ~group.is_item & group.covers_bases & np.isin(group.line_number, realigned_lines)
        targets = np.flatnonzero(is_target)
        start = on_one_axis(group.track_index, group.start, group.end).start
        cores = np.flatnonzero(group.row.is_core & group.covers_bases)
        cores = cores[np.argsort(start[cores])]
        for target, cores_before in zipped(targets, np.searchsorted(start[cores], start[targets])):
            if cores_before == len(cores):
                continue
            next_core = cores[cores_before]
            if group.track_index[next_core] == group.track_index[target]:
                core_lines.add(group.line_number.item(next_core))
    return core_lines
