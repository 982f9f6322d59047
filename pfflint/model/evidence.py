"""What the genomes say of each range that has a target."""

from enum import IntEnum
from functools import cached_property

import numpy as np

from pfflint.arrays import Flags, Integers, lookup
from pfflint.genomes.comparison import UNDER_M
from pfflint.genomes.likeness import FEWEST_BASES, ends_alike, ends_share_a_word
from pfflint.genomes.problems import EVIDENCE
from pfflint.syntax.row_types import ROW_TYPES
from pfflint.syntax.table.alignments import Alignments
from pfflint.syntax.table.ranges import ITEMS_PER_FIELD, Ranges

ALIGNED_TYPES = tuple(row_type.name for row_type in ROW_TYPES if row_type.is_aligned)
# A shorter range that is unlike its target says too little. The thresholds were measured on longer ones.
_FEWEST_UNLIKE_BASES = 100
# Of the bases that a true CIGAR pairs up, at least 69% were equal. Unrelated sequence has about 25%.
_LOWEST_IDENTITY, _FEWEST_UNEQUAL_BASES = 0.55, 200
_FEWEST_CONFIRMING_BASES = 100


class Test(IntEnum):
    """How a range fares on its own. Of several CIGARs, the highest counts."""

    NONE = 0  # It has no target or no genome, is too short, or has a CIGAR of the wrong length.
    MASKED = 1  # Too few of the bases are A, C, G or T.
    ALIKE = 2
    TRUE = 3
    UNLIKE = 4  # Its ends are unlike those of its target, but may be only a little shifted.
    UNRELATED = 5
    UNEQUAL = 6  # So many bases under its M differ that this range alone is proof.
    OUTSIDE = 7  # It or its target runs past the end of the sequence.
    FALSE = 8
    NAMELESS = 9  # Its genome has no such sequence, but that of another sample may.


def _are_enough(seen: Integers, paired: Integers) -> Flags:
    return np.asarray((seen >= _FEWEST_CONFIRMING_BASES) | ((2 * seen >= paired) & (seen > 0)))


class Evidence:
    def __init__(self, ranges: Ranges, alignments: Alignments) -> None:
        self._ranges, self._alignments = ranges, alignments

    @cached_property
    def target(self) -> Integers:
        """For each range, that of its first CIGAR, or else that of its record. Never itself."""
        ranges, alignments, header = self._ranges, self._alignments, self._ranges.header
        targets = np.full(len(ranges.item), -1)
        if header.layout.has_records:
            of_record = np.where(ranges.fault_of_record, -1, ranges.target_of_record)
            targets[ranges.of_item] = of_record[ranges.records.of_item]
        elif header.reference and (column := header.reference.column):
            rows = np.arange(ranges.fixed.size)
            anchors = ranges.find(rows, np.full(len(rows), column * ITEMS_PER_FIELD))
            has_one_anchor = ranges.items.counts[:, column - header.fixed_count] == 1
            is_aligned = ranges.fixed.is_type(*ALIGNED_TYPES) & has_one_anchor
            targets = np.where(is_aligned, anchors, -1)[ranges.row_index]
        targets[alignments.query_index[::-1]] = alignments.target_range[::-1]
        return np.where(ranges.is_counted & (targets != np.arange(len(targets))), targets, -1)

    @cached_property
    def is_on_reference(self) -> Flags:
        ranges = self._ranges
        return lookup(ranges.organism_index == ranges.header.index_of(ranges.header.reference), self.target)

    @property
    def compared_count(self) -> int:
        return int(np.count_nonzero(self._alignments.comparison.seen.sum(axis=0)))

    @cached_property
    def test(self) -> Integers:
        ranges, alignments, targets = self._ranges, self._alignments, self.target
        tests = np.zeros(len(targets), np.int8)
        if not ranges.file.genomes:
            return tests
        np.maximum.at(tests, alignments.query_index, self._tests_of_cigars())
        have_bases = ranges.has_bases & lookup(ranges.has_bases, targets)
        is_bare = have_bases & (self._shorter_length >= FEWEST_BASES)
        is_bare[alignments.query_index] = False
        tests[is_bare] = self._tests_of_ends(np.flatnonzero(is_bare))
        is_found = ranges.in_fasta & ranges.usable & ~ranges.is_backwards
        tests[is_found & lookup(is_found, targets) & ~have_bases] = Test.OUTSIDE
        is_nameless = ranges.has_genome & (ranges.sequence_length < 0) & ranges.usable & ~ranges.is_backwards
        tests[is_nameless & lookup(ranges.has_bases, targets)] = Test.NAMELESS
        tests[targets < 0] = Test.NONE
        return tests

    @cached_property
    def _shorter_length(self) -> Integers:
        return np.asarray(np.minimum(self._ranges.length, self._ranges.length[self.target]))

    def _tests_of_cigars(self) -> Integers:
        found = self._alignments.comparison
        paired, seen, under_m = found.paired.sum(axis=0), found.seen.sum(axis=0), found.seen[UNDER_M]
        equal_under_m = under_m - found.wrong[UNDER_M]
        is_alike = (equal_under_m >= _LOWEST_IDENTITY * under_m) & (under_m >= FEWEST_BASES)
        tests = {
            Test.FALSE: found.contradicted > 0,
            Test.UNEQUAL: (under_m >= _FEWEST_UNEQUAL_BASES) & (2 * equal_under_m < under_m),
            Test.TRUE: _are_enough(found.compared, paired),
            Test.ALIKE: is_alike & _are_enough(seen, paired),
            Test.UNRELATED: ~is_alike & (under_m >= _FEWEST_UNLIKE_BASES),
            Test.MASKED: 2 * seen < paired,
        }
        return np.select(list(tests.values()), list(tests)).astype(np.int8)

    def _tests_of_ends(self, at: Integers) -> Integers:
        queries, targets = self._ranges.stretches(at), self._ranges.stretches(self.target[at])
        is_alike, is_judged = ends_alike(queries, targets)
        tests = np.select([is_alike, ~is_judged], [Test.ALIKE, Test.MASKED])
        unlike = np.flatnonzero(~is_alike & is_judged & (self._shorter_length[at] >= _FEWEST_UNLIKE_BASES))
        is_near = ends_share_a_word(queries.take(unlike), targets.take(unlike))
        tests[unlike] = np.where(is_near, Test.UNLIKE, Test.UNRELATED)
        return tests

    @cached_property
    def on_mismatch(self) -> Flags:
        ranges, mismatches = self._ranges, self._ranges.file.genome_problems.mismatches
        wrong_targets = {each.target for each in mismatches.values() if each.alternative == "reference"}
        return ranges.of_places(
            lambda place: (
                (ranges.header.index_of(place.organism), place.sequence) in mismatches
                or (place.organism is ranges.header.reference and place.sequence in wrong_targets)
            )
        )

    @cached_property
    def in_dissimilar_run(self) -> Flags:
        ranges, problems = self._ranges, self._ranges.file.genome_problems
        if not problems.runs:  # This spares comparing the bases.
            return np.zeros(len(ranges.item), np.bool_)
        is_in_run = np.isin(self.test, (Test.UNLIKE, Test.UNRELATED, Test.UNEQUAL))
        for at in np.flatnonzero(is_in_run).tolist():
            place = ranges.organism_index.item(at), ranges.sequence[at], ranges.line_number.item(at)
            is_in_run[at] = problems.run_at(*place) is not None
        return is_in_run

    @cached_property
    def verdict(self) -> Integers:
        """An index into EVIDENCE, or -1 without a target."""
        is_contradicted = (self.test == Test.FALSE) | self.on_mismatch | self.in_dissimilar_run
        has_wrong_length = self._alignments.contradicts_query | self._alignments.differs_from_target
        is_contradicted[self._alignments.query_index[has_wrong_length]] = True
        verdicts = {
            -1: self.target < 0,
            EVIDENCE.index("contradicted"): is_contradicted,
            EVIDENCE.index("confirmed"): self.test == Test.TRUE,
            EVIDENCE.index("similar"): self.test == Test.ALIKE,
        }
        return np.select(list(verdicts.values()), list(verdicts), EVIDENCE.index("unchecked"))

    @cached_property
    def evidence(self) -> Integers:
        return np.asarray(np.array([*EVIDENCE, ""], object)[self.verdict])

    @cached_property
    def is_tested(self) -> Flags:
        return np.asarray((self.test > Test.MASKED) & (self.test != Test.NAMELESS))

    @cached_property
    def is_masked(self) -> Flags:
        return np.asarray(self.test == Test.MASKED)

    @cached_property
    def touches_mismatch(self) -> Flags:
        if not self.on_mismatch.any():  # This spares comparing the bases.
            return self.on_mismatch
        touches: Flags = self.on_mismatch | lookup(self.on_mismatch, self.target)
        # With reference and query exchanged, a target may run past its end for its query's fault.
        touches[self.target[self.on_mismatch & (self.test == Test.OUTSIDE) & self._ranges.has_bases]] = True
        return touches
