"""Work out whose sample each cell of a chromosome is, from SyRI's files or from the genomes."""

import re
from collections.abc import Iterable

import numpy as np

from pfflint import Batch, Callset, Line, Locus, Range, SyriFiles, unquote
from pfflint.arrays import Integers

from .chromosomes import Chromosome

# For each cell, this many of the rows that fill it are looked at.
_ROWS_ASKED = 20
_MOST_MISSING_SAMPLES = 5
# These rows could not be parsed, so their ranges are read from the text.
_CELL = re.compile(r"(?P<sequence>[^,]+):(?P<first>[0-9]{1,18})-[0-9]+(,.*)?")
_TARGET = re.compile(r"[^\t]+\t(?P<first>[0-9]{1,18})\t[0-9]+\t")

_BasePair = tuple[Locus, Locus]
"""The first base of a sample's range, and that of its target on the reference."""


def find_owners_in_syri(callset: Callset, chromosome: Chromosome, names: Iterable[str]) -> list[str]:
    """Name the sample of each cell, or none.

    msyd writes a cell for each sample that has a SYNAL on the chromosome, in sorted order. That is believed
    if it gives the right number of cells, and most ranges of each start in a SYNAL of its sample.
    Their ends do not count, since a range with another alignment's CIGAR may end anywhere.
    """
    syri = callset.shared(SyriFiles)
    owners = sorted(name for name in names if syri.has_synteny(name, chromosome.name))
    if len(owners) != chromosome.cell_count:
        return []
    for name, pairs in zip(owners, _read_first_bases(callset, chromosome), strict=True):
        most_are_in_synals = 2 * syri.count_in_synals(name, pairs) > len(pairs)
        if not most_are_in_synals:
            return []
    return owners


def _read_first_bases(callset: Callset, chromosome: Chromosome) -> list[list[_BasePair]]:
    """Read, for each cell, where its first few ranges on the reference and their targets start."""
    header = callset.header
    pairs_by_cell: list[list[_BasePair]] = [[] for _ in range(chromosome.cell_count)]
    for line in chromosome.read_lines(callset):
        text = unquote(line.text)
        fields = text.split("\t")
        target = _TARGET.match(text)
        if not target or fields[header.layout.column_of("REP")] != "ref":
            continue
        target_base = _locate_base(chromosome.name, target["first"])
        for pairs, cell in zip(pairs_by_cell, fields[header.fixed_count :], strict=False):
            if len(pairs) == _ROWS_ASKED:
                continue
            if item := _CELL.fullmatch(cell.strip()):
                pairs.append((_locate_base(item["sequence"], item["first"]), target_base))
        if all(len(pairs) == _ROWS_ASKED for pairs in pairs_by_cell):
            break
    return pairs_by_cell


def _locate_base(sequence: str, coordinate: str) -> Locus:
    """Return the interbase locus of one base, whose coordinate counts from 1 as msyd does."""
    return Locus(sequence, int(coordinate) - 1, int(coordinate))


def find_owners_in_genomes(callset: Callset, chromosome: Chromosome) -> list[str]:
    """Name the sample whose genome proves each cell. Empty unless all cells are proven.

    If one sample is missing, a cell belongs to the sample that it stands under, or to the next one. The
    ranges that fit the genomes are counted for each such shift. Here the cells are those of A and C:

        header          A    B    C
        cell            0    1
        shifted by 0   20    1
        shifted by 1    0   19
    """
    samples = callset.header.columns
    missing_count = len(samples) - chromosome.cell_count
    if not callset.file.genomes or not 0 < missing_count <= _MOST_MISSING_SAMPLES:
        return []
    lines, filled_counts = _pick_rows_to_ask(callset, chromosome)
    fits_by_shift = np.array(
        [_count_fitting(callset, lines, shift, missing_count) for shift in range(missing_count + 1)]
    )
    second_best, best = np.sort(fits_by_shift, axis=0)[-2:]
    columns = np.arange(chromosome.cell_count) + fits_by_shift.argmax(axis=0)

    is_clear_winner = best > 2 * second_best
    fits_half_the_rows = 2 * best >= filled_counts
    are_in_order = (np.diff(columns) > 0).all()
    if not (is_clear_winner.all() and fits_half_the_rows.all() and are_in_order):
        return []
    return [samples[column].name for column in columns.tolist()]


def _pick_rows_to_ask(callset: Callset, chromosome: Chromosome) -> tuple[list[Line], Integers]:
    """Pick rows until each cell is filled in enough of them. Return them, and how many fill each cell."""
    lines = []
    filled_counts = np.zeros(chromosome.cell_count, np.int64)
    for line in chromosome.read_lines(callset):
        cells = line.text.split("\t")[-chromosome.cell_count :]
        is_filled = np.array([cell.strip() not in ("", ".") for cell in cells])
        if (is_filled & (filled_counts < _ROWS_ASKED)).any():
            lines.append(line)
            filled_counts += is_filled
    return lines, filled_counts


def _count_fitting(callset: Callset, lines: list[Line], shift: int, missing_count: int) -> Integers:
    """Count, for each cell, the ranges that fit the genome of the sample `shift` columns to its right."""
    header = callset.header
    cells_before = ["."] * shift
    cells_after = ["."] * (missing_count - shift)
    padded_lines = []
    for line in lines:
        *fixed_fields, cells = line.text.split("\t", header.fixed_count)
        padded_lines.append(Line(line.number, "\t".join([*fixed_fields, *cells_before, cells, *cells_after])))

    ranges = Batch(callset.file, padded_lines).columns(Range)
    fits = (ranges.evidence == "confirmed") | (ranges.evidence == "similar")
    by_organism = np.bincount(ranges.organism_index[fits], minlength=len(header.organisms))
    by_column = by_organism[1:]  # The reference has no column.
    return by_column[len(cells_before) : len(by_column) - len(cells_after)]
