"""A whole file as columns, for the rules that compare rows."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from typing import Any, Generic, TypeVar

import numpy as np

from pfflint.arrays import Flags, Integers, Numbering, expand, lookup, offsets
from pfflint.genomes.problems import EVIDENCE
from pfflint.model.batch import Track
from pfflint.model.block_columns import UNREAD, BlockColumns
from pfflint.model.lines import LineStore
from pfflint.model.ranges import Range
from pfflint.model.rows import Row
from pfflint.source.disk_lists import DiskList
from pfflint.source.spans import Line
from pfflint.syntax.file import File
from pfflint.syntax.lines import OddLine

Subject = TypeVar("Subject", Row, Range, OddLine)
Shared = TypeVar("Shared")
Task = TypeVar("Task")
# About so many ranges are worked on at a time, unless one sequence has more or the file is very large.
GROUP_RANGES, _MOST_GROUPS = 1 << 16, 64


class Table(Generic[Subject]):
    """Rows or ranges of a callset. An attribute is an array, and an index gives one of them in full.

    Rows have the columns `line_number`, `chromosome_index`, `start_coordinate`, `length`, `digest`,
    `id_digest`, `is_core`, `is_doubled`, `has_syntax_error` and `has_faulty_record`. Where they lie on the
    reference is in `reference_track`, which may be -1, `reference_start` and `reference_end`.

    Ranges have `line_number`, `slot`, `track_index`, `organism_index`, `sequence`, `start`, `end`, `length`,
    `usable`, `is_counted`, `repeats_target`, `covers_bases`, `is_realigned` and `is_item`. The haplotypes of
    one genome's sequence share a `sequence_index`. With genomes, there are `evidence` and `is_on_reference`.
    """

    def __init__(self, callset: "Callset", subject: type[Subject], read: Callable[[str], Any]) -> None:
        self.subject: type[Subject] = subject
        self._callset, self._read = callset, read

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name in ("organism_index", "sequence", "sequence_index"):
            column = self._callset.of_tracks[name][self.track_index]
        elif name == "evidence":
            column = np.array([*EVIDENCE, ""], object)[self.verdict]
        else:
            try:
                column = self._read(name)
            except KeyError:
                raise AttributeError(f"a callset has no column {self.subject.__name__}.{name}") from None
        return vars(self).setdefault(name, column)

    def __len__(self) -> int:
        return len(self.line_number)

    def __getitem__(self, index: int) -> Subject:
        line = self.line_number.item(index)
        found: Any = self._callset.odd_line(line) if self.subject is OddLine else self._callset.row(line)
        return found.range_at(self.slot.item(index)) if self.subject is Range else found  # type: ignore[no-any-return]

    @property
    def row(self) -> "Table[Row]":
        """The row of each range."""
        return Table(self._callset, Row, lambda name: getattr(self, f"row.{name}"))

    def is_type(self, *names: str | None) -> Flags:
        """Whether each row's `type` is one of these."""
        return lookup(np.array([each in names for each in self._callset.types], np.bool_), self.type_index)

    def take(self, chosen: Any) -> "Table[Subject]":
        """Those that a mask or an array of indices picks."""
        return Table(self._callset, self.subject, lambda name: getattr(self, name)[chosen])


class Callset:
    """Every row and range of a file. The CIGARs stay on disk, so a row in full costs more than a column."""

    def __init__(self, file: File, lines: LineStore, spread: Callable[..., Iterator[Any]]) -> None:
        assert file.header
        self.file, self.header = file, file.header  # The file, and its header.
        self._lines, self._spread = lines, spread
        self._parts: list[BlockColumns] = []
        self._tracks, self._chromosomes = Numbering[Track](), Numbering[str]()
        self.types = Numbering[str | None]()
        self.listed = DiskList[Any]()
        self._shared: dict[object, Any] = {}

    def __getstate__(self) -> dict[str, Any]:
        # A report needs only the columns.
        return {**vars(self), "_lines": None, "_spread": None, "_shared": {}}

    def add(self, part: BlockColumns) -> None:
        # The last number stands for none, which has the index -1.
        part.tracks = np.append(self._tracks.of(part.tracks), -1)
        part.chromosomes = np.append(self._chromosomes.of(part.chromosomes), -1)
        rows = part.columns["rows"]
        rows["type_index"] = self.types.of(part.types).astype(np.uint8)[rows["type_index"]]
        self._parts.append(part)

    @cached_property
    def tracks(self) -> list[Track]:
        """The track of each range, by its `track_index`."""
        return list(self._tracks)

    @cached_property
    def of_tracks(self) -> dict[str, Any]:
        return {
            "organism_index": np.array([each.organism_index for each in self.tracks], np.int64),
            "sequence": np.array([each.sequence for each in self.tracks], object),
            "sequence_index": Numbering[tuple[int, str]]().of(each[:2] for each in self.tracks),
        }

    @cached_property
    def chromosomes(self) -> list[str]:
        """The name of each row's CHR, by its `chromosome_index`."""
        return list(self._chromosomes)

    @property
    def rows(self) -> Table[Row]:
        """The rows that could be read, in file order."""
        return Table(self, Row, partial(_read, "rows", [(part, slice(None)) for part in self._parts]))

    @property
    def unread_rows(self) -> Table[OddLine]:
        """The others, with `line_number`, `chromosome_index`, and a `field_count` if that is their fault."""
        return Table(self, OddLine, partial(_read, "unread", [(part, slice(None)) for part in self._parts]))

    def ranges(self) -> Iterator[Table[Range]]:
        """All ranges, in groups that each hold whole sequences.

        A group has one track after the other, and the ranges of a track in file order.
        """
        sequences, sizes = self.of_tracks["sequence_index"], np.zeros(len(self.tracks), np.int64)
        for part in self._parts:
            np.add.at(sizes, sequences[part.tracks[:-1]], part.sizes)
        group_of = (offsets(sizes) // max(GROUP_RANGES, sizes.sum() // _MOST_GROUPS))[sequences]
        members = defaultdict[int, list[BlockColumns]](list)
        for part in self._parts:
            for group in set(group_of[part.tracks[:-1]][part.sizes > 0].tolist()):
                members[group].append(part)
        return (self._group(members[group], group_of == group) for group in sorted(members))

    def _group(self, parts: list[BlockColumns], is_wanted: Flags) -> Table[Range]:
        pieces, runs = [], []
        for part in parts:
            own = is_wanted[part.tracks[:-1]]
            at = slice(None) if own.all() else expand(offsets(part.sizes)[own], part.sizes[own])
            pieces.append((part, at))
            runs.append([part.tracks[:-1][own], part.sizes[own]])
        tracks, sizes = np.hstack(runs)
        by_track = np.argsort(tracks, kind="stable")
        order = expand(offsets(sizes)[by_track], sizes[by_track])
        return Table(self, Range, lambda name: _read("ranges", pieces, name)[order])

    def row(self, line: int) -> Row:
        """The row in this line. Raises LookupError if there is none."""
        return self._lines.row(int(line))

    def odd_line(self, line: int) -> OddLine:
        batch = self._lines.batch_at(line)
        at = bisect_left(batch.odd_lines, line, key=lambda odd: odd.line.number)
        return next(odd for odd in batch.odd_lines[at : at + 2] if odd.kind in UNREAD)

    def lines(self, numbers: Iterable[int]) -> Iterator[Line]:
        """These lines, as written."""
        return (Line(number, self._lines.text(number)) for number in numbers)

    def cores_around(self, lines: Integers | Sequence[int]) -> tuple[Integers, Integers]:
        """For each of these lines, that of the core row above it and of the one below it, or 0."""
        cores = self.shared(_core_lines)
        below = np.searchsorted(cores, lines, "right")
        above = np.searchsorted(cores, lines) - 1
        return lookup(cores, above), np.append(cores, 0)[below]

    def map(self, function: Callable[[File, Task], Shared], tasks: Iterable[Task]) -> Iterator[Shared]:
        """`function(file, task)` for each task, in the workers. It must be a function of a module."""
        return self._spread(function, self.file, tasks)

    def shared(self, function: Callable[["Callset"], Shared]) -> Shared:
        """`function(callset)`, worked out once however many rules ask for it."""
        if function not in self._shared:
            self._shared[function] = function(self)
        return self._shared[function]  # type: ignore[no-any-return]


def _core_lines(callset: Callset) -> Integers:
    rows = callset.rows
    return np.asarray(rows.line_number[rows.is_core])


def _read(kind: str, pieces: list[tuple[BlockColumns, Any]], name: str) -> Any:
    if name.startswith("row."):
        of_rows = [(part, part.columns[kind]["row"][at]) for part, at in pieces]
        return _read("rows", of_rows, name.removeprefix("row."))
    return np.concatenate([part.column(kind, name, at) for part, at in pieces])
