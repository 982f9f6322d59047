"""A block of lines, parsed."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any

from pfflint.coordinates import MAX_COORDINATE
from pfflint.source.spans import Line
from pfflint.syntax.file import File
from pfflint.syntax.pff.ann import AnnRow
from pfflint.syntax.pff.bed import BedRow
from pfflint.syntax.pff.fields import Fields, first_quoted
from pfflint.syntax.pff.header import Dialect
from pfflint.syntax.pff.lines import OddLine, classify
from pfflint.syntax.pff.places import Places
from pfflint.syntax.pff.psf import PsfRow
from pfflint.syntax.pff.ranges import Item, Range
from pfflint.syntax.pff.row import Context, Row
from pfflint.syntax.pff.runs import BITS, Run, range_digest, text_digest

if TYPE_CHECKING:
    from pfflint.syntax.bulk.survey import Survey

_ROW_CLASSES: dict[Dialect, type[Row]] = {"ann": AnnRow, "bed": BedRow, "psf": PsfRow}
_type_digest = lru_cache(maxsize=32)(text_digest)


class Batch:
    """Consecutive rows of a file.

    With `bulk`, the commonest cells are measured together and become objects only when a rule
    wants them. The results are the same either way.
    """

    def __init__(self, file: File, lines: Iterable[Line], *, bulk: bool = False) -> None:
        assert file.header, "only a file with a header has rows"
        self.file = file
        self.header = file.header
        self.rows: list[Row] = []
        self.odd_lines: list[OddLine] = []
        self.row_count = 0
        """With the rows that could not be read."""
        self.abandoned_at: int | None = None
        """The line of another header, which makes the rest of the file unreadable."""
        self._survey: Survey | None = None
        self._unsurveyed: dict[Row, list[Range]] = {}
        row_fields = self._sort_lines(lines)
        if row_fields and self.header.columns:
            self._read_rows(row_fields, bulk)

    def digest(self, row: Row) -> int:
        """64 bits that stand for which ranges the row has in which columns.

        In `ann`, the type and the genotypes count too. It is 0 if the row has no range, or a
        syntax error.
        """
        if row.rejected:
            return 0
        digest = self._survey.digest(row) if self._survey else 0
        for each in self._unsurveyed[row]:
            if not each.is_echo:
                place = each.place.digest
                if isinstance(each, Item) and each.genotype:
                    place ^= text_digest(each.genotype.upper())
                digest += range_digest(place, each.first, each.last or 0)
        if digest and row.annotation and self.header.dialect == "ann":
            digest += _type_digest(row.type or row.annotation.text)
        return digest & BITS

    def runs(self, rows: list[Row]) -> list[Run]:
        """The ranges of these rows that cover bases: forward, not empty, and each counted once."""
        groups: defaultdict[tuple[int | None, str, str], list[tuple[int, ...]]] = defaultdict(list)
        for row in rows:
            for each in self._unsurveyed[row]:
                place = each.place
                if each.length and each.is_counted and not (each.inverted or place.is_foreign):
                    entry = row.line.number, each.slot, each.start, min(each.end, MAX_COORDINATE)
                    groups[place.organism.column, place.sequence, place.haplotype].append(entry)
        runs = self._survey.runs(rows) if self._survey else []
        for key, entries in groups.items():
            lines, slots, starts, ends = zip(*sorted(entries), strict=True)
            runs.append(Run(*key, starts, ends, lines, slots, all(map(int.__le__, ends, starts[1:]))))
        return runs

    def _parse_where(self, condition: Callable[[Any], Any] | None, *, of_alignments: bool) -> None:
        """Parse the surveyed cells for which a rule's condition holds."""
        if self._survey:
            for row, organism in self._survey.select(condition, of_alignments=of_alignments):
                row.cell(organism)

    def _sort_lines(self, lines: Iterable[Line]) -> list[Fields]:
        row_fields = []
        for line in lines:
            found = classify(line, self.file, self.header)
            is_row = isinstance(found, Fields) or (found and found.kind in ("field-count", "misdelimited"))
            self.row_count += bool(is_row)
            if (is_row or line.number == self.header.line.number) and (quoted := first_quoted(line)):
                self.odd_lines.append(OddLine("quoted", self.header, line, quoted))
            if isinstance(found, Fields):
                row_fields.append(found)
            elif found:
                self.odd_lines.append(found)
                if found.kind == "other-header":
                    self.abandoned_at = line.number
                    break
        return row_fields

    def _read_rows(self, row_fields: list[Fields], bulk: bool) -> None:
        context = Context(self.file, self.header, Places(self.header, v0=self.file.settings.smitten_v0))
        new_row = partial(_ROW_CLASSES[self.header.dialect], context)
        if bulk:
            from pfflint.syntax.bulk.survey import Survey

            survey = self._survey = Survey(context, row_fields)
            rows = list(map(new_row, row_fields, survey.skimmed()))
            survey.adopt(rows)
        else:
            rows = list(map(new_row, row_fields))
        for row in rows:
            if row.miscounted:
                field, count = row.miscounted
                expected = row.annotation.record_count if row.annotation else 1
                self.odd_lines.append(
                    OddLine("item-count", self.header, row.line, field.span(), count, expected)
                )
            else:
                self.rows.append(row)
                self._unsurveyed[row] = row._parsed_ranges()


def read_row(file: File, line: Line) -> Row | None:
    """Parse one line of a file again. None if it is no readable row."""
    return next(iter(Batch(file, [line]).rows), None)
