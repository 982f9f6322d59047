"""The CIGARs, and the ranges that each of them aligns.

`pfflint.model.alignments.Alignment` describes the columns that rules may read.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Flags, Integers, first_of, lookup
from pfflint.genomes.comparison import UNDER_X, Comparison, compare
from pfflint.syntax.row_types import ROW_TYPES
from pfflint.syntax.table.cigars import count_bases_under, read_operations
from pfflint.syntax.table.ranges import ITEMS_PER_FIELD, Ranges
from pfflint.syntax.table.text import DIGITS, Text

# A type outside the vocabulary may be one of these, misspelt.
_MAY_LACK_TARGET = (*(row_type.name for row_type in ROW_TYPES if row_type.may_lack_target), None)
_INSERTION_CHARACTERS = DIGITS + "I"
# The head of a CIGAR is the operations within so many characters.
_HEAD_CHARACTERS = 24
# The first column is never an organism's.
_NO_COLUMN = 0
_PAIRING_LETTERS = b"=XM"


class ConsensusColumns(NamedTuple):
    """For each range, the alignments to it whose query is usable."""

    first: Integers
    """The first of them. It is -1 if there is none, or if they disagree on the range's length."""
    size: Integers
    """How many they are."""


class Alignments:
    """All CIGARs of a block, as columns."""

    def __init__(self, text: Text, ranges: Ranges) -> None:
        self._text = text
        self._ranges = ranges
        self._agreement_by_shifts: dict[tuple[int, int], Flags] = {}
        cigars = ranges.items.cigars
        self.start = cigars.start
        self.end = cigars.end
        self.query_length = cigars.measures.query_length
        self.target_length = cigars.measures.target_length
        self.redundant_operations = cigars.measures.redundant_operations
        self.meaningless_operations = cigars.measures.meaningless_operations

        self.query_index = ranges.of_item[cigars.item]
        self.line_number = ranges.line_number[self.query_index]
        self.query_is_usable = ranges.usable[self.query_index]
        self.query_range_length = ranges.length[self.query_index]

        self.named_targets = ranges.items.named_targets
        self.names_target = np.zeros(len(cigars.item), np.bool_)
        self.names_target[np.searchsorted(self.start, list(self.named_targets))] = True
        if ranges.header.layout.has_records:
            self.target_range = ranges.sound_target_of_record[ranges.records.of_item[cigars.item]]
            self.target_is_faulty = np.zeros(len(cigars.item), np.bool_)
        else:
            self.target_range, self.target_is_faulty = self._find_targets_in_ann()

    def _find_targets_in_ann(self) -> tuple[Integers, Flags]:
        """Return each CIGAR's target or -1, and whether that is missing or ambiguous."""
        ranges = self._ranges
        rows = ranges.row_index[self.query_index]
        column, index_in_cell = self._locate_targets()
        cell = np.maximum(column - ranges.header.fixed_count, 0)
        item_count = ranges.items.counts[rows, cell] * (column != _NO_COLUMN)
        is_outside_cell = (index_in_cell < 0) | (index_in_cell >= item_count)
        # The target of a bare CIGAR must be alone in its cell.
        is_faulty = np.where(self.names_target, is_outside_cell, item_count != 1)
        targets = np.where(is_faulty, -1, ranges.find(rows, column * ITEMS_PER_FIELD + index_in_cell))

        is_its_own_target = ranges.in_reference_column[self.query_index] & ~self.names_target
        targets[is_its_own_target] = self.query_index[is_its_own_target]
        is_faulty[is_its_own_target] = False

        needs_no_target = self._needs_no_target(rows)
        targets[needs_no_target] = -1
        is_faulty[needs_no_target] = False
        return targets, is_faulty

    def _locate_targets(self) -> tuple[Integers, Integers]:
        """Return the column of the item that each CIGAR of `ann` means, and its index within the cell.

        A bare CIGAR means the first item of the reference column.
        """
        header = self._ranges.header
        reference_column = header.reference.column if header.reference else None
        column = np.full(len(self.start), reference_column or _NO_COLUMN)
        index_in_cell = np.zeros(len(self.start), np.int64)
        for alignment in np.flatnonzero(self.names_target).tolist():
            target = self.named_targets[self.start.item(alignment)]
            organism = header.organism(target.organism)
            column[alignment] = organism.column if organism and organism.column else _NO_COLUMN
            index_in_cell[alignment] = min(target.number, ITEMS_PER_FIELD) - 1
        return column, index_in_cell

    def _needs_no_target(self, rows: Integers) -> Flags:
        """Say whether each is a bare CIGAR of nothing but I, in a type of row that allows that."""
        is_exempt = self._ranges.fixed.is_type(*_MAY_LACK_TARGET)[rows]
        is_exempt &= ~self.names_target & (self.target_length == 0)
        # Only these few need a look at their text.
        is_exempt[is_exempt] = [not cigar.strip(_INSERTION_CHARACTERS) for cigar in self._texts_of(is_exempt)]
        return is_exempt

    def _texts_of(self, alignments: Flags | Integers) -> list[str]:
        return self._text.pieces(self.start[alignments], self.end[alignments])

    # What the CIGARs and their ranges say

    @cached_property
    def _paired_bases(self) -> Integers:
        return count_bases_under(self._text.pieces(self.start, self.end), _PAIRING_LETTERS)

    @property
    def equal_bases(self) -> Integers:
        return np.asarray(self._paired_bases[_PAIRING_LETTERS.index(b"=")])

    @property
    def unequal_bases(self) -> Integers:
        return np.asarray(self._paired_bases[_PAIRING_LETTERS.index(b"X")])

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
    def consensus(self) -> ConsensusColumns:
        targets = self.target_range
        range_count = len(self._ranges.item)
        has_vote = self.query_is_usable & (targets >= 0)
        first = first_of(targets, has_vote, range_count)
        differs_from_first = self.target_length != lookup(self.target_length, first[targets])
        first[targets[has_vote & differs_from_first]] = -1
        return ConsensusColumns(first, size=np.bincount(targets[has_vote], minlength=range_count))

    @cached_property
    def differs_from_target(self) -> Flags:
        """Whether its target is usable and no SNP, and has another length than the CIGAR covers."""
        ranges = self._ranges
        is_measured = lookup(ranges.usable & ~ranges.is_snp, self.target_range)
        return np.asarray(is_measured & (self.target_length != ranges.length[self.target_range]))

    @cached_property
    def contradicts_target(self) -> Flags:
        contradicts = self.differs_from_target.copy()
        if contradicts.any():
            # Of the CIGARs that agree with each other, the first stands for all.
            first = self.consensus.first[self.target_range]
            contradicts &= (first < 0) | (first == np.arange(len(first)))
        return contradicts

    # What the genomes say

    @cached_property
    def is_comparable(self) -> Flags:
        ranges = self._ranges
        fits_query = self.query_length == self.query_range_length
        fits_target = self.target_length == ranges.length[self.target_range]
        both_have_bases = ranges.has_bases[self.query_index] & lookup(ranges.has_bases, self.target_range)
        return np.asarray(fits_query & fits_target & both_have_bases)

    @cached_property
    def comparison(self) -> Comparison:
        return self._compare(self.is_comparable)

    def _compare(
        self, is_compared: Flags, query_shift: int = 0, target_shift: int = 0, *, only_heads: bool = False
    ) -> Comparison:
        """Compare these alignments with the genomes, with their ranges moved. All others get 0."""
        ranges = self._ranges
        compared = np.flatnonzero(is_compared)
        # One sequence after the other, so that neighbouring ranges are read together.
        compared = compared[np.argsort(ranges.place_index[self.query_index[compared]], kind="stable")]
        cigars = self._texts_of(compared)
        if only_heads:
            cigars = [cigar[:_HEAD_CHARACTERS].rstrip(DIGITS) or cigar for cigar in cigars]
        comparison = compare(
            read_operations(cigars),
            ranges.stretches(self.query_index[compared], query_shift),
            ranges.stretches(self.target_range[compared], target_shift),
        )
        return Comparison(*(_scatter(values, compared, len(is_compared)) for values in comparison))

    def agrees_if_moved(self, query_shift: int, target_shift: int) -> Flags:
        """Say whether each would agree with the genomes, with its ranges this much higher.

        Only those in a region that contradicts the genomes are tried.
        """
        shifts = (query_shift, target_shift)
        if shifts not in self._agreement_by_shifts:
            self._agreement_by_shifts[shifts] = self._try_move(query_shift, target_shift)
        return self._agreement_by_shifts[shifts]

    def _try_move(self, query_shift: int, target_shift: int) -> Flags:
        region = self._ranges.region[self.query_index]
        may_agree = self.is_comparable & np.isin(region, region[self.contradicted_bases > 0])
        may_agree &= self._stays_on_sequence(self.query_index, query_shift)
        may_agree &= self._stays_on_sequence(self.target_range, target_shift)
        # A wrong move shows within the first operations, so few are left to compare in full.
        may_agree &= self._compare(may_agree, query_shift, target_shift, only_heads=True).contradicted == 0
        needs_full_comparison = may_agree & (self.end - self.start > _HEAD_CHARACTERS)
        if needs_full_comparison.any():
            may_agree &= self._compare(needs_full_comparison, query_shift, target_shift).contradicted == 0
        return may_agree

    def _stays_on_sequence(self, range_indices: Integers, shift: int) -> Flags:
        start = self._ranges.start[range_indices] + shift
        end = self._ranges.end[range_indices] + shift
        return np.asarray((start >= 0) & (end <= self._ranges.sequence_length[range_indices]))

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


def _scatter(values: Integers, columns: Integers, column_count: int) -> Integers:
    """Return a wider matrix that has the values in these columns, and 0 in the others."""
    matrix = np.zeros((*values.shape[:-1], column_count), np.int64)
    matrix[..., columns] = values
    return matrix
