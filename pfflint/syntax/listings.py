"""Files that list identifiers or arrangements: FASTA, Stockholm and `.fardes`."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from pfflint.errors import ParseError
from pfflint.source.spans import Line, Span
from pfflint.syntax.fardes import read_arrangement
from pfflint.syntax.file import File
from pfflint.syntax.lookalikes import find_in_listing, without_class
from pfflint.syntax.named import Named, SequenceName
from pfflint.syntax.smitten import read_identifier

_NAME = re.compile(r"\s*(\S*)")
_NO_RESIDUES = str.maketrans("", "", "-._~ \t")
_KEPT_AFTER_NAME = 100
_ABOUT_A_SEQUENCE = ("#=GS", "#=GR")


class Entry(Named):
    """A named sequence in a FASTA or Stockholm file."""

    def __init__(
        self, file: File, span: Span, first_lines: dict[str, int], mentions: list[Span] | None = None
    ) -> None:
        self.file = file  # The file that it is in.
        self.span = span  # Where its name is written.
        self.residues: int | None = 0
        """The length without gaps. None if the file breaks off before the sequence ends."""
        self.earlier_line = first_lines.get(span.text)
        """Where the name was used before, in this file or this alignment."""
        first_lines.setdefault(span.text, span.line)
        text = without_class(span.text)
        self._name = SequenceName(text, *read_identifier(text, file.convention, v0=file.settings.smitten_v0))
        self._name.lookalike = find_in_listing(text)
        self._mentions = mentions or [span]

    @property
    def name(self) -> SequenceName:
        if self._name.lookalike:  # Its length tells whose form it is, and is known only now.
            self._name.lookalike = find_in_listing(self._name.sequence, self.residues)
        return self._name

    @property
    def mentions(self) -> list[Span]:
        return [each._replace(end=each.start + len(self._name.sequence)) for each in self._mentions]

    def name_span(self, start: int, end: int) -> Span:
        return self.span._replace(start=self.span.start + start, end=self.span.start + end)

    def extend(self, sequence: str) -> None:
        residues = sequence if sequence.isalpha() else sequence.translate(_NO_RESIDUES)
        self.residues = (self.residues or 0) + len(residues)


class BadListing(NamedTuple):
    """A place where a file is not the FASTA or Stockholm file that its name promises."""

    file: File  # The file that it is in.
    kind: Literal["no-start", "no-end", "no-name", "joined"]  # What is wrong.
    span: Span  # Where it is.


@dataclass(frozen=True)
class ArrangementLine:
    """A line of a `.fardes` file that is not blank or a comment."""

    line: Line  # The line as written.
    error: ParseError | None  # Its first mistake, with a `.message` and a `.column`, or None.


Listed = Entry | BadListing | ArrangementLine


def _fasta(file: File, lines: Iterator[Line]) -> Iterator[Listed]:
    entry: Entry | None = None
    first_lines: dict[str, int] = {}
    for line in lines:
        if line.text.startswith(">"):
            if entry:
                yield entry
            entry = Entry(file, _name_span(line, 1), first_lines)
            if not entry.span.text:
                yield BadListing(file, "no-name", line.span())
        elif line.text.startswith(";") or not line.text.strip():
            continue
        elif entry and (title := line.text.find(">")) >= 0:
            entry.extend(line.text[:title])
            yield from (entry, BadListing(file, "joined", line.span(title, title + 1)))
            entry = Entry(file, _name_span(line, title + 1), first_lines)
        elif entry:
            entry.extend(line.text)
        else:
            file.totals.abandoned_at = line.number
            yield BadListing(file, "no-start", line.span())
            return
    if entry and file.interruption:
        entry.residues = None
    if entry or not file.interruption:
        yield entry or BadListing(file, "no-start", Span(1, 0, 0))


def _stockholm(file: File, lines: Iterator[Line]) -> Iterator[Listed]:
    alignments = 0
    for line in lines:
        if line.text.startswith("# STOCKHOLM"):
            alignments += 1
            yield from _alignment(file, line, lines)
        elif line.text.strip():
            file.totals.abandoned_at = line.number
            yield BadListing(file, "no-start", line.span())
            return
    if not alignments and not file.interruption:
        yield BadListing(file, "no-start", Span(1, 0, 0))


def _alignment(file: File, start: Line, lines: Iterator[Line]) -> Iterator[Listed]:
    """A name continues its sequence in each later block. Twice in one block, it is a duplicate."""
    entries: dict[tuple[str, int], Entry] = {}
    first_lines: dict[str, int] = {}
    uses_in_block: Counter[str] = Counter()
    mentions: defaultdict[str, list[Span]] = defaultdict(list)
    for line in lines:
        if line.text.strip() == "//":
            yield from entries.values()
            return
        if not line.text.strip():
            uses_in_block.clear()
        elif line.text.startswith(_ABOUT_A_SEQUENCE):
            span = _name_span(line, len(_ABOUT_A_SEQUENCE[0]))
            mentions[span.text].append(span)
        elif not line.text.startswith("#"):
            span = _name_span(line, 0)
            mentions[span.text].append(span)
            uses_in_block[span.text] += 1
            key = span.text, uses_in_block[span.text]
            if key not in entries:
                entries[key] = Entry(file, span, first_lines, mentions[span.text])
            entries[key].extend(line.text[span.end :])
    if not file.interruption:
        yield BadListing(file, "no-end", start.span())
    for entry in entries.values():
        entry.residues = None
        yield entry


def _name_span(line: Line, start: int) -> Span:
    found = _NAME.match(line.text, start)
    assert found, "the pattern matches any text"
    # An alignment's rows are long, and all its entries are held until it ends.
    return Span(line.number, found.start(1), found.end(1), line.text[: found.end(1) + _KEPT_AFTER_NAME])


def _fardes(file: File, lines: Iterator[Line]) -> Iterator[Listed]:
    for line in lines:
        text, comment_mark, _ = line.text.partition("#")
        if text.strip():
            try:
                read_arrangement(text, comment_mark)
            except ParseError as error:
                yield ArrangementLine(line, error)
            else:
                yield ArrangementLine(line, None)


def read_listing(file: File, lines: Iterator[Line]) -> Iterator[Listed]:
    if not file.not_data:
        return {"fasta": _fasta, "stockholm": _stockholm, "fardes": _fardes}[file.kind](file, lines)
    first = next(lines, Line(1, ""))
    file.totals.abandoned_at = 1
    return iter([BadListing(file, "no-start", first.span() if first.text.strip() else Span(1, 0, 0))])
