"""Report faults that are wider than a row: of a run of ranges, a sequence, or a whole genome."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from os.path import realpath
from typing import NamedTuple

import numpy as np

from pfflint import (
    Batch,
    Callset,
    Cause,
    DissimilarRun,
    File,
    Finding,
    Findings,
    Organism,
    Range,
    SequenceMismatch,
    rule,
)
from pfflint.arrays import Integers
from pfflint.wording import counted, in_bases, listed, short

from .. import causes

_CHECK_THE_RUN = (
    "check that the sample was aligned to this reference, and not the other way round, and check the "
    "sample's line in the sample sheet."
)
_NEEDS_X = (
    "msyd's --realign misplaces some ranges. Make the calls again with = and X in the CIGARs, which --fix "
    "needs to find the right place."
)


class _Explanation(NamedTuple):
    """Why a genome does not fit."""

    cause: Cause | None
    clause: str
    """What follows "does not fit" in the message."""
    help: str


# By what fits instead. `{fitting}` is its name, and `{fasta}` and `{reference}` are the genomes' paths.
_EXPLANATIONS = {
    "reference": _Explanation(
        causes.OTHER_REFERENCE,
        "",
        "In place of {reference}, give as ref the FASTA file that the samples were aligned to.",
    ),
    "sample": _Explanation(
        causes.OTHER_SAMPLE,
        ", but the genome of {fitting} does",
        "Check that {fasta} is this sample's genome, and that msyd was given this sample's own alignment. "
        "If the file was joined from several runs, correct the sample names in each part, and join the "
        "parts again.",
    ),
    "strand": _Explanation(
        causes.REVERSE_COMPLEMENTED,
        ", but its reverse complement does",
        "In place of {fasta}, give the FASTA file that was aligned, such as the output of fixchr.",
    ),
    "sequence": _Explanation(
        causes.RENAMED_SEQUENCE,
        ", but its sequence {fitting} does",
        "In place of {fasta}, give the FASTA file that was aligned, such as the output of fixchr.",
    ),
    "nearby": _Explanation(
        causes.OTHER_ASSEMBLY,
        ", and seems to be another version of the assembly",
        "In place of {fasta}, give the version that was aligned. If this is that version, " + _CHECK_THE_RUN,
    ),
    "start": _Explanation(
        causes.OTHER_START,
        ", but does if it starts at another base, as a circular sequence can",
        "In place of {fasta}, give the FASTA file that was aligned.",
    ),
    "flipped": _Explanation(
        causes.OTHER_START,
        ", but its reverse complement does if it starts at another base, as a circular sequence can",
        "In place of {fasta}, give the FASTA file that was aligned.",
    ),
    "exchanged": _Explanation(
        None,
        ", but does if the reference and the sample are exchanged",
        "Align this sample again, with the reference first and the sample as the query. Then run SyRI and "
        "msyd again.",
    ),
    None: _Explanation(
        None,
        ", and neither does anything else that pfflint tried",
        "Check that {fasta} and {reference} are the FASTA files that were aligned. If so, " + _CHECK_THE_RUN,
    ),
}


class _RunStart(NamedTuple):
    first_range: Range
    run: DissimilarRun


class _UnfitSequence(NamedTuple):
    organism_index: int
    sequence: str
    mismatch: SequenceMismatch


class _RangeCounts(NamedTuple):
    """For each organism, how many of its ranges were compared with the genomes, and how many lie in N."""

    tested: Integers
    masked: Integers


@rule("PFF807", "warning", needs="genomes")
def range_sequence(batch: Batch) -> Iterator[Findings]:
    """The bases of a range do not resemble those of the range that it is aligned to.

    This rule checks ranges that have no CIGAR, or whose CIGAR has M and so does not say which bases are
    equal. A range that fails is misplaced, or the genome differs there from the one that was aligned.
    Check the FASTA file first.

    A single range is reported if its M operations pair up 200 or more bases, and under half of them are
    equal. Otherwise several consecutive ranges of 100 bases or more must fail. They are reported once,
    at the first of them.

    Given the genome of ref:
        >1
        AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA
        AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA

    Given the genome of A:
        >1
        AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA
        AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA
        CCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCC
        CCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCC

    Bad:
        #ANN⇥ref⇥A
        DUP⇥1:x:1-100⇥1:a:1-100;1:b:1-100;1:c:1-100
        DUP⇥1:x:1-100⇥1:a:101-200;1:b:101-200;1:c:101-200

    Good:
        #ANN⇥ref⇥A
        DUP⇥1:x:1-100⇥1:a:1-100;1:b:1-100;1:c:1-100
    """
    starts = _find_run_starts(batch)
    yield Findings(
        np.array([start.first_range.line_number for start in starts]),
        lambda index: _describe_run(*starts[index]),
        organisms=np.array([start.first_range.organism_index for start in starts]),
        sequences=[start.first_range.sequence for start in starts],
        bases=np.array([start.run.bases for start in starts]),
    )


def _find_run_starts(batch: Batch) -> list[_RunStart]:
    """List the dissimilar runs that start in this batch. Each is reported at its first range."""
    ranges = batch.columns(Range)
    problems = batch.file.genome_problems
    if not problems.runs:
        return []
    starts: dict[tuple[int, str, DissimilarRun], _RunStart] = {}
    for index in np.flatnonzero(ranges.in_dissimilar_run).tolist():
        member = ranges[index]
        run = problems.run_at(member.organism_index, member.sequence, member.line_number)
        if run and run.first_line == member.line_number:
            starts.setdefault((member.organism_index, member.sequence, run), _RunStart(member, run))
    return list(starts.values())


def _describe_run(first: Range, run: DissimilarRun) -> Finding:
    assert first.contig
    name = short(first.organism.name)
    size = in_bases(run.bases)
    if run.ranges > 1:
        message = (
            f"{run.ranges} consecutive ranges of {name} ({size}), from {first} to line {run.last_line}, do "
            "not resemble the ranges that they are aligned to"
        )
    else:
        message = (
            f"in {first} of {name} ({size}), under half of the bases that the CIGAR's M pairs up are equal"
        )
    if first.is_on_reference:
        fasta = first.contig.genome.source
        help = f"Check that {fasta} is the assembly that was aligned. If it is, {_CHECK_THE_RUN}"
    else:
        help = _NEEDS_X
    return Finding(first.coordinates_span, message, help, range=first)


@rule("PFF808", "error", needs="genomes")
def genome_mismatch(batch: Batch) -> Iterator[Findings]:
    """Most of a sample's ranges on a sequence do not fit the genome that was given for it.

    When so many ranges fail, the fault lies with the genome file or with the run, and not with single
    rows. Those rows therefore get no findings of their own. Usually you need to give pfflint the FASTA
    file that was aligned, and the callset needs no change.

    To find the cause, pfflint tries whether the ranges fit the reverse complement, another sample,
    another sequence, another start of a circular sequence, or a place nearby. Only ranges in rows on
    the reference count, and at least three of them must fail.

    Given the genome of ref:
        >1
        AACCGGTTACGA

    Given the genome of A:
        >1
        TCGTAACCGGTT

    Bad:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-4⇥1:x:1-4,4=
        SYN⇥1:x:5-8⇥1:x:5-8,4=
        SYN⇥1:x:9-12⇥1:x:9-12,4=

    Good:
        #ANN⇥ref⇥A
        INV⇥1:x:1-12⇥1:x:12-1,12=
    """
    for group in _group_unfit_sequences(batch.file):
        # Every batch knows every group. The one that holds its first failing range reports it.
        if first := _find_first_failing_range(batch, group[0]):
            yield _report_mismatch(first, group)


def _group_unfit_sequences(file: File) -> list[list[_UnfitSequence]]:
    """Group the unfit sequences, in file order, by the genome to blame and by what fits instead."""
    unfit_sequences = [
        _UnfitSequence(organism_index, sequence, mismatch)
        for (organism_index, sequence), mismatch in file.genome_problems.mismatches.items()
    ]
    groups = defaultdict[tuple[int | None, str | None], list[_UnfitSequence]](list)
    for unfit in sorted(unfit_sequences, key=lambda unfit: unfit.mismatch.first_line):
        alternative = unfit.mismatch.alternative
        blamed_sample = None if alternative == "reference" else unfit.organism_index
        groups[blamed_sample, alternative].append(unfit)
    return list(groups.values())


def _find_first_failing_range(batch: Batch, unfit: _UnfitSequence) -> Range | None:
    ranges = batch.columns(Range)
    indices = np.flatnonzero(
        (ranges.line_number == unfit.mismatch.first_line)
        & (ranges.organism_index == unfit.organism_index)
        & (ranges.sequence == unfit.sequence)
        & ranges.is_on_reference
    )
    return ranges[indices.item(0)] if len(indices) else None


def _report_mismatch(first: Range, group: list[_UnfitSequence]) -> Findings:
    """Make the one finding of a group, at its first failing range."""
    file = first.row.file
    header = file.header
    assert header
    assert header.reference
    mismatches = [unfit.mismatch for unfit in group]
    alternative = mismatches[0].alternative
    if alternative == "reference":
        blamed = header.reference
        sequences = list(dict.fromkeys(mismatch.target for mismatch in mismatches))
        columns = "column" if len(file.genomes) == len(header.organisms) else "column with a genome"
        problem = f"no {columns} fits the reference's genome on {listed(map(short, sequences))}"
    else:
        blamed = first.organism
        sequences = [unfit.sequence for unfit in group]
        problem = (
            f"the genome of {short(blamed.name)} does not fit the ranges on {listed(map(short, sequences))}"
        )

    explanation = _explain_by_repeated_file(file, blamed, sequences[0])
    if explanation is None:
        fasta = file.genomes[first.organism].source
        explanation = _explain_by_alternative(mismatches, fasta, file.genomes[header.reference].source)
    finding = Finding(
        first.span,
        f"{problem}{explanation.clause}: {_describe_extent(mismatches)}",
        explanation.help,
        range=first if blamed is first.organism else None,
        identity=f"{blamed.name} {alternative} {' '.join(sorted(sequences))}",
    )
    return Findings(
        np.array([first.line_number]),
        lambda _: finding,
        organisms=np.array([header.index_of(blamed)]),
        causes={explanation.cause.name: True} if explanation.cause else {},
    )


def _explain_by_repeated_file(file: File, organism: Organism, sequence: str) -> _Explanation | None:
    """Notice a sequence that two files have, or a file that two organisms have.

    That does no harm while the genome fits, so it is said only here.
    """
    paths = file.genomes[organism].files_with(sequence)
    if len(paths) > 1:
        clause = f", and {listed(paths)} both have {short(sequence)}"
        return _Explanation(None, clause, "Give pfflint only the file that was aligned.")
    real_paths = set(map(realpath, paths))
    for other, genome in file.genomes.items():
        if other is not organism and real_paths.intersection(map(realpath, genome.files_with(sequence))):
            clause = f", and {paths[0]} is also given for {short(other.name)}"
            return _Explanation(None, clause, "Give each sample its own FASTA file.")
    return None


def _explain_by_alternative(mismatches: list[SequenceMismatch], fasta: str, reference: str) -> _Explanation:
    template = _EXPLANATIONS[mismatches[0].alternative]
    fitting_names = dict.fromkeys(short(mismatch.fitting) for mismatch in mismatches if mismatch.fitting)
    clause = template.clause.format(fitting=listed(fitting_names))
    tried = sum(mismatch.is_tried for mismatch in mismatches)
    if clause and tried < len(mismatches):
        clause += f" (tried on {tried} of these {len(mismatches)} sequences)"
    return _Explanation(template.cause, clause, template.help.format(fasta=fasta, reference=reference))


def _describe_extent(mismatches: list[SequenceMismatch]) -> str:
    failing = sum(mismatch.failing for mismatch in mismatches)
    judged = sum(mismatch.judged for mismatch in mismatches)
    bases = sum(mismatch.bases for mismatch in mismatches)
    return f"{failing} of {counted(judged, 'range')} fail ({in_bases(bases)})"


def _note_range_counts(batch: Batch) -> _RangeCounts:
    ranges = batch.columns(Range)
    organism_count = len(batch.header.organisms)
    return _RangeCounts(
        tested=np.bincount(ranges.organism_index[ranges.is_tested], minlength=organism_count),
        masked=np.bincount(ranges.organism_index[ranges.is_masked], minlength=organism_count),
    )


@rule("PFF809", "warning", needs="genomes", note=_note_range_counts)
def genome_unused(callset: Callset, notes: Iterable[_RangeCounts]) -> Iterator[Findings]:
    """Under half of a sample's ranges could be compared with its genome, because the bases are N.

    This happens if the sample's genome or the reference is hard-masked, which replaces bases with N. A
    check without errors would then say little about this sample. Give pfflint the unmasked or
    soft-masked assembly.

    Given the genome of ref:
        >1
        AACCGGTTACGA

    Given the genome of A:
        >1
        NNNNNNNNACGA

    Bad:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-8⇥1:x:1-8,8=

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:9-12⇥1:x:9-12,4=
    """
    header = callset.header
    totals = _RangeCounts(*np.sum(list(notes), axis=0))
    mostly_masked = np.flatnonzero(totals.tested < totals.masked)

    def describe(index: int) -> Finding:
        organism_index = mostly_masked.item(index)
        organism = header.organisms[organism_index]
        tested = totals.tested[organism_index]
        ranges = counted(tested + totals.masked[organism_index], "range")
        return Finding(
            header.names[organism.column or 0].span,
            f"only {tested} of {ranges} of {short(organism.name)} could be compared with the genomes, "
            "because the bases of the other ranges are N",
            f"Check that neither {callset.file.genomes[organism].source} nor the reference is hard-masked. "
            "Soft-masked files, in lower case, are fine.",
            identity=organism.name,
        )

    yield Findings(np.full(len(mostly_masked), header.line.number), describe, organisms=mostly_masked)
