"""The reports of one run, and the files that they are written to. All are fed from the same pass."""

import io
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import NamedTuple, TextIO

from pfflint.cli.console import Pipe, choose_width, wants_colour
from pfflint.config.overwriting import is_stream, make_folder_for
from pfflint.engine.result import FileResult
from pfflint.errors import PfflintError, reason
from pfflint.report import FORMATS
from pfflint.report.reporter import Catalogue, Reporter
from pfflint.report.style import Style
from pfflint.report.summary import Summary
from pfflint.source.replace import appending, replacing


class ReportRequest(NamedTuple):
    """One report that the user has asked for."""

    flag: str
    """The flag that asked for it, for messages."""
    format: str
    path: str | None
    """None for standard output."""
    limit: int
    """How many findings of a rule and file it shows. 0 is all."""


class Reports:
    """Passes each result on to every report."""

    def __init__(self, summary: Summary, catalogue: Catalogue, style: Style, pipe: Pipe) -> None:
        self._summary = summary
        self._catalogue = catalogue
        self._style = style
        self._pipe = pipe
        self._reporters: list[tuple[Reporter, ReportRequest]] = []

    def open(self, requests: list[ReportRequest], default_stream: TextIO, stack: ExitStack) -> None:
        """Start these reports. Old ones are replaced when the stack closes without an error."""
        # All are opened before any is written to.
        streams = [
            stack.enter_context(open_report_file(request.path)) if request.path else default_stream
            for request in requests
        ]
        for request, stream in zip(requests, streams, strict=True):
            self._start(request, stream, self._style)

    def log_summary(self) -> None:
        """Start one more report, which gives only the summary, on standard error."""
        request = ReportRequest(flag="", format="text", path=None, limit=1)
        self._start(request, sys.stderr, self._style._replace(statistics=True))

    def add(self, result: FileResult) -> None:
        for reporter, request in self._reporters:
            with self._writing(request):
                reporter.add(result.limited(request.limit))

    def finish(self) -> list[str]:
        """Finish each report, and return the notes on them."""
        for reporter, request in self._reporters:
            with self._writing(request):
                reporter.finish()
        return [note for reporter, _ in self._reporters for note in reporter.notes]

    @property
    def warnings(self) -> list[str]:
        return [warning for reporter, _ in self._reporters for warning in reporter.warnings]

    def _start(self, request: ReportRequest, stream: TextIO, style: Style) -> None:
        is_wrapped = request.format == "text" and request.limit > 0
        style = style._replace(colour=wants_colour(stream), width=choose_width(stream) if is_wrapped else 0)
        with self._writing(request):
            reporter_class = FORMATS[request.format].load_reporter()
            reporter = reporter_class(stream, self._summary, self._catalogue, style)
            self._reporters.append((reporter, request))

    @contextmanager
    def _writing(self, request: ReportRequest) -> Iterator[None]:
        with blaming_report(request.path), self._pipe.may_break():
            yield


@contextmanager
def open_report_file(path: str) -> Iterator[TextIO]:
    """Open a file or a stream for a report. An old report stays until the new one is whole."""
    if not is_stream(path):
        make_folder_for(path)
    with ExitStack() as stack:
        with blaming_report(path):
            stream = stack.enter_context(appending(path) if is_stream(path) else replacing(path))
        out = io.TextIOWrapper(stream, "utf-8", "backslashreplace", write_through=True)
        yield out
        with blaming_report(path), suppress(BrokenPipeError):
            out.detach()
            stack.close()


@contextmanager
def blaming_report(path: str | None) -> Iterator[None]:
    """Make any error in the writing of one report name that report, and no other."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        destination = path or "standard output"
        raise PfflintError(f"cannot write the report to {destination}: {reason(error)}") from error
