"""Rows of the `ann` dialect: a type, then a cell for each organism."""

from collections.abc import Sequence

from pfflint.syntax.grammar import Production
from pfflint.syntax.numbers import whole_number
from pfflint.syntax.pff.annotations import VOCABULARY, Annotation
from pfflint.syntax.pff.cigar import is_alignment
from pfflint.syntax.pff.header import Organism
from pfflint.syntax.pff.ranges import Aim, Alignment, Item
from pfflint.syntax.pff.row import Cell, Row, item_bounds

ABSENT = ("", ".")
_ANNOTATION = Production("pff", "ann_annotation")
_ITEM = Production("pff", "ann_item")
_SNP_ITEM = Production("pff", "snp_item")
_ALIGNMENT = Production("pff", "alignment")
# A type outside the vocabulary may be one of these, misspelt.
_MAY_LACK_TARGET = ("INS", "DUP", None)


class AnnRow(Row):
    def _read(self, unusual: Sequence[Organism], plain_count: int) -> None:
        field = self._fields.trimmed(0)
        if self._match(_ANNOTATION, field, 0, len(field.text)):
            self.type = VOCABULARY["ann"].get(field.text.upper())
            self.annotation = Annotation(field, field.text, self.type)
        for organism in unusual:
            self.cell(organism)
        if self.header.reference:
            self._discount_borrowed(self.cell(self.header.reference))
        if self.type != "SNP":
            self._common_aim = self._aim_at_reference()

    def _discount_borrowed(self, reference: Cell) -> None:
        """The reference column may hold a sample's range, which that sample's cell may repeat."""
        for borrowed in reference.ranges:
            if borrowed.organism is not reference.organism:
                for own in self.cell(borrowed.organism).ranges:
                    if own.is_at(borrowed) and own.haplotype == borrowed.haplotype:
                        own.is_counted = False
                        break

    def _read_cell(self, cell: Cell) -> None:
        if cell.field.text not in ABSENT:
            for start, end in item_bounds(cell.field.text):
                cell.items.append(self._read_item(cell, start, end))

    def _read_item(self, cell: Cell, start: int, end: int) -> Item | None:
        text = cell.field.text
        if self.type == "SNP" or (self.type is None and _looks_like_snp(text, start, end)):
            found = self._match(_SNP_ITEM, cell.field, start, end)
            return found and self._item(cell, found, is_snp=True)
        found = self._match(_ITEM, cell.field, start, end)
        if not found:
            return None
        item = self._item(cell, found)
        for written in _ALIGNMENT.pattern.finditer(text, found.start("Alignments"), end):
            alignment = self._align(cell, item, written.start(), written)
            if written["Organism"]:
                alignment.target_organism = written["Organism"]
                alignment.target_index = whole_number(written["Index"])
        return item

    def _aim(self, alignment: Alignment) -> Aim:
        if alignment.target_organism is not None:
            organism = self.header.organism(alignment.target_organism)
            if not organism:
                return Aim(None, "unknown-organism")
            items = self.cell(organism).items
            if not 1 <= alignment.target_index <= len(items):
                return Aim(None, "no-such-item")
            return Aim(items[alignment.target_index - 1])
        if self.type in _MAY_LACK_TARGET and not alignment.cigar.strip("0123456789I"):
            return Aim(None)
        if alignment.query.place.column is self.header.reference:
            return Aim(alignment.query)
        return self._aim_at_reference()

    def _aim_at_reference(self) -> Aim:
        items = self.cell(self.header.reference).items if self.header.reference else []
        return Aim(items[0]) if len(items) == 1 else Aim(None, "ambiguous")


def _looks_like_snp(text: str, start: int, end: int) -> bool:
    found = _SNP_ITEM.pattern.match(text, start, end)
    if not found or found["End"]:
        return False
    return not is_alignment((found["Genotype"] or "").partition(",")[0])
