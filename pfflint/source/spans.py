"""Places in a file."""

from typing import NamedTuple

LINE_ENDS = ("\r\n", "\n", "\r")


class Span(NamedTuple):
    """Characters `start` up to `end` of a line, counted from 0. Lines count from 1."""

    line: int  # The line's number.
    start: int  # The first character.
    end: int  # The character after the last.
    line_text: str = ""  # The whole line, where it is at hand.

    @property
    def text(self) -> str:
        """The characters that it covers."""
        return self.line_text[self.start : self.end]

    def through(self, other: "Span") -> "Span":
        """From the start of this span to the end of a later one."""
        return Span(self.line, self.start, other.end, self.line_text)


class Line(NamedTuple):
    """A line as written, without its line end."""

    number: int  # Counted from 1.
    text: str  # Without the line end.

    def span(self, start: int = 0, end: int | None = None) -> Span:
        """These characters of the line, or all of it."""
        return Span(self.number, start, len(self.text) if end is None else end, self.text)

    @property
    def end(self) -> Span:
        """The empty span after the last character."""
        return self.span(len(self.text))
