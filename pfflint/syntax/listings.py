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

_NAME = re.compile(r"\s*(?P<name>\S*)")
_NO_RESIDUES = str.maketrans("", "", "-._~ \t")
_KEPT_AFTER_NAME = 100
_ABOUT_A_SEQUENCE = ("#=GS", "#=GR")
_START_OF_FILE = Span(1, 0, 0)


class Entry(Named):
    """A named sequence in a FASTA or Stockholm file."""

    def __init__(
        self, file: File, span: Span, first_lines: dict[str, int], mentions: list[Span] | None = None
    ) -> None:
        """It adds its name to `first_lines`, which has the line of each name's first use."""
        self.file = file  # The file that it is in.
        self.span = span  # Where its name is written.
        self.residues: int | None = 0
        """The length without gaps. None if the file breaks off before the sequence ends."""
        self.earlier_line = first_lines.get(span.text)
        """Where the name was used before, in this file or this alignment."""
        first_lines.setdefault(span.text, span.line)
        text = without_class(span.text)
        identifier, fault = read_identifier(text, file.convention, v0=file.settings.smitten_v0)
        self._name = SequenceName(text, identifier, fault)
        self._name.lookalike = find_in_listing(text)
        self._mentions = mentions or [span]

    @property
    def name(self) -> SequenceName:
        if self._name.lookalike:  # Its length tells whose form it is, and is known only now.
            self._name.lookalike = find_in_listing(self._name.sequence, self.residues)
        return self._name

    @property
    def mentions(self) -> list[Span]:
        # They end before RepeatMasker's class.
        return [span._replace(end=span.start + len(self._name.sequence)) for span in self._mentions]

    def name_span(self, start: int, end: int) -> Span:
        return self.span._replace(start=self.span.start + start, end=self.span.start + end)

    def extend(self, sequence: str) -> None:
        """Count the residues of a further piece of its sequence."""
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


ListingSubject = Entry | BadListing | ArrangementLine


def read_listing(file: File, lines: Iterator[Line]) -> Iterator[ListingSubject]:
    """Return what rules get to see of a FASTA, Stockholm or fardes file, as its lines are read."""
    if file.not_data:
        first_line = next(lines, Line(1, ""))
        file.totals.abandoned_at = 1
        span = first_line.span() if first_line.text.strip() else _START_OF_FILE
        return iter([BadListing(file, "no-start", span)])
    readers = {"fasta": _read_fasta, "stockholm": _read_stockholm, "fardes": _read_fardes}
    return readers[file.kind](file, lines)


def _read_fasta(file: File, lines: Iterator[Line]) -> Iterator[ListingSubject]:
    entry: Entry | None = None
    first_lines: dict[str, int] = {}
    for line in lines:
        if line.text.startswith(">"):
            if entry:
                yield entry
            entry = Entry(file, _find_name(line, 1), first_lines)
            if not entry.span.text:
                yield BadListing(file, "no-name", line.span())
        elif line.text.startswith(";") or not line.text.strip():
            continue
        elif not entry:
            file.totals.abandoned_at = line.number
            yield BadListing(file, "no-start", line.span())
            return
        elif ">" in line.text:
            # The next title is joined to this sequence, without a line end between them.
            title_start = line.text.index(">")
            entry.extend(line.text[:title_start])
            yield entry
            yield BadListing(file, "joined", line.span(title_start, title_start + 1))
            entry = Entry(file, _find_name(line, title_start + 1), first_lines)
        else:
            entry.extend(line.text)
    if entry:
        if file.interruption:
            entry.residues = None
        yield entry
    elif not file.interruption:
        yield BadListing(file, "no-start", _START_OF_FILE)


def _read_stockholm(file: File, lines: Iterator[Line]) -> Iterator[ListingSubject]:
    has_alignment = False
    for line in lines:
        if line.text.startswith("# STOCKHOLM"):
            has_alignment = True
            yield from _read_alignment(file, line, lines)
        elif line.text.strip():
            file.totals.abandoned_at = line.number
            yield BadListing(file, "no-start", line.span())
            return
    if not has_alignment and not file.interruption:
        yield BadListing(file, "no-start", _START_OF_FILE)


def _read_alignment(file: File, first_line: Line, lines: Iterator[Line]) -> Iterator[ListingSubject]:
    """Read one alignment of a Stockholm file, up to and including its `//`.

    A name continues its sequence in each later block. Twice in one block, it is a duplicate.
    """
    # By the name, and by which use of it within a block they are.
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
            name = _find_name(line, len("#=GS"))
            mentions[name.text].append(name)
        elif not line.text.startswith("#"):
            name = _find_name(line, 0)
            mentions[name.text].append(name)
            uses_in_block[name.text] += 1
            key = (name.text, uses_in_block[name.text])
            if key not in entries:
                entries[key] = Entry(file, name, first_lines, mentions[name.text])
            entries[key].extend(line.text[name.end :])
    if not file.interruption:
        yield BadListing(file, "no-end", first_line.span())
    for entry in entries.values():
        entry.residues = None
        yield entry


def _find_name(line: Line, start: int) -> Span:
    """Return the first word from an offset on. It is empty if there is none."""
    match = _NAME.match(line.text, start)
    assert match, "the pattern matches any text"
    name_start, name_end = match.span("name")
    # An alignment's rows are long, and all its entries are held until it ends.
    return Span(line.number, name_start, name_end, line.text[: name_end + _KEPT_AFTER_NAME])


def _read_fardes(file: File, lines: Iterator[Line]) -> Iterator[ListingSubject]:
    for line in lines:
        text, comment_mark, _ = line.text.partition("#")
        if not text.strip():
            continue
        try:
            read_arrangement(text, comment_mark)
        except ParseError as error:
            yield ArrangementLine(line, error)
        else:
            yield ArrangementLine(line, None)
