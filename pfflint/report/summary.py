"""The totals of a run."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from pfflint.engine.outcome import Outcome
from pfflint.engine.rule import Severity
from pfflint.genomes.syri import totals as syri_totals
from pfflint.syntax.file import File
from pfflint.wording import counted, listed


class Checked(NamedTuple):
    path: str
    dialect: str | None
    coordinates: str
    rows: int
    complete: bool
    genomes: dict[str, str]
    labels: list[dict[str, object]]
    alignments: dict[str, int] | None
    evidence: dict[str, int] | None
    syri: dict[str, int] | None

    @property
    def layout(self) -> str:
        """`psf, 1-closed`."""
        if self.dialect in (None, "fardes"):
            return self.dialect or "no header"
        return f"{self.dialect}, {self.coordinates}"


class Problem(NamedTuple):
    path: str | None
    message: str

    def __str__(self) -> str:
        return f"{self.path}: {self.message}" if self.path else self.message


@dataclass
class Summary:
    files: list[Checked] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    counts: Counter[tuple[str, Severity]] = field(default_factory=Counter)
    by_cause: Counter[str] = field(default_factory=Counter)
    baselined: int = 0
    fixed: int = 0

    def add(self, outcome: Outcome) -> None:
        if file := outcome.file:
            self.files.append(_checked(outcome.name, file))
        self.counts += outcome.counts
        self.by_cause.update(
            {name: each.counts.total() for name, each in outcome.tallies.items() if each.is_cause}
        )
        self.baselined += outcome.baselined
        self.fixed += outcome.fixed

    def count(self, severity: Severity) -> int:
        return sum(count for (_, level), count in self.counts.items() if level == severity)

    def sentence(self) -> str:
        """`Checked 2 files: 1 error and 3 warnings.`"""
        stopped = f"; {counted(len(self.problems), 'failure')} kept pfflint from finishing" * bool(
            self.problems
        )
        return f"Checked {counted(len(self.files), 'file')}: {verdict(self)}{stopped}."

    def caveat(self) -> str:
        """Empty unless a callset was checked without any genome."""
        callsets = [each for each in self.files if each.dialect in ("ann", "bed", "psf")]
        if not (bare := sum(each.evidence is None for each in callsets)):
            return ""
        where = f" in {counted(bare, 'file')}" * (bare < len(callsets))
        return f"No bases were compared{where}. To do that, pass --genome ref=FASTA --genomes SHEET."


def verdict(totals: Outcome | Summary) -> str:
    """`1 error and 3 warnings; 2 fixed`."""
    others = (totals.fixed, "fixed"), (totals.baselined, "hidden by the baseline")
    found = by_severity(totals.count("error"), totals.count("warning"))
    return "; ".join([found, *(f"{count} {what}" for count, what in others if count)])


def by_severity(errors: int, warnings: int) -> str:
    counts = [counted(count, noun) for count, noun in ((errors, "error"), (warnings, "warning")) if count]
    return listed(counts) or "no findings"


def _checked(name: str, file: File) -> Checked:
    labels = file.header.labels if file.header else []
    return Checked(
        name,
        file.dialect,
        file.convention.value,
        file.rows,
        file.is_complete,
        {organism.name: genome.source for organism, genome in file.genomes.items()},
        [{"column": each.column + 1, "label": each.name.text, "proven": each.proven} for each in labels],
        {"compared": file.compared_alignments, "total": file.alignments} if file.settings.genomes else None,
        file.evidence if file.settings.genomes else None,
        syri_totals(file.syri),
    )
