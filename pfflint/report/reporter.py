"""What all report formats share."""

import json
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator
from typing import TextIO

from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.result import FileResult
from pfflint.report.overview import Catalogue
from pfflint.report.style import Style
from pfflint.report.summary import Summary


class Reporter(ABC):
    """`add` is called for each file, after the summary has taken it in. `finish` is called once."""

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
    def add(self, result: FileResult) -> None: ...

    @abstractmethod
    def finish(self) -> None: ...


class JsonList:
    """Writes a JSON list as its items come, one to a line."""

    def __init__(self, out: TextIO) -> None:
        self._out = out
        self._separator = "\n"
        out.write("[")

    def append(self, item: object) -> None:
        self._out.write(f"{self._separator}{json.dumps(item)}")
        self._separator = ",\n"

    def close(self) -> None:
        self._out.write("]" if self._separator == "\n" else "\n]")


def full_message(diagnostic: Diagnostic, separator: str = " ") -> str:
    return f"{diagnostic.message}.{separator}{diagnostic.help}" if diagnostic.help else diagnostic.message


def with_unique_fingerprints(result: FileResult) -> Iterator[tuple[Diagnostic, str]]:
    """Equal rows have equal fingerprints, so those are numbered."""
    seen: Counter[str] = Counter()
    for diagnostic in result.diagnostics:
        seen[diagnostic.fingerprint] += 1
        yield diagnostic, f"{diagnostic.fingerprint}:{seen[diagnostic.fingerprint]}"
