"""What the rules on bases share."""

import numpy as np

from pfflint import Alignment, Batch, Range
from pfflint.arrays import Flags
from pfflint.wording import short

_COMPLEMENT = str.maketrans("ACGT", "TGCA")


def base_at(range: Range, offset: int) -> str:
    """The offset counts in the direction in which a CIGAR meets the range."""
    assert range.contig
    position = _position(range, offset)
    base = range.contig.genome.bases(range.contig.name, position, position + 1).decode("latin-1")
    return base.translate(_COMPLEMENT) if range.inverted else base


def describe_base(range: Range, offset: int) -> str:
    """`A has G at Chr1:5`, with the position in the file's convention."""
    assert range.contig
    place = f"{short(range.contig.name)}:{_position(range, offset) + range.row.file.convention.base}"
    strand = " on the reverse strand" * range.inverted
    return f"{short(range.organism.name)} has {base_at(range, offset)} at {place}{strand}"


def operation_at(alignment: Alignment, offset: int) -> int:
    """The index of the operation that covers this base of the query."""
    for index, (count, code) in enumerate(alignment.operations()):
        if (offset := offset - count * (code in "MI=X")) < 0:
            return index
    raise AssertionError("the CIGAR was measured to cover its range")


def _position(range: Range, offset: int) -> int:
    return range.end - 1 - offset if range.inverted else range.start + offset


def is_left_to_mismatch(batch: Batch) -> Flags:
    """Which ranges get no finding of their own, because `genome-mismatch` says what is wrong."""
    return np.asarray(batch.columns(Range).touches_mismatch & ("genome-mismatch" in batch.file.rules))
