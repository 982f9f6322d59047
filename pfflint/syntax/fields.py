"""The tab-separated fields of a line, and the way back from their text to columns as written."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from pfflint.source.spans import Line, Span

_QUOTED = re.compile(r'(?<![^\t])( *)"([^"\t]*)"( *)(?![^\t])')
_WHITESPACE = re.compile(r"\s+")
_LEADING_WHITESPACE = re.compile(r"\A\s+")


def squeeze(text: str) -> str:
    """The text without any whitespace."""
    return "".join(text.split())


def unquote(text: str) -> str:
    """A line without the quotes around its fields."""
    return _QUOTED.sub(r"\1\2\3", text)


def first_quoted(line: Line) -> Span | None:
    found = _QUOTED.search(line.text) if '"' in line.text else None
    return found and line.span(found.end(1), found.start(3))


def blank_quotes(text: str) -> str:
    """Turn the quotes around fields into spaces, which are dropped later and keep every column."""
    return _QUOTED.sub(r"\1 \2 \3", text) if '"' in text else text


class Fields:
    """`text` is the line with its quotes blanked."""

    def __init__(self, line: Line, text: str) -> None:
        self.line = line
        self.texts = text.split("\t")
        self._lengths = [0, *accumulate(map(len, self.texts))]

    def trimmed(self, index: int) -> "Field":
        """A fixed field or a name: spaces around it are dropped."""
        return self._field(index, self.texts[index].strip(), _LEADING_WHITESPACE)

    def squeezed(self, index: int) -> "Field":
        """A cell or an identifier: whitespace anywhere is dropped."""
        return self._field(index, squeeze(self.texts[index]), _WHITESPACE)

    def _field(self, index: int, text: str, dropped: re.Pattern[str]) -> "Field":
        return Field(index, text, self.texts[index], self.line, self._lengths[index] + index, dropped)


@dataclass
class Field:
    """`text` is what the grammar sees. `span` finds any part of it in the line."""

    index: int  # Its column, counted from 0.
    text: str  # Without the quotes and whitespace that are dropped.
    written: str  # With its whitespace.
    line: Line
    offset: int
    dropped: re.Pattern[str]

    def span(self, start: int = 0, end: int | None = None) -> Span:
        """Where these characters of `text` are written, or all of them."""
        end = len(self.text) if end is None else end
        if len(self.text) < len(self.written):
            places, dropped = self._gaps
            written_end = end + dropped[bisect_left(places, end)]
            start = start + dropped[bisect_right(places, start)] if start < end else written_end
            end = written_end
        return Span(self.line.number, self.offset + start, self.offset + end, self.line.text)

    @cached_property
    def _gaps(self) -> tuple[list[int], list[int]]:
        """Where in `text` whitespace was dropped, and how much of it up to each of those places."""
        places, dropped = [], [0]
        for gap in self.dropped.finditer(self.written):
            places.append(gap.start() - dropped[-1])
            dropped.append(dropped[-1] + len(gap[0]))
        return places, dropped
