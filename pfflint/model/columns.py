"""The rows, ranges or alignments of a batch as arrays."""

from collections.abc import Callable
from contextlib import suppress
from dis import get_instructions
from inspect import getclosurevars, isfunction
from types import CodeType
from typing import Any, Generic, TypeVar

import numpy as np

from pfflint.arrays import Flags
from pfflint.model.alignments import Alignment
from pfflint.model.python_numbers import OneByOne, PythonNumbers
from pfflint.model.ranges import Item, Range
from pfflint.model.rows import Row
from pfflint.model.view import Column, Lists, array_in
from pfflint.model.view_cache import ViewCache

Subject = TypeVar("Subject", bound=Row | Range | Alignment)
_METHODS = ("is_type", "has_genotype", "agrees_if_moved")


class Columns(Generic[Subject]):
    """All rows, ranges, items or alignments of a batch. An attribute is an array, and an index gives one."""

    def __init__(self, subject: type[Subject], views: ViewCache) -> None:
        table = views.table
        parts: dict[type, Any] = {
            Row: ((table,), views.row),
            Alignment: ((table.alignments,), views.alignment),
        }
        self.subject, self._views = subject, views
        self._parts, self._made = parts.get(subject, ((table.ranges, views.evidence), views.range))
        self._members: Any = table.ranges.of_item if subject is Item else slice(None)

    def __getattr__(self, name: str) -> Any:
        if name in _METHODS:
            return lambda *values: array_in(self._parts, name)(*values)[self._members]
        # Any other attribute may be None or an object, and a condition would go wrong on an array of those.
        if not isinstance(declared := getattr(self.subject, name, None), Column):
            raise AttributeError(f"{self.subject.__name__}.{name} is no column")
        column = array_in(self._parts, declared.name)[self._members]
        column.flags.writeable = False  # The next rule reads the same array.
        return column

    def __getitem__(self, index: int) -> Subject:
        index = self._members.item(index) if self.subject is Item else range(len(self))[index]
        view: Subject = self._made[index]
        return view

    def __len__(self) -> int:
        return len(self._members if self.subject is Item else self._parts[0].line_number)

    @property
    def queries(self) -> "Columns[Range]":
        # The ranges that an alignment's `query_index` points into.
        return Columns(Range, self._views)

    def where(self, condition: Callable[[Any], Any], among: Flags) -> Flags:
        # Where a condition holds. One that fails on whole columns is asked about one subject at a time.
        with suppress(Exception), np.errstate(all="raise"):
            holds = condition(_WithoutText(self.subject, self._views))
            if isinstance(holds, np.ndarray) and holds.shape == among.shape:
                return among & np.asarray(holds, np.bool_)
        # `~` means `not` only for NumPy's booleans, but `is True` holds only for Python's own.
        arrays = Lists(*self._parts, convert=OneByOne) if _uses_tilde(condition, set()) else None
        holds = among.copy()
        for view, at in ((self[at], at) for at in np.flatnonzero(among).tolist()):
            subject = view if arrays is None else type(view)(self._views, arrays, view.index)
            holds[at] = is_true(condition(subject))
        return holds


class _WithoutText(Columns[Any]):
    """The columns as a condition gets them. On names, `"chr" in name` would silently mean something else."""

    def __getattr__(self, name: str) -> Any:
        if name in ("sequence", "haplotype", "organism_name", "evidence"):
            raise AttributeError(name)
        column = super().__getattr__(name)
        if callable(column):
            return lambda *values: column(*values).view(PythonNumbers)
        return column.view(PythonNumbers)


def _uses_tilde(function: Any, seen: set[object]) -> bool:
    """In its own code, or in that of a function which it names."""
    function = getattr(function, "func", function)
    if not isinstance(code := getattr(function, "__code__", function), CodeType) or code in seen:
        return False
    seen.add(code)
    named = getclosurevars(function)[:2] if isfunction(function) else ()
    inner = [*code.co_consts, *(each for names in named for each in names.values())]
    is_own = any(each.opname == "UNARY_INVERT" for each in get_instructions(code))
    return is_own or any(_uses_tilde(each, seen) for each in inner)


def is_true(result: Any) -> bool:
    """What a condition means by its result. With Python's own booleans, `~True` is -2."""
    return bool(result) and not (isinstance(result, int) and result == -2)
