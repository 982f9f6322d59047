"""Tell rows from the other lines of a file."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from itertools import compress
from typing import Literal, NamedTuple

import numpy as np

from pfflint.arrays import Flags, Integers
from pfflint.coordinates import Locus, interbase
from pfflint.source.spans import Line, Span
from pfflint.syntax.fields import blank_quotes, first_quoted, squeeze, unquote
from pfflint.syntax.file import File
from pfflint.syntax.header import REFERENCE, Header, is_header, parse_header

_FIRST_WORD = re.compile(r'[\s|"]*(\w+)"?(?:[\s,;|]|\Z)')
_NAME_AND_COORDINATES = re.compile(r'[\s|]*[^\s,;|]+(?:[\s,;|]++"?(?:[0-9]+|\.)"?){2}(?:[\s,;|]|\Z)')
# A line that starts in another way, and has the header's number of tabs, is a row.
_UNUSUAL_START = re.compile(r"[\s#\ufeff]|(?:X\.)?(?i:ann|chr)\t")
_ON_THE_REFERENCE = re.compile(r"([^\t]+)\t([0-9]{1,18})\t([0-9]{1,18})\t")
_DROPPED_IN_ASCII = ' "\v\f\x1c\x1d\x1e\x1f'
# The kinds of OddLine that are rows, but cannot be split into the header's columns.
UNSPLIT_KINDS = ("field-count", "misdelimited")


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
    """Which of the kinds above it is."""
    header: Header | None  # The file's header, if it has one.
    line: Line  # The line as written.
    span: Span  # The part that is odd.
    found: int = 0  # How many fields or items there are.
    expected: int = 0  # How many there should be.
    file: File | None = None  # The file that it is in, where that is at hand.


class SortedLines(NamedTuple):
    numbers: Sequence[int]
    written: list[str]
    cleaned: list[str]
    """These three are those of the rows that have all their fields."""
    odd_lines: list[OddLine]
    abandoned_at: int | None
    """The line of another header, which makes the rest of the file unreadable."""
    field_ends: Integers | None = None
    """Those of all rows laid end to end, if sorting has found them on its way."""


def sort_lines(numbers: Sequence[int], texts: list[str], file: File, header: Header) -> SortedLines:
    is_plain, field_ends = _are_plain(texts, len(header.names))
    is_plain[: bisect_right(numbers, header.line.number)] = False
    if is_plain.all():
        return SortedLines(numbers, texts, texts, [], None, field_ends)
    is_row, cleaned, odd_lines, abandoned_at = is_plain.tolist(), list(texts), list[OddLine](), None
    for at in np.flatnonzero(~is_plain).tolist():
        row = _sort_line(Line(numbers[at], texts[at]), file, header, odd_lines)
        if isinstance(row, str):
            is_row[at], cleaned[at] = True, row
        elif row and row.kind == "other-header":
            abandoned_at = numbers[at]
            del is_row[at:]
            break
    rows = list(compress(numbers, is_row)), list(compress(texts, is_row)), list(compress(cleaned, is_row))
    return SortedLines(*rows, odd_lines, abandoned_at)


def _are_plain(texts: list[str], width: int) -> tuple[Flags, Integers | None]:
    """Which lines are rows that need no cleaning, as far as a quick look shows, and where fields end."""
    whole = "\n".join([*texts, ""])
    if width == 1 or not whole.isascii() or any(each in whole for each in _DROPPED_IN_ASCII):
        return np.zeros(len(texts), np.bool_), None
    data = np.frombuffer(whole.encode(), np.uint8)
    field_ends = np.flatnonzero(data - ord("\t") <= 1)
    firsts = np.append(0, np.flatnonzero(data[field_ends] == ord("\n")) + 1)
    is_plain: Flags = np.diff(firsts) == width
    starts = np.append(0, field_ends + 1)[firsts[:-1]]
    may_be_unusual = (data[starts] <= ord("#")) | (field_ends[firsts[:-1]] - starts == len("chr"))
    may_be_unusual |= data[starts] == ord("X")
    for at in np.flatnonzero(is_plain & may_be_unusual).tolist():
        is_plain[at] = not _UNUSUAL_START.match(texts[at])
    return is_plain, field_ends


def _sort_line(line: Line, file: File, header: Header, odd_lines: list[OddLine]) -> str | OddLine | None:
    found = classify(line, file, header)
    is_row = isinstance(found, str) or (found and found.kind in ("field-count", "misdelimited"))
    if (is_row or line.number == header.line.number) and (quoted := first_quoted(line)):
        odd_lines.append(OddLine("quoted", header, line, quoted))
    if isinstance(found, str):
        fields = enumerate(found.split("\t"))
        return "\t".join(squeeze(text) if header.is_squeezed(at) else text.strip() for at, text in fields)
    odd_lines += filter(None, [found])
    return found


def classify(line: Line, file: File, header: Header) -> str | OddLine | None:
    """A row without quotes and padding, or what else the line is. None if it is blank, or the header."""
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
    return not others or (header.layout.has_positions and others[0].strip().upper() not in ("START", "REF"))


def _starts_like_row(text: str, file: File, header: Header) -> bool:
    if header.layout.has_positions:
        return bool(_NAME_AND_COORDINATES.match(text))
    word = _FIRST_WORD.match(text)
    return bool(
        word and (word[1].upper() in header.layout.vocabulary or word[1] in file.settings.extra_types)
    )


def _fields(line: Line, text: str, file: File, header: Header) -> str | OddLine:
    count, width = text.count("\t") + 1, len(header.names)
    if count == width or not header.columns:
        return text
    if count < width:
        return OddLine("field-count", header, line, line.end, count, width, file)
    extra = text.split("\t", width)[width]
    start = len(text) - len(extra)
    if count > width + len(header.padding) or extra.strip():
        return OddLine("field-count", header, line, line.span(start), count, width, file)
    return text[: start - 1]


def locus_of_unread(text: str, file: File) -> Locus | None:
    """Where on the reference a `psf` row with the wrong number of cells says that it lies."""
    header, found = file.header, _ON_THE_REFERENCE.match(text)
    if not (found and header and header.layout.has_representative_columns):
        return None
    column = header.layout.column_of("REP")
    *first_fields, _ = text.split("\t", column + 1)
    if first_fields[column:] != [REFERENCE] or text.count("\t") + 1 == len(header.names):
        return None
    start, end = interbase(int(found[2]), int(found[3]), file.convention)
    return Locus(squeeze(unquote(found[1])), start, end) if 0 <= start < end else None
