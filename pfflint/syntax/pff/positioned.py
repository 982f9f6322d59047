"""What `bed` and `psf` rows share: CHR, START, END and a numbered annotation."""

from typing import NamedTuple

from pfflint.coordinates import MAX_COORDINATE
from pfflint.syntax.grammar import Failure, Production
from pfflint.syntax.numbers import whole_number
from pfflint.syntax.pff.annotations import VOCABULARY, Annotation
from pfflint.syntax.pff.fields import Field
from pfflint.syntax.pff.header import Organism
from pfflint.syntax.pff.ranges import FixedRange, Item
from pfflint.syntax.pff.row import Cell, Rejected, Row

_CHROMOSOME = Production("pff", "chromosome")
_COORDINATE = Production("pff", "coordinate")
_ANN_COLUMN = 3


class Triple(NamedTuple):
    """Three fixed fields, which the representative may make a range. None is `.` or rejected."""

    fields: tuple[Field, Field, Field]
    sequence: str | None
    first: int | None
    last: int | None

    @property
    def has_dot(self) -> bool:
        name, first, last = self.fields
        return name.text in ("", ".") or first.text == "." or last.text == "."


class PositionedRow(Row):
    def _read_position(self) -> Triple:
        triple = self._read_triple(0)
        self.chromosome = triple.sequence
        if triple.first is not None and triple.first <= MAX_COORDINATE:
            self.position = triple.first
        return triple

    def _read_triple(self, column: int) -> Triple:
        name = self._fields.squeezed(column)
        first, last = self._fields.trimmed(column + 1), self._fields.trimmed(column + 2)
        sequence = None
        if name.text not in ("", ".") and self._match(_CHROMOSOME, name, 0, len(name.text)):
            sequence, self._bare[column] = name.text, name
        return Triple((name, first, last), sequence, self._coordinate(first), self._coordinate(last))

    def _coordinate(self, field: Field) -> int | None:
        if field.text != "." and self._match(_COORDINATE, field, 0, len(field.text)):
            return whole_number(field.text)
        return None

    def _as_range(self, triple: Triple, organism: Organism) -> FixedRange | None:
        fields, sequence, first, last = triple
        if sequence is None or first is None or last is None:
            return None
        fixed = FixedRange(self, self._places.in_fixed_field(organism, sequence), fields, first, last)
        self._fixed.append(fixed)
        del self._bare[fields[0].index]
        if fixed.out_of_bounds and fields[0].index == 0:
            self.position = None
        return fixed

    def _read_annotation(self, production: Production) -> None:
        field = self._fields.trimmed(_ANN_COLUMN)
        found = self._match(production, field, 0, len(field.text))
        if not found:
            return
        label, first, last = found["Type"], found["First"], found.groupdict().get("Last")
        behaviour = VOCABULARY[self.header.dialect].get(label.upper())
        numbers = range(whole_number(first), whole_number(last) + 1) if last else None
        if behaviour and not first:
            failure = Failure(len(label), f"a number after {label}", "")
        elif numbers is not None and not numbers:
            failure = Failure(found.start("Last"), "a number that is not below the first one", last or "")
        else:
            self.annotation, self.type = Annotation(field, label, behaviour, numbers), behaviour
            return
        self.rejected.append(Rejected(field, 0, len(field.text), False, failure))

    def _read_item(self, production: Production, cell: Cell, start: int, end: int) -> Item | None:
        found = self._match(production, cell.field, start, end)
        if not found:
            return None
        item = self._item(cell, found)
        if found.start("Cigar") >= 0:
            self._align(cell, item, found.start("Cigar"), found)
        return item
