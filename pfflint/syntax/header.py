"""The header line: the dialect, and whose column is which."""

import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from pfflint.arrays import Integers
from pfflint.source.spans import Line, Span
from pfflint.syntax.dialects import LAYOUTS, Layout, recognise
from pfflint.syntax.fields import Fields, blank_quotes, squeeze

REFERENCE = "ref"
LINES_SEARCHED = 100
_CHARACTERS_SEARCHED = 200
# A sequence may be named `chr`, so a number or a dot after it makes the line a row. R writes X. for #.
_HEADER = re.compile(r"\ufeff? *(?:#|X\.)?(?:ANN *(?:\t|\Z)|CHR *(?:\t(?! *[-.0-9])|\Z))", re.IGNORECASE)
_MISDELIMITED = re.compile(
    r'[\s|]*"?(?:#|X\.)?(?:ANN"?\s*[ ,;|]|CHR"?[\s,;|"]*[ ,;|][\s"]*[^-.0-9\s",;|])', re.IGNORECASE
)


class Name(NamedTuple):
    """A field of the header, without the spaces around it."""

    text: str  # The name.
    span: Span  # Where it is written.


@dataclass(eq=False, frozen=True)
class Organism:
    """A sample, or the reference. In `bed` and `psf`, the reference has no `column`."""

    name: str  # The name of the sample, or of the reference.
    column: int | None  # Its column, counted from 0, or None.
    is_identified: bool = True
    """False if the column has lost its label to another, and is not proven to hold any sample."""


class Label(NamedTuple):
    """What the first rows say about whose column this is."""

    column: int  # The column, counted from 0.
    name: Name  # The name that the header gives it.
    proven: str | None  # The sample that the rows prove it to hold, or None.
    due: str | None  # The name to check it with. None if its own is proven to be another column's.
    votes: Integers
    asked: Integers
    """For the sample of each label of the header: how many rows speak for it, and how many were asked."""

    @property
    def fits_no_genome(self) -> bool:
        """Whether, for each sample of the header, under half of the rows that were asked speak for it."""
        return bool((2 * self.votes < self.asked).all())

    @property
    def is_wrong(self) -> bool:
        """Whether the header's name is not the one that is due."""
        return self.due != self.name.text


@dataclass(eq=False)
class Header:
    """The header line, and the organisms that it names."""

    line: Line  # The line as written.
    dialect: str  # `ann`, `bed` or `psf`.
    names: list[Name]  # The columns' names as written, without the empty ones at the end.
    padding: list[Name]  # The empty names at the end. They are no columns.
    columns: list[Organism] = field(default_factory=list)
    """The organisms that have a cell in each row, from left to right."""
    reference: Organism | None = None  # None if no column of an `ann` file is the reference's.
    labels: list[Label] = field(default_factory=list)  # What the first rows say about whose column is which.
    is_relabelled: bool = False
    """Whether `columns` has the names that are due, in place of those that are written."""
    aliases: dict[str, Organism] = field(default_factory=dict)  # Further names that a cell may use.

    @property
    def layout(self) -> Layout:
        """The traits of its dialect."""
        return LAYOUTS[self.dialect]

    @property
    def fixed_spellings(self) -> tuple[tuple[str, ...], ...]:
        """For each fixed column of the dialect, the ways to spell it."""
        return self.layout.fixed_columns

    @cached_property
    def fixed_count(self) -> int:
        """How many columns come before the organisms'."""
        return len(self.fixed_spellings)

    @property
    def organism_names(self) -> list[Name]:
        """The organisms' names as written. There are none if it is unclear where they start."""
        return self.names[self.fixed_count :] if self.first_wrong_column is None else []

    @cached_property
    def first_wrong_column(self) -> int | None:
        """The first fixed column that is missing or has another's name."""
        for index, spellings in enumerate(self.fixed_spellings[1:], 1):
            if index >= len(self.names) or self.names[index].text.upper() not in spellings:
                return index
        return None

    @cached_property
    def organisms(self) -> list[Organism]:
        """All organisms: the reference if it has no column, and then `columns`."""
        if self.reference and self.reference.column is None:
            return [self.reference, *self.columns]
        return self.columns

    def index_of(self, organism: Organism | None) -> int:
        """An organism's place in `organisms`, or -1."""
        if organism is None:
            return -1
        if organism.column is None:
            return 0
        # Both lists end with the last column.
        from_the_end = len(self.names) - organism.column
        return len(self.organisms) - from_the_end

    def is_squeezed(self, column: int) -> bool:
        """Say whether whitespace is dropped anywhere in a field, as in cells, or only around it."""
        return column >= self.fixed_count or column in self.layout.range_columns

    def column_name(self, index: int) -> str:
        """What a field is taken for. That is not the name above it if the samples are mislabelled."""
        sample = index - self.fixed_count
        return self.columns[sample].name if sample >= 0 else self.fixed_spellings[index][0]

    def organism(self, name: str) -> Organism | None:
        """The organism that a cell means by this name."""
        return self._by_name.get(name)

    @cached_property
    def _by_name(self) -> dict[str, Organism]:
        # Backwards, so that the first of two columns with one name stays.
        by_name = {squeeze(organism.name): organism for organism in reversed(self.columns) if organism.name}
        by_name |= {squeeze(name): organism for name, organism in self.aliases.items()}
        if self.reference:
            by_name[REFERENCE] = self.reference
        return by_name

    @cached_property
    def sample_names(self) -> dict[int, Name]:
        """By column, the names as written, but for the reference's and those that are empty or repeated."""
        taken = {"", REFERENCE}
        if self.reference:
            taken.add(self.reference.name)
        by_column = {}
        for column, name in enumerate(self.organism_names, self.fixed_count):
            if name.text not in taken:
                by_column[column] = name
                taken.add(name.text)
        return by_column

    @cached_property
    def sorted_orders(self) -> list[list[str]]:
        """In `psf`, the names in code-point order, and in a second order if R's `X` before digits matters."""
        if not self.layout.is_from_msyd_030:
            return []
        names = [name.text for name in self.sample_names.values()]
        as_written = sorted(names)
        before_r = sorted(names, key=lambda name: re.sub(r"\AX(?=[0-9])", "", name))
        return [as_written] if as_written == before_r else [as_written, before_r]

    @cached_property
    def misplaced_samples(self) -> list[tuple[Name, str]]:
        """In `psf`, each name that is not where code-point order puts it, with the name due there."""
        names = self.sample_names.values()
        if not self.layout.is_from_msyd_030 or [name.text for name in names] in self.sorted_orders:
            return []
        pairs = zip(names, self.sorted_orders[0], strict=True)
        return [(name, due) for name, due in pairs if name.text != due]

    def with_columns(self, columns: list[Organism], aliases: dict[str, Organism]) -> "Header":
        """Return a copy whose columns hold other organisms than those that it names."""
        return replace(self, columns=columns, aliases=aliases, is_relabelled=True)

    def with_first_as_reference(self) -> "Header":
        return replace(self, reference=self.columns[0])

    def says_the_same(self, other: "Header") -> bool:
        """Say whether both have the same dialect and organisms, however they spell the fixed columns."""
        return (
            self.dialect == other.dialect
            and self.first_wrong_column == other.first_wrong_column
            and [name.text for name in self.organism_names] == [name.text for name in other.organism_names]
        )


def is_header(text: str) -> bool:
    """Say whether a line, with its quotes blanked, starts as a header does."""
    return _HEADER.match(text) is not None


def find_header(lines: list[Line]) -> Header | None:
    """Parse the first header with tabs, or else a lone `#ANN` or `#CHR`.

    A lone word does not count if some line would be a header, but for its delimiters.
    """
    candidates = [line for line in lines if is_header(blank_quotes(line.text))]
    headers = [line for line in candidates if "\t" in line.text]
    if not headers and not find_misdelimited(lines):
        headers = [line for line in candidates if "#" in line.text]
    return parse_header(headers[0]) if headers else None


def find_misdelimited(lines: list[Line]) -> Line | None:
    """Return the first line that would be a header, if it had tabs."""
    return next((line for line in lines if _MISDELIMITED.match(line.text[:_CHARACTERS_SEARCHED])), None)


def parse_header(line: Line) -> Header:
    # A byte order mark becomes a space, which is dropped and keeps every column.
    fields = Fields(line, blank_quotes(line.text.replace("\ufeff", " ", 1)))
    trimmed_fields = [fields.trimmed(column) for column in range(len(fields.texts))]
    names = [Name(trimmed.text, trimmed.span()) for trimmed in trimmed_fields]
    width = max(column for column, name in enumerate(names) if name.text) + 1
    layout = recognise([name.text for name in names])

    header = Header(line, layout.name, names=names[:width], padding=names[width:])
    numbered_names = enumerate(header.organism_names, header.fixed_count)
    header.columns = [Organism(name.text, column) for column, name in numbered_names]
    header.reference = Organism(REFERENCE, None) if layout.has_positions else _find_reference(header.columns)
    return header


def _find_reference(columns: list[Organism]) -> Organism | None:
    """Return the first column that has the reference's name, in the best spelling that any has."""
    for spelling in (REFERENCE, "Ref", "REF"):
        for organism in columns:
            if organism.name == spelling:
                return organism
    return None
