"""Lists that move to disk when they grow large: in the order in which their entries came, or sorted."""

import os
import pickle
import weakref
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from heapq import merge
from tempfile import SpooledTemporaryFile, TemporaryFile
from typing import IO, Any, Generic, NamedTuple, TypeVar

from pfflint.errors import using_scratch
from pfflint.source.replace import discard

Element = TypeVar("Element")
_IN_MEMORY_BYTES = 1 << 24
# A small file has no more blocks than this, and should not pay for pickling.
_ELEMENTS_KEPT_AS_OBJECTS = 4
_HELD_ELEMENTS = 8000
_ELEMENTS_PER_PAGE = 200


def scratch_file(owner: object) -> IO[bytes]:
    """Open a temporary file that stays in memory while it is small, and goes when its owner does."""
    stream = SpooledTemporaryFile(_IN_MEMORY_BYTES)  # noqa: SIM115
    weakref.finalize(owner, discard, stream)
    return stream


class _OnDisk(NamedTuple):
    offset: int


class DiskList(Generic[Element]):
    """A list that can be added to, and read any number of times."""

    def __init__(self, elements: Iterable[Element] = ()) -> None:
        self._elements: list[Element | _OnDisk] = []
        self._disk = scratch_file(self)
        for element in elements:
            self.append(element)

    @using_scratch()
    def append(self, element: Element) -> None:
        pickled = _try_to_pickle(element) if len(self._elements) >= _ELEMENTS_KEPT_AS_OBJECTS else None
        if not pickled:
            self._elements.append(element)
            return
        self._elements.append(_OnDisk(self._disk.seek(0, os.SEEK_END)))
        self._disk.write(pickled)
        self._disk.flush()

    def __iter__(self) -> Iterator[Element]:
        for element in self._elements:
            if isinstance(element, _OnDisk):
                self._disk.seek(element.offset)
                yield pickle.load(self._disk)
            else:
                yield element

    def __reduce__(self) -> tuple[Any, ...]:
        return DiskList, (list(self),)


def _try_to_pickle(element: object) -> bytes | None:
    try:
        return pickle.dumps(element, protocol=5)
    except Exception:  # A plugin's note may be anything, if it has not left its process.
        return None


class SortedDiskList(Generic[Element]):
    """A list that is read in the order of a key, with little of it in memory.

    Whenever 8,000 elements are held, the lower half goes to disk. Elements that come nearly in order thus
    form one sorted run there. Reading merges the runs, and holds one page of each.
    """

    def __init__(self, key: Callable[[Element], Any], elements: Iterable[Element] = ()) -> None:
        self.size = 0
        self._key = key
        self._held: list[Element] = []
        self._runs: list[list[int]] = []
        """For each run, the offsets of its pages."""
        self._last_key_on_disk: Any = None
        for element in elements:
            self.append(element)

    def append(self, element: Element) -> None:
        self.size += 1
        self._held.append(element)
        if len(self._held) >= _HELD_ELEMENTS:
            self._write_lower_half()

    def __iter__(self) -> Iterator[Element]:
        return merge(*map(self._read_run, self._runs), sorted(self._held, key=self._key), key=self._key)

    def __reduce__(self) -> tuple[Any, ...]:
        return SortedDiskList, (self._key, list(self))

    @cached_property
    def _disk(self) -> IO[bytes]:
        stream = TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, discard, stream)
        return stream

    def _read_run(self, page_offsets: list[int]) -> Iterator[Element]:
        for offset in page_offsets:
            self._disk.seek(offset)
            yield from pickle.load(self._disk)

    @using_scratch()
    def _write_lower_half(self) -> None:
        self._held.sort(key=self._key)
        lower_half = self._held[: _HELD_ELEMENTS // 2]
        self._held = self._held[_HELD_ELEMENTS // 2 :]
        if not self._runs or self._key(lower_half[0]) < self._last_key_on_disk:
            self._runs.append([])
        self._last_key_on_disk = self._key(lower_half[-1])
        for start in range(0, len(lower_half), _ELEMENTS_PER_PAGE):
            self._runs[-1].append(self._disk.seek(0, os.SEEK_END))
            pickle.dump(lower_half[start : start + _ELEMENTS_PER_PAGE], self._disk)
        self._disk.flush()
