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
    """What the text of an ANN says. Many rows share one."""

    label: str
    """The type as written, without a number."""
    type: str | None
    """What it behaves as: SYN for `synal`, MERASYN for MERISYN. None outside the vocabulary."""
    numbers: range | None = None
    """The record numbers of a collapsed `bed` row. None for one record; empty if faulty or not read."""

    @property
    def record_count(self) -> int:
        # `len` fails on a range beyond 64 bits.
        return 1 if self.numbers is None else self.numbers.stop - self.numbers.start

    @property
    def is_spelt_as_due(self) -> bool:
        return self.type is not None and self.label.isascii() and self.label.isupper()


def read_type(text: str, layout: Layout) -> ParsedType | Production | Failure:
    """Return what an annotation says, or else why it is rejected.

    That is the grammar's rule, which can explain itself later, or a Failure that the grammar cannot see.
    """
    production = pff_production(f"{layout.grammar}_annotation")
    match = production.pattern.match(text)
    if not match:
        return production
    if not layout.has_numbered_types:
        return ParsedType(text, layout.vocabulary.get(text.upper()))
    parts = match.groupdict()
    # In `MERASYNChr1:4.2`, only the vocabulary tells where the type ends and the sequence starts.
    known = leading_type(text) if parts.get("Position") else None
    if known:
        if text[len(known.label)] == ":":
            return Failure(len(known.label), "a number or a sequence name", ":")
        return ParsedType(known.label, known.type)

    label = parts["Type"]
    row_type = layout.vocabulary.get(label.upper())
    if row_type and not parts["First"]:
        return Failure(len(label), f"a number after {label}", "")
    if not parts.get("Last"):
        return ParsedType(label, row_type)
    numbers = range(whole_number(parts["First"]), whole_number(parts["Last"]) + 1)
    if not numbers:
        return Failure(match.start("Last"), "a number that is not below the first one", parts["Last"])
    return ParsedType(label, row_type, numbers)


def leading_type(text: str) -> ParsedType | None:
    """Return the type of msyd that an annotation starts with, whatever is wrong with its number."""
    match = _KNOWN_LABEL.match(text)
    if not match:
        return None
    label = match[0]
    return ParsedType(label, _TYPE_OF_LABEL[label.upper()], numbers=range(0))


class Annotation(NamedTuple):
    """A row's ANN, parsed."""

    field: Field  # The ANN field.
    label: str  # The type as written, without a number.
    type: str | None  # What it behaves as: SYN for `synal`. None outside the vocabulary.
    numbers: range | None  # The record numbers of a collapsed `bed` row. Empty if the number is faulty.

    @property
    def record_count(self) -> int:
        return ParsedType(self.label, self.type, self.numbers).record_count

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
