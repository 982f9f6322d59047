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


def trimmed(row: Row, column: int | None, sequence: str, end: int) -> Sequence[Edit]:
    """The region in which this organism's range has this end, without its last base."""
    region = _regions_by_end(row).get((column, sequence, end))
    return () if region is None else _trimmed(row, region)


def is_sound(row: Row, ranges: list[Range]) -> bool:
    """Whether all of a region is understood, so that no part of it would be left behind."""
    return not (row.has_syntax_error or row.has_faulty_record) and all(each.usable for each in ranges)


# Each range of a region may have a finding, and all of them ask for the same edits.
@lru_cache(maxsize=2)
def _regions_by_end(row: Row) -> dict[tuple[int | None, str, int], int]:
    return {
        (each.organism.column, each.sequence, each.end): each.region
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
def _trimmed(row: Row, region: int) -> list[Edit]:
    ranges = ranges_in(row, region)
    alignments = [alignment for each in ranges for alignment in each.alignments]
    if not is_sound(row, ranges) or any(each.inverted or each.length < 2 for each in ranges):
        return []
    cigars = list(filter(None, map(_trimmed_cigar, alignments)))
    ends = [Edit(each.end_span, str((each.last or 0) - 1)) for each in ranges]
    return [*ends, *cigars] if len(cigars) == len(alignments) else []


def _trimmed_cigar(alignment: Alignment) -> Edit | None:
    """None unless its last operation pairs up the last bases of both ranges."""
    cigar = alignment.cigar
    lead, code = cigar[:-1].rstrip(_DIGITS), cigar[-1]
    digits = cigar[len(lead) : -1]
    if code not in "=XM" or len(digits) > 20 or int(digits) < 1 + (not lead):
        return None
    return Edit(alignment.cigar_span, f"{lead}{int(digits) - 1}{code}" if int(digits) > 1 else lead)
