"""Ranges that lie on the wrong side of a core region."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pfflint import Batch, File, Finding, Findings, Range, Related, Row, Span, Track, rule
from pfflint.arrays import Integers, Numbering, compact
from pfflint.wording import short

from .._gaps import RowAt
from ._common import is_positioned, stretch_identity

# Of older batches that still wait for a CORESYN row, only each track's last range by position is kept.
_BATCHES_KEPT_WHOLE = 32
_PROBLEM = "Synteny is collinear, so one of the two ranges is misplaced."
_WITH_GENOMES = "If --fix does not move it to where its CIGARs are true, leave it out of any analysis."
_WITHOUT_GENOMES = "If they have CIGARs, give the genomes, and --fix can move it. Otherwise leave it out."


class Tracked(NamedTuple):
    track: Integers
    start: Integers
    end: Integers
    line: Integers
    slot: Integers
    is_core: Integers
    chromosome: Integers
    """That of the row, or -1."""

    def take(self, chosen: Integers) -> "Tracked":
        indices = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        return Tracked(*(each.take(indices) for each in self))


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
        self._help = f"{_PROBLEM} {_WITH_GENOMES if file.genomes else _WITHOUT_GENOMES}"
        self._tracks, self._chromosomes = Numbering[Track](), Numbering[str]()
        self._chromosome = -1
        self._cores: list[Tracked] = []
        """The latest of each track."""
        self._waiting: list[Tracked] = []
        """The ranges since then, by batch."""

    @staticmethod
    def note(batch: Batch) -> tuple[list[Track], list[str], Tracked]:
        ranges, rows = batch.columns(Range), batch.columns(Row)
        chosen = np.flatnonzero(ranges.covers_bases & (ranges.organism_index > 0))
        # One track after the other, which makes the later sort quick.
        chosen = chosen[np.argsort(ranges.place_index[chosen].astype(np.uint16), kind="stable")]
        row = ranges.row_index[chosen]
        numbers = ranges.place_index, ranges.start, ranges.end, ranges.line_number
        track, start, end, line = (compact(each[chosen]) for each in numbers)
        of_rows = rows.is_type("CORESYN")[row], compact(rows.chromosome_index)[row]
        tracked = Tracked(track, start, end, line, ranges.slot[chosen], *of_rows)
        return batch.tracks, batch.chromosomes, tracked

    def check(
        self, noted: tuple[list[Track], list[str], Tracked], row_at: RowAt, superseded: set[int]
    ) -> Iterator[Findings]:
        new = self._numbered(*noted)
        new = new.take(~np.isin(new.line, list(superseded))) if superseded else new
        if not len(new.line):
            return
        waiting, self._waiting = (self._waiting, []) if new.is_core.any() else ([], self._waiting)
        ranges = Tracked(*map(np.concatenate, zip(*self._cores, *waiting, new, strict=True)))
        ranges = ranges.take(np.argsort(ranges.track.astype(np.int64) << 40 | ranges.line, kind="stable"))
        before, after = _neighbouring_cores(ranges)
        is_low = _if_compared(ranges, before, ranges.end <= ranges.start[before])
        is_high = _if_compared(ranges, after, ~ranges.is_core & (ranges.start >= ranges.end[after]))
        self._remember(ranges.take((after < 0) & (ranges.is_core | ~is_low)), new)

        found = np.flatnonzero(is_low | is_high)
        found = found[np.lexsort((ranges.slot[found], ranges.line[found]))]
        ours, cores = ranges.take(found), ranges.take(np.where(is_low, before, after)[found])
        known = list(self._tracks) if len(found) else []
        tracks = [known[number] for number in ours.track.tolist()]
        yield Findings(
            ours.line,
            lambda at: self._finding(ours, cores, at, tracks[at], row_at),
            np.array([each.organism_index for each in tracks]),
            [each.sequence for each in tracks],
            ours.end - ours.start,
            slots=ours.slot,
        )

    def _numbered(self, tracks: list[Track], names: list[str], ranges: Tracked) -> Tracked:
        """With the file's own numbers for tracks and chromosomes, in place of the batch's."""
        return ranges._replace(
            track=compact(self._tracks.of(tracks))[ranges.track],
            chromosome=compact(np.append(self._chromosomes.of(names), -1))[ranges.chromosome],
        )

    def _remember(self, last: Tracked, new: Tracked) -> None:
        self._cores = [last.take(last.is_core)]
        self._waiting.append(last.take(~last.is_core))
        if len(self._waiting) > _BATCHES_KEPT_WHOLE:
            old = Tracked(*map(np.concatenate, zip(*self._waiting[:2], strict=True)))
            order = np.lexsort((old.start, old.track))
            self._waiting[:2] = [old.take(order[np.diff(old.track[order], append=-1) != 0])]
        latest = np.where(new.chromosome >= 0, new.line, 0).argmax()
        if (chromosome := new.chromosome[latest]) not in (-1, self._chromosome):
            self._chromosome = chromosome
            for kept in self._cores, self._waiting:
                kept[:] = [each.take(np.isin(each.chromosome, (-1, chromosome))) for each in kept]

    def _finding(self, ours: Tracked, cores: Tracked, at: int, track: Track, row_at: RowAt) -> Finding:
        line, core_line = ours.line.item(at), cores.line.item(at)
        organism, sequence, _ = track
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
            self._help,
            related=Related(Span(core_line, 0, 0), "the CORESYN row"),
            identity=stretch_identity(name, sequence, start, end),
            range=range,
        )


def _neighbouring_cores(ranges: Tracked) -> tuple[Integers, Integers]:
    """For ranges that are sorted by track, the core range before each and after it on its track, or -1."""
    cores = np.append(np.flatnonzero(ranges.is_core), -1)
    passed = np.cumsum(ranges.is_core)
    before, after = cores[passed - ranges.is_core - 1], cores[passed]
    before, after = (np.where(ranges.track[each] == ranges.track, each, -1) for each in (before, after))
    return before, after


def _if_compared(ranges: Tracked, cores: Integers, is_misplaced: Integers) -> Integers:
    """Clear the ranges that have no core range, or whose row is that one's or on another chromosome."""
    chosen = np.flatnonzero(is_misplaced)
    ours, theirs = ranges.take(chosen), ranges.take(cores[chosen])
    is_on_chromosome = (ours.chromosome == theirs.chromosome) | (ours.chromosome < 0)
    is_misplaced[chosen] = (cores[chosen] >= 0) & is_on_chromosome & (ours.line != theirs.line)
    return is_misplaced
