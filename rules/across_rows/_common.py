"""What the rules that compare rows share."""

import numpy as np

from pfflint import ROW_TYPES, File, Range, Table
from pfflint.arrays import run_ends

_EXCLUSIVE_TYPES = [row_type.name for row_type in ROW_TYPES if row_type.is_exclusive]


def is_positioned(file: File) -> bool:
    return file.layout.has_positions


def exclusive(ranges: Table[Range]) -> Table[Range]:
    """Those that may share no base."""
    chosen = ranges.covers_bases & ranges.row.is_type(*_EXCLUSIVE_TYPES)
    return ranges if chosen.all() else ranges.take(np.flatnonzero(chosen))


def is_ascending(ranges: Table[Range]) -> bool:
    """Whether each sequence has one track, on which each range starts after the one above it has ended."""
    firsts = run_ends(ranges.track_index)[0]
    is_behind = ranges.start[1:] < ranges.end[:-1]
    is_behind[firsts[1:] - 1] = False
    return not is_behind.any() and len(set(ranges.take(firsts).sequence_index.tolist())) == len(firsts)


def stretch_identity(organism: str, sequence: str, start: int, end: int) -> str:
    """Baselines store a digest of this text, so it must never change."""
    return f"{organism}:{sequence}:{start}-{end}"
