"""Rows of the `bed` dialect: the n-th item of each cell belongs to the n-th record."""

from collections.abc import Sequence
from itertools import zip_longest

from pfflint.syntax.grammar import Production
from pfflint.syntax.pff.header import REFERENCE, Organism
from pfflint.syntax.pff.positioned import PositionedRow, Triple
from pfflint.syntax.pff.ranges import Aim, Alignment, Item, field_and_item
from pfflint.syntax.pff.row import Cell, Record, RepresentativeFault, item_bounds

ABSENT = ("-",)
_ANNOTATION = Production("pff", "bed_annotation")
_ITEM = Production("pff", "bed_item")


class BedRow(PositionedRow):
    def _read(self, unusual: Sequence[Organism], plain_count: int) -> None:
        position = self._read_position()
        self._read_annotation(_ANNOTATION)
        numbers = self.annotation.numbers if self.annotation else None
        if numbers or position.has_dot or not plain_count or not all(map(self._is_like_plain, unusual)):
            self._read_records(position, numbers)
            return
        # Every item is known to name `ref`, so the plain cells need not be parsed.
        assert self.header.reference
        present = plain_count + sum(len(self.cell(organism).ranges) for organism in unusual)
        target = self._as_range(position, self.header.reference)
        self.records.append(Record(present + 1, self.header.reference, target))
        self._common_aim = self.records[0].aim

    def _is_like_plain(self, organism: Organism) -> bool:
        cell = self.cell(organism)
        return len(cell.items) == 1 and all(item.representative == REFERENCE for item in cell.ranges)

    def _read_records(self, position: Triple, numbers: range | None) -> None:
        fields = [
            self._fields.squeezed(column) for column in range(self.header.fixed_count, len(self.header.names))
        ]
        counts = [field.text.count(";") + 1 for field in fields]
        if self.annotation:
            expected = self.annotation.record_count
            self.miscounted = next(
                (pair for pair in zip(fields, counts, strict=True) if pair[1] != expected), None
            )
        if self.miscounted:
            return
        cells = self.cells
        # A collapsed or broken row without any range does not say whose it is.
        may_be_private = not numbers and max(counts) == 1 and not self.has_rejected_item
        for items in zip_longest(*(cell.items for cell in cells)):
            record = Record(sum(map(bool, items)))
            if may_be_private and not record.degree:
                record.representative = self.header.reference
            self._find_representative(record, [item for item in items if item], position)
            self.records.append(record)

    def _find_representative(self, record: Record, items: list[Item], position: Triple) -> None:
        for item in items:
            named = self.header.organism(item.representative)
            record.representative = record.representative or named
            if not record.fault and (not named or named is not record.representative):
                span = item.representative_span
                record.fault = RepresentativeFault(
                    "second" if named else "unknown", item.representative, span
                )
        if not record.representative:
            return
        if not record.representative.is_identified:
            record.is_judged = False
            return
        own = next((item for item in items if item.place.column is record.representative), None)
        record.degree += not own
        if record.representative is not self.header.reference:
            record.target = own
        elif not position.has_dot:
            record.target = self._fixed[0] if self._fixed else self._as_range(position, record.representative)
        elif not record.fault:
            span = items[0].representative_span if items else position.fields[0].span()
            record.fault = RepresentativeFault("no-coordinates", REFERENCE, span)

    def _read_cell(self, cell: Cell) -> None:
        for start, end in item_bounds(cell.field.text):
            is_absent = end == start + 1 and cell.field.text[start] in ABSENT
            cell.items.append(None if is_absent else self._read_item(_ITEM, cell, start, end))

    def _aim(self, alignment: Alignment) -> Aim:
        return self.records[field_and_item(alignment.query.slot)[1]].aim
