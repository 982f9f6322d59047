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
_QUERY_LENGTH = "The range's length must equal the sum of the CIGAR's =, X, M and I."
_TARGET_LENGTH = "That range's length must equal the sum of the CIGAR's =, X, M, D and N."
_MAY_BE_SWAPPED = "The sum would be right with D in place of I, so the two letters may have been exchanged."


def _note_query_faults(batch: Batch) -> Faults | None:
    alignments = batch.columns(Alignment)
    causes = {HALF_OPEN.name: _is_half_open(batch.file, alignments)}
    return note_cigar_faults(batch, alignments.query_index, alignments.contradicts_query, causes)


@rule("PFF501", "error", note=_note_query_faults)
def cigar_query_length(callset: Callset, notes: Iterable[Faults]) -> Iterator[Findings]:
    """The length of a range differs from the length that its CIGAR gives it.

    The range's length must equal the sum of the CIGAR's `=`, X, M and I. If it does not, any position
    that you lift over through the CIGAR may be wrong. Correct the range, or align the region again. In
    the bad example, the range has 10 bases, but `5=2D3=` covers 8, because D does not count.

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
        hint = _MAY_BE_SWAPPED if seems_to_swap_i_and_d else ""
        advice = _advise_on_length(alignment, alignment.query_length - query.length)
        help = sentences(_QUERY_LENGTH, hint, advice, remedy_help)
    return Finding(alignment.cigar_span, message, help, range=query)


def _note_target_faults(batch: Batch) -> Faults | None:
    alignments = batch.columns(Alignment)
    is_left_to_query_rule = alignments.is_to_itself & alignments.contradicts_query
    is_faulty = alignments.contradicts_target & alignments.query_is_usable & ~is_left_to_query_rule
    causes = {HALF_OPEN.name: _is_half_open(batch.file, alignments)}
    return note_cigar_faults(batch, alignments.query_index, is_faulty, causes)


@rule("PFF502", "error", note=_note_target_faults)
def cigar_target_length(callset: Callset, notes: Iterable[Faults]) -> Iterator[Findings]:
    """The length of a CIGAR's target differs from the length that the CIGAR gives it.

    The target is the range to which the CIGAR aligns, usually the reference's. Its length must equal
    the sum of the CIGAR's `=`, X, M, D and N. If it does not, any position that you lift over through
    the CIGAR may be wrong. Correct the target, or align the region again.

    If all the CIGARs of one target agree on another length, the mistake is in the target, and only the
    first CIGAR is reported.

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
        f"the CIGAR covers {covered}, but the range that it aligns to, {target}, has {target.length}",
        advise_on_cut_off_cell(query.row, query.span.end)
        or remedy_help
        or _advise_on_target(alignment, target),
        related=Related(target.span, "the range that the CIGAR aligns to"),
        range=query,
    )


def _advise_on_target(alignment: Alignment, target: Range) -> str:
    query = alignment.query
    file = query.row.file
    is_realigned_in_ann = not query.is_on_reference and not file.layout.has_records
    if is_realigned_in_ann and not file.genomes:
        return (
            "In msyd 0.8, --realign writes such wrong ranges. Pass the genomes with --genome ref=FASTA "
            "--genomes SHEET, so that --fix can look for the right range."
        )
    consensus = query.row.consensus(target)
    if consensus and consensus.size > 1 and not _is_half_open(file, alignment):
        return (
            f"All {consensus.size} CIGARs that align to {target} agree on its length, so check the start "
            "and the end of that range."
        )
    return sentences(_TARGET_LENGTH, _advise_on_length(alignment, alignment.target_length - target.length))


def _is_half_open(file: File, alignments: Any) -> Any:
    """Say whether a CIGAR is one base short, as most in its file are. It takes one alignment, or columns."""
    return (alignments.query_length == alignments.query_range_length - 1) & file.seems_half_open


def _advise_on_length(alignment: Alignment, surplus: int) -> str:
    """Advise on a CIGAR that covers `surplus` bases more than one of its ranges has."""
    row = alignment.query.row
    if _is_half_open(row.file, alignment):
        return (
            "Most CIGARs of this file are one base short, so the file seems to count bases as BED does. "
            "Pass --coordinates 0-half-open."
        )
    amount = f"{counted(abs(surplus), 'base')} too {'many' if surplus > 0 else 'few'}"
    advice = f"If the range is right, the CIGAR has {amount}, and you need to align again."
    if not _fits_other_convention(alignment):
        return advice
    flag = suggest_coordinates_flag(row, closed=not row.file.convention.closed)
    return f"{advice} If all rows are off by one base, pass {flag}."


def _fits_other_convention(alignment: Alignment) -> bool:
    """Say whether the CIGAR would fit if ends were counted the other way, which changes both its ranges."""
    length_change = -1 if alignment.query.row.file.convention.closed else 1
    if alignment.query_length != alignment.query.length + length_change:
        return False
    target = alignment.target
    return not target or not target.usable or alignment.target_length == target.length + length_change


@rule("PFF503", "warning")
def cigar_form(batch: Batch) -> Iterator[Findings]:
    """A CIGAR has an operation with a count of 0, or the same operation twice in a row.

    `5=5=` means the same as `10=`, but some tools reject it, or count each piece as an event. `--fix`
    merges the operations.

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
            problem = "has a count of 0" if count == 0 else "has the same letter as the one before it"
            help = "Merge neighbouring operations of the same kind, and delete those with a count of 0."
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
    """A CIGAR has one of the operations S, H, N and P, which are meant for reads.

    These operations describe how reads and transcripts align. They mean nothing between two ranges of
    genomes, and tools disagree on how to count them. Write D in place of N, and delete the others.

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
    return Finding(span, message, "Delete this operation, and let the range cover only the aligned bases.")


@rule("PFF505", "error", where=lambda alignment: alignment.target_is_faulty & alignment.names_target)
def alignment_target(alignment: Alignment) -> Finding:
    """A CIGAR is aligned to a sample that is unknown, or to an item that the sample's cell does not have.

    In the `ann` dialect, `A:2:10=` says that the CIGAR `10=` aligns to the second item in the cell of
    sample A, in the same row. An item is one range with its CIGARs, and items count from 1. Correct the
    sample's name or the item's number.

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
        help = (
            "Count the items of that cell from 1, and write the number of the one that the CIGAR aligns to."
        )
    else:
        nearest = suggestion(name, (sample.name for sample in row.header.columns))
        message = f"the alignment is to {quote(name)}, but the header has no sample of that name"
        help = sentences(nearest, "Write the sample's name as the header spells it.")
    return Finding(alignment.span, message, help)


@rule("PFF506", "error", where=lambda alignment: alignment.target_is_faulty & ~alignment.names_target)
def alignment_ambiguous(alignment: Alignment) -> Finding:
    """It is unclear to which range a CIGAR is aligned.

    A CIGAR aligns to the reference's range in the same row, unless it names another target. If the
    reference has no range in that row, or several, the CIGAR must name its target. For example,
    `A:1:10=` aligns to the first item in the cell of sample A.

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
    help = "Write sample:number:CIGAR. For example, A:1:10= aligns to the first item in the cell of sample A."
    return Finding(
        alignment.cigar_span, f"this CIGAR does not say which range it aligns to, and {reason}", help
    )
