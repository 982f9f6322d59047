"""A view is an index into the table, made when someone asks.

`range.start` is a `Column`, which reads `range.lists["start"][range.index]`. That list is made from the
table's array `ranges.start` when the first view needs it.
"""

from bisect import bisect_left
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar, overload

import numpy as np

if TYPE_CHECKING:
    from pfflint.model.view_cache import ViewCache


Value = TypeVar("Value")


def find_array(parts: tuple[object, ...], name: str) -> Any:
    """Return the array of this name, from the first of these parts of the table whose class has it.

    An array that no class declares, because `__init__` sets it, must be in the first part.
    """
    for part in parts:
        if hasattr(type(part), name):
            return getattr(part, name)
    return getattr(parts[0], name)


class Lists(dict[str, list[Any]]):
    """The arrays of a part of the table as lists, which are quicker to read one value from."""

    def __init__(self, *parts: object, convert: Callable[[Any], Any] = np.ndarray.tolist) -> None:
        self._parts = parts
        self._convert = convert

    def __missing__(self, name: str) -> list[Any]:
        return self.setdefault(name, self._convert(find_array(self._parts, name)))


class View:
    """What rows, ranges, alignments and records have in common."""

    __slots__ = ("index", "lists", "views")

    def __init__(self, views: "ViewCache", lists: Lists, index: int) -> None:
        self.views = views
        self.lists = lists
        self.index = index  # Its place in `batch.columns(...)`. An item has its place among all ranges.


class Column(Generic[Value]):
    """An attribute of a view that is an array of the same name in the table. `where` may use it."""

    def __init__(self, text: str) -> None:
        self.__doc__ = text

    def __set_name__(self, owner: type, name: str) -> None:
        self.name: str = getattr(self, "name", name)  # An alias reads the same array.

    @overload
    def __get__(self, view: None, owner: type) -> Self: ...
    @overload
    def __get__(self, view: View, owner: type) -> Value: ...
    def __get__(self, view: View | None, owner: type) -> Any:
        return self if view is None else view.lists[self.name][view.index]


def find_indices(sorted_values: list[int], low: int, stop: int | None = None) -> range:
    """Return the indices at which a sorted list holds `low`, or anything from there to before `stop`.

    >>> find_indices([3, 5, 5, 8], 5), find_indices([3, 5, 5, 8], 4, 9)
    (range(1, 3), range(1, 4))
    """
    if stop is None:
        stop = low + 1
    return range(bisect_left(sorted_values, low), bisect_left(sorted_values, stop))
