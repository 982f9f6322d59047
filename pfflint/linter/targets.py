"""The files that a linter works on: on disk, in a pipe, or in memory."""

import io
import sys
from contextlib import AbstractContextManager, ExitStack, nullcontext
from typing import IO, NamedTuple

from pfflint.engine.plan import Plan
from pfflint.source.paths import STDIN
from pfflint.source.replace import rereadable


class Target(NamedTuple):
    """One file, and how it is to be checked. Reports call it `plan.name`."""

    path: str
    plan: Plan
    size: int = 0
    """0 unless it is known to be an ordinary file."""
    searched: str | None = None
    """The folder whose search found it."""
    content: bytes | None = None
    """If this is given, it takes the place of whatever is at `path`."""


class TargetOpener:
    """Opens targets. What came through a pipe can be kept, so that it can be read again."""

    def __init__(self, cleanup: ExitStack) -> None:
        self._cleanup = cleanup
        self._kept: dict[str, IO[bytes]] = {}

    def open(self, target: Target) -> AbstractContextManager[IO[bytes]]:
        """Open a target at its start. Raises OSError."""
        if target.content is not None:
            return io.BytesIO(target.content)
        return self.open_path(target.path)

    def open_path(self, path: str) -> AbstractContextManager[IO[bytes]]:
        if kept := self._kept.get(path):
            kept.seek(0)
            return nullcontext(kept)
        return nullcontext(sys.stdin.buffer) if path == STDIN else open(path, "rb")

    def keep(self, path: str) -> None:
        """Make sure that a path can be opened several times, until the cleanup."""
        source = self._cleanup.enter_context(self.open_path(path))
        self._kept[path] = self._cleanup.enter_context(rereadable(source))
