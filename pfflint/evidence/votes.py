"""Let the first rows vote on which sample each column holds.

A row speaks for a sample if that sample's genome confirms the row's cell, or if the row names the sample as
its representative and the cell repeats that range. Close relatives share many ranges, so a row may speak for
several. One sample beats another only by the rows that speak for just one of the two.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Flags, Integers, Numbering, zipped
from pfflint.evidence.claims import Claim, read_claims
from pfflint.evidence.screening import ClaimScreen
from pfflint.genomes.genome import Genome
from pfflint.model.batch import Batch
from pfflint.source.spans import Line
from pfflint.syntax.fields import squeeze
from pfflint.syntax.file import File
from pfflint.syntax.header import REFERENCE, Organism
from pfflint.syntax.named import SequenceName

# A sample beats another with this many rows of its own, and this many times as many as the other has.
_FEWEST_ROWS = 3
_LEAD = 10
_FIRST_ROUND = 8
_LARGEST_ROUND = 64
# The rows are taken from all over, so this many would hardly miss a tenth that speaks for the old label.
_ROWS_FOR_RENAMING = 40


class Votes:
    """The votes on one column. A sample is given by its index among the candidates.

    `asked` and `speaks` have a row for each row that has voted, and a column for each sample. `label` is the
    sample that the header names.
    """

    def __init__(self, label: int, has_genome: Flags) -> None:
        self.label = label
        self.asked = np.zeros((0, len(has_genome)), np.bool_)
        self.speaks = np.zeros((0, len(has_genome)), np.bool_)
        self._has_genome = has_genome
        self._by_representative = np.zeros(len(has_genome), np.int64)

    def add(self, asked: Flags, speaks: list[Flags]) -> None:
        """Add the votes of some rows, which were all asked about the same samples."""
        self.asked = np.vstack([self.asked, *[asked] * len(speaks)])
        self.speaks = np.vstack([self.speaks, *speaks])

    def add_representatives(self, samples: list[int]) -> None:
        """Add a vote for each of these samples, from the rows that name their representative."""
        everyone = np.arange(len(self._has_genome))
        self.add(np.ones(len(everyone), np.bool_), [everyone == sample for sample in samples])
        self._by_representative = np.bincount(np.array(samples, np.int64), minlength=len(everyone))

    @property
    def proven(self) -> int | None:
        """The sample that beats every other, if there is one and enough rows speak for it."""
        leader, rivals = self._find_leader()
        votes = self.speaks[:, leader].sum()
        if rivals.any() or votes < _FEWEST_ROWS:
            return None
        # Rows that speak for nobody may be those of a sample whose genome is missing.
        may_be_chance = not self._has_genome.all() and 2 * votes < len(self.speaks)
        if may_be_chance and self._by_representative[leader] < _FEWEST_ROWS:
            return None
        return leader

    @property
    def contenders(self) -> Flags:
        """The samples that further rows must be asked about. None are left once the column is decided.

        A renaming needs more rows than a label that is right.
        """
        leader, rivals = self._find_leader()
        has_enough = self.speaks[:, leader].sum() >= _ROWS_FOR_RENAMING
        is_undisputed = has_enough and not self.speaks[:, self.label].any()
        if (leader == self.label or is_undisputed) and self.proven is not None:
            return np.zeros_like(rivals)
        rivals[[leader, self.label]] = True
        return rivals

    def is_contradicted_by(self, sample: int) -> bool:
        """Say whether this sample's genome was tried on some rows, and fits fewer than half of them."""
        asked = self.asked[:, sample].sum() - self._by_representative.sum()
        fitting = self.speaks[:, sample].sum() - self._by_representative[sample]
        return bool(self._has_genome[sample] and asked >= _FEWEST_ROWS and 2 * fitting < asked)

    def _find_leader(self) -> tuple[int, Flags]:
        """Find the sample with the most rows, and those that it does not beat."""
        totals: Integers = self.speaks.sum(axis=0)
        leader = self.label if totals[self.label] == totals.max() else int(totals.argmax())
        for_leader = self.speaks[:, [leader]]
        both_asked = self.asked & self.asked[:, [leader]]
        leader_alone = (both_asked & for_leader & ~self.speaks).sum(axis=0)
        other_alone = (both_asked & ~for_leader & self.speaks).sum(axis=0)
        rivals: Flags = (leader_alone < _FEWEST_ROWS) | (_LEAD * other_alone > leader_alone)
        rivals[leader] = False
        return leader, rivals


class _Poll(NamedTuple):
    """A column that is being voted on, with its votes so far."""

    organism: Organism
    votes: Votes
    representatives: dict[int, int]
    """For each line in which it alone repeats the representative's range, which sample that is."""


def collect_votes(
    file: File, samples: list[Organism], genomes: list[Genome | None], lines: list[Line], wanted: list[int]
) -> list[Votes]:
    """Let the rows vote on the columns of the `wanted` samples. `file` has the labels as written.

    `genomes` are the candidates: first one for each of the header's `samples`, and then any others.
    """
    has_genome = np.array([bool(genome and genome.has_bases) for genome in genomes])
    representatives = _find_representatives(file, samples, lines)
    polls = [_Poll(samples[index], Votes(index, has_genome), representatives[index]) for index in wanted]
    for poll in polls:
        poll.votes.add_representatives(list(poll.representatives.values()))
    if has_genome.any() and not file.genome_problems.reference_is_wrong:
        for lines_of_round in _split_into_rounds(lines):
            undecided = [poll for poll in polls if poll.votes.contenders.any()]
            if not undecided:
                break
            _ask_genomes(Batch(file, lines_of_round), undecided, genomes)
    return [poll.votes for poll in polls]


def _find_representatives(file: File, samples: list[Organism], lines: list[Line]) -> list[dict[int, int]]:
    """Find, for each column, the lines in which it alone repeats the representative's range."""
    by_column: list[dict[int, int]] = [{} for _ in samples]
    if not file.layout.has_representative_columns:
        return by_column
    column = file.layout.column_of("REP")
    realigned = [line for line in lines if squeeze(line.text.split("\t", column + 1)[column]) != REFERENCE]
    if not realigned:
        return by_column
    table = Batch(file, realigned).table
    ranges = table.ranges
    targets = ranges.fixed_of_row[ranges.row_index]
    is_repeat = ranges.is_item & (targets >= 0) & ranges.are_at(np.arange(len(targets)), targets)
    # A range with a CIGAR is at the same coordinates by chance, and so may be one of several.
    is_repeat[table.alignments.query_index] = False
    is_repeat &= table.count(ranges.row_index[is_repeat])[ranges.row_index] == 1

    sample_in = {sample.column: index for index, sample in enumerate(samples)}
    repeats = (
        ranges.line_number[is_repeat],
        ranges.column[is_repeat],
        ranges.organism_index[targets[is_repeat]],
    )
    for line, column, organism in zipped(*repeats):
        named = table.header.organisms[organism].column
        if column in sample_in and named in sample_in:
            by_column[sample_in[column]][line] = sample_in[named]
    return by_column


def _split_into_rounds(lines: list[Line]) -> Iterator[list[Line]]:
    """Yield ever more lines, each time from all over the start of the file."""
    # Sorted by their reversed bits, 0 to 7 become 0 4 2 6 1 5 3 7.
    spread = sorted(range(len(lines)), key=lambda index: f"{index:020b}"[::-1])
    start = 0
    size = _FIRST_ROUND
    while start < len(lines):
        yield [lines[index] for index in sorted(spread[start : start + size])]
        start += size
        size = min(2 * size, _LARGEST_ROUND)


def _ask_genomes(batch: Batch, polls: list[_Poll], genomes: list[Genome | None]) -> None:
    """Add the votes of these rows. Cells that are equal share a claim, which is tested once."""
    names: dict[Claim, SequenceName] = {}
    claim_numbers = Numbering[Claim]()
    cells_of_polls = []
    for poll in polls:
        cells: list[list[int]] = []
        for row in batch.rows:
            if row.line.number in poll.representatives:  # It has voted already.
                continue
            claims = dict(read_claims(row, poll.organism))
            if claims:
                names |= claims
                cells.append([claim_numbers.number(claim) for claim in claims])
        cells_of_polls.append(cells)

    contenders = [poll.votes.contenders for poll in polls]
    wanted = np.zeros((len(claim_numbers), len(genomes)), np.bool_)
    for cells, asked in zip(cells_of_polls, contenders, strict=True):
        wanted[[number for cell in cells for number in cell]] |= asked
    holds = _test_claims(ClaimScreen(names), genomes, wanted)
    for poll, cells, asked in zip(polls, cells_of_polls, contenders, strict=True):
        # The items of a collapsed row are many, and one that is misplaced should not silence the others.
        poll.votes.add(asked, [asked & (holds[cell].mean(axis=0) > 0.5) for cell in cells])


def _test_claims(screen: ClaimScreen, genomes: list[Genome | None], wanted: Flags) -> Flags:
    """Say, for each claim and each sample that is wanted, whether the claim holds in that sample's genome.

    A claim's head is enough if it fits only one genome, and no sample lacks a genome that it might fit too.
    """
    with_bases = {sample: genome for sample, genome in enumerate(genomes) if genome and genome.has_bases}
    holds = np.zeros_like(wanted)
    for sample, genome in with_bases.items():
        if wanted[:, sample].any():
            holds[:, sample] = screen.verify_heads(genome, wanted[:, sample])
    is_open = (holds.sum(axis=1) > 1) | (len(with_bases) < len(genomes))
    for sample, genome in with_bases.items():
        asked = holds[:, sample] & is_open
        if asked.any():
            holds[asked, sample] = screen.verify_to_the_end(genome, asked)[asked]
    return holds
