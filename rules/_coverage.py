"""Remember which bases earlier ranges cover, in about 12 bytes a range."""

from array import array
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, repeat
from typing import NamedTuple

from pfflint import Run

Sequences = dict[tuple[int | None, str], list[Run]]
"""The runs on each sequence of each organism."""

_ALL_HAPLOTYPES = "X"
_CHUNK = 1024


class Shared(NamedTuple):
    """The first stretch that a range shares with an earlier one, and whether others follow."""

    bases: int
    line: int
    and_more: bool
    start: int


def by_sequence(runs: list[Run]) -> Sequences:
    """Group runs, and join those that do not overlap into one that can be taken whole."""
    by_haplotype: defaultdict[tuple[int | None, str, str], list[Run]] = defaultdict(list)
    for run in runs:
        by_haplotype[run.column, run.sequence, run.haplotype].append(run)
    sequences: Sequences = defaultdict(list)
    for key, parts in by_haplotype.items():
        sequences[key[:2]].append(parts[0] if len(parts) == 1 and parts[0].is_ascending else _joined(parts))
    return sequences


def _joined(parts: list[Run]) -> Run:
    ranges = chain.from_iterable(zip(p.starts, p.ends, p.lines, p.slots, strict=True) for p in parts)
    starts, ends, lines, slots = map(_compact, zip(*sorted(ranges), strict=True))
    is_ascending = all(map(int.__le__, ends, starts[1:]))
    return parts[0]._replace(starts=starts, ends=ends, lines=lines, slots=slots, is_ascending=is_ascending)


def _compact(numbers: Sequence[int]) -> "array[int]":
    return numbers if isinstance(numbers, array) else array("I" if max(numbers) < 1 << 32 else "Q", numbers)


class Coverage:
    """One sequence of one organism."""

    __slots__ = ("_tracks",)

    def __init__(self) -> None:
        self._tracks: defaultdict[str, _Track] = defaultdict(_Track)

    def add(self, runs: list[Run]) -> Iterator[tuple[int, int, Shared]]:
        """The line and slot of each range that meets an earlier one. There is a run for each haplotype."""
        runs_meet = len(runs) > 1 and any(run.haplotype == _ALL_HAPLOTYPES for run in runs)
        one_by_one: list[tuple[int, int, int, int, str]] = []
        for run in runs:
            is_beyond = all(track.end <= run.starts[0] for track in self._meeting(run.haplotype))
            if run.is_ascending and is_beyond and not runs_meet:
                self._tracks[run.haplotype].extend(_Chunk(*map(_compact, (run.starts, run.ends, run.lines))))
            else:
                one_by_one += zip(run.lines, run.slots, run.starts, run.ends, repeat(run.haplotype))
        tracks = {run.haplotype: self._tracks[run.haplotype] for run in runs}
        meeting = {haplotype: self._meeting(haplotype) for haplotype in tracks}
        for line, slot, start, end, haplotype in sorted(one_by_one):
            if len(meeting[haplotype]) == 1 and tracks[haplotype].fill_gap(start, end, line):
                continue
            found = [shared for track in meeting[haplotype] if (shared := track.shared(start, end))]
            if found:
                yield line, slot, max(found)
            tracks[haplotype].paint(start, end, line)

    def _meeting(self, haplotype: str) -> list["_Track"]:
        names = sorted(self._tracks) if haplotype == _ALL_HAPLOTYPES else (haplotype, _ALL_HAPLOTYPES)
        return [self._tracks[name] for name in names if name in self._tracks]


class _Chunk(NamedTuple):
    starts: "array[int]"
    ends: "array[int]"
    lines: "array[int]"


class _Track:
    """Disjoint stretches in order, each with the line that covered it last.

    They are kept in chunks, so that adding one in the middle does not move all the others.
    """

    __slots__ = ("_chunk_ends", "_chunks")

    def __init__(self) -> None:
        self._chunks: list[_Chunk] = []
        self._chunk_ends: list[int] = []

    @property
    def end(self) -> int:
        return self._chunk_ends[-1] if self._chunks else 0

    def extend(self, new: _Chunk) -> None:
        """Add stretches that lie beyond the end."""
        last = self._chunks[-1] if self._chunks else None
        if (
            last
            and len(last.ends) < _CHUNK
            and all(a.typecode == b.typecode for a, b in zip(last, new, strict=True))
        ):
            for column, more in zip(last, new, strict=True):
                column.extend(more)
            self._chunk_ends[-1] = new.ends[-1]
        else:
            self._chunks.append(new)
            self._chunk_ends.append(new.ends[-1])

    def shared(self, start: int, end: int) -> Shared | None:
        index = bisect_right(self._chunk_ends, start)
        if index == len(self._chunks):
            return None
        starts, ends, lines = self._chunks[index]
        at = bisect_right(ends, start)
        if starts[at] >= end:
            return None
        following = starts[at + 1 : at + 2] or [
            each.starts[0] for each in self._chunks[index + 1 : index + 2]
        ]
        first = max(start, starts[at])
        return Shared(min(end, ends[at]) - first, lines[at], any(s < end for s in following), first)

    def fill_gap(self, start: int, end: int, line: int) -> bool:
        """A quick `paint` for a stretch that meets no other. False if that cannot be done."""
        index = bisect_right(self._chunk_ends, start)
        if index == len(self._chunks):
            return False
        starts, ends, lines = self._chunks[index]
        at = bisect_right(ends, start)
        if starts[at] < end or len(ends) >= 2 * _CHUNK:
            return False
        starts.insert(at, start)
        ends.insert(at, end)
        lines.insert(at, line)
        return True

    def paint(self, start: int, end: int, line: int) -> None:
        """Cover a stretch anew. Whatever lay within it is forgotten, which keeps the work near-linear."""
        index = bisect_right(self._chunk_ends, start)
        if index == len(self._chunks):
            self.extend(_Chunk(_compact([start]), _compact([end]), _compact([line])))
            return
        while index + 1 < len(self._chunks) and self._chunks[index + 1].starts[0] < end:
            self._replace(index + 1, start, end, [])
        self._replace(index, start, end, [(start, end, line)])

    def _replace(self, index: int, start: int, end: int, pieces: list[tuple[int, int, int]]) -> None:
        chunk = starts, ends, lines = self._chunks[index]
        first, stop = bisect_right(ends, start), bisect_left(starts, end)
        if first < stop and starts[first] < start:
            pieces = [(starts[first], start, lines[first]), *pieces]
        if first < stop and ends[stop - 1] > end:
            pieces = [*pieces, (end, ends[stop - 1], lines[stop - 1])]
        if end >= 1 << 32 and starts.typecode + ends.typecode != "QQ":
            chunk = _Chunk(array("Q", starts), array("Q", ends), lines)
        for position, column in enumerate(chunk):
            column[first:stop] = array(column.typecode, [piece[position] for piece in pieces])
        size = len(chunk.ends)
        parts = [chunk] if size else []
        if size > 2 * _CHUNK:
            parts = [_Chunk(*(column[at : at + _CHUNK] for column in chunk)) for at in range(0, size, _CHUNK)]
        self._chunks[index : index + 1] = parts
        self._chunk_ends[index : index + 1] = [part.ends[-1] for part in parts]
