"""Add up how the ranges fare along each sequence, while the rows stream."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Numbering, changes, run_bounds
from pfflint.genomes.doubts import UnlikeRun
from pfflint.labels.claims import Claim, claim_of
from pfflint.model.batch import Batch
from pfflint.syntax.table.evidence import Test

# Of true ranges, at most 4 in a row were unlike their targets, and at most 1 was unrelated.
_FEWEST_UNLIKE, _FEWEST_UNRELATED = 8, 3
_PROBES, _LONGEST_PROBED_CIGAR = 8, 20_000


class Lane(NamedTuple):
    """The ranges that are judged together. Realigned ones may be misplaced, so they are kept apart."""

    organism: int
    sequence: str
    is_on_reference: bool


class Miss(NamedTuple):
    rank: int
    """How many ranges of its lane were judged before it."""
    line: int
    bases: int
    test: int


class Passage(NamedTuple):
    """The part of a lane that lies in one batch."""

    lane: Lane
    target: str
    judged: int
    misses: list[Miss]
    probes: list[Claim]
    """Some failing ranges, with which to try what fits instead."""


def passages_of(batch: Batch) -> list[Passage]:
    ranges, evidence, tracks = batch.table.ranges, batch.table.evidence, batch.tracks
    judged = np.flatnonzero(evidence.test > Test.MASKED)
    numbers = Numbering[tuple[int, str]]().of(each[:2] for each in tracks)
    keys = 2 * numbers[ranges.place_index[judged]] + evidence.is_on_reference[judged]
    order = np.argsort(keys, kind="stable")
    judged, passages = judged[order], []
    for first, stop in run_bounds(changes(keys[order])):
        members, one = judged[first:stop], judged.item(first)
        ranks = np.flatnonzero(evidence.test[members] >= Test.UNLIKE)
        failing = members[ranks]
        columns = ranks, ranges.line_number[failing], ranges.length[failing], evidence.test[failing]
        organism, sequence, _ = tracks[ranges.place_index[one]]
        lane = Lane(organism, sequence, evidence.is_on_reference.item(one))
        is_suspect = lane.is_on_reference and 2 * len(ranks) > len(members)
        probed = failing[:: len(failing) // _PROBES + 1].tolist() if is_suspect else []
        probes = (claim_of(batch.views.range[at], _LONGEST_PROBED_CIGAR) for at in probed)
        misses = list(map(Miss, *(each.tolist() for each in columns)))
        target = tracks[ranges.place_index[evidence.target[one]]].sequence
        passages.append(Passage(lane, target, len(members), misses, list(filter(None, probes))))
    return passages


@dataclass
class Standing:
    """How a lane has fared so far."""

    target: str
    judged: int = 0
    failing: int = 0
    doubtful: int = 0
    """How many of the failing ones are only unlike their targets, which true ranges are now and then."""
    is_certain: bool = False
    """Whether one fails by its CIGAR or its bounds, which no true range does."""
    is_nameless: bool = False
    bases: int = 0
    first_line: int = 0
    probes: list[Claim] = field(default_factory=list)
    runs: list[UnlikeRun] = field(default_factory=list)
    _run: UnlikeRun = field(default=UnlikeRun(0, 0, 0, 0))
    _next_rank: int = -1
    _unrelated_in_a_row: int = 0

    def add(self, passage: Passage) -> None:
        for rank, line, bases, test in passage.misses:
            self.failing, self.bases, self.first_line = (
                self.failing + 1,
                self.bases + bases,
                self.first_line or line,
            )
            self.is_certain |= test > Test.UNRELATED
            self.is_nameless |= test == Test.NAMELESS
            self.doubtful += test == Test.UNLIKE
            if test <= Test.UNRELATED:
                self._extend_run(self.judged + rank, line, bases, test == Test.UNRELATED)
        self.judged += passage.judged
        self.probes = (self.probes + passage.probes)[:_PROBES]

    def _extend_run(self, rank: int, line: int, bases: int, is_unrelated: bool) -> None:
        if rank != self._next_rank:
            self._run, self._unrelated_in_a_row = UnlikeRun(line, line, 0, 0), 0
        was, self._next_rank = self._run, rank + 1
        self._run = UnlikeRun(was.first_line, line, was.ranges + 1, was.bases + bases)
        self._unrelated_in_a_row = (self._unrelated_in_a_row + 1) * is_unrelated
        if self.runs and self.runs[-1] is was:
            self.runs[-1] = self._run
        elif self._run.ranges >= _FEWEST_UNLIKE or self._unrelated_in_a_row >= _FEWEST_UNRELATED:
            self.runs.append(self._run)


def mostly_fail(standings: list[Standing], *, are_many: bool = True) -> bool:
    """Whether over half of their ranges fail, and unless that is waived, too many for chance."""
    failing, doubtful = sum(each.failing for each in standings), sum(each.doubtful for each in standings)
    is_beyond_chance = failing >= _FEWEST_UNLIKE or failing - doubtful >= _FEWEST_UNRELATED
    return 2 * failing > sum(each.judged for each in standings) and (is_beyond_chance or not are_many)


class Survey(dict[Lane, Standing]):
    def add(self, passages: list[Passage]) -> None:
        for each in passages:
            self.setdefault(each.lane, Standing(each.target)).add(each)
