"""Read a row's ANN: its type, and the number that may follow it."""

import re
from typing import NamedTuple

from pfflint.source.spans import Span
from pfflint.syntax.dialects import Layout
from pfflint.syntax.fields import Field
from pfflint.syntax.grammar import Failure, Production, pff_production, whole_number
from pfflint.syntax.row_types import MSYD_TYPES, vocabulary_of

_MSYD = vocabulary_of(MSYD_TYPES)
SHORT_LABELS = {row_type.short_label: row_type.name for row_type in MSYD_TYPES if row_type.short_label}
_TYPE_OF_LABEL = _MSYD | SHORT_LABELS

# A known type, before no further letter, or before a sequence's name and its colon.
_KNOWN_LABEL = re.compile(
    rf"(?ais:{'|'.join(_MSYD)})(?=[\W\d]|\Z|.*:)|(?ais:{'|'.join(SHORT_LABELS)})(?=.*:)"
)


class ParsedType(NamedTuple):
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


def read_type(text: str, layout: Layout) -> ParsedType | Production | Failure:
    """What an annotation says, or else why it is rejected."""
    production = pff_production(f"{layout.grammar}_annotation")
    if not (found := production.pattern.match(text)):
        return production
    if not layout.has_numbered_types:
        return ParsedType(text, layout.vocabulary.get(text.upper()))
    label, first, last = found["Type"], found["First"], found.groupdict().get("Last")
    if found.groupdict().get("Position") and (known := leading_type(text)):
        if text[len(known.label)] == ":":
            return Failure(len(known.label), "a number or a sequence name", ":")
        return ParsedType(known.label, known.type)
    behaviour = layout.vocabulary.get(label.upper())
    numbers = range(whole_number(first), whole_number(last) + 1) if last else None
    if behaviour and not first:
        return Failure(len(label), f"a number after {label}", "")
    if numbers is not None and not numbers:
        return Failure(found.start("Last"), "a number that is not below the first one", last or "")
    return ParsedType(label, behaviour, numbers)


def leading_type(text: str) -> ParsedType | None:
    """The type of msyd that an annotation starts with, whatever is wrong with its number."""
    found = _KNOWN_LABEL.match(text)
    return found and ParsedType(found[0], _TYPE_OF_LABEL[found[0].upper()], range(0))


class Annotation(NamedTuple):
    """A row's ANN, parsed."""

    field: Field  # The ANN field.
    label: str  # The type as written, without a number.
    type: str | None  # What it behaves as: SYN for `synal`. None outside the vocabulary.
    numbers: range | None  # The record numbers of a collapsed `bed` row. Empty if the number is faulty.

    @property
    def record_count(self) -> int:
        return ParsedType(*self[1:]).record_count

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
