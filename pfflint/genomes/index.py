"""Where the bases of a FASTA file are. The `.fai` and `.gzi` of samtools say so, unless they are stale."""

import os
import re
from array import array
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import IO, NamedTuple

import numpy as np

from pfflint.arrays import Integers
from pfflint.genomes.bgzip import Blocks, read_block
from pfflint.source.compression import DamagedError

PAGE_BYTES = 1 << 16
WHITESPACE = b" \t\r\n\v\f"
_Read = Callable[[int, int], bytes]
"""From an offset in the unpacked file, at most so many bytes."""


class Page(NamedTuple):
    """A piece of one sequence that is read in one go. Its lines may have any length."""

    start: int  # How many bases of the sequence come before it.
    bases: int
    offset: int  # Where it starts in the file. In bgzip, where the block that holds it does.
    skipped: int  # How many bytes of that block come before it.
    size: int  # How many bytes it takes.


class Entry(NamedTuple):
    """A sequence."""

    length: int
    first_page: int
    page_count: int


@dataclass
class Index:
    sequences: dict[str, Entry] = field(default_factory=dict)
    repeated: set[str] = field(default_factory=set)
    pages: "array[int]" = field(default_factory=lambda: array("q"))
    """The fields of one Page after another."""
    data_path: str | None = None
    """The file that the pages lie in. None for a list of names and lengths."""
    is_bgzip: bool = False

    @property
    def page_count(self) -> int:
        return len(self.pages) // len(Page._fields)

    def add_sequence(self, name: str, length: int, first_page: int) -> None:
        """Its pages are the last that were added."""
        if name in self.sequences:
            self.repeated.add(name)
        self.sequences[name] = Entry(length, first_page, self.page_count - first_page)


def name_in(title: bytes) -> str:
    return b"".join(title.split(maxsplit=1)[:1]).decode(errors="replace")


class _Line(NamedTuple):
    name: str
    length: int
    offset: int
    line_bases: int
    line_bytes: int

    @property
    def end(self) -> int:
        lines, rest = divmod(self.length - 1, self.line_bases)
        return self.offset + lines * self.line_bytes + rest + 1

    def bases_before(self, offsets: Integers) -> Integers:
        lines, rest = np.divmod(offsets - self.offset, self.line_bytes)
        return np.asarray(lines * self.line_bases + np.minimum(rest, self.line_bases))


def beside(path: str, suffix: str) -> bytes:
    """The content of an index file. Empty if it is missing, or older than the FASTA file."""
    try:
        with open(path + suffix, "rb") as stream:
            is_older = os.fstat(stream.fileno()).st_mtime_ns < os.stat(path).st_mtime_ns
            return b"" if is_older else stream.read()
    except OSError:
        return b""


def from_fai(fai: bytes, stream: IO[bytes], blocks: Blocks | None = None) -> Index | None:
    """None unless it fits the file. The pages' offsets are those in the unpacked file."""
    try:
        lines = [_Line(name_in(line), *map(int, line.split()[1:])) for line in fai.splitlines()]
        if not _fits(lines, _unpacking(stream, blocks) if blocks else partial(_read_plain, stream)):
            return None
    except (DamagedError, OSError, OverflowError, TypeError, ValueError):
        return None
    index = Index()
    for line in lines:
        if blocks:  # No page crosses the end of a block, so none is unpacked twice.
            inner = blocks.unpacked[slice(*np.searchsorted(blocks.unpacked, [line.offset, line.end]))]
        else:
            inner = np.arange(line.offset, line.end, PAGE_BYTES)
        cuts = np.concatenate(([line.offset], inner, [line.end]))
        before, first_page = line.bases_before(cuts), index.page_count
        bases = np.diff(before)
        pages = np.column_stack((before[:-1], bases, cuts[:-1], np.zeros_like(bases), np.diff(cuts)))
        index.pages.frombytes(pages[bases > 0].astype(np.int64).tobytes())
        index.add_sequence(line.name, line.length, first_page)
    return index


def _fits(lines: list[_Line], read: _Read) -> bool:
    """Whether each title, and each end of a first line or a sequence, is where the index says."""
    end = 0
    for line in lines:
        is_sane = line.length > 0 and 0 < line.line_bases <= line.line_bytes < 1 << 62
        if not is_sane or not 0 < line.offset - end < PAGE_BYTES:
            return False
        title = read(end, line.offset - end).lstrip()
        if not re.fullmatch(rb">[^\r\n]*\r?\n", title) or name_in(title[1:]) != line.name:
            return False
        first_line = read(line.offset, min(line.line_bytes + 1, PAGE_BYTES)).partition(b"\n")[0]
        if len(first_line.strip()) != min(line.line_bases, line.length, PAGE_BYTES):
            return False
        end = line.end
        if not read(end - 1, 1).strip():
            return False
    return bool(lines) and not read(end, PAGE_BYTES).strip()


def _read_plain(stream: IO[bytes], offset: int, size: int) -> bytes:
    stream.seek(offset)
    return stream.read(size)


def _unpacking(stream: IO[bytes], blocks: Blocks) -> _Read:
    # Many small contigs share a block.
    block_at = lru_cache(maxsize=2)(partial(read_block, stream))

    def read(offset: int, size: int) -> bytes:
        found = b""
        while len(found) < size:
            start, skipped = map(int, blocks.locate(np.array(offset + len(found), np.int64)))
            if not (piece := block_at(start)[skipped : skipped + size - len(found)]):
                break
            found += piece
        return found

    return read
