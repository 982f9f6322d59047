"""Small operations on NumPy arrays, for pfflint and for rules. `public.toml` lists the public ones."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[Any]
"""Mostly 64 bits wide. They are narrower while stored, and Python's own integers if one is too large."""
Flags = NDArray[np.bool_]
Bytes = NDArray[np.uint8]
Key = TypeVar("Key", bound=Hashable)
Parallel = TypeVar("Parallel", bound=tuple[Any, ...])


class Numbering(dict[Key, int]):
    """Numbers that hold for a whole file, for the tracks or names that each batch lists anew.

    >>> numbers = Numbering()
    >>> numbers.of(["Chr1", "Chr2"]), numbers.of(["Chr2", "Chr3"])
    (array([0, 1]), array([1, 2]))
    """

    def number(self, key: Key) -> int:
        """Return the key's number. A new key gets the next that is free."""
        return self.setdefault(key, len(self))

    def of(self, keys: Iterable[Key]) -> Integers:
        return np.array(list(map(self.number, keys)), np.int64)


def zipped(*columns: NDArray[Any]) -> Iterator[tuple[Any, ...]]:
    """Go through equally long columns entry by entry, as Python's own values, which are quicker in a loop.

    >>> list(zipped(np.array([1, 2]), np.array([10, 20])))
    [(1, 10), (2, 20)]
    """
    return zip(*(column.tolist() for column in columns), strict=True)


def take(columns: Parallel, chosen: Any) -> Parallel:
    """Pick the same entries from each column of a named tuple, by a mask, a slice or indices.

    >>> from collections import namedtuple
    >>> Ends = namedtuple("Ends", "start end")
    >>> take(Ends(np.array([1, 5]), np.array([4, 9])), [1])
    Ends(start=array([5]), end=array([9]))
    """
    return type(columns)(*(column[chosen] for column in columns))


def concatenate(parts: Sequence[Parallel]) -> Parallel:
    """Join named tuples of columns, column by column."""
    return type(parts[0])(*map(np.concatenate, zip(*parts, strict=True)))


def byte_table(letters: str) -> Flags:
    """Make a table that says, for each of the 256 bytes, whether it is one of these letters."""
    return np.isin(np.arange(256), list(letters.encode()))


def changes(*columns: NDArray[Any]) -> Flags:
    """Say for each entry whether any column differs from the entry before. The first entry does.

    >>> changes(np.array([7, 7, 9]))
    array([ True, False,  True])
    """
    changed = np.zeros(len(columns[0]), np.bool_)
    changed[:1] = True
    for column in columns:
        changed[1:] |= column[1:] != column[:-1]
    return changed


def sorted_set(values: Integers) -> Integers:
    """Sort the values, and drop their repeats. If they are nearly sorted, this beats `np.unique`."""
    values = np.sort(values)
    return values[changes(values)]


def selection(chosen: Flags) -> Integers | slice:
    """Make an index of the chosen entries. If those are all, as they mostly are, using it copies nothing."""
    return slice(None) if chosen.all() else np.flatnonzero(chosen)


def run_bounds(is_first: Flags) -> Iterator[tuple[int, int]]:
    """Yield where each run of entries starts and stops, given which entries start one.

    >>> list(run_bounds(changes(np.array([7, 7, 9]))))
    [(0, 2), (2, 3)]
    """
    return pairwise([*np.flatnonzero(is_first).tolist(), len(is_first)])


def run_ends(*columns: NDArray[Any]) -> tuple[Integers, Integers]:
    """Find the first and the last entry of each run in which no column changes.

    The last entry belongs to its run, unlike the stop of `run_bounds`.

    >>> run_ends(np.array([7, 7, 7, 9]))
    (array([0, 3]), array([2, 3]))
    """
    firsts = np.flatnonzero(changes(*columns))
    return firsts, np.append(firsts, len(columns[0]))[1:] - 1


def spread(sizes: Integers) -> tuple[Integers, Integers]:
    """List the members of groups of these sizes: the group of each, and its position in that group.

    >>> spread(np.array([2, 1]))
    (array([0, 0, 1]), array([0, 1, 0]))
    """
    groups = np.repeat(np.arange(len(sizes)), sizes)
    return groups, np.arange(len(groups)) - offsets(sizes)[groups]


def compact(numbers: Integers) -> Integers:
    """Store the numbers in 32 bits if they fit, which halves a note that is sent between processes.

    >>> compact(np.array([1, 2]))
    array([1, 2], dtype=int32)
    """
    fits = numbers.min(initial=0) >= -(1 << 31) and numbers.max(initial=0) < 1 << 31
    return numbers.astype(np.int32) if fits else numbers


def narrow(numbers: NDArray[Any]) -> NDArray[Any]:
    """Store the numbers in the smallest type that holds them, for columns that are kept for a whole file.

    Unlike the result of `compact`, this one is too narrow to calculate with until `widen` has undone it.
    """
    if numbers.dtype != np.int64:
        return numbers
    lowest = numbers.min(initial=0)
    highest = numbers.max(initial=0)
    # A signed type that holds -(n + 1) also holds n.
    hardest_to_hold = highest if lowest >= 0 else -max(-lowest, highest + 1)
    smallest_type = np.min_scalar_type(hardest_to_hold)
    return numbers.astype(smallest_type) if smallest_type.itemsize < numbers.itemsize else numbers


def widen(numbers: NDArray[Any]) -> NDArray[Any]:
    """Store integers in 64 bits again, so that sums cannot overflow. Other values stay as they are."""
    is_narrow = numbers.dtype.kind in "iu" and numbers.itemsize < 8
    return numbers.astype(np.int64) if is_narrow else numbers


def offsets(sizes: Integers) -> Integers:
    """Say where pieces of these sizes start, if they are laid end to end.

    >>> offsets(np.array([3, 1, 2]))
    array([0, 3, 4])
    """
    return np.asarray(np.cumsum(sizes) - sizes)


def expand(starts: Integers, sizes: Integers) -> Integers:
    """List the members of each `range(start, start + size)`, one range after the other.

    >>> expand(np.array([10, 50]), np.array([3, 1]))
    array([10, 11, 12, 50])
    """
    return np.asarray(np.repeat(starts - offsets(sizes), sizes) + np.arange(sizes.sum()))


def distinct(*keys: NDArray[Any]) -> tuple[Integers, Integers]:
    """Number the combinations of keys. Return the first entry with each, and the number of every entry.

    >>> distinct(np.array([9, 4, 9]), np.array([1, 1, 1]))
    (array([1, 0]), array([1, 0, 1]))
    """
    # A key that is the same throughout would only slow the sorting down.
    varying = [key for key in keys if (key != key[:1]).any()] or [keys[0]]
    order = np.lexsort(varying)
    is_new = changes(*(key[order] for key in varying))
    numbers = np.empty(len(order), np.int64)
    numbers[order] = np.cumsum(is_new) - 1
    return order[is_new], numbers


def first_of(groups: Integers, chosen: Flags, size: int) -> Integers:
    """Find, for each of `size` groups, its first chosen member, or -1. `groups` has each member's group.

    >>> first_of(np.array([0, 0, 1]), np.array([False, True, False]), 2)
    array([ 1, -1])
    """
    members = np.flatnonzero(chosen)
    firsts = np.full(size, len(groups))
    np.minimum.at(firsts, groups[members], members)
    return np.where(firsts < len(groups), firsts, -1)


def lookup(values: NDArray[Any], indices: Integers, missing: object = 0) -> NDArray[Any]:
    """Return `values[indices]`, where the index -1 stands for none, and gives the value `missing`.

    >>> lookup(np.array([5, 6]), np.array([1, -1]))
    array([6, 0])
    """
    return np.asarray(np.append(values, np.array(missing, values.dtype))[indices])


def integers(values: Sequence[int]) -> Integers:
    """Make an array that holds these exactly, and in which they can be added."""
    return np.array(values, np.int64 if max(values, default=0) < 1 << 60 else object)


def mix_hash(digest: Integers, first: Integers, last: Integers) -> Integers:
    """Mix two more numbers into 64 bits, with the constants of SplitMix64."""
    bits = (digest ^ _lowest_64_bits(first)) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> 30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> 27) ^ _lowest_64_bits(last)) * np.uint64(0x94D049BB133111EB)
    bits = (bits ^ (bits >> 31)) * np.uint64(0xBF58476D1CE4E5B9)
    return np.asarray(bits ^ (bits >> 29))


def _lowest_64_bits(numbers: Integers) -> Integers:
    if numbers.dtype == object:
        numbers = numbers & ((1 << 64) - 1)
    return numbers.astype(np.uint64)
