"""A block of lines, parsed."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from pfflint.arrays import Integers, changes, distinct, run_bounds
from pfflint.coordinates import MAX_COORDINATE
from pfflint.model.alignments import Alignment
from pfflint.model.columns import Columns, Subject
from pfflint.model.ranges import BareName, Range
from pfflint.model.rows import Row
from pfflint.model.views import Views
from pfflint.source.reader import Block
from pfflint.source.spans import Line
from pfflint.syntax.file import File
from pfflint.syntax.lines import OddLine, sort_lines
from pfflint.syntax.table.places import Place
from pfflint.syntax.table.rows import Rows
from pfflint.syntax.table.text import Text


class Run(NamedTuple):
    """Ranges on one sequence and haplotype of one organism, in file order, as parallel columns."""

    column: int | None
    """The organism's column."""
    sequence: str
    haplotype: str
    starts: Sequence[int]
    ends: Sequence[int]
    lines: Sequence[int]
    slots: Sequence[int]
    is_ascending: bool = False
    """Whether each range is known to start at or after the end of the one before."""


class Batch:
    """Some lines of a file, in order."""

    def __init__(self, file: File, lines: Block | Iterable[Line]) -> None:
        assert file.header, "only a file with a header has rows"
        self.file, self.header = file, file.header
        self._above = Line(0, "")
        if isinstance(lines, Block):
            self._above = Line(lines.first_line - 1, lines.line_above)
            texts = lines.texts()
            numbers: Sequence[int] = range(lines.first_line, lines.first_line + len(texts))
        else:
            lines = list(lines)
            numbers, texts = [line.number for line in lines], [line.text for line in lines]
        found = sort_lines(numbers, texts, file, self.header)
        self.odd_lines, self.abandoned_at = found.odd_lines, found.abandoned_at
        self.row_count = len(found.numbers) + sum(
            odd.kind in ("field-count", "misdelimited") for odd in self.odd_lines
        )
        """With the rows that could not be read."""
        if self.header.columns:
            self._read(found.numbers, found.written, found.cleaned, found.field_ends)

    def _read(
        self,
        numbers: Sequence[int],
        written: list[str],
        cleaned: list[str],
        field_ends: Integers | None = None,
    ) -> None:
        text = Text(cleaned, len(self.header.names), field_ends)
        self.table = Rows(self.file, self.header, np.array(numbers, np.int64), text, self._above)
        self.views = Views(self.table, written)
        if self.header.dialect != "bed":
            return
        due = self.table.fixed.of_types(lambda each: min(each.record_count, 1 << 62), np.int64)[:, None]
        is_miscounted = (self.table.items.counts != due) & (due > 0)
        if (is_odd := is_miscounted.any(axis=1)).any():
            for at in np.flatnonzero(is_odd).tolist():
                row = self.views.row[at]
                cell = row.cell(self.header.columns[is_miscounted[at].argmax()])
                counts = len(cell.items), row.annotation.record_count if row.annotation else 1
                self.odd_lines.append(
                    OddLine("item-count", self.header, row.line, cell.field.span(), *counts)
                )
            self.odd_lines.sort(key=lambda odd: odd.line.number)
            kept = (~is_odd).tolist()
            self._read(
                list(compress(numbers, kept)), list(compress(written, kept)), list(compress(cleaned, kept))
            )

    @cached_property
    def rows(self) -> list[Row]:
        return [self.views.row[at] for at in range(len(self.views.written))] if self.header.columns else []

    def row(self, number: int) -> Row:
        """That in a line. Raises LookupError."""
        at = int(np.searchsorted(self.table.line_number, number))
        if self.table.line_number[at] != number:
            raise LookupError(f"line {number} is no row of this batch")
        return self.views.row[at]

    def text(self, number: int) -> str:
        """That of a row. Empty for any other line."""
        with suppress(LookupError):
            return self.row(number).line.text if self.header.columns else ""
        return ""

    def columns(self, subject: type[Subject]) -> Columns[Subject]:
        table, views = self.table, self.views
        parts: dict[type, tuple[object, Any]] = {
            Row: (table, views.row),
            Range: (table.ranges, views.range),
            Alignment: (table.alignments, views.alignment),
        }
        return Columns(subject, *parts[subject])

    @property
    def places(self) -> list[Place]:
        """The `name` of each range, by its `place_index`."""
        return self.table.ranges.places

    @property
    def chromosomes(self) -> list[str]:
        return self.table.fixed.names

    @property
    def tidied_rows(self) -> Iterator[Row]:
        """Those from which quotes or whitespace were dropped."""
        if self.views.written == self.table.texts:
            return iter(())
        pairs = enumerate(zip(self.views.written, self.table.texts, strict=True))
        return (self.views.row[at] for at, (written, cleaned) in pairs if len(written) != len(cleaned))

    def bare_names(self, wanted: Callable[[BareName], object] | None) -> list[BareName]:
        """`wanted` is asked about the first use of each name."""

        def view(at: int) -> BareName:
            place = self.table.ranges.fixed_place(0, names.item(at))
            return BareName(self.views.row[rows.item(at)], columns.item(at), place)

        rows, columns, names = self.table.bare_names
        firsts, name_index = distinct(names)
        is_wanted = np.array([not wanted or bool(wanted(view(at))) for at in firsts], np.bool_)
        return list(map(view, np.flatnonzero(is_wanted[name_index]).tolist()))

    def digest(self, row: Row) -> int:
        return row.digest

    def runs(self, rows: list[Row]) -> list[Run]:
        """The ranges of these rows that cover bases."""
        ranges = self.table.ranges
        chosen = np.flatnonzero(ranges.covers_bases & np.isin(ranges.row_index, [row.index for row in rows]))
        chosen = chosen[np.argsort(ranges.place_index[chosen], kind="stable")]
        runs = []
        for first, stop in run_bounds(changes(ranges.place_index[chosen])):
            members, place = chosen[first:stop], self.places[ranges.place_index[chosen[first]]]
            starts, lines, slots = (
                each[members].tolist() for each in (ranges.start, ranges.line_number, ranges.slot)
            )
            ends = [min(end, MAX_COORDINATE) for end in ranges.end[members].tolist()]
            name = place.organism.column, place.sequence, place.haplotype
            runs.append(Run(*name, starts, ends, lines, slots, all(map(int.__le__, ends, starts[1:]))))
        return runs


def read_row(file: File, line: Line) -> Row | None:
    """Parse one line of a file again. None if it is no readable row."""
    return next(iter(Batch(file, [line]).rows), None)
