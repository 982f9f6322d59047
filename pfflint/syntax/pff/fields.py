"""The tab-separated fields of a line, and the way back from their text to columns as written."""

import re
from bisect import bisect_left, bisect_right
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
    """The fixed fields are split off at once, and the cells only when one is asked for."""

    __slots__ = ("_lengths", "_texts", "cells", "fixed", "line")

    def __init__(self, line: Line, text: str, fixed_count: int) -> None:
        self.line = line
        self.fixed = text.split("\t", fixed_count)
        self.cells = self.fixed.pop()
        """The rest of the line, with the tabs between its cells."""
        self._texts: list[str] | None = None
        self._lengths: list[int] | None = None

    @property
    def texts(self) -> list[str]:
        if self._texts is None:
            self._texts = self.fixed + self.cells.split("\t")
        return self._texts

    def trimmed(self, index: int) -> "Field":
        """A fixed field or a name: spaces around it are dropped."""
        written = (self.fixed if index < len(self.fixed) else self.texts)[index]
        return Field(self, index, written.strip(), _LEADING_WHITESPACE)

    def squeezed(self, index: int) -> "Field":
        """A cell or an identifier: whitespace anywhere is dropped."""
        written = (self.fixed if index < len(self.fixed) else self.texts)[index]
        return Field(self, index, squeeze(written), _WHITESPACE)

    def offset(self, index: int) -> int:
        if self._lengths is None:
            self._lengths = [0, *accumulate(map(len, self.texts))]
        return self._lengths[index] + index


class Field:
    """`text` is what the grammar sees. `span` finds any part of it in the line."""

    __slots__ = ("_dropped", "_fields", "_gaps", "index", "text")

    def __init__(self, fields: Fields, index: int, text: str, dropped: re.Pattern[str]) -> None:
        self.index = index
        self.text = text
        self._fields = fields
        self._dropped = dropped
        self._gaps: tuple[list[int], list[int]] | None = None

    def span(self, start: int = 0, end: int | None = None) -> Span:
        end = len(self.text) if end is None else end
        if len(self.text) < len(self._fields.texts[self.index]):
            places, dropped = self._gaps or self._find_gaps()
            written_end = end + dropped[bisect_left(places, end)]
            start = start + dropped[bisect_right(places, start)] if start < end else written_end
            end = written_end
        offset = self._fields.offset(self.index)
        return self._fields.line.span(offset + start, offset + end)

    def _find_gaps(self) -> tuple[list[int], list[int]]:
        """Where in `text` whitespace was dropped, and how much of it up to each of those places."""
        places, dropped = [], [0]
        for gap in self._dropped.finditer(self._fields.texts[self.index]):
            places.append(gap.start() - dropped[-1])
            dropped.append(dropped[-1] + len(gap[0]))
        self._gaps = places, dropped
        return self._gaps
