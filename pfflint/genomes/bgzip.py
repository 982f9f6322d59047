"""Read bgzip in place. It is a series of small gzip members, called blocks, that each state their size."""

import os
import struct
import zlib
from array import array
from collections.abc import Iterator
from typing import IO, NamedTuple

import numpy as np

from pfflint.arrays import Integers
from pfflint.source.compression import DamagedError, detect

_HEADER_BYTES, _TRAILER_BYTES = 18, 8
_MOST_CONTENT = 1 << 16


class Blocks(NamedTuple):
    """Where each block starts: in the file, and in its unpacked content."""

    packed: Integers
    unpacked: Integers

    def locate(self, offsets: Integers) -> tuple[Integers, Integers]:
        """For offsets in the content: where their blocks start in the file, and how far in they lie."""
        numbers = np.searchsorted(self.unpacked, offsets, "right") - 1
        return self.packed[numbers], offsets - self.unpacked[numbers]


def read_block(stream: IO[bytes], offset: int) -> bytes:
    """The content of the block that starts here. Raises DamagedError."""
    size, member = _size_at(stream, offset), zlib.decompressobj(zlib.MAX_WBITS | 16)
    stream.seek(offset)
    try:
        content = member.decompress(stream.read(size), _MOST_CONTENT + 1)
    except zlib.error as error:
        raise DamagedError("the bgzip data is damaged") from error
    if not member.eof or member.unused_data:
        raise DamagedError("the bgzip data is damaged")
    return content


def walk_blocks(stream: IO[bytes]) -> Blocks | None:
    """Found without unpacking any. None unless the file is bgzip from start to end."""
    return _completed(stream, array("q", [0, 0]))


def listed_blocks(stream: IO[bytes], gzi: bytes) -> Blocks | None:
    """Those of a `.gzi` file. None if they do not lead to the end of the file."""
    if len(gzi) != 8 + 16 * int.from_bytes(gzi[:8], "little"):
        return None
    pairs = np.frombuffer(bytes(16) + gzi[8:], "<i8").reshape(-1, 2)
    if (pairs < 0).any() or (np.diff(pairs, axis=0) < 0).any():
        return None
    return _completed(stream, array("q", pairs.astype(np.int64).tobytes()))


def contents(stream: IO[bytes], blocks: Blocks) -> Iterator[bytes]:
    return (read_block(stream, offset) for offset in blocks.packed.tolist())


def _completed(stream: IO[bytes], pairs: "array[int]") -> Blocks | None:
    """Follow the blocks from the last known one to the empty one that ends a whole file."""
    end = os.fstat(stream.fileno()).st_size
    packed, unpacked = pairs[-2:]
    while packed < end:
        try:
            packed += _size_at(stream, packed)
        except DamagedError:
            return None
        stream.seek(packed - 4)
        content_size = int.from_bytes(stream.read(4), "little")
        if packed == end and not content_size:
            return Blocks(*np.array(pairs, np.int64).reshape(-1, 2).T.copy())
        if content_size > _MOST_CONTENT:
            return None
        unpacked += content_size
        pairs.extend((packed, unpacked))
    return None


def _size_at(stream: IO[bytes], offset: int) -> int:
    stream.seek(offset)
    header = stream.read(_HEADER_BYTES)
    is_block = len(header) == _HEADER_BYTES and detect(header) == "bgzip"
    size: int = struct.unpack("<H", header[-2:])[0] + 1 if is_block else 0
    if size < _HEADER_BYTES + _TRAILER_BYTES:
        raise DamagedError("the bgzip data is damaged")
    return size
