"""A sorted table that grows by a block at a time."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from pfflint.arrays import Integers

# Merging needs a copy of what it merges, so this bounds the extra memory.
_LARGEST_MERGE = 1 << 19


class Layers:
    """Each layer is a list of columns, sorted by the first. Small layers are merged, so there are few.

    To delete an entry, set its second column to 0.
    """

    def __init__(self) -> None:
        self._layers: list[list[Integers]] = []
        self._unmerged: deque[list[Integers]] = deque()

    def __iter__(self) -> Iterator[list[Integers]]:
        # Merging waits until now, because the ranges of a sorted file are never looked up.
        while self._unmerged:
            self._merge(self._unmerged.popleft())
        return iter(self._layers)

    def add(self, keys: Integers, *values: Integers) -> None:
        if len(keys):
            self._unmerged.append([keys, *(each.astype(np.min_scalar_type(each.max())) for each in values)])

    def _merge(self, layer: list[Integers]) -> None:
        while self._layers and len(self._layers[-1][0]) <= min(
            2 * len(layer[0]), _LARGEST_MERGE - len(layer[0])
        ):
            joined = [np.concatenate(pair) for pair in zip(self._layers.pop(), layer, strict=True)]
            order = np.argsort(joined[0], kind="stable")
            order = order if joined[1].all() else order[joined[1][order] != 0]
            layer = [each[order] for each in joined]
        self._layers.append(layer)
