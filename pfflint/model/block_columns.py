"""What a Callset keeps of each block: a few columns, in the narrowest type that holds them.

A worker makes the `BlockColumns` of its batch. The main process keeps them as a `KeptBlock`, which widens
them again when they are read, and derives those that were left out, such as `end` from `start` and `length`.
"""

from typing import Any, NamedTuple

import numpy as np

from pfflint.arrays import Flags, Integers, Numbering, lookup, narrow, widen
from pfflint.model.batch import Batch, Track
from pfflint.syntax.fields import squeeze, unquote
from pfflint.syntax.lines import OddLine, locus_of_unread
from pfflint.syntax.table.ranges import ITEMS_PER_FIELD

# The kinds of OddLine that are rows, but could not be read.
UNREAD_KINDS = ("field-count", "item-count", "misdelimited")
# Each of these sets shares the one byte of the column `flags`. The first has the lowest bit.
_ROW_FLAGS = ("is_core", "is_doubled", "has_syntax_error", "has_faulty_record")
_RANGE_FLAGS = ("usable", "is_counted", "repeats_target", "covers_bases", "is_realigned", "is_item")
_UNREAD_COLUMNS = (
    "line_number",
    "chromosome_index",
    "rchr_index",
    "field_count",
    "reference_start",
    "reference_end",
)
# So much of an unread row is searched for its fixed fields.
_SEARCHED_CHARACTERS = 2000

ColumnsByName = dict[str, Any]
Picked = Integers | slice


class BlockColumns(NamedTuple):
    """The narrow columns of one block. Their indices point into its own lists of names."""

    rows: ColumnsByName
    ranges: ColumnsByName
    """They lie one track after the other."""
    unread_rows: ColumnsByName
    track_sizes: Integers
    """How many ranges each track has."""
    tracks: list[Track]
    chromosomes: list[str]
    types: list[str | None]


class KeptBlock:
    """The columns of one block, with the numbers that the whole file gives to tracks, names and types.

    Each `read_` method returns some entries of a column, as wide as a Batch has them, or raises KeyError.
    """

    def __init__(
        self,
        block: BlockColumns,
        tracks: Numbering[Track],
        chromosomes: Numbering[str],
        types: Numbering[str | None],
    ) -> None:
        self._rows = block.rows
        self._ranges = block.ranges
        self._unread_rows = block.unread_rows
        # The last entry stands for none, which has the index -1.
        self._track_numbers = np.append(tracks.of(block.tracks), -1)
        self._chromosome_numbers = np.append(chromosomes.of(block.chromosomes), -1)
        self._rows["type_index"] = types.of(block.types).astype(np.uint8)[self._rows["type_index"]]
        self.track_sizes = block.track_sizes

    @property
    def tracks(self) -> Integers:
        """The file's number for each of the block's tracks."""
        return self._track_numbers[:-1]

    def read_rows(self, name: str, picked: Picked) -> Any:
        rows = self._rows
        if name in _ROW_FLAGS:
            return _unpack_flag(rows["flags"][picked], _ROW_FLAGS.index(name))
        match name:
            case "reference_end":
                return self.read_rows("reference_start", picked) + rows["reference_length"][picked]
            case "reference_track":
                return self._track_numbers[rows[name][picked]]
            case "chromosome_index":
                return self._chromosome_numbers[rows[name][picked]]
        return widen(rows[name][picked])

    def read_ranges(self, name: str, picked: Picked) -> Any:
        """A name such as `row.is_core` gives a column of each range's row."""
        ranges = self._ranges
        if name in _RANGE_FLAGS:
            return _unpack_flag(ranges["flags"][picked], _RANGE_FLAGS.index(name))
        if name == "line_number" or name.startswith("row."):
            return self.read_rows(name.removeprefix("row."), ranges["row"][picked])
        match name:
            case "end":
                return self.read_ranges("start", picked) + self.read_ranges("length", picked)
            case "slot":
                return self.read_ranges("column", picked) * ITEMS_PER_FIELD + ranges["item"][picked]
            case "track_index":
                return self._track_numbers[ranges[name][picked]]
        return widen(ranges[name][picked])

    def read_unread_rows(self, name: str, picked: Picked) -> Any:
        column = self._unread_rows[name][picked]
        if name in ("chromosome_index", "rchr_index"):
            return self._chromosome_numbers[column]
        return widen(column)


def columns_of_block(batch: Batch) -> BlockColumns:
    """Collect what a Callset keeps of a batch."""
    tracks = Numbering[Track]()
    chromosomes = Numbering[str]()
    track_of_range = narrow(tracks.of(batch.tracks))[batch.table.ranges.place_index]
    rows = _collect_rows(batch, track_of_range, chromosomes)
    ranges = _collect_ranges(batch, track_of_range)
    unread_rows = _collect_unread_rows(batch, chromosomes)
    return BlockColumns(
        rows,
        ranges,
        unread_rows,
        track_sizes=np.bincount(track_of_range, minlength=len(tracks)),
        tracks=list(tracks),
        chromosomes=list(chromosomes),
        types=batch.table.fixed.type_names,
    )


def _collect_rows(batch: Batch, track_of_range: Integers, chromosomes: Numbering[str]) -> ColumnsByName:
    table = batch.table
    columns = {
        "line_number": table.line_number,
        "chromosome_index": lookup(chromosomes.of(batch.chromosomes), table.chromosome_index, -1),
        "start_coordinate": table.start_coordinate,
        "length": table.length,
        "digest": table.digest,
        "id_digest": table.id_digest,
        "type_index": table.fixed.type_index,
        "reference_track": lookup(widen(track_of_range), table.reference_range, -1),
        "reference_start": lookup(table.ranges.start, table.reference_range),
        "reference_length": lookup(table.ranges.length, table.reference_range),
        "flags": _pack_flags(table, _ROW_FLAGS),
    }
    return {name: narrow(column) for name, column in columns.items()}


def _collect_ranges(batch: Batch, track_of_range: Integers) -> ColumnsByName:
    ranges = batch.table.ranges
    columns = {
        "track_index": track_of_range,
        "row": ranges.row_index,
        "start": ranges.start,
        "length": ranges.length,
        "column": ranges.column,
        "item": ranges.slot % ITEMS_PER_FIELD,
        "flags": _pack_flags(ranges, _RANGE_FLAGS),
    }
    if batch.file.genomes:
        evidence = batch.views.evidence
        columns["test"] = evidence.test
        columns["verdict"] = evidence.verdict
        columns["is_on_reference"] = evidence.is_on_reference
    if batch.file.settings.is_drawn:
        alignments = batch.table.alignments
        for name in ("equal_bases", "unequal_bases"):
            sums = np.bincount(alignments.query_index, getattr(alignments, name), len(track_of_range))
            columns[name] = sums.astype(np.int64)
    by_track = np.argsort(track_of_range, kind="stable")
    return {name: narrow(column)[by_track] for name, column in columns.items()}


def _pack_flags(part_of_table: object, names: tuple[str, ...]) -> Any:
    """Join boolean columns into one, in which each has a bit."""
    return sum(getattr(part_of_table, name).view(np.uint8) << np.uint8(bit) for bit, name in enumerate(names))


def _unpack_flag(packed: Integers, bit: int) -> Flags:
    return ((packed >> bit) & 1) > 0


def _collect_unread_rows(batch: Batch, chromosomes: Numbering[str]) -> ColumnsByName:
    rows = [_salvage(odd, batch, chromosomes) for odd in batch.odd_lines if odd.kind in UNREAD_KINDS]
    return {name: narrow(np.array([row[name] for row in rows], np.int64)) for name in _UNREAD_COLUMNS}


def _salvage(odd: OddLine, batch: Batch, chromosomes: Numbering[str]) -> dict[str, int]:
    """Return what can still be told of a row that could not be read."""
    separator = None if odd.kind == "misdelimited" else "\t"
    fields = odd.line.text[:_SEARCHED_CHARACTERS].split(separator)
    fields += [""] * batch.header.fixed_count
    chromosome = squeeze(unquote(fields[0]))
    # Only a row without CHR is known to have an RCHR in that place.
    rchr_column = batch.header.layout.column_of("RCHR")
    rchr = fields[rchr_column] if rchr_column >= 0 and fields[0] == "." else ""
    locus = locus_of_unread(odd.line.text, batch.file)
    return {
        "line_number": odd.line.number,
        "chromosome_index": -1 if chromosome in ("", ".") else chromosomes.number(chromosome),
        "rchr_index": -1 if rchr in ("", ".") else chromosomes.number(rchr),
        "field_count": odd.found if odd.kind == "field-count" else 0,
        "reference_start": locus.start if locus else 0,
        "reference_end": locus.end if locus else 0,
    }
