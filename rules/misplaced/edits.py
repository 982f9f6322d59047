"""Edits of a whole region. Its ranges and CIGARs change together, or they would no longer fit."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

from pfflint import Alignment, Batch, Edit, Interval, Line, Range, Row

from .._edits import replaced


def ranges_in(row: Row, region: int) -> list[Range]:
    return [each for each in row.ranges if each.region == region]


def placed(places: Mapping[Range, Interval]) -> Sequence[Edit]:
    edits = []
    for range, place in places.items():
        edits.append(Edit(range.start_span, str(range.first + place.start - range.start)))
        if range.last is not None:
            edits.append(Edit(range.end_span, str(range.last + place.end - range.end)))
    return edits


def without(row: Row, slots: tuple[int, ...]) -> Sequence[Edit]:
    """The row without the ranges in these slots, and without the regions that have no CIGAR left."""
    lost = set(map(row.range_at, slots))
    kept = {each.query.region for each in row.alignments if each.query not in lost and not each.is_to_itself}
    kept |= {each.region for each in row.ranges} - {each.region for each in lost}
    if not kept:
        return [Edit(row.line.span(), None)]
    is_collapsed, edits = row.header.layout.has_collapsed_rows, []
    absent = row.header.layout.absent_item
    gone = {at for each in lost if each.region not in kept for at in row.records_of(each)}
    for cell in (each for each in row.cells if gone or lost.intersection(each.items)):
        items = zip(cell.items, cell.field.text.split(";") if is_collapsed else [""], strict=True)
        texts = [absent if item in lost else text for at, (item, text) in enumerate(items) if at not in gone]
        edits.append(Edit(cell.field.span(), ";".join(texts)))
    if gone and (annotation := row.annotation) and (numbers := annotation.numbers):
        first, last = numbers[0], numbers[-1 - len(gone)]
        edits.append(Edit(annotation.span, f"{annotation.label}{first}" + f"-{last}" * (last > first)))
    return edits


def trimmed(range: Range, at_start: bool) -> Sequence[Edit]:
    """The range's region without its first base, or its last. Empty if that cannot be done."""
    return _trimmed(range.row, range.region, at_start)


def is_sound(row: Row, ranges: list[Range]) -> bool:
    """Whether all of a region is understood, so that no part of it would be left behind."""
    return not (row.has_syntax_error or row.has_faulty_record) and all(each.usable for each in ranges)


# Each range of a region may have a finding, and all of them ask for the same edits.
@lru_cache(maxsize=2)
def _trimmed(row: Row, region: int, at_start: bool) -> list[Edit]:
    ranges = ranges_in(row, region)
    alignments = [alignment for each in ranges for alignment in each.alignments]
    if not is_sound(row, ranges) or any(map(_cannot_lose_a_base, ranges)) or any(map(_is_false, alignments)):
        return []
    cigars = [edit for each in alignments if (edit := _trimmed_cigar(each, at_start))]
    starts = (Edit(each.start_span, str(each.first + 1)) for each in ranges)
    ends = (Edit(each.end_span, str((each.last or 0) - 1)) for each in ranges)
    return [*(starts if at_start else ends), *cigars] if len(cigars) == len(alignments) else []


def _cannot_lose_a_base(range: Range) -> bool:
    if range.has_genome and (range.touches_mismatch or range.in_dissimilar_run):
        return True
    return range.inverted or range.length < 2 or (range.has_genome and range.end > range.sequence_length)


def _is_false(alignment: Alignment) -> bool:
    return alignment.contradicts_query or alignment.contradicts_target or alignment.contradicted_bases > 0


def _trimmed_cigar(alignment: Alignment, at_start: bool) -> Edit | None:
    """None unless the operation at that end pairs up a base of each range."""
    span = alignment.operation_span(0 if at_start else -1)
    operation = "".join(span.text.split())
    count, code = operation[:-1].lstrip("0"), operation[-1]
    if code not in "=XM" or not count:
        return None
    return Edit(span, f"{int(count) - 1}{code}" * (count != "1"))


def renamed(range: Range, sequence: str) -> Sequence[Row]:
    """Its row with that name for its sequence, if it can still be read."""
    text = replaced(range.row.line.text, range.mentions, sequence)
    return Batch(range.row.file, [Line(range.line_number, text)]).rows
