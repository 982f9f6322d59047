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
_BYTES_FOR_ENCODING = 8
_MOST_BYTES_PER_CHARACTER = 4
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
        """Split the block into its lines, without their line ends."""
        text = _LINE_END.sub("\n", self.text) if "\r" in self.text else self.text
        texts = text.split("\n")
        return texts if texts[-1] else texts[:-1]

    def lines(self) -> list[Line]:
        return [Line(number, text) for number, text in enumerate(self.texts(), self.first_line)]

    def lines_with_ends(self) -> Iterator[tuple[Line, str]]:
        for number, match in enumerate(_LINE_AND_END.finditer(self.text), self.first_line):
            text, line_end = match.groups()
            yield Line(number, text), line_end


class Interruption(NamedTuple):
    """Why reading stopped before the end, and in which line."""

    kind: Literal["damaged", "long-line"]
    line: int
    reason: str


class _LongLineError(Exception):
    pass


def first_blocks(blocks: Iterator[Block]) -> list[Block]:
    """Take enough blocks to tell what kind of file it is."""
    taken = []
    size = 0
    for block in blocks:
        taken.append(block)
        size += len(block.text)
        if size >= START_CHARACTERS:
            break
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
        self.blocks = self._read_blocks()

    def start(self, size: int) -> str:
        """Read about this much of the text, however long its lines are. Use it in place of `blocks`."""
        text = ""
        with suppress(DamagedError):
            for piece in self._read_text():
                text += piece
                if len(text) >= size:
                    break
        return text

    def _read_blocks(self) -> Iterator[Block]:
        next_line = 1
        line_above = ""
        for text in _group_into_blocks(self._read_until_trouble()):
            yield Block(next_line, text, line_above)
            next_line += _count_line_ends(text)
            line_above = _find_last_line(text)
            self.line_count = next_line - 1 if text[-1] in "\r\n" else next_line
        if isinstance(self._trouble, DamagedError):
            self.interruption = Interruption("damaged", next_line, str(self._trouble))
        elif self._trouble:
            self.interruption = Interruption("long-line", next_line, str(self._trouble))

    def _read_until_trouble(self) -> Iterator[str]:
        """Yield whole lines. Damage ends them quietly, so that all lines before it are still checked."""
        try:
            yield from _group_into_whole_lines(self._read_text(), self._max_line_bytes)
        except (DamagedError, _LongLineError) as error:
            self._trouble = error

    def _read_text(self) -> Iterator[str]:
        self.compression, chunks = unpack(self._read_chunks())
        start = take_start(chunks, _BYTES_FOR_ENCODING)
        self.encoding = encoding.detect(start)
        yield from encoding.decode(chain([start.removeprefix(self.encoding.mark)], chunks), self.encoding)

    def _read_chunks(self) -> Iterator[bytes]:
        for chunk in iter(partial(self._stream.read, CHUNK_BYTES), b""):
            self.progress(len(chunk))
            yield chunk


def _group_into_blocks(pieces: Iterator[str]) -> Iterator[str]:
    """Regroup text so that each piece ends at the first line end after BLOCK_CHARACTERS."""
    held: list[str] = []
    held_size = 0
    for piece in pieces:
        held.append(piece)
        held_size += len(piece)
        if held_size <= BLOCK_CHARACTERS:
            continue
        text = "".join(held)
        start = 0
        while True:
            line_end = _LINE_END.search(text, start + BLOCK_CHARACTERS - 1)
            # A CR at the very end may be half of a CRLF, so the last line end waits for more text.
            if not line_end or line_end.end() == len(text):
                break
            yield text[start : line_end.end()]
            start = line_end.end()
        held = [text[start:]]
        held_size = len(text) - start
    rest = "".join(held)
    if rest:
        yield rest


def _group_into_whole_lines(texts: Iterator[str], max_line_bytes: int) -> Iterator[str]:
    """Regroup text so that each piece ends where a line does. Raises _LongLineError at a line too long."""
    too_long = f"this line is longer than {max_line_bytes} bytes"
    open_line: list[str] = []
    open_bytes = 0
    # A line that lies within one such slice cannot be too long, so only the others are measured.
    slice_length = max(1, max_line_bytes // _MOST_BYTES_PER_CHARACTER)
    for text in _cut_into_slices(texts, slice_length):
        after_last_end = max(text.rfind("\n"), text.rfind("\r")) + 1
        if after_last_end:
            may_be_too_long = open_bytes + _MOST_BYTES_PER_CHARACTER * len(text) > max_line_bytes
            if may_be_too_long:
                rest_of_line, _ = _LINE_END.split(text, maxsplit=1)
                if open_bytes + _count_bytes(rest_of_line) > max_line_bytes:
                    raise _LongLineError(too_long)
            yield "".join([*open_line, text[:after_last_end]])
            open_line = []
            open_bytes = 0
        unfinished = text[after_last_end:]
        open_line.append(unfinished)
        open_bytes += _count_bytes(unfinished)
        if open_bytes > max_line_bytes:
            raise _LongLineError(too_long)
    yield "".join(open_line)


def _cut_into_slices(texts: Iterator[str], length: int) -> Iterator[str]:
    for text in texts:
        for start in range(0, len(text), length):
            yield text[start : start + length]


def _count_bytes(text: str) -> int:
    return len(text if text.isascii() else text.encode("utf-8", encoding.KEEP_BYTES))


def _count_line_ends(text: str) -> int:
    # This is ten times as fast as `text.count`.
    data = np.frombuffer(text.encode("ascii", "replace"), np.uint8)
    count = int(np.count_nonzero(data == ord("\n")))
    if "\r" in text:
        count += text.count("\r") - text.count("\r\n")
    return count


def _find_last_line(text: str) -> str:
    """Return the last line of a text that ends with a line end, without that."""
    end = len(text) - (2 if text.endswith("\r\n") else 1)
    after_line_feed = text.rfind("\n", 0, end) + 1
    after_return = text.rfind("\r", after_line_feed, end) + 1
    return text[max(after_line_feed, after_return) : end]
