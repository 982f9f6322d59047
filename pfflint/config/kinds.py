"""What a file's name says about its content."""

import os
import re

from pfflint.syntax.file import Kind

_COMPRESSED = re.compile(r"\.(gz|bgz|bz2|xz)\Z", re.IGNORECASE)
_KINDS: dict[str, Kind] = {
    **dict.fromkeys([".pff", ".psf"], "pff"),
    **dict.fromkeys([".fa", ".fas", ".fasta", ".fna", ".fsa"], "fasta"),
    **dict.fromkeys([".stk", ".sto", ".stockholm"], "stockholm"),
    ".fardes": "fardes",
}


def kind_of(path: str) -> Kind | None:
    return _KINDS.get(os.path.splitext(unpacked_name(path).lower())[1])


def unpacked_name(path: str) -> str:
    return _COMPRESSED.sub("", path)
