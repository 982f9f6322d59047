"""The items of all cells.

An item is cut at its first and last comma, and at the numbers before the first:

    Chr1:  100 - 200  ,ref,  60=1X40=
    place             tail   CIGAR

The grammar judges one of each shape, which is an item with stand-ins for its coordinates and CIGAR.
Where it reads a shape in another way, it reads each of those items as written.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Flags, Integers, distinct, expand, integers, lookup, selection, zipped
from pfflint.syntax.dialects import Layout
from pfflint.syntax.grammar import Production, pff_production, whole_number
from pfflint.syntax.header import Header
from pfflint.syntax.table.cigars import Measures, measure
from pfflint.syntax.table.fixed import FixedColumns
from pfflint.syntax.table.text import COMMA, SEMICOLON, Text

_SNP_ITEM = Production("pff", "snp_item")
_ALIGNMENT = Production("pff", "alignment")
_LONE_ALIGNMENT = Production("pff", "lone_alignment")
_ANY_NAMES = Production("pff", "any_name"), Production("pff", "any_snp_name")
_LONGEST_SHAPE = 200
# What stands before a semicolon of a name: no coordinates, and at most an organism's prefix.
_START_OF_NAME = re.compile(r"(?:([^:,]+):(?![0-9]+(?:-[0-9]*)?\Z))?(?![.-]\Z)[^:,]+")


def is_alignment(genotype: str | None) -> bool:
    """Whether what follows a SNP's comma starts with a CIGAR, or with `organism:index:CIGAR`."""
    return _LONE_ALIGNMENT.pattern.match((genotype or "").partition(",")[0]) is not None


def production_for(text: str, layout: Layout, is_snp_row: bool, has_unknown_type: bool) -> Production:
    """Choose the grammar's rule for an item. In a row of unknown type, what looks like a SNP is one."""
    if has_unknown_type and "SNP" in layout.vocabulary:
        found = _SNP_ITEM.pattern.match(text)
        is_snp_row = bool(found and not found["End"] and not is_alignment(found["Genotype"]))
    return _SNP_ITEM if is_snp_row else pff_production(f"{layout.grammar}_item")


class ParsedItem(NamedTuple):
    """What the grammar makes of an item or a shape."""

    place: str
    representative: str
    is_snp: bool
    genotype: str | None
    found: re.Match[str]
    alignments: list[re.Match[str]]

    @property
    def locus_end(self) -> int:
        return max(self.found.end("Start"), self.found.end("End"))


def _read(text: str, layout: Layout, is_snp_row: bool, has_unknown_type: bool) -> ParsedItem | None:
    production = production_for(text, layout, is_snp_row, has_unknown_type)
    found = production.pattern.match(text)
    if not found and (name := _ANY_NAMES[is_snp_row].pattern.match(text)):
        found = production.pattern.match("n" * name.end() + text[name.end() :])
    if not found:
        return None
    groups = found.re.groupindex
    alignments = [found] if "Cigar" in groups and found.start("Cigar") >= 0 else []
    if "Alignments" in groups:
        alignments = list(_ALIGNMENT.pattern.finditer(text, found.start("Alignments")))
    representative = found["Representative"] if "Representative" in groups else ""
    is_snp = "Genotype" in groups
    genotype = found["Genotype"] if is_snp else None
    return ParsedItem(text[: found.end("Place")], representative, is_snp, genotype, found, alignments)


@lru_cache(maxsize=4096)
def _read_shape(
    place: str,
    has_end: bool,
    tail: str,
    has_cigar: bool,
    is_snp_row: bool,
    has_unknown_type: bool,
    layout: Layout,
) -> ParsedItem | None:
    locus = place + "0" + "-0" * has_end
    reading = _read(locus + tail + "0=" * has_cigar, layout, is_snp_row, has_unknown_type)
    as_read = reading and (reading.place, reading.locus_end, len(reading.alignments))
    return reading if as_read == (place, len(locus), has_cigar) else None


class Cigars(NamedTuple):
    """In the order of the text."""

    item: Integers
    start: Integers
    end: Integers
    measures: Measures
    named_targets: dict[int, tuple[str, int, int]]
    """By the CIGAR's start: the organism and the index before it, and where those start."""


class Items:
    """The items that the grammar accepts. `field` counts through all rows, and `index` within a cell."""

    def __init__(self, text: Text, fixed: FixedColumns, header: Header, in_names: Sequence[int] = ()) -> None:
        """`in_names` are the offsets of semicolons that do not end an item."""
        self._text, self._layout, self._width = text, header.layout, len(header.names)
        self._split(header, in_names)
        tail_starts, cigar_starts = self._commas(least=2 if self._layout.items_name_representative else 1)
        row = self.field // self._width
        row_kinds = fixed.is_type("SNP")[row], fixed.is_type(None)[row]
        self.readings: list[ParsedItem] = []
        cigars = self._cut(tail_starts, cigar_starts, row_kinds)
        named_targets: dict[int, tuple[str, int, int]] = {}
        if len(uncut := np.flatnonzero(self.reading < 0)):
            others = self._read_whole(uncut, row_kinds, named_targets)
            order = np.argsort(np.append(cigars[1], others[1]), kind="stable")
            cigars = [np.append(*parts)[order] for parts in zip(cigars, others, strict=True)]

        is_valid = self.reading >= 0
        self.rejected = np.array([each[~is_valid] for each in (self.field, self.start, self.end)])
        """The field, the start and the end of each of the others."""
        item, start, end, *measures = cigars
        if self.rejected.size:
            item, row = (np.cumsum(is_valid) - 1)[item], row[is_valid]
            self._keep(np.flatnonzero(is_valid))
        self.cigars, self.row = Cigars(item, start, end, Measures(*measures), named_targets), row
        self.column = self.field - self.row * self._width

    def _split(self, header: Header, in_names: Sequence[int]) -> None:
        """Find the items that are not absent."""
        text, data, layout = self._text, self._text.data, self._layout
        cells = np.s_[:, header.fixed_count :]
        starts, ends = text.starts[cells].ravel(), text.ends[cells].ravel()
        fields = np.arange(text.ends.size).reshape(text.ends.shape)[cells].ravel()
        counts, index = np.ones(len(starts), np.int64), np.zeros(len(starts), np.int64)
        is_alone = np.ones(len(starts), np.bool_)
        if not layout.has_one_item_per_cell and ";" in text.string:
            is_end = data == SEMICOLON
            is_end[list(in_names)] = False
            semicolons = np.flatnonzero(is_end)
            firsts = np.searchsorted(semicolons, starts)
            inner = np.searchsorted(semicolons, ends) - firsts
            semicolons, counts = semicolons[expand(firsts, inner)], inner + 1
            starts = np.sort(np.append(starts, semicolons + 1), kind="stable")
            ends = np.sort(np.append(ends, semicolons), kind="stable")
            fields, index = np.repeat(fields, counts), expand(index, counts)
            is_alone = np.repeat(counts == 1, counts)
        is_absent = (ends - starts == 1) & (data[starts] == ord(layout.absent_item))
        if not layout.has_collapsed_rows:
            is_absent = (is_absent | (starts == ends)) & is_alone
            counts -= is_absent[index == 0]
        self.counts = counts.reshape(text.ends[cells].shape)
        """For each cell, how many items it has. A `-` is one, and so is an item that is rejected."""
        present = selection(~is_absent)
        self.start, self.end = starts[present], ends[present]
        self.field, self.index = fields[present], index[present]

    def _commas(self, least: int) -> tuple[Integers, Integers]:
        """Where each item's first comma is, and what follows its last if it has this many. Else, its end."""
        commas = np.flatnonzero(self._text.data == COMMA)
        if len(commas) == least * len(self.start):
            first, last = commas[::least], commas[least - 1 :: least]
            if ((first >= self.start) & (last < self.end)).all():
                return first.copy(), last + 1
        firsts, stops = np.searchsorted(commas, self.start), np.searchsorted(commas, self.end)
        return (
            np.where(stops > firsts, lookup(commas, firsts), self.end),
            np.where(stops - firsts >= least, lookup(commas, stops - 1) + 1, self.end),
        )

    def _cut(
        self, tail_starts: Integers, cigar_starts: Integers, row_kinds: tuple[Flags, Flags]
    ) -> list[Integers]:
        """Read the items by their shapes. Returns the columns of their CIGARs."""
        text, self.locus_end = self._text, tail_starts
        self.last, last_starts = text.numbers_before(self.start, tail_starts)
        self.has_end = text.data[last_starts - 1] == ord("-")
        first_ends = np.where(self.has_end, last_starts - 1, tail_starts)
        self.first, place_ends = text.numbers_before(self.start, first_ends)
        has_cigar = text.data[cigar_starts] - ord("0") < 10
        tail_ends = np.where(has_cigar, cigar_starts, self.end)
        aligned = selection(has_cigar)
        cigars = np.flatnonzero(has_cigar), cigar_starts[aligned], self.end[aligned]
        measures = measure(text.joined(*cigars[1:]), len(cigars[0]))

        is_cut = (last_starts < tail_starts) & (place_ends < first_ends)
        is_cut &= place_ends - self.start + tail_ends - tail_starts <= _LONGEST_SHAPE
        is_cut[aligned] &= measures.flaws == 0
        cut = selection(is_cut)
        place, tail = (self.start[cut], place_ends[cut]), (tail_starts[cut], tail_ends[cut])
        flags = [each[cut] for each in (self.has_end, has_cigar, *row_kinds)]
        # A tail is empty, or starts with a comma.
        has_tail = tail[0] < tail[1]
        tail_keys = text.keys(tail[0] + has_tail, tail[1])
        firsts, shape_index = distinct(*text.keys(*place), has_tail, *tail_keys, *flags)
        places, tails = (text.pieces(starts[firsts], ends[firsts]) for starts, ends in (place, tail))
        has_end, *others = (each[firsts].tolist() for each in flags)
        shapes = zip(places, has_end, tails, *others, strict=True)
        self.reading = np.full(len(self.start), -1)
        readings = [_read_shape(*each, self._layout) for each in shapes]
        self.reading[cut] = self._numbered(readings)[shape_index]
        kept = selection(self.reading[aligned] >= 0)
        return [each[kept] for each in (*cigars, *measures)]

    def _read_whole(
        self, uncut: Integers, row_kinds: tuple[Flags, Flags], named_targets: dict[int, tuple[str, int, int]]
    ) -> list[Integers]:
        """The same for items that have no shape."""
        kinds = (each[uncut].tolist() for each in row_kinds)
        written = zip(self._text.pieces(self.start[uncut], self.end[uncut]), *kinds, strict=True)
        readings = [_read(text, self._layout, is_snp, is_unknown) for text, is_snp, is_unknown in written]
        self.reading[uncut] = self._numbered(readings)
        valid, accepted = uncut[self.reading[uncut] >= 0], list(filter(None, readings))
        self.first = _with_numbers(self.first, valid, [each.found["Start"] for each in accepted])
        self.last = _with_numbers(self.last, valid, [each.found["End"] or "0" for each in accepted])
        self.has_end[valid] = [bool(each.found["End"]) for each in accepted]
        self.locus_end[valid] = self.start[valid] + [each.locus_end for each in accepted]
        cigars = []
        for item, start, each in zip(valid.tolist(), self.start[valid].tolist(), accepted, strict=True):
            for found in each.alignments:
                cigars.append((item, start + found.start("Cigar"), start + found.end("Cigar")))
                if found.groupdict().get("Organism"):
                    target = found["Organism"], whole_number(found["Index"]), start + found.start()
                    named_targets[cigars[-1][1]] = target
        items, starts, ends = np.array(cigars, np.int64).reshape(-1, 3).T
        return [items, starts, ends, *measure(self._text.joined(starts, ends), len(starts))]

    def _numbered(self, readings: list[ParsedItem | None]) -> Integers:
        """Keep those that are not None, and return the index of each."""
        is_read = np.array([each is not None for each in readings], np.bool_)
        numbers = np.where(is_read, np.cumsum(is_read) - 1 + len(self.readings), -1)
        self.readings += filter(None, readings)
        return numbers

    def _keep(self, kept: Integers) -> None:
        self.field, self.index, self.reading = self.field[kept], self.index[kept], self.reading[kept]
        self.start, self.end, self.locus_end = self.start[kept], self.end[kept], self.locus_end[kept]
        self.first, self.last, self.has_end = self.first[kept], self.last[kept], self.has_end[kept]


def _with_numbers(column: Integers, at: Integers, digits: list[str]) -> Integers:
    """A copy with these numbers put in, made wider if they need it."""
    numbers = integers(list(map(whole_number, digits)))
    column = column.astype(np.result_type(column, numbers))
    column[at] = numbers
    return column


def read_items(text: Text, fixed: FixedColumns, header: Header) -> Items:
    """A cell is split again if rejected pieces turn out to be the start of the next item's name."""
    items, in_names = Items(text, fixed, header), list[int]()
    _, starts, ends = items.rejected[:, text.data[items.rejected[2]] == SEMICOLON]
    continued = set(items.start.tolist()) if len(starts) else set()
    for start, end in zipped(starts[::-1], ends[::-1]):
        found = _START_OF_NAME.fullmatch(text.string, start, end)
        if found and end + 1 in continued and (not found[1] or header.organism(found[1])):
            in_names.append(end)
            continued.add(start)
    return Items(text, fixed, header, in_names) if in_names else items
