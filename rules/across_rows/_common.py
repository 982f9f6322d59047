"""What the rules that compare rows share."""

from collections.abc import Callable
from typing import Any

from numpy.typing import NDArray

from pfflint import File, Range, Row

Array = NDArray[Any]
RowAt = Callable[[int], Row]


def is_positioned(file: File) -> bool:
    return file.dialect in ("bed", "psf")


def stretch_identity(range: Range, start: int, end: int) -> str:
    """Baselines store a digest of this text, so it must never change."""
    return f"{range.organism.name}:{range.sequence}:{start}-{end}"
