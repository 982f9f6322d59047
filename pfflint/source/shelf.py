"""Keep what the blocks of a file give, on disk if that is much."""

import pickle
import weakref
from collections.abc import Iterable, Iterator
from contextlib import suppress
from tempfile import SpooledTemporaryFile
from typing import IO, Any, Generic, TypeVar

from pfflint.errors import using_scratch
from pfflint.source.replace import discard

Entry = TypeVar("Entry")
_IN_MEMORY_BYTES, _KEPT_AS_THEY_ARE = 1 << 24, 4


def scratch_file(owner: object) -> IO[bytes]:
    """A temporary file that stays in memory while it is small, and goes when its owner does."""
    stream = SpooledTemporaryFile(_IN_MEMORY_BYTES)  # noqa: SIM115
    weakref.finalize(owner, discard, stream)
    return stream


class Shelf(Generic[Entry]):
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
        return Shelf, (list(self),)
