"""Collect the edits of a pass by line, and note which fix has touched which locus."""

import re
from bisect import bisect_left, insort
from collections import defaultdict
from typing import NamedTuple

from pfflint.engine.result import PendingFix
from pfflint.model.findings import Edit
from pfflint.source.spans import Line

# In the fixed columns, a locus takes three fields: its sequence, its start and its end.
_FIELDS_OF_A_LOCUS = 3


class LineEdits:
    """The accepted edits of the lines that are still to be written."""

    def __init__(self) -> None:
        self._by_line = defaultdict[int, list[Edit]](list)
        """Those of each line are sorted from left to right."""

    def __bool__(self) -> bool:
        return bool(self._by_line)

    def add(self, edit: Edit) -> None:
        insort(self._by_line[edit.span.line], edit, key=_bounds)

    def clash_with(self, edit: Edit) -> bool:
        """Say whether an accepted edit overlaps or touches this one, or either of them deletes the line."""
        accepted = self._by_line.get(edit.span.line)
        if not accepted:
            return False
        index = bisect_left(accepted, _bounds(edit), key=_bounds)
        for neighbour in accepted[max(index - 1, 0) : index + 1]:
            if edit.text is None or neighbour.text is None:
                return True
            if edit.span.start <= neighbour.span.end and neighbour.span.start <= edit.span.end:
                return True
        return False

    def apply_to(self, line: Line) -> str | None:
        """Return the line's new text, or None if it is deleted. Its edits are then forgotten."""
        if line.number not in self._by_line:
            return line.text
        pieces: list[str] = []
        position = 0
        for span, replacement in self._by_line.pop(line.number):
            if replacement is None:
                return None
            pieces.append(line.text[position : span.start])
            pieces.append(replacement)
            position = span.end
        pieces.append(line.text[position:])
        return "".join(pieces)


def _bounds(edit: Edit) -> tuple[int, int]:
    return edit.span.start, edit.span.end


class AppliedFix(NamedTuple):
    """What the table of changes must know of a fix that has edited a line."""

    cause: str
    """Its cause, or else its rule."""
    safe: bool
    columns: frozenset[int] | None = None
    """The columns in which the loci start that it edited, counted from 0. None for the whole line."""
    rebuilds: bool = False
    """Whether it gives those loci new CIGARs, which is a change even where the coordinates stay."""


def describe_edits(edits: list[tuple[PendingFix, Edit]], text: str, fixed_count: int) -> list[AppliedFix]:
    """Say which fixes edited a line with this text, and which of its loci each of them touched."""
    tabs = [tab.start() for tab in re.finditer("\t", text)]
    columns_by_fix: dict[AppliedFix, frozenset[int] | None] = {}
    for pending, edit in edits:
        effect = pending.fix.effect
        rebuilds = effect is not None and effect[0] == "rebuilt"
        fix = AppliedFix(pending.cause or pending.rule, pending.fix.safe, rebuilds=rebuilds)
        earlier = columns_by_fix.get(fix, frozenset())
        touched = _find_touched_loci(edit, text, tabs, fixed_count)
        columns_by_fix[fix] = None if earlier is None or touched is None else earlier | touched
    return [fix._replace(columns=columns) for fix, columns in columns_by_fix.items()]


def _find_touched_loci(edit: Edit, text: str, tabs: list[int], fixed_count: int) -> frozenset[int] | None:
    """Return the columns in which a locus that the edit touches may start. None stands for all."""
    column = bisect_left(tabs, edit.span.start)
    if edit.text is None or column != bisect_left(tabs, edit.span.end):
        return None
    field_start = tabs[column - 1] if column else 0
    item_before_edit = text[field_start : edit.span.start].rpartition(";")[2]
    if "," in item_before_edit:  # What follows a comma is no locus.
        return frozenset()
    if column < fixed_count:
        return frozenset(range(column + 1 - _FIELDS_OF_A_LOCUS, column + 1))
    return frozenset([column])
