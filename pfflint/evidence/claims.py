"""What a cell says about the genome of its sample, and which genomes confirm that."""

import re
from collections.abc import Iterator, Sequence
from itertools import compress
from math import inf
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Flags, Integers, Numbering
from pfflint.coordinates import ADVANCES_QUERY, ADVANCES_TARGET
from pfflint.genomes.comparison import Stretches, compare
from pfflint.genomes.genome import Contig
from pfflint.genomes.likeness import FEWEST_BASES, ends_alike
from pfflint.model.alignments import Alignment
from pfflint.model.ranges import Range
from pfflint.model.rows import Row
from pfflint.syntax.header import Organism
from pfflint.syntax.named import SequenceName
from pfflint.syntax.table.cigars import operations, read_operations

_HEAD_BASES = 1000
_COMPARES_BASES = re.compile("[1-9]0*[=X]")
# Sums of larger coordinates would not fit 64 bits.
_TOO_HIGH = 1 << 62


class Claim(NamedTuple):
    """A range of the unknown genome is aligned to a target in a known one. Equal cells share a claim."""

    start: int
    end: int
    inverted: bool
    cigar: str
    """Empty if there is none with = or X. Only the ends of the two ranges can then be compared."""
    target: Contig
    target_start: int
    target_end: int
    sequence: str


def read_claims(row: Row, column: Organism) -> Iterator[tuple[Claim, SequenceName]]:
    """Yield the claims of one cell that can show whose it is, each with the name of its sequence."""
    for item in row.cell(column).ranges:
        target = item.target
        if not target or not item.usable or item.is_snp or item.is_backwards:
            continue
        # Whose range a target is must not itself rest on a label.
        if target.is_item and target.name.column is not row.header.reference:
            continue
        alignments = item.alignments
        if alignments and not _fits_lengths(alignments[0], item, target):
            continue
        claim = make_claim(item)
        if claim and (claim.cigar or min(item.length, target.length) >= FEWEST_BASES):
            yield claim, item.name


def make_claim(query: Range, longest_cigar: float = inf) -> Claim | None:
    """Return what a range claims, or None if its target has no bases to compare it with.

    A CIGAR that is longer than `longest_cigar`, or does not fit its ranges, is left out.
    """
    target = query.target
    if not (target and target.contig and target.has_bases) or target.inverted or query.end >= _TOO_HIGH:
        return None
    cigar = ""
    alignments = query.alignments
    if alignments and _fits_lengths(alignments[0], query, target):
        cigar = alignments[0].cigar
    if len(cigar) > longest_cigar or not _COMPARES_BASES.search(cigar):
        cigar = ""
    return Claim(
        query.start, query.end, query.inverted, cigar, target.contig, target.start, target.end, query.sequence
    )


def _fits_lengths(alignment: Alignment, query: Range, target: Range) -> bool:
    return alignment.query_length == query.length and alignment.target_length == target.length


def cut_head(claim: Claim) -> Claim:
    """Cut a claim with a CIGAR down to its first kilobase under `=` and X. A wrong genome shows there."""
    if not claim.cigar or claim.end - claim.start <= _HEAD_BASES:
        return claim
    pieces = []
    length = 0
    target_length = 0
    compared_bases = 0
    for count, letter in operations(claim.cigar):
        if letter in "=X":
            count = min(count, _HEAD_BASES - compared_bases)
            compared_bases += count
        pieces.append(f"{count}{letter}")
        if letter in ADVANCES_QUERY:
            length += count
        if letter in ADVANCES_TARGET:
            target_length += count
        if compared_bases == _HEAD_BASES:
            break
    start = claim.end - length if claim.inverted else claim.start
    target_end = claim.target_start + target_length
    return claim._replace(start=start, end=start + length, cigar="".join(pieces), target_end=target_end)


def verify_claims(claims: list[Claim], contigs: Sequence[Contig | None], contig_index: Integers) -> Flags:
    """Say whether each claim is true of `contigs[contig_index]`, within which it must lie."""
    holds = np.zeros(len(claims), np.bool_)
    if not claims:
        return holds
    queries = Stretches(
        contigs,
        contig_index,
        start=np.array([claim.start for claim in claims]),
        end=np.array([claim.end for claim in claims]),
        inverted=np.array([claim.inverted for claim in claims]),
    )
    target_contigs = Numbering[Contig]()
    target_index = target_contigs.of(claim.target for claim in claims)
    targets = Stretches(
        list(target_contigs),
        target_index,
        start=np.array([claim.target_start for claim in claims]),
        end=np.array([claim.target_end for claim in claims]),
        inverted=np.zeros(len(claims), np.bool_),
    )
    cigars = [claim.cigar for claim in claims]
    has_cigar = np.array(list(map(bool, cigars)))

    without_cigar = np.flatnonzero(~has_cigar)
    holds[without_cigar], _ = ends_alike(queries.take(without_cigar), targets.take(without_cigar))

    with_cigar = np.flatnonzero(has_cigar)
    cigar_operations = read_operations(list(compress(cigars, has_cigar)))
    comparison = compare(cigar_operations, queries.take(with_cigar), targets.take(with_cigar))
    holds[with_cigar] = (comparison.contradicted == 0) & (comparison.compared > 0)
    return holds
