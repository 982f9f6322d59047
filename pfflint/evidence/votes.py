"""Ask the first rows whom they speak for in each column."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Flags, Integers, zipped
from pfflint.evidence.claims import Claim, Claims, claims_of
from pfflint.genomes.genome import Genome
from pfflint.model.batch import Batch
from pfflint.source.spans import Line
from pfflint.syntax.fields import squeeze
from pfflint.syntax.file import File
from pfflint.syntax.header import REFERENCE, Organism
from pfflint.syntax.named import SequenceName

_FEWEST_ROWS = 3
_LEAD = 10
_FIRST_ROUND = 8
_LARGEST_ROUND = 64
# The rows are taken from all over, so this many would hardly miss a tenth that speaks for the old label.
_ROWS_FOR_RENAMING = 40


class Votes:
    """One column's ballot. `asked` and `speaks` have an entry for each row of the file and each sample."""

    def __init__(self, label: int, has_genome: Flags) -> None:
        self.label = label
        self.asked = np.zeros((0, len(has_genome)), np.bool_)
        self.speaks = np.zeros((0, len(has_genome)), np.bool_)
        self._has_genome = has_genome
        self._by_representative = np.zeros(len(has_genome), np.int64)

    def add(self, asked: Flags, speaks: list[Flags]) -> None:
        self.asked = np.vstack([self.asked, *[asked] * len(speaks)])
        self.speaks = np.vstack([self.speaks, *speaks])

    def add_representatives(self, samples: list[int]) -> None:
        everyone = np.arange(len(self._has_genome))
        self.add(everyone >= 0, [everyone == sample for sample in samples])
        self._by_representative = np.bincount(np.array(samples, np.int64), minlength=len(everyone))

    @property
    def proven(self) -> int | None:
        """The sample that beats every other."""
        leader, rivals = self._standing()
        votes = self.speaks[:, leader].sum()
        # Rows that speak for nobody may be those of a sample whose genome is missing.
        is_chance = not self._has_genome.all() and 2 * votes < len(self.speaks)
        is_weak = votes < _FEWEST_ROWS or (is_chance and self._by_representative[leader] < _FEWEST_ROWS)
        return None if rivals.any() or is_weak else leader

    @property
    def contenders(self) -> Flags:
        """Whom further rows must be asked about. A renaming needs more rows than a label that is right."""
        leader, rivals = self._standing()
        has_enough = self.speaks[:, leader].sum() >= _ROWS_FOR_RENAMING
        is_undisputed = has_enough and not self.speaks[:, self.label].any()
        if (leader == self.label or is_undisputed) and self.proven is not None:
            return rivals
        rivals[[leader, self.label]] = True
        return rivals

    def is_contradicted_by(self, sample: int) -> bool:
        """Say whether this sample's genome was tried on some rows, and fits fewer than half of them."""
        asked = self.asked[:, sample].sum() - self._by_representative.sum()
        fitting = self.speaks[:, sample].sum() - self._by_representative[sample]
        return bool(self._has_genome[sample] and asked >= _FEWEST_ROWS and 2 * fitting < asked)

    def _standing(self) -> tuple[int, Flags]:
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


class _Column(NamedTuple):
    organism: Organism
    votes: Votes
    representatives: dict[int, int]
    """For each line in which it alone repeats the representative's range, which sample that is."""


def collect_votes(
    file: File, samples: list[Organism], genomes: list[Genome | None], lines: list[Line], wanted: list[int]
) -> list[Votes]:
    """Hold a ballot for the columns of the `wanted` samples. `file` has the labels as written.

    `genomes` are the candidates: first one for each of the header's `samples`, and then any others.
    """
    has_genome = np.array([bool(genome and genome.has_bases) for genome in genomes])
    representatives = _find_representatives(file, samples, lines)
    columns = [_Column(samples[index], Votes(index, has_genome), representatives[index]) for index in wanted]
    for column in columns:
        column.votes.add_representatives(list(column.representatives.values()))
    if has_genome.any() and not file.genome_problems.reference_is_wrong:
        for some_lines in _rounds(lines):
            undecided = [column for column in columns if column.votes.contenders.any()]
            if not undecided:
                break
            _ask_genomes(Batch(file, some_lines), undecided, genomes)
    return [column.votes for column in columns]


def _find_representatives(file: File, samples: list[Organism], lines: list[Line]) -> list[dict[int, int]]:
    """Find, for each column, the lines in which it alone repeats the representative's range."""
    found: list[dict[int, int]] = [{} for _ in samples]
    if not file.layout.has_representative_columns:
        return found
    column = file.layout.column_of("REP")
    realigned = [line for line in lines if squeeze(line.text.split("\t", column + 1)[column]) != REFERENCE]
    if not realigned:
        return found
    table = Batch(file, realigned).table
    ranges = table.ranges
    targets = ranges.fixed_of_row[ranges.row_index]
    is_repeat = ranges.is_item & (targets >= 0) & ranges.are_at(np.arange(len(targets)), targets)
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
            found[sample_in[column]][line] = sample_in[named]
    return found


def _rounds(lines: list[Line]) -> Iterator[list[Line]]:
    """Yield ever more lines, each time from all over the start of the file."""
    # Sorted by their reversed bits, 0 to 7 become 0 4 2 6 1 5 3 7.
    spread = sorted(range(len(lines)), key=lambda index: f"{index:020b}"[::-1])
    start = 0
    size = _FIRST_ROUND
    while start < len(lines):
        yield [lines[index] for index in sorted(spread[start : start + size])]
        start += size
        size = min(2 * size, _LARGEST_ROUND)


def _ask_genomes(batch: Batch, columns: list[_Column], genomes: list[Genome | None]) -> None:
    """Add the votes of these rows. Cells that are equal share a claim, which is tested once."""
    names: dict[Claim, SequenceName] = {}
    numbers: dict[Claim, int] = {}
    cells_of_columns = []
    for column in columns:
        cells = []
        for row in batch.rows:
            if row.line.number not in column.representatives and (
                own := dict(claims_of(row, column.organism))
            ):
                names |= own
                cells.append([numbers.setdefault(claim, len(numbers)) for claim in own])
        cells_of_columns.append(cells)

    contenders = [column.votes.contenders for column in columns]
    wanted = np.zeros((len(numbers), len(genomes)), np.bool_)
    for cells, asked in zip(cells_of_columns, contenders, strict=True):
        wanted[[number for cell in cells for number in cell]] |= asked
    holds = _test_claims(Claims(names), genomes, wanted)
    for column, cells, asked in zip(columns, cells_of_columns, contenders, strict=True):
        # The items of a collapsed row are many, and one that is misplaced should not silence the others.
        column.votes.add(asked, [asked & (holds[cell].mean(axis=0) > 0.5) for cell in cells])


def _test_claims(claims: Claims, genomes: list[Genome | None], wanted: Flags) -> Flags:
    """Say, for each claim and each sample that is wanted, whether the claim holds in that sample's genome.

    A claim's head is enough if it fits only one genome, and no sample lacks a genome that it might fit too.
    """
    with_bases = {sample: genome for sample, genome in enumerate(genomes) if genome and genome.has_bases}
    holds = np.zeros_like(wanted)
    for sample, genome in with_bases.items():
        if wanted[:, sample].any():
            holds[:, sample] = claims.start_to_hold(genome, wanted[:, sample])
    is_open = (holds.sum(axis=1) > 1) | (len(with_bases) < len(genomes))
    for sample, genome in with_bases.items():
        if (asked := holds[:, sample] & is_open).any():
            holds[asked, sample] = claims.hold_to_the_end(genome, asked)[asked]
    return holds
