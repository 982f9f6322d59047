"""Tell a row whose START and END are wrong from one whose cells are.

If someone has shifted a row's range on the reference, the genomes contradict all its cells. Yet the cells are
right, so a fix must neither rebuild them nor take them out.
"""

from pfflint import Alignment, Interval, Row
from pfflint.wording import short

from .remedies import Remedy

# The search reaches this far beyond the shift that is expected, because gaps in the alignment add to that.
_MARGIN_BASES = 1000


def blame_start_and_end(row: Row, expected_shift: int) -> Remedy | None:
    """Advise on a row whose CIGARs are all true of another range on the reference. None if they are not."""
    place = _find_true_reference_range(row, reach=expected_shift + _MARGIN_BASES)
    if not place:
        return None
    first, last = row.file.convention.from_interval(place)
    return Remedy(
        "The CIGARs of this row agree with the genomes if its range on the reference is "
        f"{short(row.chromosome or '')}:{first}-{last}. So its START and END seem to be wrong. Correct "
        "those, and leave the cells as they are."
    )


def _find_true_reference_range(row: Row, reach: int) -> Interval | None:
    if any(member.evidence == "confirmed" for member in row.ranges):
        return None
    alignments = [alignment for alignment in row.alignments if alignment.compared_bases]
    # A CIGAR without X fits a shifted target even if it is the sample's range that was shifted.
    if not any(alignment.unequal_bases for alignment in alignments):
        return None
    target = alignments[0].target
    assert target
    window = Interval(max(0, target.start - reach), min(target.end + reach, target.sequence_length))
    starts = set.intersection(*(_find_target_starts(alignment, window) for alignment in alignments))
    if not starts:
        return None
    nearest = min(starts, key=lambda start: abs(start - target.start))
    return Interval(nearest, nearest + target.length)


def _find_target_starts(alignment: Alignment, window: Interval) -> set[int]:
    """Find where in the window the target may start, if the sample's range stays where it is."""
    places = alignment.true_places(Interval(alignment.query.start, alignment.query.end), window)
    return {target_start for _, target_start in places or ()}
