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
    """`column` counts fields from 0. In `bed` and `psf`, the reference has none."""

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
    aliases: dict[str, Organism] = field(default_factory=dict)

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
        unlisted = self.reference and self.reference.column is None
        return [self.reference, *self.columns] if self.reference and unlisted else self.columns

    def index_of(self, organism: Organism | None) -> int:
        """An organism's place in `organisms`, or -1."""
        if organism is None:
            return -1
        return 0 if organism.column is None else organism.column - len(self.names) + len(self.organisms)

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
        by_name = {squeeze(organism.name): organism for organism in reversed(self.columns) if organism.name}
        by_name |= {squeeze(name): organism for name, organism in self.aliases.items()}
        return {**by_name, REFERENCE: self.reference} if self.reference else by_name

    @cached_property
    def sample_names(self) -> dict[int, Name]:
        """By column, the names as written, but for the reference's and those that are empty or repeated."""
        numbered = list(enumerate(self.organism_names, self.fixed_count))
        first_uses = {name.text: column for column, name in reversed(numbered)}
        taken = ("", REFERENCE, self.reference and self.reference.name)
        return {at: name for at, name in numbered if first_uses[name.text] == at and name.text not in taken}

    @cached_property
    def sorted_orders(self) -> list[list[str]]:
        """In `psf`, the names in code-point order, and in a second order if R's `X` before digits matters."""
        names = [name.text for name in self.sample_names.values()]
        as_written = sorted(names)
        before_r = sorted(names, key=lambda name: re.sub(r"\AX(?=[0-9])", "", name))
        if not self.layout.is_from_msyd_030:
            return []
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
        return replace(self, columns=columns, aliases=aliases, is_relabelled=True)

    def with_first_as_reference(self) -> "Header":
        return replace(self, reference=self.columns[0])

    def says_the_same(self, other: "Header") -> bool:
        def meaning(header: Header) -> tuple[object, ...]:
            return header.dialect, header.first_wrong_column, [name.text for name in header.organism_names]

        return meaning(self) == meaning(other)


def is_header(text: str) -> bool:
    """`text` is a line with its quotes blanked."""
    return _HEADER.match(text) is not None


def find_header(lines: list[Line]) -> Header | None:
    """The first header with tabs, or else a lone `#ANN` or `#CHR`."""
    candidates = [line for line in lines if is_header(blank_quotes(line.text))]
    tabbed = [line for line in candidates if "\t" in line.text]
    lone = [] if find_misdelimited(lines) else [line for line in candidates if "#" in line.text]
    return next(map(parse_header, tabbed or lone), None)


def find_misdelimited(lines: list[Line]) -> Line | None:
    return next((line for line in lines if _MISDELIMITED.match(line.text[:200])), None)


def parse_header(line: Line) -> Header:
    fields = Fields(line, blank_quotes(line.text.replace("\ufeff", " ", 1)))
    count = max(index for index, text in enumerate(fields.texts) if text.strip()) + 1
    names = [Name(word.text, word.span()) for word in map(fields.trimmed, range(len(fields.texts)))]
    layout = recognise([name.text for name in names])
    header = Header(line, layout.name, names[:count], names[count:])
    listed = enumerate(header.organism_names, header.fixed_count)
    header.columns = [Organism(name.text, column) for column, name in listed]
    if not layout.has_positions:
        spelt = (each for name in (REFERENCE, "Ref", "REF") for each in header.columns if each.name == name)
        header.reference = next(spelt, None)
    else:
        header.reference = Organism(REFERENCE, None)
    return header
