"""Any line of a file that has been read, for the few findings that are described or fixed afterwards."""

import gc
from bisect import bisect_right
from collections.abc import Callable
from functools import cached_property
from itertools import accumulate
from typing import IO

from pfflint.errors import PfflintError, using_scratch
from pfflint.model.batch import Batch
from pfflint.model.rows import Row
from pfflint.source.disk_lists import scratch_file
from pfflint.source.encoding import KEEP_BYTES, UTF8
from pfflint.source.reader import Block
from pfflint.syntax.file import File

_BLOCKS_OPEN = 3
# Findings mostly follow each other, so some lines are parsed together. After a few such, the whole block is.
_LINES_AT_ONCE = 16
_PARTIAL_PARSES = 4
# With genomes, all rows that are parsed together are also compared with the bases together.
_CHARACTERS_WITH_GENOMES = 4000
_PARTIAL_PARSES_WITH_GENOMES = 32


class LineStore:
    """It seeks in a plain file. Text that is compressed, piped or not UTF-8 is kept in a temporary one."""

    def __init__(self, file: File, stream: IO[bytes], start: int | None) -> None:
        """`start` is where the file starts in the stream, if that can seek."""
        self._file = file
        self._is_in_place = start is not None and not file.compression and file.encoding.codec == UTF8.codec
        self._stream = stream if self._is_in_place else scratch_file(self)
        self._offsets = [(start or 0) + len(file.encoding.mark) if self._is_in_place else 0]
        self._first_lines: list[int] = []
        self._sizes: list[int] = []
        self._open: dict[int, _OpenBlock] = {}

    @using_scratch()
    def add(self, block: Block) -> None:
        is_one_byte_each = self._is_in_place and block.text.isascii()
        data = block.text if is_one_byte_each else block.text.encode(UTF8.codec, KEEP_BYTES)
        if isinstance(data, bytes) and not self._is_in_place:
            self._stream.write(data)
            self._stream.flush()
        self._first_lines.append(block.first_line)
        self._sizes.append(len(block.text))
        self._offsets.append(self._offsets[-1] + len(data))

    def text(self, number: int) -> str:
        """Empty if the file has no such line."""
        return self._block_at(number).texts.get(number, "") if self._first_lines else ""

    def row(self, number: int) -> Row:
        """Raises LookupError if the line is no row."""
        return self.batch_at(number).row(number)

    def batch_at(self, number: int) -> Batch:
        """One that has this line, if the file does."""
        return self._block_at(number).batch_at(number, self.text)

    def _block_at(self, number: int) -> "_OpenBlock":
        at = max(bisect_right(self._first_lines, number) - 1, 0)
        if at not in self._open:
            self._stream.seek(self._offsets[at])
            text = self._stream.read(self._offsets[at + 1] - self._offsets[at]).decode(UTF8.codec, KEEP_BYTES)
            if self._is_in_place and len(text) != self._sizes[at]:
                raise PfflintError("the file changed while it was being read")
            if len(self._open) >= _BLOCKS_OPEN and self._open.pop(next(iter(self._open))).is_parsed:
                gc.collect()  # A table and its views refer to each other, so only the collector frees them.
            self._open[at] = _OpenBlock(self._file, Block(self._first_lines[at], text))
        self._open[at] = self._open.pop(at)
        return self._open[at]


class _OpenBlock:
    def __init__(self, file: File, block: Block) -> None:
        self._file, self._block = file, block
        self._batches: list[tuple[range, Batch]] = []
        self._partial_parses = _PARTIAL_PARSES_WITH_GENOMES if file.genomes else _PARTIAL_PARSES

    @cached_property
    def texts(self) -> dict[int, str]:
        return dict(enumerate(self._block.texts(), self._block.first_line))

    @property
    def is_parsed(self) -> bool:
        return len(self._batches) > self._partial_parses

    def batch_at(self, number: int, text: Callable[[int], str]) -> Batch:
        for numbers, batch in self._batches:
            if number in numbers:
                return batch
        is_whole = len(self._batches) == self._partial_parses
        numbers = range(self._block.first_line, self._block.first_line + len(self.texts))
        numbers = numbers if is_whole else self._some_lines_from(number, numbers.stop)
        own = self._block.text if is_whole else "".join(f"{self.texts.get(at, '')}\n" for at in numbers)
        self._batches.append((numbers, Batch(self._file, Block(numbers.start, own, text(numbers.start - 1)))))
        return self._batches[-1][1]

    def _some_lines_from(self, first: int, stop: int) -> range:
        numbers = range(first, min(first + _LINES_AT_ONCE, stop))
        if not self._file.genomes:
            return numbers
        sizes = accumulate(len(self.texts.get(number, "")) for number in numbers)
        return numbers[: max(1, sum(size <= _CHARACTERS_WITH_GENOMES for size in sizes))]
