"""Read the ranges of lines before and after their fixes, and find those that differ."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product, zip_longest
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Flags, Integers, Numbering, mix_hash, zipped
from pfflint.coordinates import Locus
from pfflint.fix.history import LinePair
from pfflint.model.batch import Batch
from pfflint.range_table import choose_listed, region_names, sequence_names
from pfflint.source.spans import Line
from pfflint.syntax.file import File


class FileVersion(NamedTuple):
    """A callset, either before its fixes or after them."""

    file: File
    final_names: list[str]
    """What each organism of its header is called after the fixes."""


class WrittenRange(NamedTuple):
    locus: Locus
    region: str | None
    column: int

    @property
    def length(self) -> int:
        return self.locus.end - self.locus.start


class ChangedRange(NamedTuple):
    """One range before and after. `old` is None if it was added, and `new` if it was removed."""

    organism: str
    old: WrittenRange | None
    new: WrittenRange | None


_RangesByOrganism = dict[str, list[WrittenRange]]
_Tracks = Numbering[tuple[str, str]]
"""A number for each organism and sequence, which is the same in both versions."""


def find_changed_ranges(
    before: FileVersion, after: FileVersion, pairs: list[LinePair[Line]]
) -> dict[int, list[ChangedRange]]:
    """Find the ranges that differ within each pair of lines, by the index of the pair.

    Many fixes change no range. So each line's ranges are first summed up in a digest, and only the lines
    whose digests differ are looked at one by one.
    """
    tracks = _Tracks()
    old = _ParsedLines(before, [pair.old for pair in pairs], tracks)
    new = _ParsedLines(after, [pair.new for pair in pairs], tracks)
    rebuilt_columns = [_list_rebuilt_columns(pair) for pair in pairs]
    is_rebuilt = np.array([bool(columns) for columns in rebuilt_columns], np.bool_)
    is_changed = (old.digest_lines() != new.digest_lines()) | is_rebuilt

    old_ranges = old.list_ranges(is_changed)
    new_ranges = new.list_ranges(is_changed)
    return {
        index: list(_compare_line(old_ranges[index], new_ranges[index], rebuilt_columns[index]))
        for index in np.flatnonzero(is_changed).tolist()
    }


class _ParsedLines:
    """The ranges in one version of some lines, as columns."""

    def __init__(self, version: FileVersion, lines: list[Line | None], tracks: _Tracks) -> None:
        header = version.file.header
        assert header
        rows = {index: line for index, line in enumerate(lines) if line and line.number > header.line.number}
        self._line_count = len(lines)
        self._tracks = tracks
        self._batch = Batch(version.file, list(rows.values()))
        self._ranges = self._batch.table.ranges
        self._listed = choose_listed(self._batch)
        """The ranges that count, as indices into the batch. The next two have an entry for each of them."""

        organisms = (version.final_names[header.index_of(place.organism)] for place in self._ranges.places)
        track_of_place = tracks.of(zip(organisms, sequence_names(self._batch), strict=True))
        self._track = track_of_place[self._ranges.place_index[self._listed]]
        row_index = np.searchsorted(
            [line.number for line in rows.values()], self._ranges.line_number[self._listed]
        )
        self._pair_index = np.array(list(rows), np.int64)[row_index]

    def digest_lines(self) -> Integers:
        """Give each line a number that depends on its ranges, but not on their order or their columns."""
        of_tracks = mix_hash(np.zeros(len(self._track), np.uint64), self._track, self._track)
        of_ranges = mix_hash(of_tracks, self._ranges.start[self._listed], self._ranges.end[self._listed])
        digests = np.zeros(self._line_count, np.uint64)
        np.add.at(digests, self._pair_index, of_ranges)
        return digests

    def list_ranges(self, is_wanted_pair: Flags) -> defaultdict[int, _RangesByOrganism]:
        """List the ranges of some of the lines, by the index of their pair."""
        is_wanted = is_wanted_pair[self._pair_index]
        indices = self._listed[is_wanted]
        track_names = list(self._tracks)
        by_pair = defaultdict[int, _RangesByOrganism](dict)
        for pair_index, track, start, end, region, column in zipped(
            self._pair_index[is_wanted],
            self._track[is_wanted],
            self._ranges.start[indices],
            self._ranges.end[indices],
            np.array(region_names(self._batch, indices), object),
            self._ranges.column[indices],
        ):
            organism, sequence = track_names[track]
            written = WrittenRange(Locus(sequence, start, end), region, column)
            by_pair[pair_index].setdefault(organism, []).append(written)
        return by_pair


def _list_rebuilt_columns(pair: LinePair[Line]) -> set[int]:
    return {column for fix in pair.fixes if fix.rebuilds for column in fix.columns or ()}


def _compare_line(
    old: _RangesByOrganism, new: _RangesByOrganism, rebuilt_columns: set[int]
) -> Iterator[ChangedRange]:
    for organism in old | new:
        for old_range, new_range in _match_ranges(
            old.get(organism, []), new.get(organism, []), rebuilt_columns
        ):
            yield ChangedRange(organism, old_range, new_range)


def _match_ranges(
    old_ranges: list[WrittenRange], new_ranges: list[WrittenRange], rebuilt_columns: set[int]
) -> Iterator[tuple[WrittenRange | None, WrittenRange | None]]:
    """Pair up one organism's ranges in one line, leaving out those that stayed as they were."""
    old_left = []
    new_left = list(new_ranges)
    for old in old_ranges:
        same = next((new for new in new_left if new.locus == old.locus), None)
        if same and old.column not in rebuilt_columns:
            new_left.remove(same)
        else:
            old_left.append(old)

    # If some were removed or added, their order does not show which is which. A moved one keeps its length.
    while old_left and new_left and len(old_left) != len(new_left):
        old, new = min(product(old_left, new_left), key=_length_difference)
        old_left.remove(old)
        new_left.remove(new)
        yield old, new
    yield from zip_longest(old_left, new_left)


def _length_difference(pair: tuple[WrittenRange, WrittenRange]) -> int:
    old, new = pair
    return abs(old.length - new.length)
