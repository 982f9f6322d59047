"""Give the public classes the attributes that a release had, and that today's code has no use for."""

import os
from collections.abc import Callable, Sequence
from functools import wraps
from operator import attrgetter
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from pfflint.arrays import Flags, changes, run_bounds
from pfflint.coordinates import MAX_COORDINATE
from pfflint.errors import using_scratch
from pfflint.genomes.fasta import index_of
from pfflint.genomes.genome import Genome
from pfflint.genomes.problems import DissimilarRun, GenomeProblems, SequenceMismatch
from pfflint.model.alignments import Alignment
from pfflint.model.batch import Batch
from pfflint.model.findings import Findings
from pfflint.model.ranges import Range
from pfflint.model.rows import Record, Row
from pfflint.model.view import Column
from pfflint.source.replace import replacing
from pfflint.syntax.file import File
from pfflint.syntax.header import Header, Organism
from pfflint.syntax.table.alignments import Alignments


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


def _adds_to(owner: type) -> Callable[[type], None]:
    """Copy the attributes of the decorated class to `owner`."""

    def add(old: type) -> None:
        for name, attribute in vars(old).items():
            if not name.startswith("_") or name == "__init__":
                setattr(owner, name, attribute)

    return add


@_adds_to(Batch)
class _Batch(Batch):
    def digest(self, row: Row) -> int:
        return row.digest

    def runs(self, rows: list[Row]) -> list[Run]:
        """List the ranges of these rows that cover bases, with one Run for each place."""
        ranges = self.table.ranges
        chosen = np.flatnonzero(ranges.covers_bases & np.isin(ranges.row_index, [row.index for row in rows]))
        chosen = chosen[np.argsort(ranges.place_index[chosen], kind="stable")]
        runs = []
        for first, stop in run_bounds(changes(ranges.place_index[chosen])):
            members = chosen[first:stop]
            place = ranges.places[ranges.place_index[members[0]]]
            starts = ranges.start[members].tolist()
            ends = [min(end, MAX_COORDINATE) for end in ranges.end[members].tolist()]
            run = Run(
                column=place.organism.column,
                sequence=place.sequence,
                haplotype=place.haplotype,
                starts=starts,
                ends=ends,
                lines=ranges.line_number[members].tolist(),
                slots=ranges.slot[members].tolist(),
                is_ascending=all(end <= start for end, start in zip(ends, starts[1:], strict=False)),
            )
            runs.append(run)
        return runs


Misfit = SequenceMismatch
UnlikeRun = DissimilarRun


@_adds_to(File)
class _File:
    doubts = property(attrgetter("genome_problems"))
    impostor = property(attrgetter("not_data"))
    alignments = property(attrgetter("totals.alignments"))
    compared_alignments = property(attrgetter("totals.compared_alignments"))
    evidence = property(attrgetter("totals.evidence"))


# A plugin could assign to a File. To mypy, and so to pfflint's own code, it stays frozen.
File.__setattr__ = object.__setattr__  # type: ignore[method-assign]


@_adds_to(GenomeProblems)
class _GenomeProblems:
    misfits = property(attrgetter("mismatches"))


def _taking_word(function: Callable[..., Any]) -> Callable[..., Any]:
    """Let a function take its keyword `describe` under the earlier name `word`."""

    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        if "word" in keywords:
            keywords["describe"] = keywords.pop("word")
        return function(*arguments, **keywords)

    return call


@_adds_to(Findings)
class _Findings:
    __init__ = _taking_word(Findings.__init__)
    of = classmethod(_taking_word(vars(Findings)["of"].__func__))
    word = property(attrgetter("describe"))


class _Aim(NamedTuple):
    target: Range | None
    fault: str | None = None


@_adds_to(Row)
class _Row:
    miscounted = None  # No rule was ever given a row that had a value here.


@_adds_to(Range)
class _Range:
    place = Range.name
    is_echo = Range.repeats_target
    touches_misfit = Range.touches_mismatch
    in_unlike_run = Range.in_dissimilar_run


@_adds_to(Record)
class _Record(Record):
    @property
    def aim(self) -> _Aim:
        return _Aim(None if self.fault else self.target)


@_adds_to(Alignment)
class _Alignment(Alignment):
    region_agrees_one_higher = Column[bool]("")

    @property
    def aim(self) -> _Aim:
        if not self.target_is_faulty:
            return _Aim(self.target)
        if not self.names_target:
            return _Aim(self.target, "ambiguous")
        is_known = self.query.row.header.organism(self.target_organism or "")
        return _Aim(self.target, "no-such-item" if is_known else "unknown-organism")


@_adds_to(Alignments)
class _Alignments(Alignments):
    @property
    def region_agrees_one_higher(self) -> Flags:
        region = self._ranges.region[self.query_index]
        return ~np.isin(region, region[~self.agrees_if_moved(1, 1)])


@_adds_to(Header)
class _Header(Header):
    @property
    def evidence(self) -> SimpleNamespace | None:
        """How many rows speak against each order, if the sorted one is due."""
        wrong = [(label.name, label.due) for label in self.labels if label.is_wrong]
        if not wrong or wrong != self.misplaced_samples:
            return None
        votes = [label.votes for label in self.labels]
        names = [label.name.text for label in self.labels]
        for_sorted = sum(row[names.index(name)] for row, name in zip(votes, sorted(names), strict=True))
        return SimpleNamespace(as_written=for_sorted, when_sorted=np.trace(np.array(votes)))

    def with_sorted_samples(self) -> Header:
        due = dict(self.misplaced_samples)
        names = enumerate(self.organism_names, self.fixed_count)
        return self.with_columns([Organism(due.get(name, name.text), column) for column, name in names], {})


@_adds_to(Genome)
class _Genome(Genome):
    @property
    def index_path(self) -> str:
        return f"{self._files[-1].scratch_stem}.index"

    @property
    def fasta_path(self) -> str | None:
        """Its bases as one plain FASTA file, which is written for a genome that is not read from one."""
        if not self.has_bases:
            return None
        index = index_of(self._files[0])
        if len(self._files) == 1 and not index.is_bgzip:
            return index.data_path
        path = f"{self._files[0].scratch_stem}.{hash(self):x}.{os.getpid()}.fa"
        if not os.path.exists(path):
            with using_scratch(), replacing(path) as stream:
                for name in self.names:
                    stream.write(b">%s\n%s\n" % (name.encode(), self.bases(name, 0, MAX_COORDINATE)))
        return path
