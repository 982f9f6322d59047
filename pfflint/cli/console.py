"""The standard streams: errors, colour, and the progress bar."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from time import monotonic
from typing import TextIO

from pfflint.linter import Listener
from pfflint.wording import printable

PASSED, FOUND, FAILED = 0, 1, 2
_QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.1
_BAR_WIDTH, _NARROWEST, _WIDTH = 30, 50, 100


def prepare_streams() -> None:
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        stream = getattr(sys, name)
        if stream is None:  # The caller closed it.
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
        elif mode == "w" and isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def complain(message: str, level: str = "error") -> None:
    with suppress(OSError):
        print(f"pfflint: {level}: {printable(message)}", file=sys.stderr)


def wants_colour(out: TextIO) -> bool:
    if os.environ.get("NO_COLOR"):
        return False
    # CI sets FORCE_COLOR for its log, and not for the reports that a job keeps as files.
    if os.environ.get("FORCE_COLOR") and out in (sys.stdout, sys.stderr):
        return True
    return out.isatty() and os.environ.get("TERM") != "dumb"


def width_of(out: TextIO) -> int:
    """That of the terminal, or what COLUMNS says. A report in a file is the same everywhere."""
    columns = 0
    with suppress(OSError, ValueError):
        columns = int(os.environ.get("COLUMNS") or os.get_terminal_size(out.fileno()).columns)
    return max(columns, _NARROWEST) if columns > 0 and out in (sys.stdout, sys.stderr) else _WIDTH


@dataclass
class Pipe:
    """A reader such as `head` may leave early. The run ends then, unless it has files to write."""

    has_other_outputs: bool
    is_broken: bool = False

    @contextmanager
    def may_break(self) -> Iterator[None]:
        try:
            yield
        except BrokenPipeError:
            self.is_broken = True
            if not self.has_other_outputs:
                raise


def _bar(share: float, text: str) -> str:
    return f"[{'#' * int(share * _BAR_WIDTH):-<{_BAR_WIDTH}}] {share:4.0%}  {text}"


class Console(Listener):
    """Shows notes, and on a terminal a progress bar, once a run has lasted a second."""

    def __init__(self, *, quiet: bool) -> None:
        self.total_bytes = 0
        self._is_quiet = quiet
        self._done = 0
        is_shown = sys.stderr.isatty() and not quiet
        self._next_drawing = monotonic() + _QUIET_SECONDS if is_shown else float("inf")
        self._drawn = ""

    def note(self, message: str) -> None:
        if not self._is_quiet:
            complain(message, "note")

    def advance(self, size: int) -> None:
        self._done += size
        if monotonic() >= self._next_drawing:
            self._next_drawing = monotonic() + _REDRAW_SECONDS
            text = f"{self._done / 1e6:.0f} MB read"
            # A pipe has no size, and fixing reads a file several times.
            if self._done <= self.total_bytes:
                text = _bar(self._done / max(1, self.total_bytes), text)
            self._draw(text)

    def show_genomes(self, done: int, total: int) -> None:
        """At once, since a single genome can take minutes."""
        if done == total:
            self.clear()
        elif self._next_drawing < float("inf"):
            self._draw(_bar(done / total, f"indexing genome {done + 1} of {total}"))

    def clear(self) -> None:
        """Take the bar away, to make way for other output."""
        if self._drawn:
            self._draw("")

    def _draw(self, text: str) -> None:
        with suppress(OSError):  # The terminal or the report's reader may be gone, which is no file's fault.
            sys.stdout.flush()
            print(f"\r{text:<{len(self._drawn)}}\r", end="", file=sys.stderr, flush=True)
        self._drawn = text
