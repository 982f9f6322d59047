"""Choose the rows of the plain run that belong in the callset, and the place of each."""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Flags
from pfflint.coordinates import Locus
from pfflint.fix.restore.reference_rows import ReferenceRows
from pfflint.intervals import highest_before, on_one_axis
from pfflint.model.callset import Callset

# Rows that share just one base are neighbours, one of which ends too far.
_SLACK = 1


class LostRow(NamedTuple):
    row_index: int
    """In the plain run."""
    line_above: int
    """The line of the callset that it is to follow."""


def find_lost_rows(current: ReferenceRows, plain: ReferenceRows) -> list[LostRow]:
    """List the rows that only the plain run has, but for its doubled and stale ones."""
    line_of: dict[Locus, int] = {}
    # A sequence's first rows go before those that it has, or to the end if it has none.
    line_above: dict[str, int] = {}
    for locus, line in zip(current.loci, current.rows.line_number.tolist(), strict=True):
        line_of.setdefault(locus, line)
        line_above.setdefault(locus.sequence, line - 1)

    lost = []
    for index in np.flatnonzero(~_are_repeats(plain)).tolist():
        locus = plain.loci[index]
        if locus in line_of:
            line_above[locus.sequence] = line_of[locus]
        else:
            lost.append(
                LostRow(index, line_above.get(locus.sequence, current.callset.file.totals.line_count))
            )
    return lost


def find_other_sequences(current: Callset, plain: ReferenceRows) -> set[str]:
    """Name the plain run's sequences that are not the callset's, as in a project that is split by chromosome.

    `--realign` keeps every core row. So a callset is only a part if it has no row on a sequence with cores.
    """
    without_rows = {locus.sequence for locus in plain.loci} - set(current.chromosomes)
    cores = np.flatnonzero(plain.rows.is_core).tolist()
    is_a_part = any(plain.loci[index].sequence in without_rows for index in cores)
    return without_rows if is_a_part else set()


def _are_repeats(run: ReferenceRows) -> Flags:
    """Say which rows lie on others. msyd's true rows share no stretch of the reference.

    A stale row repeats a region for only some of its samples, and a doubled one has the wrong type.
    So of two rows that meet, the one with more samples stays, and then the one with the right type.
    """
    rows = run.rows
    start, end = on_one_axis(rows.reference_track, rows.reference_start, rows.reference_end)
    by_start = np.argsort(start, kind="stable")
    meets_lower = start[by_start] + _SLACK < highest_before(end[by_start])
    precedes_such_a_row = np.roll(meets_lower, -1)
    # These are only candidates. The loop below decides, with the best rows first.
    crowded = by_start[meets_lower | precedes_such_a_row]
    sample_count = np.count_nonzero(run.cells[crowded], axis=1)
    has_wrong_type = (rows.is_type("CORESYN") & ~rows.is_core)[crowded]

    is_repeat = np.zeros(len(start), np.bool_)
    kept: list[tuple[int, int]] = []
    best_first = crowded[np.lexsort((crowded, has_wrong_type, -sample_count))]
    for index in best_first.tolist():
        interval = start.item(index), end.item(index)
        position = bisect_left(kept, interval)
        neighbours = kept[max(position - 1, 0) : position + 1]
        if any(_count_shared_bases(interval, neighbour) > _SLACK for neighbour in neighbours):
            is_repeat[index] = True
        elif end[index] - start[index] > _SLACK:
            # A shorter row repeats nothing, and would hide the row around it from the search for neighbours.
            kept.insert(position, interval)
    return is_repeat


def _count_shared_bases(first: tuple[int, int], second: tuple[int, int]) -> int:
    starts, ends = zip(first, second, strict=True)
    return min(ends) - max(starts)


def is_core_realign(current: ReferenceRows, plain: ReferenceRows, lost: list[LostRow]) -> bool:
    """Say whether msyd ran with `--core --realign`, which realigns what MERASYN rows would have covered.

    All rows on the reference are then CORESYN, where the plain run has any. `--realign` alone can leave such
    a file too, but it drops no rows in a gap that it has realigned. So one such gap must have lost a row.
    """
    coresyn_rows = np.flatnonzero(plain.rows.is_type("CORESYN")).tolist()
    with_cores = {plain.loci[index].sequence for index in coresyn_rows}
    others = np.flatnonzero(~current.rows.is_type("CORESYN")).tolist()
    if any(current.loci[index].sequence in with_cores for index in others):
        return False
    all_rows = current.callset.rows
    realigned = all_rows.line_number[all_rows.reference_track < 0]
    row_above = np.searchsorted(current.rows.line_number, realigned) - 1
    is_between = (row_above >= 0) & (row_above < len(current.rows) - 1)
    # If they were all sorted to one end, their lines show nothing.
    if not is_between.any():
        return len(realigned) > 0
    # A gap is named by the line of the row above it.
    realigned_gaps = current.rows.line_number[row_above[is_between]]
    gaps_with_lost_rows = [row.line_above for row in lost]
    return bool(np.isin(realigned_gaps, gaps_with_lost_rows).any())
