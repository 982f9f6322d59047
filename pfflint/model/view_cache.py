"""Make the views of one table."""

from collections.abc import Callable

from pfflint.model.alignments import Alignment
from pfflint.model.evidence import Evidence
from pfflint.model.ranges import Item, Range
from pfflint.model.rows import Record, Row
from pfflint.model.view import Lists, Value
from pfflint.source.spans import Span
from pfflint.syntax.fields import Field, Fields, blank_quotes
from pfflint.syntax.table.rows import Rows


class ViewCache:
    """Makes each view of a table once, so that views can be compared with `is`."""

    def __init__(self, table: Rows, written: list[str]) -> None:
        self.table, self.written = table, written
        self.rows, self.items, self.records = Lists(table), Lists(table.items), Lists(table.records)
        self.evidence = Evidence(table.ranges, table.alignments)
        self.ranges, self.alignments = Lists(table.ranges, self.evidence), Lists(table.alignments)
        self.row: _Made[Row] = _Made(lambda at: Row(self, self.rows, at))
        self.record: _Made[Record] = _Made(lambda at: Record(self, self.records, at))
        self.alignment: _Made[Alignment] = _Made(lambda at: Alignment(self, self.alignments, at))
        self.range: _Made[Range] = _Made(
            lambda at: (Item if self.ranges["is_item"][at] else Range)(self, self.ranges, at)
        )
        self.field: _Made[Field] = _Made(self._field)
        """By its number through all rows."""
        self._fields: _Made[Fields] = _Made(lambda at: Fields(self.row[at].line, blank_quotes(written[at])))

    def _field(self, number: int) -> Field:
        row, column = divmod(number, len(self.table.header.names))
        fields = self._fields[row]
        return fields.squeezed(column) if self.table.header.is_squeezed(column) else fields.trimmed(column)

    def span(self, field: int, start: int, end: int) -> Span:
        """From offsets in the table's text."""
        row, starts = field // len(self.table.header.names), self.table.text.starts
        # Nearly always nothing was dropped from the row, so that its offsets are those of the line.
        if len(line := self.written[row]) == len(self.table.texts[row]):
            origin = starts.item(row, 0)
            return Span(self.rows["line_number"][row], start - origin, end - origin, line)
        return self.field[field].span(start - starts.item(field), end - starts.item(field))

    def field_span(self, row: int, column: int) -> Span:
        text, field = self.table.text, row * len(self.table.header.names) + column
        return self.span(field, text.starts.item(field), text.ends.item(field))


class _Made(dict[int, Value]):
    def __init__(self, make: Callable[[int], Value]) -> None:
        self._make = make

    def __missing__(self, index: int) -> Value:
        view = self[index] = self._make(index)
        return view
