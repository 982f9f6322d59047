"""Earlier spellings of the rule API. They keep working, and the manual shows the current ones."""

import os
import pickle
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cache, partial, wraps
from inspect import signature
from itertools import chain, product
from operator import attrgetter
from types import SimpleNamespace
from typing import Any, NamedTuple, Self

import numpy as np

from pfflint.arrays import Flags, Integers, changes, run_bounds
from pfflint.coordinates import MAX_COORDINATE
from pfflint.errors import PfflintError, using_scratch
from pfflint.genomes.fasta import index_of
from pfflint.genomes.genome import Genome
from pfflint.genomes.problems import DissimilarRun, GenomeProblems, SequenceMismatch
from pfflint.model.alignments import Alignment
from pfflint.model.batch import Batch
from pfflint.model.callset import Callset
from pfflint.model.columns import Columns
from pfflint.model.findings import Edit, Finding, Findings, Fix
from pfflint.model.ranges import Range
from pfflint.model.rows import Record, Row
from pfflint.model.view import Column
from pfflint.source.replace import replacing
from pfflint.syntax.file import File
from pfflint.syntax.header import Header, Organism
from pfflint.syntax.table.alignments import Alignments


@dataclass(frozen=True, eq=False, kw_only=True)
class OldKeywords:
    """Those of `rule`, which are attributes of a Rule too."""

    exact: bool = False
    """Each subject that `where` picks gets one finding. Today such a rule returns it."""
    causes: Mapping[str, Callable[[Any], Any]] = field(default_factory=dict)
    unusable: bool = False
    echoes: bool = False
    """For these three, today's rule takes a Batch and yields Findings."""
    evidence: bool = False
    explains: Mapping[str, Sequence[str]] = field(default_factory=dict)

    @property
    def old(self) -> Self:
        return self

    def findings(self, columns: Columns[Any], chosen: Flags, check: Callable[[Any], Any]) -> Findings:
        """Those of an exact rule."""

        def describe(subject: object) -> Finding:
            if (finding := next(iter(check(subject) or ()), None)) is None:
                raise PfflintError("it is `exact`, but yields nothing for a subject that its `where` picks")
            return Finding(*finding)

        causes = {name: columns.where(condition, chosen) for name, condition in self.causes.items()}
        return Findings.of(
            columns, chosen, describe, causes=causes, fix=lambda subject: describe(subject).fix
        )


class Deferred(NamedTuple):
    """One finding that is described only if it is shown."""

    line: int
    build: Callable[[], Finding]
    once: str | None = None
    cause: str | None = None
    organism: Organism | None = None

    def built(self) -> "Deferred":
        finding = self.build()
        return self._replace(build=lambda: finding)


class Many(NamedTuple):
    """Findings with one cause, each of which is described together with its fix."""

    lines: Integers
    build: Callable[[int], Finding]
    cause: str | None = None
    organisms: Integers | None = None
    bases: Integers | None = None

    def as_findings(self) -> Findings:
        lines, build, cause, organisms, bases = self
        causes = {} if cause is None else {cause: True}
        return Findings(lines, build, organisms, None, bases, causes, fix=lambda nth: build(nth).fix)


class RowEdit(NamedTuple):
    """Edits of a row that is not at hand: `function(row, *arguments)` gives them, or none."""

    line: int
    function: Callable[..., Sequence[Edit]]
    arguments: tuple[object, ...] = ()


def with_edits(fix: Fix, row_at: Callable[[int], Row]) -> Fix | None:
    """Give a fix the edits that its RowEdit makes. None if that makes none."""
    if not fix.awaits_edits:
        return fix
    line, function, arguments = fix.row_edit
    edits = [edit for edit in function(row_at(line), *arguments) if edit.span.line == line]
    return fix._replace(edits=edits, row_edit=_if_picklable(fix.row_edit)) if edits else None


def _if_picklable(row_edit: RowEdit) -> RowEdit | None:
    """Findings may wait on disk or go to another process, which a RowEdit with a lambda cannot."""
    try:
        pickle.dumps(row_edit)
    except (pickle.PicklingError, AttributeError, TypeError):
        return None
    return row_edit


def steps_of(
    make: Callable[[File], Any], callset: Callset, notes: Iterable[Any], superseded: Integers
) -> Iterator[Callable[[], Any]]:
    """Run a rule that is a class: `check` with the note of each batch, and then `close` and `finish`."""
    instance = make(callset.file)
    check = instance.check
    if "superseded" in signature(instance.check).parameters:
        check = partial(instance.check, superseded=set(superseded.tolist()))
    endings = ("close", "finish") if callset.file.is_complete else ("close",)
    checks = (partial(check, noted, callset.row) for noted in notes)
    return chain(checks, (getattr(instance, name, list) for name in endings))


class Explanations:
    """`explains`: another rule's findings in a line take over a cause, with its help and its fix."""

    def __init__(self) -> None:
        self._known = defaultdict[str, dict[str, dict[int, tuple[Findings, int]]]](lambda: defaultdict(dict))
        """By the rule that is explained, by cause and by line."""

    def applied(self, rule: str, explains: Mapping[str, Sequence[str]], findings: Findings) -> Findings:
        for cause, others in explains.items():
            for at, other in product(np.flatnonzero(findings.causes.get(cause, False)).tolist(), others):
                self._known[other][cause][int(findings.lines[at])] = findings, at
        for cause, by_line in self._known.get(rule, {}).items():
            findings = _explained(findings, cause, [by_line.get(line) for line in map(int, findings.lines)])
        return findings


def _explained(findings: Findings, cause: str, theirs: list[tuple[Findings, int] | None]) -> Findings:
    def describe(nth: int) -> Finding:
        source, at = theirs[nth] or (findings, nth)
        return findings.describe(nth)._replace(help=source.describe(at).help)

    def fix(nth: int) -> Fix | None:
        source, at = theirs[nth] or (findings, nth)
        return source.fix(at) if source.fix else None

    is_explained = np.array([each is not None for each in theirs])
    has_fix = is_explained | (findings.has_fix & bool(findings.fix))
    causes = {cause: is_explained, **findings.causes}
    return replace(findings, describe=describe, causes=causes, fix=fix, has_fix=has_fix)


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


class _WritableColumns(Columns[Any]):
    def __getattr__(self, name: str) -> Any:
        column = super().__getattr__(name)
        return vars(self).setdefault(name, column.copy() if isinstance(column, np.ndarray) else column)


def with_writable_columns(batch: Batch) -> Batch:
    """A class could sort or change the columns that it notes. It gets copies, so no other rule sees that."""
    own = copy(batch)
    vars(own)["columns"] = cache(partial(_WritableColumns, views=batch.views))
    return own


def _adds_to(owner: type) -> Callable[[type], None]:
    """Give a public class the attributes that a release had, and that today's code has no use for."""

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
        """The ranges of these rows that cover bases."""
        ranges = self.table.ranges
        chosen = np.flatnonzero(ranges.covers_bases & np.isin(ranges.row_index, [row.index for row in rows]))
        chosen = chosen[np.argsort(ranges.place_index[chosen], kind="stable")]
        runs = []
        for first, stop in run_bounds(changes(ranges.place_index[chosen])):
            members, place = chosen[first:stop], ranges.places[ranges.place_index[chosen[first]]]
            columns = ranges.start, ranges.line_number, ranges.slot
            starts, lines, slots = (each[members].tolist() for each in columns)
            ends = [min(end, MAX_COORDINATE) for end in ranges.end[members].tolist()]
            name = place.organism.column, place.sequence, place.haplotype
            runs.append(Run(*name, starts, ends, lines, slots, all(map(int.__le__, ends, starts[1:]))))
        return runs


Misfit, UnlikeRun = SequenceMismatch, DissimilarRun


@_adds_to(File)
class _File:
    doubts, impostor = property(attrgetter("genome_problems")), property(attrgetter("not_data"))


@_adds_to(GenomeProblems)
class _GenomeProblems:
    misfits = property(attrgetter("mismatches"))


def _taking_word(function: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        keywords |= {"describe": keywords.pop("word")} if "word" in keywords else {}
        return function(*arguments, **keywords)

    return call


@_adds_to(Findings)
class _Findings:
    __init__, of = _taking_word(Findings.__init__), classmethod(_taking_word(vars(Findings)["of"].__func__))
    word = property(attrgetter("describe"))


class _Aim(NamedTuple):
    target: Range | None
    fault: str | None = None


@_adds_to(Row)
class _Row:
    miscounted = None  # No rule was ever given a row that had a value here.


@_adds_to(Range)
class _Range:
    place, is_echo = Range.name, Range.repeats_target
    touches_misfit, in_unlike_run = Range.touches_mismatch, Range.in_dissimilar_run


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
        is_known = self.query.row.header.organism(self.target_organism or "")
        fault = "ambiguous" if not self.names_target else "no-such-item" if is_known else "unknown-organism"
        return _Aim(self.target, fault if self.target_is_faulty else None)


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
        wrong = [(each.name, each.due) for each in self.labels if each.is_wrong]
        if not wrong or wrong != self.misplaced_samples:
            return None
        votes, names = [each.votes for each in self.labels], [each.name.text for each in self.labels]
        for_sorted = sum(row[names.index(name)] for row, name in zip(votes, sorted(names), strict=True))
        return SimpleNamespace(as_written=for_sorted, when_sorted=np.trace(np.array(votes)))

    def with_sorted_samples(self) -> Header:
        due, names = dict(self.misplaced_samples), enumerate(self.organism_names, self.fixed_count)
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
        if len(self._files) == 1 and not (index := index_of(self._files[0])).is_bgzip:
            return index.data_path
        path = f"{self._files[0].scratch_stem}.{hash(self):x}.{os.getpid()}.fa"
        if not os.path.exists(path):
            with using_scratch(), replacing(path) as stream:
                for name in self.names:
                    stream.write(b">%s\n%s\n" % (name.encode(), self.bases(name, 0, MAX_COORDINATE)))
        return path
