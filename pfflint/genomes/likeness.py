"""Whether ranges without a CIGAR resemble their targets, judged by their ends."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pfflint.arrays import Bytes, Flags, Integers, changes, run_bounds
from pfflint.genomes.comparison import CODES, COMPLEMENT, UNKNOWN, Stretches

_END_BASES, _LIKENESS, FEWEST_BASES = 40, 0.75, 10
_WIDE_END_BASES, _WORD_BASES = 200, 12
_RANGES_AT_ONCE = 4096
# Ends that lie this close together are read in one go, up to the larger size.
_LARGEST_GAP, _LARGEST_READ = 1 << 16, 1 << 22
_COMPLEMENTS = np.array([*b"ACGT".translate(COMPLEMENT).translate(CODES), UNKNOWN], np.uint8)


def ends_alike(queries: Stretches, targets: Stretches) -> tuple[Flags, Flags]:
    """Whether 30 of 40 bases are equal at either end, and whether both ends could be judged.

    Bases other than A, C, G and T do not count. An end of which they make up over half is not judged.
    """
    sizes = np.minimum(np.minimum(queries.end - queries.start, targets.end - targets.start), _END_BASES)
    is_alike, is_judged = np.zeros(len(sizes), np.bool_), np.ones(len(sizes), np.bool_)
    for at, ours, theirs in _pairs_of_ends(queries, targets, _END_BASES, is_alike):
        is_known = (ours | theirs) < UNKNOWN
        is_equal = is_known & (ours == theirs)
        known, equal = (np.einsum("ij->i", each.view(np.uint8)) for each in (is_known, is_equal))
        is_telling = known >= np.maximum(sizes[at] // 2, FEWEST_BASES)
        is_alike[at] = is_telling & (equal >= _LIKENESS * known)
        is_judged[at] &= is_telling
    return is_alike, is_judged | is_alike


def ends_share_a_word(queries: Stretches, targets: Stretches) -> Flags:
    """Whether the first or the last 200 bases have 12 in a row in common, as after a small shift."""
    shares = np.zeros(len(queries.start), np.bool_)
    for at, ours, theirs in _pairs_of_ends(queries, targets, _WIDE_END_BASES, shares):
        # The last bit says whose a word is. Once sorted, a shared one is an even number before the next odd.
        words = np.sort(np.hstack([_words(ours, 0), _words(theirs, 1)]), axis=1)
        shares[at] = ((words[:, 1:] ^ words[:, :-1]) == 1).any(axis=1)
    return shares


def _words(codes: Bytes, last_bit: int) -> Integers:
    """Each run of 12 bases as a number. One with an unknown base is negative, and never a shared one."""
    count = codes.shape[1] - _WORD_BASES + 1
    words, seen = np.zeros((len(codes), count), np.int32), np.zeros((len(codes), count), np.uint8)
    for offset in range(_WORD_BASES):
        words = words << 2 | codes[:, offset : offset + count] & 3
        seen |= codes[:, offset : offset + count]
    return np.where(seen < UNKNOWN, words << 1 | last_bit, -2)


def _pairs_of_ends(
    queries: Stretches, targets: Stretches, width: int, is_settled: Flags
) -> Iterator[tuple[Integers, Bytes, Bytes]]:
    """Some ranges at a time, with their heads. Then the tails of those that are not settled by now."""
    order = np.argsort(targets.contig_index, kind="stable")
    for first in range(0, len(order), _RANGES_AT_ONCE):
        at = order[first : first + _RANGES_AT_ONCE]
        for is_tail in False, True:
            if len(at := at[~is_settled[at]]):
                yield at, _ends(queries.take(at), width, is_tail), _ends(targets.take(at), width, is_tail)


def _ends(side: Stretches, width: int, is_tail: bool) -> Bytes:
    """A row for each range, with its bases from that end inwards: 0 to 3 for A, C, G and T, or else 4."""
    from_top = side.inverted != is_tail
    starts = np.where(from_top, side.end - width, side.start)
    order = np.lexsort((starts, side.contig_index))
    starts, which = starts[order], side.contig_index[order]
    is_apart = changes(which, starts // _LARGEST_READ) | (np.diff(starts, prepend=0) > _LARGEST_GAP)
    letters = np.empty((len(order), width), np.uint8)
    for first, stop in run_bounds(is_apart):
        contig, low, high = side.contigs[which.item(first)], starts.item(first), starts.item(stop - 1) + width
        bases = (b"N" * -low + contig.bases(low, high)).ljust(high - low, b"N")
        windows = sliding_window_view(np.frombuffer(bases, np.uint8), width)
        letters[order[first:stop]] = windows[starts[first:stop] - low]
    codes = np.frombuffer(bytearray(letters.data).translate(CODES), np.uint8).reshape(letters.shape)
    codes[from_top] = codes[from_top, ::-1]
    codes[side.inverted] = _COMPLEMENTS[codes[side.inverted]]
    short = np.flatnonzero(side.end - side.start < width)
    codes[short] = np.where(np.arange(width) < (side.end - side.start)[short, None], codes[short], UNKNOWN)
    return codes
