"""Turn the single findings that a rule yields into Findings, the one type that the engine knows."""

from functools import lru_cache

import numpy as np

from pfflint.arrays import integers
from pfflint.engine.released import Deferred
from pfflint.errors import PfflintError
from pfflint.model.findings import Finding, Findings, range_of
from pfflint.model.rows import Row
from pfflint.source.spans import Span
from pfflint.syntax.header import Header

Yielded = tuple[Finding | Deferred, object]
"""A finding, and the subject that the rule was called with."""


class Intake:
    """Findings that come one by one wait here, to go on together."""

    def __init__(self, header: Header | None) -> None:
        self._header = header
        self.single: list[Yielded] = []

    def add(self, yielded: object, subject: object) -> None:
        if not isinstance(yielded, (Finding, Deferred)):
            raise PfflintError("it must `yield` each Finding, or return one and be annotated `-> Finding`")
        if isinstance(yielded, Finding) and not isinstance(yielded.span, Span):
            kind = type(yielded.span).__name__
            raise PfflintError(f"a Finding starts with a Span, such as row.line.span(), not a {kind}")
        self.single.append((yielded, subject))

    def findings(self) -> Findings:
        single = self.single

        @lru_cache(maxsize=1)
        def describe(nth: int) -> Finding:
            found, subject = single[nth]
            finding = found.build() if isinstance(found, Deferred) else found
            return finding._replace(range=finding.range or range_of(subject))

        lines, organisms, sequences, bases, slots = zip(
            *(self._extent(*each) for each in single), strict=True
        )
        causes = [found.cause for found, _ in single]
        return Findings(
            np.array(lines),
            describe,
            np.array(organisms),
            sequences,
            integers(bases),
            {name: np.array([each == name for each in causes]) for name in set(causes) if name},
            [found.once for found, _ in single],
            lambda nth: describe(nth).fix,
            slots=np.array(slots),
        )

    def _extent(self, found: Finding | Deferred, subject: object) -> tuple[int, int, str | None, int, int]:
        line = found.line if isinstance(found, Deferred) else found.span.line
        if range := getattr(found, "range", None) or range_of(subject):
            organism, sequence, bases = range.organism_index, range.sequence, range.length
        else:
            organism, sequence, bases = -1, None, subject.length if isinstance(subject, Row) else 0
        if isinstance(found, Deferred) and found.organism and self._header:
            organism = self._header.index_of(found.organism)
        return line, organism, sequence, bases, range.slot if range else -1
