"""Rows of the `psf` dialect: one record, whose representative has fixed columns of its own."""

from collections.abc import Sequence

from pfflint.syntax.grammar import Production
from pfflint.syntax.pff.fields import squeeze
from pfflint.syntax.pff.header import Organism
from pfflint.syntax.pff.positioned import PositionedRow, Triple
from pfflint.syntax.pff.ranges import Aim, Alignment, Range
from pfflint.syntax.pff.row import Cell, Record, RepresentativeFault

ABSENT = ("", ".")
_ANNOTATION = Production("pff", "psf_annotation")
_ITEM = Production("pff", "psf_item")
_REP_COLUMN = 4
_NO_TRIPLE = [".", ".", "."]


class PsfRow(PositionedRow):
    def _read(self, unusual: Sequence[Organism], plain_count: int) -> None:
        position = self._read_position()
        self._read_annotation(_ANNOTATION)
        present = plain_count + sum([bool(self.cell(organism).items) for organism in unusual])
        self.records.append(self._read_record(position, present))
        self._common_aim = self.records[0].aim

    def _read_record(self, position: Triple, present: int) -> Record:
        name = self._fields.trimmed(_REP_COLUMN)
        representative = self.header.organism(squeeze(name.text))
        is_reference = representative is self.header.reference
        triple = position
        if not is_reference or self._fields.fixed[_REP_COLUMN + 1 :] != _NO_TRIPLE:
            own = self._read_triple(_REP_COLUMN + 1)
            triple = position if is_reference else own
        if not representative:
            return Record(present, fault=RepresentativeFault("unknown", name.text, name.span()))
        if not representative.is_identified:
            return Record(present, representative, is_judged=False)
        has_own_cell = not is_reference and self.cell(representative).items
        record = Record(present + (not has_own_cell), representative, self._as_range(triple, representative))
        if triple.has_dot:
            record.fault = RepresentativeFault("no-coordinates", name.text, name.span())
        elif record.target and not is_reference and not self._own_cell_agrees(representative, record.target):
            record.fault = RepresentativeFault("other-range", name.text, name.span())
        return record

    def _own_cell_agrees(self, representative: Organism, target: Range) -> bool:
        for own in self.cell(representative).ranges:
            own.is_counted = False
            own.is_echo = own.is_at(target)
            return own.is_echo or not (own.usable and target.usable)
        return True

    def _read_cell(self, cell: Cell) -> None:
        if cell.field.text not in ABSENT:
            cell.items.append(self._read_item(_ITEM, cell, 0, len(cell.field.text)))

    def _aim(self, alignment: Alignment) -> Aim:
        return self.records[0].aim
