"""The fixed fields of each row. The grammar judges one of each that differ only in their last number."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pfflint.arrays import Flags, Integers
from pfflint.syntax.annotations import ParsedType, leading_type, read_type
from pfflint.syntax.grammar import Production
from pfflint.syntax.header import Header
from pfflint.syntax.table.text import Text

CHROMOSOME = Production("pff", "chromosome")
_ANY_CHROMOSOME = Production("pff", "any_chromosome")
COORDINATE = Production("pff", "coordinate")


class WrittenLoci(NamedTuple):
    """CHR, START and END, or RCHR, RSTART and REND. Each value is -1 if its field is `.` or rejected."""

    name: Integers
    """An index into `FixedColumns.names`."""
    first: Integers
    last: Integers
    has_dot: Flags


class FixedColumns:
    def __init__(self, text: Text, header: Header) -> None:
        self._text = text
        self.size = len(text.starts)
        self.is_rejected = np.zeros((self.size, header.fixed_count), np.bool_)
        self.names: list[str] = []
        layout = header.layout
        self.type_column = layout.column_of("ANN")
        self.triples = {column: self._triple(column) for column in layout.range_columns}

        starts, ends = text.starts[:, self.type_column], text.ends[:, self.type_column]
        self.type_number, number_starts = text.numbers_before(starts, ends)
        # A label of `ann` and the span of a collapsed row are read whole.
        is_whole = (text.data[number_starts - 1] == ord("-")) | (not layout.has_numbered_types)
        self.type_number[is_whole], number_starts = 0, np.where(is_whole, ends, number_starts)
        self.type_digits = ends - number_starts
        self.type_shapes, self.type_index = self._shapes(starts, number_starts, ends)
        verdicts = [read_type(shape, layout) for shape in self.type_shapes]
        is_accepted = np.array([isinstance(each, ParsedType) for each in verdicts], np.bool_)
        self.is_rejected[:, self.type_column] = ~is_accepted[self.type_index]
        self.types = [
            verdict if isinstance(verdict, ParsedType) else leading_type(shape)
            for shape, verdict in zip(self.type_shapes, verdicts, strict=True)
        ]

    def of_types(self, fact: Callable[[ParsedType], Any], dtype: type = np.bool_) -> NDArray[Any]:
        """For each row. It is 0 where not even the type can be read."""
        facts: NDArray[Any] = np.array([fact(each) if each else 0 for each in self.types], dtype)
        return facts[self.type_index]

    def is_type(self, *names: str | None) -> Flags:
        """None stands for a type that is unreadable or unknown."""
        return np.array([(each and each.type) in names for each in self.types], np.bool_)[self.type_index]

    def _shapes(self, starts: Integers, lead_ends: Integers, ends: Integers) -> tuple[list[str], Integers]:
        """Each distinct text, with 0 for its last number, and which of them each field has."""
        leads, lead_index = self._text.distinct(starts, lead_ends)
        return [lead + number for lead in leads for number in ("", "0")], 2 * lead_index + (lead_ends < ends)

    def _triple(self, column: int) -> WrittenLoci:
        names, index = self._text.distinct(self._text.starts[:, column], self._text.ends[:, column])
        has_dot, is_name = self._judge(column, names, index, _ANY_CHROMOSOME, ("", "."))
        values = [np.where(is_name, index + len(self.names), -1)]
        self.names += names
        for each in (column + 1, column + 2):
            starts, ends = self._text.starts[:, each], self._text.ends[:, each]
            numbers, number_starts = self._text.numbers_before(starts, ends)
            shapes, shape_index = self._shapes(starts, number_starts, ends)
            is_dot, is_number = self._judge(each, shapes, shape_index, COORDINATE, (".",))
            values.append(np.where(is_number, numbers, -1))
            has_dot |= is_dot
        return WrittenLoci(values[0], values[1], values[2], has_dot)

    def _judge(
        self, column: int, shapes: list[str], index: Integers, production: Production, dots: tuple[str, ...]
    ) -> tuple[Flags, Flags]:
        """Whether each field is a dot, and whether it is a value. Any other is rejected."""
        is_dot = np.array([each in dots for each in shapes], np.bool_)[index]
        matches = np.array([bool(production.pattern.match(each)) for each in shapes], np.bool_)
        is_value = matches[index] & ~is_dot
        self.is_rejected[:, column] = ~(is_dot | is_value)
        return is_dot, is_value
