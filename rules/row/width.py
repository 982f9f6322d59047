"""Rows with the wrong number of fields."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from pfflint import Batch, Edit, File, Finding, Findings, Fix, Line, Row, Span, rule, unquote
from pfflint.wording import counted, short

from ..causes import MISSING_SAMPLE
from ._missing_sample import missing_sample_help, owners_of_cells, under_their_names

# A chromosome's rows wait for its end. With this much of them, the evidence is enough.
_CHARACTERS_HELD = 1 << 24


class Seen(NamedTuple):
    """A row with the wrong number of fields, or without a span, rows of one chromosome with the right one."""

    line: int
    chromosome: str | None
    fields: int
    span: Span | None = None


@rule("PFF201", "error")
class ColumnCount:
    """A row has more or fewer fields than the header.

    Cells may then stand under the wrong organism, so the row is not checked further.

    Bad:
        #ANN⇥ref⇥A⇥B
        SYN⇥1:x:1-10⇥1:x:1-10

    Good:
        #ANN⇥ref⇥A⇥B
        SYN⇥1:x:1-10⇥1:x:1-10⇥.
    """

    def __init__(self, file: File) -> None:
        assert file.header
        self._file, self._header = file, file.header
        self._held: list[Seen] = []
        """The latest rows, which have one chromosome and one wrong number of fields."""
        self._held_characters = 0
        self._cut: set[str | None] = set()
        self._chromosome: str | None = None
        self._fields_by_chromosome: dict[str, int] = {}
        """0 if its rows differ in that."""

    @staticmethod
    def note(batch: Batch) -> list[Seen]:
        seen = [
            Seen(odd.line.number, _chromosome_of(odd.line), odd.found, odd.span)
            for odd in batch.odd_lines
            if odd.kind == "field-count"
        ]
        rows = batch.columns(Row)
        is_first = rows.chromosome_index >= 0
        is_first[1:] &= (rows.chromosome_index[1:] != rows.chromosome_index[:-1]) | bool(seen)
        for line, index in zip(
            rows.line_number[is_first].tolist(), rows.chromosome_index[is_first].tolist(), strict=True
        ):
            seen.append(Seen(line, batch.chromosomes[index], len(batch.header.names)))
        return sorted(seen, key=lambda each: each.line)

    def check(self, seen: list[Seen], row_at: Callable[[int], Row]) -> Iterator[Findings]:
        for each in seen:
            if (
                each.chromosome
                and self._fields_by_chromosome.setdefault(each.chromosome, each.fields) != each.fields
            ):
                self._fields_by_chromosome[each.chromosome] = 0
            is_elsewhere = each.chromosome and self._chromosome not in (None, each.chromosome)
            if self._held_characters > _CHARACTERS_HELD:
                self._cut.add(self._chromosome)
            if self._held and (
                each.fields != self._held[0].fields
                or is_elsewhere
                or self._held_characters > _CHARACTERS_HELD
            ):
                yield from self.close()
            if each.span:
                self._held.append(each)
                self._held_characters += len(each.span.line_text) + 200
                self._chromosome = self._chromosome or each.chromosome

    def close(self) -> Iterator[Findings]:
        held, chromosome = self._held, self._chromosome
        self._held, self._held_characters, self._chromosome = [], 0, None
        lines = np.array([each.line for each in held])
        if chromosome and self._lacks_a_column(held, chromosome):
            rows = [Line(each.line, each.span.line_text) for each in held if each.span]
            owners = owners_of_cells(self._file, rows)
            help = missing_sample_help(
                self._file, chromosome, len(self._header.names) - held[0].fields, owners
            )
            # Of a chromosome that is not at hand in full, nobody knows which numbers are free.
            fixes = (
                under_their_names(self._header, rows, owners)
                if owners and chromosome not in self._cut
                else []
            )
            yield Findings(
                lines,
                lambda nth: self._on_chromosome(held[nth], chromosome, help),
                causes={MISSING_SAMPLE.name: True},
                fix=fixes.__getitem__ if fixes else None,
            )
        else:
            yield Findings(
                lines,
                lambda nth: self._finding(held[nth]),
                fix=lambda nth: self._fix(held[nth]),
                has_safe_fix=False,
            )

    def _lacks_a_column(self, held: list[Seen], chromosome: str) -> bool:
        """Whether all rows of a later chromosome have one wrong width, unlike those of the first."""
        fields, widths = held[0].fields, self._fields_by_chromosome
        if (
            self._header.dialect != "psf"
            or self._file.writes_empty_cells
            or fields <= self._header.fixed_count
        ):
            return False
        is_cut_off = self._file.unterminated_line and self._file.unterminated_line.number == held[0].line
        ends_empty = any(each.span and not each.span.line_text.rpartition("\t")[2].strip() for each in held)
        is_alone = widths[chromosome] == fields and next(iter(widths.values())) == len(self._header.names)
        return is_alone and not is_cut_off and not ends_empty

    def _on_chromosome(self, seen: Seen, chromosome: str, help: str) -> Finding:
        assert seen.span
        cells, samples = seen.fields - self._header.fixed_count, len(self._header.columns)
        message = f"the rows of {short(chromosome)} have {counted(cells, 'cell')}"
        return Finding(seen.span, f"{message}, but the header has {counted(samples, 'sample')}", help)

    def _finding(self, seen: Seen) -> Finding:
        assert seen.span
        expected = len(self._header.names)
        return Finding(
            seen.span,
            f"this row has {counted(seen.fields, 'field')}, but the header has {expected}",
            "Look for a doubled tab, two rows joined, or an organism missing from the header."
            if seen.fields > expected
            else "Look for a lost tab or a cut-off line. Trimming trailing whitespace eats empty last cells.",
        )

    def _fix(self, seen: Seen) -> Fix | None:
        assert seen.span
        line, lacking = Line(seen.line, seen.span.line_text), len(self._header.names) - seen.fields
        if lacking < 0 and not seen.span.text.strip():
            return Fix(
                "Delete the empty fields at the end", [Edit(line.span(seen.span.start - 1), "")], safe=False
            )
        # Where absent cells are written out, nothing says that the missing ones are the last.
        may_pad = self._file.writes_empty_cells and line != self._file.unterminated_line
        if lacking > 0 and may_pad and seen.fields >= self._header.fixed_count:
            return Fix("Add empty cells", [Edit(seen.span, "\t." * lacking)], safe=False)
        return None


def _chromosome_of(line: Line) -> str | None:
    name = "".join(unquote(line.text.partition("\t")[0]).split())
    return None if name in ("", ".") else name
