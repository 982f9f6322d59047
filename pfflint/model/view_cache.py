"""Make the views of one table, and turn offsets in its text into spans."""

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
    """Makes each view of a table once, so that views can be compared with `is`.

    A plural holds columns by their names, and a singular holds views by their indices:
    `ranges["start"][3]` is `range[3].start`.
    """

    def __init__(self, table: Rows, written: list[str]) -> None:
        """`written` has the text of each row, with the quotes and whitespace that the table dropped."""
        self.table = table
        self.written = written
        self.evidence = Evidence(table.ranges, table.alignments)

        self.rows = Lists(table)
        self.items = Lists(table.items)
        self.records = Lists(table.records)
        self.ranges = Lists(table.ranges, self.evidence)
        self.alignments = Lists(table.alignments)

        self.row: _OnDemand[Row] = _OnDemand(self._make_row)
        self.record: _OnDemand[Record] = _OnDemand(self._make_record)
        self.range: _OnDemand[Range] = _OnDemand(self._make_range)
        self.alignment: _OnDemand[Alignment] = _OnDemand(self._make_alignment)
        self.field: _OnDemand[Field] = _OnDemand(self._make_field)
        """By its number, counted through all rows."""
        self._fields_of_row: _OnDemand[Fields] = _OnDemand(self._split_row)

    def _make_row(self, index: int) -> Row:
        return Row(self, self.rows, index)

    def _make_record(self, index: int) -> Record:
        return Record(self, self.records, index)

    def _make_range(self, index: int) -> Range:
        view_type = Item if self.ranges["is_item"][index] else Range
        return view_type(self, self.ranges, index)

    def _make_alignment(self, index: int) -> Alignment:
        return Alignment(self, self.alignments, index)

    def _make_field(self, number: int) -> Field:
        row, column = divmod(number, len(self.table.header.names))
        fields = self._fields_of_row[row]
        return fields.squeezed(column) if self.table.header.is_squeezed(column) else fields.trimmed(column)

    def _split_row(self, row: int) -> Fields:
        return Fields(self.row[row].line, blank_quotes(self.written[row]))

    def span(self, field: int, start: int, end: int) -> Span:
        """Return where a part of a field is written, given its offsets in the table's text."""
        row = field // len(self.table.header.names)
        line = self.written[row]
        field_starts = self.table.text.starts
        # Nearly always nothing was dropped from the row, so that its offsets are those of the line.
        if len(line) == len(self.table.texts[row]):
            row_start = field_starts.item(row, 0)
            return Span(self.rows["line_number"][row], start - row_start, end - row_start, line)
        field_start = field_starts.item(field)
        return self.field[field].span(start - field_start, end - field_start)

    def field_span(self, row: int, column: int) -> Span:
        text = self.table.text
        field = row * len(self.table.header.names) + column
        return self.span(field, text.starts.item(field), text.ends.item(field))


class _OnDemand(dict[int, Value]):
    """Makes each value from its index, when it is first asked for."""

    def __init__(self, make: Callable[[int], Value]) -> None:
        self._make = make

    def __missing__(self, index: int) -> Value:
        value = self._make(index)
        self[index] = value
        return value
