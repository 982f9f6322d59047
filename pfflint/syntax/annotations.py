"""The type of a row, and the vocabulary of each dialect."""

from typing import NamedTuple

from pfflint.source.spans import Span
from pfflint.syntax.fields import Field
from pfflint.syntax.grammar import Failure, Production
from pfflint.syntax.header import Dialect
from pfflint.syntax.numbers import whole_number

ALIGNED = ("SYN", "INV", "TRANS", "INVTR", "DUP", "INVDP")
_UNALIGNED = ("NOTAL", "SNP", "INS", "DEL", "CPG", "CPL", "HDR", "TDM")
_SYRI = {
    **{name: name for name in (*ALIGNED, *_UNALIGNED)},
    **{f"{name}AL": name for name in ALIGNED},
}
_MSYD = {"CORESYN": "CORESYN", "MERASYN": "MERASYN", "MERISYN": "MERASYN", "PRIVATE": "PRIVATE"}

VOCABULARY: dict[Dialect, dict[str, str]] = {"ann": _SYRI, "bed": _MSYD, "psf": _MSYD}
"""Each type of a dialect, and the type that it behaves as."""
_PRODUCTIONS = {dialect: Production("pff", f"{dialect}_annotation") for dialect in VOCABULARY}


class RowType(NamedTuple):
    label: str
    """The type as written, without a number."""
    type: str | None
    """What it behaves as: SYN for `synal`, MERASYN for MERISYN. None outside the vocabulary."""
    numbers: range | None = None
    """The record numbers of a collapsed `bed` row."""

    @property
    def record_count(self) -> int:
        return self.numbers.stop - self.numbers.start if self.numbers else 1


def read_type(text: str, dialect: Dialect) -> RowType | Production | Failure:
    """What an annotation says, or else why it is rejected."""
    if not (found := _PRODUCTIONS[dialect].pattern.match(text)):
        return _PRODUCTIONS[dialect]
    if dialect == "ann":
        return RowType(text, VOCABULARY[dialect].get(text.upper()))
    label, first, last = found["Type"], found["First"], found.groupdict().get("Last")
    behaviour = VOCABULARY[dialect].get(label.upper())
    numbers = range(whole_number(first), whole_number(last) + 1) if last else None
    if behaviour and not first:
        return Failure(len(label), f"a number after {label}", "")
    if numbers is not None and not numbers:
        return Failure(found.start("Last"), "a number that is not below the first one", last or "")
    return RowType(label, behaviour, numbers)


class Annotation(NamedTuple):
    """A row's ANN, parsed."""

    field: Field  # The ANN field.
    label: str  # The type as written, without a number.
    type: str | None  # What it behaves as: SYN for `synal`. None outside the vocabulary.
    numbers: range | None  # The record numbers of a collapsed `bed` row.

    @property
    def record_count(self) -> int:
        return RowType(*self[1:]).record_count

    @property
    def text(self) -> str:
        """The whole of ANN, such as `CORESYN12`."""
        return self.field.text

    @property
    def span(self) -> Span:
        """Where it is written."""
        return self.field.span()

    @property
    def label_span(self) -> Span:
        """Where the label is written."""
        return self.field.span(0, len(self.label))
