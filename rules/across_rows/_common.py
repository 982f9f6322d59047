"""What the rules that compare rows share."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pfflint import File, Row

Array = NDArray[Any]
RowAt = Callable[[int], Row]


def is_positioned(file: File) -> bool:
    return file.dialect in ("bed", "psf")


def stretch_identity(organism: str, sequence: str, start: int, end: int) -> str:
    """Baselines store a digest of this text, so it must never change."""
    return f"{organism}:{sequence}:{start}-{end}"


def compact(numbers: Array) -> Array:
    """The same in 32 bits if they fit, which halves what is sent from a worker."""
    return numbers.astype(np.int32) if numbers.max(initial=0) < 1 << 31 else numbers
