"""Ask the grammar about one item, or about one shape that many items share."""

import re
from functools import lru_cache
from typing import NamedTuple

from pfflint.syntax.dialects import Layout
from pfflint.syntax.grammar import Production, pff_production

_SNP_ITEM = Production("pff", "snp_item")
_ALIGNMENT = Production("pff", "alignment")
_LONE_ALIGNMENT = Production("pff", "lone_alignment")
_ANY_NAME = Production("pff", "any_name")
_ANY_SNP_NAME = Production("pff", "any_snp_name")


class ParsedItem(NamedTuple):
    """What the grammar makes of an item or a shape."""

    place: str
    """The text before the coordinates, with its colon."""
    representative: str
    """Empty unless the dialect's items name one."""
    is_snp: bool
    genotype: str | None
    match: re.Match[str]
    alignments: list[re.Match[str]]
    """A match with the group `Cigar` for each CIGAR."""

    @property
    def locus_end(self) -> int:
        """Where the coordinates end."""
        return max(self.match.end("Start"), self.match.end("End"))


def is_alignment(genotype: str | None) -> bool:
    """Say whether what follows a SNP's comma starts with a CIGAR, or with `organism:index:CIGAR`."""
    first_part, _, _ = (genotype or "").partition(",")
    return _LONE_ALIGNMENT.pattern.match(first_part) is not None


def choose_production(text: str, layout: Layout, is_snp_row: bool, has_unknown_type: bool) -> Production:
    """Choose the grammar's rule for an item. In a row of unknown type, what looks like a SNP is one."""
    is_snp = is_snp_row
    if has_unknown_type and "SNP" in layout.vocabulary:
        as_snp = _SNP_ITEM.pattern.match(text)
        is_snp = as_snp is not None and not as_snp["End"] and not is_alignment(as_snp["Genotype"])
    return _SNP_ITEM if is_snp else pff_production(f"{layout.grammar}_item")


def parse_item(text: str, layout: Layout, is_snp_row: bool, has_unknown_type: bool) -> ParsedItem | None:
    """Parse an item as it is written. Return None if the grammar rejects it."""
    production = choose_production(text, layout, is_snp_row, has_unknown_type)
    match = production.pattern.match(text)
    if not match:
        # A name that the layout cannot hold is read all the same, with a harmless one in its place.
        any_name = _ANY_SNP_NAME if is_snp_row else _ANY_NAME
        if name := any_name.pattern.match(text):
            match = production.pattern.match("n" * name.end() + text[name.end() :])
    if not match:
        return None

    groups = match.re.groupindex
    if "Alignments" in groups:
        alignments = list(_ALIGNMENT.pattern.finditer(text, match.start("Alignments")))
    elif "Cigar" in groups and match.start("Cigar") >= 0:
        alignments = [match]
    else:
        alignments = []
    place = text[: match.end("Place")]
    representative = match["Representative"] if "Representative" in groups else ""
    is_snp = "Genotype" in groups
    genotype = match["Genotype"] if is_snp else None
    return ParsedItem(place, representative, is_snp, genotype, match, alignments)


@lru_cache(maxsize=4096)
def parse_shape(
    place: str,
    has_end: bool,
    tail: str,
    has_cigar: bool,
    is_snp_row: bool,
    has_unknown_type: bool,
    layout: Layout,
) -> ParsedItem | None:
    """Parse an item with stand-ins for its coordinates and its CIGAR, such as `Chr1:0-0,ref,0=`.

    Return None if the grammar rejects it, or cuts it into other parts than these.
    """
    locus = place + ("0-0" if has_end else "0")
    cigar = "0=" if has_cigar else ""
    parsed = parse_item(locus + tail + cigar, layout, is_snp_row, has_unknown_type)
    if parsed is None:
        return None
    has_same_locus = parsed.place == place and parsed.locus_end == len(locus)
    has_same_cigars = len(parsed.alignments) == (1 if has_cigar else 0)
    return parsed if has_same_locus and has_same_cigars else None
