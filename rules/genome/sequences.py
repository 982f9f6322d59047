"""Compare the names, the lengths and single bases of sequences with the genomes."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import compress

import numpy as np

from pfflint import Batch, Callset, Finding, Findings, Genome, Item, Range, rule
from pfflint.arrays import Flags, zipped
from pfflint.wording import counted, listed, quote, sentences, short, suggestion

from ..causes import GENOME_CUT_OFF, REPRESENTATIVE_NAME, UNRELATED_RANGE
from ..misplaced.causes import find_defects_of_ranges
from ..misplaced.edits import rename_sequence
from ..misplaced.findings import Faults, note_faults, report_with_remedies
from ._bases import describe_base, is_left_to_mismatch, read_base

_PLAIN_BASES = set("ACGT")
_MOST_NAMES_TRIED = 30
_CHROMOSOME_PREFIX = re.compile(r"\A(?:chr(?:omosome|om)?[_-]?)?0*(?=.)")
_NAME_SEPARATOR = re.compile("[_#|. ]")
# A sequence seems to be cut off if this many ranges run past its end.
_FEWEST_PAST_THE_END = 3
_FAR_BASES = 100
# No cause, but a mask that travels among a note's causes: the range runs `_FAR_BASES` or more past the end.
_IS_FAR = "far"

_SequenceKey = tuple[int, str]
"""An index into `header.organisms`, and the name of one of that organism's sequences."""


def _sequence_keys(faults: Faults) -> Iterator[_SequenceKey]:
    return zipped(faults.organism, faults.sequence)


def _note_unknown_names(batch: Batch) -> Faults | None:
    ranges = batch.columns(Range)
    is_unknown = ranges.has_genome & (ranges.sequence_length < 0) & ~ranges.name_is_unfit & ranges.usable
    if not is_unknown.any():
        return None
    is_explained = is_left_to_mismatch(batch) & ranges.is_on_reference
    indices = np.flatnonzero(is_unknown & ~ranges.repeats_target & ~is_explained)

    is_representative = (ranges.is_realigned & ~ranges.is_item)[indices]
    may_be_misnamed = np.zeros(len(indices), np.bool_)
    may_be_misnamed[is_representative] = [
        _has_the_references_name(ranges[index]) for index in indices[is_representative].tolist()
    ]
    causes = {REPRESENTATIVE_NAME.name: may_be_misnamed}
    return note_faults(batch, indices, cigar_index=np.zeros_like(indices), causes=causes)


def _has_the_references_name(target: Range) -> bool:
    reference = target.row.header.reference
    genome = target.row.file.genomes.get(reference) if reference else None
    return bool(genome and genome.length(target.sequence))


@rule("PFF801", "error", needs="genomes", note=_note_unknown_names)
def sequence_unknown(callset: Callset, notes: Iterable[Faults]) -> Iterator[Findings]:
    """A range is on a sequence that the sample's genome does not have.

    The callset was made from another assembly, or the sequences were renamed afterwards. Give pfflint
    the FASTA file that was aligned. Each unknown name is reported once for each genome.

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
    used_by_other_ranges: set[_SequenceKey] = set()
    for faults in notes:
        is_other_range = ~faults.causes[REPRESENTATIVE_NAME.name]
        used_by_other_ranges.update(compress(_sequence_keys(faults), is_other_range))

    names = [organism.name for organism in callset.header.organisms]
    for faults in notes:
        is_misnamed = np.array([key not in used_by_other_ranges for key in _sequence_keys(faults)])
        yield Findings(
            faults.line,
            partial(_describe_unknown_name, callset, faults, is_misnamed),
            organisms=faults.organism,
            sequences=faults.sequence,
            bases=faults.bases,
            causes={REPRESENTATIVE_NAME.name: is_misnamed},
            once=[f"{names[organism]}\t{sequence}" for organism, sequence in _sequence_keys(faults)],
            slots=faults.slot,
        )


def _describe_unknown_name(callset: Callset, faults: Faults, is_misnamed: Flags, index: int) -> Finding:
    unknown = callset.row(faults.line.item(index)).range_at(faults.slot.item(index))
    message = f"the genome of {short(unknown.organism.name)} has no sequence {quote(unknown.sequence)}"
    if is_misnamed[index]:
        help = (
            "msyd's --realign wrote the reference's name for this sample's sequence, so the genome is not "
            "at fault. Write the name that the sample's sequence has in the core rows around this row."
        )
    else:
        help = _suggest_other_name(unknown)
    return Finding(unknown.span, message, help, range=unknown)


def _suggest_other_name(unknown: Range) -> str:
    """Name a sequence whose bases fit the range, or else one with a similar name."""
    genome = unknown.row.file.genomes[unknown.organism]
    names = genome.names
    written = _simplify(unknown.name.identifier.sequence)
    alike = [name for name in names if written in _list_short_forms(name)]
    longest_first = sorted(names, key=lambda name: -(genome.length(name) or 0))
    candidates = [*alike, *longest_first][:_MOST_NAMES_TRIED]
    fitting = next((name for name in candidates if _fits_as(unknown, name)), None)
    if fitting:
        return (
            f"The sequence seems to have been renamed, because the bases of {quote(fitting)} fit this "
            f"range. In place of {genome.source}, give the FASTA file that was aligned, or rename its "
            "sequences."
        )
    if alike:
        hint = f"Did you mean {quote(alike[0])}?"
    else:
        hint = (
            suggestion(unknown.sequence, names, likeness=0.7)
            or f"That genome has {listed(map(quote, names))}."
        )
    return sentences(
        hint, f"Check that {genome.source} is the assembly that msyd was given, and is complete."
    )


def _fits_as(unknown: Range, name: str) -> bool:
    """Say whether the range, or one that is aligned to it, fits the genomes once it has this name."""
    for row in rename_sequence(unknown, name):
        for row_range in row.ranges:
            target = row_range.target
            is_involved = row_range.slot == unknown.slot or (target and target.slot == unknown.slot)
            if is_involved and row_range.evidence in ("confirmed", "similar"):
                return True
    return False


def _list_short_forms(name: str) -> list[str]:
    """Simplify a name and each of its parts, so that `1` is among the forms of `Col#0#Chr01`."""
    return [_simplify(part) for part in (name, *_NAME_SEPARATOR.split(name))]


def _simplify(name: str) -> str:
    """Return one form for `chr1`, `Chr01`, `chromosome_1` and `1`."""
    return _CHROMOSOME_PREFIX.sub("", name.lower())


def _note_ranges_past_the_end(batch: Batch) -> Faults | None:
    ranges = batch.columns(Range)
    is_past = (ranges.sequence_length >= 0) & (ranges.end > ranges.sequence_length) & ~ranges.repeats_target
    # A range that runs past the piece that its identifier names is left to `identifier-bounds`.
    is_within_identifier = ranges.end <= ranges.identifier_length
    indices = np.flatnonzero(is_past & is_within_identifier & ~is_left_to_mismatch(batch))
    if not len(indices):
        return None
    signs = {
        _IS_FAR: ranges.end[indices] >= ranges.sequence_length[indices] + _FAR_BASES,
        UNRELATED_RANGE.name: find_defects_of_ranges(batch).is_unrelated[indices],
    }
    return note_faults(batch, indices, cigar_index=np.zeros_like(indices), causes=signs, rebuilds=True)


@rule("PFF802", "error", needs="genomes", note=_note_ranges_past_the_end)
def sequence_bounds(callset: Callset, notes: Iterable[Faults]) -> Iterator[Findings]:
    """A range runs past the end of its sequence in the genome.

    The FASTA file may be cut off or be another version of the assembly, or the column may hold another
    sample. Check those first. If the genome and the column's name are right, the range is wrong.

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
    cut_off = _find_cut_off_sequences(notes)
    explained = (_blame_cut_off_sequences(faults, cut_off) for faults in notes)
    return report_with_remedies(callset, explained, _describe_past_the_end)


def _find_cut_off_sequences(notes: Iterable[Faults]) -> set[_SequenceKey]:
    """Find the sequences past whose end so many ranges run that the genome seems to be at fault.

    A realigned range may only be misplaced, so it counts only beside a far one on the reference.
    """
    counts = Counter[_SequenceKey]()
    realigned_counts = Counter[_SequenceKey]()
    with_far_range = set()
    for faults in notes:
        entries = zip(_sequence_keys(faults), faults.may_move, faults.causes[_IS_FAR], strict=True)
        for key, may_move, is_far in entries:
            if may_move:
                realigned_counts[key] += 1
                continue
            counts[key] += 1
            if is_far:
                with_far_range.add(key)
    for key in with_far_range:
        counts[key] += realigned_counts[key]
    return {key for key, count in counts.items() if count >= _FEWEST_PAST_THE_END}


def _blame_cut_off_sequences(faults: Faults, cut_off: set[_SequenceKey]) -> Faults:
    """Give the faults on these sequences that cause. Their ranges may be right, so none is moved."""
    is_cut_off = np.array([key in cut_off for key in _sequence_keys(faults)])
    causes = {GENOME_CUT_OFF.name: is_cut_off, UNRELATED_RANGE.name: faults.causes[UNRELATED_RANGE.name]}
    return faults._replace(causes=causes, may_move=faults.may_move & ~is_cut_off)


def _describe_past_the_end(too_long: Range, cigar_index: int, cause: str | None, remedy_help: str) -> Finding:
    contig = too_long.contig
    assert contig
    excess = too_long.end - contig.length
    message = (
        f"{too_long} of {short(too_long.organism.name)} runs {counted(excess, 'base')} past the end of its "
        f"sequence, which has {counted(contig.length, 'base')}"
    )
    help = remedy_help or _advise_on_excess(contig.genome, excess, cause)
    return Finding(too_long.coordinates_span, message, help, range=too_long)


def _advise_on_excess(genome: Genome, excess: int, cause: str | None) -> str:
    is_cut_off = cause == GENOME_CUT_OFF.name
    if is_cut_off and not genome.has_bases:
        return (
            f"Several ranges run past that end. {genome.source} must give the length of each whole "
            "sequence, which a BED file of genes does not. Give the FASTA file in its place."
        )
    if is_cut_off:
        return (
            f"Several ranges run past that end, so {genome.source} seems to be cut off. "
            f"{GENOME_CUT_OFF.advice}"
        )
    if cause or excess > 1:
        return (
            f"Check that {genome.source} is the whole assembly that msyd was given, and that the column has "
            "the right sample's name. If both are right, the range is wrong, so leave it out of any "
            "analysis."
        )
    return "If nothing else is wrong with this region, take the last base off all its ranges and CIGARs."


@rule("PFF804", "error", where=lambda item: item.is_snp & item.has_bases, needs="genomes")
def snp_sequence(item: Item) -> Iterator[Finding]:
    """A SNP's genotype is not the base that the sample's genome has at that position.

    The position may be shifted, the base may be from the other strand, or the cell may have the
    reference's base in place of the sample's. Check these, and correct the cell. Only A, C, G and T are
    compared.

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
    if item.touches_mismatch and "genome-mismatch" in item.row.file.rules:
        return
    written = (item.genotype or "").upper()
    genotype = written.replace("U", "T")
    base = read_base(item, 0)
    is_one_position = item.last in (None, item.first)
    if is_one_position and base != genotype and {base, genotype} <= _PLAIN_BASES:
        help = "Check the position and the strand, and that this is the sample's own base."
        yield Finding(item.genotype_span, f"the genotype is {written}, but {describe_base(item, 0)}", help)
