"""The names, lengths and single bases of sequences."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import compress

import numpy as np

from pfflint import Batch, Callset, Finding, Findings, Item, Range, rule
from pfflint.arrays import Flags, zipped
from pfflint.wording import counted, listed, quote, sentences, short, suggestion

from ..causes import GENOME_CUT_OFF, REPRESENTATIVE_NAME, UNRELATED_RANGE
from ..misplaced.causes import find_defects_of_ranges
from ..misplaced.edits import renamed
from ..misplaced.findings import Faults, faults_of, with_remedies
from ._bases import base_at, describe_base, is_left_to_mismatch

_PLAIN_BASES = set("ACGT")
_FEWEST_PAST_THE_END, _FAR_BASES, _MOST_NAMES_TRIED = 3, 100, 30


def _unknown_names(batch: Batch) -> Faults | None:
    ranges = batch.columns(Range)
    is_unknown = ranges.has_genome & (ranges.sequence_length < 0) & ~ranges.name_is_unfit & ranges.usable
    if not is_unknown.any():
        return None
    is_explained = is_left_to_mismatch(batch) & ranges.is_on_reference
    at = np.flatnonzero(is_unknown & ~ranges.repeats_target & ~is_explained)
    is_misnamed = (ranges.is_realigned & ~ranges.is_item)[at]
    is_misnamed[is_misnamed] = [_has_the_references_name(ranges[each]) for each in at[is_misnamed].tolist()]
    return faults_of(batch, at, np.zeros_like(at), {REPRESENTATIVE_NAME.name: is_misnamed})


@rule("PFF801", "error", needs="genomes", note=_unknown_names)
def sequence_unknown(callset: Callset, notes: Iterable[Faults]) -> Iterator[Findings]:
    """A genome has no sequence of this name.

    The callset was made from another assembly, or the sequences were renamed since. Each name is
    reported once for each genome.

    Given the genome of A:
        >Chr1
        AACCGGTTAC

    Bad:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥chr01:x:1-10

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥Chr1:x:1-10
    """
    # msyd is not to blame for a name that the sample's other ranges have too.
    in_use = {key for each in notes for key in compress(_keys(each), ~each.causes[REPRESENTATIVE_NAME.name])}
    names = [each.name for each in callset.header.organisms]
    for faults in notes:
        is_misnamed = np.array([key not in in_use for key in _keys(faults)])
        yield Findings(
            faults.line,
            partial(_unknown, callset, faults, is_misnamed),
            faults.organism,
            faults.sequence,
            faults.bases,
            {REPRESENTATIVE_NAME.name: is_misnamed},
            once=[f"{names[organism]}\t{sequence}" for organism, sequence in _keys(faults)],
            slots=faults.slot,
        )


def _has_the_references_name(range: Range) -> bool:
    header = range.row.header
    reference = range.row.file.genomes.get(header.reference) if header.reference else None
    return bool(reference and reference.length(range.sequence))


def _unknown(callset: Callset, faults: Faults, is_misnamed: Flags, nth: int) -> Finding:
    range = callset.row(faults.line.item(nth)).range_at(faults.slot.item(nth))
    message = f"the genome of {short(range.organism.name)} has no sequence {quote(range.sequence)}"
    help = (
        "--realign gives the representative the reference's name for its sequence. "
        "The genome is not at fault: write the name that this sample has in the core rows around this one."
    )
    return Finding(range.span, message, help if is_misnamed[nth] else _other_name(range), range=range)


def _other_name(range: Range) -> str:
    genome, written = range.row.file.genomes[range.organism], _plain(range.name.identifier.sequence)
    names = genome.names
    alike = [name for name in names if written in (_plain(name), *map(_plain, re.split("[_#|. ]", name)))]
    longest = sorted(names, key=lambda name: -(genome.length(name) or 0))
    tried = [*alike, *longest][:_MOST_NAMES_TRIED]
    if fitting := next((name for name in tried if _fits_as(range, name)), None):
        return (
            f"The names differ: the bases of {quote(fitting)} fit this range. In place of "
            f"{genome.source}, give the FASTA file that was aligned, or rename its sequences."
        )
    nearest = f"Did you mean {quote(alike[0])}?" if alike else suggestion(range.sequence, names, likeness=0.7)
    return sentences(
        nearest or f"It has {listed(map(quote, names))}.",
        f"Check that {genome.source} is the assembly that msyd was given, and is whole.",
    )


def _fits_as(range: Range, name: str) -> bool:
    ranges = (each for row in renamed(range, name) for each in row.ranges)
    own = (each for each in ranges if range.slot in (each.slot, each.target and each.target.slot))
    return any(each.evidence in ("confirmed", "similar") for each in own)


def _plain(name: str) -> str:
    """The same for `chr1`, `Chr01`, `chromosome_1` and `1`."""
    return re.sub(r"\A(?:chr(?:omosome|om)?[_-]?)?0*(?=.)", "", name.lower())


def _ranges_past_the_end(batch: Batch) -> Faults | None:
    ranges = batch.columns(Range)
    is_past = (ranges.sequence_length >= 0) & (ranges.end > ranges.sequence_length) & ~ranges.repeats_target
    at = np.flatnonzero(is_past & (ranges.end <= ranges.identifier_length) & ~is_left_to_mismatch(batch))
    if not len(at):
        return None
    is_far = ranges.end[at] >= ranges.sequence_length[at] + _FAR_BASES
    signs = {"far": is_far, UNRELATED_RANGE.name: find_defects_of_ranges(batch).is_unrelated[at]}
    return faults_of(batch, at, np.zeros_like(at), signs, rebuilds=True)


@rule("PFF802", "error", needs="genomes", note=_ranges_past_the_end)
def sequence_bounds(callset: Callset, notes: Iterable[Faults]) -> Iterator[Findings]:
    """A range runs past the end of its sequence in the genome.

    The range belongs to another sample or another version of the assembly, or its end is wrong.

    Given the genome of A:
        >1
        AACCGGTT

    Bad:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-8
    """
    cut_off = _cut_off_sequences(notes)

    def explained(faults: Faults) -> Faults:
        is_cut_off = np.array([key in cut_off for key in _keys(faults)])
        causes = {GENOME_CUT_OFF.name: is_cut_off, UNRELATED_RANGE.name: faults.causes[UNRELATED_RANGE.name]}
        return faults._replace(causes=causes, may_move=faults.may_move & ~is_cut_off)

    return with_remedies(callset, map(explained, notes), _past_the_end)


def _cut_off_sequences(notes: Iterable[Faults]) -> set[tuple[int, str]]:
    """A realigned range may only be misplaced, so it counts only beside a far one on the reference."""
    on_reference, realigned, far = Counter[tuple[int, str]](), Counter[tuple[int, str]](), set()
    for faults in notes:
        for key, may_move, is_far in zip(_keys(faults), faults.may_move, faults.causes["far"], strict=True):
            (realigned if may_move else on_reference)[key] += 1
            if is_far and not may_move:
                far.add(key)
    counts = on_reference + Counter({key: realigned[key] for key in far})
    return {key for key, count in counts.items() if count >= _FEWEST_PAST_THE_END}


def _keys(faults: Faults) -> Iterator[tuple[int, str]]:
    return zipped(faults.organism, faults.sequence)


def _past_the_end(range: Range, nth: int, cause: str | None, help: str) -> Finding:
    assert range.contig
    excess = range.end - range.contig.length
    advice = (
        "Take the last base off all ranges and CIGARs of this region, if that is all that is wrong with it."
    )
    is_cut_off = cause == GENOME_CUT_OFF.name
    if is_cut_off and not range.contig.genome.has_bases:
        advice = f"Several rows lie beyond that end. {range.contig.genome.source} must give the length of "
        advice += "each whole sequence, which a BED file of genes does not. Give the FASTA file in its place."
    elif is_cut_off:
        advice = f"Several rows lie beyond that end, so {range.contig.genome.source} seems to be cut off. "
        advice += GENOME_CUT_OFF.advice
    elif cause or excess > 1:
        advice = (
            f"Check that {range.contig.genome.source} is the whole assembly that msyd was given, and that "
            "the column's label is right. If both hold, the range is wrong: leave it out of any analysis."
        )
    message = f"{range} runs {counted(excess, 'base')} past the end of that sequence"
    message += f" in {short(range.organism.name)}, which has {range.contig.length}"
    return Finding(range.coordinates_span, message, help or advice, range=range)


@rule("PFF804", "error", where=lambda item: item.is_snp & item.has_bases, needs="genomes")
def snp_sequence(item: Item) -> Iterator[Finding]:
    """A SNP's genotype is not the base that the sample's genome has there.

    Only A, C, G and T are compared.

    Given the genome of A:
        >1
        AACCGCTTAC

    Bad:
        #ANN⇥ref⇥A
        SNP⇥1:x:6,G⇥1:x:6,T

    Good:
        #ANN⇥ref⇥A
        SNP⇥1:x:6,G⇥1:x:6,C
    """
    genotype, base = (item.genotype or "").upper().replace("U", "T"), base_at(item, 0)
    if item.touches_mismatch and "genome-mismatch" in item.row.file.rules:
        return
    if item.last in (None, item.first) and base != genotype and {base, genotype} <= _PLAIN_BASES:
        help = "Check the position and the strand, and that this is the sample's own base."
        message = f"the genotype is {(item.genotype or '').upper()}, but {describe_base(item, 0)}"
        yield Finding(item.genotype_span, message, help)
