"""Read and describe single bases of a range, for the rules that compare them with the genomes.

An offset counts in the direction in which a CIGAR meets the range, so from the end of an inverted one.
"""

import numpy as np

from pfflint import Batch, Range
from pfflint.arrays import Flags
from pfflint.wording import short

_COMPLEMENT = str.maketrans("ACGT", "TGCA")


def read_base(source: Range, offset: int) -> str:
    """Return the base at this offset, or its complement if the range is inverted."""
    assert source.contig
    position = _locate(source, offset)
    base = source.contig.genome.bases(source.contig.name, position, position + 1).decode("latin-1")
    return base.translate(_COMPLEMENT) if source.inverted else base


def describe_base(source: Range, offset: int) -> str:
    """Return a phrase such as `A has G at Chr1:5`, with the position in the file's convention."""
    assert source.contig
    position = _locate(source, offset) + source.row.file.convention.base
    place = f"{short(source.contig.name)}:{position}"
    strand = " on the reverse strand" if source.inverted else ""
    return f"{short(source.organism.name)} has {read_base(source, offset)} at {place}{strand}"


def _locate(source: Range, offset: int) -> int:
    return source.end - 1 - offset if source.inverted else source.start + offset


def is_left_to_mismatch(batch: Batch) -> Flags:
    """Say which ranges get no finding of their own, because `genome-mismatch` says what is wrong."""
    is_reported = "genome-mismatch" in batch.file.rules
    return np.asarray(batch.columns(Range).touches_mismatch & is_reported)
