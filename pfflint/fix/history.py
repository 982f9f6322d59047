"""A file before and after its fixes, and which of their lines and columns belong together."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, pairwise
from typing import IO, Generic, NamedTuple, TypeVar

from pfflint.engine.result import FileResult
from pfflint.fix.line_edits import AppliedFix
from pfflint.fix.passes import Pass
from pfflint.syntax.header import Header, Organism

AnyLine = TypeVar("AnyLine")
"""A line in whatever form the caller reads it."""


class LinePair(NamedTuple, Generic[AnyLine]):
    """One line before and after all fixes. `old` is None if it was added, and `new` if it was deleted."""

    old: AnyLine | None
    new: AnyLine | None
    fixes: list[AppliedFix]
    """The fixes that edited it, if they were recorded."""


class _LineHistory(NamedTuple, Generic[AnyLine]):
    """What the passes so far have done to one line."""

    original: AnyLine | None
    is_present: bool
    fixes: list[AppliedFix]


@dataclass
class FixResult:
    """The text and the check of a file, before its fixes and after them.

    If nothing was fixed, `text` is `source`, and `after` is `before`.
    """

    source: IO[bytes]
    before: FileResult
    text: IO[bytes]
    after: FileResult
    passes: list[Pass] = field(default_factory=list)
    failure: str = ""
    """Why fixing was given up, if so."""

    def give_up(self, why: str) -> None:
        """Go back to the source, and record the reason as a problem."""
        self.text = self.source
        self.after = self.before
        self.passes = []
        self.failure = why
        self.before.problems.append(f"cannot fix it, so it is unchanged: {why}")

    def pair_lines(
        self, old_lines: Iterator[AnyLine], new_lines: Iterator[AnyLine]
    ) -> Iterator[LinePair[AnyLine]]:
        """Pair up the lines of the source with those of the fixed text, following each through the passes."""
        histories: Iterator[_LineHistory[AnyLine]] = (_LineHistory(line, True, []) for line in old_lines)
        for step in self.passes:
            if not step.whole_file_fix:  # Such a fix adds no line, and deletes none.
                histories = _follow_lines(histories, step)
        for original, is_present, fixes in histories:
            yield LinePair(original, next(new_lines, None) if is_present else None, fixes)

    def pair_columns(self, last_header: Header) -> dict[Organism, Organism]:
        """Map each column of the source to the one that it has become, unless it is gone."""
        headers = [step.file.header or last_header for step in self.passes]
        headers.append(last_header)
        columns = {column: column for column in headers[0].columns}
        for step, (old_header, new_header) in zip(self.passes, pairwise(headers), strict=True):
            successors = _follow_columns(old_header, new_header, may_have_moved=bool(step.whole_file_fix))
            columns = {first: successors[latest] for first, latest in columns.items() if latest in successors}
        return columns

    def list_renamed_columns(self) -> list[tuple[str, str]]:
        """List the old and the new label of each column that the fixes renamed."""
        old_header = self.before.file.header if self.before.file else None
        new_header = self.after.file.header if self.after.file else None
        if not old_header or not new_header:
            return []
        renamings = []
        for old, new in self.pair_columns(new_header).items():
            old_label = old_header.names[old.column or 0].text
            new_label = new_header.names[new.column or 0].text
            if old_label != new_label:
                renamings.append((old_label, new_label))
        return renamings


def _follow_lines(histories: Iterator[_LineHistory[AnyLine]], step: Pass) -> Iterator[_LineHistory[AnyLine]]:
    """Add what one pass did to the history of each line."""
    edited_lines = chain.from_iterable(step.edited_lines)
    next_edited = next(edited_lines, None)
    number = 0
    for history in histories:
        if not history.is_present:  # This pass never saw it, so it has no number.
            yield history
            continue
        number += 1
        if next_edited and next_edited.number == number:
            history = history._replace(fixes=history.fixes + next_edited.fixes)
            next_edited = next(edited_lines, None)
        if number in step.deleted_lines:
            history = history._replace(is_present=False)
        yield history
        for _ in step.added_rows.get(number, ()):
            yield _LineHistory(None, True, step.added_by)


def _follow_columns(old: Header, new: Header, *, may_have_moved: bool) -> dict[Organism, Organism]:
    """Map the columns before one pass to those after it.

    An edit leaves each column in its place, whatever it is then called. A fix of the whole file may move
    columns, so those are found by their names, and only the rest by their order.
    """
    kept_names = {column.name for column in old.columns} if may_have_moved else set()
    by_name = {column.name: column for column in new.columns if column.name in kept_names}
    by_order = (column for column in new.columns if column.name not in kept_names)
    successors = {}
    for column in old.columns:
        successor = by_name.get(column.name) or next(by_order, None)
        if successor:
            successors[column] = successor
    return successors
