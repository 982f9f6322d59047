"""Find the sequences that do not fit their genome, and what fits instead."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from heapq import nsmallest
from itertools import product

import numpy as np

from pfflint.coordinates import Locus
from pfflint.evidence.claims import Claim, claim_of, hold
from pfflint.evidence.labels import genomes_outside_the_header
from pfflint.evidence.survey import Counts, mostly_fail, survey
from pfflint.evidence.syri.files import SyriFiles
from pfflint.genomes.comparison import reverse_complement
from pfflint.genomes.genome import Contig, Genome
from pfflint.genomes.problems import Alternative, GenomeProblems, SequenceMismatch
from pfflint.model.callset import Callset
from pfflint.syntax.header import Organism

# A draft assembly has thousands of sequences. Those whose length is nearest are tried as another name.
_MOST_SEQUENCES_TRIED = 50
# Alternatives are tried for this many sequences of a column. The smaller ones take the commonest.
_MOST_DIAGNOSES = 30
_LONGEST_PROBED_CIGAR, _LONGEST_CIRCLE = 20_000, 20_000_000
_NEARBY_BASES, _WORD_BASES, _WORDS = 200_000, 24, 40
# These look the same whether the sample's genome or the reference is the wrong one.
_MAY_BE_REFERENCE = (None, "nearby", "start", "flipped")


def find_genome_problems(callset: Callset) -> GenomeProblems | None:
    """None if there are none."""
    counts, runs = survey(callset)
    by_organism: defaultdict[int, dict[str, Counts]] = defaultdict(dict)
    for (organism, sequence), each in counts.items():
        by_organism[organism][sequence] = each
    mismatches = {
        (organism, sequence): mismatch
        for organism, own in by_organism.items()
        for sequence, mismatch in _mismatches_of(callset, organism, own)
    }
    mismatches |= _where_the_reference_is_wrong(mismatches, by_organism)
    runs = {key: each for key, each in runs.items() if key not in mismatches}
    blamed = sum(each.judged for each in mismatches.values() if each.alternative == "reference")
    is_wrong = 2 * blamed > sum(each.judged for own in by_organism.values() for each in own.values())
    return GenomeProblems(mismatches, runs, is_wrong) if mismatches or runs else None


def _mismatches_of(
    callset: Callset, organism: int, own: dict[str, Counts]
) -> Iterator[tuple[str, SequenceMismatch]]:
    if any(mostly_fail([counts]) for counts in own.values()):
        own = _without_other_alignments(callset, organism, own)
    failing = {name: each for name, each in own.items() if mostly_fail([each], are_many=False)}
    plain = {name for name, each in failing.items() if mostly_fail([each])}
    # A sequence with one or two ranges proves nothing alone, but it does if most of the others fail too.
    rest = [each for name, each in own.items() if name not in plain and not each.is_nameless]
    rest_fails = mostly_fail(rest)
    if not (plain or rest_fails):
        return
    largest = nsmallest(_MOST_DIAGNOSES, failing, lambda name: -failing[name].failing)
    tried = {name: _alternative(callset, organism, name, _probes(callset, failing[name])) for name in largest}
    commonest = Counter(tried.values()).most_common(1)[0][0]
    has_plain = any(not failing[name].is_nameless for name in plain)
    for name, each in failing.items():
        found = tried.get(name, commonest if commonest[0] != "sequence" else ("sequence", ""))
        if each.is_nameless:  # Unless it is another sample's, the name is what is wrong.
            is_mismatch = found[0] == "sample"
        else:
            is_explained = name in tried and found[0] not in (None, "nearby")
            is_mismatch = name in plain or rest_fails or (has_plain and (each.is_certain or is_explained))
        if is_mismatch:
            extent = each.probes[0][0], each.failing, each.judged, each.bases, each.target
            yield name, SequenceMismatch(*extent, *found, is_tried=name in tried)


def _without_other_alignments(callset: Callset, organism: int, own: dict[str, Counts]) -> dict[str, Counts]:
    """Leave out the sequences whose genome is right, and whose ranges msyd cut from the wrong alignment.

    That can make all ranges of a sequence false. Another sample's genome and SyRI file would look the same,
    so most of the sample's ranges must fit on its other sequences, and nothing else may fit on this one.
    """
    sample = callset.header.organisms[organism]
    if sample.name not in callset.file.settings.syri or not callset.header.layout.is_from_msyd_030:
        return own
    failing = [name for name, counts in own.items() if mostly_fail([counts]) and not counts.is_nameless]
    if 2 * sum(counts.failing for counts in own.values()) >= sum(counts.judged for counts in own.values()):
        return own
    explained = set()
    for name in nsmallest(_MOST_DIAGNOSES, failing, lambda name: -own[name].failing):
        if _syri_has_other_alignment(callset, sample, own[name]):
            alternative, _ = _alternative(callset, organism, name, _probes(callset, own[name]))
            if alternative in (None, "nearby"):
                explained.add(name)
    return {name: counts for name, counts in own.items() if name not in explained}


def _syri_has_other_alignment(callset: Callset, sample: Organism, counts: Counts) -> bool:
    """Say whether one SYNAL starts where the false ranges do, and gives them other CIGARs that are true."""
    ranges = [callset.row(line).range_at(slot) for line, slot in counts.probes]
    probes = [(range, claim) for range in ranges if range.alignments and (claim := claim_of(range))]
    if not probes:
        return False
    written = [Locus(claim.sequence, claim.start, claim.end) for _, claim in probes]
    targets = [Locus(counts.target, claim.target_start, claim.target_end) for _, claim in probes]
    all_targets = Locus(counts.target, min(own.start for own in targets), max(own.end for own in targets))
    wanted = [(written[0], all_targets), *zip(written, targets, strict=True)]
    whole, *rebuilt = callset.shared(SyriFiles).rebuild({sample: wanted})[sample]
    if not whole or whole.locus.start != written[0].start:
        return False
    others = [
        claim._replace(start=new.locus.start, end=new.locus.end, cigar=new.cigar)
        for (range, claim), new in zip(probes, rebuilt, strict=True)
        if new and new.cigar != range.alignments[0].cigar
    ]
    return 2 * len(others) > len(probes) and _fit(others, probes[0][0].contig)


def _probes(callset: Callset, counts: Counts) -> list[Claim]:
    ranges = (callset.row(line).range_at(slot) for line, slot in counts.probes)
    return [claim for each in ranges if (claim := claim_of(each, _LONGEST_PROBED_CIGAR))]


def _where_the_reference_is_wrong(
    mismatches: dict[tuple[int, str], SequenceMismatch], by_organism: dict[int, dict[str, Counts]]
) -> dict[tuple[int, str], SequenceMismatch]:
    """If several columns are aligned to a sequence of the reference, and all fail for no fault of theirs."""
    by_target: defaultdict[str, list[tuple[int, str]]] = defaultdict(list)
    for organism, own in by_organism.items():
        for sequence, counts in own.items():
            by_target[counts.target].append((organism, sequence))
    blamed: dict[tuple[int, str], SequenceMismatch] = {}
    suspects = {key for key, each in mismatches.items() if each.alternative in _MAY_BE_REFERENCE}
    for keys in by_target.values():
        unexplained = [key for key in keys if key in suspects]
        columns = {organism for organism, _ in unexplained}
        if len(columns) > 1 and columns == {organism for organism, _ in keys}:
            blamed |= {key: mismatches[key]._replace(alternative="reference") for key in unexplained}
    return blamed


def _alternative(
    callset: Callset, organism: int, sequence: str, probes: list[Claim]
) -> tuple[Alternative | None, str]:
    file, header = callset.file, callset.header
    genome = file.genomes[header.organisms[organism]]
    contig = _contig(genome, sequence)
    if contig and probes and (own := _within_the_genome(probes, contig)):
        return own
    samples = {other.name: file.genomes[other] for other in header.columns if other in file.genomes}
    for name, its_genome in (samples | callset.shared(_outsiders)).items():
        if its_genome != genome and _fit(probes, _contig(its_genome, sequence)):
            return "sample", name
    if not probes or not contig:
        return None, ""
    if _fit([each._replace(target=contig) for each in probes], probes[0].target):
        return "exchanged", ""
    if start := _other_start(probes, contig):
        return start, ""
    return "nearby" if 2 * sum(_is_nearby(each, contig) for each in probes) >= len(probes) else None, ""


def _outsiders(callset: Callset) -> dict[str, Genome]:
    return genomes_outside_the_header(callset.file)


def _moved(probe: Claim, start: int) -> Claim:
    return probe._replace(start=start, end=start + probe.end - probe.start)


def _turned(probes: list[Claim], contig: Contig) -> list[Claim]:
    return [_moved(each, contig.length - each.end)._replace(inverted=not each.inverted) for each in probes]


def _other_start(probes: list[Claim], contig: Contig) -> Alternative | None:
    """Where a target's first word occurs tells by how much the sequence is rotated."""
    bases = contig.bases(0, contig.length * (contig.length <= _LONGEST_CIRCLE))
    for is_flipped, probe in product((False, True), probes):
        word = probe.target.bases(probe.target_start, probe.target_start + _WORD_BASES)
        at = bases.rfind(reverse_complement(word)) if is_flipped else bases.find(word)
        if at < 0:
            continue
        shift = (contig.length - at - len(word) if is_flipped else at) - probe.start
        moved = [_moved(each, (each.start + shift) % contig.length) for each in probes]
        wrapped = [each for each, old in zip(moved, probes, strict=True) if each.start != old.start + shift]
        # Unless it goes round, a small shift may as well come from an insertion.
        is_circle = is_flipped or abs(shift) > _NEARBY_BASES or _fit(wrapped, contig)
        if is_circle and _fit(_turned(moved, contig) if is_flipped else moved, contig):
            return "flipped" if is_flipped else "start"
    return None


def _within_the_genome(probes: list[Claim], contig: Contig) -> tuple[Alternative, str] | None:
    genome = contig.genome
    if _fit(_turned(probes, contig), contig):
        return "strand", ""
    names = (name for name in genome.names if name != contig.name)
    distances = {name: abs((genome.length(name) or 0) - probes[0].target.length) for name in names}
    for name in nsmallest(_MOST_SEQUENCES_TRIED, distances, distances.__getitem__):
        if _fit(probes, _contig(genome, name)):
            return "sequence", name
    return None


def _contig(genome: Genome, sequence: str) -> Contig | None:
    return genome.find(sequence) if genome.has_bases else None


def _fit(probes: list[Claim], contig: Contig | None) -> bool:
    """Whether over half of them are true of this contig."""
    length = contig.length if contig else 0
    within = [each for each in probes if 0 <= each.start < each.end <= length]
    within = [each for each in within if each.target_end <= each.target.length]
    return bool(2 * hold(within, [contig], np.zeros(len(within), np.int64)).sum() > len(probes))


def _is_nearby(probe: Claim, contig: Contig) -> bool:
    """Whether words from the start of the target occur within 200 kb of where the range starts."""
    stop = min(probe.target_end, probe.target_start + _WORDS * _WORD_BASES)
    start = probe.target.bases(probe.target_start, stop)
    edge = probe.end if probe.inverted else probe.start
    around = contig.bases(edge - _NEARBY_BASES, edge + _NEARBY_BASES)
    around = reverse_complement(around) if probe.inverted else around
    words = (start[at : at + _WORD_BASES] for at in range(0, len(start) - _WORD_BASES + 1, _WORD_BASES))
    return any(len(set(word)) > 2 and word in around for word in words)
