"""Keep many things, on disk if they are much: in the order in which they came, or sorted."""

import pickle
import weakref
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from heapq import merge
from tempfile import SpooledTemporaryFile, TemporaryFile
from typing import IO, Any, Generic, TypeVar

from pfflint.errors import using_scratch
from pfflint.source.replace import discard

Entry = TypeVar("Entry")
_IN_MEMORY_BYTES, _KEPT_AS_THEY_ARE = 1 << 24, 4
_HELD_ENTRIES, _PAGE_ENTRIES = 8000, 200


def scratch_file(owner: object) -> IO[bytes]:
    """A temporary file that stays in memory while it is small, and goes when its owner does."""
    stream = SpooledTemporaryFile(_IN_MEMORY_BYTES)  # noqa: SIM115
    weakref.finalize(owner, discard, stream)
    return stream


class DiskList(Generic[Entry]):
    """A list that can be added to, and read any number of times."""

    def __init__(self, entries: Iterable[Entry] = ()) -> None:
        self._entries: list[tuple[Entry] | int] = []
        """Each is in a tuple, or is an offset in the file."""
        self._disk = scratch_file(self)
        for each in entries:
            self.append(each)

    @using_scratch()
    def append(self, entry: Entry) -> None:
        self._entries.append((entry,))
        if len(self._entries) > _KEPT_AS_THEY_ARE:
            pickled = b""
            with suppress(Exception):  # A plugin's note may be anything, if it has not left its process.
                pickled = pickle.dumps(entry, protocol=5)
            if pickled:
                self._entries[-1] = self._disk.seek(0, 2)
                self._disk.write(pickled)
                self._disk.flush()

    def __iter__(self) -> Iterator[Entry]:
        for each in self._entries:
            if isinstance(each, int):
                self._disk.seek(each)
            yield pickle.load(self._disk) if isinstance(each, int) else each[0]

    def __reduce__(self) -> tuple[Any, ...]:
        return DiskList, (list(self),)


class SortedDiskList(Generic[Entry]):
    """Entries that come nearly in order form one run on disk, of which one page is read at a time."""

    def __init__(self, key: Callable[[Entry], Any], entries: Iterable[Entry] = ()) -> None:
        self.size = 0
        self._key = key
        self._latest: list[Entry] = []
        self._runs: list[list[int]] = []
        """The offsets of their pages."""
        for each in entries:
            self.append(each)

    def append(self, entry: Entry) -> None:
        self.size += 1
        self._latest.append(entry)
        if len(self._latest) >= _HELD_ENTRIES:
            self._spill()

    def __iter__(self) -> Iterator[Entry]:
        return merge(*map(self._read, self._runs), sorted(self._latest, key=self._key), key=self._key)

    def __reduce__(self) -> tuple[Any, ...]:
        return SortedDiskList, (self._key, list(self))

    def _read(self, run: list[int]) -> Iterator[Entry]:
        for offset in run:
            self._disk.seek(offset)
            yield from pickle.load(self._disk)

    @using_scratch()
    def _spill(self) -> None:
        self._latest.sort(key=self._key)
        lower, self._latest = self._latest[: _HELD_ENTRIES // 2], self._latest[_HELD_ENTRIES // 2 :]
        if not self._runs:
            self._disk: IO[bytes] = TemporaryFile()  # noqa: SIM115
            self._highest = self._key(lower[-1])
            weakref.finalize(self, discard, self._disk)
        if not self._runs or self._key(lower[0]) < self._highest:
            self._runs.append([])
        self._highest = self._key(lower[-1])
        for at in range(0, len(lower), _PAGE_ENTRIES):
            self._runs[-1].append(self._disk.seek(0, 2))
            pickle.dump(lower[at : at + _PAGE_ENTRIES], self._disk)
        self._disk.flush()
