"""Find the places, in two stretches of sequence, at which a CIGAR is exactly true.

A run of `=` must lie on a word that both stretches have, so each pair of equal words is a candidate. With
`1=1X2=`, the query TTGCAC and the target GTAC, the word AC pairs 4 with 2, which gives the starts 2 and 0.
The X then rule out nearly all candidates, and the few that are left are compared in full.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Bytes, Flags, concatenate, expand, take, zipped
from pfflint.coordinates import ADVANCES_QUERY, ADVANCES_TARGET
from pfflint.genomes.comparison import UNKNOWN
from pfflint.genomes.windows import (
    Window,
    make_searchable,
    pair_words_of_windows,
    read_searchable,
    read_window,
)
from pfflint.genomes.words import LONGEST_SEQUENCE, PositionPairs, pair_equal_words, window_sums

_MOST_PLACES = 200
_BASES_PER_BYTE = 3
# A word after an X has one of just two sizes, so that the regions of one gap can share their pairs of words.
_LONG_WORD = 24
_SHORT_WORD = 12
# About this many further words are searched for where N may hide the first.
_SPARE_WORDS = 8
# This many X are tried before the candidates are sorted.
_FIRST_PROBES = 3
_BASES_AT_ONCE = 1 << 16
# Beyond either of these, the search gives up.
_MOST_OCCURRENCES = 100_000
_MOST_BASES_COMPARED = 300_000_000


class _Offsets(NamedTuple):
    """How far into the query and into the target something lies."""

    query: int
    target: int


class _Run(NamedTuple):
    """An operation `=`, X or M. Of the `=`, those that sort last are the best to search for."""

    is_word_after_x: bool
    length: int
    offsets: _Offsets


class _CigarPattern(NamedTuple):
    """What a CIGAR demands of a place."""

    query_length: int
    target_length: int
    equal_runs: list[_Run]
    bases: PositionPairs
    """The offsets of the bases under X, which must differ, and then of those under `=`."""
    unequal_count: int
    most_hidden: int
    """How many of `bases` may be N. Nine in ten of all the bases that it pairs up must be compared."""


class _Seeds(NamedTuple):
    """The words of the CIGAR that are searched for."""

    size: int
    best: _Offsets
    best_follows_x: bool
    spares: list[_Offsets]
    """Further words, for the places at which N hides the best. There are none if no window has N."""


class _GaveUpError(Exception):
    """The search would take too long."""


def true_places(
    operations: Iterable[tuple[int, str]], query: Window, target: Window, near: tuple[int, int]
) -> list[tuple[int, int]] | None:
    """List the starts of query and target at which a CIGAR is true on the forward strand.

    At most 200 are listed, and those nearest to the pair of starts `near` come first. None means that the
    places are unknown: the search would take too long, or the CIGAR has no `=` or is over a tenth M.
    """
    if max(query.length, target.length) > LONGEST_SEQUENCE:
        return None
    pattern = _read_pattern(operations, query, target)
    if not pattern:
        return []
    if pattern.most_hidden < 0 or not pattern.equal_runs:
        return None
    near_query, near_target = near
    try:
        search = _Search(pattern, query, target)
        starts = search.find_nearest(_Offsets(near_query - query.start, near_target - target.start))
    except _GaveUpError:
        return None
    return [(query.start + in_query, target.start + in_target) for in_query, in_target in zipped(*starts)]


def _read_pattern(
    operations: Iterable[tuple[int, str]], query: Window, target: Window
) -> _CigarPattern | None:
    """Work out what a CIGAR demands. Return None if it is too long for the windows."""
    runs: dict[str, list[_Run]] = {"X": [], "=": [], "M": []}
    query_length = 0
    target_length = 0
    previous_letter = ""
    for count, letter in operations:
        if not count:
            continue
        if letter in runs:
            is_word_after_x = previous_letter == "X" and count >= _SHORT_WORD
            runs[letter].append(_Run(is_word_after_x, count, _Offsets(query_length, target_length)))
        if letter in ADVANCES_QUERY:
            query_length += count
        if letter in ADVANCES_TARGET:
            target_length += count
        previous_letter = letter
    if query_length > query.length or target_length > target.length:
        return None

    compared_runs = runs["X"] + runs["="]
    lengths = np.array([run.length for run in compared_runs], np.int64)
    bases = PositionPairs(
        expand(np.array([run.offsets.query for run in compared_runs], np.int64), lengths),
        expand(np.array([run.offsets.target for run in compared_runs], np.int64), lengths),
    )
    unequal_count = sum(run.length for run in runs["X"])
    # The bases under M prove nothing, so they count as hidden from the start.
    under_m = sum(run.length for run in runs["M"])
    most_hidden = (len(bases.query) + under_m) // 10 - under_m
    return _CigarPattern(query_length, target_length, runs["="], bases, unequal_count, most_hidden)


def _choose_seeds(pattern: _CigarPattern, has_n: bool) -> _Seeds:
    """Choose the words to search for. One after an X is best, since few equal words follow a mismatch."""
    best = max(pattern.equal_runs)
    size = best.length
    if best.is_word_after_x:
        size = _LONG_WORD if best.length >= _LONG_WORD else _SHORT_WORD
    elif has_n:
        size = min(best.length, max(_LONG_WORD, best.length // _SPARE_WORDS))

    spares = []
    if has_n:
        words = [
            _Offsets(run.offsets.query + step, run.offsets.target + step)
            for run in pattern.equal_runs
            for step in range(0, run.length - size + 1, size)
        ]
        spacing = len(words) // _SPARE_WORDS + 1
        spares = words[::spacing] + words[-1:]
    return _Seeds(size, best.offsets, best.is_word_after_x, spares)


class _Search:
    """One CIGAR in two windows. All starts here count from the start of their window."""

    def __init__(self, pattern: _CigarPattern, query: Window, target: Window) -> None:
        self._pattern = pattern
        self._query_window = query
        self._target_window = target
        self._query, query_has_n = read_window(query)
        self._target, target_has_n = read_window(target)
        self._seeds = _choose_seeds(pattern, query_has_n or target_has_n)

    def find_nearest(self, near: _Offsets) -> PositionPairs:
        """Find the true places, the nearest first. Raises _GaveUpError."""
        target_is_fixed = len(self._target) == self._pattern.target_length
        candidates = self._propose_for_fixed_target() if target_is_fixed else self._propose_anywhere()
        groups = [self._keep_within_windows(starts) for starts in candidates]
        starts = concatenate(groups)
        if len(starts.query) > 1:
            starts = self._keep_true(starts, min(self._pattern.unequal_count, _FIRST_PROBES))
            if len(groups) > 1:  # Several words may have found the same place.
                starts = PositionPairs(*np.unique(np.array(starts), axis=1))
            distance = abs(starts.query.astype(np.int64) - near.query)
            distance += abs(starts.target.astype(np.int64) - near.target)
            starts = take(starts, np.lexsort((starts.query, distance)))

        # In a repeat, most candidates are true. So they are compared in growing groups, until enough are.
        true_starts = take(starts, slice(0))
        tried_count = 0
        while tried_count < len(starts.query) and len(true_starts.query) < _MOST_PLACES:
            group = take(starts, slice(tried_count, 2 * tried_count + _MOST_PLACES))
            true_starts = concatenate([true_starts, self._keep_true(group, len(self._pattern.bases.query))])
            tried_count += len(group.query)
        return take(true_starts, slice(_MOST_PLACES))

    def _propose_for_fixed_target(self) -> Iterator[PositionPairs]:
        """Yield candidates if the target fills its window. Its words are then known, and can be looked up."""
        size = self._seeds.size
        width = min(size, _BASES_PER_BYTE)
        searchable_query = read_searchable(self._query_window, width)
        for seed in self._seeds.best, *self._seeds.spares:
            word = self._target[seed.target : seed.target + size]
            positions = [] if UNKNOWN in word else _find_all(make_searchable(word, width), searchable_query)
            query_starts = np.array(positions, np.int64) - seed.query
            yield PositionPairs(query_starts, np.zeros_like(query_starts))

    def _propose_anywhere(self) -> Iterator[PositionPairs]:
        """Yield a candidate for each pair of equal words in the two windows."""
        seeds = self._seeds
        pairs = pair_words_of_windows(
            self._query_window, self._target_window, seeds.size, seeds.best_follows_x
        )
        yield _to_starts(_give_up_without(pairs), seeds.best)
        if not seeds.spares:
            return

        # A place that N hides must be found too, or its copy elsewhere would seem to be the only one.
        in_query = [spare.query for spare in seeds.spares]
        is_wanted = self._mark_spares(self._query, self._pattern.query_length, seeds.best.query, in_query)
        if is_wanted.any():
            pairs = _give_up_without(
                pair_equal_words(self._query, self._target, seeds.size, is_wanted=is_wanted)
            )
            yield from (_to_starts(pairs, spare) for spare in seeds.spares)

        in_target = [spare.target for spare in seeds.spares]
        is_wanted = self._mark_spares(self._target, self._pattern.target_length, seeds.best.target, in_target)
        if is_wanted.any():
            pairs = _give_up_without(
                pair_equal_words(self._target, self._query, seeds.size, is_wanted=is_wanted)
            )
            yield from (_to_starts(pairs.swap(), spare) for spare in seeds.spares)

    def _mark_spares(self, codes: Bytes, length: int, best_offset: int, spare_offsets: list[int]) -> Flags:
        """Mark, on one side, the spare words of each start at which N hides the best word but little else."""
        is_n = codes == UNKNOWN
        n_in_range = window_sums(is_n, length)
        n_in_best_word = window_sums(is_n, self._seeds.size)[best_offset : best_offset + len(n_in_range)]
        # N does no harm at a base that is not compared, such as an inserted one.
        most_n = self._pattern.most_hidden + (length - len(self._pattern.bases.query))
        hidden_starts = np.flatnonzero((n_in_range <= most_n) & (n_in_best_word > 0))
        is_spare = np.zeros(len(codes), np.bool_)
        is_spare[np.add.outer(hidden_starts, spare_offsets)] = True
        return is_spare

    def _keep_within_windows(self, starts: PositionPairs) -> PositionPairs:
        last_query_start = len(self._query) - self._pattern.query_length
        last_target_start = len(self._target) - self._pattern.target_length
        query_fits = (starts.query >= 0) & (starts.query <= last_query_start)
        target_fits = (starts.target >= 0) & (starts.target <= last_target_start)
        return take(starts, query_fits & target_fits)

    def _keep_true(self, starts: PositionPairs, base_count: int) -> PositionPairs:
        """Keep the starts at which the pattern's first bases hold. Raises _GaveUpError.

        Each round drops the starts that fail. The fewer are left, the more bases are compared at once.
        """
        pattern = self._pattern
        hidden_count = np.zeros(len(starts.query), np.int32)
        next_base = 0
        compared_count = 0
        while next_base < base_count and len(starts.query):
            stop = min(base_count, next_base + _BASES_AT_ONCE // len(starts.query) + 1)
            # These have a row for each start, and a column for each base of this round.
            query_bases = self._query[starts.query[:, None] + pattern.bases.query[next_base:stop]]
            target_bases = self._target[starts.target[:, None] + pattern.bases.target[next_base:stop]]
            is_n = (query_bases | target_bases) >= UNKNOWN
            must_differ = np.arange(next_base, stop) < pattern.unequal_count
            is_right = (query_bases != target_bases) == must_differ

            hidden_count += is_n.sum(axis=1, dtype=np.int32)
            holds = (is_right | is_n).all(axis=1) & (hidden_count <= pattern.most_hidden)
            starts = PositionPairs(starts.query[holds], starts.target[holds])
            hidden_count = hidden_count[holds]
            next_base = stop
            compared_count += query_bases.size
            if compared_count > _MOST_BASES_COMPARED:
                raise _GaveUpError
        return starts


def _find_all(word: bytes, text: bytes) -> list[int]:
    """List each position of a word, overlapping ones too. Raises _GaveUpError."""
    positions = []
    position = text.find(word)
    while position >= 0:
        positions.append(position)
        if len(positions) == _MOST_OCCURRENCES:
            raise _GaveUpError
        position = text.find(word, position + 1)
    return positions


def _to_starts(words: PositionPairs, seed: _Offsets) -> PositionPairs:
    """Return where the two ranges start, if each of these pairs of words is the seed."""
    return PositionPairs(words.query - seed.query, words.target - seed.target)


def _give_up_without(pairs: PositionPairs | None) -> PositionPairs:
    if pairs is None:
        raise _GaveUpError
    return pairs
