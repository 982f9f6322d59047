"""The totals of a run."""

import os
from collections import Counter
from collections.abc import Container
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pfflint.engine.result import FileResult, Totals
from pfflint.genomes.synteny import add_up
from pfflint.syntax.dialects import LAYOUTS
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
    syri: dict[str, Any] | None
    size: int | None
    inputs: list[dict[str, object]]
    """The other files that the result rests on."""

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
class Summary(Totals):
    files: list[Checked] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    by_cause: Counter[str] = field(default_factory=Counter)
    fixed: int = 0
    command: str = ""

    def add(self, result: FileResult, piped: Container[str] = (), plain: str | None = None) -> None:
        """The names in `piped` are not those of files. `plain` is the run that rows were restored from."""
        if file := result.file:
            self.files.append(describe_file(result, file, piped, plain))
        self.counts += result.counts
        causes = {name: each.counts.total() for name, each in result.cause_summaries.items() if each.is_cause}
        self.by_cause.update(causes)
        self.baselined += result.baselined
        self.fixed += result.fixed

    def sentence(self) -> str:
        """`Checked 2 files: 1 error and 3 warnings.`"""
        failures = counted(len(self.problems), "failure")
        stopped = f"; {failures} kept pfflint from finishing" if self.problems else ""
        return f"Checked {counted(len(self.files), 'file')}: {verdict(self)}{stopped}."

    def caveat(self) -> str:
        """Say how to compare the callsets that were checked without any genome. Empty if there is none."""
        fact = self.about_genomes()
        return fact and f"{fact} To do that, pass --genome ref=FASTA --genomes SHEET."

    def about_genomes(self) -> str:
        """Empty unless a callset was checked without any genome."""
        callsets = [each for each in self.files if each.dialect in LAYOUTS]
        if not (bare := sum(each.evidence is None for each in callsets)):
            return ""
        where = f" in {counted(bare, 'file')}" * (bare < len(callsets))
        return f"No bases were compared{where}."


def verdict(totals: FileResult | Summary, causes: int = 0) -> str:
    """`1 error and 3 warnings, from 2 causes; 2 fixed`."""
    others = (totals.fixed, "fixed"), (totals.baselined, "hidden by the baseline")
    found = by_severity(totals.count("error"), totals.count("warning"))
    found += f", from {counted(causes, 'cause')}" if causes and totals.counts.total() > 1 else ""
    return "; ".join([found, *(f"{count} {what}" for count, what in others if count)])


def by_severity(errors: int, warnings: int) -> str:
    counts = [counted(count, noun) for count, noun in ((errors, "error"), (warnings, "warning")) if count]
    return listed(counts) or "no findings"


def _describe_syri(file: File) -> dict[str, Any] | None:
    totals = add_up(file.syri.values())
    if not totals:
        return None
    return {
        "syntenic": totals.syntenic,
        "missing": totals.missing,
        "samples": sorted(sample.name for sample, comparison in file.syri.items() if comparison.is_compared),
        "only_core": file.totals.has_only_core_rows,
        "skipped_sequences": totals.skipped_sequences,
    }


def describe_file(
    result: FileResult, file: File, piped: Container[str] = (), plain: str | None = None
) -> Checked:
    def size_of(path: str) -> int | None:
        with suppress(OSError):
            return os.path.getsize(path) if path not in piped and os.path.isfile(path) else None
        return None

    inputs: list[tuple[str, str | None, str | None]] = [
        ("original", None, result.source),
        ("plain", None, plain),
    ]
    inputs += [("genome", each.name, path) for each, genome in file.genomes.items() for path in genome.paths]
    for sample, comparison in file.syri.items():
        inputs += [("syri", sample.name, path) for path in comparison.paths]
    labels = file.header.labels if file.header else []
    return Checked(
        result.name,
        file.dialect,
        file.convention.value,
        file.rows,
        file.is_complete,
        {organism.name: genome.source for organism, genome in file.genomes.items()},
        [{"column": each.column + 1, "label": each.name.text, "proven": each.proven} for each in labels],
        {"compared": file.totals.compared_alignments, "total": file.totals.alignments}
        if file.settings.genomes
        else None,
        file.totals.evidence if file.settings.genomes else None,
        _describe_syri(file),
        size_of(result.name),
        [
            {"kind": kind, "organism": whose, "path": path, "size": size_of(path)}
            for kind, whose, path in inputs
            if path
        ],
    )
