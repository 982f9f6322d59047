"""The dialects of PFF, and what sets each apart. Other code asks for a trait, and never for a name."""

from dataclasses import dataclass, replace
from functools import cached_property

from pfflint.syntax.row_types import MSYD_TYPES, SYRI_TYPES, RowType, vocabulary_of


@dataclass(frozen=True, eq=False)
class Layout:
    """The traits of one dialect. A file that is not PFF, or has no header, has none of them."""

    name: str = ""
    """What reports call the dialect."""
    grammar: str = ""
    """The prefix of its rules in `pff.peg`: `psf` selects `psf_item` and `psf_annotation`."""
    fixed_columns: tuple[tuple[str, ...], ...] = ()
    """The columns before the samples'. Each lists its spellings, and pfflint knows it by the first."""
    telling_names: tuple[str, ...] = ()
    """Spellings that give the dialect away in their column, even if the rest of the header is broken."""
    row_types: tuple[RowType, ...] = ()
    item_form: str = ""
    """How an item is written, for a message."""
    item_example: str = ""
    """An item in that form."""
    has_numbered_types: bool = False
    """Whether a number follows the type, as in CORESYN12, so that ANN is the row's ID."""
    has_one_item_per_cell: bool = False
    """If so, a semicolon is part of a name, and separates nothing."""
    has_collapsed_rows: bool = False
    """Whether a row may hold several records. Each cell then has an item or a `-` for each of them."""
    items_name_representative: bool = False
    """Whether each item says whom it is aligned to, between its locus and its CIGAR."""
    needs_haplotypes: bool = False
    """Whether each item must give its haplotype."""
    convention_varies: bool = False
    """Whether its writers count in different ways, so that `auto` must ask the CIGARs."""
    is_from_msyd_030: bool = False
    """Whether the known defects of msyd 0.30 may explain a finding."""

    def column_of(self, name: str) -> int:
        """Return the index of the fixed column with this first spelling, or -1."""
        return self._column_by_name.get(name, -1)

    @cached_property
    def _column_by_name(self) -> dict[str, int]:
        return {spellings[0].lstrip("#"): column for column, spellings in enumerate(self.fixed_columns)}

    @cached_property
    def range_columns(self) -> tuple[int, ...]:
        """The columns of CHR and RCHR, if it has them. A start and an end follow each."""
        return tuple(self.column_of(name) for name in ("CHR", "RCHR") if self.column_of(name) >= 0)

    @cached_property
    def has_positions(self) -> bool:
        """Whether CHR, START and END give a row's place on the reference, which then has no column."""
        return self.column_of("CHR") >= 0

    @cached_property
    def has_representative_columns(self) -> bool:
        """Whether REP, RCHR, RSTART and REND give the range that a row's samples are aligned to."""
        return self.column_of("REP") >= 0

    @cached_property
    def has_records(self) -> bool:
        """Whether ranges are aligned to a representative. Otherwise each CIGAR has a target of its own."""
        return self.has_representative_columns or self.items_name_representative

    @property
    def absent_item(self) -> str:
        """What stands for a sample that lacks a region."""
        return "-" if self.has_collapsed_rows else "."

    @cached_property
    def vocabulary(self) -> dict[str, str]:
        """For each spelling of its types, the type that it behaves as."""
        return vocabulary_of(self.row_types)


NO_LAYOUT = Layout()
ANN = Layout(
    name="ann",
    grammar="ann",
    fixed_columns=(("#ANN",),),
    row_types=SYRI_TYPES,
    item_form="sequence:haplotype:start-end,CIGAR",
    item_example="Chr1:x:1-10,10=",
    needs_haplotypes=True,
    convention_varies=True,
)
BED = Layout(
    name="bed",
    grammar="bed",
    fixed_columns=(("#CHR",), ("START",), ("END",), ("ANN",)),
    row_types=MSYD_TYPES,
    item_form="sequence:start-end,representative,CIGAR",
    item_example="Chr1:1-10,ref,10=",
    has_numbered_types=True,
    has_collapsed_rows=True,
    items_name_representative=True,
)
PSF = replace(
    BED,
    name="psf",
    grammar="psf",
    # The second spellings are those of msyd's manual.
    fixed_columns=(*BED.fixed_columns, ("REP", "REF"), ("RCHR", "CHR"), ("RSTART", "START"), ("REND", "END")),
    telling_names=("REP", "RCHR", "CHR"),
    item_form="sequence:start-end,CIGAR",
    item_example="Chr1:1-10,10=",
    has_one_item_per_cell=True,
    has_collapsed_rows=False,
    items_name_representative=False,
    is_from_msyd_030=True,
)
LAYOUTS = {layout.name: layout for layout in (ANN, BED, PSF)}


def recognise(names: list[str]) -> Layout:
    """Tell the dialect from the names of a header, which starts with ANN or CHR in some spelling.

    It is the widest that the header spells in full, or else the narrowest with a telling name. If neither
    shows, it is the narrowest with that first column, and what follows its fixed columns are samples.
    """
    alike = [layout for layout in LAYOUTS.values() if _has_first_column(layout, names[0])]
    narrowest, *wider = sorted(alike, key=lambda layout: len(layout.fixed_columns))
    for layout in reversed(wider):
        if _is_spelt_in_full(layout, names, first_column=len(narrowest.fixed_columns)):
            return layout
    return next((layout for layout in wider if _has_telling_name(layout, names)), narrowest)


def _has_first_column(layout: Layout, name: str) -> bool:
    return (layout.column_of("ANN") == 0) == name.upper().endswith("ANN")


def _is_spelt_in_full(layout: Layout, names: list[str], first_column: int) -> bool:
    """In another case, one name could be a sample's. All of them could not."""
    if len(names) < len(layout.fixed_columns):
        return False
    pairs = zip(names[first_column:], layout.fixed_columns[first_column:], strict=False)
    return all(name.upper() in spellings for name, spellings in pairs)


def _has_telling_name(layout: Layout, names: list[str]) -> bool:
    pairs = zip(names, layout.fixed_columns, strict=False)
    return any(name in spellings and name in layout.telling_names for name, spellings in pairs)
