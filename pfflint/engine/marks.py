"""What is known of a finding that is only counted: its line, whom it is about, and how many bases."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Integers
from pfflint.model.alignments import Alignment
from pfflint.model.findings import Many
from pfflint.model.ranges import Range
from pfflint.model.rows import Row

# Far beyond any genome. A longer range counts as this long in a summary.
_MOST_BASES = 1 << 50


class Group(NamedTuple):
    rule: str
    cause: str | None


class Mark(NamedTuple):
    line: int
    organism: int = -1
    """An index into `header.organisms`."""
    bases: int = 0


def range_of(subject: object) -> Range | None:
    return (
        subject.query if isinstance(subject, Alignment) else subject if isinstance(subject, Range) else None
    )


def mark_of(line: int, subject: object) -> Mark:
    if range := range_of(subject):
        return Mark(line, range.organism_index, min(range.length, _MOST_BASES))
    return Mark(line, bases=min(subject.length, _MOST_BASES)) if isinstance(subject, Row) else Mark(line)


def marks_of(many: Many) -> Integers:
    """A row for each field of Mark."""
    marks = np.empty((len(Mark._fields), len(many.lines)), np.int64)
    marks[0], marks[1] = many.lines, -1 if many.organisms is None else many.organisms
    marks[2] = 0 if many.bases is None else np.minimum(np.asarray(many.bases, float), _MOST_BASES)
    return marks


class MarkLists:
    def __init__(self) -> None:
        self._single: defaultdict[Group, list[Mark]] = defaultdict(list)
        self._many: defaultdict[Group, list[Integers]] = defaultdict(list)

    def add(self, group: Group, mark: Mark) -> None:
        self._single[group].append(mark)

    def add_many(self, group: Group, marks: Integers) -> None:
        if marks.size:
            self._many[group].append(marks)

    def __iter__(self) -> Iterator[tuple[Group, Integers]]:
        for group in {**self._single, **self._many}:
            single = np.array(self._single[group], np.int64).reshape(-1, len(Mark._fields)).T
            yield group, np.hstack([single, *self._many[group]])
