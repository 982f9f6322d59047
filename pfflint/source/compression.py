"""Recognise compression by content and undo it, and compress a file as it came or as its name says.

The file classes of `bz2` and `lzma` take a damaged second stream for the end of the file, and none
notices a bgzip file cut between two blocks. So this module drives the decompressors itself.
"""

import os
import re
import struct
import sys
import zlib
from collections.abc import Iterable, Iterator
from importlib import import_module
from itertools import chain
from types import ModuleType
from typing import Any, Literal

Compression = Literal["bgzip", "gzip", "bzip2", "xz", "zstd"]

CHUNK_BYTES = 1 << 18
_SIGNATURES: dict[Compression, bytes] = {
    "bgzip": rb"\x1f\x8b\x08\x04.{8}BC",
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9](1AY&SY|\x17rE8P|.{0,5}\Z)",
    "xz": rb"\xfd7zXZ\x00",
    "zstd": rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",  # pzstd starts with a frame that is skipped
}
_MODULES = {
    "bzip2": "bz2",
    "xz": "lzma",
    "zstd": "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd",
}
_SIGNATURE_BYTES = 14
_FEED_BYTES = 1 << 12
_TRAILER_BYTES = 64
_BGZIP_CONTENT_BYTES = 0xFF00
_BGZIP_HEADER = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0"
BY_SUFFIX: dict[str, Compression] = {
    ".gz": "gzip",
    ".bgz": "bgzip",
    ".bz2": "bzip2",
    ".xz": "xz",
    ".zst": "zstd",
    ".zstd": "zstd",
}


class DamagedError(Exception):
    """The data breaks off or cannot be decoded. The message says which."""


def detect(start: bytes) -> Compression | None:
    """Recognise the compression of a file that starts with these bytes."""
    return next((name for name, mark in _SIGNATURES.items() if re.match(mark, start, re.DOTALL)), None)


def unpack(chunks: Iterator[bytes]) -> tuple[Compression | None, Iterator[bytes]]:
    """Return the compression of a file, and its content. Reading the content may raise DamagedError."""
    first = next(chunks, b"")
    compression = detect(first)
    chunks = chain([first], chunks)
    content = _decompress(chunks, compression) if compression else chunks
    return compression, content


def take_start(chunks: Iterator[bytes], size: int) -> bytes:
    """Take whole chunks until they hold this many bytes, and join them. One alone may hold a single byte."""
    start = b""
    for chunk in chunks:
        start += chunk
        if len(start) >= size:
            break
    return start


def _decompress(chunks: Iterator[bytes], compression: Compression) -> Iterator[bytes]:
    """Yield the content of a file, which may be several compressed streams in a row, as bgzip always is."""
    stream: Any = None  # The decompressor, while a stream is under way.
    stream_start = b""
    stream_has_content = False
    for data in chain.from_iterable(map(_cut_into_feeds, chunks)):
        while data:
            if not stream:
                data = data.lstrip(b"\0")  # Zero bytes may pad the stream before.
                if not data:
                    break
                stream = _new_decompressor(compression)
                stream_start = b""
                stream_has_content = False
            stream_start += data[: _SIGNATURE_BYTES - len(stream_start)]
            for content in _drain(stream, data, compression):
                stream_has_content = True
                yield content
            data = stream.unused_data
            if stream.eof:
                stream = None
    if stream:
        raise DamagedError(f"the {compression} data is cut off")
    # The last stream of a whole bgzip file is an empty one.
    if stream_has_content and detect(stream_start) == "bgzip":
        raise DamagedError("the bgzip data is cut off (its end-of-file block is missing)")


def _cut_into_feeds(chunk: bytes) -> Iterator[bytes]:
    """Cut a chunk into small pieces, since a decompressor that meets damage drops the output of that call.

    A chunk may end with the file's checksums. Those go in byte by byte, apart from the content.
    """
    yield from _cut(chunk[:-_TRAILER_BYTES], _FEED_BYTES)
    yield from _cut(chunk[-_TRAILER_BYTES:], 1)


def _cut(data: bytes, size: int) -> Iterator[bytes]:
    return (data[start : start + size] for start in range(0, len(data), size))


def library_for(compression: Compression) -> ModuleType:
    """Import the module for a compression, or raise OSError. Python can be built without any but `zlib`."""
    name = _MODULES.get(compression, "zlib")
    try:
        return import_module(name)
    except ImportError as error:
        why = f"this Python lacks the module {name}, which {compression} needs; unpack the file first"
        raise OSError(why) from error


def _new_decompressor(compression: Compression) -> Any:
    library = library_for(compression)
    if compression == "zstd":
        # By default, the window of `zstd --long=31`, which suits genomes, is refused as if it were damage.
        window = library.DecompressionParameter.window_log_max
        return library.ZstdDecompressor(options={window: window.bounds()[1]})
    if compression == "xz":
        return library.LZMADecompressor()
    if compression == "bzip2":
        return library.BZ2Decompressor()
    return zlib.decompressobj(wbits=zlib.MAX_WBITS | 16)


def _drain(stream: Any, data: bytes, compression: Compression) -> Iterator[bytes]:
    """Yield all that `data` decompresses to, in pieces of bounded size."""
    while not stream.eof:
        spare = stream.copy() if hasattr(stream, "copy") else None  # only zlib can be copied
        try:
            content = stream.decompress(data, CHUNK_BYTES)
        except _list_damage_errors(compression) as error:
            if spare and len(data) > 1:  # Once more, slowly, to get all that lies before the damage.
                for byte in _cut(data, 1):
                    yield from _drain(spare, byte, compression)
            raise DamagedError(f"the {compression} data is damaged") from error
        if not content:
            return
        yield content
        data = getattr(stream, "unconsumed_tail", b"")  # only zlib hands unread input back


def _list_damage_errors(compression: Compression) -> tuple[type[Exception], ...]:
    """List what the decompressor raises for data that it cannot decode."""
    name = {"xz": "LZMAError", "zstd": "ZstdError"}.get(compression)
    return (getattr(library_for(compression), name),) if name else (zlib.error, OSError)


def compression_for(path: str, original: Compression | None) -> Compression | None:
    """Choose a copy's compression by its name. A `.gz` copy of bgzip stays bgzip, which tabix needs."""
    named = BY_SUFFIX.get(os.path.splitext(path)[1].lower())
    return "bgzip" if named == "gzip" and original == "bgzip" else named


def pack(chunks: Iterable[bytes], compression: Compression | None) -> Iterator[bytes]:
    """Compress the chunks as they come."""
    if not compression:
        yield from chunks
    elif compression == "bgzip":
        yield from _pack_bgzip(chunks)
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


def _pack_bgzip(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Write BGZF, as the SAM specification defines it: small gzip members that state their size."""
    pending = bytearray()
    for chunk in chunks:
        pending += chunk
        while len(pending) >= _BGZIP_CONTENT_BYTES:
            yield _pack_bgzip_block(bytes(pending[:_BGZIP_CONTENT_BYTES]))
            del pending[:_BGZIP_CONTENT_BYTES]
    if pending:
        yield _pack_bgzip_block(bytes(pending))
    yield _pack_bgzip_block(b"")


def _pack_bgzip_block(content: bytes) -> bytes:
    trailer = struct.pack("<II", zlib.crc32(content), len(content))
    body = zlib.compress(content, wbits=-zlib.MAX_WBITS) + trailer
    block_size = len(_BGZIP_HEADER) + struct.calcsize("<H") + len(body)
    return _BGZIP_HEADER + struct.pack("<H", block_size - 1) + body
