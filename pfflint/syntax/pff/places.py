"""The part of a locus before its coordinates: whose sequence, and which haplotype."""

from pfflint.coordinates import Convention
from pfflint.syntax.grammar import Production
from pfflint.syntax.named import SequenceName
from pfflint.syntax.pff.header import Header, Organism
from pfflint.syntax.pff.runs import text_digest
from pfflint.syntax.smitten import read_identifier

_PLACE = Production("pff", "lone_place")
_UNLIMITED = 1 << 65


class Place(SequenceName):
    """Shared by all ranges of a column that name the same sequence and haplotype."""

    __slots__ = ("column", "digest", "haplotype", "identifier_length", "is_foreign", "organism")

    def __init__(self, header: Header, column: Organism, text: str, haplotype: str, *, v0: bool) -> None:
        identifier, fault = read_identifier(text, Convention.ONE_CLOSED, v0=v0)
        named = header.organism(identifier.assembly or "")
        super().__init__(text, identifier, fault, identifier.assembly or "" if named else "")
        self.column = column
        # A name that the header has twice means whichever of its columns it stands in.
        self.organism = named if named and named.name != column.name else column
        may_borrow = header.dialect == "ann" and column is header.reference
        self.is_foreign = self.organism is not column and not may_borrow
        self.haplotype = haplotype
        self.identifier_length = identifier.length or _UNLIMITED
        self.digest = text_digest(f"{column.column} {self.organism.column} {self.sequence} {haplotype}")


class Places:
    """Parses each distinct place once."""

    def __init__(self, header: Header, *, v0: bool) -> None:
        self._header = header
        self._v0 = v0
        self._in_cells: dict[tuple[Organism, str], Place | None] = {}
        self._in_fixed_fields: dict[tuple[Organism, str], Place] = {}

    def in_cell(self, column: Organism, text: str) -> Place | None:
        """`text` ends with the colon before the coordinates. None if the grammar rejects it."""
        if (column, text) not in self._in_cells:
            self._in_cells[column, text] = self._parse(column, text)
        return self._in_cells[column, text]

    def in_fixed_field(self, column: Organism, text: str) -> Place:
        """`text` is a CHR or RCHR that the grammar accepts."""
        if (column, text) not in self._in_fixed_fields:
            self._in_fixed_fields[column, text] = Place(self._header, column, text, "", v0=self._v0)
        return self._in_fixed_fields[column, text]

    def _parse(self, column: Organism, text: str) -> Place | None:
        found = _PLACE.pattern.match(text)
        if not found:
            return None
        identifier, haplotype = found["Identifier"], found["Haplotype"] or ""
        # The grammar cannot know that `B:Chr1` is an organism and its sequence.
        if len(haplotype) > 1 and self._header.organism(identifier):
            identifier, haplotype = f"{identifier}:{haplotype}", ""
        return Place(self._header, column, identifier, haplotype, v0=self._v0)
