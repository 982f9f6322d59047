"""Lay out the votes: a row for each column of the file, against each sample's genome."""

from math import inf
from typing import NamedTuple

import numpy as np

from pfflint.report.page.svg import draw_runs
from pfflint.syntax.file import File
from pfflint.syntax.header import Label

_SHADES = 5
_SIZE_WITH_PERCENTAGE = 44
# Up to so many samples, a cell is so many pixels wide. The last two have no room for a name.
_SIZE_BY_MOST_SAMPLES = {10: _SIZE_WITH_PERCENTAGE, 25: 22, 70: 11, 160: 5, inf: 2.5}


class Percentage(NamedTuple):
    row: int
    column: int
    percent: int


class LabelMatrix(NamedTuple):
    labels: list[Label]
    size: float
    """The width of a cell, in pixels."""
    strokes: list[str]
    """An SVG path for each shade above the lightest. Its units are cells."""
    percentages: list[Percentage]
    """Empty if there is no room to write them."""


def draw_label_matrix(file: File) -> LabelMatrix | None:
    """Draw the share of each column's rows that fit each genome. None if no row was tried on any."""
    labels = file.header.labels if file.header and file.genomes else []
    if not any(label.asked.any() for label in labels):
        return None
    votes = np.array([label.votes for label in labels])
    asked = np.array([label.asked for label in labels])
    shares = votes / asked.clip(1)
    shades = np.rint(shares * _SHADES)
    strokes = [draw_runs(shades == shade) for shade in range(1, _SHADES + 1)]
    size = next(size for most_samples, size in _SIZE_BY_MOST_SAMPLES.items() if len(labels) <= most_samples)
    percentages = []
    if size == _SIZE_WITH_PERCENTAGE:
        for row, column in np.argwhere(asked).tolist():
            percentages.append(Percentage(row, column, round(100 * shares[row, column])))
    return LabelMatrix(labels, size, strokes, percentages)
