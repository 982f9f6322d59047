"""Put a chromosome's cells under the names of their samples."""

from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from pfflint import Callset, Fix, FreeIds, Header, Line, OddLine, Row, SyriFiles, unquote
from pfflint.arrays import Integers

from .chromosomes import Chromosome
from .owners import find_owners_in_syri


class CellLayout(NamedTuple):
    """How the rows of one chromosome are to be written."""

    owners: list[str]
    """The sample of each cell that they have now."""
    columns: list[str]
    """The samples of the header."""
    new_ids: dict[int, str]
    """By line, for the CORESYN rows that are no longer in all samples."""
    ann_column: int
    fixed_count: int

    def apply(self, line: Line) -> str:
        fields = line.text.split("\t")
        fields[self.ann_column] = self.new_ids.get(line.number, fields[self.ann_column])
        cells = dict(zip(self.owners, fields[self.fixed_count :], strict=True))
        return "\t".join([*fields[: self.fixed_count], *(cells.get(name, ".") for name in self.columns)])


def lay_out(callset: Callset, chromosome: Chromosome, owners: list[str], columns: list[str]) -> CellLayout:
    lacks_a_sample = len(owners) < len(columns)
    header = callset.header
    new_ids = _rename_cores(header, chromosome.lines(callset)) if lacks_a_sample else {}
    return CellLayout(owners, columns, new_ids, header.layout.column_of("ANN"), header.fixed_count)


def _rename_cores(header: Header, lines: Iterable[Line]) -> dict[int, str]:
    """Make each CORESYN a MERASYN with a free number. A doubled row stays, so that it is seen as that."""
    free_ids_from = []
    cores = {}
    above: list[str] = []
    for number, text in lines:
        fields = unquote(text).split("\t")
        lacks_a_cell = "." in fields[header.fixed_count :]
        annotation = fields.pop(header.layout.column_of("ANN")).strip()
        if not annotation.upper().startswith("CORE"):
            free_ids_from.append(annotation)
        elif fields != above or not lacks_a_cell:
            cores[number] = annotation
        above = fields
    free_ids = FreeIds(free_ids_from)
    return {number: free_ids.as_merasyn(annotation) for number, annotation in cores.items()}


def widen_header(callset: Callset, chromosomes: list[Chromosome]) -> Fix | None:
    """Add the samples that the header lacks. None unless SyRI's files show the sample of every cell."""
    written = [sample.name for sample in callset.header.columns]
    row_count = len(callset.rows) + len(callset.unread_rows)
    if sum(len(chromosome.line_numbers) for chromosome in chromosomes) < row_count:
        return None
    syri, candidates = callset.shared(SyriFiles), list(callset.file.settings.syri)
    owners_by_chromosome = []
    for chromosome in chromosomes:
        with_synteny = {name for name in candidates if syri.has_synteny(name, chromosome.name)}
        # A chromosome with the header's width may have other samples than the header all the same.
        if chromosome.cell_count == len(written) and with_synteny <= set(written):
            owners_by_chromosome.append(written)
        else:
            owners_by_chromosome.append(find_owners_in_syri(callset, chromosome, candidates))
    if not all(owners_by_chromosome):
        return None

    columns = sorted(set(written).union(*owners_by_chromosome))
    layouts: list[CellLayout] = []
    layout_of_line = np.zeros(max(chromosome.line_numbers[-1] for chromosome in chromosomes) + 1, np.int32)
    for chromosome, owners in zip(chromosomes, owners_by_chromosome, strict=True):
        layout_of_line[chromosome.line_numbers] = len(layouts)
        layouts.append(lay_out(callset, chromosome, owners, columns))
    title = "Add the missing samples to the header, and put each cell under its sample"
    return Fix(title, rewrite=partial(_rewrite, layouts, layout_of_line))


def _rewrite(
    layouts: list[CellLayout], layout_of_line: Integers, subject: Header | Row | OddLine
) -> str | None:
    line = subject.line
    if isinstance(subject, Header) or (isinstance(subject, OddLine) and subject.kind == "same-header"):
        return "\t".join([*line.text.split("\t")[: layouts[0].fixed_count], *layouts[0].columns])
    layout = layouts[layout_of_line[line.number]]
    has_its_cells = line.text.count("\t") + 1 == layout.fixed_count + len(layout.owners)
    return layout.apply(line) if has_its_cells else None
