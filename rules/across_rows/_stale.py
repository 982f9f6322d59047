"""Rows that msyd wrote in place of synteny that it then lost."""

import numpy as np

from pfflint import Batch, Edit, Fix, Range, Row, Span, Track
from pfflint.arrays import Flags, Integers, Numbering
from pfflint.wording import listed, short

from ._coverage import Covers

_SMALLEST_SHARE = 0.95


def may_be_stale(batch: Batch) -> Flags:
    """For each range: whether its row is a MERASYN on the reference, with nothing else wrong."""
    rows, ranges = batch.columns(Row), batch.columns(Range)
    is_sound = rows.is_type("MERASYN") & ~rows.has_syntax_error & ~rows.has_faulty_record
    is_sound[ranges.row_index[ranges.is_realigned | ~ranges.covers_bases]] = False
    return np.asarray(is_sound[ranges.row_index])


class StaleRows:
    def __init__(self) -> None:
        self._tracks = Numbering[Track]()
        self._highest_start: Integers = np.zeros(0)

    def lines(self, tracks: Integers, ranges: Covers, candidates: Flags, shared: Integers) -> Integers:
        """The rows that go backwards, and of whose every range earlier rows cover 95%."""
        starts, is_backwards = ranges.start.astype(float), np.zeros(len(tracks), np.bool_)
        if (
            shared.any()
            and (is_covered := candidates & (shared >= _SMALLEST_SHARE * (ranges.end - ranges.start))).any()
        ):
            is_backwards = ~np.isin(ranges.line, ranges.line[~is_covered])
        for track in set(tracks[is_backwards].tolist()):
            own = np.flatnonzero(tracks == track)
            before = np.maximum.accumulate(np.append(self._highest_start[track], starts[own]))[:-1]
            is_backwards[own] &= starts[own] <= before
        np.maximum.at(self._highest_start, tracks, starts)
        return np.asarray(ranges.line[is_backwards])

    def numbered(self, tracks: list[Track]) -> Integers:
        numbers = self._tracks.of(tracks)
        self._highest_start = np.append(
            self._highest_start, [-1] * (len(self._tracks) - len(self._highest_start))
        )
        return numbers


def stale_help(row: Row) -> str:
    is_in_doubt = bool(row.header.misplaced_samples) and not all(each.proven for each in row.header.labels)
    present = {each.organism for each in row.ranges}
    ended, lost = (
        [short(each.name) for each in row.header.columns if (each in present) == has] for has in (True, False)
    )
    return (
        f"Where the synteny of {listed(ended)} ends, msyd wrote its last region again, in place of a later "
        "region "
        f"of {listed(lost, 'or')}. That synteny is lost, so after {row.ranges[0]} the file may lack regions "
        "of "
        f"{'that sample' if len(lost) == 1 else 'those samples'}. Delete this row, and do not take what "
        "follows for "
        "a lack of synteny."
    ) + " These are the names as labelled, which may be wrong." * is_in_doubt


def delete_stale(row: Row) -> Fix:
    edit = Edit(Span(row.line_number, 0, 0), None)
    return Fix("Delete the stale row", [edit], safe=False, effect=("removed", row.length))
