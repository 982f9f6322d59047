"""The types of row, and what sets each apart. Other code asks for one of these traits."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class RowType:
    """One type of row, such as SYN or CORESYN."""

    name: str
    """What `row.type` is for such a row."""
    other_spellings: tuple[str, ...] = ()
    short_label: str = ""
    """A spelling that stands only before a position, as CORE does in `COREchrI:4.0`."""
    is_aligned: bool = False
    """Whether its ranges hold the same sequence, so that the genomes can confirm them without a CIGAR."""
    is_exclusive: bool = False
    """Whether its bases may lie in no other row of an exclusive type."""
    inversion: Literal["forbidden", "allowed", "required"] = "forbidden"
    """Whether a sample's range may, or must, be written with its higher coordinate first."""
    inverted_form: str = ""
    """If an inversion is only allowed, the type that such a row should have instead."""
    may_lack_target: bool = False
    """Whether a CIGAR of nothing but I needs no range to be aligned to."""

    def __post_init__(self) -> None:
        if self.is_exclusive and self.inversion != "forbidden":
            raise ValueError(
                f"{self.name} cannot be exclusive, since only forward ranges are tested for overlaps"
            )

    @property
    def is_syntenic(self) -> bool:
        return self.is_aligned and self.is_exclusive


SYRI_TYPES = (
    RowType("SYN", ("SYNAL",), is_aligned=True, is_exclusive=True),
    RowType("INV", ("INVAL",), is_aligned=True, inversion="required"),
    RowType("TRANS", ("TRANSAL",), is_aligned=True, inversion="allowed", inverted_form="INVTR"),
    RowType("INVTR", ("INVTRAL",), is_aligned=True, inversion="required"),
    RowType(
        "DUP", ("DUPAL",), is_aligned=True, inversion="allowed", inverted_form="INVDP", may_lack_target=True
    ),
    RowType("INVDP", ("INVDPAL",), is_aligned=True, inversion="required"),
    RowType("NOTAL"),
    RowType("SNP"),
    RowType("INS", may_lack_target=True),
    RowType("DEL"),
    RowType("CPG"),
    RowType("CPL"),
    RowType("HDR"),
    RowType("TDM"),
)
MSYD_TYPES = (
    RowType("CORESYN", short_label="CORE", is_aligned=True, is_exclusive=True),
    RowType("MERASYN", ("MERISYN",), short_label="MERA", is_aligned=True, is_exclusive=True),
    RowType("PRIVATE", short_label="PRIV", is_exclusive=True),
)
ROW_TYPES = (*SYRI_TYPES, *MSYD_TYPES)
"""Those of all dialects."""


def vocabulary_of(row_types: tuple[RowType, ...]) -> dict[str, str]:
    """Map each spelling of these types to the type's name."""
    return {
        spelling: row_type.name
        for row_type in row_types
        for spelling in (row_type.name, *row_type.other_spellings)
    }
