"""The rows, ranges or alignments of a batch as arrays."""

from typing import Any, Generic, TypeVar

from pfflint.model.alignments import Alignment
from pfflint.model.ranges import Range
from pfflint.model.rows import Row
from pfflint.model.view import Column

Subject = TypeVar("Subject", Row, Range, Alignment)


class Columns(Generic[Subject]):
    """All rows, ranges or alignments of a batch. An attribute is an array, and an index gives one of them."""

    def __init__(self, subject: type[Subject], arrays: Any, views: dict[int, Subject]) -> None:
        self._subject: type[Subject] = subject
        self._arrays = arrays
        self._views: dict[int, Subject] = views

    def __getattr__(self, name: str) -> Any:
        # Any other attribute may be None or an object, and a condition would go wrong on an array of those.
        if name not in ("is_type", "has_genotype") and not isinstance(
            getattr(self._subject, name, None), Column
        ):
            raise AttributeError(f"{self._subject.__name__}.{name} is no column")
        return getattr(self._arrays, name)

    def __getitem__(self, index: int) -> Subject:
        return self._views[range(len(self))[index]]

    def __len__(self) -> int:
        return len(self._arrays.line_number)
