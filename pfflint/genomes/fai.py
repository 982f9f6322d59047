"""Make an index from the `.fai` file of samtools, which spares reading the genome, unless it is stale."""

import os
import re
from collections.abc import Callable
from functools import lru_cache, partial
from typing import IO, NamedTuple

import numpy as np

from pfflint.arrays import Integers
from pfflint.genomes.bgzip import Blocks, read_block
from pfflint.genomes.index import PAGE_BYTES, Index, parse_name
from pfflint.source.compression import DamagedError

_ReadAt = Callable[[int, int], bytes]
"""Reads, from an offset in the unpacked file, at most so many bytes."""


class _FaiLine(NamedTuple):
    """One sequence, as a line of a `.fai` file gives it."""

    name: str
    length: int
    offset: int
    """Where its first base stands in the unpacked file."""
    line_bases: int
    line_bytes: int

    @property
    def end(self) -> int:
        """The offset after its last base."""
        full_lines, column = divmod(self.length - 1, self.line_bases)
        return self.offset + full_lines * self.line_bytes + column + 1

    def count_bases_before(self, offsets: Integers) -> Integers:
        full_lines, column = np.divmod(offsets - self.offset, self.line_bytes)
        return np.asarray(full_lines * self.line_bases + np.minimum(column, self.line_bases))


def read_beside(path: str, suffix: str) -> bytes:
    """Read an index file. Return nothing if it is missing, or older than the FASTA file."""
    try:
        with open(path + suffix, "rb") as stream:
            is_older = os.fstat(stream.fileno()).st_mtime_ns < os.stat(path).st_mtime_ns
            return b"" if is_older else stream.read()
    except OSError:
        return b""


def index_from_fai(fai: bytes, stream: IO[bytes], blocks: Blocks | None = None) -> Index | None:
    """Turn the content of a `.fai` file into an index, or return None if it does not fit the FASTA file.

    `blocks` are those of a bgzip file. The pages' offsets are those in the unpacked file even then.
    """
    read_at = _make_bgzip_reader(stream, blocks) if blocks else partial(_read_plain, stream)
    try:
        lines = [_FaiLine(parse_name(line), *map(int, line.split()[1:])) for line in fai.splitlines()]
        if not _fits_the_file(lines, read_at):
            return None
    except (DamagedError, OSError, OverflowError, TypeError, ValueError):
        return None
    index = Index()
    for line in lines:
        first_page = index.page_count
        index.pages.frombytes(_cut_into_pages(line, blocks).tobytes())
        index.add_sequence(line.name, line.length, first_page)
    return index


def _cut_into_pages(line: _FaiLine, blocks: Blocks | None) -> Integers:
    """Return a row for each page of a sequence, with the fields of `Page`."""
    if blocks:  # No page crosses the end of a block, so none is unpacked twice.
        first, stop = np.searchsorted(blocks.unpacked, [line.offset, line.end])
        inner_cuts = blocks.unpacked[first:stop]
    else:
        inner_cuts = np.arange(line.offset, line.end, PAGE_BYTES)
    cuts = np.concatenate(([line.offset], inner_cuts, [line.end]))
    bases_before = line.count_bases_before(cuts)
    bases = np.diff(bases_before)
    pages = np.column_stack((bases_before[:-1], bases, cuts[:-1], np.zeros_like(bases), np.diff(cuts)))
    return pages[bases > 0].astype(np.int64)


def _fits_the_file(lines: list[_FaiLine], read_at: _ReadAt) -> bool:
    """Say whether each title, and each end of a first line or a sequence, is where the index says."""
    previous_end = 0
    for line in lines:
        is_sane = line.length > 0 and 0 < line.line_bases <= line.line_bytes < 1 << 62
        title_size = line.offset - previous_end
        if not is_sane or not 0 < title_size < PAGE_BYTES:
            return False
        title = read_at(previous_end, title_size).lstrip()
        if not re.fullmatch(rb">[^\r\n]*\r?\n", title) or parse_name(title[1:]) != line.name:
            return False
        first_line, _, _ = read_at(line.offset, min(line.line_bytes + 1, PAGE_BYTES)).partition(b"\n")
        if len(first_line.strip()) != min(line.line_bases, line.length, PAGE_BYTES):
            return False
        last_base = read_at(line.end - 1, 1)
        if not last_base.strip():
            return False
        previous_end = line.end
    return bool(lines) and not read_at(previous_end, PAGE_BYTES).strip()


def _read_plain(stream: IO[bytes], offset: int, size: int) -> bytes:
    stream.seek(offset)
    return stream.read(size)


def _make_bgzip_reader(stream: IO[bytes], blocks: Blocks) -> _ReadAt:
    # Many small contigs share a block.
    read_block_at = lru_cache(maxsize=2)(partial(read_block, stream))

    def read_at(offset: int, size: int) -> bytes:
        text = b""
        while len(text) < size:
            block_start, skipped = map(int, blocks.locate(np.array(offset + len(text), np.int64)))
            piece = read_block_at(block_start)[skipped : skipped + size - len(text)]
            if not piece:
                break
            text += piece
        return text

    return read_at
