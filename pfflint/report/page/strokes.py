"""Draw a grid as few strokes of one SVG path. The units are columns and rows."""

import numpy as np

from pfflint.arrays import Flags


def runs_as_path(is_drawn: Flags) -> str:
    rows, edges = np.nonzero(np.diff(is_drawn, axis=1, prepend=False, append=False))
    runs = zip(edges[::2].tolist(), rows[::2].tolist(), (edges[1::2] - edges[::2]).tolist(), strict=True)
    return "".join(f"M{x} {y}h{size}" for x, y, size in runs)


def points_as_path(is_drawn: Flags) -> str:
    """Each is a stroke of no length, which its cap makes a dot or a square."""
    return "".join(f"M{x} {y}h0" for y, x in np.argwhere(is_drawn).tolist())
