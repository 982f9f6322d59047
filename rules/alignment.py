"""PFF5xx: CIGARs, and the ranges that they align."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

from pfflint import Alignment, Batch, Callset, Edit, File, Finding, Findings, Fix, Range, Related, rule
from pfflint.wording import counted, quote, sentences, short, suggestion

from ._conventions import suggest_coordinates_flag
from .causes import HALF_OPEN, advise_on_cut_off_cell
from .misplaced.findings import Faults, note_cigar_faults, report_with_remedies

_READ_OPERATIONS = {"S": "a soft clip", "H": "a hard clip", "N": "a skipped region", "P": "padding"}
_LARGEST_COUNT = 2**64 - 1


def _note_query_faults(batch: Batch) -> Faults | None:
    alignments = batch.columns(Alignment)
    causes = {HALF_OPEN.name: _is_half_open(batch.file, alignments)}
    return note_cigar_faults(batch, alignments.query_index, alignments.contradicts_query, causes)


@rule("PFF501", "error", note=_note_query_faults)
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
    return report_with_remedies(callset, notes, _describe_query_length)


def _describe_query_length(query: Range, cigar_index: int, cause: str | None, remedy_help: str) -> Finding:
    alignment = query.alignments[cigar_index]
    covered = f"{counted(alignment.query_length, 'base')} of {short(query.organism.name)}"
    message = f"the CIGAR covers {covered}, but its range has {query.length}"
    help = advise_on_cut_off_cell(query.row, query.span.end)
    if not help:
        seems_to_swap_i_and_d = alignment.target_length == query.length
        hint = "I advances this range, and D does not." if seems_to_swap_i_and_d else ""
        help = sentences(
            hint, _advise_on_length(alignment, alignment.query_length - query.length), remedy_help
        )
    return Finding(alignment.cigar_span, message, help, range=query)


def _note_target_faults(batch: Batch) -> Faults | None:
    alignments = batch.columns(Alignment)
    is_left_to_query_rule = alignments.is_to_itself & alignments.contradicts_query
    is_faulty = alignments.contradicts_target & alignments.query_is_usable & ~is_left_to_query_rule
    causes = {HALF_OPEN.name: _is_half_open(batch.file, alignments)}
    return note_cigar_faults(batch, alignments.query_index, is_faulty, causes)


@rule("PFF502", "error", note=_note_target_faults)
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
    return report_with_remedies(callset, notes, _describe_target_length)


def _describe_target_length(query: Range, cigar_index: int, cause: str | None, remedy_help: str) -> Finding:
    alignment = query.alignments[cigar_index]
    target = alignment.target
    assert target
    covered = f"{counted(alignment.target_length, 'base')} of {short(target.organism.name)}"
    return Finding(
        alignment.cigar_span,
        f"the CIGAR covers {covered}, but the target {target} has {target.length}",
        advise_on_cut_off_cell(query.row, query.span.end)
        or remedy_help
        or _advise_on_target(alignment, target),
        related=Related(target.span, "the target"),
        range=query,
    )


def _advise_on_target(alignment: Alignment, target: Range) -> str:
    query = alignment.query
    file = query.row.file
    is_realigned_in_ann = not query.is_on_reference and not file.layout.has_records
    if is_realigned_in_ann and not file.genomes:
        return "--realign does this in msyd 0.8. Give the genomes, and --fix looks for the right range."
    consensus = query.row.consensus(target)
    if consensus and consensus.size > 1 and not _is_half_open(file, alignment):
        return f"All {consensus.size} CIGARs to this target agree, so check the target's start and end."
    return _advise_on_length(alignment, alignment.target_length - target.length)


def _is_half_open(file: File, alignments: Any) -> Any:
    """Say whether a CIGAR is one base short, as most in its file are. It takes one alignment, or columns."""
    return (alignments.query_length == alignments.query_range_length - 1) & file.seems_half_open


def _advise_on_length(alignment: Alignment, surplus: int) -> str:
    """Advise on a CIGAR that covers `surplus` bases more than one of its ranges has."""
    row = alignment.query.row
    if _is_half_open(row.file, alignment):
        return "Most CIGARs of this file are one base short. Pass --coordinates 0-half-open."
    amount = f"{counted(abs(surplus), 'base')} too {'many' if surplus > 0 else 'few'}"
    advice = f"If the range is right, the CIGAR has {amount}: align again."
    if not _fits_other_convention(alignment):
        return advice
    flag = suggest_coordinates_flag(row, closed=not row.file.convention.closed)
    return f"{advice} If all rows are off by one, pass {flag}."


def _fits_other_convention(alignment: Alignment) -> bool:
    """Say whether the CIGAR would fit if ends were counted the other way, which changes both its ranges."""
    length_change = -1 if alignment.query.row.file.convention.closed else 1
    if alignment.query_length != alignment.query.length + length_change:
        return False
    target = alignment.target
    return not target or not target.usable or alignment.target_length == target.length + length_change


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
    yield Findings.of(
        alignments, alignments.redundant_operations > 0, _describe_redundant_operation, fix=_merge_operations
    )


def _describe_redundant_operation(alignment: Alignment) -> Finding:
    previous_code = ""
    for index, (count, code) in enumerate(alignment.operations()):
        if count == 0 or code == previous_code:
            problem = "has a count of 0" if count == 0 else f"follows another {code}"
            help = "Merge neighbours of the same kind, and drop operations with a count of 0."
            span = alignment.operation_span(index)
            return Finding(span, f"the operation {short(span.text)} {problem}", help)
        previous_code = code
    raise AssertionError("the CIGAR was measured to have a redundant operation")


def _merge_operations(alignment: Alignment) -> Fix | None:
    """Make the fix that turns `5=0X5=` into `10=`, unless nothing would be left, or a count too large."""
    operations = ((count, code) for count, code in alignment.operations() if count)
    merged = []
    for code, run in groupby(operations, key=lambda operation: operation[1]):
        total = sum(count for count, _ in run)
        if total > _LARGEST_COUNT:
            return None
        merged.append(f"{total}{code}")
    if not merged:
        return None
    return Fix("Merge the operations", [Edit(alignment.cigar_span, "".join(merged))])


@rule("PFF504", "warning", where=lambda alignment: alignment.meaningless_operations > 0)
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
    codes = (code for _, code in alignment.operations())
    index, code = next((index, code) for index, code in enumerate(codes) if code in _READ_OPERATIONS)
    span = alignment.operation_span(index)
    message = f"{short(span.text)} is {_READ_OPERATIONS[code]}, which means nothing between two ranges"
    if code == "N":
        return Finding(span, message, "Write D in its place.")
    return Finding(span, message, "Drop it, and let the range cover just the aligned bases.")


@rule("PFF505", "error", where=lambda alignment: alignment.target_is_faulty & alignment.names_target)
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
    name = alignment.target_organism or ""
    row = alignment.query.row
    if organism := row.header.organism(name):
        index = short(str(alignment.target_index))
        items = counted(len(row.cell(organism).items), "item")
        message = f"the alignment is to item {index} of {short(name)}, whose cell has {items}"
        help = "Count the items of that cell from 1, and give the number of the target."
    else:
        nearest = suggestion(name, (sample.name for sample in row.header.columns))
        message = f"the alignment is to {quote(name)}, which is no sample of the header"
        help = sentences(nearest, "Use a column's name.")
    return Finding(alignment.span, message, help)


@rule("PFF506", "error", where=lambda alignment: alignment.target_is_faulty & ~alignment.names_target)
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
    if reference := row.header.reference:
        reason = f"the reference has {counted(len(row.cell(reference).items), 'range')}"
    else:
        reason = "no column is named ref"
    help = "Name the target: write organism:index:CIGAR, where the index counts that cell's items from 1."
    return Finding(alignment.cigar_span, f"this CIGAR names no target, and {reason}", help)
