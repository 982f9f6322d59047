"""What the genomes say of each range that has a target.

A range first gets a `Test` of its own. Its `verdict` also takes in what is known of its whole sequence.
`pfflint.model.ranges.Range` describes the columns that rules may read.
"""

from enum import IntEnum
from functools import cached_property

import numpy as np

from pfflint.arrays import Flags, Integers, lookup
from pfflint.genomes.comparison import UNDER_M
from pfflint.genomes.likeness import FEWEST_BASES, ends_alike, ends_share_a_word
from pfflint.genomes.problems import EVIDENCE
from pfflint.syntax.row_types import ROW_TYPES
from pfflint.syntax.table.alignments import Alignments
from pfflint.syntax.table.places import Place
from pfflint.syntax.table.ranges import ITEMS_PER_FIELD, Ranges

_ALIGNED_TYPES = tuple(row_type.name for row_type in ROW_TYPES if row_type.is_aligned)
# A shorter range that is unlike its target says too little. The thresholds were measured on longer ones.
_FEWEST_UNLIKE_BASES = 100
# Of the bases that a true CIGAR pairs up, at least 69% were equal. Unrelated sequence has about 25%.
_LOWEST_IDENTITY = 0.55
_FEWEST_UNEQUAL_BASES = 200
_FEWEST_CONFIRMING_BASES = 100


class Test(IntEnum):
    """How a range fares on its own. Of several CIGARs, the highest counts."""

    NONE = 0  # It has no target or no genome, is too short, or has a CIGAR of the wrong length.
    MASKED = 1  # Too few of the bases are A, C, G or T.
    ALIKE = 2  # Its ends, or the bases under its M, are like those of its target.
    TRUE = 3  # Enough bases under its `=` and X were compared, and all are as its CIGAR says.
    UNLIKE = 4  # Its ends are unlike those of its target, but may be only a little shifted.
    UNRELATED = 5  # Its ends share no word with those of its target, or too many bases under its M differ.
    UNEQUAL = 6  # So many bases under its M differ that this range alone is proof.
    OUTSIDE = 7  # It or its target runs past the end of the sequence.
    FALSE = 8  # A base under its `=` or X is not as its CIGAR says.
    NAMELESS = 9  # Its genome has no such sequence, but that of another sample may.


def _are_enough(seen: Integers, paired: Integers) -> Flags:
    """Say whether the bases that were seen confirm an alignment: they are many, or at least half of all."""
    return np.asarray((seen >= _FEWEST_CONFIRMING_BASES) | ((2 * seen >= paired) & (seen > 0)))


class Evidence:
    """Further columns of a table's ranges, which need the alignments and the genomes."""

    def __init__(self, ranges: Ranges, alignments: Alignments) -> None:
        self._ranges = ranges
        self._alignments = alignments

    @cached_property
    def target(self) -> Integers:
        """For each range, the target of its first CIGAR, or else that of its record. Never itself."""
        targets = self._find_implied_targets()
        # Of several assignments to one entry the last stays, so they go backwards.
        targets[self._alignments.query_index[::-1]] = self._alignments.target_range[::-1]
        is_itself = targets == np.arange(len(targets))
        return np.where(self._ranges.is_counted & ~is_itself, targets, -1)

    def _find_implied_targets(self) -> Integers:
        """Return what each range is aligned to if it has no CIGAR, or -1."""
        ranges = self._ranges
        header = ranges.header
        targets = np.full(len(ranges.item), -1)
        if header.layout.has_records:
            targets[ranges.of_item] = ranges.sound_target_of_record[ranges.records.of_item]
        elif header.reference and header.reference.column:
            # In `ann`, it is the only item of the reference column, if the type of row is aligned.
            column = header.reference.column
            rows = np.arange(ranges.fixed.size)
            anchors = ranges.find(rows, np.full(len(rows), column * ITEMS_PER_FIELD))
            has_one_anchor = ranges.items.counts[:, column - header.fixed_count] == 1
            is_aligned = ranges.fixed.is_type(*_ALIGNED_TYPES) & has_one_anchor
            targets = np.where(is_aligned, anchors, -1)[ranges.row_index]
        return targets

    @cached_property
    def is_on_reference(self) -> Flags:
        header = self._ranges.header
        return lookup(self._ranges.organism_index == header.index_of(header.reference), self.target)

    @property
    def compared_count(self) -> int:
        """How many alignments had any base compared."""
        return int(np.count_nonzero(self._alignments.comparison.seen.sum(axis=0)))

    @cached_property
    def test(self) -> Integers:
        """For each range, its `Test`."""
        ranges = self._ranges
        targets = self.target
        tests = np.zeros(len(targets), np.int8)
        if not ranges.file.genomes:
            return tests
        with_cigar = self._alignments.query_index
        np.maximum.at(tests, with_cigar, self._test_cigars())

        target_has_bases = lookup(ranges.has_bases, targets)
        both_have_bases = ranges.has_bases & target_has_bases
        is_tested_by_ends = both_have_bases & (self._shorter_length >= FEWEST_BASES)
        is_tested_by_ends[with_cigar] = False
        tests[is_tested_by_ends] = self._test_ends(np.flatnonzero(is_tested_by_ends))

        is_well_formed = ranges.usable & ~ranges.is_backwards
        is_in_fasta = is_well_formed & ranges.in_fasta
        tests[is_in_fasta & lookup(is_in_fasta, targets) & ~both_have_bases] = Test.OUTSIDE
        is_nameless = is_well_formed & ranges.has_genome & (ranges.sequence_length < 0)
        tests[is_nameless & target_has_bases] = Test.NAMELESS
        tests[targets < 0] = Test.NONE
        return tests

    @cached_property
    def _shorter_length(self) -> Integers:
        """The length of each range, or of its target if that is shorter."""
        return np.asarray(np.minimum(self._ranges.length, self._ranges.length[self.target]))

    def _test_cigars(self) -> Integers:
        """Return a Test for each alignment."""
        comparison = self._alignments.comparison
        paired = comparison.paired.sum(axis=0)
        seen = comparison.seen.sum(axis=0)
        under_m = comparison.seen[UNDER_M]
        equal_under_m = under_m - comparison.wrong[UNDER_M]
        is_alike = (equal_under_m >= _LOWEST_IDENTITY * under_m) & (under_m >= FEWEST_BASES)
        # The first that holds decides.
        conditions = {
            Test.FALSE: comparison.contradicted > 0,
            Test.UNEQUAL: (under_m >= _FEWEST_UNEQUAL_BASES) & (2 * equal_under_m < under_m),
            Test.TRUE: _are_enough(comparison.compared, paired),
            Test.ALIKE: is_alike & _are_enough(seen, paired),
            Test.UNRELATED: ~is_alike & (under_m >= _FEWEST_UNLIKE_BASES),
            Test.MASKED: 2 * seen < paired,
        }
        return np.select(list(conditions.values()), list(conditions)).astype(np.int8)

    def _test_ends(self, indices: Integers) -> Integers:
        """Return a Test for each of these ranges, from comparing its ends with those of its target."""
        queries = self._ranges.stretches(indices)
        targets = self._ranges.stretches(self.target[indices])
        is_alike, is_judged = ends_alike(queries, targets)
        tests = np.select([is_alike, ~is_judged], [Test.ALIKE, Test.MASKED])
        is_long_enough = self._shorter_length[indices] >= _FEWEST_UNLIKE_BASES
        unlike = np.flatnonzero(~is_alike & is_judged & is_long_enough)
        is_near = ends_share_a_word(queries.take(unlike), targets.take(unlike))
        tests[unlike] = np.where(is_near, Test.UNLIKE, Test.UNRELATED)
        return tests

    @cached_property
    def on_mismatch(self) -> Flags:
        """Whether each range lies on a sequence that does not fit its genome."""
        header = self._ranges.header
        mismatches = self._ranges.file.genome_problems.mismatches
        wrong_targets = {
            mismatch.target for mismatch in mismatches.values() if mismatch.alternative == "reference"
        }

        def is_mismatch(place: Place) -> bool:
            if (header.index_of(place.organism), place.sequence) in mismatches:
                return True
            return place.organism is header.reference and place.sequence in wrong_targets

        return self._ranges.of_places(is_mismatch)

    @cached_property
    def in_dissimilar_run(self) -> Flags:
        ranges = self._ranges
        problems = ranges.file.genome_problems
        if not problems.runs:  # This spares comparing the bases.
            return np.zeros(len(ranges.item), np.bool_)
        is_in_run = np.isin(self.test, (Test.UNLIKE, Test.UNRELATED, Test.UNEQUAL))
        for index in np.flatnonzero(is_in_run).tolist():
            organism = ranges.organism_index.item(index)
            run = problems.run_at(organism, ranges.sequence[index], ranges.line_number.item(index))
            is_in_run[index] = run is not None
        return is_in_run

    @cached_property
    def verdict(self) -> Integers:
        """For each range, an index into EVIDENCE, or -1 without a target."""
        is_contradicted = (self.test == Test.FALSE) | self.on_mismatch | self.in_dissimilar_run
        has_wrong_length = self._alignments.contradicts_query | self._alignments.differs_from_target
        is_contradicted[self._alignments.query_index[has_wrong_length]] = True
        conditions = {
            -1: self.target < 0,
            EVIDENCE.index("contradicted"): is_contradicted,
            EVIDENCE.index("confirmed"): self.test == Test.TRUE,
            EVIDENCE.index("similar"): self.test == Test.ALIKE,
        }
        return np.select(list(conditions.values()), list(conditions), EVIDENCE.index("unchecked"))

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
        has_target_outside = self.on_mismatch & (self.test == Test.OUTSIDE) & self._ranges.has_bases
        touches[self.target[has_target_outside]] = True
        return touches
