"""Add up rows and findings in the grid of the map.

Here a column is a strip of the map, about one pixel wide. A cell is where it crosses an organism's lane.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pfflint.arrays import Flags, Integers, take
from pfflint.engine.result import FindingPositions
from pfflint.model.callset import Callset, Table
from pfflint.model.ranges import Range
from pfflint.report.page.placement import DrawnSpans, Placement, are_realigned, clip_to_int64
from pfflint.syntax.row_types import ROW_TYPES

SYNTENIC_TYPES = tuple(row_type.name for row_type in ROW_TYPES if row_type.is_syntenic)
# Positions are rounded to steps, since whole numbers add up to the same in any order.
_STEPS_PER_COLUMN = 1 << 24

Floats = NDArray[Any]
Layers = dict[str, NDArray[Any]]
"""Grids of lanes by columns. Most hold the share of each cell that something covers.

    core, unread, any         core rows, unread rows, and all that were read; one lane stands for all
    partial                   the ranges of syntenic rows that are not core
    contradicted              the ranges that the genomes contradict
    realigned                 the whole gaps in which realigned regions lie
    realigned-contradicted    the gaps of those that the genomes contradict
    realigned-bases           only as much of each gap as its region is long
    missing                   what SyRI found and no row has
    error, warning            no share, but whether a finding is marked in the cell
"""


class Axis(NamedTuple):
    """The columns of all panels, end to end. The arrays are for each of `Placement.sequence_names`."""

    origin: Floats
    """The column at which the sequence starts."""
    columns_per_base: Floats
    column_count: int

    def to_steps(self, sequence: Integers, position: Integers) -> Integers:
        """Convert positions on sequences to steps from the start of the axis."""
        columns = self.origin[sequence] + position * self.columns_per_base[sequence]
        return np.asarray(np.rint(columns.clip(0, self.column_count) * _STEPS_PER_COLUMN), np.int64)

    def find_middle_columns(self, stretches: DrawnSpans) -> Integers:
        """Return the column in which the middle of each stretch lies."""
        middles = (stretches.start + stretches.end) / 2
        columns = self.to_steps(stretches.sequence, middles) // _STEPS_PER_COLUMN
        return np.asarray(columns.clip(max=self.column_count - 1))


class _Cover:
    """Adds up how much of each cell some stretches cover.

    It stores only the change from one cell to the next, so a long stretch costs no more than a short one.
    A stretch from column 0.25 to column 2.5 gives:

        changes    0.75   0.25  -0.5   -0.5
        shares     0.75   1      0.5    0
    """

    # A stretch that ends with the axis changes this many cells beyond it.
    _SPARE_COLUMNS = 2

    def __init__(self, axis: Axis, lane_count: int) -> None:
        self._axis = axis
        self._columns_per_lane = axis.column_count + self._SPARE_COLUMNS
        self._changes = np.zeros(lane_count * self._columns_per_lane, np.int64)

    def add(self, stretches: DrawnSpans, lanes: Integers | int = 0) -> None:
        starts = self._axis.to_steps(stretches.sequence, stretches.start)
        ends = self._axis.to_steps(stretches.sequence, stretches.end)
        # However short a stretch is, it covers one step.
        starts = np.minimum(starts, ends - 1).clip(0)
        self._change_from(starts, lanes, +1)
        self._change_from(ends, lanes, -1)

    def _change_from(self, steps: Integers, lanes: Integers | int, sign: int) -> None:
        """Raise or lower the cover from these steps on: partly in their own column, and fully after it."""
        columns, steps_into_column = np.divmod(steps, _STEPS_PER_COLUMN)
        cells = lanes * self._columns_per_lane + columns
        np.add.at(self._changes, cells, sign * (_STEPS_PER_COLUMN - steps_into_column))
        np.add.at(self._changes, cells + 1, sign * steps_into_column)

    def compute_shares(self) -> Floats:
        covered_steps = np.cumsum(self._changes.reshape(-1, self._columns_per_lane), axis=1)
        return np.asarray(covered_steps[:, : self._axis.column_count] / _STEPS_PER_COLUMN, np.float32)


def fill_layers(
    callset: Callset, placement: Placement, all_positions: list[FindingPositions], axis: Axis
) -> Layers:
    """Work out every layer of the map. The lanes are in the order of `header.organisms`."""
    lane_count = len(callset.header.organisms)
    covers = {name: _Cover(axis, 1) for name in ("core", "unread", "any")}
    covers["core"].add(take(placement.rows, placement.is_core))
    covers["unread"].add(take(placement.rows, placement.is_unread))
    covers["any"].add(take(placement.rows, ~placement.is_unread))
    for name in (
        "partial",
        "contradicted",
        "realigned",
        "realigned-contradicted",
        "realigned-bases",
        "missing",
    ):
        covers[name] = _Cover(axis, lane_count)
    covers["missing"].add(placement.missing, placement.missing_organism)
    for group in callset.ranges():
        _add_ranges(covers, callset, placement, group)
    layers = {name: cover.compute_shares() for name, cover in covers.items()}
    return layers | _mark_findings(callset, placement, all_positions, axis)


def _add_ranges(
    covers: dict[str, _Cover], callset: Callset, placement: Placement, group: Table[Range]
) -> None:
    is_realigned = are_realigned(callset, group)
    is_syntenic = group.usable & group.is_counted & group.row.is_type(*SYNTENIC_TYPES)
    is_contradicted = group.evidence == "contradicted" if callset.file.genomes else np.zeros_like(is_syntenic)

    rows, ranges = _pair_up(placement.rows, group, is_syntenic & ~is_realigned & ~group.row.is_core)
    covers["partial"].add(rows, ranges.organism_index)

    rows, ranges = _pair_up(placement.rows, group, is_contradicted & ~is_realigned)
    covers["contradicted"].add(rows, ranges.organism_index)

    gaps, ranges = _pair_up(placement.gaps, group, is_contradicted & is_realigned)
    covers["realigned-contradicted"].add(gaps, ranges.organism_index)

    gaps, ranges = _pair_up(placement.gaps, group, is_syntenic & is_realigned)
    covers["realigned"].add(gaps, ranges.organism_index)
    # A region's bar spans the whole gap, but it covers only its own length.
    ends = np.minimum(gaps.end, gaps.start + clip_to_int64(ranges.length))
    covers["realigned-bases"].add(gaps._replace(end=ends), ranges.organism_index)


def _pair_up(stretches: DrawnSpans, group: Table[Range], is_wanted: Flags) -> tuple[DrawnSpans, Table[Range]]:
    """Return the stretch of each wanted range's line, and those ranges. One without a stretch is left out."""
    stretch_index = stretches.find(group.line_number[is_wanted])
    has_stretch = stretch_index >= 0
    return take(stretches, stretch_index[has_stretch]), group.take(np.flatnonzero(is_wanted)[has_stretch])


def _mark_findings(
    callset: Callset, placement: Placement, all_positions: list[FindingPositions], axis: Axis
) -> Layers:
    """Return the layers `error` and `warning`. A finding about a whole row is in the reference's lane."""
    header = callset.header
    shape = (len(header.organisms), axis.column_count)
    layers = {"error": np.zeros(shape, np.bool_), "warning": np.zeros(shape, np.bool_)}
    reference_lane = max(0, header.index_of(header.reference))
    for positions in all_positions:
        layer = layers["error" if positions.is_error else "warning"]
        for stretches, is_placed in placement.place_findings(positions):
            organisms = positions.organism[is_placed].astype(np.int64)
            lanes = np.where(organisms < 0, reference_lane, organisms)
            layer[lanes, axis.find_middle_columns(stretches)] = True
    return layers
