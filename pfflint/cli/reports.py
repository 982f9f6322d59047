"""The reports of one run. All are fed from the same pass."""

import sys
from contextlib import ExitStack
from typing import NamedTuple, TextIO

from pfflint.cli.console import wants_colour
from pfflint.cli.outputs import report_file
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
    def __init__(self, summary: Summary, catalogue: Catalogue, style: Style) -> None:
        self._summary, self._catalogue, self._style = summary, catalogue, style
        self._reporters: list[tuple[Reporter, int]] = []

    def open(self, wanted: list[Wanted], standard: TextIO, stack: ExitStack) -> None:
        """Old reports are replaced when the stack closes without an error."""
        streams = [stack.enter_context(report_file(each.path)) if each.path else standard for each in wanted]
        for each, stream in zip(wanted, streams, strict=True):
            self._start(each.format, stream, self._style, each.limit)

    def log_summary(self) -> None:
        self._start("text", sys.stderr, self._style._replace(statistics=True), 0)

    def add(self, outcome: Outcome) -> None:
        for reporter, limit in self._reporters:
            reporter.add(outcome.limited(limit))

    def finish(self) -> list[str]:
        """Returns the notes on the reports."""
        for reporter, _ in self._reporters:
            reporter.finish()
        return [note for reporter, _ in self._reporters for note in reporter.notes]

    def _start(self, format: str, stream: TextIO, style: Style, limit: int) -> None:
        style = style._replace(colour=wants_colour(stream))
        self._reporters.append((reporter_class(format)(stream, self._summary, self._catalogue, style), limit))
