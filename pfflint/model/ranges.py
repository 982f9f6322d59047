"""Ranges, in the fixed columns and in cells."""

from typing import TYPE_CHECKING, Any

from pfflint.coordinates import Interval, Locus
from pfflint.genomes.genome import Contig
from pfflint.model.view import Column, View, among
from pfflint.source.spans import Span
from pfflint.syntax.header import Organism
from pfflint.syntax.named import Named
from pfflint.syntax.table.items import Reading, is_alignment
from pfflint.syntax.table.places import Place
from pfflint.syntax.table.ranges import ITEMS_PER_FIELD
from pfflint.wording import short

if TYPE_CHECKING:
    from pfflint.model.alignments import Alignment
    from pfflint.model.rows import Row


class Range(View, Named):
    """A stretch of one organism's sequence, in the fixed columns or, as an Item, in a cell.

    `first` and `last` are the coordinates as written. `start` and `end` are interbase and in
    order; they are 0 unless the range is `usable`.
    """

    __slots__ = ()
    first, start, end, length = Column[int](), Column[int](), Column[int](), Column[int]()
    usable, out_of_bounds, lacks_end, has_end = Column[bool](), Column[bool](), Column[bool](), Column[bool]()
    inverted, is_snp, is_item, is_foreign = Column[bool](), Column[bool](), Column[bool](), Column[bool]()
    line_number, row_index, place_index, organism_index = (
        Column[int](),
        Column[int](),
        Column[int](),
        Column[int](),
    )
    identifier_is_faulty: Any = Column[bool]()
    identifier_is_legacy: Any = Column[bool]()
    name_is_unfit: Any = Column[bool]()
    has_lookalike: Any = Column[bool]()
    sequence, haplotype, organism_name = Column[str](), Column[str](), Column[str]()
    haplotype_length = Column[int]()
    genotype_length = Column[int]()
    """-1 without one."""
    slot = Column[int]()
    """Orders the ranges of a row, and finds this one again through `Row.range_at`."""
    identifier_length = Column[int]()
    """How many bases the embedded identifier allows. Without a range, more than any coordinate."""
    is_backwards = Column[bool]()
    """Whether the range is inverted in a column or a type of row that allows no inversion."""
    is_echo = Column[bool]()
    """Whether this is a representative's cell that only repeats the row's target."""
    is_counted = Column[bool]()
    """False if another range of the row already stands for these bases of the representative."""
    covers_bases = Column[bool]()
    """Whether it is counted, forward, not empty, and in a column that may hold it."""
    region = Column[int]()
    """The ranges of a batch that are aligned to each other, or to one target, share this number."""
    is_realigned = Column[bool]()
    """Whether a sample represents its record."""
    is_first_use: Any = Column[bool]()
    """Whether no usable range above it in this batch has the same `name`."""
    has_genome, has_bases = Column[bool](), Column[bool]()
    sequence_length = Column[int]()
    """That of its sequence in the genome, or -1."""

    @property
    def row(self) -> "Row":
        return self.views.row[self.row_index]

    @property
    def name(self) -> Place:
        return self.views.table.ranges.places[self.place_index]

    @property
    def organism(self) -> Organism:
        """Whose range this is: the column's organism, unless a prefix names another."""
        return self.name.organism

    @property
    def contig(self) -> Contig | None:
        return self.views.table.ranges.contigs[self.place_index]

    @property
    def last(self) -> int | None:
        return self.lists["last"][self.index] if self.has_end else None

    @property
    def interval(self) -> Interval | None:
        return Interval(self.start, self.end) if self.usable else None

    @property
    def locus(self) -> Locus | None:
        return Locus(self.sequence, self.start, self.end) if self.usable else None

    @property
    def alignments(self) -> list["Alignment"]:
        return [self.views.alignment[at] for at in among(self.views.alignments["query_index"], self.index)]

    @property
    def mentions(self) -> list[Span]:
        echoes = [] if self.is_item else [each for each in self.row.ranges if each.is_echo]
        return [each.sequence_span for each in (self, *echoes)]

    def name_span(self, start: int, end: int) -> Span:
        return self.row.field(self.slot // ITEMS_PER_FIELD).span(start, end)

    @property
    def start_span(self) -> Span:
        return self.views.field_span(self.row_index, self.slot // ITEMS_PER_FIELD + 1)

    @property
    def end_span(self) -> Span:
        """That of the start, if there is no end."""
        return self.views.field_span(self.row_index, self.slot // ITEMS_PER_FIELD + 2)

    @property
    def coordinates_span(self) -> Span:
        return self.start_span.through(self.end_span)

    @property
    def span(self) -> Span:
        """The whole locus."""
        return self.identifier_span.through(self.end_span)

    def is_at(self, other: "Range") -> bool:
        """Whether both have the same sequence and the same coordinates."""
        return (self.sequence, self.first, self.last) == (other.sequence, other.first, other.last)

    def __str__(self) -> str:
        """The sequence and the coordinates, short enough for a message."""
        last = "" if self.last is None else f"-{short(str(self.last))}"
        return f"{short(self.sequence)}:{short(str(self.first))}{last}"


class Item(Range):
    """A range that is written in a cell."""

    __slots__ = ()

    def _fact(self, name: str) -> int:
        fact: int = self.views.items[name][self.lists["item"][self.index]]
        return fact

    @property
    def _reading(self) -> Reading:
        return self.views.table.items.readings[self._fact("reading")]

    def text_span(self, start: int, end: int) -> Span:
        return self.views.span(self._fact("field"), start, end)

    def name_span(self, start: int, end: int) -> Span:
        return self.text_span(self._fact("start") + start, self._fact("start") + end)

    @property
    def _coordinates(self) -> tuple[int, int, int]:
        """Where they start, where the dash is, and where they end."""
        start, end = self._fact("start") + len(self._reading.place), self._fact("locus_end")
        return start, self.views.table.text.string.find("-", start, end), end

    @property
    def start_span(self) -> Span:
        start, dash, end = self._coordinates
        return self.text_span(start, dash if self.has_end else end)

    @property
    def end_span(self) -> Span:
        start, dash, end = self._coordinates
        return self.text_span(dash + 1 if self.has_end else start, end)

    @property
    def haplotype_span(self) -> Span:
        """Without a haplotype, the empty span before the colon that it would follow."""
        colon = len(self._reading.place) - 1
        return self.name_span(colon - len(self.haplotype), colon)

    @property
    def genotype(self) -> str | None:
        """Whatever follows a SNP's first comma."""
        return self._reading.genotype

    def has_genotype(self, *genotypes: str) -> bool:
        return self.genotype in genotypes

    @property
    def has_alignment_for_genotype(self) -> bool:
        return is_alignment(self.genotype)

    @property
    def genotype_span(self) -> Span:
        return self.text_span(min(self._fact("locus_end") + 1, self._fact("end")), self._fact("end"))

    @property
    def representative(self) -> str:
        """The name that a `bed` item gives."""
        return self._reading.representative

    @property
    def representative_span(self) -> Span:
        start = self._fact("locus_end") + 1
        return self.text_span(start, start + len(self.representative))


class BareName(Named):
    """A CHR or RCHR that is part of no range, as in a placeholder. It is an identifier all the same."""

    def __init__(self, row: "Row", column: int, place: Place) -> None:
        self.row, self.slot, self._place = row, column * ITEMS_PER_FIELD, place
        self.line_number = row.line_number

    @property
    def name(self) -> Place:
        return self._place

    def name_span(self, start: int, end: int) -> Span:
        return self.row.field(self.slot // ITEMS_PER_FIELD).span(start, end)
