"""What kind of file something is, by its content and by its name."""

import os
import re
from typing import Literal, NamedTuple

from pfflint.source.compression import BY_SUFFIX
from pfflint.source.reader import START_CHARACTERS, Reader

Kind = Literal["pff", "fasta", "stockholm", "fardes"]
Content = Literal["pff", "fasta", "stockholm"]

_COMPRESSED = re.compile(rf"({'|'.join(map(re.escape, BY_SUFFIX))})\Z", re.IGNORECASE)
_KINDS: dict[str, Kind] = {
    **dict.fromkeys([".pff", ".psf"], "pff"),
    **dict.fromkeys([".fa", ".fas", ".fasta", ".fna", ".fsa"], "fasta"),
    **dict.fromkeys([".stk", ".sto", ".stockholm"], "stockholm"),
    ".fardes": "fardes",
}
# The first that matches the start of a file wins. PFF has its header within 100 lines. Its first name may be
# quoted, or be `X.CHR`, which R makes of `#CHR`. A diff, which starts with `--- `, only shows such a header.
_SIGNATURES: dict[Content, str] = {
    "stockholm": r"\s*# STOCKHOLM",
    "pff": r'(?!--- )(?im:(?:.*\n){0,99}?[ "]*(?:#|X\.)?(?:ANN|CHR[ "]*\t[ "]*START)[ "]*\t)',
    "fasta": r"\s*+(?>;.*\s*)*>(?!>)",
}
NAMES = {"pff": "PFF", "fasta": "FASTA", "stockholm": "Stockholm", "fardes": "fardes"}


class NotData(NamedTuple):
    """A file that has the name of data to check, and holds none. `nature` continues "the file"."""

    nature: str
    advice: str


_NOT_DATA = {
    r"\s*\Z": NotData("is empty", "Check that the step that writes this file ran to its end."),
    r"version https://git-lfs": NotData("is a Git LFS pointer", "Run `git lfs pull` to fetch the data."),
    r"\s*PSF\b[ A-Z]*\s+[0-9]+ !NTITLE": NotData(
        "is a CHARMM protein structure file",
        "It only shares the suffix .psf with msyd's files. List it under exclude in pfflint.toml.",
    ),
}


def kind_of(path: str) -> Kind | None:
    """Recognise a file by its suffix, before any of compression."""
    _, suffix = os.path.splitext(unpacked_name(path).lower())
    return _KINDS.get(suffix)


def unpacked_name(path: str) -> str:
    """Take a suffix such as `.gz` off a path."""
    return _COMPRESSED.sub("", path)


def content_of(start: str) -> Content | None:
    """Recognise a file by the text that it starts with."""
    start = re.sub(r"\r\n?", "\n", start[:START_CHARACTERS])
    return next((name for name, signature in _SIGNATURES.items() if re.match(signature, start)), None)


def not_data_of(start: str) -> NotData | None:
    """Recognise a file that holds no data at all, by the text that it starts with."""
    return next((not_data for signature, not_data in _NOT_DATA.items() if re.match(signature, start)), None)


def kind_by_content(path: str, expected: Kind, start: str) -> Kind:
    """Decide how to check a file: by its content if that is recognised, and otherwise as expected."""
    content = content_of(start)
    if not content:
        return expected
    # FASTA under a callset's name is a mistake, and must not pass as FASTA.
    if content == "fasta" and kind_of(path) in ("pff", "fardes"):
        return expected
    return content


def content_at(path: str) -> Content | None:
    """Recognise an ordinary file by its content, compressed or not. Raises OSError."""
    with open(path, "rb") as stream:
        return content_of(Reader(stream, START_CHARACTERS).start(START_CHARACTERS))
