"""Find the places, in two stretches of sequence, at which a CIGAR is exactly true.

A run of `=` must lie on a word that both stretches have, so each pair of equal words is a candidate. With
`1=1X2=`, the query TTGCAC and the target GTAC, the word AC pairs 4 with 2, which gives the starts 2 and 0.
The X then rule out nearly all candidates, and the few that are left are compared in full.
"""

from collections.abc import Iterable, Iterator
from itertools import islice
from threading import Lock
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache, cached

from pfflint.arrays import Bytes, Integers, expand
from pfflint.coordinates import ADVANCES_QUERY, ADVANCES_TARGET
from pfflint.genomes.comparison import CODES, UNKNOWN
from pfflint.genomes.genome import Contig
from pfflint.genomes.words import LONGEST_SEQUENCE, equal_words, window_sums

_MOST_PLACES = 200
_BASES_PER_BYTE = 3
_CACHE_BYTES = 50_000_000
_ENTRY_BYTES = 1000
# Few sizes, so that the regions of one gap can share their pairs of words.
_WORD_SIZES = (24, 12)
_SPARE_WORDS, _FIRST_PROBES = 8, 3
_MOST_OCCURRENCES, _MOST_BASES_COMPARED, _BASES_AT_ONCE = 100_000, 300_000_000, 1 << 16


class Window(NamedTuple):
    contig: Contig
    start: int
    end: int


class _Content(NamedTuple):
    """The bases of a window, as 0 to 3 for A, C, G and T, and as UNKNOWN for any other."""

    codes: Bytes
    has_n: bool


# The regions of one gap between core rows are all searched for in the same windows.
@cached(LRUCache(_CACHE_BYTES, lambda content: len(content.codes) + _ENTRY_BYTES), lock=Lock())
def _read(window: Window) -> _Content:
    text = window.contig.bases(window.start, window.end).translate(CODES)
    return _Content(np.frombuffer(text, np.uint8), UNKNOWN in text)


@cached(LRUCache(_CACHE_BYTES, lambda text: len(text) + _ENTRY_BYTES), lock=Lock())
def _read_searchable(window: Window, width: int) -> bytes:
    return _searchable(_read(window).codes, width)


def _searchable(codes: Bytes, width: int) -> bytes:
    """Write `width` bases into each byte: 0 1 2 3 becomes 01 12 23. More letters let `find` skip further."""
    count = max(len(codes) - width + 1, 0)
    packed = np.zeros(count, np.uint8)
    for offset in range(width):
        packed *= UNKNOWN + 1
        packed += codes[offset : offset + count]
    return packed.tobytes()


class _Run(NamedTuple):
    """An operation `=` or X. Those that sort last are the best to search for."""

    follows_x: bool
    length: int
    offsets: tuple[int, int]


class _Pattern(NamedTuple):
    """What a CIGAR says. Here and below, each pair is of the query and the target."""

    lengths: tuple[int, int]
    matches: list[_Run]
    bases: Integers
    """Two rows: the offsets of the bases under X, and then of those under `=`."""
    unequal: int
    may_hide: int
    """Nine in ten of the bases that it pairs up must be compared. This many of `bases` may be N."""


class _Seeds(NamedTuple):
    """The words that are searched for. The first is enough where it is not hidden by N."""

    size: int
    follows_x: bool
    offsets: list[tuple[int, int]]


class _GaveUpError(Exception):
    pass


def true_places(
    operations: Iterable[tuple[int, str]], query: Window, target: Window, near: tuple[int, int]
) -> list[tuple[int, int]] | None:
    """The starts at each place, the nearest first, and at most 200. None if the search gave up."""
    windows = query, target
    if max(each.end - each.start for each in windows) > LONGEST_SEQUENCE:
        return None
    if not (pattern := _pattern(operations, windows)):
        return []
    if pattern.may_hide < 0 or not pattern.matches:
        return None
    contents = _read(query), _read(target)
    codes = contents[0].codes, contents[1].codes
    origins = np.array([[query.start], [target.start]])
    room = np.array([[len(each) - length] for each, length in zip(codes, pattern.lengths, strict=True)])
    try:
        candidates = _starts(pattern, windows, contents)
        found = [each[:, ((each >= 0) & (each <= room)).all(axis=0)] for each in candidates]
        starts = _nearest_true(pattern, codes, found, np.array(near)[:, None] - origins)
    except _GaveUpError:
        return None
    return list(zip(*(starts + origins).tolist(), strict=True))


def _pattern(operations: Iterable[tuple[int, str]], windows: tuple[Window, Window]) -> _Pattern | None:
    """None if it is too long for the windows."""
    runs: dict[str, list[_Run]] = {"X": [], "=": [], "M": []}
    ours, theirs, previous = 0, 0, ""
    for count, letter in operations:
        if count and letter in runs:
            runs[letter].append(_Run(previous == "X" and count >= _WORD_SIZES[-1], count, (ours, theirs)))
        ours, theirs = ours + count * (letter in ADVANCES_QUERY), theirs + count * (letter in ADVANCES_TARGET)
        previous = letter if count else previous
    if any(length > each.end - each.start for length, each in zip((ours, theirs), windows, strict=True)):
        return None
    unequal, equal, under_m = (sum(each.length for each in own) for own in runs.values())
    table = [(each.length, *each.offsets) for each in (*runs["X"], *runs["="])]
    lengths, *offsets = np.array(table, np.int64).reshape(-1, 3).T
    bases = np.array([expand(each, lengths) for each in offsets])
    return _Pattern((ours, theirs), runs["="], bases, unequal, (unequal + equal + under_m) // 10 - under_m)


def _seeds(pattern: _Pattern, has_n: bool) -> _Seeds:
    follows_x, size, best = max(pattern.matches)
    if follows_x:
        size = next(each for each in _WORD_SIZES if each <= size)
    elif has_n:
        size = min(size, max(_WORD_SIZES[0], size // _SPARE_WORDS))
    runs = pattern.matches if has_n else []
    words = [(a + at, b + at) for _, length, (a, b) in runs for at in range(0, length - size + 1, size)]
    return _Seeds(size, follows_x, [best, *words[:: len(words) // _SPARE_WORDS + 1], *words[-1:]])


def _starts(
    pattern: _Pattern, windows: tuple[Window, Window], contents: tuple[_Content, _Content]
) -> Iterator[Integers]:
    """Candidates, as two rows of starts within the windows."""
    codes = contents[0].codes, contents[1].codes
    seeds = _seeds(pattern, any(content.has_n for content in contents))
    if len(codes[1]) == pattern.lengths[1]:
        width = min(seeds.size, _BASES_PER_BYTE)
        bases = _read_searchable(windows[0], width)
        for ours, theirs in seeds.offsets:
            word = codes[1][theirs : theirs + seeds.size]
            occurrences = _occurrences(_searchable(word, width), bases)
            found = [] if UNKNOWN in word else list(islice(occurrences, _MOST_OCCURRENCES))
            if len(found) == _MOST_OCCURRENCES:
                raise _GaveUpError
            yield np.array([found, [ours] * len(found)], np.int64) - ours
        return
    first, *spares = (np.array(each, np.int32)[:, None] for each in seeds.offsets)
    yield _or_give_up(_equal_words(*windows, seeds.size, seeds.follows_x)) - first
    # A place that is overlooked would leave its copy as the only one.
    for side in (0, 1) if spares else ():
        is_n, length = codes[side] == UNKNOWN, pattern.lengths[side]
        in_range, in_word = window_sums(is_n, length), window_sums(is_n, seeds.size)[first.item(side) :]
        may_hide = pattern.may_hide + length - pattern.bases.shape[1]
        if len(hidden := np.flatnonzero((in_range <= may_hide) & (in_word[: len(in_range)] > 0))):
            wanted, order = np.zeros(len(is_n), np.bool_), -1 if side else 1
            wanted[np.add.outer(hidden, [each.item(side) for each in spares])] = True
            pairs = _or_give_up(equal_words(codes[side], codes[1 - side], seeds.size, wanted=wanted))[::order]
            yield from (pairs - each for each in spares)


def _occurrences(word: bytes, bases: bytes) -> Iterator[int]:
    at = -1
    while (at := bases.find(word, at + 1)) >= 0:
        yield at


def _equal_words(query: Window, target: Window, size: int, after_mismatch: bool) -> Integers | None:
    # Two samples take turns as the representative, and the pairs are the same either way.
    if query.contig.genome.source <= target.contig.genome.source:
        return _pair_words(query, target, size, after_mismatch)
    turned = _pair_words(target, query, size, after_mismatch)
    return None if turned is None else turned[::-1]


@cached(LRUCache(_CACHE_BYTES, lambda pairs: getattr(pairs, "nbytes", 0) + _ENTRY_BYTES), lock=Lock())
def _pair_words(first: Window, second: Window, size: int, after_mismatch: bool) -> Integers | None:
    return equal_words(_read(first).codes, _read(second).codes, size, after_mismatch)


def _or_give_up(pairs: Integers | None) -> Integers:
    if pairs is None:
        raise _GaveUpError
    return pairs


def _nearest_true(
    pattern: _Pattern, codes: tuple[Bytes, Bytes], found: list[Integers], near: Integers
) -> Integers:
    starts = np.hstack(found)
    if starts.shape[1] > 1:
        starts = _holding(pattern, codes, starts, min(pattern.unequal, _FIRST_PROBES))
        starts = np.unique(starts, axis=1) if len(found) > 1 else starts
        starts = starts[:, np.lexsort((starts[0], abs(starts - near).sum(axis=0)))]
    kept, done = starts[:, :0], 0
    while done < starts.shape[1] and kept.shape[1] < _MOST_PLACES:
        some = starts[:, done : 2 * done + _MOST_PLACES]
        kept = np.hstack([kept, _holding(pattern, codes, some, pattern.bases.shape[1])])
        done += some.shape[1]
    return kept[:, :_MOST_PLACES]


def _holding(pattern: _Pattern, codes: tuple[Bytes, Bytes], starts: Integers, stop: int) -> Integers:
    """The starts at which the pattern's first `stop` bases hold. The fewer are left, the more at once."""
    done, compared, hidden = 0, 0, np.zeros(starts.shape[1], np.int32)
    while done < stop and starts.shape[1]:
        at = np.arange(done, min(stop, done + _BASES_AT_ONCE // starts.shape[1] + 1))
        ours, theirs = (codes[side][starts[side][:, None] + pattern.bases[side, at]] for side in (0, 1))
        is_n = (ours | theirs) >= UNKNOWN
        hidden = hidden + is_n.sum(axis=1, dtype=np.int32)
        is_true = (ours != theirs) == (at < pattern.unequal)
        holds = (is_true | is_n).all(axis=1) & (hidden <= pattern.may_hide)
        starts, hidden, done = starts[:, holds], hidden[holds], done + len(at)
        if (compared := compared + ours.size) > _MOST_BASES_COMPARED:
            raise _GaveUpError
    return starts
