"""Where the bases of a FASTA file are: each sequence is a series of pages."""

from array import array
from dataclasses import dataclass, field
from typing import NamedTuple

PAGE_BYTES = 1 << 16
WHITESPACE = b" \t\r\n\v\f"


class Page(NamedTuple):
    """A piece of one sequence that is read in one go. Its lines may have any length."""

    start: int  # How many bases of the sequence come before it.
    bases: int  # How many it has.
    offset: int  # Where it starts in the file. In bgzip, where the block that holds it does.
    skipped: int  # How many bytes of that block come before it.
    size: int  # How many bytes it takes.


class IndexedSequence(NamedTuple):
    length: int
    first_page: int
    page_count: int


@dataclass
class Index:
    """The sequences of one file, by name, and their pages."""

    sequences: dict[str, IndexedSequence] = field(default_factory=dict)
    repeated: set[str] = field(default_factory=set)
    """The names that the file has more than once."""
    pages: "array[int]" = field(default_factory=lambda: array("q"))
    """The fields of one Page after another."""
    data_path: str | None = None
    """The file that the pages lie in. None for a list of names and lengths."""
    is_bgzip: bool = False

    @property
    def page_count(self) -> int:
        return len(self.pages) // len(Page._fields)

    def add_sequence(self, name: str, length: int, first_page: int) -> None:
        """Add a sequence, whose pages must be the last that were added."""
        if name in self.sequences:
            self.repeated.add(name)
        self.sequences[name] = IndexedSequence(length, first_page, self.page_count - first_page)


def parse_name(title: bytes) -> str:
    """Return a sequence's name, which is the first word of its title."""
    words = title.split(maxsplit=1)
    return words[0].decode(errors="replace") if words else ""
