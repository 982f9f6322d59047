"""Hold the same claims against one genome after another, with the cheapest test first.

A wrong genome nearly always fails at one of a few probed bases. Only a claim that passes those is compared on
its first kilobase, and only one that still fits several genomes is compared to its end.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import compress, islice
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Flags, Integers, Numbering
from pfflint.coordinates import ADVANCES_QUERY, ADVANCES_TARGET
from pfflint.evidence.claims import Claim, cut_head, verify_claims
from pfflint.genomes.comparison import COMPLEMENT, IS_PLAIN
from pfflint.genomes.genome import Contig, Genome
from pfflint.syntax.named import SequenceName
from pfflint.syntax.table.cigars import operations

_PROBES_PER_LETTER = 8
_PROBES_PER_CLAIM = 2 * _PROBES_PER_LETTER
_OPERATIONS_PROBED = 24
_COMPLEMENTS = np.frombuffer(COMPLEMENT, np.uint8)


class ClaimScreen:
    """Some claims, prepared once for being tested against many genomes."""

    def __init__(self, names_by_claim: dict[Claim, SequenceName]) -> None:
        self._claims = list(names_by_claim)
        self._heads = list(map(cut_head, self._claims))
        name_by_sequence = {claim.sequence: name for claim, name in names_by_claim.items()}
        self._names = list(name_by_sequence.values())
        self._name_index = Numbering[str]().of(claim.sequence for claim in self._claims)
        self._ends = np.array([claim.end for claim in self._claims], np.int64)
        self._has_cigar = np.array([bool(claim.cigar) for claim in self._claims], np.bool_)
        self._probes = _Probes([claim for claim in self._claims if claim.cigar])

    def verify_heads(self, genome: Genome, is_asked: Flags) -> Flags:
        """Say whether each claim that is asked about lies within this genome, and its head holds there."""
        contigs = [name.find_in(genome) for name in self._names]
        lengths = np.array([contig.length if contig else -1 for contig in contigs], np.int64)
        holds: Flags = is_asked & (self._ends <= lengths[self._name_index])
        has_cigar = self._has_cigar
        holds[has_cigar] = self._probes.verify(contigs, self._name_index[has_cigar], holds[has_cigar])
        remaining_heads = list(compress(self._heads, holds))
        holds[holds] = verify_claims(remaining_heads, contigs, self._name_index[holds])
        return holds

    def verify_to_the_end(self, genome: Genome, is_asked: Flags) -> Flags:
        """Say whether each claim that is asked about holds in full. Its head must have been verified."""
        was_cut = np.array([head is not claim for head, claim in zip(self._heads, self._claims, strict=True)])
        is_open = is_asked & was_cut
        contigs = [name.find_in(genome) for name in self._names]
        holds = is_asked.copy()
        holds[is_open] = verify_claims(
            list(compress(self._claims, is_open)), contigs, self._name_index[is_open]
        )
        return holds


class _Probe(NamedTuple):
    """One pair of bases under a CIGAR, by their offsets within the two ranges."""

    query_offset: int
    target_offset: int
    must_be_equal: bool


class _Probes:
    """A few positions of each claim, and the bases that its target has opposite them.

    Each array has a row for each claim, and a column for each of its probes.
    """

    def __init__(self, claims: list[Claim]) -> None:
        shape = len(claims), _PROBES_PER_CLAIM
        probes = np.array(list(map(_choose_probes, claims)), np.int64).reshape(*shape, len(_Probe._fields))
        query_offsets, target_offsets, self._must_be_equal = np.moveaxis(probes, -1, 0)

        self._positions = np.empty(shape, np.int64)
        target_positions = np.empty(shape, np.int64)
        claims_by_target = defaultdict[Contig, list[int]](list)
        for index, claim in enumerate(claims):
            if claim.inverted:
                self._positions[index] = claim.end - 1 - query_offsets[index]
            else:
                self._positions[index] = claim.start + query_offsets[index]
            target_positions[index] = claim.target_start + target_offsets[index]
            claims_by_target[claim.target].append(index)

        self._opposite = np.empty(shape, np.uint8)
        for target, indices in claims_by_target.items():
            self._opposite[indices] = target.genome.bases_at(target.name, target_positions[indices])
        inverted = [index for index, claim in enumerate(claims) if claim.inverted]
        self._opposite[inverted] = _COMPLEMENTS[self._opposite[inverted]]

    def verify(self, contigs: Sequence[Contig | None], contig_index: Integers, is_asked: Flags) -> Flags:
        """Say of each claim that is asked about whether none of its probes is wrong. An N is never wrong."""
        holds = np.zeros(len(is_asked), np.bool_)
        for index in np.unique(contig_index[is_asked]).tolist():
            contig = contigs[index]
            claims = np.flatnonzero(is_asked & (contig_index == index))
            bases = contig.genome.bases_at(contig.name, self._positions[claims])
            opposite = self._opposite[claims]
            is_wrong = (bases == opposite) != self._must_be_equal[claims]
            holds[claims] = ~(is_wrong & IS_PLAIN[bases] & IS_PLAIN[opposite]).any(axis=1)
        return holds


def _choose_probes(claim: Claim) -> list[_Probe]:
    """Choose the first matches and the first mismatches of a claim's CIGAR.

    If there are too few, they are repeated, so that all claims have equally many.
    """
    by_letter: dict[str, list[_Probe]] = {"=": [], "X": []}
    query_offset = 0
    target_offset = 0
    remaining = operations(claim.cigar)
    while not any(by_letter.values()):
        next_operations = list(islice(remaining, _OPERATIONS_PROBED))
        if not next_operations:
            break
        for count, letter in next_operations:
            if letter in by_letter:
                probes = by_letter[letter]
                for step in range(min(count, _PROBES_PER_LETTER - len(probes))):
                    probes.append(_Probe(query_offset + step, target_offset + step, letter == "="))
            if letter in ADVANCES_QUERY:
                query_offset += count
            if letter in ADVANCES_TARGET:
                target_offset += count
    probes = by_letter["="] + by_letter["X"]
    return (probes * _PROBES_PER_CLAIM)[:_PROBES_PER_CLAIM]
