"""Add up rows and findings in the cells of the map: its columns, and a lane for each organism."""

from typing import NamedTuple

import numpy as np

from pfflint.arrays import Flags, Integers, take, zipped
from pfflint.engine.result import FindingPositions
from pfflint.model.callset import Callset
from pfflint.report.page.places import Layout, Places, are_realigned, bounded
from pfflint.syntax.row_types import ROW_TYPES

SYNTENIC_TYPES = tuple(row_type.name for row_type in ROW_TYPES if row_type.is_syntenic)
# A column has this many steps. Whole numbers add up to the same in any order.
_STEPS = 1 << 24


class Axis(NamedTuple):
    """The columns of all panels, end to end. The arrays are for each of `Layout.names`."""

    origin: Integers
    columns_per_base: Integers
    size: int

    def steps(self, sequence: Integers, position: Integers) -> Integers:
        columns = (self.origin[sequence] + position * self.columns_per_base[sequence]).clip(0, self.size)
        return np.asarray(np.rint(columns * _STEPS), np.int64)

    def middle_columns(self, places: Places) -> Integers:
        """Give the column in which the middle of each place lies."""
        columns = self.steps(places.sequence, (places.start + places.end) / 2) // _STEPS
        return np.asarray(columns.clip(max=self.size - 1))


class Cover:
    """How much of each cell some places cover."""

    def __init__(self, axis: Axis, lanes: int) -> None:
        self._axis, self._slopes = axis, np.zeros((lanes, axis.size + 2), np.int64)

    def add(self, places: Places, lanes: Integers | int = 0) -> "Cover":
        starts, ends = (self._axis.steps(places.sequence, each) for each in (places.start, places.end))
        # A start raises the cover in two steps: in its own column, and in later ones. An end lowers it.
        for bounds, sign in (np.minimum(starts, ends - 1).clip(0), 1), (ends, -1):
            column, passed = np.divmod(bounds, _STEPS)
            cell = lanes * self._slopes.shape[1] + column
            np.add.at(self._slopes.reshape(-1), cell, sign * (_STEPS - passed))
            np.add.at(self._slopes.reshape(-1), cell + 1, sign * passed)
        return self

    def shares(self) -> Integers:
        return np.asarray(np.cumsum(self._slopes, axis=1)[:, :-2] / _STEPS, np.float32)


def cells_of(
    callset: Callset, layout: Layout, marks: list[FindingPositions], axis: Axis
) -> dict[str, Integers]:
    """For each state and severity, a lane for each of `header.organisms`, or one for all of them."""
    lanes, rows = len(callset.header.organisms), layout.rows
    of_rows = {"core": layout.is_core, "unread": layout.is_unread, "any": ~layout.is_unread}
    covers = {name: Cover(axis, 1).add(take(rows, chosen)) for name, chosen in of_rows.items()}
    for name in "partial", "contradicted", "realigned", "realigned-contradicted", "realigned-bases":
        covers[name] = Cover(axis, lanes)
    covers["missing"] = Cover(axis, lanes).add(layout.missing, layout.missing.line)

    for group in callset.ranges():
        is_realigned = are_realigned(callset, group)
        is_syntenic = group.usable & group.is_counted & group.row.is_type(*SYNTENIC_TYPES)
        is_false = group.evidence == "contradicted" if callset.file.genomes else np.zeros_like(is_syntenic)
        kinds: dict[str, tuple[Places, Flags]] = {
            "partial": (rows, is_syntenic & ~is_realigned & ~group.row.is_core),
            "contradicted": (rows, is_false & ~is_realigned),
            "realigned": (layout.gaps, is_syntenic & is_realigned),
            "realigned-contradicted": (layout.gaps, is_false & is_realigned),
        }
        for name, (places, chosen) in kinds.items():
            at = places.find(group.line_number[chosen])
            places, own = take(places, at[at >= 0]), group.take(np.flatnonzero(chosen)[at >= 0])
            covers[name].add(places, own.organism_index)
            if name == "realigned":  # Its bar spans the whole gap, but it covers only its own length.
                ends = np.minimum(places.end, places.start + bounded(own.length))
                covers["realigned-bases"].add(places._replace(end=ends), own.organism_index)

    cells = {name: each.shares() for name, each in covers.items()}
    cells |= {name: np.zeros((lanes, axis.size), np.bool_) for name in ("error", "warning")}
    # A finding about a whole row is marked in the first lane, which is the reference's.
    first_lane = max(0, callset.header.index_of(callset.header.reference))
    for each in marks:
        for places, chosen in placed(layout, each):
            lane = np.where(each.organism[chosen] < 0, first_lane, each.organism[chosen].astype(np.int64))
            cells["error" if each.is_error else "warning"][lane, axis.middle_columns(places)] = True
    return cells


def placed(layout: Layout, marks: FindingPositions) -> list[tuple[Places, Flags]]:
    """The places of the reported ones that lie on the reference, and of those that lie in a gap."""
    row, gap = (each.find(marks.line.astype(np.int64)) for each in (layout.rows, layout.gaps))
    is_on_row, is_in_gap = marks.is_reported & (row >= 0), marks.is_reported & (row < 0) & (gap >= 0)
    return [(take(layout.rows, row[is_on_row]), is_on_row), (take(layout.gaps, gap[is_in_gap]), is_in_gap)]


def runs_as_path(is_drawn: Flags) -> str:
    """A grid as few strokes of one SVG path. The units are columns and rows."""
    rows, edges = np.nonzero(np.diff(is_drawn, axis=1, prepend=False, append=False))
    runs = zipped(edges[::2], rows[::2], (edges[1::2] - edges[::2]))
    return "".join(f"M{x} {y}h{size}" for x, y, size in runs)


def points_as_path(is_drawn: Flags) -> str:
    """A cap makes each stroke a dot or a square. Some PDF viewers draw none that has no length at all."""
    return "".join(f"M{x} {y}h.01" for y, x in np.argwhere(is_drawn).tolist())
