"""CIGARs, with the two ranges that each aligns."""

from collections.abc import Iterator
from itertools import islice

from pfflint.model.ranges import Item, Range
from pfflint.model.view import Column, View
from pfflint.source.spans import Span
from pfflint.syntax.table.cigars import OPERATION, operations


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
    contradicts_target = Column[bool]()
    """Whether the target has another length. Of CIGARs that all agree on one, only the first does."""
    is_comparable = Column[bool]()
    """Whether it fits both ranges, and the genomes have the bases of both."""
    compared_bases, contradicted_bases = Column[int](), Column[int]()
    """How many bases its `=` and X pair up, and for how many of those the genomes say otherwise."""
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
        return bool(self.views.table.alignments.agrees_if_moved(query_shift, target_shift)[self.index])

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
