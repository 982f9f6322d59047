"""CIGARs, with the two ranges that each aligns."""

from collections.abc import Iterator
from itertools import islice

from pfflint.coordinates import Interval
from pfflint.genomes.placing import true_places
from pfflint.genomes.windows import Window
from pfflint.model.ranges import Item, Range
from pfflint.model.view import Column, View
from pfflint.source.spans import Span
from pfflint.syntax.table.cigars import OPERATION, operations
from pfflint.syntax.table.items import NamedTarget
from pfflint.syntax.table.text import DIGITS


class Alignment(View):
    """A CIGAR, which aligns the `query` range to a target."""

    __slots__ = ()
    query_length = Column[int]("How many bases of the query the CIGAR covers.")
    target_length = Column[int]("How many bases of the target the CIGAR covers.")
    query_range_length = Column[int]("How many bases the query's range has.")
    redundant_operations = Column[int]("How many operations have a count of 0, or repeat a letter.")
    meaningless_operations = Column[int]("How many operations are S, H, N or P.")
    line_number = Column[int]("The line that it is in.")
    query_index = Column[int]("Its query, as an index into `batch.columns(Range)`.")
    query_is_usable = Column[bool]("Whether its query is `usable`.")
    is_to_itself = Column[bool]("Whether it aligns the target to itself.")
    target_is_faulty = Column[bool]("In `ann`, whether its target is missing or ambiguous.")
    names_target = Column[bool]("Whether it is written as `organism:index:CIGAR`.")
    contradicts_query = Column[bool]("Whether the query is usable, and has another length.")
    contradicts_target = Column[bool]("Whether the target's length differs. Of CIGARs that agree, the first.")
    is_comparable = Column[bool]("Whether it fits both ranges, and the genomes have the bases of both.")
    compared_bases = Column[int]("How many bases under its `=` and X were looked up in the genomes.")
    contradicted_bases = Column[int]("For how many of the compared bases the genomes say otherwise.")
    contradicted_unequal_bases = Column[int]("How many of those stand under X.")
    aligned_bases = Column[int]("How many bases it pairs up: the sum of its `=`, X and M.")
    equal_bases = Column[int]("The sum of its `=` operations.")
    unequal_bases = Column[int]("The sum of its X operations.")
    contradiction_offsets = Column[list[int]]("Where the first contradicted base lies in query and target.")

    @property
    def query(self) -> Item:
        """The range that the CIGAR is written after."""
        query = self.views.range[self.query_index]
        assert isinstance(query, Item)
        return query

    @property
    def target(self) -> Range | None:
        """The range that the query is aligned to. None if it is unknown, or not needed."""
        index = self.lists["target_range"][self.index]
        return self.views.range[index] if index >= 0 else None

    @property
    def _bounds(self) -> tuple[int, int]:
        """Where the CIGAR starts and ends in the table's text."""
        return self.lists["start"][self.index], self.lists["end"][self.index]

    @property
    def _named_target(self) -> NamedTarget | None:
        return self.views.table.alignments.named_targets.get(self.lists["start"][self.index])

    @property
    def cigar(self) -> str:
        """The CIGAR's text, such as `90=1X9=`."""
        start, end = self._bounds
        return self.views.table.text.string[start:end]

    @property
    def target_organism(self) -> str | None:
        """The organism in `organism:index:CIGAR`, or None."""
        named_target = self._named_target
        return named_target.organism if named_target else None

    @property
    def target_index(self) -> int:
        """The number written in `organism:index:CIGAR`. Unlike `query_index`, it is no index of an array."""
        named_target = self._named_target
        return named_target.number if named_target else 0

    def operations(self) -> Iterator[tuple[int, str]]:
        """Each operation's count and letter."""
        return operations(self.cigar)

    def agrees_if_moved(self, query_shift: int, target_shift: int) -> bool:
        """Whether it would agree with the genomes if its ranges lay this much higher.

        That is tried only in a region of which some CIGAR contradicts them. Elsewhere it is False.
        """
        return bool(self.views.table.alignments.agrees_if_moved(query_shift, target_shift)[self.index])

    def true_places(self, query: Interval, target: Interval) -> list[tuple[int, int]] | None:
        """Up to 200 starts of query and target at which it is true, the nearest first. None if it gave up."""
        assert self.query.contig
        assert self.target
        assert self.target.contig
        query_window = Window(self.query.contig, query.start, query.end)
        target_window = Window(self.target.contig, target.start, target.end)
        written_starts = (self.query.start, self.target.start)
        return true_places(self.operations(), query_window, target_window, written_starts)

    def operation_span(self, index: int) -> Span:
        """Where an operation is written. They count from 0, and -1 is the last."""
        start, end = self._bounds
        if index == -1:
            before_last = self.cigar[:-1].rstrip(DIGITS)
            return self.query.text_span(start + len(before_last), end)
        matches = OPERATION.pattern.finditer(self.views.table.text.string, start, end)
        operation = next(islice(matches, index, None))
        return self.query.text_span(operation.start(), operation.end())

    @property
    def cigar_span(self) -> Span:
        """Where the CIGAR is written."""
        return self.query.text_span(*self._bounds)

    @property
    def target_organism_span(self) -> Span:
        """Where the target's organism is written."""
        named_target = self._named_target
        if named_target:
            return self.query.text_span(named_target.start, named_target.start + len(named_target.organism))
        cigar_start, _ = self._bounds
        return self.query.text_span(cigar_start, cigar_start)

    @property
    def span(self) -> Span:
        """Where it is written, with the organism and the index if it has them."""
        cigar_start, end = self._bounds
        named_target = self._named_target
        return self.query.text_span(named_target.start if named_target else cigar_start, end)
