"""Tell a CIGAR that is false at a few bases, as in a genome that was polished later, from a misplaced one."""

from pfflint import Alignment

# Polishing may change this many bases of any range, and one in a thousand of a long one.
_POLISHED_BASES = 2
_BASES_PER_POLISHED_BASE = 1000
_ENOUGH_COMPARED_BASES = 100


def nearly_fits(alignment: Alignment) -> bool:
    """Say whether a CIGAR fits as a true one would in a polished genome. One that is quite true fits too.

    Most of its X must hold, if it has any. They are what ties a CIGAR to one place.
    """
    most_x_hold = 2 * alignment.contradicted_unequal_bases < max(alignment.unequal_bases, 1)
    allowed_faults = max(_POLISHED_BASES, alignment.compared_bases // _BASES_PER_POLISHED_BASE)
    has_few_faults = alignment.contradicted_bases <= allowed_faults
    was_compared = alignment.compared_bases >= min(_ENOUGH_COMPARED_BASES, alignment.aligned_bases / 2)
    return most_x_hold and has_few_faults and was_compared


def may_be_polished(alignment: Alignment) -> bool:
    """Say whether polishing could explain a CIGAR's faults, even if the polished base was its only X."""
    return nearly_fits(alignment) or 0 < alignment.contradicted_bases <= _POLISHED_BASES
