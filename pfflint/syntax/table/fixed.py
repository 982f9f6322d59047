"""The fixed fields of each row, which come before the samples' cells.

The grammar judges each shape only once. A field's shape is its text with 0 in place of the number that it
ends with, so `CORESYN1` and `CORESYN25` share `CORESYN0`, and all valid coordinates share `0`.

A triple is three columns that give a range: CHR, START and END, or RCHR, RSTART and REND.
"""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pfflint.arrays import Flags, Integers
from pfflint.syntax.annotations import ParsedType, leading_type, read_type
from pfflint.syntax.dialects import Layout
from pfflint.syntax.grammar import Failure, Production
from pfflint.syntax.header import Header
from pfflint.syntax.table.text import DASH, Text

CHROMOSOME = Production("pff", "chromosome")
_ANY_CHROMOSOME = Production("pff", "any_chromosome")
COORDINATE = Production("pff", "coordinate")
_END_OF_AN_ITEM = re.compile(r":[0-9]+-[0-9]+(?=;)")
# In each dialect that has CHR.
CHR_COLUMN = 0


def judge_rejected_chromosome(text: str) -> Production | Failure:
    """Return the rule of the grammar that can explain a rejected CHR or RCHR, or else what is wrong."""
    if not CHROMOSOME.pattern.match(text):
        return CHROMOSOME
    # A name may hold a semicolon, but one after coordinates shows that this is a list of items.
    items = _END_OF_AN_ITEM.search(text)
    assert items, "that is all that `any_chromosome` rejects and `chromosome` accepts"
    return Failure(items.end(), "nothing more", ";")


class WrittenLoci(NamedTuple):
    """One triple in all rows. Each value is -1 if its field is `.` or rejected."""

    name: Integers
    """An index into `FixedColumns.names`."""
    first: Integers
    last: Integers
    has_dot: Flags
    """Whether any of the three is `.`. An empty name counts as one."""


class FixedColumns:
    """The triples and the ANN of all rows."""

    def __init__(self, text: Text, header: Header) -> None:
        self._text = text
        self.size = len(text.starts)
        self.is_rejected = np.zeros((self.size, header.fixed_count), np.bool_)
        """By row and column, whether the grammar rejects the field."""
        self.names: list[str] = []
        """The different texts of CHR, and then those of RCHR."""
        self.triples = {column: self._read_triple(column) for column in header.layout.range_columns}
        """By the first of their columns."""
        self.type_column = header.layout.column_of("ANN")
        self._read_types(header.layout)

    def of_types(self, fact: Callable[[ParsedType], Any], dtype: type = np.bool_) -> NDArray[Any]:
        """Return a fact about each row's type. It is 0 where not even the type can be read."""
        facts: NDArray[Any] = np.array([fact(parsed) if parsed else 0 for parsed in self.types], dtype)
        return facts[self.type_index]

    def is_type(self, *names: str | None) -> Flags:
        """Say whether each row has one of these types. None stands for one that is unreadable or unknown."""
        return np.array([name in names for name in self.type_names], np.bool_)[self.type_index]

    def _read_types(self, layout: Layout) -> None:
        """Read ANN. Each row's `type_index` points into `type_shapes`, `types` and `type_names`."""
        starts = self._text.starts[:, self.type_column]
        ends = self._text.ends[:, self.type_column]
        self.type_number, number_starts = self._text.read_last_numbers(starts, ends)
        # A label of `ann` and the span of a collapsed row are read whole.
        is_whole = (self._text.data[number_starts - 1] == DASH) | (not layout.has_numbered_types)
        self.type_number[is_whole] = 0
        number_starts = np.where(is_whole, ends, number_starts)
        self.type_digits = ends - number_starts
        self.type_shapes, self.type_index = self._find_shapes(starts, number_starts, ends)

        verdicts = [read_type(shape, layout) for shape in self.type_shapes]
        is_accepted = np.array([isinstance(verdict, ParsedType) for verdict in verdicts], np.bool_)
        self.is_rejected[:, self.type_column] = ~is_accepted[self.type_index]
        self.types = [
            verdict if isinstance(verdict, ParsedType) else leading_type(shape)
            for shape, verdict in zip(self.type_shapes, verdicts, strict=True)
        ]
        self.type_names = [parsed.type if parsed else None for parsed in self.types]

    def _read_triple(self, column: int) -> WrittenLoci:
        name, name_is_dot = self._read_names(column)
        first, first_is_dot = self._read_coordinates(column + 1)
        last, last_is_dot = self._read_coordinates(column + 2)
        return WrittenLoci(name, first, last, has_dot=name_is_dot | first_is_dot | last_is_dot)

    def _read_names(self, column: int) -> tuple[Integers, Flags]:
        """Return each field's index into `names` or -1, and whether it is a dot."""
        names, name_index = self._text.distinct(self._text.starts[:, column], self._text.ends[:, column])
        is_dot, is_name = self._judge(column, names, name_index, _ANY_CHROMOSOME, dots=("", "."))
        indices = np.where(is_name, name_index + len(self.names), -1)
        self.names += names
        return indices, is_dot

    def _read_coordinates(self, column: int) -> tuple[Integers, Flags]:
        """Return each field's number or -1, and whether it is a dot."""
        starts = self._text.starts[:, column]
        ends = self._text.ends[:, column]
        numbers, number_starts = self._text.read_last_numbers(starts, ends)
        shapes, shape_index = self._find_shapes(starts, number_starts, ends)
        is_dot, is_number = self._judge(column, shapes, shape_index, COORDINATE, dots=(".",))
        return np.where(is_number, numbers, -1), is_dot

    def _find_shapes(
        self, starts: Integers, number_starts: Integers, ends: Integers
    ) -> tuple[list[str], Integers]:
        """Return the shapes, and for each field the index of its shape.

        What leads a number is listed without one and with one. So the fields `A1`, `B` and `A25` give
        the shapes `A`, `A0`, `B` and `B0`, and the indices 1, 2 and 1.
        """
        leads, lead_index = self._text.distinct(starts, number_starts)
        shapes = [lead + number for lead in leads for number in ("", "0")]
        has_number = number_starts < ends
        return shapes, 2 * lead_index + has_number

    def _judge(
        self,
        column: int,
        shapes: list[str],
        shape_index: Integers,
        production: Production,
        dots: tuple[str, ...],
    ) -> tuple[Flags, Flags]:
        """Say whether each field is a dot, and whether it is a value. Mark any other as rejected."""
        is_dot = np.array([shape in dots for shape in shapes], np.bool_)[shape_index]
        matches = np.array([bool(production.pattern.match(shape)) for shape in shapes], np.bool_)
        is_value = matches[shape_index] & ~is_dot
        self.is_rejected[:, column] = ~(is_dot | is_value)
        return is_dot, is_value
