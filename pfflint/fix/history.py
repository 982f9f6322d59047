"""A file before and after its fixes, and which of their lines belong together."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO, Generic, NamedTuple, TypeVar

from pfflint.engine.result import FileResult
from pfflint.fix.passes import Applied, Pass

Line = TypeVar("Line")
Fates = Iterator[tuple[Line | None, bool, list[Applied]]]
"""Each is a line of the source, whether it is still there, and its fixes so far."""


class Pair(NamedTuple, Generic[Line]):
    old: Line | None
    new: Line | None
    applied: list[Applied]
    """The fixes that edited it, if they were recorded."""


@dataclass
class FixResult:
    """If nothing was fixed, `result` is `source`, and `after` is `before`."""

    source: IO[bytes]
    before: FileResult
    result: IO[bytes]
    after: FileResult
    steps: list[Pass] = field(default_factory=list)
    failure: str = ""
    """Why it was given up, if so."""

    def paired(self, old: Iterator[Line], new: Iterator[Line]) -> Iterator[Pair[Line]]:
        fates: Fates[Line] = ((line, True, []) for line in old)
        for step in (each for each in self.steps if not each.whole_file):
            fates = _after(step, fates)
        return (Pair(line, next(new, None) if is_kept else None, applied) for line, is_kept, applied in fates)

    def give_up(self, why: str) -> None:
        self.result, self.after, self.steps = self.source, self.before, []
        self.failure = why
        self.before.problems.append(f"cannot fix it, so it is unchanged: {why}")


def _after(step: Pass, fates: Fates[Line]) -> Fates[Line]:
    number, edited = 0, (each for block in step.applied for each in block)
    upcoming = next(edited, None)
    for line, is_kept, applied in fates:
        number += is_kept
        if upcoming and upcoming[0] == number:
            applied, upcoming = applied + upcoming[1], next(edited, None)
        yield line, is_kept and number not in step.deleted, applied
        for _ in step.added.get(number, ()) if is_kept else ():
            yield None, True, step.added_by
