"""What kind of file something is, by its content and by its name."""

import os
import re
from typing import Literal

from pfflint.source.reader import Reader

Kind = Literal["pff", "fasta", "stockholm", "fardes"]
Content = Literal["pff", "fasta", "stockholm"]

_COMPRESSED = re.compile(r"\.(gz|bgz|bz2|xz)\Z", re.IGNORECASE)
_KINDS: dict[str, Kind] = {
    **dict.fromkeys([".pff", ".psf"], "pff"),
    **dict.fromkeys([".fa", ".fas", ".fasta", ".fna", ".fsa"], "fasta"),
    **dict.fromkeys([".stk", ".sto", ".stockholm"], "stockholm"),
    ".fardes": "fardes",
}
_START_CHARACTERS = 1 << 16
# The first that matches the start of a file wins.
_SIGNATURES: dict[Content, str] = {
    "stockholm": r"\s*# STOCKHOLM",
    "pff": r'(?!--- )(?im:(?:.*\n){0,99}?[ "]*#?(?:ANN|CHR[ "]*\t[ "]*START)[ "]*\t)',
    "fasta": r"\s*+(?>;.*\s*)*>",
}


def kind_of(path: str) -> Kind | None:
    return _KINDS.get(os.path.splitext(unpacked_name(path).lower())[1])


def unpacked_name(path: str) -> str:
    return _COMPRESSED.sub("", path)


def content_of(start: str) -> Content | None:
    """What a file that starts with this text is."""
    start = re.sub(r"\r\n?", "\n", start[:_START_CHARACTERS])
    return next((name for name, signature in _SIGNATURES.items() if re.match(signature, start)), None)


def content_at(path: str) -> Content | None:
    """The same for an ordinary file, compressed or not. Raises OSError."""
    with open(path, "rb") as stream:
        return content_of(Reader(stream, _START_CHARACTERS).start(_START_CHARACTERS))
