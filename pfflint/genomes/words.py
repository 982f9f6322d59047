"""Pair up the equal words of two sequences.

Each word becomes one number, which holds from its highest bits to its lowest:

    the word's hash | the base before it (3 bits) | its position (26 bits)

Once these are sorted, equal words stand together, and among them those that follow the same base. So in GACT
and TACGAC, the word AC gives the pairs (1, 1) and (1, 4). Only the first follows a mismatch, G against T, and
it is found without listing the second, which follows G on both sides.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Bytes, Flags, Integers, expand
from pfflint.genomes.comparison import UNKNOWN

_POSITION_BITS = 26
_BASE_BITS = 3
LONGEST_SEQUENCE = 1 << _POSITION_BITS
_POSITION_MASK = LONGEST_SEQUENCE - 1
_HASH_MASK = ~((1 << (_POSITION_BITS + _BASE_BITS)) - 1)
_MULTIPLIER = 0x9E3779B97F4A7C15
_WORDS_AT_ONCE = 1 << 19
# Repeats give quadratically many pairs, so the search has an end.
_MOST_PAIRS = 6_000_000


class PositionPairs(NamedTuple):
    """Positions in the query, each with its partner in the target."""

    query: Integers
    target: Integers

    def swap(self) -> "PositionPairs":
        return PositionPairs(self.target, self.query)


def pair_equal_words(
    query: Bytes, target: Bytes, size: int, after_mismatch: bool = False, is_wanted: Flags | None = None
) -> PositionPairs | None:
    """Find where equal words of `size` bases start in two sequences of codes. None if there are too many.

    Words are compared by their hashes, so now and then a pair is unequal. Words with N have no partner, and N
    before a word counts as a mismatch. `is_wanted` picks among the query's words.
    """
    # Only the target's words are all held at once, so the shorter sequence should be the target.
    if is_wanted is None and len(query) < len(target):
        swapped = pair_equal_words(target, query, size, after_mismatch)
        return swapped.swap() if swapped else None

    target_words = _sort_all_words(target, size)
    in_query = [np.zeros(0, np.int32)]
    in_target = [np.zeros(0, np.int32)]
    pair_count = 0
    for words in _number_words(query, size, is_wanted):
        words.sort()
        for first, stop in _find_partners(target_words, words, after_mismatch):
            partner_counts = stop - first
            pair_count += int(partner_counts.sum())
            if pair_count > _MOST_PAIRS:
                return None
            in_query.append(_extract_positions(np.repeat(words, partner_counts)))
            in_target.append(_extract_positions(target_words[expand(first, partner_counts)]))
    return PositionPairs(np.concatenate(in_query), np.concatenate(in_target))


def _extract_positions(words: Integers) -> Integers:
    return (words & _POSITION_MASK).astype(np.int32)


def _sort_all_words(codes: Bytes, size: int) -> Integers:
    """Sort the words of a sequence. At least one number above them all follows, so a search may overstep."""
    all_words = np.full(len(codes) + 1, np.iinfo(np.int64).max)
    filled = 0
    for words in _number_words(codes, size, None):
        all_words[filled : filled + len(words)] = words
        filled += len(words)
    all_words.sort()
    return all_words


def _find_partners(known: Integers, words: Integers, after_mismatch: bool) -> list[tuple[Integers, Integers]]:
    """Find, for each word, the first and the stop of the stretches of the sorted `known` that go with it.

    That is one stretch, of all words with its hash. If the partners must follow a mismatch, those that follow
    the same base are cut out of the middle, which leaves two.
    """

    def skip_up_to(starts: Integers, highest: Integers) -> Integers:
        # Few words have several partners, so one step mostly saves a search.
        stops: Integers = starts + (known[starts] <= highest)
        goes_on = known[stops] <= highest
        stops[goes_on] = np.searchsorted(known, highest[goes_on], "right")
        return stops

    hashes = words & _HASH_MASK
    first = np.searchsorted(known, hashes)
    stop = skip_up_to(first, hashes + ((UNKNOWN + 1) << _POSITION_BITS))
    if not after_mismatch:
        return [(first, stop)]

    with_base = words & ~_POSITION_MASK
    same_base_first = skip_up_to(first, with_base - 1)
    same_base_stop = skip_up_to(same_base_first, with_base + _POSITION_MASK)
    follows_n = (with_base - hashes) >> _POSITION_BITS == UNKNOWN
    return [(first, same_base_first), (np.where(follows_n, same_base_first, same_base_stop), stop)]


def _number_words(codes: Bytes, size: int, is_wanted: Flags | None) -> Iterator[Integers]:
    """Yield the words of a sequence as numbers, in pieces. Those with N are left out.

    A word's hash is a polynomial of its bases. So it is the difference of two running sums, divided by the
    power at which the word starts. All of that wraps round at 64 bits.
    """
    word_count = max(len(codes) - size + 1, 0)
    power_count = min(word_count, _WORDS_AT_ONCE) + size
    powers = _list_powers(_MULTIPLIER, power_count)
    inverse_powers = _list_powers(pow(_MULTIPLIER, -1, 1 << 64), power_count)
    for start in range(0, word_count, _WORDS_AT_ONCE):
        positions = np.arange(start, min(start + _WORDS_AT_ONCE, word_count))
        bases = codes[start : start + len(positions) + size - 1]
        hashes = window_sums(bases * powers[1 : len(bases) + 1], size) * inverse_powers[: len(positions)]
        base_before = codes[positions - 1].astype(np.int64)
        words = ((hashes >> 1) & _HASH_MASK) | (base_before << _POSITION_BITS) | positions

        is_kept = np.ones(len(positions), np.bool_) if is_wanted is None else is_wanted[positions]
        if UNKNOWN in bases:
            is_kept &= window_sums(bases == UNKNOWN, size) == 0
        yield words[is_kept]


def _list_powers(base: int, count: int) -> Integers:
    """List the first powers of a number, from the first on, as signed integers of 64 bits."""
    return np.cumprod(np.full(count, base, np.uint64)).view(np.int64)


def window_sums(values: Integers | Flags, size: int) -> Integers:
    """Sum each `size` values in a row: 1, 2, 3, 4 in twos give 3, 5, 7."""
    sums: Integers = np.zeros(len(values) + 1, np.int32 if values.dtype == np.bool_ else np.int64)
    np.cumsum(values, out=sums[1:])
    return np.asarray(sums[size:] - sums[: len(sums) - size])
