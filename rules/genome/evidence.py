"""Faults that are wider than a row: a run of ranges, a sequence, or a whole genome."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from os.path import realpath

import numpy as np

from pfflint import (
    Batch,
    Callset,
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
    "check that the sample was aligned to this reference, as the query, and check its row in the sheet."
)
_NEEDS_X = (
    "--realign misplaces ranges. Make the calls with = and X in the CIGARs, so that --fix can move them."
)
# For each thing that fits instead: the cause, how to say it, and what to do.
_ALTERNATIVES = {
    "reference": (
        causes.OTHER_REFERENCE,
        "",
        "Give as ref the FASTA file that the samples were aligned to, in place of {reference}.",
    ),
    "sample": (
        causes.OTHER_SAMPLE,
        ", but that of {fitting} does",
        "Check that {fasta} is this sample's genome, and that msyd was given this sample's own alignment. "
        "If the file was joined from several runs, correct the names of each part, and join them again.",
    ),
    "strand": (
        causes.REVERSE_COMPLEMENTED,
        ", but the other strand does",
        "In place of {fasta}, give the FASTA file that was aligned, such as the output of fixchr.",
    ),
    "sequence": (
        causes.RENAMED_SEQUENCE,
        ", but {fitting} does",
        "In place of {fasta}, give the FASTA file that was aligned, such as the output of fixchr.",
    ),
    "nearby": (
        causes.OTHER_ASSEMBLY,
        ", as in another version of the assembly",
        "In place of {fasta}, give the version that was aligned. If this is that version, " + _CHECK_THE_RUN,
    ),
    "start": (
        causes.OTHER_START,
        ", but does from another start, as a circular sequence would",
        "In place of {fasta}, give the FASTA file that was aligned.",
    ),
    "flipped": (
        causes.OTHER_START,
        ", but the other strand does from another start, as a circular sequence would",
        "In place of {fasta}, give the FASTA file that was aligned.",
    ),
    "exchanged": (
        None,
        ", but does with reference and query exchanged",
        "Align this sample again, as the query and with the reference first, and make the calls again.",
    ),
    None: (
        None,
        ", and nothing else that was tried does",
        "Check that {fasta} and {reference} are the FASTA files that were aligned. If so, " + _CHECK_THE_RUN,
    ),
}


@rule("PFF807", "warning", needs="genomes")
def range_sequence(batch: Batch) -> Iterator[Findings]:
    """Ranges that have no CIGAR, or one with M, do not resemble their targets in the genomes.

    They are misplaced, or the genome differs there from the one that was aligned. One range is enough if
    under half of 200 or more bases that M pairs up are equal. Otherwise it takes several in a row, of 100
    bases or more. Each run is reported once.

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
    ranges, problems = batch.columns(Range), batch.file.genome_problems
    firsts: dict[tuple[int, str, DissimilarRun], Range] = {}
    in_runs = np.flatnonzero(ranges.in_dissimilar_run).tolist() if problems.runs else []
    for range in (ranges[at] for at in in_runs):
        run = problems.run_at(range.organism_index, range.sequence, range.line_number)
        if run and run.first_line == range.line_number:
            firsts.setdefault((range.organism_index, range.sequence, run), range)
    found = [(range, run) for (_, _, run), range in firsts.items()]
    yield Findings(
        np.array([range.line_number for range, _ in found]),
        lambda nth: _unlike(*found[nth]),
        np.array([range.organism_index for range, _ in found]),
        [range.sequence for range, _ in found],
        np.array([run.bases for _, run in found]),
    )


def _unlike(first: Range, run: DissimilarRun) -> Finding:
    assert first.contig
    name, bases = short(first.organism.name), in_bases(run.bases)
    message = f"in {first} of {name} ({bases}), under half of the bases that M pairs up equal the target's"
    if run.ranges > 1:
        message = f"from {first} to line {run.last_line}, {run.ranges} ranges of {name} in a row ({bases}) "
        message += "do not resemble their targets"
    help = _NEEDS_X
    if first.is_on_reference:
        help = f"Check that {first.contig.genome.source} is the assembly that was aligned. "
        help += f"If it is, {_CHECK_THE_RUN}"
    return Finding(first.coordinates_span, message, help, range=first)


@rule("PFF808", "error", needs="genomes")
def genome_mismatch(batch: Batch) -> Iterator[Findings]:
    """Most of a sample's ranges on a sequence do not fit its genome.

    The fault then lies with the genome file or the run, and not with the rows, so those get no findings
    of their own. pfflint tries what fits instead: the other strand, another sample, another sequence,
    another start, or a place nearby. Only rows on the reference count, and at least three must fail.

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
    groups: defaultdict[object, dict[tuple[int, str], SequenceMismatch]] = defaultdict(dict)
    mismatches = batch.file.genome_problems.mismatches
    for (organism, sequence), each in sorted(mismatches.items(), key=lambda pair: pair[1].first_line):
        whose = None if each.alternative == "reference" else organism
        groups[whose, each.alternative][organism, sequence] = each
    ranges = batch.columns(Range)
    for group in groups.values():
        (organism, sequence), mismatch = next(iter(group.items()))
        is_first = (ranges.line_number == mismatch.first_line) & (ranges.organism_index == organism)
        if len(at := np.flatnonzero(is_first & (ranges.sequence == sequence) & ranges.is_on_reference)):
            yield _mismatch(ranges[at.item(0)], group)


def _mismatch(first: Range, group: dict[tuple[int, str], SequenceMismatch]) -> Findings:
    file, mismatches = first.row.file, list(group.values())
    assert file.header
    assert file.header.reference
    cause, instead, help = _ALTERNATIVES[mismatches[0].alternative]
    if cause is causes.OTHER_REFERENCE:
        whose, sequences = file.header.reference, dict.fromkeys(each.target for each in mismatches)
        columns = "column" if len(file.genomes) == len(file.header.organisms) else "column with a genome"
        problem = f"no {columns} fits the reference's genome on {listed(map(short, sequences))}"
    else:
        whose, sequences = first.organism, dict.fromkeys(sequence for _, sequence in group)
        problem = f"the genome of {short(whose.name)} does not fit on {listed(map(short, sequences))}"
    if twice := _given_twice(file, whose, next(iter(sequences))):
        cause, (instead, help) = None, (each.replace("{", "{{").replace("}", "}}") for each in twice)
    fitting = listed(dict.fromkeys(short(each.fitting) for each in mismatches if each.fitting))
    if instead and not twice and (tried := sum(each.is_tried for each in mismatches)) < len(mismatches):
        instead += f" (tried on {tried} of these {len(mismatches)} sequences)"
    failing, judged = sum(each.failing for each in mismatches), sum(each.judged for each in mismatches)
    bases = sum(each.bases for each in mismatches)
    fasta, reference = (file.genomes[each].source for each in (first.organism, file.header.reference))
    finding = Finding(
        first.span,
        f"{problem}{instead.format(fitting=fitting)}: {failing} of {counted(judged, 'range')} fail "
        f"({in_bases(bases)})",
        help.format(fasta=fasta, reference=reference),
        range=first if whose is first.organism else None,
        identity=f"{whose.name} {mismatches[0].alternative} {' '.join(sorted(sequences))}",
    )
    lines, organisms = np.array([first.line_number]), np.array([file.header.index_of(whose)])
    return Findings(lines, lambda _: finding, organisms, causes={cause.name: True} if cause else {})


def _given_twice(file: File, organism: Organism, sequence: str) -> tuple[str, str] | None:
    """That does no harm while the genome fits, so it is said only here."""
    paths = file.genomes[organism].files_with(sequence)
    if len(paths) > 1:
        return f", and {listed(paths)} both have {short(sequence)}", "Give only the one that was aligned."
    for other, genome in file.genomes.items():
        theirs = genome.files_with(sequence) if other is not organism else []
        if set(map(realpath, paths)) & set(map(realpath, theirs)):
            return f", and {paths[0]} is also given for {short(other.name)}", "Give each sample its own file."
    return None


def _tested_and_masked(batch: Batch) -> list[Integers]:
    ranges, size = batch.columns(Range), len(batch.header.organisms)
    return [
        np.bincount(ranges.organism_index[each], minlength=size)
        for each in (ranges.is_tested, ranges.is_masked)
    ]


@rule("PFF809", "warning", needs="genomes", note=_tested_and_masked)
def genome_unused(callset: Callset, notes: Iterable[list[Integers]]) -> Iterator[Findings]:
    """A sample's genome was given, but under half of its ranges could be compared with it.

    That happens if the genome, or the reference, is hard-masked or holds only N. A pass would then say
    nothing about this sample.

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
    header, (tested, masked) = callset.header, np.sum(list(notes), axis=0)
    unused = np.flatnonzero(tested < masked)

    def describe(nth: int) -> Finding:
        at = unused.item(nth)
        organism, ranges = header.organisms[at], counted(tested[at] + masked[at], "range")
        return Finding(
            header.names[organism.column or 0].span,
            f"only {tested[at]} of {ranges} of {short(organism.name)} could be compared with the genomes, "
            "which have N at the others",
            f"Check that neither {callset.file.genomes[organism].source} nor the reference is hard-masked. "
            "Soft-masked files, in lower case, are fine.",
            identity=organism.name,
        )

    yield Findings(np.full(len(unused), header.line.number), describe, unused)
