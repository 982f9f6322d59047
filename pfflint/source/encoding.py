"""Recognise how text is encoded, and decode it without losing a byte."""

import codecs
import re
from collections.abc import Iterator
from typing import NamedTuple

from pfflint.source.compression import DamagedError

# Bytes that do not decode become lone surrogates, so that a fix can write them back.
KEEP_BYTES = "surrogateescape"
_UNDECODABLE = re.compile("[\udc80-\udcff]")


class Encoding(NamedTuple):
    codec: str
    name: str
    mark: bytes = b""
    """The byte-order mark that the file starts with, if any."""


UTF8 = Encoding("utf-8", "UTF-8")
WINDOWS_1252 = Encoding("cp1252", "Windows-1252")
# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_WIDE = {
    Encoding("utf-32-le", "UTF-32"): rb"([^\0]\0\0\0){2}",
    Encoding("utf-32-be", "UTF-32"): rb"(\0\0\0[^\0]){2}",
    Encoding("utf-16-le", "UTF-16"): rb"([^\0]\0){4}",
    Encoding("utf-16-be", "UTF-16"): rb"(\0[^\0]){4}",
}


def detect(start: bytes) -> Encoding:
    """The encoding that a byte-order mark, or the zero bytes between ASCII letters, give away."""
    for encoding in (UTF8, *_WIDE):
        if start.startswith(mark := "\ufeff".encode(encoding.codec)):
            return encoding._replace(mark=mark)
    return next((encoding for encoding, zeros in _WIDE.items() if re.match(zeros, start)), UTF8)


def decode(chunks: Iterator[bytes], encoding: Encoding) -> Iterator[str]:
    errors = KEEP_BYTES if encoding.codec == UTF8.codec else "strict"
    try:
        yield from codecs.iterdecode(chunks, encoding.codec, errors)
    except UnicodeDecodeError as error:
        yield error.object[: error.start].decode(encoding.codec)
        raise DamagedError(f"the {encoding.name} text is cut off or damaged") from error


def find_undecodable(text: str) -> int:
    """The offset of the first byte that could not be decoded, or -1."""
    found = None if text.isascii() else _UNDECODABLE.search(text)
    return found.start() if found else -1


def as_windows_1252(text: str) -> str:
    """Read text that was decoded as UTF-8 again, as Windows-1252."""
    return text if text.isascii() else text.encode("utf-8", KEEP_BYTES).decode("cp1252", KEEP_BYTES)


def repair(text: str) -> str:
    """Read just the undecodable bytes as Windows-1252, or as Latin-1 where that has a gap."""
    return _UNDECODABLE.sub(
        lambda byte: _UNDECODABLE.sub(chr(ord(byte[0]) - 0xDC00), as_windows_1252(byte[0])), text
    )
