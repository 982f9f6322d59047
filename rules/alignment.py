"""PFF5xx: CIGARs, and the ranges that they align."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

from pfflint import Alignment, Batch, Callset, Edit, File, Finding, Findings, Fix, Range, Related, rule
from pfflint.wording import counted, quote, sentences, short, suggestion

from ._conventions import suggest_coordinates_flag
from .causes import HALF_OPEN, advise_on_cut_off_cell
from .misplaced.findings import Faults, faults_of_cigars, with_remedies

_MEANINGS = {"S": "a soft clip", "H": "a hard clip", "N": "a skipped region", "P": "padding"}


def _query_faults(batch: Batch) -> Faults | None:
    each = batch.columns(Alignment)
    causes = {HALF_OPEN.name: _is_half_open(batch.file, each)}
    return faults_of_cigars(batch, each.query_index, each.contradicts_query, causes)


@rule("PFF501", "error", note=_query_faults)
def cigar_query_length(callset: Callset, notes: Iterable[Faults]) -> Iterator[Findings]:
    """A CIGAR does not cover the range in its own item.

    The counts of M, I, `=` and X must add up to the range's length. If they do not, every position
    lifted over through the CIGAR may be wrong.

    Bad:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10,5=2D3=

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-8,5=2D3=
    """
    return with_remedies(callset, notes, _wrong_query_length)


def _wrong_query_length(query: Range, nth: int, cause: str | None, help: str) -> Finding:
    alignment = query.alignments[nth]
    is_swapped = alignment.target_length == query.length
    covered = f"{counted(alignment.query_length, 'base')} of {short(query.organism.name)}"
    message = f"the CIGAR covers {covered}, but its range has {query.length}"
    hint = "I advances this range, and D does not." if is_swapped else ""
    help = sentences(hint, _length_help(alignment, alignment.query_length - query.length), help)
    help = advise_on_cut_off_cell(query.row, query.span.end) or help
    return Finding(alignment.cigar_span, message, help, range=query)


def _target_faults(batch: Batch) -> Faults | None:
    each = batch.columns(Alignment)
    chosen = each.contradicts_target & each.query_is_usable & ~(each.is_to_itself & each.contradicts_query)
    causes = {HALF_OPEN.name: _is_half_open(batch.file, each)}
    return faults_of_cigars(batch, each.query_index, chosen, causes)


@rule("PFF502", "error", note=_target_faults)
def cigar_target_length(callset: Callset, notes: Iterable[Faults]) -> Iterator[Findings]:
    """A CIGAR does not cover the range that it is aligned to.

    The counts of M, D, N, `=` and X must add up to the target's length. If all CIGARs of a target
    agree on another length, the target is the mistake, and only the first is reported.

    Bad:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10,5=2I3=

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-8⇥1:x:1-10,5=2I3=
    """
    return with_remedies(callset, notes, _describe_target)


def _describe_target(range: Range, nth: int, cause: str | None, help: str) -> Finding:
    finding, file = _wrong_target_length(range.alignments[nth]), range.row.file
    if not (help or range.is_on_reference or file.genomes) and not file.layout.has_records:
        help = "--realign does this in msyd 0.8. Give the genomes, and --fix looks for the right range."
    return finding._replace(
        help=advise_on_cut_off_cell(range.row, range.span.end) or help or finding.help, range=range
    )


def _wrong_target_length(alignment: Alignment) -> Finding:
    query, target = alignment.query, alignment.target
    assert target
    help = _length_help(alignment, alignment.target_length - target.length)
    consensus = query.row.consensus(target)
    if consensus and consensus.size > 1 and not _is_half_open(query.row.file, alignment):
        help = f"All {consensus.size} CIGARs to this target agree, so check the target's start and end."
    covered = f"{counted(alignment.target_length, 'base')} of {short(target.organism.name)}"
    message = f"the CIGAR covers {covered}, but the target {target} has {target.length}"
    return Finding(alignment.cigar_span, message, help, related=Related(target.span, "the target"))


def _is_half_open(file: File, alignments: Any) -> Any:
    """Of one alignment, or of their columns."""
    return (alignments.query_length == alignments.query_range_length - 1) & file.seems_half_open


def _length_help(alignment: Alignment, surplus: int) -> str:
    if _is_half_open(alignment.query.row.file, alignment):
        return "Most CIGARs of this file are one base short. Pass --coordinates 0-half-open."
    amount = f"{counted(abs(surplus), 'base')} too {'many' if surplus > 0 else 'few'}"
    advice = f"If the range is right, the CIGAR has {amount}: align again."
    convention, target = alignment.query.row.file.convention, alignment.target
    # Another convention would change the lengths of both ranges.
    surpluses = {alignment.query_length - alignment.query.length}
    surpluses |= {alignment.target_length - target.length} if target and target.usable else set()
    if surpluses != {-1 if convention.closed else 1}:
        return advice
    flag = suggest_coordinates_flag(alignment.query.row, closed=not convention.closed)
    return f"{advice} If all rows are off by one, pass {flag}."


@rule("PFF503", "warning")
def cigar_form(batch: Batch) -> Iterator[Findings]:
    """A CIGAR has a count of 0, or the same operation twice in a row.

    It means the same as the merged form, but some tools reject it or count the pieces as events.

    Bad:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10,5=5=

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10,10=
    """
    alignments = batch.columns(Alignment)
    yield Findings.of(alignments, alignments.redundant_operations > 0, _redundant, fix=_merge)


def _redundant(alignment: Alignment) -> Finding:
    previous = ""
    for index, (count, code) in enumerate(alignment.operations()):
        if not count or code == previous:
            problem = f"follows another {code}" if count else "has a count of 0"
            help = "Merge neighbours of the same kind, and drop operations with a count of 0."
            span = alignment.operation_span(index)
            return Finding(span, f"the operation {short(span.text)} {problem}", help)
        previous = code
    raise AssertionError("the CIGAR was measured to have a redundant operation")


def _merge(alignment: Alignment) -> Fix | None:
    kept = ((count, code) for count, code in alignment.operations() if count)
    totals = [(sum(count for count, _ in run), code) for code, run in groupby(kept, lambda each: each[1])]
    if not totals or max(totals)[0] >= 2**64:
        return None
    merged = "".join(f"{count}{code}" for count, code in totals)
    return Fix("Merge the operations", [Edit(alignment.cigar_span, merged)])


@rule("PFF504", "warning", where=lambda each: each.meaningless_operations > 0)
def cigar_operation(alignment: Alignment) -> Finding:
    """A CIGAR holds S, H, N or P.

    These describe reads and transcripts. Between two genomic ranges they mean nothing, and tools
    disagree on how to count them.

    Bad:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:4-13,3S10=

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:4-13,10=
    """
    index, code = next((at, code) for at, (_, code) in enumerate(alignment.operations()) if code in _MEANINGS)
    span = alignment.operation_span(index)
    message = f"{short(span.text)} is {_MEANINGS[code]}, which means nothing between two ranges"
    if code == "N":
        return Finding(span, message, "Write D in its place.")
    return Finding(span, message, "Drop it, and let the range cover just the aligned bases.")


@rule("PFF505", "error", where=lambda each: each.target_is_faulty & each.names_target)
def alignment_target(alignment: Alignment) -> Finding:
    """In `organism:index:CIGAR`, the sample is unknown or has no such item in this row.

    The index counts the items of that sample's cell, from 1.

    Bad:
        #ANN⇥ref⇥A⇥B
        SYN⇥.⇥1:x:1-10⇥1:x:1-10,A:2:10=

    Good:
        #ANN⇥ref⇥A⇥B
        SYN⇥.⇥1:x:1-10⇥1:x:1-10,A:1:10=
    """
    name, row = alignment.target_organism or "", alignment.query.row
    if organism := row.header.organism(name):
        index, items = short(str(alignment.target_index)), counted(len(row.cell(organism).items), "item")
        message = f"the alignment is to item {index} of {short(name)}, whose cell has {items}"
        help = "Count the items of that cell from 1, and give the number of the target."
    else:
        message = f"the alignment is to {quote(name)}, which is no sample of the header"
        help = sentences(suggestion(name, (each.name for each in row.header.columns)), "Use a column's name.")
    return Finding(alignment.span, message, help)


@rule("PFF506", "error", where=lambda each: each.target_is_faulty & ~each.names_target)
def alignment_ambiguous(alignment: Alignment) -> Finding:
    """A CIGAR names no target, and the reference column does not have exactly one range.

    It is then unclear what the range is aligned to.

    Bad:
        #ANN⇥ref⇥A⇥B
        SYN⇥.⇥1:x:1-10⇥1:x:1-10,10=

    Good:
        #ANN⇥ref⇥A⇥B
        SYN⇥.⇥1:x:1-10⇥1:x:1-10,A:1:10=
    """
    row = alignment.query.row
    reference = row.header.reference
    why = f"the reference has {counted(len(row.cell(reference).items), 'range')}" if reference else ""
    message = f"this CIGAR names no target, and {why or 'no column is named ref'}"
    help = "Name the target: write organism:index:CIGAR, where the index counts that cell's items from 1."
    return Finding(alignment.cigar_span, message, help)
