"""Work out whose sample each cell of a chromosome is, from SyRI's files or from the genomes."""

import re
from collections.abc import Iterable

import numpy as np

from pfflint import Batch, Callset, Line, Locus, Range, SyriFiles, unquote
from pfflint.arrays import Integers

from .chromosomes import Chromosome

_ROWS_ASKED = 20
_MOST_MISSING = 5
_CELL = re.compile(r"(?P<sequence>[^,]+):(?P<first>[0-9]{1,18})-[0-9]+(,.*)?")
_TARGET = re.compile(r"[^\t]+\t(?P<first>[0-9]{1,18})\t[0-9]+\t")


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
    for name, pairs in zip(owners, _first_ranges(callset, chromosome), strict=True):
        if 2 * syri.count_in_synals(name, pairs) <= len(pairs):
            return []
    return owners


def _first_ranges(callset: Callset, chromosome: Chromosome) -> list[list[tuple[Locus, Locus]]]:
    """Read the first base of each cell's first ranges on the reference, each with that of its target."""

    def locus(sequence: str, found: re.Match[str]) -> Locus:
        return Locus(sequence, int(found["first"]) - 1, int(found["first"]))

    by_cell: list[list[tuple[Locus, Locus]]] = [[] for _ in range(chromosome.cell_count)]
    for line in chromosome.lines(callset):
        text = unquote(line.text)
        fields = text.split("\t")
        target = _TARGET.match(text)
        if not target or fields[callset.header.layout.column_of("REP")] != "ref":
            continue
        for pairs, cell in zip(by_cell, fields[callset.header.fixed_count :], strict=False):
            if len(pairs) < _ROWS_ASKED and (own := _CELL.fullmatch(cell.strip())):
                pairs.append((locus(own["sequence"], own), locus(chromosome.name, target)))
        if all(len(pairs) == _ROWS_ASKED for pairs in by_cell):
            break
    return by_cell


def find_owners_in_genomes(callset: Callset, chromosome: Chromosome) -> list[str]:
    """Name the sample whose genome proves each cell. Empty unless all cells are proven."""
    samples, cell_count = callset.header.columns, chromosome.cell_count
    missing = len(samples) - cell_count
    if not callset.file.genomes or not 0 < missing <= _MOST_MISSING:
        return []
    asked = []
    filled = np.zeros(cell_count, np.int64)
    for line in chromosome.lines(callset):
        is_filled = np.array([cell.strip() not in ("", ".") for cell in line.text.split("\t")[-cell_count:]])
        if (is_filled & (filled < _ROWS_ASKED)).any():
            asked.append(line)
            filled += is_filled
    # A cell can belong up to `missing` columns further right. There is one row for each such shift.
    agreeing = np.array([_count_agreeing(callset, asked, shift, missing) for shift in range(missing + 1)])
    second, best = np.sort(agreeing, axis=0)[-2:]
    columns = np.arange(cell_count) + agreeing.argmax(axis=0)
    is_proven = (best > 2 * second) & (2 * best >= filled)
    if not is_proven.all() or not (np.diff(columns) > 0).all():
        return []
    return [samples[column].name for column in columns.tolist()]


def _count_agreeing(callset: Callset, lines: list[Line], shift: int, missing: int) -> Integers:
    """Count, for each cell, the ranges that fit the genome of the sample so many columns to its right."""
    header = callset.header
    padded = []
    for number, text in lines:
        *fixed, cells = text.split("\t", header.fixed_count)
        padded.append(Line(number, "\t".join([*fixed, *["."] * shift, cells, *["."] * (missing - shift)])))
    ranges = Batch(callset.file, padded).columns(Range)
    fits = (ranges.evidence == "confirmed") | (ranges.evidence == "similar")
    by_sample = np.bincount(ranges.organism_index[fits], minlength=len(header.organisms))[1:]
    return by_sample[shift : len(by_sample) - missing + shift]
