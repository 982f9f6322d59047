"""Count, for each sequence of each organism, how its ranges fare against the genomes."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from pfflint.arrays import changes, run_bounds, run_ends, zipped
from pfflint.genomes.problems import DissimilarRun
from pfflint.model.callset import Callset, Table
from pfflint.model.evidence import Test
from pfflint.model.ranges import Range

# Of true ranges, at most 4 in a row were unlike their targets, and at most 1 was unrelated.
_FEWEST_UNLIKE = 8
_FEWEST_UNRELATED = 3
_MOST_PROBES = 8
# `Test` is ordered from harmless to grave. Each of these is the lowest result of its kind.
_LOWEST_JUDGED = Test.ALIKE
_LOWEST_FAILING = Test.UNLIKE
_LOWEST_CERTAIN = Test.UNEQUAL

SequenceKey = tuple[int, str]
"""An index into `header.organisms`, and a sequence's name."""


class SequenceCounts(NamedTuple):
    """How one sequence's ranges on the reference fare. Realigned ones may be misplaced, and do not count."""

    target: str
    """The reference's sequence that the first of them is aligned to."""
    judged: int
    failing: int
    doubtful: int
    """How many of the failing ones are only unlike their targets, which true ranges are now and then."""
    is_certain: bool
    """Whether one fails by its CIGAR, its bounds or its sequence's name, which no true range does."""
    is_nameless: bool
    """Whether the genome has no sequence of this name."""
    failing_bases: int
    probes: list[tuple[int, int]]
    """The line and the slot of the first failing range and of some others, to try what fits instead."""


class Survey(NamedTuple):
    counts: dict[SequenceKey, SequenceCounts]
    """In the order of the file."""
    runs: dict[SequenceKey, list[DissimilarRun]]


def survey_sequences(callset: Callset) -> Survey:
    """Count the ranges of each sequence, and find its dissimilar runs. Both are empty if no range fails."""
    if all(group.test.max() < _LOWEST_FAILING for group in callset.ranges()):
        return Survey({}, {})

    counts: dict[SequenceKey, SequenceCounts] = {}
    first_lines: dict[SequenceKey, int] = {}
    runs = defaultdict[SequenceKey, list[DissimilarRun]](list)
    for group in callset.ranges():
        tested = group.take(np.flatnonzero(group.test >= _LOWEST_JUDGED))
        # On each sequence, the realigned ranges and those on the reference are judged apart.
        order = np.lexsort((tested.slot, tested.line_number, tested.is_on_reference, tested.sequence_index))
        tested = tested.take(order)
        for first, stop in run_bounds(changes(tested.sequence_index, tested.is_on_reference)):
            ranges = tested.take(slice(first, stop))
            key = tested.organism_index.item(first), tested.sequence[first]
            runs[key] += _find_dissimilar_runs(ranges)
            if tested.is_on_reference[first]:
                counts[key] = _count_ranges(callset, ranges)
                first_lines[key] = ranges.line_number.item(0)

    in_file_order = sorted(counts, key=lambda key: (first_lines[key], key))
    return Survey(
        {key: counts[key] for key in in_file_order},
        {key: sorted(runs_of_sequence) for key, runs_of_sequence in runs.items() if runs_of_sequence},
    )


def _count_ranges(callset: Callset, ranges: Table[Range]) -> SequenceCounts:
    failing = ranges.take(ranges.test >= _LOWEST_FAILING)
    # If the sequence fits as far as it goes, its FASTA file is only cut off.
    if len(failing) < len(ranges) and (failing.test == Test.OUTSIDE).all():
        failing = failing.take(slice(0))
    evenly_spread = np.linspace(0, len(failing) - 1, min(_MOST_PROBES, len(failing)))
    probes = failing.take(np.unique(evenly_spread.astype(np.int64)))
    target_track = ranges.row.reference_track[0]
    return SequenceCounts(
        target=callset.tracks[target_track].sequence if target_track >= 0 else "",
        judged=len(ranges),
        failing=len(failing),
        doubtful=int((failing.test == Test.UNLIKE).sum()),
        is_certain=bool((failing.test >= _LOWEST_CERTAIN).any()),
        is_nameless=bool((failing.test == Test.NAMELESS).any()),
        failing_bases=int(failing.length.sum()),
        probes=list(zipped(probes.line_number, probes.slot)),
    )


def _find_dissimilar_runs(ranges: Table[Range]) -> list[DissimilarRun]:
    """Find the runs of ranges that are unlike their targets beyond chance.

    A run counts if it has 8 ranges, or 3 unrelated ones in a row, or one that is proof alone. So with `.` for
    a true range, `u` for an unlike and `R` for an unrelated one, `.uu.uRRRu.` has one run, of five ranges.
    """
    is_proof_alone = ranges.test == Test.UNEQUAL
    is_unrelated = is_proof_alone | (ranges.test == Test.UNRELATED)
    is_unlike = is_unrelated | (ranges.test == Test.UNLIKE)
    if not is_unlike.any():
        return []
    first, last = run_ends(is_unlike)
    size = last + 1 - first
    is_reported = is_unlike[first] & (size >= _FEWEST_UNLIKE)

    streak_first, streak_last = run_ends(is_unrelated)
    is_long_streak = is_unrelated[streak_first] & (streak_last + 1 - streak_first >= _FEWEST_UNRELATED)
    proofs = np.append(streak_first[is_long_streak], np.flatnonzero(is_proof_alone))
    is_reported[np.searchsorted(last, proofs)] = True

    columns = zipped(
        ranges.line_number[first[is_reported]],
        ranges.line_number[last[is_reported]],
        size[is_reported],
        np.add.reduceat(ranges.length, first)[is_reported],
    )
    return [DissimilarRun(*fields) for fields in columns]


def mostly_fail(*sequences: SequenceCounts) -> bool:
    """Say whether over half of the ranges on these sequences fail."""
    return 2 * sum(counts.failing for counts in sequences) > sum(counts.judged for counts in sequences)


def clearly_fail(*sequences: SequenceCounts) -> bool:
    """Say whether over half of the ranges on these sequences fail, and those are too many for chance."""
    failing = sum(counts.failing for counts in sequences)
    doubtful = sum(counts.doubtful for counts in sequences)
    is_beyond_chance = failing >= _FEWEST_UNLIKE or failing - doubtful >= _FEWEST_UNRELATED
    return is_beyond_chance and mostly_fail(*sequences)
