"""The core rows between which a realigned row lies."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Generic, TypeVar

import numpy as np

from pfflint import Batch, Range, Row
from pfflint.arrays import Flags, Integers

Noted = TypeVar("Noted")
RowAt = Callable[[int], Row]
# `row_at` reaches 16 batches back, which must hold a row and the core rows on both its sides.
_BATCHES_AHEAD, _BATCHES_KEPT = 7, 16


def are_core(batch: Batch) -> Flags:
    """For each row: whether it lies on the reference, and every sample has it."""
    rows, ranges = batch.columns(Row), batch.columns(Range)
    if batch.header.dialect == "ann":
        is_core = rows.is_type("SYN") & (rows.item_count == len(batch.header.columns))
        is_core[ranges.row_index[~ranges.is_counted]] = False
        return np.asarray(is_core)
    return np.asarray(rows.is_type("CORESYN") & ~rows.has_wrong_degree)


class Gaps(Generic[Noted]):
    """Holds what was noted of a batch until the core row after its realigned rows has come."""

    def __init__(self) -> None:
        self._cores: deque[Integers] = deque(maxlen=_BATCHES_KEPT)
        self._held: deque[tuple[int, Noted]] = deque()
        self.row_at: RowAt

    def add(self, cores: Integers, last_realigned: int, noted: Noted, row_at: RowAt) -> Iterator[Noted]:
        """Takes the lines of a batch's core rows. Gives the notes that need wait no longer."""
        self.row_at = row_at
        self._cores.append(cores)
        self._held.append((last_realigned, noted))
        while self._held and (self._held[0][0] <= cores.max(initial=0) or len(self._held) > _BATCHES_AHEAD):
            yield self._held.popleft()[1]

    def close(self) -> Iterator[Noted]:
        while self._held:
            yield self._held.popleft()[1]

    def lines_around(self, line: int) -> tuple[int, int]:
        """Those of the previous core row and of the next, or 0 if there is none."""
        before = next(
            (each[each < line][-1] for each in reversed(self._cores) if len(each) and each[0] < line), 0
        )
        after = next((each[each > line][0] for each in self._cores if len(each) and each[-1] > line), 0)
        return int(before), int(after)

    def rows_around(self, line: int) -> tuple[Row | None, Row | None]:
        before, after = self.lines_around(line)
        return self._row(before), self._row(after)

    def _row(self, line: int) -> Row | None:
        with suppress(LookupError):
            return self.row_at(line) if line else None
        return None
