"""Draw a grid of flags as one SVG path. Its units are the grid's columns and rows."""

import numpy as np

from pfflint.arrays import Flags, zipped


def draw_runs(is_drawn: Flags) -> str:
    """Draw each run of cells within a row as one stroke.

    >>> draw_runs(np.array([[True, True, False, True]]))
    'M0 0h2M3 0h1'
    """
    # The edges alternate between the start of a run and its end.
    rows, edges = np.nonzero(np.diff(is_drawn, axis=1, prepend=False, append=False))
    starts = edges[::2]
    ends = edges[1::2]
    return "".join(f"M{x} {y}h{length}" for x, y, length in zipped(starts, rows[::2], ends - starts))


def draw_points(is_drawn: Flags) -> str:
    """Draw each cell as a tiny stroke, which its cap makes a dot or a square.

    Some PDF viewers draw no stroke that has no length at all.
    """
    return "".join(f"M{x} {y}h.01" for y, x in np.argwhere(is_drawn).tolist())


def count_strokes(path: str) -> int:
    return path.count("M")
