"""Find the sequences of the reference whose rows are not all known, because one cannot be read."""

from collections.abc import Collection

import numpy as np

from pfflint.arrays import Integers, zipped
from pfflint.model.callset import Callset


def find_unreadable_sequences(
    callset: Callset, also_known: Collection[str], *, except_line: int | None = None
) -> set[str]:
    """Name each sequence that has a row whose ranges cannot all be read.

    Such a row's CHR is believed if any other row has that name too, or if it is `also_known`.
    Otherwise the row may belong to the sequence of the sound row above it, or to that of the one below.
    """
    rows, unread = callset.rows, callset.unread_rows
    is_realigned = np.isin(rows.line_number, _realigned_lines(callset))
    is_placed = (rows.reference_track >= 0) & ~np.isin(rows.line_number, _backward_lines(callset))
    is_sound = is_placed & ~rows.has_syntax_error & ~rows.has_faulty_record
    faulty = rows.take(~is_sound & (is_placed | ~is_realigned) & (rows.line_number != except_line))
    unread = unread.take((unread.rchr_index < 0) & (unread.line_number != except_line))
    lines = np.append(faulty.line_number, unread.line_number)
    if not len(lines):
        return set()

    sound = rows.take(is_sound)
    known = {callset.tracks[track].sequence for track in np.unique(sound.reference_track).tolist()}
    known.update(also_known)
    chromosomes = np.append(faulty.chromosome_index, unread.chromosome_index)
    indices, counts = np.unique(chromosomes[chromosomes >= 0], return_counts=True)
    known.update(callset.chromosomes[index] for index in indices[counts > 1].tolist())
    sequences = set()
    for below, chromosome in set(zipped(np.searchsorted(sound.line_number, lines), chromosomes)):
        if chromosome >= 0 and callset.chromosomes[chromosome] in known:
            sequences.add(callset.chromosomes[chromosome])
        else:
            neighbours = sound.reference_track[max(below - 1, 0) : below + 1]
            sequences.update(callset.tracks[track].sequence for track in neighbours.tolist())
    return sequences if len(sound) else known


def _realigned_lines(callset: Callset) -> Integers:
    parts = [group.line_number[group.is_realigned] for group in callset.ranges()]
    return np.concatenate([np.zeros(0, np.int64), *parts])


def _backward_lines(callset: Callset) -> Integers:
    """List the rows whose own range on the reference covers no bases, as when START is above END."""
    parts = [
        group.line_number[~group.is_item & ~group.is_realigned & ~group.covers_bases]
        for group in callset.ranges()
    ]
    return np.concatenate([np.zeros(0, np.int64), *parts])
