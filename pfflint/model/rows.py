"""Rows, their cells, and the regions of a `bed` or `psf` row."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from pfflint.coordinates import Locus
from pfflint.model.alignments import Alignment
from pfflint.model.ranges import Item, Range
from pfflint.model.view import Column, View, among
from pfflint.source.spans import Line, Span
from pfflint.syntax.annotations import Annotation, ParsedType, read_type
from pfflint.syntax.fields import Field
from pfflint.syntax.file import File
from pfflint.syntax.grammar import Failure, Production
from pfflint.syntax.header import REFERENCE, Header, Organism
from pfflint.syntax.table.fixed import CHROMOSOME, COORDINATE
from pfflint.syntax.table.items import production_for
from pfflint.syntax.table.ranges import ITEMS_PER_FIELD
from pfflint.syntax.table.records import Fault
from pfflint.syntax.table.rows import DUE_TYPES


class RepresentativeFault(NamedTuple):
    kind: str  # `unknown`, `no-coordinates`, `other-range` or `second`.
    name: str  # The representative's name.
    span: Span  # Where the fault is written.


class Record(View):
    """One syntenic region of a `bed` or `psf` row. A collapsed `bed` row holds several."""

    __slots__ = ()
    degree = Column[int]("How many organisms have the region, the representative among them.")

    @property
    def representative(self) -> Organism | None:
        """The organism that the others are aligned to. None if it is unknown."""
        index: int = self.lists["representative"][self.index]
        return self.views.table.header.organisms[index] if index >= 0 else None

    @property
    def target(self) -> Range | None:
        """The representative's range, or None."""
        index = self.views.ranges["target_of_record"][self.index]
        return self.views.range[index] if index >= 0 else None

    @property
    def due_type(self) -> str | None:
        """The type that fits the degree."""
        index: int = self.views.rows["due_type_of_record"][self.index]
        return DUE_TYPES[index]

    @property
    def has_wrong_degree(self) -> bool:
        """Whether the row's type does not fit the number of organisms."""
        return bool(self.views.rows["record_has_wrong_degree"][self.index])

    @property
    def fault(self) -> RepresentativeFault | None:
        """What is wrong with the representative, or None."""
        if not (fault := self.views.ranges["fault_of_record"][self.index]):
            return None
        kind, row = Fault(fault).name.lower().replace("_", "-"), self.views.row[self.lists["row"][self.index]]
        if row.header.layout.has_representative_columns:
            field = row.field(row.header.layout.column_of("REP"))
            return RepresentativeFault(kind, field.text, field.span())
        index = self.lists["faulty_item"][self.index]
        if index >= 0 and isinstance(item := self.views.range[self.views.ranges["of_item"][index]], Item):
            return RepresentativeFault(kind, item.representative, item.representative_span)
        return RepresentativeFault(kind, REFERENCE, row.field(0).span())


class Cell(NamedTuple):
    """What a row lists for one organism. An item is None if it is `-`, or if the grammar rejects it."""

    organism: Organism  # Whose column it is in.
    field: Field  # Its text.
    items: list[Item | None]  # What it lists, from left to right.

    @property
    def ranges(self) -> list[Item]:
        """Its items, without those that are None."""
        return [item for item in self.items if item]


class Rejected(NamedTuple):
    """An item or a fixed field that the grammar rejects."""

    field: Field  # The field that it is in.
    start: int  # Where it starts in the field's text.
    end: int  # Where it ends in the field's text.
    is_item: bool  # Whether it is in a cell.
    cause: Production | Failure

    @property
    def column(self) -> int:
        """Its column, counted from 0."""
        return self.field.index

    @property
    def text(self) -> str:
        """The rejected text."""
        return self.field.text[self.start : self.end]

    def explain(self) -> tuple[Failure, Span]:
        """What was expected, and the span from the first bad character on. This is slow."""
        failure = self.cause if isinstance(self.cause, Failure) else self.cause.explain(self.text)
        start = self.start + failure.offset
        return failure, self.field.span(start, start + len(failure.found))


class Consensus(NamedTuple):
    """The alignments to one target, if they agree on its length."""

    first: Alignment  # The first of them.
    size: int  # How many they are.


class Row(View):
    """A line of data that has all its fields."""

    __slots__ = ()
    line_number = Column[int]("The line that it is in.")
    item_count = Column[int]("How many items its cells list.")
    inverted_count = Column[int]("How many of its ranges are inverted.")
    has_annotation = Column[bool]("Whether the grammar accepts its ANN.")
    has_unknown_label = Column[bool]("Whether its type, as spelt, is neither the dialect's nor configured.")
    has_wrong_degree = Column[bool]("Whether its type does not fit how many organisms have a region.")
    has_syntax_error = Column[bool]("Whether the grammar rejects an item or a fixed field.")
    has_rejected_item = Column[bool]("Whether the grammar rejects an item.")
    has_faulty_record = Column[bool]("Whether one of its records has a `fault`.")
    has_gap = Column[bool]("Whether an empty field has a filled one to its right.")
    is_core = Column[bool]("Whether it lies on the reference, and every sample has it.")
    is_doubled = Column[bool](
        "Whether it is a CORESYN that lacks an organism, and repeats the MERASYN above."
    )
    length = Column[int]("How many bases its targets have. In `ann`, its first range.")
    chromosome_index = Column[int]("`chromosome` as an index into `batch.chromosomes`, or -1.")
    start_coordinate = Column[int]("`position`, or -1.")
    digest = Column[int]("A hash of its ranges, and in `ann` of type and genotypes. 0 if none or rejected.")
    id_digest = Column[int]("A hash of CHR and ANN. 0 if either is missing or rejected.")

    @property
    def file(self) -> File:
        """The file that it is in."""
        return self.views.table.file

    @property
    def header(self) -> Header:
        """The file's header."""
        return self.views.table.header

    @property
    def line(self) -> Line:
        """The line as written."""
        return Line(self.line_number, self.views.written[self.index])

    def field(self, column: int) -> Field:
        """The field in this column, counted from 0."""
        return self.views.field[self.index * len(self.header.names) + column]

    @property
    def _type(self) -> ParsedType | None:
        fixed = self.views.table.fixed
        found: ParsedType | None = fixed.types[fixed.type_index.item(self.index)]
        return found

    @property
    def annotation(self) -> Annotation | None:
        """Its ANN. None if the grammar rejects that, unless only its number is faulty."""
        return (found := self._type) and Annotation(self.field(self.views.table.fixed.type_column), *found)

    @property
    def type(self) -> str | None:
        """What the annotation behaves as. None if it has no known type."""
        return found.type if (found := self._type) else None

    def is_type(self, *names: str | None) -> bool:
        """Whether its `type` is one of these."""
        return self.type in names

    @property
    def known_types(self) -> list[str]:
        """The dialect's vocabulary."""
        return list(self.header.layout.vocabulary)

    @property
    def chromosome(self) -> str | None:
        """CHR, be it a range's or a placeholder's, unless it is `.`, empty or rejected."""
        return self.views.table.fixed.names[self.chromosome_index] if self.chromosome_index >= 0 else None

    @property
    def position(self) -> int | None:
        """START as written, unless it is `.`, empty, rejected or out of bounds."""
        return self.start_coordinate if self.start_coordinate >= 0 else None

    @property
    def reference_locus(self) -> Locus | None:
        index: int = self.lists["reference_range"][self.index]
        return self.views.range[index].locus if index >= 0 else None

    @property
    def _range_indices(self) -> range:
        return among(self.views.ranges["row_index"], self.index)

    @property
    def ranges(self) -> list[Range]:
        """Its ranges from left to right, unusable ones too. Those of the fixed columns are first."""
        return list(map(self.views.range.__getitem__, self._range_indices))

    @property
    def alignments(self) -> Iterator[Alignment]:
        """Its CIGARs, from left to right."""
        ranges = self._range_indices
        indices = among(self.views.alignments["query_index"], ranges.start, ranges.stop)
        return map(self.views.alignment.__getitem__, indices)

    @property
    def records(self) -> list[Record]:
        """Its syntenic regions, in `bed` and `psf`."""
        return [self.views.record[at] for at in among(self.views.records["row"], self.index)]

    def cell(self, organism: Organism) -> Cell:
        """The cell of one of `header.columns`."""
        assert organism.column is not None, f"{organism.name} has no column"
        views, header = self.views, self.header
        count = views.table.items.counts.item(self.index, organism.column - header.fixed_count)
        items: list[Any] = [None] * count
        for at in among(views.items["field"], self.index * len(header.names) + organism.column):
            items[views.items["index"][at]] = views.range[views.ranges["of_item"][at]]
        return Cell(organism, self.field(organism.column), items)

    @property
    def cells(self) -> list[Cell]:
        """The cell of each column, from left to right."""
        return list(map(self.cell, self.header.columns))

    @property
    def rejected(self) -> list[Rejected]:
        """What the grammar rejects in it, from left to right."""
        if not self.has_syntax_error:
            return []
        table, width = self.views.table, len(self.header.names)
        found = []
        for column in np.flatnonzero(table.fixed.is_rejected[self.index]).tolist():
            field = self.field(column)
            cause: Any = CHROMOSOME if column in table.fixed.triples else COORDINATE
            if column == table.fixed.type_column:
                cause = read_type(field.text, self.header.layout)
            found.append(Rejected(field, 0, len(field.text), False, cause))
        fields, starts, ends = self.views.items["rejected"]
        for at in among(fields, self.index * width, (self.index + 1) * width):
            field, origin = self.views.field[fields[at]], table.text.starts.item(fields[at])
            start, end = starts[at] - origin, ends[at] - origin
            text = field.text[start:end]
            cause = production_for(text, self.header.layout, self.type == "SNP", not self.type)
            found.append(Rejected(field, start, end, True, cause))
        return found

    def range_at(self, slot: int) -> Range:
        """The range that has this `slot`."""
        ranges = self._range_indices
        return self.views.range[self.views.ranges["slot"].index(slot, ranges.start, ranges.stop)]

    def organisms_of(self, record: Record) -> list[Organism]:
        """The organisms that have a record's region, in the header's order."""
        index = self.records.index(record)
        present = {cell.organism for cell in self.cells if any(cell.items[index : index + 1])}
        return [each for each in self.header.organisms if each in present or each is record.representative]

    def records_of(self, range: Range) -> list[int]:
        """The indices of the records that a range of a `bed` or `psf` row belongs to."""
        if range.is_item:
            return [range.slot % ITEMS_PER_FIELD]
        return [index for index, record in enumerate(self.records) if record.target is range]

    def consensus(self, target: Range) -> Consensus | None:
        """The alignments to this target. None if they disagree on its length."""
        first, size = (each.item(target.index) for each in self.views.table.alignments.consensus)
        return Consensus(self.views.alignment[first], size) if first >= 0 else None
