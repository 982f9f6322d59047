"""What all report formats share."""

import json
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple, TextIO

from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.result import FileResult
from pfflint.engine.rule import Rule
from pfflint.model.findings import Cause
from pfflint.report.style import Style
from pfflint.report.summary import Summary
from pfflint.source.spans import Span


class Catalogue(NamedTuple):
    """All rules and causes that a run knows, by name."""

    rules: Mapping[str, Rule]
    causes: Mapping[str, Cause]


class Reporter(ABC):
    """Writes one report, as the results come."""

    def __init__(self, out: TextIO, summary: Summary, catalogue: Catalogue, style: Style) -> None:
        self.out = out
        self.summary = summary
        self.catalogue = catalogue
        self.style = style
        self.notes: list[str] = []
        """What the user should know about the report."""
        self.warnings: list[str] = []
        """What makes the report unsafe to rely on. These are shown even under --quiet."""
        self.start()

    def start(self) -> None:  # noqa: B027
        """Write whatever comes before the first file."""

    @abstractmethod
    def add(self, result: FileResult) -> None:
        """Report one file. The summary has taken it in already."""

    @abstractmethod
    def finish(self) -> None:
        """Write whatever comes after the last file."""


class JsonList:
    """Writes a JSON list as its items come, one to a line."""

    def __init__(self, out: TextIO) -> None:
        self._out = out
        self._is_empty = True
        out.write("[")

    def append(self, item: object) -> None:
        separator = "\n" if self._is_empty else ",\n"
        self._out.write(separator + json.dumps(item))
        self._is_empty = False

    def close(self) -> None:
        self._out.write("]" if self._is_empty else "\n]")


def span_of(finding: Diagnostic) -> Span:
    """Return where a finding lies in its line, counted from 0."""
    return Span(finding.line, finding.column - 1, finding.end_column - 1)


def join_message_and_help(finding: Diagnostic, separator: str = " ") -> str:
    return f"{finding.message}.{separator}{finding.help}" if finding.help else finding.message


def with_unique_fingerprints(result: FileResult) -> Iterator[tuple[Diagnostic, str]]:
    """Yield each finding with its fingerprint and a number, since equal rows have equal fingerprints."""
    uses: Counter[str] = Counter()
    for finding in result.diagnostics:
        uses[finding.fingerprint] += 1
        yield finding, f"{finding.fingerprint}:{uses[finding.fingerprint]}"
