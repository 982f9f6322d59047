"""The latest lines of a file, for the few findings that are worded after a worker is done with them."""

import gc
from collections import deque
from functools import cached_property

from pfflint.model.batch import Batch
from pfflint.model.rows import Row
from pfflint.source.reader import Block
from pfflint.source.spans import Line
from pfflint.syntax.file import File

_BLOCKS_KEPT, _BLOCKS_PARSED = 16, 2
# The findings that are shown mostly follow each other, so some lines are parsed together. Then all are.
_LINES_AT_ONCE, _PARTIAL_PARSES = 16, 4


class RecentLines:
    def __init__(self, file: File) -> None:
        self._file = file
        self._blocks: deque[Block] = deque(maxlen=_BLOCKS_KEPT)
        self._opened: dict[int, _OpenBlock] = {}

    def add(self, block: Block) -> None:
        self._blocks.append(block)
        was_parsed, self._opened = any(each.is_parsed for each in self._opened.values()), {}
        if was_parsed:  # A table and its views refer to each other, so only the collector frees them.
            gc.collect()

    def text(self, number: int) -> str:
        """Empty if the line is not at hand."""
        return opened.texts.get(number, "") if (opened := self._open(number)) else ""

    def row(self, number: int) -> Row:
        """Raises LookupError if the line is no row, or lies too far back."""
        if (opened := self._open(number)) and (row := opened.row(number)):
            return row
        raise LookupError(f"line {number} is no row of the latest batches")

    def _open(self, number: int) -> "_OpenBlock | None":
        if not (block := next((each for each in reversed(self._blocks) if each.first_line <= number), None)):
            return None
        opened = self._opened.pop(block.first_line, None) or _OpenBlock(self._file, block)
        self._opened = dict([*self._opened.items(), (block.first_line, opened)][-_BLOCKS_PARSED:])
        return opened


class _OpenBlock:
    def __init__(self, file: File, block: Block) -> None:
        self._file, self._block = file, block
        self._rows: dict[int, Row] = {}
        self.is_parsed, self._parses = False, 0

    @cached_property
    def texts(self) -> dict[int, str]:
        return dict(enumerate(self._block.texts(), self._block.first_line))

    def row(self, number: int) -> Row | None:
        if number not in self._rows and not self.is_parsed:
            self.is_parsed, self._parses = self._parses >= _PARTIAL_PARSES, self._parses + 1
            some = (Line(at, self.texts.get(at, "")) for at in range(number, number + _LINES_AT_ONCE))
            parsed = Batch(self._file, self._block if self.is_parsed else some).rows
            self._rows = {row.line_number: row for row in parsed} | self._rows
        return self._rows.get(number)
