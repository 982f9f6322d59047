"""The reports of one run. All are fed from the same pass."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import NamedTuple, TextIO

from pfflint.cli.console import Pipe, wants_colour, width_of
from pfflint.cli.outputs import blaming, report_file
from pfflint.engine.outcome import Outcome
from pfflint.report import reporter_class
from pfflint.report.overview import Catalogue
from pfflint.report.reporter import Reporter, Style
from pfflint.report.summary import Summary


class Wanted(NamedTuple):
    flag: str
    format: str
    path: str | None
    """None for standard output."""
    limit: int


class Reports:
    def __init__(self, summary: Summary, catalogue: Catalogue, style: Style, pipe: Pipe) -> None:
        self._summary, self._catalogue, self._style, self._pipe = summary, catalogue, style, pipe
        self._reporters: list[tuple[Reporter, Wanted]] = []

    def open(self, wanted: list[Wanted], standard: TextIO, stack: ExitStack) -> None:
        """Old reports are replaced when the stack closes without an error."""
        streams = [stack.enter_context(report_file(each.path)) if each.path else standard for each in wanted]
        for each, stream in zip(wanted, streams, strict=True):
            self._start(each, stream, self._style)

    def log_summary(self) -> None:
        self._start(Wanted("", "text", None, 1), sys.stderr, self._style._replace(statistics=True))

    def add(self, outcome: Outcome) -> None:
        for reporter, wanted in self._reporters:
            with self._writing(wanted):
                reporter.add(outcome.limited(wanted.limit))

    def finish(self) -> list[str]:
        """Returns the notes on the reports."""
        for reporter, wanted in self._reporters:
            with self._writing(wanted):
                reporter.finish()
        return [note for reporter, _ in self._reporters for note in reporter.notes]

    def _start(self, wanted: Wanted, stream: TextIO, style: Style) -> None:
        style = style._replace(
            colour=wants_colour(stream),
            width=width_of(stream) if wanted.limit and wanted.format == "text" else 0,
        )
        with self._writing(wanted):
            reporter = reporter_class(wanted.format)(stream, self._summary, self._catalogue, style)
            self._reporters.append((reporter, wanted))

    @contextmanager
    def _writing(self, wanted: Wanted) -> Iterator[None]:
        with blaming(wanted.path), self._pipe.may_break():
            yield
