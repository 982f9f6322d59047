"""A block of lines, parsed."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Integers, distinct
from pfflint.model.columns import Columns, Subject
from pfflint.model.ranges import BareName
from pfflint.model.rows import Row
from pfflint.model.view import among
from pfflint.model.view_cache import ViewCache
from pfflint.source.reader import Block
from pfflint.source.spans import Line
from pfflint.syntax.file import File
from pfflint.syntax.lines import OddLine, sort_lines
from pfflint.syntax.table.places import Place
from pfflint.syntax.table.rows import Rows
from pfflint.syntax.table.text import Text


class Track(NamedTuple):
    """One haplotype of one sequence of one organism. Only ranges on one track have an order."""

    organism_index: int  # An index into `header.organisms`.
    sequence: str  # The sequence's name.
    haplotype: str  # Empty if none is written.


class Batch:
    """Some lines of a file, in order."""

    def __init__(self, file: File, lines: Block | Iterable[Line]) -> None:
        assert file.header, "only a file with a header has rows"
        self.file, self.header = file, file.header  # The file that the lines are from, and its header.
        self.line_above = Line(0, "")  # The line before its first. Its number is 0 if that is not known.
        if isinstance(lines, Block):
            self.line_above = Line(lines.first_line - 1, lines.line_above)
            texts = lines.texts()
            numbers: Sequence[int] = range(lines.first_line, lines.first_line + len(texts))
        else:
            lines = list(lines)
            numbers, texts = [line.number for line in lines], [line.text for line in lines]
        found = sort_lines(numbers, texts, file, self.header)
        self.odd_lines = found.odd_lines  # The lines that are no proper rows, each as an `OddLine`.
        self.abandoned_at = found.abandoned_at
        unsplit = sum(odd.kind in ("field-count", "misdelimited") for odd in self.odd_lines)
        self.row_count = len(found.numbers) + unsplit
        if self.header.columns:
            self._read(found.numbers, found.written, found.cleaned, found.field_ends)

    def _read(
        self, numbers: Sequence[int], written: list[str], cleaned: list[str], field_ends: Integers | None
    ) -> None:
        text = Text(cleaned, len(self.header.names), field_ends)
        self.table = Rows(self.file, self.header, np.array(numbers, np.int64), text, self.line_above)
        self.views = ViewCache(self.table, written)
        if not self.header.layout.has_collapsed_rows:
            return
        due = self.table.fixed.of_types(lambda each: min(each.record_count, 1 << 62), np.int64)[:, None]
        is_miscounted = (self.table.items.counts != due) & (due > 0)
        if (is_odd := is_miscounted.any(axis=1)).any():
            for at in np.flatnonzero(is_odd).tolist():
                row = self.views.row[at]
                cell = row.cell(self.header.columns[is_miscounted[at].argmax()])
                counts = len(cell.items), row.annotation.record_count if row.annotation else 1
                odd = OddLine("item-count", self.header, row.line, cell.field.span(), *counts)
                self.odd_lines.append(odd)
            self.odd_lines.sort(key=lambda odd: odd.line.number)
            kept = (~is_odd).tolist()
            written, cleaned = list(compress(written, kept)), list(compress(cleaned, kept))
            self._read(list(compress(numbers, kept)), written, cleaned, None)

    @cached_property
    def rows(self) -> list[Row]:
        """The rows that could be read, in order."""
        return [self.views.row[at] for at in range(len(self.views.written))] if self.header.columns else []

    def row(self, number: int) -> Row:
        """The row in this line. Raises LookupError."""
        lines = self.views.rows["line_number"] if self.header.columns else []
        if not (at := among(lines, number)):
            raise LookupError(f"line {number} is no row")
        return self.views.row[at.start]

    def text(self, number: int) -> str:
        """The text of the row in this line. Empty for any other line."""
        with suppress(LookupError):
            return self.row(number).line.text
        return ""

    def columns(self, subject: type[Subject]) -> Columns[Subject]:
        """Every `Row`, `Range`, `Item` or `Alignment` of the batch, as arrays.

        Those of `Range` and `Item` also hold unusable ranges, whose `start` and `end` are 0, and a
        representative's cell that repeats the row's target. `covers_bases` leaves both out.
        """
        return Columns(subject, self.views)

    @cached_property
    def tracks(self) -> list[Track]:
        """The track of each range, by its `place_index`."""
        return [
            Track(self.header.index_of(each.organism), each.sequence, each.haplotype) for each in self.places
        ]

    @property
    def places(self) -> list[Place]:
        """The `name` of each range, by its `place_index`."""
        return self.table.ranges.places

    @property
    def chromosomes(self) -> list[str]:
        """The name of each row's CHR, by its `chromosome_index`."""
        return self.table.fixed.names

    @property
    def tidied_rows(self) -> Iterator[Row]:
        """The rows from which quotes or whitespace were dropped."""
        if self.views.written == self.table.texts:
            return iter(())
        pairs = enumerate(zip(self.views.written, self.table.texts, strict=True))
        return (self.views.row[at] for at, (written, cleaned) in pairs if len(written) != len(cleaned))

    def bare_names(self, wanted: Callable[[BareName], bool]) -> list[BareName]:
        # `wanted` is asked about the first use of each name.

        def view(at: int) -> BareName:
            place = self.table.ranges.fixed_place(0, names.item(at))
            return BareName(self.views.row[rows.item(at)], columns.item(at), place)

        rows, columns, names = self.table.bare_names
        firsts, name_index = distinct(names)
        is_wanted = np.array([wanted(view(at)) for at in firsts], np.bool_)
        return list(map(view, np.flatnonzero(is_wanted[name_index]).tolist()))


def read_row(file: File, line: Line) -> Row | None:
    """Parse one line of a file again. None if it is no readable row."""
    return next(iter(Batch(file, [line]).rows), None)
