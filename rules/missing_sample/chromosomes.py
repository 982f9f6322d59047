"""Group the rows by chromosome, to see which chromosomes have one width throughout."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pfflint import Callset, Line
from pfflint.arrays import Integers, changes, run_bounds


class Chromosome(NamedTuple):
    """All rows of one CHR, with the realigned rows among them. Each has the same number of cells."""

    name: str
    line_numbers: Integers
    cell_count: int

    def lines(self, callset: Callset) -> Iterator[Line]:
        return callset.lines(self.line_numbers.tolist())


def find_even_chromosomes(callset: Callset) -> list[Chromosome]:
    """List the chromosomes of a `psf` file whose rows all have one width, be it the header's or not."""
    read = callset.rows
    unread = callset.unread_rows.take(callset.unread_rows.field_count > 0)
    written = np.append(read.chromosome_index, unread.chromosome_index)
    if not callset.header.layout.is_from_msyd_030 or not (written >= 0).any():
        return []
    lines = np.append(read.line_number, unread.line_number)
    widths = np.append(np.full(len(read), len(callset.header.names)), unread.field_count)
    in_file_order = np.argsort(lines)
    lines, widths = lines[in_file_order], widths[in_file_order]
    chromosome = _with_realigned_rows(written[in_file_order], widths)

    found = []
    by_chromosome = np.argsort(chromosome, kind="stable")
    for first, stop in run_bounds(changes(chromosome[by_chromosome])):
        members = by_chromosome[first:stop]
        index, width = chromosome.item(members[0]), widths.item(members[0])
        if index >= 0 and (widths[members] == width).all():
            cell_count = width - callset.header.fixed_count
            found.append(Chromosome(callset.chromosomes[index], lines[members], cell_count))
    return found


def _with_realigned_rows(chromosome: Integers, widths: Integers) -> Integers:
    """Give a row without CHR that of the row above it, or else of the next, if no other width lies between.

    chromosome  0  -1  -1   1  -1
    width      10  10   9   9  10
    result      0   0   1   1  -1
    """
    stretch = np.cumsum(changes(widths))
    named = np.flatnonzero(chromosome >= 0)
    named_so_far = np.cumsum(chromosome >= 0)
    above = named[(named_so_far - 1).clip(0)]
    below = named[named_so_far.clip(max=len(named) - 1)]
    nearest = np.where(stretch[above] == stretch, above, below)
    return np.where(stretch[nearest] == stretch, chromosome[nearest], -1)
