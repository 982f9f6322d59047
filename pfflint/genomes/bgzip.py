"""Read bgzip in place. It is a series of small gzip members, called blocks, that each state their size."""

import os
import zlib
from array import array
from collections.abc import Iterator
from typing import IO, NamedTuple

import numpy as np

from pfflint.arrays import Integers
from pfflint.source.compression import DamagedError, detect

_HEADER_BYTES = 18
_TRAILER_BYTES = 8
_MOST_CONTENT = 1 << 16
_DAMAGED = "the bgzip data is damaged"
# A `.gzi` file has a count, and then two offsets for each block but the first.
_GZI_COUNT_BYTES = 8
_GZI_ENTRY_BYTES = 16


class Blocks(NamedTuple):
    """Where each block starts: in the file, and in its unpacked content."""

    packed: Integers
    unpacked: Integers

    def locate(self, offsets: Integers) -> tuple[Integers, Integers]:
        """Say, for offsets in the content, where their blocks start in the file, and how far in they lie."""
        numbers = np.searchsorted(self.unpacked, offsets, "right") - 1
        return self.packed[numbers], offsets - self.unpacked[numbers]


def read_block(stream: IO[bytes], offset: int) -> bytes:
    """Unpack the block that starts here. Raises DamagedError."""
    size = _read_block_size(stream, offset)
    member = zlib.decompressobj(zlib.MAX_WBITS | 16)
    stream.seek(offset)
    try:
        content = member.decompress(stream.read(size), _MOST_CONTENT + 1)
    except zlib.error as error:
        raise DamagedError(_DAMAGED) from error
    if not member.eof or member.unused_data:
        raise DamagedError(_DAMAGED)
    return content


def walk_blocks(stream: IO[bytes]) -> Blocks | None:
    """Find all blocks, without unpacking any. Return None unless the file is bgzip from start to end."""
    return _walk_to_the_end(stream, array("q", [0, 0]))


def read_gzi(stream: IO[bytes], gzi: bytes) -> Blocks | None:
    """Take the blocks from a `.gzi` file. Return None if they do not lead to the end of the stream."""
    entry_count = int.from_bytes(gzi[:_GZI_COUNT_BYTES], "little")
    if len(gzi) != _GZI_COUNT_BYTES + _GZI_ENTRY_BYTES * entry_count:
        return None
    first_entry = bytes(_GZI_ENTRY_BYTES)
    pairs = np.frombuffer(first_entry + gzi[_GZI_COUNT_BYTES:], "<i8").reshape(-1, 2)
    if (pairs < 0).any() or (np.diff(pairs, axis=0) < 0).any():
        return None
    return _walk_to_the_end(stream, array("q", pairs.astype(np.int64).tobytes()))


def unpack_blocks(stream: IO[bytes], blocks: Blocks) -> Iterator[bytes]:
    return (read_block(stream, offset) for offset in blocks.packed.tolist())


def _walk_to_the_end(stream: IO[bytes], pairs: "array[int]") -> Blocks | None:
    """Follow the blocks from the last known one to the empty one that ends a whole file.

    `pairs` has the packed and the unpacked offset of each known block in turn.
    """
    end = os.fstat(stream.fileno()).st_size
    packed, unpacked = pairs[-2:]
    while packed < end:
        try:
            packed += _read_block_size(stream, packed)
        except DamagedError:
            return None
        # A gzip member ends with the size of its content.
        stream.seek(packed - 4)
        content_size = int.from_bytes(stream.read(4), "little")
        if packed == end and not content_size:
            return Blocks(*np.array(pairs, np.int64).reshape(-1, 2).T.copy())
        if content_size > _MOST_CONTENT:
            return None
        unpacked += content_size
        pairs.extend((packed, unpacked))
    return None


def _read_block_size(stream: IO[bytes], offset: int) -> int:
    stream.seek(offset)
    header = stream.read(_HEADER_BYTES)
    if len(header) < _HEADER_BYTES or detect(header) != "bgzip":
        raise DamagedError(_DAMAGED)
    size = int.from_bytes(header[-2:], "little") + 1
    if size < _HEADER_BYTES + _TRAILER_BYTES:
        raise DamagedError(_DAMAGED)
    return size
