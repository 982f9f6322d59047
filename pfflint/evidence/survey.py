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
_FEWEST_UNLIKE, _FEWEST_UNRELATED = 8, 3
_PROBES = 8

Key = tuple[int, str]
"""An index into `header.organisms`, and a sequence's name."""


class Counts(NamedTuple):
    """Those of one sequence's ranges on the reference. Realigned ones may be misplaced, and do not count."""

    target: str
    judged: int
    failing: int
    doubtful: int
    """How many of the failing ones are only unlike their targets, which true ranges are now and then."""
    is_certain: bool
    """Whether one fails by its CIGAR or its bounds, which no true range does."""
    is_nameless: bool
    bases: int
    probes: list[tuple[int, int]]
    """The line and the slot of the first failing range and of some others, to try what fits instead."""


def survey(callset: Callset) -> tuple[dict[Key, Counts], dict[Key, list[DissimilarRun]]]:
    """The counts, in the order of the file, and the runs. Both are empty if no range fails."""
    counts, runs = list[tuple[int, Key, Counts]](), defaultdict[Key, list[DissimilarRun]](list)
    is_sound = all(group.test.max() < Test.UNLIKE for group in callset.ranges())
    for group in () if is_sound else callset.ranges():
        ranges = group.take(np.flatnonzero(group.test > Test.MASKED))
        keys = ranges.is_on_reference, ranges.sequence_index
        ranges = ranges.take(np.lexsort((ranges.slot, ranges.line_number, *keys)))
        for first, stop in run_bounds(changes(ranges.sequence_index, ranges.is_on_reference)):
            own = ranges.take(slice(first, stop))
            key = ranges.organism_index.item(first), ranges.sequence[first]
            runs[key] = sorted([*runs[key], *_runs(own)])
            if ranges.is_on_reference[first]:
                counts.append((own.line_number.item(0), key, _counts(callset, own)))
    return {key: each for _, key, each in sorted(counts)}, {key: each for key, each in runs.items() if each}


def _counts(callset: Callset, ranges: Table[Range]) -> Counts:
    track, failing = ranges.row.reference_track[0], ranges.take(ranges.test >= Test.UNLIKE)
    if len(failing) < len(ranges) and (failing.test == Test.OUTSIDE).all():
        failing = failing.take(slice(0))  # It fits as far as it goes, so a FASTA file is only cut off.
    evenly = np.linspace(0, len(failing) - 1, min(_PROBES, len(failing)))
    probes = failing.take(np.unique(evenly.astype(np.int64)))
    return Counts(
        callset.tracks[track].sequence if track >= 0 else "",
        len(ranges),
        len(failing),
        int((failing.test == Test.UNLIKE).sum()),
        bool((failing.test > Test.UNRELATED).any()),
        bool((failing.test == Test.NAMELESS).any()),
        int(failing.length.sum()),
        list(zipped(probes.line_number, probes.slot)),
    )


def _runs(ranges: Table[Range]) -> list[DissimilarRun]:
    is_unrelated = (ranges.test == Test.UNRELATED) | (ranges.test == Test.UNEQUAL)
    if not (is_unlike := is_unrelated | (ranges.test == Test.UNLIKE)).any():
        return []
    firsts, lasts = run_ends(is_unlike)
    is_run = is_unlike[firsts] & (lasts + 1 - firsts >= _FEWEST_UNLIKE)
    starts, ends = run_ends(is_unrelated)
    proofs = starts[is_unrelated[starts] & (ends + 1 - starts >= _FEWEST_UNRELATED)]
    is_run[np.searchsorted(lasts, np.append(proofs, np.flatnonzero(ranges.test == Test.UNEQUAL)))] = True
    lines, bases = ranges.line_number, np.add.reduceat(ranges.length, firsts)
    columns = lines[firsts], lines[lasts], lasts + 1 - firsts, bases
    return list(map(DissimilarRun, *(each[is_run].tolist() for each in columns)))


def mostly_fail(counts: list[Counts], *, are_many: bool = True) -> bool:
    """Whether over half of their ranges fail, and unless that is waived, too many for chance."""
    failing, doubtful = sum(each.failing for each in counts), sum(each.doubtful for each in counts)
    is_beyond_chance = failing >= _FEWEST_UNLIKE or failing - doubtful >= _FEWEST_UNRELATED
    return 2 * failing > sum(each.judged for each in counts) and (is_beyond_chance or not are_many)
