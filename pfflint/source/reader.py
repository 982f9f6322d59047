"""Read a file as blocks of whole lines."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import IO, Literal, NamedTuple

import numpy as np

from pfflint.source import encoding
from pfflint.source.compression import CHUNK_BYTES, Compression, DamagedError, take_start, unpack
from pfflint.source.spans import Line

# No result depends on it. Tests set it to 1, which gives each line a block of its own.
BLOCK_CHARACTERS = 1 << 20
START_CHARACTERS = 1 << 16
_LINE_END = re.compile(r"\r\n?|\n")
_LINE_AND_END = re.compile(r"(?!\Z)([^\r\n]*)(\r\n?|\n|\Z)")

Progress = Callable[[int], None]
"""Told how many more bytes were read from disk. 0 says that work goes on."""


class Block(NamedTuple):
    """Consecutive lines, with their line ends as written."""

    first_line: int
    text: str
    line_above: str = ""

    def texts(self) -> list[str]:
        texts = (_LINE_END.sub("\n", self.text) if "\r" in self.text else self.text).split("\n")
        return texts if texts[-1] else texts[:-1]

    def lines(self) -> list[Line]:
        return [Line(number, text) for number, text in enumerate(self.texts(), self.first_line)]

    def lines_with_ends(self) -> Iterator[tuple[Line, str]]:
        for number, found in enumerate(_LINE_AND_END.finditer(self.text), self.first_line):
            yield Line(number, found[1]), found[2]


class Interruption(NamedTuple):
    """Why reading stopped before the end, and in which line."""

    kind: Literal["damaged", "long-line"]
    line: int
    reason: str


class _LongLineError(Exception):
    pass


def first_blocks(blocks: Iterator[Block]) -> list[Block]:
    """Enough of them to tell what kind of file it is."""
    taken, size = list[Block](), 0
    while size < START_CHARACTERS and (block := next(blocks, None)):
        taken.append(block)
        size += len(block.text)
    return taken


class Reader:
    """One pass over a stream. `interruption` and `line_count` are known once `blocks` is exhausted."""

    def __init__(self, stream: IO[bytes], max_line_bytes: int, progress: Progress | None = None) -> None:
        self.compression: Compression | None = None
        self.encoding = encoding.UTF8
        self.interruption: Interruption | None = None
        self.line_count = 0
        self._trouble: Exception | None = None
        self._stream = stream
        self._max_line_bytes = max_line_bytes
        self.progress: Progress = progress or (lambda _: None)
        self.blocks = self._blocks()

    def start(self, size: int) -> str:
        """About this much of the text, however long its lines are. Use it in place of `blocks`."""
        text = ""
        with suppress(DamagedError):
            for piece in self._text():
                if len(text := text + piece) >= size:
                    break
        return text

    def _blocks(self) -> Iterator[Block]:
        number, above = 1, ""
        for text in _regrouped(self._lines_until_trouble()):
            yield Block(number, text, above)
            number, above = number + _count_line_ends(text), _last_line(text)
            self.line_count = number - 1 if text[-1] in "\r\n" else number
        if self._trouble:
            is_damaged, why = isinstance(self._trouble, DamagedError), str(self._trouble)
            self.interruption = Interruption("damaged" if is_damaged else "long-line", number, why)

    def _lines_until_trouble(self) -> Iterator[str]:
        try:
            yield from _whole_lines(self._text(), self._max_line_bytes)
        except (DamagedError, _LongLineError) as error:
            self._trouble = error

    def _text(self) -> Iterator[str]:
        self.compression, chunks = unpack(self._chunks())
        start = take_start(chunks, 8)
        self.encoding = encoding.detect(start)
        yield from encoding.decode(chain([start.removeprefix(self.encoding.mark)], chunks), self.encoding)

    def _chunks(self) -> Iterator[bytes]:
        for chunk in iter(partial(self._stream.read, CHUNK_BYTES), b""):
            self.progress(len(chunk))
            yield chunk


def _regrouped(pieces: Iterator[str]) -> Iterator[str]:
    """Cut at the first line end after each BLOCK_CHARACTERS."""
    held, size = list[str](), 0
    for piece in pieces:
        held.append(piece)
        if (size := size + len(piece)) > BLOCK_CHARACTERS:
            text, at = "".join(held), 0
            # A CR at the very end may be half of a CRLF.
            while (end := _LINE_END.search(text, at + BLOCK_CHARACTERS - 1)) and end.end() < len(text):
                yield text[at : end.end()]
                at = end.end()
            held, size = [text[at:]], len(text) - at
    yield from filter(None, ["".join(held)])


def _whole_lines(texts: Iterator[str], limit: int) -> Iterator[str]:
    """Regroup text so that each piece ends where a line does. No line is held past the limit."""
    open_line: list[str] = []
    open_bytes = 0
    # A line that lies within one slice cannot be over the limit, so only the others are measured.
    step = max(1, limit // 4)
    for text in (whole[at : at + step] for whole in texts for at in range(0, len(whole), step)):
        last_end = max(text.rfind("\n"), text.rfind("\r")) + 1
        first_end = _LINE_END.search(text) if last_end and open_bytes + 4 * len(text) > limit else None
        if first_end and open_bytes + _size(text[: first_end.start()]) > limit:
            break
        if last_end:
            yield "".join([*open_line, text[:last_end]])
            open_line, open_bytes = [], 0
        open_line.append(text[last_end:])
        open_bytes += _size(open_line[-1])
        if open_bytes > limit:
            break
    else:
        yield "".join(open_line)
        return
    raise _LongLineError(f"this line is longer than {limit} bytes")


def _size(text: str) -> int:
    return len(text if text.isascii() else text.encode("utf-8", encoding.KEEP_BYTES))


def _count_line_ends(text: str) -> int:
    # Ten times as fast as `text.count`.
    line_feeds = np.count_nonzero(np.frombuffer(text.encode("ascii", "replace"), np.uint8) == ord("\n"))
    return int(line_feeds) + (text.count("\r") - text.count("\r\n") if "\r" in text else 0)


def _last_line(text: str) -> str:
    end = len(text) - 1 - text.endswith("\r\n")
    start = text.rfind("\n", 0, end) + 1
    return text[max(start, text.rfind("\r", start, end) + 1) : end]
