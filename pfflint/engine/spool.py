"""Keep a file's diagnostics, on disk if there are many."""

from collections.abc import Iterator
from typing import IO, Any

from pfflint.engine.diagnostics import Diagnostic

_IN_MEMORY = 5000


class Spool:
    def __init__(self, diagnostics: list[Diagnostic] | None = None) -> None:
        self._latest = diagnostics or []
        self._disk: IO[bytes] | None = None
        self._offsets: list[int] = []

    def append(self, diagnostic: Diagnostic) -> None:
        self._latest.append(diagnostic)
        if len(self._latest) >= _IN_MEMORY:
            self._spill()

    def __iter__(self) -> Iterator[Diagnostic]:
        if self._disk:
            import pickle

            for offset in self._offsets:
                self._disk.seek(offset)
                yield from pickle.load(self._disk)
        yield from self._latest

    def __reduce__(self) -> tuple[Any, ...]:
        return Spool, (list(self),)

    def _spill(self) -> None:
        import pickle
        import tempfile
        import weakref

        if not self._disk:
            self._disk = tempfile.TemporaryFile()  # noqa: SIM115
            weakref.finalize(self, self._disk.close)
        self._offsets.append(self._disk.seek(0, 2))
        pickle.dump(self._latest, self._disk)
        self._latest = []
