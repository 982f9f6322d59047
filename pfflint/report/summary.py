"""The totals of a run, and the facts about each file that it checked."""

import os
from collections import Counter
from collections.abc import Container, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pfflint.engine.result import FileResult, Totals
from pfflint.genomes.synteny import add_up
from pfflint.syntax.dialects import LAYOUTS
from pfflint.syntax.file import File
from pfflint.wording import counted, listed


class CheckedFile(NamedTuple):
    """The facts about one file. The fields are the keys of the JSON report's `files`, in their order."""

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


class Problem(NamedTuple):
    """A reason why pfflint could not do its job."""

    path: str | None
    message: str

    def __str__(self) -> str:
        return f"{self.path}: {self.message}" if self.path else self.message


@dataclass
class Summary(Totals):
    files: list[CheckedFile] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    by_cause: Counter[str] = field(default_factory=Counter)
    fixed: int = 0
    command: str = ""

    def add(self, result: FileResult, piped_names: Container[str] = (), plain_run: str | None = None) -> None:
        """Take in the result of a file. The last two arguments are those of `describe_file`."""
        if result.file:
            self.files.append(describe_file(result, result.file, piped_names, plain_run))
        self.counts += result.counts
        for name, cause_summary in result.cause_summaries.items():
            if cause_summary.is_cause:
                self.by_cause[name] += cause_summary.counts.total()
        self.baselined += result.baselined
        self.fixed += result.fixed

    @property
    def sentence(self) -> str:
        """The whole run in one sentence, such as `Checked 2 files: 1 error and 3 warnings.`"""
        totals = f"Checked {counted(len(self.files), 'file')}: {describe_totals(self)}"
        if self.problems and not self.files:
            totals = "Nothing was checked"
        if self.problems:
            return f"{totals}; {counted(len(self.problems), 'failure')} kept pfflint from finishing."
        return f"{totals}."

    @property
    def genome_caveat(self) -> str:
        """A sentence on the callsets that were checked without any genome. Empty if there is none."""
        callsets = [file for file in self.files if file.dialect in LAYOUTS]
        without_genomes = [file for file in callsets if file.evidence is None]
        if not without_genomes:
            return ""
        if len(without_genomes) == len(callsets):
            return "No bases were compared with genomes."
        return f"No bases were compared with genomes in {counted(len(without_genomes), 'file')}."

    @property
    def genome_advice(self) -> str:
        """The `genome_caveat`, and what to do about it."""
        caveat = self.genome_caveat
        return f"{caveat} To do that, pass --genome ref=FASTA --genomes SHEET." if caveat else ""


def describe_totals(totals: FileResult | Summary, cause_count: int = 0) -> str:
    """Put totals into words, as in `1 error and 3 warnings, from 2 causes; 2 fixed`."""
    text = describe_counts(totals.count("error"), totals.count("warning"))
    if cause_count and totals.counts.total() > 1:
        text += f", from {counted(cause_count, 'cause')}"
    if totals.fixed:
        text += f"; {totals.fixed} fixed"
    if totals.baselined:
        text += f"; {totals.baselined} hidden by the baseline"
    return text


def describe_counts(errors: int, warnings: int) -> str:
    """Put two counts into words, as in `1 error and 3 warnings`."""
    parts = []
    if errors:
        parts.append(counted(errors, "error"))
    if warnings:
        parts.append(counted(warnings, "warning"))
    return listed(parts) or "no findings"


def describe_file(
    result: FileResult, file: File, piped_names: Container[str] = (), plain_run: str | None = None
) -> CheckedFile:
    """Gather the facts about a file.

    The `piped_names` are not those of files on disk. `plain_run` is the callset that rows were restored from.
    """
    alignments = None
    evidence = None
    if file.settings.genomes:
        alignments = {"compared": file.totals.compared_alignments, "total": file.totals.alignments}
        evidence = file.totals.evidence
    labels = file.header.labels if file.header else []
    return CheckedFile(
        path=result.name,
        dialect=file.dialect,
        coordinates=file.convention.value,
        rows=file.rows,
        complete=file.is_complete,
        genomes={organism.name: genome.source for organism, genome in file.genomes.items()},
        labels=[
            {"column": label.column + 1, "label": label.name.text, "proven": label.proven} for label in labels
        ],
        alignments=alignments,
        evidence=evidence,
        syri=_describe_syri(file),
        size=_find_size(result.name, piped_names),
        inputs=[
            {"kind": kind, "organism": organism, "path": path, "size": _find_size(path, piped_names)}
            for kind, organism, path in _list_inputs(result, file, plain_run)
            if path
        ],
    )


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


def _list_inputs(
    result: FileResult, file: File, plain_run: str | None
) -> Iterator[tuple[str, str | None, str | None]]:
    """Yield the kind, the organism and the path of each input. One that the run lacks has no path."""
    yield "original", None, result.source
    yield "plain", None, plain_run
    for organism, genome in file.genomes.items():
        for path in genome.paths:
            yield "genome", organism.name, path
    for sample, comparison in file.syri.items():
        for path in comparison.paths:
            yield "syri", sample.name, path


def _find_size(path: str, piped_names: Container[str]) -> int | None:
    with suppress(OSError):
        if path not in piped_names and os.path.isfile(path):
            return os.path.getsize(path)
    return None
