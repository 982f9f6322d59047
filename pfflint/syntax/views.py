"""Rows, ranges and alignments as rules see them: an index into the table, made when someone asks."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, Generic, NamedTuple, Self, TypeVar, overload

import numpy as np

from pfflint.coordinates import Interval, Locus
from pfflint.genomes.genome import Contig
from pfflint.source.spans import Line, Span
from pfflint.syntax.annotations import VOCABULARY, Annotation, RowType, read_type
from pfflint.syntax.fields import Field, Fields, blank_quotes
from pfflint.syntax.file import File
from pfflint.syntax.grammar import Failure, Production
from pfflint.syntax.header import REFERENCE, Header, Organism
from pfflint.syntax.named import Named
from pfflint.syntax.table.cigars import OPERATION, operations
from pfflint.syntax.table.fixed import CHROMOSOME, COORDINATE, REP_COLUMN
from pfflint.syntax.table.items import Reading, is_alignment, production_for
from pfflint.syntax.table.places import Place
from pfflint.syntax.table.ranges import ITEMS_PER_FIELD
from pfflint.syntax.table.records import Fault
from pfflint.syntax.table.rows import DUE_TYPES, Rows
from pfflint.wording import short

Value = TypeVar("Value")


class Lists(dict[str, list[Any]]):
    """The arrays of a part of the table as lists, which are quicker to read one value from."""

    def __init__(self, part: object) -> None:
        self._part = part

    def __missing__(self, name: str) -> list[Any]:
        return self.setdefault(name, getattr(self._part, name).tolist())


class Views:
    """Makes each view of a table once, so that views can be compared with `is`."""

    def __init__(self, table: Rows, written: list[str]) -> None:
        self.table, self.written = table, written
        self.rows, self.items, self.records = Lists(table), Lists(table.items), Lists(table.records)
        self.ranges, self.alignments = Lists(table.ranges), Lists(table.alignments)
        self.row: _Made[Row] = _Made(lambda at: Row(self, self.rows, at))
        self.record: _Made[Record] = _Made(lambda at: Record(self, self.records, at))
        self.alignment: _Made[Alignment] = _Made(lambda at: Alignment(self, self.alignments, at))
        self.range: _Made[Range] = _Made(
            lambda at: (Item if self.ranges["is_item"][at] else Range)(self, self.ranges, at)
        )
        self.field: _Made[Field] = _Made(self._field)
        """By its number through all rows."""
        self._fields: _Made[Fields] = _Made(lambda at: Fields(self.row[at].line, blank_quotes(written[at])))

    def _field(self, number: int) -> Field:
        row, column = divmod(number, len(self.table.header.names))
        fields = self._fields[row]
        return fields.squeezed(column) if self.table.header.is_squeezed(column) else fields.trimmed(column)

    def span(self, field: int, start: int, end: int) -> Span:
        """From offsets in the table's text."""
        origin = self.table.text.starts.item(field)
        return self.field[field].span(start - origin, end - origin)


class _Made(dict[int, Value]):
    def __init__(self, make: Callable[[int], Value]) -> None:
        self._make = make

    def __missing__(self, index: int) -> Value:
        view = self[index] = self._make(index)
        return view


class View:
    __slots__ = ("index", "lists", "views")

    def __init__(self, views: Views, lists: Lists, index: int) -> None:
        self.views, self.lists, self.index = views, lists, index


class Column(Generic[Value]):
    """An attribute of a view that is an array of the same name in the table. `where` may use it."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, view: None, owner: type) -> Self: ...
    @overload
    def __get__(self, view: View, owner: type) -> Value: ...
    def __get__(self, view: View | None, owner: type) -> Any:
        return self if view is None else view.lists[self._name][view.index]


def _among(values: list[int], low: int, high: int | None = None) -> range:
    """Where a sorted list holds `low`, or anything from there up to `high`."""
    return range(bisect_left(values, low), bisect_left(values, low + 1 if high is None else high))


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
    haplotype_length = Column[int]()
    genotype_length = Column[int]()
    """-1 without one."""
    slot = Column[int]()
    """Orders the ranges of a row, and finds this one again through `Row.range_at`."""
    identifier_length = Column[int]()
    """How many bases the embedded identifier allows. Without a range, more than any coordinate."""
    seems_half_open = Column[bool]()
    """Whether it starts at 0, in a file whose CIGARs are one base short."""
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
    def sequence(self) -> str:
        return self.name.sequence

    @property
    def haplotype(self) -> str:
        return self.name.haplotype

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
        return [self.views.alignment[at] for at in _among(self.views.alignments["query_index"], self.index)]

    @property
    def mentions(self) -> list[Span]:
        echoes = [] if self.is_item else [each for each in self.row.ranges if each.is_echo]
        return [each.sequence_span for each in (self, *echoes)]

    def name_span(self, start: int, end: int) -> Span:
        return self.row.field(self.slot // ITEMS_PER_FIELD).span(start, end)

    @property
    def start_span(self) -> Span:
        return self.row.field(self.slot // ITEMS_PER_FIELD + 1).span()

    @property
    def end_span(self) -> Span:
        """That of the start, if there is no end."""
        return self.row.field(self.slot // ITEMS_PER_FIELD + 2).span()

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


class Alignment(View):
    """A CIGAR, which aligns the `query` range to a target."""

    __slots__ = ()
    query_length, target_length, query_range_length = Column[int](), Column[int](), Column[int]()
    redundant_operations, meaningless_operations = Column[int](), Column[int]()
    line_number, query_index = Column[int](), Column[int]()
    query_is_usable, is_to_itself, target_is_faulty = Column[bool](), Column[bool](), Column[bool]()
    names_target = Column[bool]()
    """Whether it is written as `organism:index:CIGAR`."""
    contradicts_query = Column[bool]()
    seems_half_open = Column[bool]()
    """Whether it is one base shorter than its range, as most are in this file."""
    contradicts_target = Column[bool]()
    """Whether the target has another length. Of CIGARs that all agree on one, only the first does."""
    is_comparable = Column[bool]()
    """Whether it fits both ranges, and the genomes have the bases of both."""
    compared_bases, contradicted_bases = Column[int](), Column[int]()
    """How many bases its `=` and X pair up, and for how many of those the genomes say otherwise."""
    region_agrees_one_higher = Column[bool]()
    """Whether a CIGAR of its region contradicts the genomes, and none does with all ranges one higher."""
    equal_bases, unequal_bases = Column[int](), Column[int]()
    """The sums of its `=`, and of its X."""
    contradiction_offsets = Column[list[int]]()
    """How far into the query and into the target the first of those lies."""

    @property
    def query(self) -> Item:
        query = self.views.range[self.query_index]
        assert isinstance(query, Item)
        return query

    @property
    def target(self) -> Range | None:
        """None if it is unknown, or not needed."""
        index = self.lists["target_range"][self.index]
        return self.views.range[index] if index >= 0 else None

    @property
    def _bounds(self) -> tuple[int, int]:
        return self.lists["start"][self.index], self.lists["end"][self.index]

    @property
    def _named(self) -> tuple[str | None, int, int]:
        return self.views.table.alignments.named_targets.get(self._bounds[0], (None, 0, self._bounds[0]))

    @property
    def cigar(self) -> str:
        return self.views.table.text.string[slice(*self._bounds)]

    @property
    def target_organism(self) -> str | None:
        return self._named[0]

    @property
    def target_index(self) -> int:
        return self._named[1]

    def operations(self) -> Iterator[tuple[int, str]]:
        """Each operation's count and letter."""
        return operations(self.cigar)

    def agrees_if_moved(self, query_shift: int, target_shift: int) -> bool:
        """Whether it contradicts the genomes, and would not with its ranges this much higher."""
        return bool(self.views.table.alignments.agree_if_moved(query_shift, target_shift)[self.index])

    def operation_span(self, index: int) -> Span:
        found = OPERATION.pattern.finditer(self.views.table.text.string, *self._bounds)
        return self.query.text_span(*next(islice(found, index, None)).span())

    @property
    def cigar_span(self) -> Span:
        return self.query.text_span(*self._bounds)

    @property
    def target_organism_span(self) -> Span:
        name, _, start = self._named
        return self.query.text_span(start, start + len(name or ""))

    @property
    def span(self) -> Span:
        """With the organism and the index, if they are written."""
        return self.query.text_span(self._named[2], self._bounds[1])


class RepresentativeFault(NamedTuple):
    kind: str
    """`unknown`, `no-coordinates`, `other-range` or `second`."""
    name: str
    span: Span


class Record(View):
    """One syntenic region of a `bed` or `psf` row. A collapsed `bed` row holds several."""

    __slots__ = ()
    degree = Column[int]()
    """How many organisms have the region, the representative among them."""

    @property
    def representative(self) -> Organism | None:
        index: int = self.lists["representative"][self.index]
        return self.views.table.header.organisms[index] if index >= 0 else None

    @property
    def target(self) -> Range | None:
        index = self.views.ranges["target_of_record"][self.index]
        return self.views.range[index] if index >= 0 else None

    @property
    def due_type(self) -> str | None:
        """The type that fits the degree."""
        index: int = self.views.rows["due_type_of_record"][self.index]
        return DUE_TYPES[index]

    @property
    def has_wrong_degree(self) -> bool:
        return bool(self.views.rows["record_has_wrong_degree"][self.index])

    @property
    def fault(self) -> RepresentativeFault | None:
        if not (fault := self.views.ranges["fault_of_record"][self.index]):
            return None
        kind, row = Fault(fault).name.lower().replace("_", "-"), self.views.row[self.lists["row"][self.index]]
        if row.header.dialect == "psf":
            return RepresentativeFault(kind, row.field(REP_COLUMN).text, row.field(REP_COLUMN).span())
        index = self.lists["faulty_item"][self.index]
        if index >= 0 and isinstance(item := self.views.range[self.views.ranges["of_item"][index]], Item):
            return RepresentativeFault(kind, item.representative, item.representative_span)
        return RepresentativeFault(kind, REFERENCE, row.field(0).span())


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


class Row(View):
    __slots__ = ()
    line_number, item_count, inverted_count = Column[int](), Column[int](), Column[int]()
    has_annotation, has_unknown_label, has_wrong_degree = Column[bool](), Column[bool](), Column[bool]()
    has_syntax_error, has_rejected_item, has_faulty_record = Column[bool](), Column[bool](), Column[bool]()
    has_gap = Column[bool]()
    """Whether an empty field has a filled one to its right."""
    is_doubled = Column[bool]()
    """Whether it is a CORESYN that lacks an organism, and repeats the MERASYN in the line above."""
    length = Column[int]()
    """That of its targets. In `ann`, that of its first range."""
    chromosome_index, start_coordinate = Column[int](), Column[int]()
    """`chromosome` as an index into `Batch.chromosomes`, and `position`. Both are -1 for None."""
    digest = Column[int]()
    """64 bits that stand for which ranges it has in which columns, and in `ann` for the type and the
    genotypes too. It is 0 if the row has no range, or a syntax error."""
    id_digest = Column[int]()
    """The same for CHR and ANN."""

    @property
    def file(self) -> File:
        return self.views.table.file

    @property
    def header(self) -> Header:
        return self.views.table.header

    @property
    def line(self) -> Line:
        return Line(self.line_number, self.views.written[self.index])

    def field(self, column: int) -> Field:
        return self.views.field[self.index * len(self.header.names) + column]

    @property
    def _type(self) -> RowType | None:
        fixed = self.views.table.fixed
        found: RowType | None = fixed.types[fixed.type_index.item(self.index)]
        return found

    @property
    def annotation(self) -> Annotation | None:
        """None if the grammar rejects it."""
        return (found := self._type) and Annotation(self.field(self.views.table.fixed.type_column), *found)

    @property
    def type(self) -> str | None:
        """What the annotation behaves as. None if it is rejected, or outside the vocabulary."""
        return found.type if (found := self._type) else None

    def is_type(self, *names: str | None) -> bool:
        return self.type in names

    @property
    def known_types(self) -> list[str]:
        """The dialect's vocabulary."""
        return list(VOCABULARY[self.header.dialect])

    @property
    def chromosome(self) -> str | None:
        """CHR, be it a range's or a placeholder's, unless it is `.`, empty or rejected."""
        return self.views.table.fixed.names[self.chromosome_index] if self.chromosome_index >= 0 else None

    @property
    def position(self) -> int | None:
        """START, likewise."""
        return self.start_coordinate if self.start_coordinate >= 0 else None

    @property
    def reference_locus(self) -> Locus | None:
        index: int = self.lists["reference_range"][self.index]
        return self.views.range[index].locus if index >= 0 else None

    @property
    def _range_indices(self) -> range:
        return _among(self.views.ranges["row_index"], self.index)

    @property
    def ranges(self) -> list[Range]:
        """From left to right, those of the fixed columns first."""
        return list(map(self.views.range.__getitem__, self._range_indices))

    @property
    def alignments(self) -> Iterator[Alignment]:
        ranges = self._range_indices
        indices = _among(self.views.alignments["query_index"], ranges.start, ranges.stop)
        return map(self.views.alignment.__getitem__, indices)

    @property
    def records(self) -> list[Record]:
        return [self.views.record[at] for at in _among(self.views.records["row"], self.index)]

    def cell(self, organism: Organism) -> Cell:
        assert organism.column is not None, f"{organism.name} has no column"
        views, header = self.views, self.header
        items: list[Any] = [None] * views.table.items.counts.item(
            self.index, organism.column - header.fixed_count
        )
        for at in _among(views.items["field"], self.index * len(header.names) + organism.column):
            items[views.items["index"][at]] = views.range[views.ranges["of_item"][at]]
        return Cell(organism, self.field(organism.column), items)

    @property
    def cells(self) -> list[Cell]:
        return list(map(self.cell, self.header.columns))

    @property
    def rejected(self) -> list[Rejected]:
        """From left to right."""
        if not self.has_syntax_error:
            return []
        table, width = self.views.table, len(self.header.names)
        found = []
        for column in np.flatnonzero(table.fixed.is_rejected[self.index]).tolist():
            field = self.field(column)
            cause: Any = CHROMOSOME if column in table.fixed.triples else COORDINATE
            if column == table.fixed.type_column:
                cause = read_type(field.text, self.header.dialect)
            found.append(Rejected(field, 0, len(field.text), False, cause))
        fields, starts, ends = self.views.items["rejected"]
        for at in _among(fields, self.index * width, (self.index + 1) * width):
            field, origin = self.views.field[fields[at]], table.text.starts.item(fields[at])
            start, end = starts[at] - origin, ends[at] - origin
            cause = production_for(
                field.text[start:end], self.header.dialect, self.type == "SNP", not self.type
            )
            found.append(Rejected(field, start, end, True, cause))
        return found

    def range_at(self, slot: int) -> Range:
        ranges = self._range_indices
        return self.views.range[self.views.ranges["slot"].index(slot, ranges.start, ranges.stop)]

    def organisms_of(self, record: Record) -> list[Organism]:
        """Those that have a record's region, in the header's order."""
        index = self.records.index(record)
        present = {cell.organism for cell in self.cells if any(cell.items[index : index + 1])}
        return [each for each in self.header.organisms if each in present or each is record.representative]

    def records_of(self, range: Range) -> list[int]:
        """The indices of the records that a range of a `bed` or `psf` row belongs to."""
        if range.is_item:
            return [range.slot % ITEMS_PER_FIELD]
        return [index for index, record in enumerate(self.records) if record.target is range]

    def consensus(self, target: Range) -> Consensus | None:
        """None if the alignments to this target disagree on its length."""
        first, size = (each.item(target.index) for each in self.views.table.alignments.consensus)
        return Consensus(self.views.alignment[first], size) if first >= 0 else None
