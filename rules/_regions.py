"""Edits of a whole region. Its ranges and CIGARs change together, or they would no longer fit."""

from collections.abc import Sequence
from functools import lru_cache

from pfflint import Alignment, Edit, Range, Row

_DIGITS = "0123456789"


def ranges_in(row: Row, region: int) -> list[Range]:
    return [each for each in row.ranges if each.region == region]


def moved_higher(row: Row, slot: int) -> Sequence[Edit]:
    """The region of the range in this slot, one base higher."""
    return _moved(row, row.range_at(slot).region)


def trimmed(row: Row, organism: int, sequence: str, edge: int, at_start: bool) -> Sequence[Edit]:
    """The region in which this organism's range starts or ends at this edge, without the base there."""
    region = _regions_by_edge(row, at_start).get((organism, sequence, edge))
    return () if region is None else _trimmed(row, region, at_start)


def is_sound(row: Row, ranges: list[Range]) -> bool:
    """Whether all of a region is understood, so that no part of it would be left behind."""
    return not (row.has_syntax_error or row.has_faulty_record) and all(each.usable for each in ranges)


# Each range of a region may have a finding, and all of them ask for the same edits.
@lru_cache(maxsize=2)
def _regions_by_edge(row: Row, at_start: bool) -> dict[tuple[int, str, int], int]:
    return {
        (each.organism_index, each.sequence, each.start if at_start else each.end): each.region
        for each in row.ranges
        if each.covers_bases
    }


@lru_cache(maxsize=2)
def _moved(row: Row, region: int) -> list[Edit]:
    edits = []
    for each in ranges_in(row, region):
        edits.append(Edit(each.start_span, str(each.first + 1)))
        edits += [Edit(each.end_span, str(each.last + 1))] if each.last is not None else []
    return edits


@lru_cache(maxsize=2)
def _trimmed(row: Row, region: int, at_start: bool) -> list[Edit]:
    ranges = ranges_in(row, region)
    alignments = [alignment for each in ranges for alignment in each.alignments]
    if not is_sound(row, ranges) or any(map(_cannot_lose_a_base, ranges)) or any(map(_is_false, alignments)):
        return []
    cigars = [edit for each in alignments if (edit := _trimmed_cigar(each, at_start))]
    edges = [
        Edit(each.start_span, str(each.first + 1))
        if at_start
        else Edit(each.end_span, str((each.last or 0) - 1))
        for each in ranges
    ]
    return [*edges, *cigars] if len(cigars) == len(alignments) else []


def _cannot_lose_a_base(range: Range) -> bool:
    if range.has_genome and (range.touches_misfit or range.in_unlike_run):
        return True
    return range.inverted or range.length < 2 or (range.has_genome and range.end > range.sequence_length)


def _is_false(alignment: Alignment) -> bool:
    return alignment.contradicts_query or alignment.contradicts_target or alignment.contradicted_bases > 0


def _trimmed_cigar(alignment: Alignment, at_start: bool) -> Edit | None:
    """None unless the operation at that end pairs up a base of each range."""
    cigar = alignment.cigar
    if at_start:
        before, after = "", cigar.lstrip(_DIGITS)[1:]
    else:
        before, after = cigar[:-1].rstrip(_DIGITS), ""
    operation = cigar[len(before) : len(cigar) - len(after)]
    count, code = operation[:-1].lstrip("0"), operation[-1]
    if code not in "=XM" or not count:
        return None
    return Edit(alignment.cigar_span, before + f"{int(count) - 1}{code}" * (count != "1") + after)
