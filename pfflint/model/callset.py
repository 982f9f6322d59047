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
from pfflint.model.block_columns import UNREAD_KINDS, BlockColumns, KeptBlock, Picked
from pfflint.model.lines import LineStore
from pfflint.model.ranges import Range
from pfflint.model.rows import Row
from pfflint.source.disk_lists import DiskList
from pfflint.source.spans import Line
from pfflint.syntax.file import File
from pfflint.syntax.lines import OddLine

EntryType = TypeVar("EntryType", Row, Range, OddLine)
TaskType = TypeVar("TaskType")
ResultType = TypeVar("ResultType")
# About so many ranges are worked on at a time, unless one sequence has more or the file is very large.
GROUP_RANGES = 1 << 16
_MOST_GROUPS = 64
_COLUMNS_OF_TRACKS = ("organism_index", "sequence", "sequence_index")


class Table(Generic[EntryType]):
    """Rows or ranges of a callset. An attribute is an array, and an index gives one of them in full.

    Rows have the columns `line_number`, `chromosome_index`, `start_coordinate`, `length`, `digest`,
    `id_digest`, `is_core`, `is_doubled`, `has_syntax_error` and `has_faulty_record`. Where they lie on the
    reference is in `reference_track`, which may be -1, `reference_start` and `reference_end`.

    Ranges have `line_number`, `slot`, `track_index`, `organism_index`, `sequence`, `start`, `end`, `length`,
    `usable`, `is_counted`, `repeats_target`, `covers_bases`, `is_realigned` and `is_item`. The haplotypes of
    one genome's sequence share a `sequence_index`. With genomes, there are `evidence` and `is_on_reference`.
    """

    def __init__(self, callset: "Callset", subject: type[EntryType], read: Callable[[str], Any]) -> None:
        """`read` makes a column from its name, when it is first asked for."""
        self.subject: type[EntryType] = subject
        self._callset = callset
        self._read = read

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name in _COLUMNS_OF_TRACKS:
            column = self._callset.of_tracks[name][self.track_index]
        elif name == "evidence":
            column = np.array([*EVIDENCE, ""], object)[self.verdict]
        else:
            try:
                column = self._read(name)
            except KeyError:
                raise AttributeError(f"a callset has no column {self.subject.__name__}.{name}") from None
        # From here on, it is an ordinary attribute.
        return vars(self).setdefault(name, column)

    def __len__(self) -> int:
        return len(self.line_number)

    def __getitem__(self, index: int) -> EntryType:
        line = self.line_number.item(index)
        entry: Any
        if self.subject is OddLine:
            entry = self._callset.odd_line(line)
        elif self.subject is Range:
            entry = self._callset.row(line).range_at(self.slot.item(index))
        else:
            entry = self._callset.row(line)
        return entry  # type: ignore[no-any-return]

    @property
    def row(self) -> "Table[Row]":
        """The row of each range."""
        return Table(self._callset, Row, lambda name: getattr(self, f"row.{name}"))

    def is_type(self, *names: str | None) -> Flags:
        """Whether each row's `type` is one of these."""
        return lookup(np.array([name in names for name in self._callset.types], np.bool_), self.type_index)

    def take(self, chosen: Any) -> "Table[EntryType]":
        """Those that a mask or an array of indices picks."""
        return Table(self._callset, self.subject, lambda name: getattr(self, name)[chosen])


class Callset:
    """Every row and range of a file. The CIGARs stay on disk, so a row in full costs more than a column."""

    def __init__(self, file: File, lines: LineStore, map_in_workers: Callable[..., Iterator[Any]]) -> None:
        assert file.header
        self.file = file  # The file.
        self.header = file.header  # The file's header.
        self.types = Numbering[str | None]()
        self.listed = DiskList[Any]()
        """Each block's part of the table of ranges, if a report lists them."""
        self._lines = lines
        self._map_in_workers = map_in_workers
        self._blocks: list[KeptBlock] = []
        self._tracks = Numbering[Track]()
        self._chromosomes = Numbering[str]()
        self._shared_results: dict[object, Any] = {}

    def __getstate__(self) -> dict[str, Any]:
        # A report needs only the columns.
        return {**vars(self), "_lines": None, "_map_in_workers": None, "_shared_results": {}}

    def add(self, block: BlockColumns) -> None:
        """Take in the next block of the file."""
        self._blocks.append(KeptBlock(block, self._tracks, self._chromosomes, self.types))

    @cached_property
    def tracks(self) -> list[Track]:
        """The track of each range, by its `track_index`."""
        return list(self._tracks)

    @cached_property
    def of_tracks(self) -> dict[str, Any]:
        """The columns that depend only on a range's track, with one entry for each track."""
        sequences = [(track.organism_index, track.sequence) for track in self.tracks]
        return {
            "organism_index": np.array([track.organism_index for track in self.tracks], np.int64),
            "sequence": np.array([track.sequence for track in self.tracks], object),
            "sequence_index": Numbering[tuple[int, str]]().of(sequences),
        }

    @cached_property
    def chromosomes(self) -> list[str]:
        """The name of each row's CHR, by its `chromosome_index`."""
        return list(self._chromosomes)

    @property
    def rows(self) -> Table[Row]:
        """The rows that could be read, in file order."""
        return Table(self, Row, partial(_join_column, KeptBlock.read_rows, self._whole_blocks))

    @property
    def unread_rows(self) -> Table[OddLine]:
        """The others, with `line_number`, `chromosome_index`, and a `field_count` if that is their fault."""
        return Table(self, OddLine, partial(_join_column, KeptBlock.read_unread_rows, self._whole_blocks))

    @property
    def _whole_blocks(self) -> list[tuple[KeptBlock, Picked]]:
        return [(block, slice(None)) for block in self._blocks]

    def ranges(self) -> Iterator[Table[Range]]:
        """All ranges, in groups that each hold whole sequences.

        A group has one track after the other, and the ranges of a track in file order.
        """
        group_of_track = self._assign_groups()
        blocks_by_group = defaultdict[int, list[KeptBlock]](list)
        for block in self._blocks:
            groups = group_of_track[block.tracks][block.track_sizes > 0]
            for group in set(groups.tolist()):
                blocks_by_group[group].append(block)
        return (
            self._gather_ranges(blocks_by_group[group], group_of_track == group)
            for group in sorted(blocks_by_group)
        )

    def _assign_groups(self) -> Integers:
        """Return each track's group.

        The sequences are laid end to end, and each belongs to the group in which its first range falls.
        With groups of 100 ranges, sequences of 60, 70 and 20 start at 0, 60 and 130: in groups 0, 0 and 1.
        """
        sequence_of_track = self.of_tracks["sequence_index"]
        sequence_sizes = np.zeros(len(self.tracks), np.int64)
        for block in self._blocks:
            np.add.at(sequence_sizes, sequence_of_track[block.tracks], block.track_sizes)
        group_size = max(GROUP_RANGES, sequence_sizes.sum() // _MOST_GROUPS)
        group_of_sequence = offsets(sequence_sizes) // group_size
        return np.asarray(group_of_sequence[sequence_of_track])

    def _gather_ranges(self, blocks: list[KeptBlock], is_wanted_track: Flags) -> Table[Range]:
        """Make a table of the ranges on some tracks.

        Each block has one run of ranges for each of its tracks. Sorting the runs sorts the ranges:

            by block    A A B | A B B
            by track    A A A   B B B      in the order 0 1 3 2 4 5
        """
        pieces: list[tuple[KeptBlock, Picked]] = []
        tracks_by_block = []
        sizes_by_block = []
        for block in blocks:
            is_wanted = is_wanted_track[block.tracks]
            sizes = block.track_sizes[is_wanted]
            picked = slice(None) if is_wanted.all() else expand(offsets(block.track_sizes)[is_wanted], sizes)
            pieces.append((block, picked))
            tracks_by_block.append(block.tracks[is_wanted])
            sizes_by_block.append(sizes)
        run_sizes = np.concatenate(sizes_by_block)
        run_order = np.argsort(np.concatenate(tracks_by_block), kind="stable")
        order = expand(offsets(run_sizes)[run_order], run_sizes[run_order])
        return Table(self, Range, lambda name: _join_column(KeptBlock.read_ranges, pieces, name)[order])

    def row(self, line: int) -> Row:
        """The row in this line. Raises LookupError if there is none."""
        return self._lines.row(int(line))

    def odd_line(self, line: int) -> OddLine:
        """Return why the row in this line could not be read."""
        odd_lines = self._lines.batch_at(line).odd_lines
        first = bisect_left(odd_lines, line, key=lambda odd: odd.line.number)
        # The same line may first be listed as `quoted`.
        return next(odd for odd in odd_lines[first : first + 2] if odd.kind in UNREAD_KINDS)

    def lines(self, numbers: Iterable[int]) -> Iterator[Line]:
        """These lines, as written."""
        return (Line(number, self._lines.text(number)) for number in numbers)

    def cores_around(self, lines: Integers | Sequence[int]) -> tuple[Integers, Integers]:
        """For each of these lines, that of the core row above it and of the one below it, or 0."""
        cores = self.shared(_find_core_lines)
        below = np.searchsorted(cores, lines, "right")
        above = np.searchsorted(cores, lines) - 1
        return lookup(cores, above), np.append(cores, 0)[below]

    def map(
        self, function: Callable[[File, TaskType], ResultType], tasks: Iterable[TaskType]
    ) -> Iterator[ResultType]:
        """`function(file, task)` for each task, in the workers. It must be a function of a module."""
        return self._map_in_workers(function, self.file, tasks)

    def shared(self, function: Callable[["Callset"], ResultType]) -> ResultType:
        """`function(callset)`, worked out once however many rules ask for it."""
        if function not in self._shared_results:
            self._shared_results[function] = function(self)
        result: ResultType = self._shared_results[function]
        return result


def _find_core_lines(callset: Callset) -> Integers:
    rows = callset.rows
    return np.asarray(rows.line_number[rows.is_core])


def _join_column(
    read: Callable[[KeptBlock, str, Picked], Any], pieces: list[tuple[KeptBlock, Picked]], name: str
) -> Any:
    """Read the picked entries of a column from each block, and lay them end to end."""
    return np.concatenate([read(block, name, picked) for block, picked in pieces])
