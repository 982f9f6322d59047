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
        identifier, fault = read_identifier(text, Convention.ONE_CLOSED, v0=v0)
        would_be_split = ";" in text and not header.layout.has_one_item_per_cell
        self.is_unfit = not CHROMOSOME.pattern.match(text) or would_be_split

        prefix, _, after_prefix = text.partition(":")
        may_have_prefix = after_prefix and not is_whole and (identifier.assembly or self.is_unfit)
        named_organism = header.organism(prefix) if may_have_prefix else None
        if self.is_unfit:
            identifier = Identifier(None, after_prefix if named_organism else text)
            fault = None
        super().__init__(text, identifier, fault, prefix if named_organism else "")
        self.lookalike = None if self.is_unfit else find_lookalike(self.sequence, zero_is_bedtools=True)

        # A name that the header has twice means whichever of its columns it stands in.
        owner = named_organism if named_organism and named_organism.name != column.name else column
        # The reference column of `ann` may hold a sample's range.
        may_borrow = not header.layout.has_positions and column is header.reference
        self.column = column  # The organism in whose column it is written.
        self.organism = owner  # Whose sequence it is.
        self.is_foreign = owner is not column and not may_borrow
        self.haplotype = haplotype  # Empty if none is written.
        self.digest = text_digest(f"{column.column} {owner.column} {self.sequence} {haplotype}")


@lru_cache(maxsize=4096)
def read_place(header: Header, column: Organism, text: str, v0: bool, is_whole: bool) -> Place:
    """Read the text of an item up to and including the colon before its coordinates.

    If it `is_whole`, all of it is known to be the name.
    """
    if is_whole:
        return Place(header, column, text[:-1], "", v0, is_whole=True)
    name, haplotype = _split_off_haplotype(header, text)
    return Place(header, column, name, haplotype, v0)


def _split_off_haplotype(header: Header, text: str) -> tuple[str, str]:
    """Split `Chr1:x:` into `Chr1` and `x`. The haplotype is empty if none is written."""
    whole_name = text[:-1]
    if match := _PLACE.pattern.match(text):
        name = match["Identifier"]
        haplotype = match["Haplotype"] or ""
        # The grammar cannot know that `B:Chr1` is an organism and its sequence, or `c:1-5(+)` one name.
        if len(haplotype) > 1 and (header.organism(name) or find_lookalike(whole_name)):
            return whole_name, ""
        return name, haplotype
    if header.layout.needs_haplotypes and _ENDS_WITH_HAPLOTYPE.search(whole_name):
        return whole_name[:-2], whole_name[-1]
    return whole_name, ""


def text_digest(text: str) -> int:
    """Hash a text to 64 bits. Unlike those of `hash`, they are the same in every process."""
    return int.from_bytes(blake2b(ascii(text).encode(), digest_size=8).digest())
