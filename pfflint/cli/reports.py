"""The reports of one run, and the files that they are written to. All are fed from the same pass."""

import io
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import NamedTuple, TextIO

from pfflint.cli.console import Pipe, wants_colour, width_of
from pfflint.config.overwriting import is_stream, make_folder_for
from pfflint.engine.result import FileResult
from pfflint.errors import PfflintError, reason
from pfflint.report import FORMATS
from pfflint.report.reporter import Catalogue, Reporter
from pfflint.report.style import Style
from pfflint.report.summary import Summary
from pfflint.source.replace import appending, replacing


class ReportRequest(NamedTuple):
    flag: str
    format: str
    path: str | None
    """None for standard output."""
    limit: int


class Reports:
    def __init__(self, summary: Summary, catalogue: Catalogue, style: Style, pipe: Pipe) -> None:
        self._summary, self._catalogue, self._style, self._pipe = summary, catalogue, style, pipe
        self._reporters: list[tuple[Reporter, ReportRequest]] = []

    def open(self, wanted: list[ReportRequest], standard: TextIO, stack: ExitStack) -> None:
        """Old reports are replaced when the stack closes without an error."""
        streams = [stack.enter_context(report_file(each.path)) if each.path else standard for each in wanted]
        for each, stream in zip(wanted, streams, strict=True):
            self._start(each, stream, self._style)

    def log_summary(self) -> None:
        self._start(ReportRequest("", "text", None, 1), sys.stderr, self._style._replace(statistics=True))

    def add(self, result: FileResult) -> None:
        for reporter, wanted in self._reporters:
            with self._writing(wanted):
                reporter.add(result.limited(wanted.limit))

    def finish(self) -> list[str]:
        """Returns the notes on the reports."""
        for reporter, wanted in self._reporters:
            with self._writing(wanted):
                reporter.finish()
        return [note for reporter, _ in self._reporters for note in reporter.notes]

    @property
    def warnings(self) -> list[str]:
        return [warning for reporter, _ in self._reporters for warning in reporter.warnings]

    def _start(self, wanted: ReportRequest, stream: TextIO, style: Style) -> None:
        style = style._replace(
            colour=wants_colour(stream),
            width=width_of(stream) if wanted.limit and wanted.format == "text" else 0,
        )
        with self._writing(wanted):
            reporter = FORMATS[wanted.format].load_reporter()(stream, self._summary, self._catalogue, style)
            self._reporters.append((reporter, wanted))

    @contextmanager
    def _writing(self, wanted: ReportRequest) -> Iterator[None]:
        with blaming(wanted.path), self._pipe.may_break():
            yield


@contextmanager
def report_file(path: str) -> Iterator[TextIO]:
    """An old report stays until the new one is whole."""
    if not is_stream(path):
        make_folder_for(path)
    with ExitStack() as stack:
        with blaming(path):
            stream = stack.enter_context(appending(path) if is_stream(path) else replacing(path))
        out = io.TextIOWrapper(stream, "utf-8", "backslashreplace", write_through=True)
        yield out
        with blaming(path), suppress(BrokenPipeError):
            out.detach()
            stack.close()


@contextmanager
def blaming(path: str | None) -> Iterator[None]:
    """Around the writing of one report, so that its errors name it and no other."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise PfflintError(
            f"cannot write the report to {path or 'standard output'}: {reason(error)}"
        ) from error
