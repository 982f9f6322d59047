"""The rows, ranges or alignments of a batch as arrays, and a rule's condition applied to them."""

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
from pfflint.model.view import Column, Lists, find_array
from pfflint.model.view_cache import ViewCache

ViewType = TypeVar("ViewType", bound=Row | Range | Alignment)
# The methods of views that the table has too, where they return a column.
_METHODS = ("is_type", "has_genotype", "agrees_if_moved")
_TEXT_COLUMNS = ("sequence", "haplotype", "organism_name", "evidence")
# What `~True` gives with Python's own booleans.
_INVERTED_TRUE = -2


class Columns(Generic[ViewType]):
    """All rows, ranges, items or alignments of a batch. An attribute is an array, and an index gives one."""

    def __init__(self, subject: type[ViewType], views: ViewCache) -> None:
        self.subject = subject
        self._views = views
        table = views.table
        self._parts: tuple[Any, ...]
        self._view_by_index: dict[int, Any]
        if subject is Row:
            self._parts = (table,)
            self._view_by_index = views.row
        elif subject is Alignment:
            self._parts = (table.alignments,)
            self._view_by_index = views.alignment
        else:
            self._parts = (table.ranges, views.evidence)
            self._view_by_index = views.range
        # The items are some of the ranges. Any other subject has all entries of its arrays.
        self._members: Any = table.ranges.of_item if subject is Item else slice(None)

    def __getattr__(self, name: str) -> Any:
        if name in _METHODS:
            return lambda *arguments: find_array(self._parts, name)(*arguments)[self._members]
        declaration = getattr(self.subject, name, None)
        # Any other attribute may be None or an object, and a condition would go wrong on an array of those.
        if not isinstance(declaration, Column):
            raise AttributeError(f"{self.subject.__name__}.{name} is no column")
        column = find_array(self._parts, declaration.name)[self._members]
        column.flags.writeable = False  # The next rule reads the same array.
        return column

    def __getitem__(self, index: int) -> ViewType:
        # Both ways count a negative index from the end, and raise IndexError.
        table_index = self._members.item(index) if self.subject is Item else range(len(self))[index]
        view: ViewType = self._view_by_index[table_index]
        return view

    def __len__(self) -> int:
        return len(self._members if self.subject is Item else self._parts[0].line_number)

    @property
    def queries(self) -> "Columns[Range]":
        """The ranges that an alignment's `query_index` points into."""
        return Columns(Range, self._views)

    def where(self, condition: Callable[[Any], Any], among: Flags) -> Flags:
        """Say for each subject whether it is `among` those to ask about, and the condition holds for it.

        A condition is written as if for one subject. It is first given all columns at once, which is fast:

            lambda range: range.usable & (range.length > 9)      works on arrays
            lambda range: range.usable and range.length > 9      raises ValueError on arrays
            lambda range: range.organism.name == "A"             reads what is no column

        If it raises anything, or gives no array with an entry for each, it is asked about one at a time.
        """
        with suppress(Exception), np.errstate(all="raise"):
            holds = condition(_NumberColumns(self.subject, self._views))
            if isinstance(holds, np.ndarray) and holds.shape == among.shape:
                return among & np.asarray(holds, np.bool_)
        return self._ask_one_by_one(condition, among)

    def _ask_one_by_one(self, condition: Callable[[Any], Any], among: Flags) -> Flags:
        # `~` means `not` only for NumPy's booleans, but `is True` holds only for Python's own.
        # So just a condition with a `~` gets views whose values are NumPy's.
        needs_numpy_values = _uses_tilde(condition, seen=set())
        numpy_values = Lists(*self._parts, convert=OneByOne)
        holds = among.copy()
        for index in np.flatnonzero(among).tolist():
            view = self[index]
            if needs_numpy_values:
                view = type(view)(self._views, numpy_values, view.index)
            holds[index] = is_true(condition(view))
        return holds


class _NumberColumns(Columns[Any]):
    """The columns as a condition gets them: they calculate as Python does, and those of text are left out.

    On an array of names, `"chr" in name` would silently mean something else.
    """

    def __getattr__(self, name: str) -> Any:
        if name in _TEXT_COLUMNS:
            raise AttributeError(name)
        column = super().__getattr__(name)
        if callable(column):
            return lambda *arguments: column(*arguments).view(PythonNumbers)
        return column.view(PythonNumbers)


def _uses_tilde(candidate: Any, seen: set[CodeType]) -> bool:
    """Say whether a function has `~` in its own code, or in that of a function which it holds or names.

    `candidate` may also be a `functools.partial` or a code object. Any other value has no `~`.
    """
    function = getattr(candidate, "func", candidate)
    code = getattr(function, "__code__", function)
    if not isinstance(code, CodeType) or code in seen:
        return False
    seen.add(code)
    # The code of lambdas and comprehensions is among the constants.
    reachable = list(code.co_consts)
    if isfunction(function):
        variables = getclosurevars(function)
        reachable += variables.nonlocals.values()
        reachable += variables.globals.values()
    if any(instruction.opname == "UNARY_INVERT" for instruction in get_instructions(code)):
        return True
    return any(_uses_tilde(value, seen) for value in reachable)


def is_true(result: Any) -> bool:
    """Say whether a condition means yes by its result. `~True` means no, though Python finds it true."""
    return bool(result) and not (isinstance(result, int) and result == _INVERTED_TRUE)
