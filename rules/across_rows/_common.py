"""Helpers that several of the rules that compare rows use."""

import numpy as np

from pfflint import ROW_TYPES, File, Range, Table
from pfflint.arrays import run_ends

_EXCLUSIVE_TYPES = [row_type.name for row_type in ROW_TYPES if row_type.is_exclusive]


def has_positions(file: File) -> bool:
    return file.layout.has_positions


def take_exclusive(ranges: Table[Range]) -> Table[Range]:
    """Return the ranges that cover bases, and whose type of row forbids sharing them."""
    is_exclusive = ranges.covers_bases & ranges.row.is_type(*_EXCLUSIVE_TYPES)
    if is_exclusive.all():
        return ranges
    return ranges.take(np.flatnonzero(is_exclusive))


def is_ascending(ranges: Table[Range]) -> bool:
    """Say whether each sequence has one track, on which each range starts after the one above has ended.

    Such ranges neither overlap nor are out of order, so a rule need not look closer.
    """
    track_firsts, _ = run_ends(ranges.track_index)
    overlaps_next = ranges.end[:-1] > ranges.start[1:]
    # The last range of a track is not compared with the first of the next.
    overlaps_next[track_firsts[1:] - 1] = False
    if overlaps_next.any():
        return False
    sequences = set(ranges.take(track_firsts).sequence_index.tolist())
    return len(sequences) == len(track_firsts)


def format_identity(organism: str, sequence: str, start: int, end: int) -> str:
    """Return a finding's `identity` for some bases. Baselines store its digest, so it must never change."""
    return f"{organism}:{sequence}:{start}-{end}"
