"""Ranges, and the alignments between them."""

import re
from abc import abstractmethod
from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal, NamedTuple

from pfflint.coordinates import MAX_COORDINATE, Interval, interbase
from pfflint.source.spans import Span
from pfflint.syntax.named import Named
from pfflint.syntax.numbers import whole_number
from pfflint.syntax.pff.cigar import Measure, is_alignment, operation_bounds, operations
from pfflint.syntax.pff.fields import Field
from pfflint.syntax.pff.header import Organism
from pfflint.syntax.pff.places import Place
from pfflint.wording import short

if TYPE_CHECKING:
    from pfflint.syntax.pff.row import Row

_ITEMS_PER_FIELD = 1 << 32
_MAY_BE_INVERTED = ("INV", "INVTR", "INVDP", "TRANS", "DUP", None)


class Range(Named):
    """A stretch of one organism's sequence, or a SNP's position.

    `first` and `last` are the coordinates as written. `start` and `end` are interbase and in
    order; they are 0 unless the range is `usable`.
    """

    __slots__ = (
        *("row", "place", "slot", "first", "last", "start", "end", "length", "alignments"),
        *("inverted", "is_snp", "out_of_bounds", "lacks_end", "usable", "is_echo", "is_counted"),
    )

    def __init__(
        self, row: "Row", place: Place, slot: int, first: int, last: int | None, is_snp: bool
    ) -> None:
        self.row = row
        self.place = place
        self.slot = slot
        """Orders the ranges of a row, and finds this one again through `Row.range_at`."""
        self.first = first
        self.last = last
        self.is_snp = is_snp
        self.alignments: list[Alignment] = []
        self.is_echo = False
        """Whether this is a representative's cell that only repeats the row's target."""
        self.is_counted = True
        """False if another range of the row already stands for these bases of the representative."""

        convention = row.file.convention
        low, high = (first, first) if last is None else (first, last) if first <= last else (last, first)
        self.out_of_bounds = low < convention.base or high > MAX_COORDINATE
        self.lacks_end = last is None and not is_snp
        self.usable = not (self.out_of_bounds or self.lacks_end)
        self.inverted = self.usable and low != first and not is_snp
        self.start, self.end = interbase(low, high, convention) if self.usable else (0, 0)
        if self.usable and last is None:
            self.end = self.start + 1
        self.length = self.end - self.start

    @property
    def name(self) -> Place:
        return self.place

    @property
    def organism(self) -> Organism:
        """Whose range this is: the column's organism, unless a prefix names another."""
        return self.place.organism

    @property
    def sequence(self) -> str:
        return self.place.sequence

    @property
    def haplotype(self) -> str:
        return self.place.haplotype

    @property
    def haplotype_length(self) -> int:
        return len(self.place.haplotype)

    @property
    def is_foreign(self) -> bool:
        return self.place.is_foreign

    @property
    def identifier_length(self) -> int:
        """How many bases the embedded identifier allows. Without a range, more than any coordinate."""
        return self.place.identifier_length

    @property
    def is_backwards(self) -> bool:
        """Whether the range is inverted in a column or a type of row that allows no inversion."""
        if not self.inverted:
            return False
        is_anchor = isinstance(self, FixedRange) or self.place.column is self.row.header.reference
        return is_anchor or self.row.type not in _MAY_BE_INVERTED

    @property
    def mentions(self) -> list[Span]:
        echoes = [each for each in self.row._parsed_ranges() if each.is_echo and isinstance(self, FixedRange)]
        return [each.sequence_span for each in (self, *echoes)]

    @property
    def interval(self) -> Interval | None:
        return Interval(self.start, self.end) if self.usable else None

    @property
    @abstractmethod
    def start_span(self) -> Span: ...

    @property
    @abstractmethod
    def end_span(self) -> Span:
        """That of the start, if there is no end."""

    @property
    def coordinates_span(self) -> Span:
        return self.start_span.through(self.end_span)

    @property
    def span(self) -> Span:
        """The whole locus."""
        return self.identifier_span.through(self.end_span)

    def __str__(self) -> str:
        """The sequence and the coordinates, short enough for a message."""
        last = "" if self.last is None else f"-{short(str(self.last))}"
        return f"{short(self.sequence)}:{short(str(self.first))}{last}"

    def is_at(self, other: "Range") -> bool:
        """Whether both have the same sequence and the same coordinates."""
        return (self.sequence, self.first, self.last) == (other.sequence, other.first, other.last)


class FixedRange(Range):
    """CHR, START and END, or RCHR, RSTART and REND."""

    __slots__ = ("_fields",)

    def __init__(
        self, row: "Row", place: Place, fields: tuple[Field, Field, Field], first: int, last: int
    ) -> None:
        super().__init__(row, place, slot_of(fields[0].index, 0), first, last, False)
        self._fields = fields

    def name_span(self, start: int, end: int) -> Span:
        return self._fields[0].span(start, end)

    @property
    def start_span(self) -> Span:
        return self._fields[1].span()

    @property
    def end_span(self) -> Span:
        return self._fields[2].span()


class BareName(Named):
    """A CHR or RCHR that is part of no range, as in a placeholder. It is an identifier all the same."""

    __slots__ = ("_field", "_place", "row", "slot")

    def __init__(self, row: "Row", place: Place, field: Field) -> None:
        self.row = row
        self._place = place
        self._field = field
        self.slot = slot_of(field.index, 0)

    @property
    def name(self) -> Place:
        return self._place

    def name_span(self, start: int, end: int) -> Span:
        return self._field.span(start, end)

    @property
    def mentions(self) -> list[Span]:
        return [self.sequence_span]


class Item(Range):
    """A range that is written in a cell."""

    __slots__ = ("_field", "_found")

    def __init__(
        self, row: "Row", place: Place, field: Field, index: int, found: re.Match[str], is_snp: bool
    ):
        first, last = found.group("Start", "End")
        slot = slot_of(field.index, index)
        super().__init__(row, place, slot, whole_number(first), whole_number(last) if last else None, is_snp)
        self._field = field
        self._found = found

    def name_span(self, start: int, end: int) -> Span:
        return self._field.span(self._found.start() + start, self._found.start() + end)

    @property
    def start_span(self) -> Span:
        return self._field.span(*self._found.span("Start"))

    @property
    def end_span(self) -> Span:
        return self._field.span(*self._found.span("Start" if self.last is None else "End"))

    @property
    def haplotype_span(self) -> Span:
        """Without a haplotype, the empty span before the colon that it would follow."""
        colon = self._found.end("Place") - 1
        return self._field.span(colon - len(self.haplotype), colon)

    @property
    def genotype(self) -> str | None:
        """Whatever follows a SNP's first comma."""
        return self._found["Genotype"] if self.is_snp else None

    @property
    def has_alignment_for_genotype(self) -> bool:
        return is_alignment((self.genotype or "").partition(",")[0])

    @property
    def genotype_span(self) -> Span:
        return self._field.span(*self._found.span("Genotype"))

    @property
    def representative(self) -> str:
        """The name that a `bed` item gives."""
        return self._found["Representative"]

    @property
    def representative_span(self) -> Span:
        return self._field.span(*self._found.span("Representative"))


def slot_of(field_index: int, item_index: int) -> int:
    return field_index * _ITEMS_PER_FIELD + item_index


def field_and_item(slot: int) -> tuple[int, int]:
    return divmod(slot, _ITEMS_PER_FIELD)


class Aim(NamedTuple):
    """What an alignment is aligned to. Without a fault, the target is unknown or not needed."""

    target: Range | None
    fault: Literal["unknown-organism", "no-such-item", "ambiguous"] | None = None


class Alignment:
    """A CIGAR, which aligns the `query` range to a target."""

    __slots__ = (
        *("query", "cigar", "target_organism", "target_index", "_aim", "_field", "_start", "_cigar_start"),
        *("query_length", "target_length", "redundant_operations", "meaningless_operations", "was_compared"),
    )

    def __init__(self, query: Item, field: Field, start: int, found: re.Match[str], measure: Measure) -> None:
        self.query = query
        self.cigar: str = found["Cigar"]
        self.target_organism: str | None = None
        self.target_index = 0
        """With `target_organism`, what `organism:index:CIGAR` names."""
        self.query_length, self.target_length, self.redundant_operations, self.meaningless_operations = (
            measure
        )
        self._field = field
        self._start = start
        self._cigar_start = found.start("Cigar")
        self._aim: Aim | None = None
        self.was_compared = False

    @property
    def aim(self) -> Aim:
        if self._aim is None:
            self._aim = self.query.row._aim(self)
        return self._aim

    @property
    def target(self) -> Range | None:
        return self.aim.target

    @property
    def target_is_faulty(self) -> bool:
        return self.aim.fault is not None

    @property
    def contradicts_target(self) -> bool:
        """Whether the target has another length. Of CIGARs that all agree on one, only the first does."""
        target = self.aim.target
        if not target or not target.usable or target.is_snp or self.target_length == target.length:
            return False
        consensus = self.query.row.consensus(target)
        return consensus is None or consensus.first is self

    @property
    def is_to_itself(self) -> bool:
        return self.query.is_echo or self.target is self.query

    @property
    def query_range_length(self) -> int:
        return self.query.length

    def operations(self) -> Iterator[tuple[int, str]]:
        """Each operation's count and letter."""
        return operations(self.cigar)

    def operation_span(self, index: int) -> Span:
        start, end = operation_bounds(self.cigar, index)
        return self._field.span(self._cigar_start + start, self._cigar_start + end)

    @property
    def cigar_span(self) -> Span:
        return self._field.span(self._cigar_start, self._cigar_start + len(self.cigar))

    @property
    def target_organism_span(self) -> Span:
        return self._field.span(self._start, self._start + len(self.target_organism or ""))

    @property
    def span(self) -> Span:
        """With the organism and the index, if they are written."""
        return self._field.span(self._start, self._cigar_start + len(self.cigar))
