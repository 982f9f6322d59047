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
    """Reads the blocks of a file again, and keeps the last few open.

    It seeks in a plain file. Text that is compressed, piped or not UTF-8 is kept in a temporary one.
    """

    def __init__(self, file: File, stream: IO[bytes], start: int | None) -> None:
        """`start` is where the file starts in the stream, if that can seek."""
        self._file = file
        self._is_in_place = start is not None and not file.compression and file.encoding.codec == UTF8.codec
        self._stream = stream if self._is_in_place else scratch_file(self)
        text_start = (start or 0) + len(file.encoding.mark) if self._is_in_place else 0
        self._byte_offsets = [text_start]
        """Where each block starts in the stream, and where the last one ends."""
        self._first_lines: list[int] = []
        self._character_counts: list[int] = []
        self._open_blocks: dict[int, _OpenBlock] = {}
        """By their index. The one that was used last is at the end."""

    @using_scratch()
    def add(self, block: Block) -> None:
        """Note where the next block of the file can be found again."""
        if self._is_in_place and block.text.isascii():
            byte_count = len(block.text)
        else:
            data = block.text.encode(UTF8.codec, KEEP_BYTES)
            byte_count = len(data)
            if not self._is_in_place:
                self._stream.write(data)
                self._stream.flush()
        self._first_lines.append(block.first_line)
        self._character_counts.append(len(block.text))
        self._byte_offsets.append(self._byte_offsets[-1] + byte_count)

    def text(self, number: int) -> str:
        """Return the text of a line. It is empty if the file has no such line."""
        return self._block_at(number).texts.get(number, "") if self._first_lines else ""

    def row(self, number: int) -> Row:
        """Return the row in a line. Raise LookupError if the line is no row."""
        return self.batch_at(number).row(number)

    def batch_at(self, number: int) -> Batch:
        """Return a batch that has this line, if the file does."""
        return self._block_at(number).batch_at(number, self.text)

    def _block_at(self, number: int) -> "_OpenBlock":
        index = max(bisect_right(self._first_lines, number) - 1, 0)
        open_block = self._open_blocks.pop(index, None)
        if open_block is None:
            block = self._read_block(index)
            if len(self._open_blocks) >= _BLOCKS_OPEN:
                self._close_oldest_block()
            open_block = _OpenBlock(self._file, block)
        self._open_blocks[index] = open_block
        return open_block

    def _read_block(self, index: int) -> Block:
        start = self._byte_offsets[index]
        self._stream.seek(start)
        text = self._stream.read(self._byte_offsets[index + 1] - start).decode(UTF8.codec, KEEP_BYTES)
        if self._is_in_place and len(text) != self._character_counts[index]:
            raise PfflintError("the file changed while it was being read")
        return Block(self._first_lines[index], text)

    def _close_oldest_block(self) -> None:
        oldest = next(iter(self._open_blocks))
        if self._open_blocks.pop(oldest).is_parsed_whole:
            gc.collect()  # A table and its views refer to each other, so only the collector frees them.


class _OpenBlock:
    """The text of one block, and the parts of it that have been parsed."""

    def __init__(self, file: File, block: Block) -> None:
        self._file = file
        self._block = block
        self._batches: list[tuple[range, Batch]] = []
        """Each with the numbers of its lines."""
        self._most_partial_parses = _PARTIAL_PARSES_WITH_GENOMES if file.genomes else _PARTIAL_PARSES

    @cached_property
    def texts(self) -> dict[int, str]:
        """The text of each line, by its number."""
        return dict(enumerate(self._block.texts(), self._block.first_line))

    @property
    def is_parsed_whole(self) -> bool:
        return len(self._batches) > self._most_partial_parses

    def batch_at(self, number: int, read_line: Callable[[int], str]) -> Batch:
        """Return a batch that has this line. `read_line` can give the one above from another block."""
        for numbers, batch in self._batches:
            if number in numbers:
                return batch
        all_numbers = range(self._block.first_line, self._block.first_line + len(self.texts))
        if len(self._batches) == self._most_partial_parses:
            numbers = all_numbers
            text = self._block.text
        else:
            numbers = self._choose_lines(number, all_numbers.stop)
            text = "".join(f"{self.texts.get(line, '')}\n" for line in numbers)
        batch = Batch(self._file, Block(numbers.start, text, read_line(numbers.start - 1)))
        self._batches.append((numbers, batch))
        return batch

    def _choose_lines(self, first: int, stop: int) -> range:
        """Choose a few lines to parse together, from `first` on."""
        numbers = range(first, min(first + _LINES_AT_ONCE, stop))
        if not self._file.genomes:
            return numbers
        running_sizes = list(accumulate(len(self.texts.get(number, "")) for number in numbers))
        fitting_count = bisect_right(running_sizes, _CHARACTERS_WITH_GENOMES)
        return numbers[: max(1, fitting_count)]
