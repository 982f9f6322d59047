"""Compress a file: in the way in which it came, or as its name says."""

import os
import struct
import zlib
from collections.abc import Iterable, Iterator
from typing import Any

from pfflint.source.compression import Compression, library_for

_BGZIP_CONTENT_BYTES = 0xFF00
_BGZIP_HEADER = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0"
_BY_SUFFIX: dict[str, Compression] = {
    ".gz": "gzip",
    ".bgz": "bgzip",
    ".bz2": "bzip2",
    ".xz": "xz",
    ".zst": "zstd",
    ".zstd": "zstd",
}


def compression_for(path: str, original: Compression | None) -> Compression | None:
    """What the name of a copy asks for. A `.gz` copy of bgzip stays bgzip, which tabix needs."""
    named = _BY_SUFFIX.get(os.path.splitext(path)[1].lower())
    return original if (named, original) == ("gzip", "bgzip") else named


def pack(chunks: Iterable[bytes], compression: Compression | None) -> Iterator[bytes]:
    if not compression:
        yield from chunks
    elif compression == "bgzip":
        yield from _bgzip_blocks(chunks)
    else:
        compressor = _new_compressor(compression)
        yield from map(compressor.compress, chunks)
        yield compressor.flush()


def _new_compressor(compression: Compression) -> Any:
    library = library_for(compression)
    if compression == "bzip2":
        return library.BZ2Compressor()
    if compression == "xz":
        return library.LZMACompressor()
    if compression == "zstd":
        # Unlike the zstd command, the library leaves out the checksum that shows later damage.
        return library.ZstdCompressor(options={library.CompressionParameter.checksum_flag: True})
    return zlib.compressobj(wbits=zlib.MAX_WBITS | 16)


def _bgzip_blocks(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """BGZF, as the SAM specification defines it: small gzip members that state their size."""
    pending = bytearray()
    for chunk in chunks:
        pending += chunk
        while len(pending) >= _BGZIP_CONTENT_BYTES:
            yield _bgzip_block(bytes(pending[:_BGZIP_CONTENT_BYTES]))
            del pending[:_BGZIP_CONTENT_BYTES]
    if pending:
        yield _bgzip_block(bytes(pending))
    yield _bgzip_block(b"")


def _bgzip_block(content: bytes) -> bytes:
    trailer = struct.pack("<II", zlib.crc32(content), len(content))
    body = zlib.compress(content, wbits=-zlib.MAX_WBITS) + trailer
    return _BGZIP_HEADER + struct.pack("<H", len(_BGZIP_HEADER) + len(body) + 1) + body
