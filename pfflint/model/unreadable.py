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
    rows = callset.rows
    is_realigned = np.isin(rows.line_number, _list_realigned_lines(callset))
    is_placed = (rows.reference_track >= 0) & ~np.isin(rows.line_number, _list_backward_lines(callset))
    is_sound = is_placed & ~rows.has_syntax_error & ~rows.has_faulty_record
    may_be_on_reference = is_placed | ~is_realigned
    faulty = rows.take(~is_sound & may_be_on_reference & (rows.line_number != except_line))
    unread = callset.unread_rows
    unread = unread.take((unread.rchr_index < 0) & (unread.line_number != except_line))
    lines = np.append(faulty.line_number, unread.line_number)
    if not len(lines):
        return set()

    sound = rows.take(is_sound)
    chromosomes = np.append(faulty.chromosome_index, unread.chromosome_index)
    believed = _name_sequences(callset, np.unique(sound.reference_track))
    believed.update(also_known)
    believed.update(_list_repeated_names(callset, chromosomes))
    if not len(sound):
        return believed

    sequences = set()
    sound_rows_below = np.searchsorted(sound.line_number, lines)
    for below, chromosome in set(zipped(sound_rows_below, chromosomes)):
        if chromosome >= 0 and callset.chromosomes[chromosome] in believed:
            sequences.add(callset.chromosomes[chromosome])
        else:
            neighbours = sound.reference_track[max(below - 1, 0) : below + 1]
            sequences.update(_name_sequences(callset, neighbours))
    return sequences


def _name_sequences(callset: Callset, tracks: Integers) -> set[str]:
    return {callset.tracks[track].sequence for track in tracks.tolist()}


def _list_repeated_names(callset: Callset, chromosomes: Integers) -> list[str]:
    """List the names whose index is among these more than once."""
    indices, counts = np.unique(chromosomes[chromosomes >= 0], return_counts=True)
    return [callset.chromosomes[index] for index in indices[counts > 1].tolist()]


def _list_realigned_lines(callset: Callset) -> Integers:
    parts = [group.line_number[group.is_realigned] for group in callset.ranges()]
    return np.concatenate([np.zeros(0, np.int64), *parts])


def _list_backward_lines(callset: Callset) -> Integers:
    """List the rows whose own range on the reference covers no bases, as when START is above END."""
    parts = [
        group.line_number[~group.is_item & ~group.is_realigned & ~group.covers_bases]
        for group in callset.ranges()
    ]
    return np.concatenate([np.zeros(0, np.int64), *parts])
