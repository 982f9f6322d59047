"""The part of a locus before its coordinates: whose sequence, and which haplotype."""

import re
from functools import lru_cache
from hashlib import blake2b

from pfflint.coordinates import Convention
from pfflint.syntax.grammar import Production
from pfflint.syntax.header import Header, Organism
from pfflint.syntax.lookalikes import find_lookalike
from pfflint.syntax.named import SequenceName
from pfflint.syntax.smitten import Identifier, read_identifier
from pfflint.syntax.table.fixed import CHROMOSOME

_PLACE = Production("pff", "lone_place")
_ENDS_WITH_HAPLOTYPE = re.compile(r":[^,]\Z")


class Place(SequenceName):
    """Shared by all ranges of a column that name the same sequence and haplotype."""

    def __init__(
        self, header: Header, column: Organism, text: str, haplotype: str, v0: bool, is_whole: bool = False
    ) -> None:
        """A text that `is_whole` is known to be a sequence's name, so it has no organism's prefix."""
        prefix, _, rest = text.partition(":")
        identifier, fault = read_identifier(text, Convention.ONE_CLOSED, v0=v0)
        would_be_split = ";" in text and not header.layout.has_one_item_per_cell
        self.is_unfit = not CHROMOSOME.pattern.match(text) or would_be_split
        may_have_prefix = rest and not is_whole and (identifier.assembly or self.is_unfit)
        named = header.organism(prefix) if may_have_prefix else None
        if self.is_unfit:
            identifier, fault = Identifier(None, rest if named else text), None
        super().__init__(text, identifier, fault, prefix if named else "")
        self.lookalike = None if self.is_unfit else find_lookalike(self.sequence, zero_is_bedtools=True)
        self.column = column  # The organism in whose column it is written.
        # A name that the header has twice means whichever of its columns it stands in.
        self.organism = named if named and named.name != column.name else column  # Whose sequence it is.
        may_borrow = not header.layout.has_positions and column is header.reference
        self.is_foreign = self.organism is not column and not may_borrow
        self.haplotype = haplotype  # Empty if none is written.
        self.digest = text_digest(f"{column.column} {self.organism.column} {self.sequence} {haplotype}")


@lru_cache(maxsize=4096)
def place_in_cell(header: Header, column: Organism, text: str, v0: bool, is_whole: bool) -> Place:
    """`text` ends with the colon before the coordinates. If it `is_whole`, all of it is the name."""
    identifier, haplotype = text[:-1], ""
    if found := _PLACE.pattern.match(text):
        parts = found["Identifier"], found["Haplotype"] or ""
        # The grammar cannot know that `B:Chr1` is an organism and its sequence, or `c:1-5(+)` one name.
        is_one_name = len(parts[1]) > 1 and (header.organism(parts[0]) or find_lookalike(identifier))
        identifier, haplotype = (identifier, "") if is_whole or is_one_name else parts
    elif header.layout.needs_haplotypes and not is_whole and _ENDS_WITH_HAPLOTYPE.search(identifier):
        identifier, haplotype = identifier[:-2], identifier[-1]
    return Place(header, column, identifier, haplotype, v0, is_whole)


def text_digest(text: str) -> int:
    """64 bits. Unlike `hash`, they are the same in every process."""
    return int.from_bytes(blake2b(ascii(text).encode(), digest_size=8).digest())
