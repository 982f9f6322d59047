"""The tab-separated fields of a line, and the way back from their text to columns as written."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from pfflint.source.spans import Line, Span

# The groups are the spaces before a quoted field, what stands within the quotes, and the spaces after it.
_QUOTED = re.compile(r'(?<![^\t])(?P<before> *)"([^"\t]*)"(?P<after> *)(?![^\t])')
_WHITESPACE = re.compile(r"\s+")
_LEADING_WHITESPACE = re.compile(r"\A\s+")


def squeeze(text: str) -> str:
    """Remove all whitespace."""
    return "".join(text.split())


def unquote(text: str) -> str:
    """Remove the quotes around a line's fields."""
    return _QUOTED.sub(r"\1\2\3", text)


def find_first_quoted(line: Line) -> Span | None:
    """Return the first field that has quotes around it, with those quotes."""
    match = _QUOTED.search(line.text) if '"' in line.text else None
    return line.span(match.end("before"), match.start("after")) if match else None


def blank_quotes(text: str) -> str:
    """Turn the quotes around fields into spaces, which are dropped later and keep every column."""
    return _QUOTED.sub(r"\1 \2 \3", text) if '"' in text else text


class Fields:
    """A line, split at its tabs."""

    def __init__(self, line: Line, text: str) -> None:
        """`text` is the line with its quotes blanked."""
        self.line = line
        self.texts = text.split("\t")
        self._characters_before = [0, *accumulate(map(len, self.texts))]
        """For each field, without the tabs."""

    def trimmed(self, index: int) -> "Field":
        """Return a fixed field or a name, in which only the spaces around it are dropped."""
        return self._make_field(index, self.texts[index].strip(), _LEADING_WHITESPACE)

    def squeezed(self, index: int) -> "Field":
        """Return a cell or an identifier, in which whitespace anywhere is dropped."""
        return self._make_field(index, squeeze(self.texts[index]), _WHITESPACE)

    def _make_field(self, index: int, text: str, dropped: re.Pattern[str]) -> "Field":
        offset = self._characters_before[index] + index
        return Field(index, text, self.texts[index], self.line, offset, dropped)


@dataclass
class Field:
    """One field of a line. `text` is what the grammar sees, and `span` finds any part of it in the line."""

    index: int  # Its column, counted from 0.
    text: str  # Without the quotes and whitespace that are dropped.
    written: str  # With its whitespace.
    line: Line
    offset: int  # Where `written` starts in the line.
    dropped: re.Pattern[str]  # Matches what `text` lacks before its end.

    def span(self, start: int = 0, end: int | None = None) -> Span:
        """Where these characters of `text` are written, or all of them."""
        if end is None:
            end = len(self.text)
        if len(self.text) < len(self.written):
            # A span neither starts nor ends with whitespace that was dropped.
            gap_offsets, dropped_counts = self._gaps
            written_end = end + dropped_counts[bisect_left(gap_offsets, end)]
            start = start + dropped_counts[bisect_right(gap_offsets, start)] if start < end else written_end
            end = written_end
        return Span(self.line.number, self.offset + start, self.offset + end, self.line.text)

    @cached_property
    def _gaps(self) -> tuple[list[int], list[int]]:
        """Where in `text` whitespace was dropped, and how much of it in the first 0, 1, 2... of those gaps.

        For ` ab  c`, whose text is `abc`, these are [0, 2] and [0, 1, 3].
        """
        gap_offsets = []
        dropped_counts = [0]
        for gap in self.dropped.finditer(self.written):
            gap_offsets.append(gap.start() - dropped_counts[-1])
            dropped_counts.append(dropped_counts[-1] + len(gap[0]))
        return gap_offsets, dropped_counts
