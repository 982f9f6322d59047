"""Tell rows from the other lines of a file."""

import re
from typing import Literal, NamedTuple

from pfflint.source.spans import Line, Span
from pfflint.syntax.file import File
from pfflint.syntax.pff.annotations import VOCABULARY
from pfflint.syntax.pff.fields import Fields, blank_quotes
from pfflint.syntax.pff.header import Header, is_header, parse_header

_FIRST_WORD = re.compile(r'[\s|"]*(\w+)"?(?:[\s,;|]|\Z)')
_NAME_AND_COORDINATES = re.compile(r'[\s|]*[^\s,;|]+(?:[\s,;|]++"?(?:[0-9]+|\.)"?){2}(?:[\s,;|]|\Z)')


class OddLine(NamedTuple):
    """A line that is neither blank, nor the header, nor a row as it should be.

    - `comment`, `stray`, `misdelimited`: no row at all
    - `misdelimited-header`: it would be the header, if it had tabs; the file then has none
    - `same-header`, `other-header`: a second header
    - `field-count`, `item-count`: a row has `found` fields, or a cell `found` items
    - `quoted`: a row or header with quotes around a field; it is read as if it had none
    """

    kind: Literal[
        "comment",
        "stray",
        "misdelimited",
        "misdelimited-header",
        "same-header",
        "other-header",
        "field-count",
        "item-count",
        "quoted",
    ]
    header: Header | None
    line: Line
    span: Span
    found: int = 0
    expected: int = 0
    file: File | None = None


def classify(line: Line, file: File, header: Header) -> Fields | OddLine | None:
    """The fields of a row, or what else the line is. None for a blank line and for the header."""
    text = blank_quotes(line.text)
    if not text or text.isspace() or line.number == header.line.number:
        return None
    below_header = line.number > header.line.number
    if below_header and is_header(text) and not _only_resembles_header(text, header):
        same = header.says_the_same(parse_header(line))
        return OddLine("same-header" if same else "other-header", header, line, line.span())
    if text.lstrip().startswith("#"):
        return OddLine("comment", header, line, line.span())
    if below_header and "\t" in text:
        return _fields(line, text, file, header)
    is_row = below_header and _starts_like_row(text, file, header)
    return OddLine("misdelimited" if is_row else "stray", header, line, line.span())


def _only_resembles_header(text: str, header: Header) -> bool:
    """A lone word is no second header, and a sequence of a `#CHR` file may be named `chr` or `ann`."""
    first, *others = text.split("\t", 2)
    if "#" in first:
        return False
    return not others or (header.dialect != "ann" and others[0].strip().upper() not in ("START", "REF"))


def _starts_like_row(text: str, file: File, header: Header) -> bool:
    if header.dialect != "ann":
        return bool(_NAME_AND_COORDINATES.match(text))
    word = _FIRST_WORD.match(text)
    return bool(word and (word[1].upper() in VOCABULARY["ann"] or word[1] in file.settings.extra_types))


def _fields(line: Line, text: str, file: File, header: Header) -> Fields | OddLine:
    count, width = text.count("\t") + 1, len(header.names)
    if count == width or not header.columns:
        return Fields(line, text, header.fixed_count)
    if count < width:
        return OddLine("field-count", header, line, line.end, count, width, file)
    extra = text.split("\t", width)[width]
    start = len(text) - len(extra)
    if count > width + len(header.padding) or extra.strip():
        return OddLine("field-count", header, line, line.span(start), count, width, file)
    return Fields(line, text[: start - 1], header.fixed_count)
