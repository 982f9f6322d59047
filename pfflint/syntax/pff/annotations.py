"""The type of a row, and the vocabulary of each dialect."""

from typing import NamedTuple

from pfflint.source.spans import Span
from pfflint.syntax.pff.fields import Field
from pfflint.syntax.pff.header import Dialect

_ALIGNED = ("SYN", "INV", "TRANS", "INVTR", "DUP", "INVDP")
_UNALIGNED = ("NOTAL", "SNP", "INS", "DEL", "CPG", "CPL", "HDR", "TDM")
_SYRI = {
    **{name: name for name in (*_ALIGNED, *_UNALIGNED)},
    **{f"{name}AL": name for name in _ALIGNED},
}
_MSYD = {"CORESYN": "CORESYN", "MERASYN": "MERASYN", "MERISYN": "MERASYN", "PRIVATE": "PRIVATE"}

VOCABULARY: dict[Dialect, dict[str, str]] = {"ann": _SYRI, "bed": _MSYD, "psf": _MSYD}
"""Each type of a dialect, and the type that it behaves as."""


class Annotation(NamedTuple):
    field: Field
    label: str
    """The type as written, without a number."""
    type: str | None
    """What it behaves as: SYN for `synal`, MERASYN for MERISYN. None outside the vocabulary."""
    numbers: range | None = None
    """The record numbers of a collapsed `bed` row."""

    @property
    def record_count(self) -> int:
        return self.numbers.stop - self.numbers.start if self.numbers else 1

    @property
    def text(self) -> str:
        return self.field.text

    @property
    def span(self) -> Span:
        return self.field.span()

    @property
    def label_span(self) -> Span:
        return self.field.span(0, len(self.label))
