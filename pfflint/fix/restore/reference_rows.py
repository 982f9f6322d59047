"""The rows that one run of msyd has on the reference."""

from collections.abc import Collection
from itertools import starmap
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Integers, mix_hash, zipped
from pfflint.coordinates import Locus
from pfflint.model.callset import Callset, Table
from pfflint.model.rows import Row
from pfflint.syntax.fields import squeeze, unquote
from pfflint.syntax.table.places import text_digest


class ReferenceRows(NamedTuple):
    """The rows that one callset has on the reference. `rows`, `loci` and `cells` have an entry for each."""

    callset: Callset
    rows: Table[Row]
    loci: list[Locus]
    cells: Integers
    """For each row and sample, a digest of its range, or 0."""

    def fields(self, index: int, order: list[int]) -> list[str]:
        """Split a row, and put its cells in this order."""
        (line,) = self.callset.lines([self.rows.line_number.item(index)])
        fields = unquote(line.text).split("\t")
        fixed_count = self.callset.header.fixed_count
        return [*fields[:fixed_count], *(fields[fixed_count + column] for column in order)]


def read_reference_rows(callset: Callset, left_out: Collection[str]) -> ReferenceRows:
    """Gather the sound rows on the reference, but for those of some sequences."""
    is_wanted = [track.sequence not in left_out for track in callset.tracks]
    rows = callset.rows
    rows = rows.take((rows.reference_track >= 0) & ~rows.has_syntax_error)
    rows = rows.take(np.array(is_wanted, np.bool_)[rows.reference_track])
    sequences = callset.of_tracks["sequence"][rows.reference_track]
    loci = list(starmap(Locus, zipped(sequences, rows.reference_start, rows.reference_end)))

    digest_of_track = np.array([text_digest(track.sequence) for track in callset.tracks], np.uint64)
    cells = np.zeros((len(rows), len(callset.header.columns)), np.uint64)
    for group in callset.ranges():
        items = group.take(group.is_item & np.isin(group.line_number, rows.line_number))
        row_index = np.searchsorted(rows.line_number, items.line_number)
        column_index = items.column - callset.header.fixed_count
        cells[row_index, column_index] = mix_hash(digest_of_track[items.track_index], items.start, items.end)
    return ReferenceRows(callset, rows, loci, cells)


def find_cut_off_line(callset: Callset) -> int | None:
    """Give the number of the last line, if it has no line end and its last cell may go on."""
    line = callset.file.unterminated_line
    if not line or not line.text.strip():
        return None
    try:
        row = callset.row(line.number)
    except LookupError:
        return line.number
    if row.has_syntax_error:
        return line.number
    last_cell = row.cells[-1]
    cigars = [alignment for item in last_cell.ranges for alignment in item.alignments]
    has_whole_cigar = any(not (cigar.contradicts_query or cigar.contradicts_target) for cigar in cigars)
    return None if has_whole_cigar or squeeze(last_cell.field.text) == "." else line.number


def ends_in_a_blank_line(callset: Callset) -> bool:
    """Say whether any line follows the last row. msyd writes a blank one after each chromosome."""
    last_row = max(callset.rows.line_number.max(initial=0), callset.unread_rows.line_number.max(initial=0))
    return callset.file.totals.line_count > int(last_row)
