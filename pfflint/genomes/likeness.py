"""Judge by their ends whether ranges without a CIGAR resemble their targets.

Insertions and deletions shift the middle of a true range against its target, but its two ends are aligned.
"""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pfflint.arrays import Bytes, Flags, Integers, changes, run_bounds
from pfflint.genomes.comparison import CODES, COMPLEMENT, UNKNOWN, Stretches

FEWEST_BASES = 10
_END_BASES = 40
_LOWEST_IDENTITY = 0.75
_WIDE_END_BASES = 200
_WORD_BASES = 12
_RANGES_AT_ONCE = 4096
# Ends that lie this close together are read in one go, but not more than the largest read.
_LARGEST_GAP = 1 << 16
_LARGEST_READ = 1 << 22
_COMPLEMENT_OF_CODE = np.array([*b"ACGT".translate(COMPLEMENT).translate(CODES), UNKNOWN], np.uint8)
# It is even, so that it passes for a query's word, and no target's word follows it.
_NO_WORD = -2


def ends_alike(queries: Stretches, targets: Stretches) -> tuple[Flags, Flags]:
    """Say whether 30 of 40 bases are equal at either end, and whether that answer can be trusted.

    Bases other than A, C, G and T do not count. An end of which they make up over half is not judged, and a
    range is called unlike only if both its ends were.
    """
    shorter_length = np.minimum(queries.end - queries.start, targets.end - targets.start)
    fewest_known = np.maximum(np.minimum(shorter_length, _END_BASES) // 2, FEWEST_BASES)
    is_alike = np.zeros(len(shorter_length), np.bool_)
    is_judged = np.ones(len(shorter_length), np.bool_)
    for indices, query_ends, target_ends in _read_pairs_of_ends(queries, targets, _END_BASES, is_alike):
        is_known = (query_ends | target_ends) < UNKNOWN
        known_count = _count_in_rows(is_known)
        equal_count = _count_in_rows(is_known & (query_ends == target_ends))
        is_telling = known_count >= fewest_known[indices]
        is_alike[indices] = is_telling & (equal_count >= _LOWEST_IDENTITY * known_count)
        is_judged[indices] &= is_telling
    return is_alike, is_judged | is_alike


def _count_in_rows(flags: Flags) -> Bytes:
    """Count the true entries of each short row. This is several times as fast as `sum(axis=1)`."""
    return np.asarray(np.einsum("ij->i", flags.view(np.uint8)))


def ends_share_a_word(queries: Stretches, targets: Stretches) -> Flags:
    """Say whether the first or the last 200 bases have 12 in a row in common, as after a small shift.

    A query's word w becomes the number 2w, and a target's 2w + 1. Once they are sorted, a shared word shows
    as two neighbours that differ only in their last bit: the words 3, 8 and 8, 9 give 6, 16, 17, 19.
    """
    shares = np.zeros(len(queries.start), np.bool_)
    for indices, query_ends, target_ends in _read_pairs_of_ends(queries, targets, _WIDE_END_BASES, shares):
        words = np.hstack([_number_words(query_ends, last_bit=0), _number_words(target_ends, last_bit=1)])
        words.sort(axis=1)
        shares[indices] = ((words[:, 1:] ^ words[:, :-1]) == 1).any(axis=1)
    return shares


def _number_words(codes: Bytes, last_bit: int) -> Integers:
    """Turn each 12 bases in a row into a number, with two bits for a base. One with N gives `_NO_WORD`."""
    word_count = codes.shape[1] - _WORD_BASES + 1
    words = np.zeros((len(codes), word_count), np.int32)
    all_bits = np.zeros((len(codes), word_count), np.uint8)
    for offset in range(_WORD_BASES):
        next_bases = codes[:, offset : offset + word_count]
        words = (words << 2) | (next_bases & 3)
        all_bits |= next_bases
    return np.where(all_bits < UNKNOWN, (words << 1) | last_bit, _NO_WORD)


def _read_pairs_of_ends(
    queries: Stretches, targets: Stretches, width: int, is_settled: Flags
) -> Iterator[tuple[Integers, Bytes, Bytes]]:
    """Yield some ranges at a time: their indices, their heads, and their targets' heads.

    The tails follow, but only of those ranges that the caller has not marked in `is_settled` by then.
    """
    order = np.argsort(targets.contig_index, kind="stable")
    for first in range(0, len(order), _RANGES_AT_ONCE):
        indices = order[first : first + _RANGES_AT_ONCE]
        for is_tail in False, True:
            indices = indices[~is_settled[indices]]
            if len(indices):
                query_ends = _read_ends(queries.take(indices), width, is_tail)
                target_ends = _read_ends(targets.take(indices), width, is_tail)
                yield indices, query_ends, target_ends


def _read_ends(side: Stretches, width: int, is_tail: bool) -> Bytes:
    """Return a row for each range, with the codes of its bases from that end inwards."""
    is_upper_end = side.inverted != is_tail
    letters = _read_letters(side, np.where(is_upper_end, side.end - width, side.start), width)
    codes = np.frombuffer(bytearray(letters.data).translate(CODES), np.uint8).reshape(letters.shape)
    codes[is_upper_end] = codes[is_upper_end, ::-1]
    codes[side.inverted] = _COMPLEMENT_OF_CODE[codes[side.inverted]]

    # What lies beyond the other end of a short range is no part of it.
    lengths = side.end - side.start
    short = np.flatnonzero(lengths < width)
    codes[short] = np.where(np.arange(width) < lengths[short, None], codes[short], UNKNOWN)
    return codes


def _read_letters(side: Stretches, starts: Integers, width: int) -> Bytes:
    """Return a row for each range, with `width` letters from its start on. N stands beyond the contig."""
    order = np.lexsort((starts, side.contig_index))
    starts = starts[order]
    contig_index = side.contig_index[order]
    follows_a_gap = np.diff(starts, prepend=0) > _LARGEST_GAP
    starts_a_read = changes(contig_index, starts // _LARGEST_READ) | follows_a_gap

    letters = np.empty((len(order), width), np.uint8)
    for first, stop in run_bounds(starts_a_read):
        contig = side.contigs[contig_index.item(first)]
        low = starts.item(first)
        high = starts.item(stop - 1) + width
        padding = b"N" * max(-low, 0)
        bases = (padding + contig.bases(low, high)).ljust(high - low, b"N")
        windows = sliding_window_view(np.frombuffer(bases, np.uint8), width)
        letters[order[first:stop]] = windows[starts[first:stop] - low]
    return letters
