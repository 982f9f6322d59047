"""The type of a row, and the vocabulary of each dialect."""

import re
from typing import NamedTuple

from pfflint.source.spans import Span
from pfflint.syntax.fields import Field
from pfflint.syntax.grammar import Failure, Production, whole_number
from pfflint.syntax.header import Dialect

ALIGNED = ("SYN", "INV", "TRANS", "INVTR", "DUP", "INVDP")
_UNALIGNED = ("NOTAL", "SNP", "INS", "DEL", "CPG", "CPL", "HDR", "TDM")
_SYRI = {
    **{name: name for name in (*ALIGNED, *_UNALIGNED)},
    **{f"{name}AL": name for name in ALIGNED},
}
_MSYD = {"CORESYN": "CORESYN", "MERASYN": "MERASYN", "MERISYN": "MERASYN", "PRIVATE": "PRIVATE"}
# These stand only before a position, as in `COREchrI:4.0`.
SHORT_LABELS = {"CORE": "CORESYN", "MERA": "MERASYN", "PRIV": "PRIVATE"}
_TYPE_OF_LABEL = _MSYD | SHORT_LABELS

VOCABULARY: dict[Dialect, dict[str, str]] = {"ann": _SYRI, "bed": _MSYD, "psf": _MSYD}
"""Each type of a dialect, and the type that it behaves as."""
_PRODUCTIONS = {dialect: Production("pff", f"{dialect}_annotation") for dialect in VOCABULARY}
# A known type, before no further letter, or before a sequence's name and its colon.
_KNOWN_LABEL = re.compile(
    rf"(?ais:{'|'.join(_MSYD)})(?=[\W\d]|\Z|.*:)|(?ais:{'|'.join(SHORT_LABELS)})(?=.*:)"
)


class RowType(NamedTuple):
    label: str
    """The type as written, without a number."""
    type: str | None
    """What it behaves as: SYN for `synal`, MERASYN for MERISYN. None outside the vocabulary."""
    numbers: range | None = None
    """The record numbers of a collapsed `bed` row. Empty if the number is faulty."""

    @property
    def record_count(self) -> int:
        return 1 if self.numbers is None else self.numbers.stop - self.numbers.start

    @property
    def is_spelt_as_due(self) -> bool:
        return self.type is not None and self.label.isascii() and self.label.isupper()


def read_type(text: str, dialect: Dialect) -> RowType | Production | Failure:
    """What an annotation says, or else why it is rejected."""
    if not (found := _PRODUCTIONS[dialect].pattern.match(text)):
        return _PRODUCTIONS[dialect]
    if dialect == "ann":
        return RowType(text, VOCABULARY[dialect].get(text.upper()))
    label, first, last = found["Type"], found["First"], found.groupdict().get("Last")
    if found.groupdict().get("Position") and (known := leading_type(text)):
        if text[len(known.label)] == ":":
            return Failure(len(known.label), "a number or a sequence name", ":")
        return RowType(known.label, known.type)
    behaviour = VOCABULARY[dialect].get(label.upper())
    numbers = range(whole_number(first), whole_number(last) + 1) if last else None
    if behaviour and not first:
        return Failure(len(label), f"a number after {label}", "")
    if numbers is not None and not numbers:
        return Failure(found.start("Last"), "a number that is not below the first one", last or "")
    return RowType(label, behaviour, numbers)


def leading_type(text: str) -> RowType | None:
    """The type of msyd that an annotation starts with, whatever is wrong with its number."""
    found = _KNOWN_LABEL.match(text)
    return found and RowType(found[0], _TYPE_OF_LABEL[found[0].upper()], range(0))


class Annotation(NamedTuple):
    """A row's ANN, parsed."""

    field: Field  # The ANN field.
    label: str  # The type as written, without a number.
    type: str | None  # What it behaves as: SYN for `synal`. None outside the vocabulary.
    numbers: range | None  # The record numbers of a collapsed `bed` row. Empty if the number is faulty.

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
