"""The CIGARs, and the ranges that each of them aligns."""

from functools import cached_property

import numpy as np

from pfflint.arrays import Flags, Integers, first_of, lookup
from pfflint.genomes.comparison import UNDER_X, Comparison, compare
from pfflint.syntax.row_types import ROW_TYPES
from pfflint.syntax.table.cigars import bases_under, read_operations
from pfflint.syntax.table.ranges import ITEMS_PER_FIELD, Ranges
from pfflint.syntax.table.text import Text

# A type outside the vocabulary may be one of these, misspelt.
_MAY_LACK_TARGET = (*(row_type.name for row_type in ROW_TYPES if row_type.may_lack_target), None)
_HEAD_CHARACTERS = 24


class Alignments:
    def __init__(self, text: Text, ranges: Ranges) -> None:
        self._text, self._ranges = text, ranges
        self._moves: dict[tuple[int, int], Flags] = {}
        item, self.start, self.end, measures, self.named_targets = ranges.items.cigars
        self.query_length, self.target_length = measures[:2]
        self.redundant_operations, self.meaningless_operations = measures[2:4]
        self.query_index = ranges.of_item[item]
        self.line_number = ranges.line_number[self.query_index]
        self.query_is_usable = ranges.usable[self.query_index]
        self.query_range_length = ranges.length[self.query_index]
        self.names_target = np.zeros(len(item), np.bool_)
        self.names_target[np.searchsorted(self.start, list(self.named_targets))] = True
        if not ranges.header.layout.has_records:
            self.target_range, self.target_is_faulty = self._targets_in_ann()
        else:
            self.record = ranges.records.of_item[item]
            self.target_range = np.where(ranges.fault_of_record, -1, ranges.target_of_record)[self.record]
            self.target_is_faulty = np.zeros(len(item), np.bool_)

    def _targets_in_ann(self) -> tuple[Integers, Flags]:
        ranges, header = self._ranges, self._ranges.header
        rows, counts = ranges.row_index[self.query_index], ranges.items.counts
        # A bare CIGAR means the first item of the reference column, which must be the only one.
        column = np.full(len(rows), (header.reference and header.reference.column) or 0)
        index = np.zeros(len(rows), np.int64)
        for at in np.flatnonzero(self.names_target).tolist():
            name, number, _ = self.named_targets[self.start.item(at)]
            organism = header.organism(name)
            column[at], index[at] = (organism and organism.column) or 0, min(number, ITEMS_PER_FIELD) - 1
        size = counts[rows, np.maximum(column - header.fixed_count, 0)] * (column > 0)
        is_faulty = np.where(self.names_target, (index < 0) | (index >= size), size != 1)
        targets = np.where(is_faulty, -1, ranges.find(rows, column * ITEMS_PER_FIELD + index))

        is_own = ranges.in_reference_column[self.query_index] & ~self.names_target
        targets[is_own], is_faulty[is_own] = self.query_index[is_own], False
        may_lack = ranges.fixed.is_type(*_MAY_LACK_TARGET)[rows]
        may_lack &= ~self.names_target & (self.target_length == 0)
        may_lack[may_lack] = [not each.strip("0123456789I") for each in self.cigars(may_lack)]
        targets[may_lack], is_faulty[may_lack] = -1, False
        return targets, is_faulty

    def cigars(self, chosen: Flags | Integers) -> list[str]:
        return self._text.pieces(self.start[chosen], self.end[chosen])

    @cached_property
    def _paired_bases(self) -> Integers:
        return bases_under(self._text.pieces(self.start, self.end), b"=XM")

    @property
    def equal_bases(self) -> Integers:
        return np.asarray(self._paired_bases[0])

    @property
    def unequal_bases(self) -> Integers:
        return np.asarray(self._paired_bases[1])

    @property
    def aligned_bases(self) -> Integers:
        return np.asarray(self._paired_bases.sum(axis=0))

    @cached_property
    def is_to_itself(self) -> Flags:
        queries = self.query_index
        return np.asarray(self._ranges.repeats_target[queries] | (self.target_range == queries))

    @cached_property
    def contradicts_query(self) -> Flags:
        return np.asarray(self.query_is_usable & (self.query_length != self.query_range_length))

    @cached_property
    def consensus(self) -> tuple[Integers, Integers]:
        """For each range whose alignments agree on its length, the first of them, and how many they are."""
        targets, size = self.target_range, len(self._ranges.item)
        counts = self.query_is_usable & (targets >= 0)
        first = first_of(targets, counts, size)
        first[targets[counts & (self.target_length != lookup(self.target_length, first[targets]))]] = -1
        return first, np.bincount(targets[counts], minlength=size)

    @cached_property
    def differs_from_target(self) -> Flags:
        ranges, targets = self._ranges, self.target_range
        is_measured = lookup(ranges.usable & ~ranges.is_snp, targets)
        return np.asarray(is_measured & (self.target_length != ranges.length[targets]))

    @cached_property
    def contradicts_target(self) -> Flags:
        targets, differs = self.target_range, self.differs_from_target.copy()
        if differs.any():
            first = self.consensus[0][targets]
            differs &= (first < 0) | (first == np.arange(len(targets)))
        return differs

    @cached_property
    def is_comparable(self) -> Flags:
        ranges, targets = self._ranges, self.target_range
        fits = (self.query_length == self.query_range_length) & (self.target_length == ranges.length[targets])
        return np.asarray(fits & ranges.has_bases[self.query_index] & lookup(ranges.has_bases, targets))

    def compare(
        self, chosen: Flags, query_shift: int = 0, target_shift: int = 0, *, only_heads: bool = False
    ) -> Comparison:
        """Compare these alignments with the genomes, with their ranges moved. All others get 0."""
        ranges, members = self._ranges, np.flatnonzero(chosen)
        # One sequence after the other, so that neighbouring ranges are read together.
        members = members[np.argsort(ranges.place_index[self.query_index[members]], kind="stable")]
        cigars = self.cigars(members)
        if only_heads:
            cigars = [cigar[:_HEAD_CHARACTERS].rstrip("0123456789") or cigar for cigar in cigars]
        found = compare(
            read_operations(cigars),
            ranges.stretches(self.query_index[members], query_shift),
            ranges.stretches(self.target_range[members], target_shift),
        )
        result = Comparison(*(np.zeros((*each.shape[:-1], len(chosen)), np.int64) for each in found))
        for whole, part in zip(result, found, strict=True):
            whole[..., members] = part
        return result

    @cached_property
    def comparison(self) -> Comparison:
        return self.compare(self.is_comparable)

    def agrees_if_moved(self, query_shift: int, target_shift: int) -> Flags:
        """In regions that contradict the genomes: which would agree, with their ranges this much higher."""
        if (query_shift, target_shift) not in self._moves:
            ranges, region = self._ranges, self._ranges.region[self.query_index]
            tried = self.is_comparable & np.isin(region, region[self.contradicted_bases > 0])
            for at, shift in (self.query_index, query_shift), (self.target_range, target_shift):
                start, end = ranges.start[at] + shift, ranges.end[at] + shift
                tried &= (start >= 0) & (end <= ranges.sequence_length[at])
            # A wrong move shows within the first operations, so few are left to compare in full.
            is_long = self.end - self.start > _HEAD_CHARACTERS
            tried &= self.compare(tried, query_shift, target_shift, only_heads=True).contradicted == 0
            if (tried & is_long).any():
                tried &= self.compare(tried & is_long, query_shift, target_shift).contradicted == 0
            self._moves[query_shift, target_shift] = tried
        return self._moves[query_shift, target_shift]

    @cached_property
    def contradicted_bases(self) -> Integers:
        return self.comparison.contradicted

    @cached_property
    def compared_bases(self) -> Integers:
        return self.comparison.compared

    @property
    def contradicted_unequal_bases(self) -> Integers:
        return np.asarray(self.comparison.wrong[UNDER_X])

    @property
    def contradiction_offsets(self) -> Integers:
        return self.comparison.first.T
