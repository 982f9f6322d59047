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
from pfflint.wording import printable, spell_for

# The exit codes.
PASSED = 0
FOUND = 1
FAILED = 2

_SECONDS_BEFORE_BAR = 1.0
_REDRAW_SECONDS = 0.1
_BAR_WIDTH = 30
_NARROWEST_REPORT = 50
_DEFAULT_REPORT_WIDTH = 100


def prepare_streams() -> None:
    """Make sure that the standard streams exist, and that any character can be written to them."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        stream = getattr(sys, name)
        if stream is None:  # The caller closed it.
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
        elif mode == "w" and isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def complain(message: str, level: str = "error") -> None:
    with suppress(OSError):
        print(f"pfflint: {level}: {spell_for(sys.stderr, printable(message))}", file=sys.stderr)


def wants_colour(out: TextIO) -> bool:
    if os.environ.get("NO_COLOR"):
        return False
    # CI sets FORCE_COLOR for its log, and not for the reports that a job keeps as files.
    if os.environ.get("FORCE_COLOR") and out in (sys.stdout, sys.stderr):
        return True
    return out.isatty() and os.environ.get("TERM") != "dumb"


def choose_width(out: TextIO) -> int:
    """Return what COLUMNS says, or the width of the terminal. A report in a file is the same everywhere."""
    if out not in (sys.stdout, sys.stderr):
        return _DEFAULT_REPORT_WIDTH
    columns = 0
    with suppress(OSError, ValueError):
        columns = int(os.environ.get("COLUMNS") or os.get_terminal_size(out.fileno()).columns)
    return max(columns, _NARROWEST_REPORT) if columns > 0 else _DEFAULT_REPORT_WIDTH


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


def _format_bar(share: float, text: str) -> str:
    filled = "#" * int(share * _BAR_WIDTH)
    return f"[{filled.ljust(_BAR_WIDTH, '-')}] {share:4.0%}  {text}"


class Console(Listener):
    """Shows notes, and on a terminal a progress bar, once a run has lasted a second."""

    def __init__(self, *, quiet: bool) -> None:
        self.total_bytes = 0
        self._is_quiet = quiet
        self._read_bytes = 0
        self._shows_bar = sys.stderr.isatty() and not quiet
        self._next_drawing = monotonic() + _SECONDS_BEFORE_BAR
        self._drawn = ""

    def note(self, message: str) -> None:
        if not self._is_quiet:
            complain(message, "note")

    def advance(self, size: int) -> None:
        self._read_bytes += size
        if self._shows_bar and monotonic() >= self._next_drawing:
            self._next_drawing = monotonic() + _REDRAW_SECONDS
            text = f"{self._read_bytes / 1e6:.0f} MB read"
            # A pipe has no size, and fixing reads a file several times.
            if self._read_bytes <= self.total_bytes:
                text = _format_bar(self._read_bytes / max(1, self.total_bytes), text)
            self._draw(text)

    def show_genomes(self, done: int, total: int) -> None:
        """Draw the bar at once, since a single genome can take minutes."""
        if done == total:
            self.clear()
        elif self._shows_bar:
            self._draw(_format_bar(done / total, f"indexing genome {done + 1} of {total}"))

    def clear(self) -> None:
        """Take the bar away, to make way for other output."""
        if self._drawn:
            self._draw("")

    def _draw(self, text: str) -> None:
        with suppress(OSError):  # The terminal or the report's reader may be gone, which is no file's fault.
            sys.stdout.flush()
            print(f"\r{text:<{len(self._drawn)}}\r", end="", file=sys.stderr, flush=True)
        self._drawn = text
