"""Find every place, in two stretches of sequence, at which a CIGAR is exactly true.

The longest run of `=` must lie on a word that both stretches have. So each pair of equal words is a
candidate. With `2=1X1=`, the query TTACGA and the target ACTA, the word AC pairs 2 with 0. The X and some
single bases then rule out nearly all candidates, and the few that are left are compared in full.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Bytes, Flags, Integers, expand
from pfflint.coordinates import ADVANCES_QUERY, ADVANCES_TARGET
from pfflint.genomes.comparison import CODES, UNKNOWN, Stretches, compare
from pfflint.genomes.genome import Contig

LONGEST_SEARCH = 5_000_000
_WORD_SIZES = (28, 14, 7)
# Repeats give quadratically many candidates, so the search has an end.
_MOST_CANDIDATES, _CANDIDATES_AT_ONCE, _MOST_COMPARED = 50_000_000, 1 << 20, 200
_PROBES = 24

Operations = list[tuple[int, str]]


class Window(NamedTuple):
    contig: Contig
    start: int
    end: int


def true_places(operations: Operations, query: Window, target: Window) -> list[tuple[int, int]] | None:
    """The starts of the query and of the target at each place. None if there are too many to tell."""
    counts, letters = np.array([count for count, _ in operations]), [letter for _, letter in operations]
    steps = counts * [[letter in each for letter in letters] for each in (ADVANCES_QUERY, ADVANCES_TARGET)]
    origins = np.array([[query.start], [target.start]])
    room = np.array([[query.end], [target.end]]) - origins - steps.sum(axis=1, keepdims=True)
    if (room < 0).any():
        return []
    if room.any() and max(each.end - each.start for each in (query, target)) > LONGEST_SEARCH:
        return None
    found = (
        _candidates(operations, np.cumsum(steps, axis=1) - steps, query, target, room) if room.any() else room
    )
    if found is None:
        return None
    starts, size = found + origins, found.shape[1]
    sides = [
        Stretches([window.contig], np.zeros(size, np.int64), at, at + length, np.zeros(size, np.bool_))
        for window, at, length in zip((query, target), starts, steps.sum(axis=1), strict=True)
    ]
    codes = np.frombuffer("".join(letters).encode(), np.uint8)
    result = compare(((np.full(len(counts), each), counts, codes) for each in range(size)), *sides)
    # Anything is true of N, so a place needs a word's worth of other bases.
    fewest = min(_WORD_SIZES[0], (counts[np.isin(codes, list(b"=X"))].sum() + 1) // 2)
    is_true = (result.contradicted == 0) & (result.compared >= max(fewest, 1))
    return list(zip(*starts[:, is_true].tolist(), strict=True))


def _candidates(
    operations: Operations, offsets: Integers, query: Window, target: Window, room: Integers
) -> Integers | None:
    """Two rows: how far into each window the ranges may start."""
    runs = [count * (letter == "=") for count, letter in operations]
    ours, theirs, kept = _codes(query), _codes(target), np.zeros((2, 0), np.int64)
    # N may hide a word, and a place that is overlooked would leave its copy as the only one.
    is_masked = max(ours.max(initial=0), theirs.max(initial=0)) >= UNKNOWN
    if not (size := next((each for each in _WORD_SIZES[int(is_masked) :] if each <= max(runs)), 0)):
        return None
    mismatches = [at for at, (count, letter) in enumerate(operations) if letter == "X" and count]
    matches = np.flatnonzero(runs)
    probes = [(offsets[:, at], False) for at in mismatches[:_PROBES]]
    for at in matches[:: len(matches) // _PROBES + 1]:
        probes += [(offsets[:, at], True), (offsets[:, at] + runs[at] - 1, True)]
    seeds = [offsets[:, np.argmax(runs)]]
    if is_masked:
        words = [(at, start) for at, run in enumerate(runs) for start in range(0, run - size + 1, size)]
        seeds += [offsets[:, at] + start for at, start in words[:: len(words) // _PROBES + 1] + words[-1:]]
    for equal in _equal_words(query, target, size):
        if equal is None:
            return None
        for seed in seeds:
            pairs = equal - seed[:, None]
            pairs = pairs[:, ((pairs >= 0) & (pairs <= room)).all(axis=0)]
            for (here, there), must_equal in probes:
                pairs = pairs[:, _allow(ours[pairs[0] + here], theirs[pairs[1] + there], must_equal)]
            if (kept := np.unique(np.hstack([kept, pairs]), axis=1)).shape[1] > _MOST_COMPARED:
                return None
    return kept


def _allow(ours: Bytes, theirs: Bytes, must_equal: bool) -> Flags:
    return np.asarray(((ours == theirs) == must_equal) | ((ours | theirs) >= UNKNOWN))


def _equal_words(query: Window, target: Window, size: int) -> Iterator[Integers | None]:
    """Two rows at a time: where the words of each equal pair start. None if the pairs are too many."""
    (ours, our_starts), (theirs, their_starts) = _sorted_words(query, size), _sorted_words(target, size)
    firsts = np.searchsorted(ours, theirs)
    partners = np.searchsorted(ours, theirs, "right") - firsts
    if partners.sum() > _MOST_CANDIDATES:
        yield None
    cuts = np.searchsorted(np.cumsum(partners), np.arange(0, partners.sum(), _CANDIDATES_AT_ONCE)[1:])
    for at in np.split(np.arange(len(theirs)), cuts):
        yield np.array(
            [our_starts[expand(firsts[at], partners[at])], np.repeat(their_starts[at], partners[at])]
        )


def _codes(window: Window) -> Bytes:
    contig, start, end = window
    return np.frombuffer(contig.genome.bases(contig.name, start, end).translate(CODES), np.uint8)


# The regions of one gap are searched for in the same windows.
@lru_cache(maxsize=3)
def _sorted_words(window: Window, size: int) -> tuple[Integers, Integers]:
    """Each word of A, C, G and T as a number, and where it starts."""
    codes = _codes(window)
    count = max(len(codes) - size + 1, 0)
    words, seen = np.zeros(count, np.int64), np.zeros(count, np.uint8)
    for offset in range(size):
        words <<= 2
        words |= codes[offset : offset + count] & 3
        seen |= codes[offset : offset + count]
    starts = np.flatnonzero(seen < UNKNOWN).astype(np.int32)
    starts = starts[np.argsort(words[starts])]
    return words[starts], starts
