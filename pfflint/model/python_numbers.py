"""Arrays that calculate as Python does, so that a condition means the same on columns as in a rule's body.

In NumPy, `True + True` is `True`, and a product of two large coordinates wraps around in silence.
"""

from typing import Any

import numpy as np

_LOGICAL = (np.bitwise_and, np.bitwise_or, np.bitwise_xor, np.invert)
_MAY_OVERFLOW = (np.multiply, np.power, np.square, np.left_shift)


class PythonNumbers(np.ndarray[Any, Any]):
    """An array whose booleans count as 0 and 1, and whose products are exact. `~` still means `not`."""

    def __array_ufunc__(self, ufunc: Any, method: Any, *inputs: Any, **options: Any) -> Any:
        operands = [np.asarray(operand) for operand in inputs]
        # `total += range.length` makes a new number, and must not write to a column.
        options.pop("out", None)
        if ufunc in _MAY_OVERFLOW and all(operand.dtype.kind in "biu" for operand in operands):
            operands = [operand.astype(object) for operand in operands]
        elif ufunc not in _LOGICAL:
            operands = [_widened(operand) for operand in operands]
        result = getattr(ufunc, method)(*operands, **options)
        return np.asarray(result).view(PythonNumbers)

    def __hash__(self) -> int:  # type: ignore[override]
        """Let a single number be looked up in a set."""
        return hash(self.item())


def _widened(operand: Any) -> Any:
    is_narrow = operand.dtype.kind in "biu" and operand.itemsize < 8
    return operand.astype(np.int64) if is_narrow else operand


class OneByOne:
    """A column that gives each of its numbers as PythonNumbers, and any other value as it is."""

    def __init__(self, column: Any) -> None:
        self._column = np.asarray(column)

    def __getitem__(self, index: int) -> Any:
        if self._column.dtype.kind in "biuf":
            return self._column[index, ...].view(PythonNumbers)
        return self._column[index]
