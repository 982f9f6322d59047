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
    """How a file's text is stored as bytes."""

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
    """Recognise the encoding by a byte-order mark, or by the zero bytes between ASCII letters."""
    for encoding in (UTF8, *_WIDE):
        mark = "\ufeff".encode(encoding.codec)
        if start.startswith(mark):
            return encoding._replace(mark=mark)
    return next((encoding for encoding, zeros in _WIDE.items() if re.match(zeros, start)), UTF8)


def decode(chunks: Iterator[bytes], encoding: Encoding) -> Iterator[str]:
    """Decode the chunks. Damage in UTF-16 or UTF-32 raises DamagedError, after the text before it."""
    errors = KEEP_BYTES if encoding.codec == UTF8.codec else "strict"
    try:
        yield from codecs.iterdecode(chunks, encoding.codec, errors)
    except UnicodeDecodeError as error:
        yield error.object[: error.start].decode(encoding.codec)
        raise DamagedError(f"the {encoding.name} text is cut off or damaged") from error


def find_undecodable(text: str) -> int:
    """Return the offset of the first byte that could not be decoded, or -1."""
    match = None if text.isascii() else _UNDECODABLE.search(text)
    return match.start() if match else -1


def as_windows_1252(text: str) -> str:
    """Read text that was decoded as UTF-8 again, as Windows-1252."""
    return text if text.isascii() else text.encode("utf-8", KEEP_BYTES).decode("cp1252", KEEP_BYTES)


def repair(text: str) -> str:
    """Read just the undecodable bytes as Windows-1252, or as Latin-1 where that has a gap."""
    return _UNDECODABLE.sub(_decode_single_byte, text)


def _decode_single_byte(match: re.Match[str]) -> str:
    byte = match[0].encode("ascii", KEEP_BYTES)
    try:
        return byte.decode(WINDOWS_1252.codec)
    except UnicodeDecodeError:
        return byte.decode("latin-1")
