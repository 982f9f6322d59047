"""Read the stretches of sequence in which a CIGAR is searched for, and keep the latest ones.

The regions of one gap between core rows are all searched for in the same windows, so each result is cached.
"""

from threading import Lock
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache, cached

from pfflint.arrays import Bytes
from pfflint.genomes.comparison import CODES, UNKNOWN
from pfflint.genomes.genome import Contig
from pfflint.genomes.words import PositionPairs, pair_equal_words

_CACHE_BYTES = 50_000_000
# What an entry takes beside its data.
_ENTRY_BYTES = 1000


class Window(NamedTuple):
    """An interbase stretch of a contig."""

    contig: Contig
    start: int
    end: int

    @property
    def length(self) -> int:
        return self.end - self.start


class WindowBases(NamedTuple):
    """The bases of a window, as 0 to 3 for A, C, G and T, and as UNKNOWN for any other."""

    codes: Bytes
    has_n: bool


@cached(LRUCache(_CACHE_BYTES, lambda bases: len(bases.codes) + _ENTRY_BYTES), lock=Lock())
def read_window(window: Window) -> WindowBases:
    text = window.contig.bases(window.start, window.end).translate(CODES)
    return WindowBases(np.frombuffer(text, np.uint8), has_n=UNKNOWN in text)


@cached(LRUCache(_CACHE_BYTES, lambda text: len(text) + _ENTRY_BYTES), lock=Lock())
def read_searchable(window: Window, width: int) -> bytes:
    return make_searchable(read_window(window).codes, width)


def make_searchable(codes: Bytes, width: int) -> bytes:
    """Write `width` bases into each byte: 0 1 2 3 becomes 01 12 23. More letters let `find` skip further."""
    count = max(len(codes) - width + 1, 0)
    packed = np.zeros(count, np.uint8)
    for offset in range(width):
        packed *= UNKNOWN + 1
        packed += codes[offset : offset + count]
    return packed.tobytes()


def pair_words_of_windows(
    query: Window, target: Window, size: int, after_mismatch: bool
) -> PositionPairs | None:
    """Pair up the equal words of two windows, as `pair_equal_words` does."""
    # Two samples take turns as the representative, and the pairs are the same either way.
    if query.contig.genome.source <= target.contig.genome.source:
        return _pair_words_once(query, target, size, after_mismatch)
    swapped = _pair_words_once(target, query, size, after_mismatch)
    return swapped.swap() if swapped else None


def _measure_pairs(pairs: PositionPairs | None) -> int:
    return _ENTRY_BYTES + (pairs.query.nbytes + pairs.target.nbytes if pairs else 0)


@cached(LRUCache(_CACHE_BYTES, _measure_pairs), lock=Lock())
def _pair_words_once(first: Window, second: Window, size: int, after_mismatch: bool) -> PositionPairs | None:
    return pair_equal_words(read_window(first).codes, read_window(second).codes, size, after_mismatch)
