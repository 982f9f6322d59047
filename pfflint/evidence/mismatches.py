"""Find the sequences that do not fit their genome, and say for each what fits instead."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from heapq import nsmallest

from pfflint.coordinates import Locus
from pfflint.evidence.alternatives import Diagnosis, find_alternative, most_fit
from pfflint.evidence.claims import make_claim
from pfflint.evidence.survey import SequenceCounts, SequenceKey, clearly_fail, mostly_fail, survey_sequences
from pfflint.evidence.syri.files import SyriFiles
from pfflint.genomes.problems import GenomeProblems, SequenceMismatch
from pfflint.model.callset import Callset
from pfflint.model.ranges import Range
from pfflint.syntax.header import Organism

# Alternatives are tried for this many sequences of a column. The smaller ones take the commonest.
_MOST_DIAGNOSES = 30
_LONGEST_PROBED_CIGAR = 20_000
# These look the same whether the sample's genome or the reference is the wrong one.
_MAY_BE_REFERENCE = (None, "nearby", "start", "flipped")

_Sequences = dict[str, SequenceCounts]
"""Those of one organism, by name."""


def find_genome_problems(callset: Callset) -> GenomeProblems | None:
    """Find the sequences that do not fit their genome, and the dissimilar runs. None if there are neither."""
    counts, runs = survey_sequences(callset)
    by_organism = defaultdict[int, _Sequences](dict)
    for (organism_index, name), sequence in counts.items():
        by_organism[organism_index][name] = sequence

    mismatches = {}
    for organism_index, sequences in by_organism.items():
        for name, mismatch in _find_mismatches(callset, organism_index, sequences):
            mismatches[organism_index, name] = mismatch
    blamed_on_reference = _blame_the_reference(mismatches, counts)
    mismatches |= blamed_on_reference

    runs = {key: runs_of_sequence for key, runs_of_sequence in runs.items() if key not in mismatches}
    if not mismatches and not runs:
        return None
    blamed_ranges = sum(mismatch.judged for mismatch in blamed_on_reference.values())
    all_ranges = sum(sequence.judged for sequence in counts.values())
    return GenomeProblems(mismatches, runs, reference_is_wrong=2 * blamed_ranges > all_ranges)


def _find_mismatches(
    callset: Callset, organism_index: int, sequences: _Sequences
) -> Iterator[tuple[str, SequenceMismatch]]:
    """Yield the sequences of one organism that do not fit its genome.

    A sequence that clearly fails is a mismatch. One that mostly fails, but has too few ranges to be sure,
    counts in two cases: all sequences that do not clearly fail alone do so together, or it has some proof of
    its own beside a clear mismatch. A sequence that the genome lacks counts only if it fits another sample.
    """
    if any(map(clearly_fail, sequences.values())):
        sequences = _without_other_alignments(callset, organism_index, sequences)
    failing = {name: counts for name, counts in sequences.items() if mostly_fail(counts)}
    clear = {name for name, counts in failing.items() if clearly_fail(counts)}
    rest = [counts for name, counts in sequences.items() if name not in clear and not counts.is_nameless]
    rest_fails = clearly_fail(*rest)
    if not clear and not rest_fails:
        return

    diagnoses = {
        name: _diagnose_sequence(callset, organism_index, name, failing[name])
        for name in _pick_largest(failing)
    }
    ((commonest, _),) = Counter(diagnoses.values()).most_common(1)
    if commonest.alternative == "sequence":  # Each would fit another one.
        commonest = Diagnosis("sequence")
    has_clear_mismatch = any(not failing[name].is_nameless for name in clear)

    for name, counts in failing.items():
        diagnosis = diagnoses.get(name, commonest)
        if counts.is_nameless:  # Unless it is another sample's, the name is what is wrong.
            is_mismatch = diagnosis.alternative == "sample"
        else:
            has_own_proof = counts.is_certain or (name in diagnoses and not diagnosis.is_vague)
            is_mismatch = name in clear or rest_fails or (has_clear_mismatch and has_own_proof)
        if is_mismatch:
            yield name, _make_mismatch(counts, diagnosis, is_tried=name in diagnoses)


def _pick_largest(sequences: _Sequences) -> list[str]:
    return nsmallest(_MOST_DIAGNOSES, sequences, key=lambda name: -sequences[name].failing)


def _read_probed_ranges(callset: Callset, counts: SequenceCounts) -> list[Range]:
    return [callset.row(line).range_at(slot) for line, slot in counts.probes]


def _diagnose_sequence(callset: Callset, organism_index: int, name: str, counts: SequenceCounts) -> Diagnosis:
    claims = [make_claim(probed, _LONGEST_PROBED_CIGAR) for probed in _read_probed_ranges(callset, counts)]
    return find_alternative(callset, organism_index, name, [claim for claim in claims if claim])


def _make_mismatch(counts: SequenceCounts, diagnosis: Diagnosis, *, is_tried: bool) -> SequenceMismatch:
    first_line, _ = counts.probes[0]
    return SequenceMismatch(
        first_line=first_line,
        failing=counts.failing,
        judged=counts.judged,
        bases=counts.failing_bases,
        target=counts.target,
        alternative=diagnosis.alternative,
        fitting=diagnosis.fitting,
        is_tried=is_tried,
    )


def _without_other_alignments(callset: Callset, organism_index: int, sequences: _Sequences) -> _Sequences:
    """Leave out the sequences whose genome is right, and whose ranges msyd cut from the wrong alignment.

    That can make all ranges of a sequence false. Another sample's genome and SyRI file would look the same,
    so most of the sample's ranges must fit on its other sequences, and nothing else may fit on this one.
    """
    sample = callset.header.organisms[organism_index]
    if sample.name not in callset.file.settings.syri or not callset.header.layout.is_from_msyd_030:
        return sequences
    failing_ranges = sum(counts.failing for counts in sequences.values())
    if 2 * failing_ranges >= sum(counts.judged for counts in sequences.values()):
        return sequences

    suspects = {
        name: counts for name, counts in sequences.items() if clearly_fail(counts) and not counts.is_nameless
    }
    explained = {
        name
        for name in _pick_largest(suspects)
        if _syri_has_other_alignment(callset, sample, suspects[name])
        and _diagnose_sequence(callset, organism_index, name, suspects[name]).is_vague
    }
    return {name: counts for name, counts in sequences.items() if name not in explained}


def _syri_has_other_alignment(callset: Callset, sample: Organism, counts: SequenceCounts) -> bool:
    """Say whether one SYNAL starts where the false ranges do, and gives them other CIGARs that are true."""
    ranges = []
    claims = []
    for probed in _read_probed_ranges(callset, counts):
        claim = make_claim(probed) if probed.alignments else None
        if claim:
            ranges.append(probed)
            claims.append(claim)
    if not claims:
        return False

    written = [Locus(claim.sequence, claim.start, claim.end) for claim in claims]
    targets = [Locus(counts.target, claim.target_start, claim.target_end) for claim in claims]
    span_of_targets = Locus(
        counts.target, min(target.start for target in targets), max(target.end for target in targets)
    )
    wanted = [(written[0], span_of_targets), *zip(written, targets, strict=True)]
    rebuilt_span, *rebuilt_ranges = callset.shared(SyriFiles).rebuild({sample: wanted})[sample]
    if not rebuilt_span or rebuilt_span.locus.start != written[0].start:
        return False

    with_other_cigars = [
        claim._replace(start=rebuilt.locus.start, end=rebuilt.locus.end, cigar=rebuilt.cigar)
        for probed, claim, rebuilt in zip(ranges, claims, rebuilt_ranges, strict=True)
        if rebuilt and rebuilt.cigar != probed.alignments[0].cigar
    ]
    return 2 * len(with_other_cigars) > len(claims) and most_fit(with_other_cigars, ranges[0].contig)


def _blame_the_reference(
    mismatches: dict[SequenceKey, SequenceMismatch], counts: dict[SequenceKey, SequenceCounts]
) -> dict[SequenceKey, SequenceMismatch]:
    """Restate the mismatches for which the reference is at fault.

    It is if several columns are aligned to one of its sequences, and all fail with no fault of their own.
    """
    keys_by_target = defaultdict[str, list[SequenceKey]](list)
    for key, sequence in counts.items():
        keys_by_target[sequence.target].append(key)
    blamed = {}
    for keys in keys_by_target.values():
        unexplained = [
            key for key in keys if key in mismatches and mismatches[key].alternative in _MAY_BE_REFERENCE
        ]
        failing_columns = {organism_index for organism_index, _ in unexplained}
        all_columns = {organism_index for organism_index, _ in keys}
        if len(failing_columns) > 1 and failing_columns == all_columns:
            for key in unexplained:
                blamed[key] = mismatches[key]._replace(alternative="reference")
    return blamed
