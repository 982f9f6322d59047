"""Lay out the votes: a row for each column of the file, against each sample's genome."""

from typing import NamedTuple

import numpy as np

from pfflint.report.page.cells import runs_as_path
from pfflint.syntax.file import File
from pfflint.syntax.header import Label

SHADES = 5
# Up to this many samples, a cell is this wide. The last two have no room for a name.
_CELL_SIZES = ((10, 44), (25, 22), (70, 11), (160, 5), (1 << 60, 2.5))


class LabelMatrix(NamedTuple):
    labels: list[Label]
    size: float
    strokes: list[str]
    """A path for each shade above the lightest. Its units are cells."""
    percentages: list[tuple[int, int, int]]
    """Each with its row and its column, if there is room to write them."""


def label_matrix(file: File) -> LabelMatrix | None:
    labels = file.header.labels if file.header and file.genomes else []
    if not any(each.asked.any() for each in labels):
        return None
    votes, asked = np.array([each.votes for each in labels]), np.array([each.asked for each in labels])
    shares = votes / asked.clip(1)
    shades = np.rint(shares * SHADES)
    size = next(size for most, size in _CELL_SIZES if len(labels) <= most)
    percentages = [(y, x, round(100 * shares[y, x])) for y, x in np.argwhere(asked * (size > 40)).tolist()]
    strokes = [runs_as_path(shades == shade) for shade in range(1, SHADES + 1)]
    return LabelMatrix(labels, size, strokes, percentages)
