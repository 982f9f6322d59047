"""Edits of a whole region. Its ranges and CIGARs change together, or they would no longer fit."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

from pfflint import Alignment, Batch, Edit, Fix, Interval, Line, Range, Row

from .._edits import replace_spans


def list_ranges(row: Row, region: int) -> list[Range]:
    """List the ranges of a row that belong to one region."""
    return [member for member in row.ranges if member.region == region]


def is_sound(row: Row, ranges: list[Range]) -> bool:
    """Say whether all of a region is understood, so that an edit would leave no part of it behind."""
    if row.has_syntax_error or row.has_faulty_record:
        return False
    return all(member.usable for member in ranges)


def move_ranges(places: Mapping[Range, Interval]) -> Sequence[Edit]:
    """Make the edits that put each range in its new place, in the file's own convention."""
    edits = []
    for member, place in places.items():
        edits.append(Edit(member.start_span, str(member.first + place.start - member.start)))
        if member.last is not None:
            edits.append(Edit(member.end_span, str(member.last + place.end - member.end)))
    return edits


def fix_by_removal(edits: Sequence[Edit], bases: int) -> Fix:
    """Make the unsafe fix whose edits take out contradicted ranges with this many bases."""
    title = "Take out the ranges that the genomes contradict"
    return Fix(title, edits, safe=False, effect=("taken out", bases))


def remove_ranges(row: Row, removed: set[Range]) -> Sequence[Edit]:
    """Make the edits that take some ranges out of a row.

    A region that has no CIGAR left goes too, and so does a row that has no region left.
    """
    kept_regions = {member.region for member in row.ranges} - {member.region for member in removed}
    for alignment in row.alignments:
        if alignment.query not in removed and not alignment.is_to_itself:
            kept_regions.add(alignment.query.region)
    if not kept_regions:
        return [Edit(row.line.span(), None)]

    dropped_records = set()
    for member in removed:
        if member.region not in kept_regions:
            dropped_records.update(row.records_of(member))
    edits = _rewrite_cells(row, removed, dropped_records)
    if dropped_records:
        edits += _renumber(row, len(dropped_records))
    return edits


def _rewrite_cells(row: Row, removed: set[Range], dropped_records: set[int]) -> list[Edit]:
    """Mark the removed ranges as absent, and leave out the items of the dropped records."""
    layout = row.header.layout
    edits = []
    for cell in row.cells:
        if not dropped_records and removed.isdisjoint(cell.items):
            continue
        old_texts = cell.field.text.split(";") if layout.has_collapsed_rows else [""]
        new_texts = []
        for record, (item, text) in enumerate(zip(cell.items, old_texts, strict=True)):
            if record not in dropped_records:
                new_texts.append(layout.absent_item if item in removed else text)
        edits.append(Edit(cell.field.span(), ";".join(new_texts)))
    return edits


def _renumber(row: Row, dropped_count: int) -> list[Edit]:
    """Shorten the numbers of a collapsed row: with one record fewer, MERISYN4-6 becomes MERISYN4-5."""
    annotation = row.annotation
    if not annotation or not annotation.numbers:
        return []
    first = annotation.numbers[0]
    last = annotation.numbers[-1 - dropped_count]
    numbers = f"{first}-{last}" if last > first else str(first)
    return [Edit(annotation.span, f"{annotation.label}{numbers}")]


def trim_region(member: Range, at_start: bool) -> Sequence[Edit]:
    """Make the edits that take the first base, or the last, off a range's region. Empty if that fails."""
    return _trim_one_base(member.row, member.region, at_start)


# Each range of a region may have a finding, and all of them ask for the same edits.
@lru_cache(maxsize=2)
def _trim_one_base(row: Row, region: int, at_start: bool) -> list[Edit]:
    ranges = list_ranges(row, region)
    alignments = [alignment for member in ranges for alignment in member.alignments]
    if (
        not is_sound(row, ranges)
        or any(map(_cannot_lose_a_base, ranges))
        or any(map(_contradicts_anything, alignments))
    ):
        return []

    if at_start:
        edits = [Edit(member.start_span, str(member.first + 1)) for member in ranges]
    else:
        edits = [Edit(member.end_span, str((member.last or 0) - 1)) for member in ranges]
    for alignment in alignments:
        cigar_edit = _trim_cigar(alignment, at_start)
        if not cigar_edit:
            return []
        edits.append(cigar_edit)
    return edits


def _cannot_lose_a_base(member: Range) -> bool:
    if member.inverted or member.length < 2:
        return True
    if not member.has_genome:
        return False
    return member.touches_mismatch or member.in_dissimilar_run or member.end > member.sequence_length


def _contradicts_anything(alignment: Alignment) -> bool:
    return alignment.contradicts_query or alignment.contradicts_target or alignment.contradicted_bases > 0


def _trim_cigar(alignment: Alignment, at_start: bool) -> Edit | None:
    """Shorten the operation at one end by a base. Return None unless it pairs up a base of each range."""
    span = alignment.operation_span(0 if at_start else -1)
    operation = "".join(span.text.split())
    digits = operation[:-1].lstrip("0")
    letter = operation[-1]
    if letter not in "=XM" or not digits:
        return None
    new_count = int(digits) - 1
    return Edit(span, f"{new_count}{letter}" if new_count else "")


def rename_sequence(member: Range, sequence: str) -> Sequence[Row]:
    """Parse a range's row again, with another name for its sequence. Empty if it can no longer be read."""
    text = replace_spans(member.row.line.text, member.mentions, sequence)
    return Batch(member.row.file, [Line(member.line_number, text)]).rows
