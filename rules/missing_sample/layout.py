"""Put a chromosome's cells under the names of their samples."""

from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from pfflint import Callset, Fix, FreeIds, Header, Line, OddLine, Row, SyriFiles, unquote
from pfflint.arrays import Integers

from .._edits import is_header_line
from .chromosomes import Chromosome
from .owners import find_owners_in_syri


class CellPlan(NamedTuple):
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
        """Return a row's new text, which has `.` for each sample that owns no cell."""
        fields = line.text.split("\t")
        if line.number in self.new_ids:
            fields[self.ann_column] = self.new_ids[line.number]
        cell_by_owner = dict(zip(self.owners, fields[self.fixed_count :], strict=True))
        cells = [cell_by_owner.get(name, ".") for name in self.columns]
        return "\t".join([*fields[: self.fixed_count], *cells])


def lay_out(callset: Callset, chromosome: Chromosome, owners: list[str], columns: list[str]) -> CellPlan:
    """Plan how to write a chromosome, whose cells belong to `owners`, under a header with `columns`."""
    lacks_a_sample = len(owners) < len(columns)
    header = callset.header
    new_ids = _rename_cores(header, chromosome.read_lines(callset)) if lacks_a_sample else {}
    return CellPlan(owners, columns, new_ids, header.layout.column_of("ANN"), header.fixed_count)


def _rename_cores(header: Header, lines: Iterable[Line]) -> dict[int, str]:
    """Make each CORESYN a MERASYN with a free number. A doubled row stays, so that it is seen as that."""
    ann_column = header.layout.column_of("ANN")
    used_ids = []
    core_ids = {}
    fields_above: list[str] = []
    for line in lines:
        fields = unquote(line.text).split("\t")
        lacks_a_cell = "." in fields[header.fixed_count :]
        row_id = fields.pop(ann_column).strip()
        is_doubled = lacks_a_cell and fields == fields_above
        if not row_id.upper().startswith("CORE"):
            used_ids.append(row_id)
        elif not is_doubled:
            core_ids[line.number] = row_id
        fields_above = fields
    free_ids = FreeIds(used_ids)
    return {line_number: free_ids.as_merasyn(row_id) for line_number, row_id in core_ids.items()}


def widen_header(callset: Callset, chromosomes: list[Chromosome]) -> Fix | None:
    """Make the fix that adds the samples that the header lacks, or return None if a cell's sample is unknown.

    SyRI's files must show the sample of each cell. A chromosome that has just the header's columns keeps
    their names, unless those files give it synteny in a sample that the header lacks.
    """
    row_count = len(callset.rows) + len(callset.unread_rows)
    has_unassigned_rows = sum(len(chromosome.line_numbers) for chromosome in chromosomes) < row_count
    if has_unassigned_rows:
        return None
    written_names = [sample.name for sample in callset.header.columns]
    owner_lists = [_find_owners(callset, chromosome, written_names) for chromosome in chromosomes]
    are_all_owners_known = all(owner_lists)
    if not are_all_owners_known:
        return None

    columns = sorted(set(written_names).union(*owner_lists))
    last_line = max(chromosome.line_numbers[-1] for chromosome in chromosomes)
    plans: list[CellPlan] = []
    plan_of_line = np.zeros(last_line + 1, np.int32)
    for chromosome, owners in zip(chromosomes, owner_lists, strict=True):
        plan_of_line[chromosome.line_numbers] = len(plans)
        plans.append(lay_out(callset, chromosome, owners, columns))
    title = "Add the missing samples to the header, and put each cell under its sample"
    return Fix(title, rewrite=partial(_widen_line, plans, plan_of_line))


def _find_owners(callset: Callset, chromosome: Chromosome, written_names: list[str]) -> list[str]:
    """Name the sample of each of a chromosome's cells, among all that have SyRI files. Empty if unknown."""
    syri = callset.shared(SyriFiles)
    candidates = list(callset.file.settings.syri)
    with_synteny = {name for name in candidates if syri.has_synteny(name, chromosome.name)}
    # A chromosome with the header's width may have other samples than the header all the same.
    if chromosome.cell_count == len(written_names) and with_synteny <= set(written_names):
        return written_names
    return find_owners_in_syri(callset, chromosome, candidates)


def _widen_line(plans: list[CellPlan], plan_of_line: Integers, subject: Header | Row | OddLine) -> str | None:
    """Return a line's new text, or None if it does not have the cells that its plan expects."""
    line = subject.line
    if is_header_line(subject):
        any_plan = plans[0]
        fixed_names = line.text.split("\t")[: any_plan.fixed_count]
        return "\t".join([*fixed_names, *any_plan.columns])
    plan = plans[plan_of_line[line.number]]
    has_its_cells = line.text.count("\t") + 1 == plan.fixed_count + len(plan.owners)
    return plan.apply(line) if has_its_cells else None
