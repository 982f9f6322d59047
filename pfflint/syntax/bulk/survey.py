"""The commonest cells of a block, as columns of numbers.

A cell is surveyed if it holds one forward range of its own organism, within bounds, and at most a
CIGAR to the row's common target. Rules state with `where` which ranges and alignments they care
about. Those conditions are tried on the columns, and only the cells they pick become objects.
"""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from types import SimpleNamespace
from typing import Any

import numpy as np

from pfflint.coordinates import interbase
from pfflint.syntax.bulk.cells import Cells, cut
from pfflint.syntax.bulk.numbers import MAX_DIGITS, Flags, Integers
from pfflint.syntax.bulk.shapes import find_places
from pfflint.syntax.pff import ann, bed, psf
from pfflint.syntax.pff.cigar import Measure
from pfflint.syntax.pff.fields import Fields
from pfflint.syntax.pff.header import Organism
from pfflint.syntax.pff.places import Place
from pfflint.syntax.pff.ranges import Aim, Range, field_and_item, slot_of
from pfflint.syntax.pff.row import Context, Row, Skimmed
from pfflint.syntax.pff.runs import Run, range_digest

_ABSENT = {"ann": ann.ABSENT, "bed": bed.ABSENT, "psf": psf.ABSENT}
_TARGET_LENGTH = Measure._fields.index("target_length")
_BEYOND_ANY_COORDINATE = 10**MAX_DIGITS + 1


class Survey:
    """A cell's number is its row's index times the number of organisms, plus its own index."""

    def __init__(self, context: Context, row_fields: list[Fields]) -> None:
        self._context = context
        self._organisms = context.header.columns
        self._width = len(self._organisms)
        text = "\t".join([*[fields.cells for fields in row_fields], ""]).encode("utf-8", "surrogatepass")
        cells = cut(text)
        self._places, self._place_ids = find_places(context, text, cells)
        self._size = len(self._place_ids)
        self._cells, self._firsts, self._lasts = np.arange(self._size), cells.firsts, cells.lasts
        self._measures, self._is_measured = cells.measures, self._place_ids > 0
        self._has_cigar: Flags = cells.cigar_starts < cells.ends

        is_forward = (context.file.convention.base <= cells.firsts) & (cells.firsts <= cells.lasts)
        # A CIGAR that covers nothing of its target may need none.
        may_lack_target = self._has_cigar & (self._measures[_TARGET_LENGTH] == 0)
        self._is_plain = self._is_measured & is_forward & ~may_lack_target
        self._keep(self._is_plain)

        self._unusual: dict[int, list[Organism]] = defaultdict(list)
        is_absent = _are_among(_ABSENT[context.header.dialect], text, cells)
        for cell in np.flatnonzero(~self._is_plain & ~is_absent).tolist():
            self._unusual[cell // self._width].append(self._organisms[cell % self._width])

    def _keep(self, kept: Flags) -> None:
        if not kept.all():
            self._cells, self._place_ids = self._cells[kept], self._place_ids[kept]
            self._firsts, self._lasts = self._firsts[kept], self._lasts[kept]

    def skimmed(self) -> Iterator[Skimmed]:
        """For each row."""
        counts = np.bincount(self._cells // self._width, minlength=self._size // self._width)
        for index, plain_count in enumerate(counts.tolist()):
            yield _SkimmedRow(self, index, self._unusual.get(index, ()), plain_count)

    def _target_lengths(self, row_index: int) -> dict[Organism, int]:
        cells = slice(row_index * self._width, (row_index + 1) * self._width)
        lengths = (self._measures[_TARGET_LENGTH, cells] * self._is_plain[cells]).tolist()
        return {organism: length for organism, length in zip(self._organisms, lengths, strict=True) if length}

    def _measure(self, row_index: int, organism: Organism) -> Measure | None:
        cell = row_index * self._width + (organism.column or 0) - self._context.header.fixed_count
        return Measure(*self._measures[:, cell].tolist()) if self._is_measured[cell] else None

    def adopt(self, rows: list[Row]) -> None:
        """Take the rows' targets, and give up the cells that they have parsed or must parse."""
        self._rows = rows
        self._row_indices = {row: index for index, row in enumerate(rows)}
        parsed: list[int] = []
        for index, row in enumerate(rows):
            if not row._common_aim:
                parsed += range(index * self._width, (index + 1) * self._width)
                for organism in () if row.miscounted else self._organisms:
                    row.cell(organism)
            elif row._cells:
                offset = index * self._width - self._context.header.fixed_count
                parsed += [offset + cell.field.index for cell in row._cells.values()]
        is_given_up = np.zeros(self._size, np.bool_)
        is_given_up[parsed] = True
        self._keep(~is_given_up[self._cells])
        self._row_of = self._cells // self._width
        self._starts, self._ends = interbase(self._firsts, self._lasts, self._context.file.convention)

    def select(
        self, condition: Callable[[Any], Any] | None, *, of_alignments: bool
    ) -> Iterator[tuple[Row, Organism]]:
        """The cells whose range, or whose alignment, meets the condition."""
        picked = True if condition is None else condition(self._alignments if of_alignments else self._ranges)
        if np.any(picked):
            picked = np.broadcast_to(np.asarray(picked, np.bool_), self._cells.shape)
            cells = self._cells[picked]
            for cell in (cells[self._has_cigar[cells]] if of_alignments else cells).tolist():
                yield self._rows[cell // self._width], self._organisms[cell % self._width]

    def _of_places(self, fact: Callable[[Place], int], dtype: type = np.int64) -> Any:
        return np.array([fact(place) if place else 0 for place in self._places], dtype)[self._place_ids]

    @cached_property
    def _ranges(self) -> SimpleNamespace:
        return SimpleNamespace(
            start=self._starts,
            end=self._ends,
            length=self._ends - self._starts,
            haplotype_length=self._of_places(lambda place: len(place.haplotype)),
            identifier_length=self._of_places(
                lambda place: min(place.identifier_length, _BEYOND_ANY_COORDINATE)
            ),
            identifier_is_faulty=self._of_places(lambda place: place.identifier_is_faulty, np.bool_),
            identifier_is_legacy=self._of_places(lambda place: place.identifier_is_legacy, np.bool_),
            **dict.fromkeys(["inverted", "is_snp", "out_of_bounds", "lacks_end", "is_foreign"], False),
        )

    @cached_property
    def _alignments(self) -> SimpleNamespace:
        aims = [row._common_aim or Aim(None) for row in self._rows]
        return SimpleNamespace(
            **dict(zip(Measure._fields, self._measures[:, self._cells], strict=True)),
            query_range_length=self._ranges.length,
            contradicts_target=self._contradictions([aim.target for aim in aims]),
            target_is_faulty=np.array([aim.fault is not None for aim in aims], np.bool_)[self._row_of],
        )

    def _contradictions(self, targets: list[Range | None]) -> Flags:
        """As `Alignment.contradicts_target`. No CIGAR here covers 2^62 bases, so that stands for more."""
        lengths = [
            min(each.length, 1 << 62) if each and each.usable and not each.is_snp else -1 for each in targets
        ]
        due, covered = np.array(lengths, np.int64)[self._row_of], self._measures[_TARGET_LENGTH, self._cells]
        is_aligned = (due >= 0) & (covered > 0)
        contradicts: Flags = is_aligned & (covered != due)
        if contradicts.any():
            counts = partial(np.bincount, minlength=len(targets))
            all_differ = counts(self._row_of[contradicts]) == counts(self._row_of[is_aligned])
            firsts = np.full(len(targets), -1)
            for index in np.flatnonzero(all_differ).tolist():
                if (target := targets[index]) and (consensus := self._rows[index].consensus(target)):
                    firsts[index] = field_and_item(consensus.first.query.slot)[0]
            first, column = firsts[self._row_of], self._cells % self._width + self._context.header.fixed_count
            contradicts &= (first < 0) | (first == column)
        return contradicts

    def digest(self, row: Row) -> int:
        return self._digests[self._row_indices[row]]

    @cached_property
    def _digests(self) -> list[int]:
        places = self._of_places(lambda place: place.digest, np.uint64)
        table = np.zeros(self._size, np.uint64)
        table[self._cells] = range_digest(
            places, self._firsts.astype(np.uint64), self._lasts.astype(np.uint64)
        )
        digests: list[int] = table.reshape(-1, self._width).sum(axis=1).tolist()
        return digests

    def runs(self, rows: list[Row]) -> list[Run]:
        is_wanted = np.zeros(len(self._rows), np.bool_)
        is_wanted[[self._row_indices[row] for row in rows]] = True
        wanted = np.flatnonzero(is_wanted[self._row_of] & (self._starts < self._ends))
        # NumPy sorts short integers by radix, which is several times faster.
        order = wanted[
            np.argsort(self._place_ids[wanted].astype(np.min_scalar_type(len(self._places))), kind="stable")
        ]
        place_ids, starts, ends = self._place_ids[order], self._starts[order], self._ends[order]
        lines = np.array([row.line.number for row in self._rows])[self._row_of[order]]
        same_place = place_ids[1:] == place_ids[:-1]
        disorderly = set(place_ids[1:][same_place & (starts[1:] < ends[:-1])].tolist())
        columns = [_compact(column) for column in (starts, ends, lines)]
        bounds = np.searchsorted(place_ids, np.arange(len(self._places) + 1)).tolist()
        runs = []
        for place_id, place in enumerate(self._places):
            first, stop = bounds[place_id], bounds[place_id + 1]
            if place and first < stop:
                slots = array("Q", [slot_of(place.column.column or 0, 0)]) * (stop - first)
                parts = [column[first:stop] for column in columns]
                name = place.organism.column, place.sequence, place.haplotype
                runs.append(Run(*name, parts[0], parts[1], parts[2], slots, place_id not in disorderly))
        return runs


@dataclass(slots=True)
class _SkimmedRow:
    survey: Survey
    index: int
    unusual: Sequence[Organism]
    plain_count: int

    def measure(self, organism: Organism) -> Measure | None:
        return self.survey._measure(self.index, organism)

    def target_lengths(self) -> dict[Organism, int]:
        return self.survey._target_lengths(self.index)


def _are_among(marks: Sequence[str], text: bytes, cells: Cells) -> Flags:
    """Whether each cell is one of these marks, which have at most one character."""
    lengths, initials = cells.ends - cells.starts, np.frombuffer(text, np.uint8)[cells.starts]
    found: Flags = np.any(
        [(lengths == len(mark)) & (initials == ord(mark or "\t")) for mark in marks], axis=0
    )
    return found


def _compact(values: Integers) -> "array[int]":
    """The overlap check keeps every range of the file, so four bytes each are worth having."""
    code = "I" if values.max(initial=0) < 1 << 32 else "Q"
    return array(code, values.astype(code).tobytes())
