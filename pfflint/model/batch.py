"""A block of lines, parsed."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Integers, distinct
from pfflint.model.columns import Columns, ViewType
from pfflint.model.ranges import BareName
from pfflint.model.rows import Row
from pfflint.model.view import find_indices
from pfflint.model.view_cache import ViewCache
from pfflint.source.reader import Block
from pfflint.source.spans import Line
from pfflint.syntax.file import File
from pfflint.syntax.lines import UNSPLIT_KINDS, ClassifiedLines, OddLine, classify_lines
from pfflint.syntax.table.places import Place
from pfflint.syntax.table.records import REFERENCE_INDEX
from pfflint.syntax.table.rows import Rows
from pfflint.syntax.table.text import Text

# A row may claim any number of records, but a column holds only 64 bits.
_MOST_RECORDS = 1 << 62


class Track(NamedTuple):
    """One haplotype of one sequence of one organism. Only ranges on one track have an order."""

    organism_index: int  # An index into `header.organisms`.
    sequence: str  # The sequence's name.
    haplotype: str  # Empty if none is written.


class Batch:
    """Some lines of a file, in order."""

    def __init__(self, file: File, lines: Block | Iterable[Line]) -> None:
        assert file.header, "only a file with a header has rows"
        self.file = file  # The file that the lines are from.
        self.header = file.header  # The file's header.
        self.line_above = Line(0, "")  # The line before its first. Its number is 0 if that is not known.
        if isinstance(lines, Block):
            self.line_above = Line(lines.first_line - 1, lines.line_above)
            texts = lines.texts()
            numbers: Sequence[int] = range(lines.first_line, lines.first_line + len(texts))
        else:
            lines = list(lines)
            texts = [line.text for line in lines]
            numbers = [line.number for line in lines]

        classified = classify_lines(numbers, texts, file, self.header)
        self.odd_lines = classified.odd_lines  # The lines that are no proper rows, each as an `OddLine`.
        self.abandoned_at = classified.abandoned_at
        unsplit_rows = [odd for odd in self.odd_lines if odd.kind in UNSPLIT_KINDS]
        self.row_count = len(classified.numbers) + len(unsplit_rows)
        if self.header.columns:
            self._parse(classified.numbers, classified.written, classified.cleaned, classified.field_ends)
            if self.header.layout.has_collapsed_rows:
                self._set_aside_miscounted_rows(classified)

    def _parse(
        self, numbers: Sequence[int], written: list[str], cleaned: list[str], field_ends: Integers | None
    ) -> None:
        text = Text(cleaned, len(self.header.names), field_ends)
        self.table = Rows(self.file, self.header, np.array(numbers, np.int64), text, self.line_above)
        self.views = ViewCache(self.table, written)

    def _set_aside_miscounted_rows(self, classified: ClassifiedLines) -> None:
        """Make an odd line of each row in which a cell does not have one item for each record.

        The other rows are then parsed again.
        """
        record_counts = self.table.fixed.of_types(
            lambda parsed: min(parsed.record_count, _MOST_RECORDS), np.int64
        )[:, np.newaxis]
        is_miscounted_cell = (self.table.items.counts != record_counts) & (record_counts > 0)
        is_miscounted_row = is_miscounted_cell.any(axis=1)
        if not is_miscounted_row.any():
            return

        for index in np.flatnonzero(is_miscounted_row).tolist():
            row = self.views.row[index]
            first_sample = is_miscounted_cell[index].argmax()
            cell = row.cell(self.header.columns[first_sample])
            expected = row.annotation.record_count if row.annotation else 1
            odd = OddLine("item-count", self.header, row.line, cell.field.span(), len(cell.items), expected)
            self.odd_lines.append(odd)
        self.odd_lines.sort(key=lambda odd: odd.line.number)

        is_kept = (~is_miscounted_row).tolist()
        self._parse(
            numbers=list(compress(classified.numbers, is_kept)),
            written=list(compress(classified.written, is_kept)),
            cleaned=list(compress(classified.cleaned, is_kept)),
            field_ends=None,
        )

    @cached_property
    def rows(self) -> list[Row]:
        """The rows that could be read, in order."""
        if not self.header.columns:
            return []
        return [self.views.row[index] for index in range(len(self.views.written))]

    def row(self, number: int) -> Row:
        """The row in this line. Raises LookupError."""
        line_numbers = self.views.rows["line_number"] if self.header.columns else []
        indices = find_indices(line_numbers, number)
        if not indices:
            raise LookupError(f"line {number} is no row")
        return self.views.row[indices.start]

    def text(self, number: int) -> str:
        """The text of the row in this line. Empty for any other line."""
        with suppress(LookupError):
            return self.row(number).line.text
        return ""

    def columns(self, subject: type[ViewType]) -> Columns[ViewType]:
        """Every `Row`, `Range`, `Item` or `Alignment` of the batch, as arrays.

        Those of `Range` and `Item` also hold unusable ranges, whose `start` and `end` are 0, and a
        representative's cell that repeats the row's target. `covers_bases` leaves both out.
        """
        return Columns(subject, self.views)

    @cached_property
    def tracks(self) -> list[Track]:
        """The track of each range, by its `place_index`."""
        return [
            Track(self.header.index_of(place.organism), place.sequence, place.haplotype)
            for place in self.places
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
        return (self.views.row[index] for index, (written, cleaned) in pairs if len(written) != len(cleaned))

    def bare_names(self, wanted: Callable[[BareName], bool]) -> list[BareName]:
        """List each wanted CHR and RCHR that is part of no range.

        `wanted` is asked only about the first use of each name.
        """
        bare = self.table.bare_names

        def make_view(index: int) -> BareName:
            place = self.table.ranges.make_fixed_place(REFERENCE_INDEX, bare.name.item(index))
            return BareName(self.views.row[bare.row.item(index)], bare.column.item(index), place)

        first_uses, name_index = distinct(bare.name)
        is_wanted = np.array([wanted(make_view(index)) for index in first_uses], np.bool_)
        return list(map(make_view, np.flatnonzero(is_wanted[name_index]).tolist()))


def read_row(file: File, line: Line) -> Row | None:
    """Parse one line of a file again. Return None if it is no readable row."""
    rows = Batch(file, [line]).rows
    return rows[0] if rows else None
