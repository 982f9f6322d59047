"""Small operations on NumPy arrays that several parts share."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[Any]
"""64 bits wide, or Python's own integers where one of them is too large for that."""
Flags = NDArray[np.bool_]
Bytes = NDArray[np.uint8]


def byte_table(letters: str) -> Flags:
    """Indexed with a byte, it says whether that is one of these."""
    return np.isin(np.arange(256), list(letters.encode()))


def changes(*columns: NDArray[Any]) -> Flags:
    """Whether any column differs from the entry before. The first entry does."""
    changed = np.zeros(len(columns[0]), np.bool_)
    changed[:1] = True
    for column in columns:
        changed[1:] |= column[1:] != column[:-1]
    return changed


def sorted_set(values: Integers) -> Integers:
    """As `np.unique`, which hashes, and so is slow on values that are nearly in order."""
    values = np.sort(values)
    return values[changes(values)]


def selection(chosen: Flags) -> Integers | slice:
    """An index of the chosen entries. If those are all, as they mostly are, it copies nothing."""
    return slice(None) if chosen.all() else np.flatnonzero(chosen)


def run_bounds(is_first: Flags) -> Iterator[tuple[int, int]]:
    """Where each run of entries starts and stops."""
    return pairwise([*np.flatnonzero(is_first).tolist(), len(is_first)])


def offsets(sizes: Integers) -> Integers:
    """Where each of these sizes starts, if they are laid end to end."""
    starts: Integers = np.cumsum(sizes) - sizes
    return starts


def expand(starts: Integers, sizes: Integers) -> Integers:
    """The members of each `range(start, start + size)`, one range after the other."""
    members: Integers = np.repeat(starts - offsets(sizes), sizes) + np.arange(sizes.sum())
    return members


def distinct(*keys: NDArray[Any]) -> tuple[Integers, Integers]:
    """The first entry with each combination of keys, and for every entry the number of its combination."""
    varying = [key for key in keys if (key != key[:1]).any()] or [keys[0]]
    order = np.lexsort(varying)
    is_new = changes(*(key[order] for key in varying))
    numbers = np.empty(len(order), np.int64)
    numbers[order] = np.cumsum(is_new) - 1
    return order[is_new], numbers


def first_of(groups: Integers, chosen: Flags, size: int) -> Integers:
    """For each of `size` groups, its first chosen member, or -1."""
    members, firsts = np.flatnonzero(chosen), np.full(size, len(groups))
    np.minimum.at(firsts, groups[members], members)
    return np.where(firsts < len(groups), firsts, -1)


def lookup(values: NDArray[Any], indices: Integers, missing: object = 0) -> NDArray[Any]:
    """`values[indices]`, where the index -1 stands for none."""
    found: NDArray[Any] = np.append(values, np.array(missing, values.dtype))[indices]
    return found


def integers(values: Sequence[int]) -> Integers:
    """An array that holds these exactly, and in which they can be added."""
    return np.array(values, np.int64 if max(values, default=0) < 1 << 60 else object)
