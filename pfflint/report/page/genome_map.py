"""Lay out the map: a panel for each sequence of the reference, and a lane for each organism."""

from collections.abc import Iterator
from math import ceil, floor, log10
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Integers, offsets, take, zipped
from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.result import FindingPositions
from pfflint.genomes.genome import Genome
from pfflint.model.callset import Callset
from pfflint.report.page.cells import Axis, cells_of, placed, points_as_path, runs_as_path
from pfflint.report.page.places import Layout
from pfflint.wording import counted

WIDTH = 860
_MOST_PANELS, _SMALLEST_SHARE = 30, 0.01
# A stroke takes about 12 bytes. With more, the map is drawn in wider columns.
_MOST_STROKES, _MOST_CELLS = 70_000, 1 << 20
_MOST_NAMES = 2000
# Up to this many lanes, each is this high. The last has no room for a name.
_LANE_HEIGHTS = ((12, 16), (30, 12), (80, 9), (160, 3), (1 << 60, 2))
_PIXELS_PER_TICK = 110
_STATES = ("core", "partial", "unread")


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
    """A path for each state and severity. Its units are columns and lanes."""
    ticks: list[tuple[float, str]]
    syntenic: Integers
    contradicted: Integers
    realigned: Integers
    """These three are the share of its length in each lane."""

    @property
    def percent_wide(self) -> float:
        return round(100 * self.width / WIDTH, 2)

    @property
    def is_sparse(self) -> bool:
        return self.sequence is not None and self.covered < 0.5


class Map(NamedTuple):
    panels: list[Panel]
    lanes: list[str]
    lane_height: int
    has_names: bool
    has_true_lengths: bool
    unplaced: int
    states: set[str]
    """Those that any panel shows."""
    axis: Axis


def genome_map(callset: Callset, layout: Layout, marks: list[FindingPositions]) -> Map:
    organisms, reference = callset.header.organisms, callset.header.reference
    genome = callset.file.genomes.get(reference) if reference else None
    lengths = _lengths(layout, genome)
    one_too_many = sorted(lengths.values())[-_MOST_PANELS - 1 : -_MOST_PANELS]
    smallest = max([_SMALLEST_SHARE * sum(lengths.values()), *one_too_many])
    small = [name for name, length in lengths.items() if length <= smallest]
    folded = set(small) if len(small) > 1 else set()
    groups = [{name: length} for name, length in lengths.items() if name not in folded]
    scale = WIDTH / max((sum(each.values()) for each in groups), default=1)
    groups += [{name: lengths[name] for name in small}] if folded else []
    # The reference's lane comes first.
    lanes = sorted(range(len(organisms)), key=lambda at: organisms[at] is not reference)
    widths = [WIDTH if len(each) > 1 else max(1.0, sum(each.values()) * scale) for each in groups]
    pixels = ceil(sum(widths) * len(lanes) / _MOST_CELLS) or 1
    while True:
        columns = [ceil(each / pixels) for each in widths]
        axis = _axis(layout, groups, columns)
        cells = cells_of(callset, layout, marks, axis)
        cells = {name: each[lanes] if len(each) > 1 else each for name, each in cells.items()}
        panels = [
            _panel({name: each[:, stop - size : stop] for name, each in cells.items()}, group, width)
            for group, width, stop, size in zip(groups, widths, np.cumsum(columns), columns, strict=True)
        ]
        strokes = sum(path.count("M") for each in panels for path in each.strokes.values())
        if strokes <= _MOST_STROKES or pixels > WIDTH:
            break
        pixels *= 2
    height = next(height for most, height in _LANE_HEIGHTS if len(lanes) <= most)
    states = {name for each in panels for name, path in each.strokes.items() if path}
    # A realigned region's bar needs room below the marks.
    if len(lanes) * (1 if "realigned" in states else len(panels)) <= _LANE_HEIGHTS[0][0]:
        height += height // 2
    has_names = height >= 9 and len(lanes) * len(panels) <= _MOST_NAMES
    names = [organisms[at].name for at in lanes]
    unplaced = sum(_count_unplaced(layout, each) for each in marks)
    return Map(panels, names, height, has_names, bool(genome), unplaced, states, axis)


def columns_of_marks(
    drawn: Map, layout: Layout, marks: list[FindingPositions], findings: list[Diagnostic]
) -> dict[tuple[str, int], int]:
    """Give the column of the map in which each of these findings is marked, by its rule and its line."""
    lines = [finding.line for finding in findings]
    columns = {}
    for own in marks:
        for places, _ in placed(layout, own):
            listed = take(places, np.isin(places.line, lines))
            for line, column in zipped(listed.line, drawn.axis.middle_columns(listed)):
                columns[own.rule, line] = column
    return columns


def _count_unplaced(layout: Layout, marks: FindingPositions) -> int:
    """Count the reported findings that have no place on the reference."""
    is_unplaced = marks.is_reported.astype(np.bool_)
    for _, is_placed in placed(layout, marks):
        is_unplaced &= ~is_placed
    return len(np.unique(marks.finding[is_unplaced]))


def _lengths(layout: Layout, genome: Genome | None) -> dict[str, int]:
    """Those of the reference's genome, in its order. Any other sequence ends with its last row."""
    ends = dict(zip(layout.names, layout.ends.tolist(), strict=True))
    if not genome:
        return ends
    written = {contig.name: name for name in ends if (contig := genome.find(name))}
    lengths = {written.get(name, name): genome.length(name) or 0 for name in genome.names}
    for name, end in ends.items():
        lengths[name] = max(end, lengths.get(name, 0))
    return {name: length for name, length in lengths.items() if length}


def _axis(layout: Layout, groups: list[dict[str, int]], columns: list[int]) -> Axis:
    places, first = dict[str, tuple[float, float]](), 0
    for lengths, size in zip(groups, columns, strict=True):
        scale = size / sum(lengths.values())
        origins = first + scale * offsets(np.array(list(lengths.values()), float))
        places |= {name: (origin, scale) for name, origin in zip(lengths, origins.tolist(), strict=True)}
        first += size
    origins, scales = np.array([places[name] for name in layout.names]).reshape(-1, 2).T
    return Axis(origins, scales, first)


def _panel(cells: dict[str, Integers], lengths: dict[str, int], width: float) -> Panel:
    length, sequence = sum(lengths.values()), next(iter(lengths)) if len(lengths) == 1 else None
    # Each cell shows the state that most of its bases have.
    shares = np.array(np.broadcast_arrays(*(cells[name] for name in _STATES)))
    largest = np.argmax([*shares, 1 - shares.sum(axis=0)], axis=0)
    strokes = {name: runs_as_path(largest == at) for at, name in enumerate(_STATES)}
    strokes["contradicted"] = runs_as_path(cells["contradicted"] >= 0.5)
    # These are drawn however narrow they are.
    for name in "missing", "realigned", "realigned-contradicted":
        strokes[name] = runs_as_path(cells[name] > 0)
    strokes["warning"] = points_as_path(cells["warning"] > cells["error"])
    strokes["error"] = points_as_path(cells["error"])

    covered = float((cells["any"] + cells["unread"]).clip(max=1).mean())
    title = sequence or f"{counted(len(lengths), 'small sequence')}, end to end"
    columns, ticks = largest.shape[1], list(_ticks(length, width))
    syntenic = (cells["core"] + cells["partial"]).clip(max=1).mean(axis=1)
    contradicted = cells["contradicted"].clip(max=1).mean(axis=1)
    of_lanes = syntenic, contradicted, cells["realigned-bases"].mean(axis=1)
    return Panel(title, sequence, length, covered, round(width, 1), columns, strokes, ticks, *of_lanes)


def _ticks(length: int, width: float) -> Iterator[tuple[float, str]]:
    """Each lies at a percentage of the widest panel."""
    least = max(1.0, length * _PIXELS_PER_TICK / width)
    power = 10 ** floor(log10(least))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least)
    unit, size = next(each for each in (("Mb", 10**6), ("kb", 10**3), ("b", 1)) if 2 * step >= each[1])
    yield 0, "0"
    for at in range(step, length + 1, step):
        yield round(100 * at / length * width / WIDTH, 2), f"{at / size:g} {unit}"
