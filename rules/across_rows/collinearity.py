"""Ranges that lie on the wrong side of a core region."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pfflint import Batch, File, Finding, Many, Range, Related, Row, Span, rule
from pfflint.wording import short

from ._common import Array, RowAt, compact, is_positioned, stretch_identity

# Of older batches that still wait for a CORESYN row, only each track's last range by position is kept.
_BATCHES_KEPT_WHOLE = 32
_HELP = (
    "Synteny is collinear, so one of the two ranges is misplaced: leave that one out of any analysis. "
    "If they have CIGARs, the genomes can show which it is."
)

_Track = tuple[int, str, str]
"""The organism's index, the sequence and the haplotype."""


class Ranges(NamedTuple):
    track: Array
    start: Array
    end: Array
    line: Array
    slot: Array
    is_core: Array
    chromosome: Array
    """That of the row, or -1."""

    def take(self, chosen: Array) -> "Ranges":
        indices = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        return Ranges(*(each.take(indices) for each in self))


@rule("PFF305", "warning", when=is_positioned)
class SyntenyOrder:
    """In `bed` and `psf`, a sample's range lies on the wrong side of a core region.

    It lies wholly before the sample's range in the previous CORESYN row on that sequence, or, unless
    it is CORESYN itself, wholly after that in the next. Synteny is collinear, so one of the two is
    misplaced. msyd's `--realign` does this. Rows of different chromosomes are not compared.

    Bad:
        #CHR⇥START⇥END⇥ANN⇥A⇥B
        Chr1⇥11⇥20⇥CORESYN1⇥Chr1:11-20,ref⇥Chr1:11-20,ref
        Chr1⇥21⇥30⇥MERASYN2⇥Chr1:1-10,ref⇥-

    Good:
        #CHR⇥START⇥END⇥ANN⇥A⇥B
        Chr1⇥11⇥20⇥CORESYN1⇥Chr1:11-20,ref⇥Chr1:11-20,ref
        Chr1⇥21⇥30⇥MERASYN2⇥Chr1:21-30,ref⇥-
    """

    def __init__(self, file: File) -> None:
        assert file.header
        self._organisms = file.header.organisms
        self._numbers: dict[_Track, int] = {}
        self._tracks: list[_Track] = []
        self._chromosomes: dict[str, int] = {}
        self._chromosome = -1
        self._cores: list[Ranges] = []
        """The latest of each track."""
        self._waiting: list[Ranges] = []
        """The ranges since then, by batch."""

    @staticmethod
    def note(batch: Batch) -> tuple[list[_Track], list[str], Ranges]:
        ranges, rows = batch.columns(Range), batch.columns(Row)
        chosen = np.flatnonzero(ranges.covers_bases & (ranges.organism_index > 0))
        # One track after the other, which makes the later sort quick.
        chosen = chosen[np.argsort(ranges.place_index[chosen].astype(np.uint16), kind="stable")]
        row = ranges.row_index[chosen]
        numbers = (
            compact(each[chosen])
            for each in (ranges.place_index, ranges.start, ranges.end, ranges.line_number)
        )
        track, start, end, line = numbers
        of_rows = rows.is_type("CORESYN")[row], compact(rows.chromosome_index)[row]
        tracks = [
            (batch.header.index_of(each.organism), each.sequence, each.haplotype) for each in batch.places
        ]
        return tracks, batch.chromosomes, Ranges(track, start, end, line, ranges.slot[chosen], *of_rows)

    def check(
        self, noted: tuple[list[_Track], list[str], Ranges], row_at: RowAt, superseded: set[int]
    ) -> Iterator[Many]:
        new = self._numbered(*noted)
        new = new.take(~np.isin(new.line, list(superseded))) if superseded else new
        if not len(new.line):
            return
        waiting, self._waiting = (self._waiting, []) if new.is_core.any() else ([], self._waiting)
        ranges = Ranges(*map(np.concatenate, zip(*self._cores, *waiting, new, strict=True)))
        ranges = ranges.take(np.argsort(ranges.track.astype(np.int64) << 40 | ranges.line, kind="stable"))
        before, after = _neighbouring_cores(ranges)
        is_low = _if_compared(ranges, before, ranges.end <= ranges.start[before])
        is_high = _if_compared(ranges, after, ~ranges.is_core & (ranges.start >= ranges.end[after]))
        self._remember(ranges.take((after < 0) & (ranges.is_core | ~is_low)), new)

        found = np.flatnonzero(is_low | is_high)
        found = found[np.lexsort((ranges.slot[found], ranges.line[found]))]
        ours, cores = ranges.take(found), ranges.take(np.where(is_low, before, after)[found])
        organisms = np.array([self._tracks[track][0] for track in ours.track.tolist()], np.int64)
        yield Many(
            ours.line,
            lambda at: self._finding(ours, cores, at, row_at),
            None,
            organisms,
            ours.end - ours.start,
        )

    def _numbered(self, tracks: list[_Track], names: list[str], ranges: Ranges) -> Ranges:
        """With the file's own numbers for tracks and chromosomes, in place of the batch's."""
        for track in tracks:
            if self._numbers.setdefault(track, len(self._tracks)) == len(self._tracks):
                self._tracks.append(track)
        chromosomes = [self._chromosomes.setdefault(name, len(self._chromosomes)) for name in names]
        return ranges._replace(
            track=np.array([self._numbers[track] for track in tracks], np.int32)[ranges.track],
            chromosome=np.array([*chromosomes, -1], np.int32)[ranges.chromosome],
        )

    def _remember(self, last: Ranges, new: Ranges) -> None:
        self._cores = [last.take(last.is_core)]
        self._waiting.append(last.take(~last.is_core))
        if len(self._waiting) > _BATCHES_KEPT_WHOLE:
            old = Ranges(*map(np.concatenate, zip(*self._waiting[:2], strict=True)))
            order = np.lexsort((old.start, old.track))
            self._waiting[:2] = [old.take(order[np.diff(old.track[order], append=-1) != 0])]
        latest = np.where(new.chromosome >= 0, new.line, 0).argmax()
        if (chromosome := new.chromosome[latest]) not in (-1, self._chromosome):
            self._chromosome = chromosome
            for kept in self._cores, self._waiting:
                kept[:] = [each.take(np.isin(each.chromosome, (-1, chromosome))) for each in kept]

    def _finding(self, ours: Ranges, cores: Ranges, at: int, row_at: RowAt) -> Finding:
        line, core_line = ours.line.item(at), cores.line.item(at)
        organism, sequence, _ = self._tracks[ours.track[at]]
        name, start, end = self._organisms[organism].name, ours.start.item(at), ours.end.item(at)
        try:
            range = row_at(line).range_at(ours.slot.item(at))
            span, what = range.coordinates_span, str(range)
        except LookupError:
            range, span, what = None, Span(line, 0, 0), f"a range on {short(sequence)}"
        side, row = ("before", "previous") if core_line < line else ("after", "next")
        return Finding(
            span,
            f"{what} of {short(name)} lies wholly {side} its range "
            f"in the {row} CORESYN row, in line {core_line}",
            _HELP,
            related=Related(Span(core_line, 0, 0), "the CORESYN row"),
            identity=stretch_identity(name, sequence, start, end),
            range=range,
        )


def _neighbouring_cores(ranges: Ranges) -> tuple[Array, Array]:
    """For ranges that are sorted by track, the core range before each and after it on its track, or -1."""
    cores = np.append(np.flatnonzero(ranges.is_core), -1)
    passed = np.cumsum(ranges.is_core)
    before, after = cores[passed - ranges.is_core - 1], cores[passed]
    before, after = (np.where(ranges.track[each] == ranges.track, each, -1) for each in (before, after))
    return before, after


def _if_compared(ranges: Ranges, cores: Array, is_misplaced: Array) -> Array:
    """Clear the ranges that have no core range, or whose row is that one's or on another chromosome."""
    chosen = np.flatnonzero(is_misplaced)
    ours, theirs = ranges.take(chosen), ranges.take(cores[chosen])
    is_on_chromosome = (ours.chromosome == theirs.chromosome) | (ours.chromosome < 0)
    is_misplaced[chosen] = (cores[chosen] >= 0) & is_on_chromosome & (ours.line != theirs.line)
    return is_misplaced
