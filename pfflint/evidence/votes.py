"""Ask the first rows whom they speak for in each column, and so find the names to check a file with."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from pfflint.arrays import Flags, Integers, zipped
from pfflint.evidence.claims import Claim, Claims, claims_of
from pfflint.genomes.genome import Genome
from pfflint.model.batch import Batch
from pfflint.source.spans import Line
from pfflint.syntax.fields import squeeze
from pfflint.syntax.file import File
from pfflint.syntax.header import REFERENCE, Header, Label, Organism
from pfflint.syntax.named import SequenceName
from pfflint.syntax.table.fixed import REP_COLUMN

_FEWEST_ROWS, _LEAD = 3, 10
_FIRST_ROUND, _LARGEST_ROUND = 8, 64
# The rows are taken from all over, so so many would hardly miss a tenth that speaks for the old label.
_ROWS_FOR_RENAMING = 40


class Votes:
    """For one column: which samples each row was asked about, and which of them it speaks for."""

    def __init__(self, label: int, has_genome: Flags) -> None:
        self.label = label
        self.asked = self.speaks = np.zeros((0, len(has_genome)), np.bool_)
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
        is_undisputed = (
            self.speaks[:, leader].sum() >= _ROWS_FOR_RENAMING and not self.speaks[:, self.label].any()
        )
        if (leader == self.label or is_undisputed) and self.proven is not None:
            return rivals
        rivals[[leader, self.label]] = True
        return rivals

    def _standing(self) -> tuple[int, Flags]:
        """The sample with the most rows, and those that it does not beat."""
        totals: Integers = self.speaks.sum(axis=0)
        leader = self.label if totals[self.label] == totals.max() else int(totals.argmax())
        ours, both_asked = self.speaks[:, [leader]], self.asked & self.asked[:, [leader]]
        alone = (both_asked & (ours > self.speaks)).sum(axis=0)
        others_alone = (both_asked & (ours < self.speaks)).sum(axis=0)
        rivals: Flags = (alone < _FEWEST_ROWS) | (_LEAD * others_alone > alone)
        rivals[leader] = False
        return leader, rivals


def _collect_votes(file: File, samples: list[Organism], lines: list[Line]) -> list[Votes]:
    """For the column of each sample. `file` has the labels as written."""
    has_genome = np.array([each in file.genomes and file.genomes[each].has_bases for each in samples])
    votes = [Votes(label, has_genome) for label in range(len(samples))]
    named = _representatives(file, samples, lines)
    for column, each in enumerate(votes):
        each.add_representatives(list(named[column].values()))
    for some in _rounds(lines) if has_genome.any() and not file.genome_problems.reference_is_wrong else ():
        asked = np.array([each.contenders for each in votes])
        if not asked.any():
            break
        _ask_genomes(Batch(file, some), samples, asked, named, votes)
    return votes


def _representatives(file: File, samples: list[Organism], lines: list[Line]) -> list[dict[int, int]]:
    """For each column, the lines in which it alone repeats the representative's range, and whose that is."""
    named: list[dict[int, int]] = [{} for _ in samples]
    rows = lines if file.dialect == "psf" else []
    if by_samples := [line for line in rows if squeeze(line.text.split("\t", 5)[REP_COLUMN]) != REFERENCE]:
        numbers = {each.column: number for number, each in enumerate(samples)}
        table = Batch(file, by_samples).table
        ranges, organisms = table.ranges, table.header.organisms
        targets = ranges.fixed_of_row[ranges.row_index]
        is_repeat = ranges.is_item & (targets >= 0) & ranges.are_at(np.arange(len(targets)), targets)
        is_repeat[table.alignments.query_index] = False
        is_repeat &= table.count(ranges.row_index[is_repeat])[ranges.row_index] == 1
        facts = ranges.line_number, ranges.column, ranges.organism_index[targets]
        for line, column, whose in zipped(*(each[is_repeat] for each in facts)):
            if column in numbers and organisms[whose].column in numbers:
                named[numbers[column]][line] = numbers[organisms[whose].column]
    return named


def _rounds(lines: list[Line]) -> Iterator[list[Line]]:
    """Ever more lines, each time from all over the start of the file."""
    spread = sorted(range(len(lines)), key=lambda at: f"{at:020b}"[::-1])
    start, size = 0, _FIRST_ROUND
    while start < len(lines):
        yield [lines[at] for at in sorted(spread[start : start + size])]
        start, size = start + size, min(2 * size, _LARGEST_ROUND)


def _ask_genomes(
    batch: Batch, samples: list[Organism], asked: Flags, named: list[dict[int, int]], votes: list[Votes]
) -> None:
    names: dict[Claim, SequenceName] = {}
    numbers: dict[Claim, int] = {}
    cells: list[list[list[int]]] = [[] for _ in samples]
    for column in np.flatnonzero(asked.any(axis=1)).tolist():
        for row in batch.rows:
            if row.line.number not in named[column] and (found := dict(claims_of(row, samples[column]))):
                names |= found
                cells[column].append([numbers.setdefault(claim, len(numbers)) for claim in found])
    wanted = np.zeros((len(numbers), len(samples)), np.bool_)
    for column, own in enumerate(cells):
        wanted[[number for cell in own for number in cell]] |= asked[column]
    holds = _test_claims(Claims(names), [batch.file.genomes.get(sample) for sample in samples], wanted)
    for column, own in enumerate(cells):
        # The items of a collapsed row are many, and one that is misplaced should not silence the others.
        votes[column].add(asked[column], [asked[column] & (holds[cell].mean(axis=0) > 0.5) for cell in own])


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


def find_labels(file: File, header: Header, rows: list[Line]) -> list[Label]:
    """One for each sample column with a sound name. `rows` are the lines of the first rows."""
    names = header.sample_names
    samples = [header.columns[column - header.fixed_count] for column in names]
    votes = _collect_votes(file, samples, rows) if samples else []
    written = [name.text for name in names.values()]
    proven = [None if sample is None else written[sample] for sample in _proven(votes)]
    due = _due(written, proven, header.sorted_orders)
    return [
        Label(column, name, proven[at], due[at], votes[at].speaks.sum(axis=0), votes[at].asked.sum(axis=0))
        for at, (column, name) in enumerate(names.items())
    ]


def _proven(votes: list[Votes]) -> list[int | None]:
    claimed = [each.proven for each in votes]
    claims = Counter(claimed)
    proven = [sample if claims[sample] == 1 else None for sample in claimed]
    if len(proven) > 1 and proven.count(None) == 1:
        (proven[proven.index(None)],) = set(range(len(votes))).difference(proven)
    return proven


def _due(written: list[str], proven: list[str | None], sorted_orders: list[list[str]]) -> list[str | None]:
    """The name to check each column with. None if it has lost its own, and no other is proven."""

    def fits(order: list[str]) -> bool:
        return all(holds in (None, name) for name, holds in zip(order, proven, strict=True))

    if fits(written):
        return list(written)
    if len(fitting := list(filter(fits, sorted_orders))) == 1:
        return list(fitting[0])
    taken = set(proven)
    return [
        holds or (None if label in taken else label) for label, holds in zip(written, proven, strict=True)
    ]


def relabelled(header: Header) -> Header:
    """The header with the names that are due. A name that no column has left goes to an unidentified one."""
    columns, aliases = list(header.columns), {}
    due = {label.due for label in header.labels}
    spare = (label.name.text for label in header.labels if label.name.text not in due)
    for label in header.labels:
        organism = Organism(label.due or f"column {label.column + 1}", label.column, label.due is not None)
        columns[label.column - header.fixed_count] = organism
        if not label.due:
            aliases[next(spare)] = organism
    return header.with_columns(columns, aliases)
