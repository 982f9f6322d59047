"""Pair up the equal words of two sequences.

Each word becomes one number: its hash, the base before it, and its position. Once these are sorted, equal
words stand together, and among them those that follow the same base. So in GACT and TACCAC, the word AC
gives the pairs (1, 1) and (1, 4), and those that follow a mismatch are found without listing the others.
"""

from collections.abc import Iterator

import numpy as np

from pfflint.arrays import Bytes, Flags, Integers, expand
from pfflint.genomes.comparison import UNKNOWN

_POSITION_BITS, _BASE_BITS = 26, 3
LONGEST_SEQUENCE = 1 << _POSITION_BITS
_BELOW_HASH = (LONGEST_SEQUENCE << _BASE_BITS) - 1
_MULTIPLIER = 0x9E3779B97F4A7C15
_WORDS_AT_ONCE = 1 << 19
# Repeats give quadratically many pairs, so the search has an end.
_MOST_PAIRS = 6_000_000


def equal_words(
    ours: Bytes, theirs: Bytes, size: int, after_mismatch: bool = False, wanted: Flags | None = None
) -> Integers | None:
    """Two rows: where the words of each pair start. Now and then a pair is unequal. None if too many.

    Words with N have no partner, and N before a word counts as a mismatch. `wanted` picks among our words.
    """
    if wanted is None and len(ours) < len(theirs):
        turned = equal_words(theirs, ours, size, after_mismatch)
        return None if turned is None else turned[::-1]
    known, count = np.full(len(theirs) + 1, np.iinfo(np.int64).max), 0
    for words in _words(theirs, size, None):
        known[count : (count := count + len(words))] = words
    known.sort()
    pairs, count = [np.zeros((2, 0), np.int32)], 0
    for words in _words(ours, size, wanted):
        words.sort()
        for low, high in _partners(known, words, after_mismatch):
            if (count := count + int((high - low).sum())) > _MOST_PAIRS:
                return None
            both = np.repeat(words, high - low), known[expand(low, high - low)]
            pairs.append(np.array([each & LONGEST_SEQUENCE - 1 for each in both], np.int32))
    return np.hstack(pairs)


def _partners(known: Integers, words: Integers, after_mismatch: bool) -> list[tuple[Integers, Integers]]:
    """For each word, the stretches of `known` that go with it."""

    def beyond(starts: Integers, highest: Integers) -> Integers:
        # Few words have several partners, so one step mostly saves a search.
        stops: Integers = starts + (known[starts] <= highest)
        further = known[stops] <= highest
        stops[further] = np.searchsorted(known, highest[further], "right")
        return stops

    hashes, with_base = words & ~_BELOW_HASH, words & ~(LONGEST_SEQUENCE - 1)
    low = np.searchsorted(known, hashes)
    high = beyond(low, hashes + ((UNKNOWN + 1) << _POSITION_BITS))
    if not after_mismatch:
        return [(low, high)]
    same_low = beyond(low, with_base - 1)
    same_high = beyond(same_low, with_base + LONGEST_SEQUENCE - 1)
    follows_n = (with_base - hashes) >> _POSITION_BITS == UNKNOWN
    return [(low, same_low), (np.where(follows_n, same_low, same_high), high)]


def _words(codes: Bytes, size: int, wanted: Flags | None) -> Iterator[Integers]:
    """A word's hash is a polynomial of its bases, so it is the difference of two running sums."""
    count = max(len(codes) - size + 1, 0)
    powers, inverses = (
        np.cumprod(np.full(min(count, _WORDS_AT_ONCE) + size, each, np.uint64)).view(np.int64)
        for each in (_MULTIPLIER, pow(_MULTIPLIER, -1, 1 << 64))
    )
    for start in range(0, count, _WORDS_AT_ONCE):
        at = np.arange(start, min(start + _WORDS_AT_ONCE, count))
        own = codes[start : start + len(at) + size - 1]
        hashes = window_sums(own * powers[1 : len(own) + 1], size) * inverses[: len(at)]
        words = hashes >> 1 & ~_BELOW_HASH | codes[at - 1].astype(np.int64) << _POSITION_BITS | at
        is_kept = np.ones(len(at), np.bool_) if wanted is None else wanted[at]
        yield words[is_kept & (window_sums(own == UNKNOWN, size) == 0 if UNKNOWN in own else True)]


def window_sums(values: Integers | Flags, size: int) -> Integers:
    """The sum of each `size` values in a row."""
    sums: Integers = np.zeros(len(values) + 1, np.int32 if values.dtype == np.bool_ else np.int64)
    np.cumsum(values, out=sums[1:])
    return np.asarray(sums[size:] - sums[: len(sums) - size])
