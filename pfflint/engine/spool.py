"""Sort diagnostics or fixes, on disk if there are many."""

import pickle
import weakref
from collections.abc import Callable, Iterable, Iterator
from heapq import merge
from tempfile import TemporaryFile
from typing import IO, Any, Generic, TypeVar

from pfflint.errors import using_scratch
from pfflint.source.replace import discard

_IN_MEMORY, _PAGE = 8000, 200
Sorted = TypeVar("Sorted")


class Spool(Generic[Sorted]):
    """Entries that come nearly in order form one run on disk, of which one page is read at a time."""

    def __init__(self, key: Callable[[Sorted], Any], entries: Iterable[Sorted] = ()) -> None:
        self.size = 0
        self._key = key
        self._latest: list[Sorted] = []
        self._runs: list[list[int]] = []
        """The offsets of their pages."""
        for each in entries:
            self.append(each)

    def append(self, entry: Sorted) -> None:
        self.size += 1
        self._latest.append(entry)
        if len(self._latest) >= _IN_MEMORY:
            self._spill()

    def __iter__(self) -> Iterator[Sorted]:
        return merge(*map(self._read, self._runs), sorted(self._latest, key=self._key), key=self._key)

    def __reduce__(self) -> tuple[Any, ...]:
        return Spool, (self._key, list(self))

    def _read(self, run: list[int]) -> Iterator[Sorted]:
        for offset in run:
            self._disk.seek(offset)
            yield from pickle.load(self._disk)

    @using_scratch()
    def _spill(self) -> None:
        self._latest.sort(key=self._key)
        lower, self._latest = self._latest[: _IN_MEMORY // 2], self._latest[_IN_MEMORY // 2 :]
        if not self._runs:
            self._disk: IO[bytes] = TemporaryFile()  # noqa: SIM115
            self._highest = self._key(lower[-1])
            weakref.finalize(self, discard, self._disk)
        if not self._runs or self._key(lower[0]) < self._highest:
            self._runs.append([])
        self._highest = self._key(lower[-1])
        for at in range(0, len(lower), _PAGE):
            self._runs[-1].append(self._disk.seek(0, 2))
            pickle.dump(lower[at : at + _PAGE], self._disk)
        self._disk.flush()
