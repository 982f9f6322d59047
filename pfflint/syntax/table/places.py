"""The part of a locus before its coordinates: whose sequence, and which haplotype."""

from functools import lru_cache
from hashlib import blake2b

from pfflint.coordinates import Convention
from pfflint.syntax.grammar import Production
from pfflint.syntax.header import Header, Organism
from pfflint.syntax.named import SequenceName
from pfflint.syntax.smitten import read_identifier

_PLACE = Production("pff", "lone_place")


class Place(SequenceName):
    """Shared by all ranges of a column that name the same sequence and haplotype."""

    __slots__ = ("column", "digest", "haplotype", "is_foreign", "organism")

    def __init__(self, header: Header, column: Organism, text: str, haplotype: str, v0: bool) -> None:
        identifier, fault = read_identifier(text, Convention.ONE_CLOSED, v0=v0)
        named = header.organism(identifier.assembly or "")
        super().__init__(text, identifier, fault, identifier.assembly or "" if named else "")
        self.column = column
        # A name that the header has twice means whichever of its columns it stands in.
        self.organism = named if named and named.name != column.name else column
        may_borrow = header.dialect == "ann" and column is header.reference
        self.is_foreign = self.organism is not column and not may_borrow
        self.haplotype = haplotype
        self.digest = text_digest(f"{column.column} {self.organism.column} {self.sequence} {haplotype}")


@lru_cache(maxsize=4096)
def place_in_cell(header: Header, column: Organism, text: str, v0: bool) -> Place:
    """`text` is one that the grammar accepts. It ends with the colon before the coordinates."""
    found = _PLACE.pattern.match(text)
    assert found
    identifier, haplotype = found["Identifier"], found["Haplotype"] or ""
    # The grammar cannot know that `B:Chr1` is an organism and its sequence.
    if len(haplotype) > 1 and header.organism(identifier):
        identifier, haplotype = f"{identifier}:{haplotype}", ""
    return Place(header, column, identifier, haplotype, v0)


def text_digest(text: str) -> int:
    """64 bits. Unlike `hash`, they are the same in every process."""
    return int.from_bytes(blake2b(ascii(text).encode(), digest_size=8).digest())
