"""Lay out the map: a panel for each sequence of the reference, and a lane for each organism."""

from collections.abc import Iterator
from math import ceil, floor, inf, log10
from typing import NamedTuple

import numpy as np

from pfflint.arrays import offsets, take, zipped
from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.result import FindingPositions
from pfflint.genomes.genome import Genome
from pfflint.model.callset import Callset
from pfflint.report.page.grid import Axis, Floats, Layers, fill_layers
from pfflint.report.page.placement import Placement
from pfflint.report.page.svg import count_strokes, draw_points, draw_runs
from pfflint.wording import counted

# That of the widest panel, in pixels.
_FULL_WIDTH = 860
# A sequence gets a panel of its own if it is among this many longest, and has over this share of the genome.
_MOST_PANELS = 30
_SMALLEST_SHARE = 0.01
# With more strokes or cells, the map is drawn in wider columns. A stroke takes about 12 bytes.
_MOST_STROKES = 70_000
_MOST_CELLS = 1 << 20
_MOST_NAMES = 2000
_FEW_LANES = 12
# Up to so many lanes, each is so many pixels high.
_HEIGHT_BY_MOST_LANES = {_FEW_LANES: 16, 30: 12, 80: 9, 160: 3, inf: 2}
_LOWEST_LANE_WITH_NAME = 9
_PIXELS_PER_TICK = 110
_TICK_UNITS = {"Mb": 10**6, "kb": 10**3, "b": 1}
# A cell shows at most one of these layers. The others are drawn over them.
_GROUND_LAYERS = ("core", "partial", "unread")


class Tick(NamedTuple):
    percent: float
    """Its position, as a percentage of the widest panel."""
    label: str


class Panel(NamedTuple):
    title: str
    sequence: str | None
    """None for the panel in which small sequences lie end to end."""
    length: int
    covered: float
    """The share that has any row."""
    width: float
    columns: int
    strokes: dict[str, str]
    """An SVG path for each layer that is drawn. Its units are columns and lanes."""
    ticks: list[Tick]
    # The rest are shares of its length, with one entry for each lane.
    syntenic: Floats
    contradicted: Floats
    realigned: Floats

    @property
    def percent_wide(self) -> float:
        return round(100 * self.width / _FULL_WIDTH, 2)

    @property
    def is_sparse(self) -> bool:
        return self.sequence is not None and self.covered < 0.5


class GenomeMap(NamedTuple):
    panels: list[Panel]
    lanes: list[str]
    """The name of each lane's organism."""
    lane_height: int
    has_names: bool
    has_true_lengths: bool
    unplaced: int
    """How many findings have no place on the reference."""
    layers: set[str]
    """Those that any panel shows."""
    axis: Axis


class _Frame(NamedTuple):
    """A panel before anything is drawn in it."""

    sequence_lengths: dict[str, int]
    width: float


def draw_map(callset: Callset, placement: Placement, all_positions: list[FindingPositions]) -> GenomeMap:
    organisms = callset.header.organisms
    reference = callset.header.reference
    genome = callset.file.genomes.get(reference) if reference else None
    frames = _make_frames(_measure_sequences(placement, genome))
    # The reference's lane comes first.
    lane_order = sorted(range(len(organisms)), key=lambda index: organisms[index] is not reference)

    total_width = sum(frame.width for frame in frames)
    pixels_per_column = max(1, ceil(total_width * len(organisms) / _MOST_CELLS))
    while True:
        column_counts = [ceil(frame.width / pixels_per_column) for frame in frames]
        axis = _make_axis(placement, frames, column_counts)
        layers = _reorder_lanes(fill_layers(callset, placement, all_positions, axis), lane_order)
        panels = _draw_panels(layers, frames, column_counts)
        stroke_count = sum(count_strokes(path) for panel in panels for path in panel.strokes.values())
        if stroke_count <= _MOST_STROKES or pixels_per_column > _FULL_WIDTH:
            break
        pixels_per_column *= 2

    shown_layers = {name for panel in panels for name, path in panel.strokes.items() if path}
    lane_height = _choose_lane_height(len(organisms), len(panels), has_realigned="realigned" in shown_layers)
    return GenomeMap(
        panels=panels,
        lanes=[organisms[index].name for index in lane_order],
        lane_height=lane_height,
        has_names=lane_height >= _LOWEST_LANE_WITH_NAME and len(organisms) * len(panels) <= _MOST_NAMES,
        has_true_lengths=bool(genome),
        unplaced=sum(_count_unplaced(placement, positions) for positions in all_positions),
        layers=shown_layers,
        axis=axis,
    )


def find_mark_columns(
    genome_map: GenomeMap,
    placement: Placement,
    all_positions: list[FindingPositions],
    findings: list[Diagnostic],
) -> dict[tuple[str, int], int]:
    """Return the column of the map in which each of these findings is marked, by its rule and its line."""
    lines = [finding.line for finding in findings]
    columns = {}
    for positions in all_positions:
        for stretches, _ in placement.place_findings(positions):
            listed = take(stretches, np.isin(stretches.line, lines))
            for line, column in zipped(listed.line, genome_map.axis.find_middle_columns(listed)):
                columns[positions.rule, line] = column
    return columns


def _count_unplaced(placement: Placement, positions: FindingPositions) -> int:
    """Count the reported findings that have no place on the reference."""
    is_unplaced = positions.is_reported.astype(np.bool_)
    for _, is_placed in placement.place_findings(positions):
        is_unplaced &= ~is_placed
    return len(np.unique(positions.finding[is_unplaced]))


def _measure_sequences(placement: Placement, genome: Genome | None) -> dict[str, int]:
    """Return the length of each sequence of the reference, by the callset's name for it.

    Those of the genome come first, in its order. Any other sequence ends with its last row.
    """
    ends = dict(zip(placement.sequence_names, placement.sequence_ends.tolist(), strict=True))
    if not genome:
        return ends
    name_in_callset = {}
    for name in ends:
        if contig := genome.find(name):
            name_in_callset[contig.name] = name
    lengths = {name_in_callset.get(name, name): genome.length(name) or 0 for name in genome.names}
    for name, end in ends.items():
        lengths[name] = max(end, lengths.get(name, 0))
    return {name: length for name, length in lengths.items() if length}


def _make_frames(lengths: dict[str, int]) -> list[_Frame]:
    """Give each large sequence a frame, all to one scale. The small ones share one of the full width."""
    small = _find_small_sequences(lengths)
    large = {name: length for name, length in lengths.items() if name not in small}
    pixels_per_base = _FULL_WIDTH / max(large.values(), default=1)
    frames = [_Frame({name: length}, max(1.0, length * pixels_per_base)) for name, length in large.items()]
    if small:
        frames.append(_Frame(small, _FULL_WIDTH))
    return frames


def _find_small_sequences(lengths: dict[str, int]) -> dict[str, int]:
    """Return the sequences that must share a panel. A single small one may as well have its own."""
    threshold = _SMALLEST_SHARE * sum(lengths.values())
    if len(lengths) > _MOST_PANELS:
        longest_first = sorted(lengths.values(), reverse=True)
        threshold = max(threshold, longest_first[_MOST_PANELS])
    small = {name: length for name, length in lengths.items() if length <= threshold}
    return small if len(small) > 1 else {}


def _choose_lane_height(lane_count: int, panel_count: int, *, has_realigned: bool) -> int:
    height = next(height for most_lanes, height in _HEIGHT_BY_MOST_LANES.items() if lane_count <= most_lanes)
    is_small_map = lane_count * panel_count <= _FEW_LANES
    # A realigned region's bar needs room below the marks.
    if is_small_map or (has_realigned and lane_count <= _FEW_LANES):
        height += height // 2
    return height


def _make_axis(placement: Placement, frames: list[_Frame], column_counts: list[int]) -> Axis:
    origins: dict[str, float] = {}
    scales: dict[str, float] = {}
    first_column = 0
    for frame, column_count in zip(frames, column_counts, strict=True):
        lengths = frame.sequence_lengths
        columns_per_base = column_count / sum(lengths.values())
        starts = first_column + columns_per_base * offsets(np.array(list(lengths.values()), float))
        origins.update(zip(lengths, starts.tolist(), strict=True))
        scales.update(dict.fromkeys(lengths, columns_per_base))
        first_column += column_count
    return Axis(
        origin=np.array([origins[name] for name in placement.sequence_names]),
        columns_per_base=np.array([scales[name] for name in placement.sequence_names]),
        column_count=first_column,
    )


def _reorder_lanes(layers: Layers, lane_order: list[int]) -> Layers:
    """Put the lanes into the order in which they are drawn. A layer with one lane for all stays as it is."""
    return {name: layer[lane_order] if len(layer) > 1 else layer for name, layer in layers.items()}


def _draw_panels(layers: Layers, frames: list[_Frame], column_counts: list[int]) -> list[Panel]:
    panels = []
    first_column = 0
    for frame, column_count in zip(frames, column_counts, strict=True):
        columns = slice(first_column, first_column + column_count)
        layers_in_frame = {name: layer[:, columns] for name, layer in layers.items()}
        panels.append(_draw_panel(layers_in_frame, frame, column_count))
        first_column += column_count
    return panels


def _draw_panel(layers: Layers, frame: _Frame, column_count: int) -> Panel:
    names = list(frame.sequence_lengths)
    sequence = names[0] if len(names) == 1 else None
    length = sum(frame.sequence_lengths.values())
    return Panel(
        title=sequence or f"{counted(len(names), 'small sequence')}, end to end",
        sequence=sequence,
        length=length,
        covered=float((layers["any"] + layers["unread"]).clip(max=1).mean()),
        width=round(frame.width, 1),
        columns=column_count,
        strokes=_draw_layers(layers),
        ticks=list(_place_ticks(length, frame.width)),
        syntenic=(layers["core"] + layers["partial"]).clip(max=1).mean(axis=1),
        contradicted=layers["contradicted"].clip(max=1).mean(axis=1),
        realigned=layers["realigned-bases"].mean(axis=1),
    )


def _draw_layers(layers: Layers) -> dict[str, str]:
    """Return an SVG path for each layer that is drawn."""
    # Each cell shows the ground layer that most of its bases have, or none if most have none.
    shares = np.array(np.broadcast_arrays(*(layers[name] for name in _GROUND_LAYERS)))
    empty_share = 1 - shares.sum(axis=0)
    largest = np.argmax([*shares, empty_share], axis=0)
    strokes = {name: draw_runs(largest == index) for index, name in enumerate(_GROUND_LAYERS)}
    strokes["contradicted"] = draw_runs(layers["contradicted"] >= 0.5)
    # These are drawn however narrow they are.
    for name in "missing", "realigned", "realigned-contradicted":
        strokes[name] = draw_runs(layers[name] > 0)
    strokes["warning"] = draw_points(layers["warning"] & ~layers["error"])
    strokes["error"] = draw_points(layers["error"])
    return strokes


def _place_ticks(length: int, width: float) -> Iterator[Tick]:
    """Yield the ticks of a panel. Their step is 1, 2 or 5 times a power of ten."""
    smallest_step = max(1.0, length * _PIXELS_PER_TICK / width)
    power = 10 ** floor(log10(smallest_step))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= smallest_step)
    unit = next(unit for unit, bases in _TICK_UNITS.items() if 2 * step >= bases)
    yield Tick(0, "0")
    for position in range(step, length + 1, step):
        percent = round(100 * position / length * width / _FULL_WIDTH, 2)
        yield Tick(percent, f"{position / _TICK_UNITS[unit]:g} {unit}")
