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
from pfflint.syntax.fields import blank_quotes, find_first_quoted, squeeze, unquote
from pfflint.syntax.file import File
from pfflint.syntax.header import REFERENCE, Header, is_header, parse_header

_FIRST_WORD = re.compile(r'[\s|"]*(?P<word>\w+)"?(?:[\s,;|]|\Z)')
_NAME_AND_COORDINATES = re.compile(r'[\s|]*[^\s,;|]+(?:[\s,;|]++"?(?:[0-9]+|\.)"?){2}(?:[\s,;|]|\Z)')
# A line that starts in another way, and has the header's number of tabs, is a row.
_UNUSUAL_START = re.compile(r"[\s#\ufeff]|(?:X\.)?(?i:ann|chr)\t")
_ON_THE_REFERENCE = re.compile(r"(?P<name>[^\t]+)\t(?P<first>[0-9]{1,18})\t(?P<last>[0-9]{1,18})\t")
# The quote, and the whitespace that can stand within a field.
_DROPPED_IN_ASCII = ' "\v\f\x1c\x1d\x1e\x1f'
# The kinds of OddLine that are rows, but cannot be split into the header's columns.
UNSPLIT_KINDS = ("field-count", "misdelimited")


class OddLine(NamedTuple):
    """A line that is neither blank, nor the header, nor a row as it should be.

    - `comment`, `stray`: no row at all
    - `misdelimited`: a row without tabs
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


class ClassifiedLines(NamedTuple):
    """The rows that have all their fields, and the odd lines."""

    numbers: Sequence[int]
    """The line of each row."""
    written: list[str]
    cleaned: list[str]
    """The rows without the quotes, whitespace and padding that mean nothing."""
    odd_lines: list[OddLine]
    abandoned_at: int | None
    """The line of another header, which makes the rest of the file unreadable."""
    field_ends: Integers | None = None
    """Where each field ends if the rows are laid end to end, if that was found on the way."""


def classify_lines(numbers: Sequence[int], texts: list[str], file: File, header: Header) -> ClassifiedLines:
    """Tell the rows from the odd lines, and clean them. Only lines that are not plain get a closer look."""
    is_plain, field_ends = _find_plain_rows(texts, len(header.names))
    up_to_header = bisect_right(numbers, header.line.number)
    is_plain[:up_to_header] = False
    if is_plain.all():
        return ClassifiedLines(numbers, texts, texts, odd_lines=[], abandoned_at=None, field_ends=field_ends)

    is_row = is_plain.tolist()
    cleaned = list(texts)
    odd_lines: list[OddLine] = []
    abandoned_at = None
    for index in np.flatnonzero(~is_plain).tolist():
        line = Line(numbers[index], texts[index])
        verdict = classify(line, file, header)
        may_have_fields = isinstance(verdict, str) or (verdict is not None and verdict.kind in UNSPLIT_KINDS)
        if may_have_fields or line.number == header.line.number:
            quoted = find_first_quoted(line)
            if quoted:
                odd_lines.append(OddLine("quoted", header, line, quoted))
        if isinstance(verdict, str):
            is_row[index] = True
            cleaned[index] = _drop_whitespace(verdict, header)
        elif verdict:
            odd_lines.append(verdict)
            if verdict.kind == "other-header":
                abandoned_at = line.number
                del is_row[index:]
                break
    return ClassifiedLines(
        numbers=list(compress(numbers, is_row)),
        written=list(compress(texts, is_row)),
        cleaned=list(compress(cleaned, is_row)),
        odd_lines=odd_lines,
        abandoned_at=abandoned_at,
    )


def _find_plain_rows(texts: list[str], width: int) -> tuple[Flags, Integers | None]:
    r"""Say which lines are rows that need no cleaning, as far as a quick look shows, and where fields end.

    >>> _find_plain_rows(["1\t20", "#a\tb", "1"], width=2)
    (array([ True, False, False]), array([ 1,  4,  7,  9, 11]))
    """
    whole = "\n".join([*texts, ""])
    if width == 1 or not whole.isascii() or any(character in whole for character in _DROPPED_IN_ASCII):
        return np.zeros(len(texts), np.bool_), None
    data = np.frombuffer(whole.encode(), np.uint8)
    # The newline's code follows the tab's, and lower codes wrap around, so one comparison finds both.
    field_ends = np.flatnonzero(data - ord("\t") <= 1)
    last_fields = np.flatnonzero(data[field_ends] == ord("\n"))
    field_bounds = np.append(0, last_fields + 1)
    is_plain: Flags = np.diff(field_bounds) == width

    # These are all that `_UNUSUAL_START` can match. Whitespace has lower codes than `#`.
    first_fields = field_bounds[:-1]
    line_starts = np.append(0, field_ends + 1)[first_fields]
    first_characters = data[line_starts]
    may_be_unusual = (first_characters <= ord("#")) | (first_characters == ord("X"))
    may_be_unusual |= field_ends[first_fields] - line_starts == len("chr")
    for index in np.flatnonzero(is_plain & may_be_unusual).tolist():
        is_plain[index] = not _UNUSUAL_START.match(texts[index])
    return is_plain, field_ends


def _drop_whitespace(row: str, header: Header) -> str:
    fields = enumerate(row.split("\t"))
    return "\t".join(squeeze(text) if header.is_squeezed(column) else text.strip() for column, text in fields)


def classify(line: Line, file: File, header: Header) -> str | OddLine | None:
    """Return a row without quotes and padding, or what else the line is. None if blank, or the header."""
    text = blank_quotes(line.text)
    if not text or text.isspace() or line.number == header.line.number:
        return None
    is_below_header = line.number > header.line.number
    if is_below_header and is_header(text) and not _only_resembles_header(text, header):
        is_same = header.says_the_same(parse_header(line))
        return OddLine("same-header" if is_same else "other-header", header, line, line.span())
    if text.lstrip().startswith("#"):
        return OddLine("comment", header, line, line.span())
    if is_below_header and "\t" in text:
        return _fit_to_header(line, text, file, header)
    is_row = is_below_header and _starts_like_row(text, file, header)
    return OddLine("misdelimited" if is_row else "stray", header, line, line.span())


def _only_resembles_header(text: str, header: Header) -> bool:
    """Say whether a line that starts like a header is none.

    A lone word is no second header, and a sequence of a `#CHR` file may be named `chr` or `ann`.
    """
    first_field, *other_fields = text.split("\t", 2)
    if "#" in first_field:
        return False
    if not other_fields:
        return True
    return header.layout.has_positions and other_fields[0].strip().upper() not in ("START", "REF")


def _starts_like_row(text: str, file: File, header: Header) -> bool:
    """Say whether a line without tabs would be a row, if it had them in place of its delimiters."""
    if header.layout.has_positions:
        return bool(_NAME_AND_COORDINATES.match(text))
    match = _FIRST_WORD.match(text)
    if not match:
        return False
    word = match["word"]
    return word.upper() in header.layout.vocabulary or word in file.settings.extra_types


def _fit_to_header(line: Line, text: str, file: File, header: Header) -> str | OddLine:
    """Return a row without its empty fields under the header's padding, unless its width is wrong."""
    field_count = text.count("\t") + 1
    width = len(header.names)
    if field_count == width or not header.columns:
        return text
    if field_count < width:
        return OddLine("field-count", header, line, line.end, field_count, width, file)
    surplus = text.split("\t", width)[width]
    surplus_start = len(text) - len(surplus)
    if field_count > width + len(header.padding) or surplus.strip():
        return OddLine("field-count", header, line, line.span(surplus_start), field_count, width, file)
    return text[: surplus_start - 1]


def locus_of_unread(text: str, file: File) -> Locus | None:
    """Return where on the reference a `psf` row with the wrong number of cells says that it lies."""
    header = file.header
    match = _ON_THE_REFERENCE.match(text)
    if not (match and header and header.layout.has_representative_columns):
        return None
    rep_column = header.layout.column_of("REP")
    # A tab must follow REP, which could be cut short otherwise.
    *ended_fields, _ = text.split("\t", rep_column + 1)
    is_on_reference = ended_fields[rep_column:] == [REFERENCE]
    has_right_width = text.count("\t") + 1 == len(header.names)
    if not is_on_reference or has_right_width:
        return None
    start, end = interbase(int(match["first"]), int(match["last"]), file.convention)
    return Locus(squeeze(unquote(match["name"])), start, end) if 0 <= start < end else None
