"""Lay out the map: a panel for each sequence of the reference, and a lane for each organism."""

from collections.abc import Iterator
from math import ceil, floor, log10
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Integers, offsets
from pfflint.picture.bins import (
    ANY_ROW,
    BASES,
    CONTRADICTED,
    CORE,
    ERRORS,
    REALIGNED,
    REALIGNED_CONTRADICTED,
    UNREAD,
    WARNINGS,
    Bins,
    Picture,
)
from pfflint.report.page.strokes import points_as_path, runs_as_path
from pfflint.syntax.file import File
from pfflint.wording import counted

WIDTH = 860
_MOST_PANELS, _SMALLEST_SHARE = 30, 0.01
# A stroke takes about 12 bytes. With more, the map is drawn in wider columns.
_MOST_STROKES = 70_000
_MOST_NAMES = 2000
# Up to this many lanes, each is this high. The last has no room for a name.
_LANE_HEIGHTS = ((12, 16), (30, 12), (80, 9), (160, 3), (1 << 60, 2))
_PIXELS_PER_TICK = 110
_STATES = ("core", "partial", "unread")
_GAP_STATES = {"realigned": REALIGNED, "realigned-contradicted": REALIGNED_CONTRADICTED}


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
    """These two are the share of its length in each lane."""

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


def genome_map(picture: Picture, file: File) -> Map:
    assert file.header
    organisms, reference = file.header.organisms, file.header.reference
    picture.finish()
    lengths, has_true_lengths = _lengths(picture, file)
    smallest = max(
        [
            _SMALLEST_SHARE * sum(lengths.values()),
            *sorted(lengths.values())[-_MOST_PANELS - 1 : -_MOST_PANELS],
        ]
    )
    small = [name for name, length in lengths.items() if length <= smallest]
    folded = set(small) if len(small) > 1 else set()
    groups = [{name: length} for name, length in lengths.items() if name not in folded]
    scale = WIDTH / max((sum(each.values()) for each in groups), default=1)
    groups += [{name: lengths[name] for name in small}] if folded else []
    # The reference's lane comes first.
    lanes = sorted(range(len(organisms)), key=lambda at: organisms[at] is not reference)
    bins, pixels = picture.bins(), 1
    while True:
        panels = [_panel(picture, bins, each, lanes, scale, pixels) for each in groups]
        strokes = sum(path.count("M") for each in panels for path in each.strokes.values())
        if strokes <= _MOST_STROKES or pixels > WIDTH:
            break
        pixels *= 2
    height = next(height for most, height in _LANE_HEIGHTS if len(lanes) <= most)
    states = {name for each in panels for name, path in each.strokes.items() if path}
    # A realigned region's bar needs room below the marks.
    height += (
        height // 2 * (len(lanes) * (1 if "realigned" in states else len(panels)) <= _LANE_HEIGHTS[0][0])
    )
    has_names = height >= 9 and len(lanes) * len(panels) <= _MOST_NAMES
    names = [organisms[at].name for at in lanes]
    return Map(panels, names, height, has_names, has_true_lengths, picture.unplaced, states)


def _lengths(picture: Picture, file: File) -> tuple[dict[str, int], bool]:
    """Those of the reference's genome, in its order. Any other sequence ends with its last row."""
    genome = file.genomes.get(file.header.reference) if file.header and file.header.reference else None
    ends = dict(zip(picture.numbers, picture.ends.tolist(), strict=True))
    if not genome:
        return ends, False
    written = {name.partition(":")[2]: name for name in ends if genome.length(name) is None}
    lengths = {
        name if name in ends else written.get(name, name): genome.length(name) or 0 for name in genome.names
    }
    for name, end in ends.items():
        lengths[name] = max(end, lengths.get(name, 0))
    return {name: length for name, length in lengths.items() if length}, True


def _panel(
    picture: Picture, bins: Bins, lengths: dict[str, int], lanes: list[int], scale: float, pixels: int
) -> Panel:
    length, sequence = sum(lengths.values()), next(iter(lengths)) if len(lengths) == 1 else None
    width = WIDTH if sequence is None else max(1.0, length * scale)
    columns = ceil(width / pixels)
    cells = _resampled(picture, bins, lengths, columns)
    shares = cells[:, :, BASES] * (columns / length)
    core, partial, unread = shares.T[[CORE]], shares.T[lanes], shares.T[[UNREAD]]
    # Each cell shows the state that most of its bases have.
    largest, strokes = 1 - core - partial - unread, {}
    for share in core, partial, unread:
        np.maximum(largest, share, out=largest)
    for name, share in zip(_STATES, (core, partial, unread), strict=True):
        strokes[name] = runs_as_path(is_drawn := share == largest)
        largest[is_drawn] = np.inf
    contradicted = cells[:, lanes, CONTRADICTED].T * (columns / length)
    strokes["contradicted"] = runs_as_path(contradicted >= 0.5)
    # The gap between two core rows is drawn however narrow it is.
    for name, what in _GAP_STATES.items():
        strokes[name] = runs_as_path(0.5 / columns < cells[:, lanes, what].T)
    # A finding about a whole row is marked in the reference's lane.
    findings = cells[:, lanes]
    findings[:, 0] += cells[:, ANY_ROW]
    has_error = findings[:, :, ERRORS] > 0
    for name, is_marked in ("warning", (findings[:, :, WARNINGS] > 0) & ~has_error), ("error", has_error):
        strokes[name] = points_as_path(is_marked.T)
    covered = float((shares[:, ANY_ROW] + shares[:, UNREAD]).clip(max=1).mean())
    title = sequence or f"{counted(len(lengths), 'small sequence')}, end to end"
    ticks = list(_ticks(length, width))
    of_lanes = (each.clip(max=1).mean(axis=1) for each in (core + partial, contradicted))
    return Panel(title, sequence, length, covered, round(width, 1), columns, strokes, ticks, *of_lanes)


def _resampled(picture: Picture, bins: Bins, lengths: dict[str, int], columns: int) -> Integers:
    """The bins of these sequences, laid end to end and cut into equal columns."""
    sizes, origins = np.array(list(lengths.values()), float), np.full(len(picture.ends) + 1, np.nan)
    origins[[picture.numbers.get(name, -1) for name in lengths]] = offsets(sizes)
    starts, ends = bins.position * float(picture.width), picture.ends[bins.sequence]
    lefts, widths = origins[bins.sequence] + starts, (ends - starts).clip(1, picture.width)
    ours = np.argsort(lefts, kind="stable")[: np.count_nonzero(~np.isnan(lefts))]
    lefts, widths, counts = lefts[ours], widths[ours], bins.cells[ours]
    cells = np.zeros((columns, *counts.shape[1:]), np.float32)
    if not len(ours):
        return cells
    # Bases are spread evenly over their bin, and findings lie in its middle.
    edges = np.linspace(0, sizes.sum(), columns + 1)
    at = (np.searchsorted(lefts, edges, "right") - 1).clip(0)
    ahead = 1 - ((edges - lefts[at]) / widths[at]).clip(0, 1)
    for what in range(ERRORS):
        if (bases := counts[:, :, what]).any():
            passed = np.cumsum(bases, axis=0, dtype=float)[at] - bases[at] * ahead[:, None]
            cells[:, :, what] = np.diff(passed, axis=0)
    marked = np.flatnonzero(counts[:, :, ERRORS:].any(axis=(1, 2)))
    middles = ((lefts + widths / 2)[marked] / edges[1]).astype(np.int64).clip(max=columns - 1)
    np.add.at(cells[:, :, ERRORS:], middles, counts[marked, :, ERRORS:])
    return cells


def _ticks(length: int, width: float) -> Iterator[tuple[float, str]]:
    least = max(1.0, length * _PIXELS_PER_TICK / width)
    step = next(
        each for each in (factor * 10 ** floor(log10(least)) for factor in (1, 2, 5, 10)) if each >= least
    )
    unit, size = next(each for each in (("Mb", 10**6), ("kb", 10**3), ("b", 1)) if 2 * step >= each[1])
    yield 0, "0"
    for at in range(step, length + 1, step):
        yield round(at * width / length, 1), f"{at / size:g} {unit}"
