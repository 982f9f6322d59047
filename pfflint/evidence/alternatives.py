"""Find what a sequence's ranges fit, if they do not fit its genome. A few of them are tried as probes."""

from heapq import nsmallest
from itertools import product
from typing import NamedTuple

import numpy as np

from pfflint.evidence.claims import Claim, verify_claims
from pfflint.evidence.labels import open_genomes_outside_the_header
from pfflint.genomes.comparison import reverse_complement
from pfflint.genomes.genome import Contig, Genome
from pfflint.genomes.problems import Alternative
from pfflint.model.callset import Callset

# A draft assembly has thousands of sequences. Those whose length is nearest are tried as another name.
_MOST_SEQUENCES_TRIED = 50
_LONGEST_CIRCLE = 20_000_000
_NEARBY_BASES = 200_000
_WORD_BASES = 24
_WORDS_PER_PROBE = 40


class Diagnosis(NamedTuple):
    """What fits instead, as `SequenceMismatch` describes it."""

    alternative: Alternative | None = None
    fitting: str = ""
    """The name of the sample or the sequence that fits."""

    @property
    def is_vague(self) -> bool:
        """Whether nothing was found under which the ranges are true."""
        return self.alternative in (None, "nearby")


def find_alternative(callset: Callset, organism_index: int, sequence: str, probes: list[Claim]) -> Diagnosis:
    """Try the usual mix-ups on the probes, and return the first under which most of them are true."""
    if not probes:
        return Diagnosis()
    genome = callset.file.genomes[callset.header.organisms[organism_index]]
    contig = _find_contig(genome, sequence)
    if contig:
        if most_fit(_turn(probes, contig), contig):
            return Diagnosis("strand")
        if other_sequence := _find_other_sequence(probes, contig):
            return Diagnosis("sequence", other_sequence)

    for name, other_genome in _list_sample_genomes(callset).items():
        if other_genome != genome and most_fit(probes, _find_contig(other_genome, sequence)):
            return Diagnosis("sample", name)
    if not contig:
        return Diagnosis()

    if most_fit([probe._replace(target=contig) for probe in probes], probes[0].target):
        return Diagnosis("exchanged")
    if rotation := _find_rotation(probes, contig):
        return Diagnosis(rotation)
    if 2 * sum(_is_nearby(probe, contig) for probe in probes) >= len(probes):
        return Diagnosis("nearby")
    return Diagnosis()


def most_fit(probes: list[Claim], contig: Contig | None) -> bool:
    """Say whether over half of the probes are true of this contig."""
    length = contig.length if contig else 0
    within_bounds = [
        probe
        for probe in probes
        if 0 <= probe.start < probe.end <= length and probe.target_end <= probe.target.length
    ]
    holds = verify_claims(within_bounds, [contig], np.zeros(len(within_bounds), np.int64))
    return bool(2 * holds.sum() > len(probes))


def _find_contig(genome: Genome, sequence: str) -> Contig | None:
    return genome.find(sequence) if genome.has_bases else None


def _list_sample_genomes(callset: Callset) -> dict[str, Genome]:
    """List the genomes of the header's samples, and then all others that were given, by name."""
    genomes = callset.file.genomes
    of_header = {sample.name: genomes[sample] for sample in callset.header.columns if sample in genomes}
    return of_header | callset.shared(_open_outsiders)


def _open_outsiders(callset: Callset) -> dict[str, Genome]:
    return open_genomes_outside_the_header(callset.file)


def _find_other_sequence(probes: list[Claim], contig: Contig) -> str | None:
    """Find another sequence of the same genome that the probes fit."""
    genome = contig.genome

    def differ_from_target(name: str) -> int:
        return abs((genome.length(name) or 0) - probes[0].target.length)

    other_names = [name for name in genome.names if name != contig.name]
    for name in nsmallest(_MOST_SEQUENCES_TRIED, other_names, key=differ_from_target):
        if most_fit(probes, _find_contig(genome, name)):
            return name
    return None


def _move(probe: Claim, start: int) -> Claim:
    return probe._replace(start=start, end=start + probe.end - probe.start)


def _turn(probes: list[Claim], contig: Contig) -> list[Claim]:
    """Put the probes where they would lie on the contig's reverse complement."""
    return [_move(probe, contig.length - probe.end)._replace(inverted=not probe.inverted) for probe in probes]


def _find_rotation(probes: list[Claim], contig: Contig) -> Alternative | None:
    """Say whether the contig is a circle that was opened at another start, and perhaps flipped too.

    The place in the contig of a target's first word tells by how much it is rotated.
    """
    bases = contig.bases(0, contig.length) if contig.length <= _LONGEST_CIRCLE else b""
    for is_flipped, anchor in product((False, True), probes):
        word = anchor.target.bases(anchor.target_start, anchor.target_start + _WORD_BASES)
        position = bases.rfind(reverse_complement(word)) if is_flipped else bases.find(word)
        if position < 0:
            continue
        if is_flipped:
            position = contig.length - position - len(word)
        shift = position - anchor.start
        moved = [_move(probe, (probe.start + shift) % contig.length) for probe in probes]
        if is_flipped:
            if most_fit(_turn(moved, contig), contig):
                return "flipped"
            continue
        # A small shift may as well come from an insertion, unless ranges go round the end and still fit.
        wrapped = [new for new, old in zip(moved, probes, strict=True) if new.start != old.start + shift]
        is_circle = abs(shift) > _NEARBY_BASES or most_fit(wrapped, contig)
        if is_circle and most_fit(moved, contig):
            return "start"
    return None


def _is_nearby(probe: Claim, contig: Contig) -> bool:
    """Say whether words from the start of the target occur within 200 kb of where the range starts."""
    head_end = min(probe.target_end, probe.target_start + _WORDS_PER_PROBE * _WORD_BASES)
    head = probe.target.bases(probe.target_start, head_end)
    edge = probe.end if probe.inverted else probe.start
    around = contig.bases(edge - _NEARBY_BASES, edge + _NEARBY_BASES)
    if probe.inverted:
        around = reverse_complement(around)
    for start in range(0, len(head) - _WORD_BASES + 1, _WORD_BASES):
        word = head[start : start + _WORD_BASES]
        is_simple_repeat = len(set(word)) <= 2
        if not is_simple_repeat and word in around:
            return True
    return False
