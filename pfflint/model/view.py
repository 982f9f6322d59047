"""A view is an index into the table, made when someone asks."""

from bisect import bisect_left
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar, overload

import numpy as np

if TYPE_CHECKING:
    from pfflint.model.view_cache import ViewCache


Value = TypeVar("Value")


def array_in(parts: tuple[object, ...], name: str) -> Any:
    """The array of this name, from the first of these parts of the table whose class has it."""
    return getattr(next((each for each in parts if hasattr(type(each), name)), parts[0]), name)


class Lists(dict[str, list[Any]]):
    """The arrays of a part of the table as lists, which are quicker to read one value from."""

    def __init__(self, *parts: object, convert: Callable[[Any], Any] = np.ndarray.tolist) -> None:
        self._parts, self._convert = parts, convert

    def __missing__(self, name: str) -> list[Any]:
        return self.setdefault(name, self._convert(array_in(self._parts, name)))


class View:
    """What rows, ranges, alignments and records have in common."""

    __slots__ = ("index", "lists", "views")

    def __init__(self, views: "ViewCache", lists: Lists, index: int) -> None:
        self.views, self.lists = views, lists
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


def among(values: list[int], low: int, high: int | None = None) -> range:
    """Where a sorted list holds `low`, or anything from there up to `high`."""
    return range(bisect_left(values, low), bisect_left(values, low + 1 if high is None else high))
