"""Group the rows by chromosome, to see which chromosomes have one width throughout."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pfflint import Callset, Line
from pfflint.arrays import Integers, changes, run_bounds, take


class Chromosome(NamedTuple):
    """All rows of one CHR, with the realigned rows among them. Each has the same number of cells."""

    name: str
    line_numbers: Integers
    cell_count: int

    def read_lines(self, callset: Callset) -> Iterator[Line]:
        return callset.lines(self.line_numbers.tolist())


class _RowWidths(NamedTuple):
    line: Integers
    chromosome_index: Integers
    width: Integers
    """How many fields the row has."""


def find_chromosomes_of_one_width(callset: Callset) -> list[Chromosome]:
    """List the chromosomes of a `psf` file whose rows all have one width, be it the header's or not."""
    if not callset.header.layout.is_from_msyd_030:
        return []
    rows = _measure_rows(callset)
    if not (rows.chromosome_index >= 0).any():
        return []
    chromosome_of_row = _assign_realigned_rows(rows.chromosome_index, rows.width)

    chromosomes = []
    by_chromosome = np.argsort(chromosome_of_row, kind="stable")
    for first, stop in run_bounds(changes(chromosome_of_row[by_chromosome])):
        members = by_chromosome[first:stop]
        index = chromosome_of_row.item(members[0])
        width = rows.width.item(members[0])
        if index >= 0 and (rows.width[members] == width).all():
            cell_count = width - callset.header.fixed_count
            chromosomes.append(Chromosome(callset.chromosomes[index], rows.line[members], cell_count))
    return chromosomes


def _measure_rows(callset: Callset) -> _RowWidths:
    """Join, in file order, the rows that were read and those that have a wrong number of fields."""
    read = callset.rows
    unread = callset.unread_rows.take(callset.unread_rows.field_count > 0)
    rows = _RowWidths(
        line=np.append(read.line_number, unread.line_number),
        chromosome_index=np.append(read.chromosome_index, unread.chromosome_index),
        width=np.append(np.full(len(read), len(callset.header.names)), unread.field_count),
    )
    return take(rows, np.argsort(rows.line))


def _assign_realigned_rows(chromosome: Integers, widths: Integers) -> Integers:
    """Give a row without CHR that of the row above it, or else of the next, if no other width lies between.

    chromosome  0  -1  -1   1  -1
    width      10  10   9   9  10
    result      0   0   1   1  -1
    """
    width_run = np.cumsum(changes(widths))
    named_rows = np.flatnonzero(chromosome >= 0)
    named_so_far = np.cumsum(chromosome >= 0)
    named_above = named_rows[(named_so_far - 1).clip(0)]
    named_below = named_rows[named_so_far.clip(max=len(named_rows) - 1)]
    nearest = np.where(width_run[named_above] == width_run, named_above, named_below)
    return np.where(width_run[nearest] == width_run, chromosome[nearest], -1)
