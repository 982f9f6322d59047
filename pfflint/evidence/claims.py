"""What a cell says about the genome of its sample, and which genomes confirm that."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import compress, islice
from math import inf
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Flags, Integers, Numbering
from pfflint.coordinates import ADVANCES_QUERY, ADVANCES_TARGET
from pfflint.genomes.comparison import COMPLEMENT, IS_PLAIN, Stretches, compare
from pfflint.genomes.genome import Contig, Genome
from pfflint.genomes.likeness import FEWEST_BASES, ends_alike
from pfflint.model.ranges import Range
from pfflint.model.rows import Row
from pfflint.syntax.header import Organism
from pfflint.syntax.named import SequenceName
from pfflint.syntax.table.cigars import operations, read_operations

# A wrong genome nearly always fails at one of a few bases, so only the others are compared in full.
_PROBES, _OPERATIONS_PROBED = 8, 24
_HEAD_BASES = 1000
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
        target, alignment = item.target, next(iter(item.alignments), None)
        # Whose range a target is must not itself rest on a label.
        if not target or (target.is_item and target.name.column is not row.header.reference):
            continue
        if alignment and (alignment.query_length, alignment.target_length) != (item.length, target.length):
            continue
        claim = claim_of(item) if item.usable and not (item.is_snp or item.is_backwards) else None
        if claim and (claim.cigar or min(item.length, target.length) >= FEWEST_BASES):
            yield claim, item.name


def claim_of(range: Range, longest_cigar: float = inf) -> Claim | None:
    """That of a range whose target has bases. With a longer CIGAR, only its ends are asked about."""
    target, alignment = range.target, next(iter(range.alignments), None)
    if not (target and target.contig and target.has_bases) or target.inverted or range.end >= 1 << 62:
        return None
    fits = alignment and (alignment.query_length, alignment.target_length) == (range.length, target.length)
    cigar = alignment.cigar if alignment and fits and len(alignment.cigar) <= longest_cigar else ""
    cigar = cigar if _COMPARES_BASES.search(cigar) else ""
    return Claim(
        range.start, range.end, range.inverted, cigar, target.contig, target.start, target.end, range.sequence
    )


def head_of(claim: Claim) -> Claim:
    """Cut a claim with a CIGAR down to its first kilobase under `=` and X. A wrong genome shows there."""
    if not claim.cigar or claim.end - claim.start <= _HEAD_BASES:
        return claim
    pieces = []
    length = target_length = compared = 0
    for count, letter in operations(claim.cigar):
        if letter in "=X":
            count = min(count, _HEAD_BASES - compared)
            compared += count
        pieces.append(f"{count}{letter}")
        length += count if letter in ADVANCES_QUERY else 0
        target_length += count if letter in ADVANCES_TARGET else 0
        if compared == _HEAD_BASES:
            break
    start = claim.end - length if claim.inverted else claim.start
    target_end = claim.target_start + target_length
    return claim._replace(start=start, end=start + length, cigar="".join(pieces), target_end=target_end)


class Claims:
    """Claims that are compared with one genome after another."""

    def __init__(self, named: dict[Claim, SequenceName]) -> None:
        self._claims = claims = list(named)
        self._heads = list(map(head_of, claims))
        by_sequence = {claim.sequence: name for claim, name in named.items()}
        self._names = list(by_sequence.values())
        numbers = {sequence: number for number, sequence in enumerate(by_sequence)}
        self._name_index = np.array([numbers[each.sequence] for each in claims], np.int64)
        self._ends = np.array([each.end for each in claims], np.int64)
        self._has_cigar = np.array([bool(each.cigar) for each in claims], np.bool_)
        self._probes = _Probes([each for each in claims if each.cigar])

    def start_to_hold(self, genome: Genome, asked: Flags) -> Flags:
        """Say whether each claim that is asked about lies within this genome, and its head holds there."""
        contigs = [name.find_in(genome) for name in self._names]
        lengths = np.array([contig.length if contig else -1 for contig in contigs], np.int64)
        holds: Flags = asked & (self._ends <= lengths[self._name_index])
        has_cigar = self._has_cigar
        holds[has_cigar] = self._probes.passed(contigs, self._name_index[has_cigar], holds[has_cigar])
        holds[holds] = hold(list(compress(self._heads, holds)), contigs, self._name_index[holds])
        return holds

    def hold_to_the_end(self, genome: Genome, asked: Flags) -> Flags:
        """Say the same of whole claims. Only those that `start_to_hold` may be asked about."""
        is_long = np.array([head is not claim for head, claim in zip(self._heads, self._claims, strict=True)])
        holds, chosen = asked.copy(), asked & is_long
        contigs = [name.find_in(genome) for name in self._names]
        holds[chosen] = hold(list(compress(self._claims, chosen)), contigs, self._name_index[chosen])
        return holds


def hold(claims: list[Claim], contigs: Sequence[Contig | None], contig_index: Integers) -> Flags:
    """Whether each is true of its contig, within which it must lie."""
    if not claims:
        return np.zeros(0, np.bool_)
    starts, ends, inverted, cigars, targets, target_starts, target_ends, _ = zip(*claims, strict=True)
    known, forward = Numbering[Contig](), np.zeros(len(claims), np.bool_)
    target_index = known.of(targets)
    ours = Stretches(contigs, contig_index, np.array(starts), np.array(ends), np.array(inverted))
    theirs = Stretches(list(known), target_index, np.array(target_starts), np.array(target_ends), forward)
    has_cigar, holds = np.array(list(map(bool, cigars))), forward.copy()
    bare, aligned = np.flatnonzero(~has_cigar), np.flatnonzero(has_cigar)
    holds[bare] = ends_alike(ours.take(bare), theirs.take(bare))[0]
    found = compare(read_operations(list(filter(None, cigars))), ours.take(aligned), theirs.take(aligned))
    holds[aligned] = (found.contradicted == 0) & (found.compared > 0)
    return holds


class _Probes:
    """A few positions of each CIGAR, and the bases that its target has opposite them."""

    def __init__(self, claims: list[Claim]) -> None:
        table = np.array(list(map(_cigar_probes, claims)), np.int64)
        ours, theirs, self._must_equal = table.reshape(len(claims), 2 * _PROBES, 3).transpose(2, 0, 1)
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
            found = contig.genome.bases_at(contig.name, self._positions[members])
            opposite = self._opposite[members]
            is_wrong = (found == opposite) != self._must_equal[members]
            passed[members] = ~(is_wrong & IS_PLAIN[found] & IS_PLAIN[opposite]).any(axis=1)
        return passed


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
