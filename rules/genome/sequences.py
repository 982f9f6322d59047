"""The names, lengths and single bases of sequences."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from pfflint import Batch, Callset, File, Finding, Findings, Item, Range, rule
from pfflint.wording import counted, listed, quote, sentences, short, suggestion

from ..causes import REPRESENTATIVE_NAME
from ..misplaced.findings import Faults, faults_of, with_remedies
from ._bases import base_at, describe_base, is_left_to_mismatch

_PLAIN_BASES = set("ACGT")


def _has_genomes(file: File) -> bool:
    return bool(file.genomes)


@rule("PFF801", "error", when=_has_genomes)
def sequence_unknown(batch: Batch) -> Iterator[Findings]:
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
    ranges, names = batch.columns(Range), [each.name for each in batch.header.organisms]
    keys = np.array([f"{names[each.organism_index]}\t{each.sequence}" for each in batch.tracks], object)
    chosen = ranges.has_genome & (ranges.sequence_length < 0) & ~ranges.name_is_unfit
    if (
        chosen := chosen
        & ranges.usable
        & ~ranges.repeats_target
        & ~(is_left_to_mismatch(batch) & ranges.is_on_reference)
    ).any():
        is_misnamed = chosen & ranges.is_realigned & ~ranges.is_item
        is_misnamed[is_misnamed] = [
            _has_the_references_name(ranges[at]) for at in np.flatnonzero(is_misnamed).tolist()
        ]
        causes = {REPRESENTATIVE_NAME.name: is_misnamed}
        yield Findings.of(ranges, chosen, _unknown, causes=causes, once=keys[ranges.place_index])


def _has_the_references_name(range: Range) -> bool:
    header = range.row.header
    reference = range.row.file.genomes.get(header.reference) if header.reference else None
    return range.is_realigned and not range.is_item and bool(reference and reference.length(range.sequence))


def _unknown(range: Range) -> Finding:
    genome = range.row.file.genomes[range.organism]
    names = genome.names
    alike = [name for name in names if _plain(name) == _plain(range.name.identifier.sequence)]
    nearest = f"Did you mean {quote(alike[0])}?" if alike else suggestion(range.sequence, names, likeness=0.7)
    return Finding(
        range.span,
        f"the genome of {short(range.organism.name)} has no sequence {quote(range.sequence)}",
        "--realign gives the representative the reference's name for its sequence. "
        "The genome is not at fault: write the name that this sample has in the core rows around this one."
        if _has_the_references_name(range)
        else sentences(
            nearest or f"It has {listed(map(quote, names))}.",
            f"Check that {genome.source} is the assembly that msyd was given.",
        ),
    )


def _plain(name: str) -> str:
    """The same for `chr1`, `Chr01`, `chromosome_1` and `1`."""
    return re.sub(r"\A(?:chr(?:omosome|om)?[_-]?)?0*(?=.)", "", name.lower())


def _ranges_past_the_end(batch: Batch) -> Faults | None:
    ranges = batch.columns(Range)
    is_past = (ranges.sequence_length >= 0) & (ranges.end > ranges.sequence_length) & ~ranges.repeats_target
    at = np.flatnonzero(is_past & (ranges.end <= ranges.identifier_length) & ~is_left_to_mismatch(batch))
    return faults_of(batch, at, np.zeros_like(at), {})


@rule("PFF802", "error", when=_has_genomes, note=_ranges_past_the_end)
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
    return with_remedies(callset, notes, _past_the_end)


def _past_the_end(range: Range, nth: int, cause: str | None, help: str) -> Finding:
    assert range.contig
    excess = range.end - range.contig.length
    advice = (
        "Take the last base off all ranges and CIGARs of this region, if that is all that is wrong with it."
    )
    if excess > 1:
        advice = (
            f"Check that {range.contig.genome.source} is the assembly that msyd was given, and that the "
            "column's label is right. If both hold, the range is wrong: leave it out of any analysis."
        )
    message = f"{range} runs {counted(excess, 'base')} past the end of that sequence"
    message += f" in {short(range.organism.name)}, which has {range.contig.length}"
    return Finding(range.coordinates_span, message, help or advice, range=range)


@rule("PFF804", "error", where=lambda item: item.is_snp & item.has_bases, when=_has_genomes)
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
        yield Finding(
            item.genotype_span,
            f"the genotype is {(item.genotype or '').upper()}, but {describe_base(item, 0)}",
            help,
        )
