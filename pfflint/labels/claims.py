"""What a cell says about the genome of its sample, and which genomes bear that out."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Bytes, Flags, Integers
from pfflint.coordinates import ADVANCES_QUERY, ADVANCES_TARGET
from pfflint.genomes.comparison import COMPLEMENT, IS_PLAIN, Stretches, compare
from pfflint.genomes.genome import Contig, Genome
from pfflint.model.ranges import Item, Range
from pfflint.model.rows import Row
from pfflint.syntax.annotations import ALIGNED
from pfflint.syntax.header import Organism
from pfflint.syntax.named import SequenceName
from pfflint.syntax.table.cigars import operations, read_operations

_ALIGNED_TYPES = (*ALIGNED, "CORESYN", "MERASYN")
# Without = or X, one end of a range must resemble that end of its target.
_END_BASES, _FEWEST_END_BASES, _LIKENESS = 40, 10, 0.75
# A wrong genome nearly always fails at one of a few bases, so only the others are compared in full.
_PROBES, _OPERATIONS_PROBED = 8, 24
_COMPARES_BASES = re.compile("[1-9]0*[=X]")
_COMPLEMENTS = np.frombuffer(COMPLEMENT, np.uint8)


class Claim(NamedTuple):
    """A range of the unknown genome is aligned to a target in a known one. Equal cells share a claim."""

    start: int
    end: int
    inverted: bool
    cigar: str
    """Empty if there is none with = or X."""
    target: Contig
    target_start: int
    target_end: int
    sequence: str


def claims_of(row: Row, column: Organism) -> Iterator[tuple[Claim, SequenceName]]:
    for item in row.cell(column).ranges:
        alignment = next(iter(item.alignments), None)
        target = alignment.target if alignment else _target_without_cigar(row, item)
        if not (target and item.usable and not item.is_snp and not item.is_backwards and item.end < 1 << 62):
            continue
        if alignment and (alignment.query_length, alignment.target_length) != (item.length, target.length):
            continue
        cigar = alignment.cigar if alignment and _COMPARES_BASES.search(alignment.cigar) else ""
        is_telling = cigar or min(item.length, target.length) >= _FEWEST_END_BASES
        if is_telling and (contig := _known_contig(row, target)):
            place = item.start, item.end, item.inverted
            yield Claim(*place, cigar, contig, target.start, target.end, item.name.sequence), item.name


def _target_without_cigar(row: Row, item: Item) -> Range | None:
    if row.type not in _ALIGNED_TYPES or not row.header.reference:
        return None
    if row.records:
        return row.records[row.records_of(item)[0]].target
    anchors = row.cell(row.header.reference).items
    return anchors[0] if len(anchors) == 1 else None


def _known_contig(row: Row, target: Range) -> Contig | None:
    """Whose range a target is must not itself rest on a label."""
    if target.is_item and target.name.column is not row.header.reference:
        return None
    genome = row.file.genomes.get(target.organism)
    contig = target.name.find_in(genome) if genome and genome.has_bases else None
    return (
        contig if contig and target.usable and not target.inverted and target.end <= contig.length else None
    )


class Claims:
    """Claims that are held against one genome after another."""

    def __init__(self, named: dict[Claim, SequenceName]) -> None:
        self._claims = claims = list(named)
        by_sequence = {claim.sequence: name for claim, name in named.items()}
        self._names = list(by_sequence.values())
        numbers = {sequence: number for number, sequence in enumerate(by_sequence)}
        self._name_index = np.array([numbers[each.sequence] for each in claims], np.int64)
        self._ends = np.array([each.end for each in claims], np.int64)
        self._has_cigar = np.array([bool(each.cigar) for each in claims], np.bool_)
        self._probes = [
            _Probes([each for each in claims if bool(each.cigar) == kind], kind) for kind in (True, False)
        ]

    def borne_out(self, genome: Genome, asked: Flags) -> Flags:
        """Whether each claim that is asked about holds in this genome."""
        contigs = [name.find_in(genome) for name in self._names]
        lengths = np.array([contig.length if contig else -1 for contig in contigs], np.int64)
        holds: Flags = asked & (self._ends <= lengths[self._name_index])
        for probes, kind in zip(self._probes, (self._has_cigar, ~self._has_cigar), strict=True):
            holds[kind] = probes.passed(contigs, self._name_index[kind], holds[kind])
        if len(left := np.flatnonzero(holds & self._has_cigar)):
            holds[left] = _agree([self._claims[at] for at in left], contigs, self._name_index[left])
        return holds


def _agree(claims: list[Claim], contigs: Sequence[Contig | None], contig_index: Integers) -> Flags:
    starts, ends, inverted, cigars, targets, target_starts, target_ends, _ = zip(*claims, strict=True)
    ours = Stretches(contigs, contig_index, np.array(starts), np.array(ends), np.array(inverted))
    forward = np.zeros(len(claims), np.bool_)
    theirs = Stretches(
        targets, np.arange(len(claims)), np.array(target_starts), np.array(target_ends), forward
    )
    agrees: Flags = compare(read_operations(list(cigars)), ours, theirs).contradicted == 0
    return agrees


class _Probes:
    """A few positions of each claim, and the bases that its target has opposite them."""

    def __init__(self, claims: list[Claim], have_cigars: bool) -> None:
        self._have_cigars = have_cigars
        width = 2 * (_PROBES if have_cigars else _END_BASES)
        table = np.array(list(map(_cigar_probes if have_cigars else _end_probes, claims)), np.int64)
        ours, theirs, self._must_equal = table.reshape(len(claims), width, 3).transpose(2, 0, 1)
        self._positions = np.empty_like(ours)
        self._opposite = np.empty(ours.shape, np.uint8)
        by_target: defaultdict[Contig, list[int]] = defaultdict(list)
        for at, each in enumerate(claims):
            self._positions[at] = each.end - 1 - ours[at] if each.inverted else each.start + ours[at]
            theirs[at] += each.target_start
            by_target[each.target].append(at)
        for target, members in by_target.items():
            self._opposite[members] = target.genome.bases_at(target.name, theirs[members])
        inverted = [at for at, each in enumerate(claims) if each.inverted]
        self._opposite[inverted] = _COMPLEMENTS[self._opposite[inverted]]

    def passed(self, contigs: Sequence[Contig | None], contig_index: Integers, asked: Flags) -> Flags:
        passed = np.zeros(len(asked), np.bool_)
        for index in np.unique(contig_index[asked]).tolist():
            members, contig = np.flatnonzero(asked & (contig_index == index)), contigs[index]
            passed[members] = self._judge(
                contig.genome.bases_at(contig.name, self._positions[members]), members
            )
        return passed

    def _judge(self, found: Bytes, members: Integers) -> Flags:
        opposite, must_equal = self._opposite[members], self._must_equal[members]
        is_plain = IS_PLAIN[found] & IS_PLAIN[opposite]
        if self._have_cigars:
            return np.asarray(~np.any(is_plain & ((found == opposite) != must_equal), axis=1))
        equal, probed = (
            each.reshape(-1, 2, _END_BASES).sum(axis=2)
            for each in (is_plain & (found == opposite) & (must_equal > 0), must_equal)
        )
        return np.asarray(np.any(equal >= _LIKENESS * probed, axis=1))


def _cigar_probes(claim: Claim) -> list[tuple[int, int, bool]]:
    """The offsets of its first mismatches and matches in both ranges, and which of the two each is."""
    probes: dict[str, list[tuple[int, int, bool]]] = {"=": [], "X": []}
    ours = theirs = 0
    remaining = operations(claim.cigar)
    while not any(probes.values()) and (some := list(islice(remaining, _OPERATIONS_PROBED))):
        for count, code in some:
            if code in probes:
                room = min(count, _PROBES - len(probes[code]))
                probes[code] += [(ours + at, theirs + at, code == "=") for at in range(room)]
            ours, theirs = ours + count * (code in ADVANCES_QUERY), theirs + count * (code in ADVANCES_TARGET)
    found = probes["="] + probes["X"]
    return (found * 2 * _PROBES)[: 2 * _PROBES]


def _end_probes(claim: Claim) -> list[tuple[int, int, bool]]:
    """The same for both ends. In a short range, the probes that are marked False only fill the row."""
    ours, theirs = claim.end - claim.start, claim.target_end - claim.target_start
    size = min(_END_BASES, ours, theirs)
    filler = [(0, 0, False)] * (_END_BASES - size)
    head = [(at, at, True) for at in range(size)]
    return [*head, *filler, *((ours - size + at, theirs - size + at, True) for at in range(size)), *filler]
