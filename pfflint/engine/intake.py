"""Turn the findings that a rule yields one by one into columns, which is how all findings go on."""

from typing import NamedTuple

import numpy as np

from pfflint.arrays import integers
from pfflint.errors import PfflintError
from pfflint.model.findings import Finding, Findings, range_of
from pfflint.model.rows import Row
from pfflint.source.spans import Span
from pfflint.syntax.header import Header, Organism


class _FindingExtent(NamedTuple):
    """What one finding is about."""

    organisms: list[int]
    sequence: str | None = None
    bases: int = 0
    slot: int = -1


class Intake:
    """Single findings wait here, each with the subject that its rule was called with."""

    def __init__(self, header: Header | None) -> None:
        self._header = header
        self._findings: list[Finding] = []
        self._subjects: list[object] = []

    def __len__(self) -> int:
        return len(self._findings)

    def add(self, finding: object, subject: object) -> None:
        """Take what a rule has yielded. Raises PfflintError if that is no finding."""
        if not isinstance(finding, Finding):
            raise PfflintError("it must `yield` each Finding, or return one and be annotated `-> Finding`")
        if not isinstance(finding.span, Span):
            kind = type(finding.span).__name__
            raise PfflintError(f"a Finding starts with a Span, such as row.line.span(), not a {kind}")
        self._findings.append(finding)
        self._subjects.append(subject)

    def take_all(self) -> Findings:
        """Return all that wait as columns, and start anew."""
        findings = self._findings
        subjects = self._subjects
        self._findings = []
        self._subjects = []

        def describe(index: int) -> Finding:
            finding = findings[index]
            return finding._replace(range=finding.range or range_of(subjects[index]))

        extents = list(map(self._extent_of, findings, subjects))
        causes = [finding.cause for finding in findings]
        return Findings(
            lines=np.array([finding.span.line for finding in findings]),
            describe=describe,
            organism_lists=[extent.organisms for extent in extents],
            sequences=[extent.sequence for extent in extents],
            bases=integers([extent.bases for extent in extents]),
            slots=np.array([extent.slot for extent in extents]),
            causes={name: np.array([cause == name for cause in causes]) for name in set(causes) if name},
            once=[finding.once for finding in findings],
            fix=lambda index: findings[index].fix,
        )

    def _extent_of(self, finding: Finding, subject: object) -> _FindingExtent:
        named = self._named_organisms(finding)
        about = finding.range or range_of(subject)
        if len(named) > 1:
            # Neither one range nor the row says how many bases these organisms have together.
            return _FindingExtent(named)
        if about:
            return _FindingExtent(named or [about.organism_index], about.sequence, about.length, about.slot)
        return _FindingExtent(named, bases=subject.length if isinstance(subject, Row) else 0)

    def _named_organisms(self, finding: Finding) -> list[int]:
        if not finding.organisms or not self._header:
            return []
        if not all(isinstance(organism, Organism) for organism in finding.organisms):
            raise PfflintError("a finding's `organisms` are those of the header, and not their names")
        return list(dict.fromkeys(map(self._header.index_of, finding.organisms)))
