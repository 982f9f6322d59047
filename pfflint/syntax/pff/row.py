"""A row, whatever its dialect. Cells are parsed when they are first asked for."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Literal, NamedTuple, Protocol

from pfflint.source.spans import Span
from pfflint.syntax.file import File
from pfflint.syntax.grammar import Failure, Production
from pfflint.syntax.pff.annotations import VOCABULARY, Annotation
from pfflint.syntax.pff.cigar import Measure, measure
from pfflint.syntax.pff.fields import Field, Fields
from pfflint.syntax.pff.header import Header, Organism
from pfflint.syntax.pff.places import Places
from pfflint.syntax.pff.ranges import Aim, Alignment, BareName, FixedRange, Item, Range, field_and_item

_SLOT = attrgetter("slot")


class Context(NamedTuple):
    """What the rows of a block share."""

    file: File
    header: Header
    places: Places


class Skimmed(Protocol):
    """What a survey found out about a row."""

    unusual: Sequence[Organism]
    """The cells that are neither plain nor absent."""
    plain_count: int
    """How many cells are known to hold one valid item."""

    def measure(self, organism: Organism) -> Measure | None:
        """That of a cell's CIGAR, if it has just one and that was measured."""

    def target_lengths(self) -> dict[Organism, int]:
        """What the CIGAR of each plain cell covers of its target, from left to right."""


class Cell(NamedTuple):
    """An item is None if it is `-`, or if the grammar rejects it."""

    organism: Organism
    field: Field
    items: list[Item | None]

    @property
    def ranges(self) -> list[Item]:
        return [item for item in self.items if item]


class Rejected(NamedTuple):
    """An item or a fixed field that the grammar rejects."""

    field: Field
    start: int
    end: int
    is_item: bool
    cause: Production | Failure

    @property
    def column(self) -> int:
        return self.field.index

    @property
    def text(self) -> str:
        return self.field.text[self.start : self.end]

    def explain(self) -> tuple[Failure, Span]:
        """What was expected, and the span from the first bad character on. This is slow."""
        failure = self.cause if isinstance(self.cause, Failure) else self.cause.explain(self.text)
        start = self.start + failure.offset
        return failure, self.field.span(start, start + len(failure.found))


class Consensus(NamedTuple):
    """The alignments to one target, if they agree on its length."""

    first: Alignment
    size: int


class RepresentativeFault(NamedTuple):
    kind: Literal["unknown", "no-coordinates", "other-range", "second"]
    name: str
    span: Span


@dataclass(slots=True)
class Record:
    """One syntenic region of a `bed` or `psf` row. A collapsed `bed` row holds several."""

    degree: int
    """How many organisms have the region, the representative among them."""
    representative: Organism | None = None
    target: Range | None = None
    fault: RepresentativeFault | None = None
    is_judged: bool = True
    """False if nobody knows which column is the representative's."""

    @property
    def aim(self) -> Aim:
        return Aim(None if self.fault else self.target)


class Row(ABC):
    annotation: Annotation | None = None
    """None if the grammar rejects it."""
    type: str | None = None
    """What the annotation behaves as. None if it is rejected, or outside the vocabulary."""
    chromosome: str | None = None
    """CHR, be it a range's or a placeholder's, unless it is `.`, empty or rejected."""
    position: int | None = None
    """START, likewise."""
    miscounted: tuple[Field, int] | None = None
    """The first `bed` cell with the wrong number of items, and that number. Nothing else is read then."""
    _common_aim: Aim | None = None
    """That of the CIGAR in any plain cell. Without one, all cells are parsed."""

    def __init__(self, context: Context, fields: Fields, skimmed: Skimmed | None = None) -> None:
        """Of a row that was skimmed, only the unusual cells are parsed now."""
        self.file, self.header, self._places = context
        self.line = fields.line
        self.records: list[Record] = []
        self.rejected: list[Rejected] = []
        self._fields = fields
        self._skimmed = skimmed
        self._fixed: list[FixedRange] = []
        self._bare: dict[int, Field] = {}
        """By column, each CHR and RCHR that the grammar accepts, until it becomes part of a range."""
        self._cells: dict[Organism, Cell] = {}
        self._consensus: dict[Range, Consensus | None] = {}
        if skimmed:
            self._read(skimmed.unusual, skimmed.plain_count)
        else:
            self._read(self.header.columns, 0)

    def cell(self, organism: Organism) -> Cell:
        if organism not in self._cells:
            assert organism.column is not None, f"{organism.name} has no column"
            cell = self._cells[organism] = Cell(organism, self._fields.squeezed(organism.column), [])
            self._read_cell(cell)
        return self._cells[organism]

    @property
    def cells(self) -> list[Cell]:
        return [self.cell(organism) for organism in self.header.columns]

    @property
    def ranges(self) -> list[Range]:
        """From left to right, those of the fixed columns first."""
        return [*self._fixed, *(item for cell in self.cells for item in cell.items if item)]

    @property
    def alignments(self) -> Iterator[Alignment]:
        for organism in self.header.columns:
            for item in self.cell(organism).ranges:
                yield from item.alignments

    @property
    def known_types(self) -> list[str]:
        """The dialect's vocabulary."""
        return list(VOCABULARY[self.header.dialect])

    @property
    def has_rejected_item(self) -> bool:
        return any(rejected.is_item for rejected in self.rejected)

    def range_at(self, slot: int) -> Range:
        column = field_and_item(slot)[0] - self.header.fixed_count
        nearby = self._fixed if column < 0 else self.cell(self.header.columns[column]).ranges
        return next(each for each in nearby if each.slot == slot)

    def organisms_of(self, record: Record) -> list[Organism]:
        """Those that have a record's region, in the header's order."""
        index = next(index for index, each in enumerate(self.records) if each is record)
        present = {cell.organism for cell in self.cells if any(cell.items[index : index + 1])}
        return [each for each in self.header.organisms if each in present or each is record.representative]

    def records_of(self, range: Range) -> list[int]:
        """The indices of the records that a range of a `bed` or `psf` row belongs to."""
        if isinstance(range, Item):
            return [field_and_item(range.slot)[1]]
        return [index for index, record in enumerate(self.records) if record.target is range]

    def consensus(self, target: Range) -> Consensus | None:
        """None if the alignments to this target disagree on its length."""
        if target not in self._consensus:
            self._consensus[target] = self._poll(target)
        return self._consensus[target]

    def _poll(self, target: Range) -> Consensus | None:
        is_common = self._common_aim and self._common_aim.target is target
        plain = self._skimmed.target_lengths() if self._skimmed and is_common else {}
        if plain:  # It may hold the first alignment.
            self.cell(next(iter(plain)))
        lengths = [length for organism, length in plain.items() if organism not in self._cells]
        usable = [each for each in self._parsed_ranges() if each.usable]
        parsed = [each for query in usable for each in query.alignments if each.target is target]
        lengths += [each.target_length for each in parsed]
        return Consensus(parsed[0], len(lengths)) if len(set(lengths)) == 1 else None

    def _parsed_ranges(self) -> list[Range]:
        """From left to right: those of the fixed columns, and of the cells asked for so far."""
        if not self._cells:
            return [*self._fixed]
        items = [item for cell in self._cells.values() for item in cell.items if item]
        items.sort(key=_SLOT)
        return [*self._fixed, *items]

    def _bare_names(self) -> list[BareName]:
        assert self.header.reference, "a file with fixed columns always has one"
        return [
            BareName(self, self._places.in_fixed_field(self.header.reference, each.text), each)
            for each in self._bare.values()
        ]

    @abstractmethod
    def _read(self, unusual: Sequence[Organism], plain_count: int) -> None:
        """Read the fixed fields, the unusual cells, and any cell that gives the others their meaning."""

    @abstractmethod
    def _read_cell(self, cell: Cell) -> None:
        """Fill in the cell's items."""

    @abstractmethod
    def _aim(self, alignment: Alignment) -> Aim: ...

    def _match(self, production: Production, field: Field, start: int, end: int) -> re.Match[str] | None:
        found = production.pattern.match(field.text, start, end)
        if not found:
            self.rejected.append(
                Rejected(field, start, end, field.index >= self.header.fixed_count, production)
            )
        return found

    def _item(self, cell: Cell, found: re.Match[str], *, is_snp: bool = False) -> Item:
        place = self._places.in_cell(cell.organism, found["Place"])
        assert place, "the item's grammar accepted it"
        return Item(self, place, cell.field, len(cell.items), found, is_snp)

    def _align(self, cell: Cell, item: Item, start: int, found: re.Match[str]) -> Alignment:
        known = self._skimmed and self._skimmed.measure(cell.organism)
        item.alignments.append(Alignment(item, cell.field, start, found, known or measure(found["Cigar"])))
        return item.alignments[-1]


def item_bounds(text: str) -> Iterator[tuple[int, int]]:
    """Where each of the items that semicolons separate starts and ends."""
    start = 0
    while (end := text.find(";", start)) >= 0:
        yield start, end
        start = end + 1
    yield start, len(text)
