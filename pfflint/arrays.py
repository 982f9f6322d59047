"""Small operations on NumPy arrays that several parts share."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[Any]
"""64 bits wide, or Python's own integers where one of them is too large for that."""
Flags = NDArray[np.bool_]
Bytes = NDArray[np.uint8]


def as_bytes(text: str) -> Bytes:
    """One byte for each character, so that offsets hold in both. Any that is not ASCII becomes `?`."""
    return np.frombuffer(text.encode("ascii", "replace"), np.uint8)


def changes(*columns: NDArray[Any]) -> Flags:
    """Whether any column differs from the entry before. The first entry does."""
    changed = np.zeros(len(columns[0]), np.bool_)
    changed[:1] = True
    for column in columns:
        changed[1:] |= column[1:] != column[:-1]
    return changed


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
