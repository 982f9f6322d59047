"""Rows, their cells, and the regions of a `bed` or `psf` row."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from pfflint.coordinates import Locus
from pfflint.model.alignments import Alignment
from pfflint.model.ranges import Item, Range
from pfflint.model.view import Column, View, find_indices
from pfflint.source.spans import Line, Span
from pfflint.syntax.annotations import Annotation, ParsedType, read_type
from pfflint.syntax.fields import Field
from pfflint.syntax.file import File
from pfflint.syntax.grammar import Failure, Production
from pfflint.syntax.header import REFERENCE, Header, Organism
from pfflint.syntax.table.fixed import CHR_COLUMN, COORDINATE, judge_rejected_chromosome
from pfflint.syntax.table.parsed_items import choose_production
from pfflint.syntax.table.ranges import ITEMS_PER_FIELD
from pfflint.syntax.table.records import Fault
from pfflint.syntax.table.rows import DUE_TYPES


class RepresentativeFault(NamedTuple):
    """What is wrong with a record's representative."""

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
        fault = self.views.ranges["fault_of_record"][self.index]
        if not fault:
            return None
        kind = Fault(fault).name.lower().replace("_", "-")
        row = self.views.row[self.lists["row"][self.index]]
        if row.header.layout.has_representative_columns:
            field = row.field(row.header.layout.column_of("REP"))
            return RepresentativeFault(kind, field.text, field.span())
        item_index = self.lists["faulty_item"][self.index]
        if item_index < 0:
            return RepresentativeFault(kind, REFERENCE, row.field(CHR_COLUMN).span())
        item = self.views.range[self.views.ranges["of_item"][item_index]]
        assert isinstance(item, Item)
        return RepresentativeFault(kind, item.representative, item.representative_span)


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
    cause: Production | Failure  # The rule of the grammar that rejects it, or else what is wrong.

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
    is_core = Column[bool]("Whether it is a CORESYN on the reference, and is not known to lack a sample.")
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
    def _parsed_type(self) -> ParsedType | None:
        fixed = self.views.table.fixed
        type_index: int = fixed.type_index.item(self.index)
        return fixed.types[type_index]

    @property
    def annotation(self) -> Annotation | None:
        """Its ANN. None if the grammar rejects that, unless only its number is faulty."""
        parsed = self._parsed_type
        if parsed is None:
            return None
        field = self.field(self.views.table.fixed.type_column)
        return Annotation(field, parsed.label, parsed.type, parsed.numbers)

    @property
    def type(self) -> str | None:
        """What the annotation behaves as. None if it has no known type."""
        parsed = self._parsed_type
        return parsed.type if parsed else None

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
        """Where its first usable range of the reference lies."""
        index: int = self.lists["reference_range"][self.index]
        return self.views.range[index].locus if index >= 0 else None

    @property
    def _range_indices(self) -> range:
        return find_indices(self.views.ranges["row_index"], self.index)

    @property
    def ranges(self) -> list[Range]:
        """Its ranges from left to right, unusable ones too. Those of the fixed columns are first."""
        return list(map(self.views.range.__getitem__, self._range_indices))

    @property
    def alignments(self) -> Iterator[Alignment]:
        """Its CIGARs, from left to right."""
        ranges = self._range_indices
        indices = find_indices(self.views.alignments["query_index"], ranges.start, ranges.stop)
        return map(self.views.alignment.__getitem__, indices)

    @property
    def records(self) -> list[Record]:
        """Its syntenic regions, in `bed` and `psf`."""
        return [self.views.record[index] for index in find_indices(self.views.records["row"], self.index)]

    def cell(self, organism: Organism) -> Cell:
        """The cell of one of `header.columns`."""
        assert organism.column is not None, f"{organism.name} has no column"
        views = self.views
        header = self.header
        count = views.table.items.counts.item(self.index, organism.column - header.fixed_count)
        items: list[Any] = [None] * count
        field_number = self.index * len(header.names) + organism.column
        for item_index in find_indices(views.items["field"], field_number):
            index_in_cell = views.items["index"][item_index]
            items[index_in_cell] = views.range[views.ranges["of_item"][item_index]]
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
        return self._list_rejected_fixed_fields() + self._list_rejected_items()

    def _list_rejected_fixed_fields(self) -> list[Rejected]:
        fixed = self.views.table.fixed
        rejected = []
        for column in np.flatnonzero(fixed.is_rejected[self.index]).tolist():
            field = self.field(column)
            cause: Any
            if column == fixed.type_column:
                cause = read_type(field.text, self.header.layout)
            elif column in fixed.triples:
                cause = judge_rejected_chromosome(field.text)
            else:
                cause = COORDINATE
            rejected.append(Rejected(field, 0, len(field.text), is_item=False, cause=cause))
        return rejected

    def _list_rejected_items(self) -> list[Rejected]:
        items = self.views.items
        width = len(self.header.names)
        first_field = self.index * width
        rejected = []
        for index in find_indices(items["rejected_field"], first_field, first_field + width):
            field_number = items["rejected_field"][index]
            field = self.views.field[field_number]
            field_start = self.views.table.text.starts.item(field_number)
            start = items["rejected_start"][index] - field_start
            end = items["rejected_end"][index] - field_start
            cause = choose_production(
                field.text[start:end],
                self.header.layout,
                is_snp_row=self.type == "SNP",
                has_unknown_type=not self.type,
            )
            rejected.append(Rejected(field, start, end, is_item=True, cause=cause))
        return rejected

    def range_at(self, slot: int) -> Range:
        """The range that has this `slot`."""
        ranges = self._range_indices
        return self.views.range[self.views.ranges["slot"].index(slot, ranges.start, ranges.stop)]

    def organisms_of(self, record: Record) -> list[Organism]:
        """The organisms that have a record's region, in the header's order."""
        index = self.records.index(record)
        present = {cell.organism for cell in self.cells if any(cell.items[index : index + 1])}
        if record.representative:
            present.add(record.representative)
        return [organism for organism in self.header.organisms if organism in present]

    def records_of(self, range: Range) -> list[int]:
        """The indices of the records that a range of a `bed` or `psf` row belongs to."""
        if range.is_item:
            return [range.slot % ITEMS_PER_FIELD]
        return [index for index, record in enumerate(self.records) if record.target is range]

    def consensus(self, target: Range) -> Consensus | None:
        """The alignments to this target. None if they disagree on its length."""
        consensus = self.views.table.alignments.consensus
        first = consensus.first.item(target.index)
        if first < 0:
            return None
        return Consensus(self.views.alignment[first], consensus.size.item(target.index))
