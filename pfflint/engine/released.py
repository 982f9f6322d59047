"""Earlier spellings of the rule API. They keep working, and the manual shows the current ones."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from pfflint.arrays import Flags, Integers, changes, run_bounds
from pfflint.coordinates import MAX_COORDINATE
from pfflint.errors import PfflintError
from pfflint.model.columns import Columns
from pfflint.model.findings import Finding, Findings
from pfflint.model.rows import Row
from pfflint.syntax.header import Organism
from pfflint.syntax.table.rows import Rows


class OldKeywords(NamedTuple):
    """Those of `rule`."""

    exact: bool = False
    """Each subject that `where` picks gets one finding. Today such a rule returns it."""
    causes: Mapping[str, Callable[[Any], Any]] = {}
    unusable: bool = False
    echoes: bool = False
    """For these three, today's rule takes a Batch and yields Findings."""
    evidence: bool = False

    def findings(self, columns: Columns[Any], chosen: Flags, check: Callable[[Any], Any]) -> Findings:
        """Those of an exact rule."""

        def word(subject: object) -> Finding:
            if (finding := next(iter(check(subject) or ()), None)) is None:
                raise PfflintError("it is `exact`, but yields nothing for a subject that its `where` picks")
            return Finding(*finding)

        causes = {name: columns.where(condition, chosen) for name, condition in self.causes.items()}
        return Findings.of(columns, chosen, word, causes=causes, fix=lambda subject: word(subject).fix)


class Deferred(NamedTuple):
    """One finding that is worded only if it is shown."""

    line: int
    build: Callable[[], Finding]
    once: str | None = None
    cause: str | None = None
    organism: Organism | None = None


class Many(NamedTuple):
    """Findings with one cause, each of which is worded together with its fix."""

    lines: Integers
    build: Callable[[int], Finding]
    cause: str | None = None
    organisms: Integers | None = None
    bases: Integers | None = None

    def as_findings(self) -> Findings:
        lines, build, cause, organisms, bases = self
        causes = {} if cause is None else {cause: True}
        return Findings(lines, build, organisms, None, bases, causes, fix=lambda nth: build(nth).fix)


class Run(NamedTuple):
    """Ranges on one sequence and haplotype of one organism, in file order, as parallel columns."""

    column: int | None
    """The organism's column."""
    sequence: str
    haplotype: str
    starts: Sequence[int]
    ends: Sequence[int]
    lines: Sequence[int]
    slots: Sequence[int]
    is_ascending: bool = False
    """Whether each range is known to start at or after the end of the one before."""


class OldBatchMethods:
    table: Rows

    def digest(self, row: Row) -> int:
        return row.digest

    def runs(self, rows: list[Row]) -> list[Run]:
        """The ranges of these rows that cover bases."""
        ranges = self.table.ranges
        chosen = np.flatnonzero(ranges.covers_bases & np.isin(ranges.row_index, [row.index for row in rows]))
        chosen = chosen[np.argsort(ranges.place_index[chosen], kind="stable")]
        runs = []
        for first, stop in run_bounds(changes(ranges.place_index[chosen])):
            members, place = chosen[first:stop], ranges.places[ranges.place_index[chosen[first]]]
            starts, lines, slots = (
                each[members].tolist() for each in (ranges.start, ranges.line_number, ranges.slot)
            )
            ends = [min(end, MAX_COORDINATE) for end in ranges.end[members].tolist()]
            name = place.organism.column, place.sequence, place.haplotype
            runs.append(Run(*name, starts, ends, lines, slots, all(map(int.__le__, ends, starts[1:]))))
        return runs
