"""The items of all cells.

An item is cut at its first and last comma, and at the numbers before the first:

    Chr1:  100  -  200   ,ref,  60=1X40=
    place  first   last  tail   CIGAR

NumPy reads the numbers and the CIGAR. The grammar judges only the item's shape, in which stand-ins take
their place: `Chr1:0-0,ref,0=`. An item is read whole if it cannot be cut like this, or if the grammar
rejects its shape or reads that in another way.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Flags, Integers, distinct, integers, lookup, selection, take, zipped
from pfflint.syntax.dialects import Layout
from pfflint.syntax.grammar import whole_number
from pfflint.syntax.header import Header
from pfflint.syntax.table.cells import split_cells
from pfflint.syntax.table.cigars import Measures, measure
from pfflint.syntax.table.fixed import FixedColumns
from pfflint.syntax.table.parsed_items import ParsedItem, parse_item, parse_shape
from pfflint.syntax.table.text import COMMA, DASH, SEMICOLON, Text

# The most characters in a place and a tail together.
_LONGEST_SHAPE = 200
# What stands before a semicolon of a name: no coordinates, and at most an organism's prefix.
_START_OF_NAME = re.compile(r"(?:(?P<prefix>[^:,]+):(?![0-9]+(?:-[0-9]*)?\Z))?(?![.-]\Z)[^:,]+")


class Cigars(NamedTuple):
    """Where CIGARs are and what they measure, in the order of the text."""

    item: Integers
    start: Integers
    end: Integers
    measures: Measures


class NamedTarget(NamedTuple):
    """What stands before the CIGAR in `organism:index:CIGAR`."""

    organism: str
    number: int
    """The index as written, which counts from 1."""
    start: int
    """Where the organism is written."""


class _RowKinds(NamedTuple):
    """For each item, what its row's type says about how to read it."""

    is_snp: Flags
    is_unknown: Flags


class _Cuts(NamedTuple):
    """For each item, all that makes its shape."""

    place_start: Integers
    place_end: Integers
    has_end: Flags
    tail_start: Integers
    tail_end: Integers
    has_cigar: Flags
    is_snp_row: Flags
    has_unknown_type: Flags


class Items:
    """The items that the grammar accepts, in the order of the text, and where the rejected ones are."""

    row: Integers
    column: Integers
    field: Integers
    """The number of its field, counted through all rows."""
    index: Integers
    """Its place within its cell."""
    start: Integers
    """Where it starts in the text."""
    end: Integers
    locus_end: Integers
    """Where its coordinates end in the text."""
    first: Integers
    last: Integers
    """The coordinates as written. `last` means nothing unless it `has_end`."""
    has_end: Flags
    parsed_index: Integers
    """An index into `parsed`."""

    parsed: list[ParsedItem]
    """One for each shape, and one for each item that was read whole."""
    counts: Integers
    """By row and sample, how many items the cell has. A `-` is one, and so is an item that is rejected."""
    cigars: Cigars
    named_targets: dict[int, NamedTarget]
    """By the start of their CIGAR."""

    def __init__(
        self, text: Text, fixed: FixedColumns, header: Header, semicolons_in_names: Sequence[int] = ()
    ) -> None:
        """`semicolons_in_names` are the offsets of semicolons that do not end an item."""
        self._text = text
        self._layout = header.layout
        self.parsed = []
        self.named_targets = {}
        cells = split_cells(text, header, semicolons_in_names)
        self.counts = cells.counts
        self.field = cells.field
        self.index = cells.index_in_cell
        self.start = cells.start
        self.end = cells.end
        width = len(header.names)
        self.row = self.field // width

        row_kinds = _RowKinds(fixed.is_type("SNP")[self.row], fixed.is_type(None)[self.row])
        self.cigars = self._read_by_shape(row_kinds)
        unread = np.flatnonzero(self.parsed_index < 0)
        if len(unread):
            self.cigars = _merge_cigars(self.cigars, self._read_whole(unread, row_kinds))

        is_rejected = self.parsed_index < 0
        self.rejected_field = self.field[is_rejected]
        self.rejected_start = self.start[is_rejected]
        self.rejected_end = self.end[is_rejected]
        if len(self.rejected_field):
            self._keep_only(~is_rejected)
        self.column = self.field - self.row * width

    def _read_by_shape(self, row_kinds: _RowKinds) -> Cigars:
        """Read the items whose shape the grammar accepts, and return their CIGARs.

        The others get a `parsed_index` of -1.
        """
        self.locus_end, cigar_starts = self._find_tails_and_cigars()
        place_ends, has_coordinates = self._read_coordinates()

        starts_with_digit = self._text.data[cigar_starts] - ord("0") < 10
        cuts = _Cuts(
            place_start=self.start,
            place_end=place_ends,
            has_end=self.has_end,
            tail_start=self.locus_end,
            tail_end=np.where(starts_with_digit, cigar_starts, self.end),
            has_cigar=starts_with_digit,
            is_snp_row=row_kinds.is_snp,
            has_unknown_type=row_kinds.is_unknown,
        )
        with_cigar = selection(cuts.has_cigar)
        cigars = self._measure(np.flatnonzero(cuts.has_cigar), cigar_starts[with_cigar], self.end[with_cigar])

        is_short = cuts.place_end - cuts.place_start + cuts.tail_end - cuts.tail_start <= _LONGEST_SHAPE
        has_shape = has_coordinates & is_short
        has_shape[with_cigar] &= cigars.measures.flaws == 0
        with_shape = selection(has_shape)
        shapes, shape_index = _parse_shapes(take(cuts, with_shape), self._text, self._layout)
        self.parsed_index = np.full(len(self.start), -1)
        self.parsed_index[with_shape] = self._add_parsed(shapes)[shape_index]
        return _take_cigars(cigars, selection(self.parsed_index[with_cigar] >= 0))

    def _find_tails_and_cigars(self) -> tuple[Integers, Integers]:
        """Return where each item's first comma is, and where a CIGAR would start, after its last.

        Either is the item's end if it has too few commas for that.
        """
        commas_before_cigar = 2 if self._layout.items_name_representative else 1
        commas = np.flatnonzero(self._text.data == COMMA)
        # Often every item has a CIGAR, and then no search is needed.
        if len(commas) == commas_before_cigar * len(self.start):
            first_commas = commas[::commas_before_cigar]
            last_commas = commas[commas_before_cigar - 1 :: commas_before_cigar]
            if ((first_commas >= self.start) & (last_commas < self.end)).all():
                return first_commas.copy(), last_commas + 1
        firsts = np.searchsorted(commas, self.start)
        stops = np.searchsorted(commas, self.end)
        tail_starts = np.where(stops > firsts, lookup(commas, firsts), self.end)
        may_have_cigar = stops - firsts >= commas_before_cigar
        return tail_starts, np.where(may_have_cigar, lookup(commas, stops - 1) + 1, self.end)

    def _read_coordinates(self) -> tuple[Integers, Flags]:
        """Read `last`, the dash and `first`, going backwards from `locus_end`.

        Return where each place ends, and whether the item has digits wherever it needs them.
        """
        self.last, last_starts = self._text.read_last_numbers(self.start, self.locus_end)
        self.has_end = self._text.data[last_starts - 1] == DASH
        first_ends = np.where(self.has_end, last_starts - 1, self.locus_end)
        self.first, first_starts = self._text.read_last_numbers(self.start, first_ends)
        return first_starts, (last_starts < self.locus_end) & (first_starts < first_ends)

    def _read_whole(self, unread: Integers, row_kinds: _RowKinds) -> Cigars:
        """Give these items to the grammar as they are written. Return the CIGARs of those it accepts."""
        results = self._parse_as_written(unread, row_kinds)
        self.parsed_index[unread] = self._add_parsed(results)
        accepted = unread[self.parsed_index[unread] >= 0]
        parsed_items = [parsed for parsed in results if parsed]
        self._take_over_coordinates(accepted, parsed_items)
        return self._collect_cigars(accepted, parsed_items)

    def _parse_as_written(self, items: Integers, row_kinds: _RowKinds) -> list[ParsedItem | None]:
        texts = self._text.pieces(self.start[items], self.end[items])
        in_snp_row = row_kinds.is_snp[items].tolist()
        in_unknown_row = row_kinds.is_unknown[items].tolist()
        return [
            parse_item(text, self._layout, is_snp_row, has_unknown_type)
            for text, is_snp_row, has_unknown_type in zip(texts, in_snp_row, in_unknown_row, strict=True)
        ]

    def _take_over_coordinates(self, items: Integers, parsed_items: list[ParsedItem]) -> None:
        """Put the coordinates that the grammar found in these items in place of those that were cut out."""
        written_firsts = [parsed.match["Start"] for parsed in parsed_items]
        written_lasts = [parsed.match["End"] for parsed in parsed_items]
        self.first = _with_numbers(self.first, items, written_firsts)
        self.last = _with_numbers(self.last, items, [digits or "0" for digits in written_lasts])
        self.has_end[items] = [bool(digits) for digits in written_lasts]
        self.locus_end[items] = self.start[items] + [parsed.locus_end for parsed in parsed_items]

    def _collect_cigars(self, items: Integers, parsed_items: list[ParsedItem]) -> Cigars:
        """Return the CIGARs of items that were read whole, and note the targets that they name."""
        entries = []
        for item, origin, parsed in zip(
            items.tolist(), self.start[items].tolist(), parsed_items, strict=True
        ):
            for match in parsed.alignments:
                cigar_start = origin + match.start("Cigar")
                entries.append((item, cigar_start, origin + match.end("Cigar")))
                if "Organism" in match.re.groupindex and match["Organism"]:
                    number = whole_number(match["Index"])
                    target = NamedTarget(match["Organism"], number, origin + match.start())
                    self.named_targets[cigar_start] = target
        cigar_items, starts, ends = np.array(entries, np.int64).reshape(-1, 3).T
        return self._measure(cigar_items, starts, ends)

    def _measure(self, items: Integers, starts: Integers, ends: Integers) -> Cigars:
        return Cigars(items, starts, ends, measure(self._text.join(starts, ends), len(starts)))

    def _add_parsed(self, results: list[ParsedItem | None]) -> Integers:
        """Append the results to `parsed`, and return the index of each there. None is left out, with -1."""
        is_accepted = np.array([parsed is not None for parsed in results], np.bool_)
        indices = np.where(is_accepted, np.cumsum(is_accepted) - 1 + len(self.parsed), -1)
        self.parsed += [parsed for parsed in results if parsed]
        return indices

    def _keep_only(self, is_kept: Flags) -> None:
        """Drop the other items, which must have no CIGARs, from every column."""
        new_indices = np.cumsum(is_kept) - 1
        self.cigars = self.cigars._replace(item=new_indices[self.cigars.item])
        kept = np.flatnonzero(is_kept)
        self.row = self.row[kept]
        self.field = self.field[kept]
        self.index = self.index[kept]
        self.start = self.start[kept]
        self.end = self.end[kept]
        self.locus_end = self.locus_end[kept]
        self.first = self.first[kept]
        self.last = self.last[kept]
        self.has_end = self.has_end[kept]
        self.parsed_index = self.parsed_index[kept]


def read_items(text: Text, fixed: FixedColumns, header: Header) -> Items:
    """Read the items of all cells. They are read again if some semicolons turn out to be part of names."""
    items = Items(text, fixed, header)
    semicolons_in_names = _find_semicolons_in_names(items, text, header)
    return Items(text, fixed, header, semicolons_in_names) if semicolons_in_names else items


def _find_semicolons_in_names(items: Items, text: Text, header: Header) -> list[int]:
    """Find each semicolon after a rejected piece that can be the start of the next item's name.

    `a;b;c:1-10` was split into three pieces, of which only the last was accepted. Going backwards,
    `b` joins that, and then `a` joins `b`.
    """
    is_before_semicolon = text.data[items.rejected_end] == SEMICOLON
    starts = items.rejected_start[is_before_semicolon]
    ends = items.rejected_end[is_before_semicolon]
    if not len(starts):
        return []
    accepted_starts = set(items.start.tolist())
    semicolons = []
    for start, end in zipped(starts[::-1], ends[::-1]):
        name = _START_OF_NAME.fullmatch(text.string, start, end)
        if not name or end + 1 not in accepted_starts:
            continue
        if not name["prefix"] or header.organism(name["prefix"]):
            semicolons.append(end)
            accepted_starts.add(start)
    return semicolons


def _parse_shapes(cuts: _Cuts, text: Text, layout: Layout) -> tuple[list[ParsedItem | None], Integers]:
    """Parse each different shape once. Return the results, and for each item the index of its shape."""
    # A tail is empty, or starts with a comma, which its keys can do without.
    has_tail = cuts.tail_start < cuts.tail_end
    firsts, shape_index = distinct(
        *text.keys(cuts.place_start, cuts.place_end),
        has_tail,
        *text.keys(cuts.tail_start + has_tail, cuts.tail_end),
        cuts.has_end,
        cuts.has_cigar,
        cuts.is_snp_row,
        cuts.has_unknown_type,
    )
    examples = take(cuts, firsts)
    shapes = zip(
        text.pieces(examples.place_start, examples.place_end),
        examples.has_end.tolist(),
        text.pieces(examples.tail_start, examples.tail_end),
        examples.has_cigar.tolist(),
        examples.is_snp_row.tolist(),
        examples.has_unknown_type.tolist(),
        strict=True,
    )
    return [parse_shape(*shape, layout) for shape in shapes], shape_index


def _take_cigars(cigars: Cigars, kept: Integers | slice) -> Cigars:
    return Cigars(cigars.item[kept], cigars.start[kept], cigars.end[kept], take(cigars.measures, kept))


def _merge_cigars(left: Cigars, right: Cigars) -> Cigars:
    """Join two sets of CIGARs, in the order of the text."""
    order = np.argsort(np.append(left.start, right.start), kind="stable")

    def merge(left_column: Integers, right_column: Integers) -> Integers:
        return np.append(left_column, right_column)[order]

    return Cigars(
        item=merge(left.item, right.item),
        start=merge(left.start, right.start),
        end=merge(left.end, right.end),
        measures=Measures(*map(merge, left.measures, right.measures)),
    )


def _with_numbers(column: Integers, indices: Integers, written_numbers: list[str]) -> Integers:
    """Return a copy of a column with these numbers put in, made wider if they need it."""
    numbers = integers(list(map(whole_number, written_numbers)))
    column = column.astype(np.result_type(column, numbers))
    column[indices] = numbers
    return column
