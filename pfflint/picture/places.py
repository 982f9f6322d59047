"""Places on the reference, and how a realigned region gets one: between the core rows around it."""

from collections.abc import Sequence

import numpy as np

from pfflint.arrays import Integers

# An array of places has these columns, and is in the order of the lines. The sequence is a number.
PLACE = np.dtype([(name, np.int64) for name in ("line", "sequence", "start", "end")])
NOWHERE = np.full(1, -1, PLACE)


def places(*columns: Integers) -> Integers:
    return np.rec.fromarrays(list(columns), dtype=PLACE).view(PLACE, np.ndarray)


def find(among: Integers, lines: Integers) -> Integers:
    """The index of each line's place, or -1."""
    at = np.searchsorted(among["line"], lines, "right") - 1
    return np.where(np.append(among["line"], -1)[at] == lines, at, -1)


def between_cores(
    lines: Integers, own: Integers, rows: Sequence[Integers], cores: Sequence[Integers], ends: Integers
) -> Integers:
    """The places of those realigned rows that have one.

    `own` is the reference's sequence that is named as their own, or -1. `ends` is for each sequence.
    """
    before, after = (each["sequence"] for each in _around(lines, rows))
    # Where one sequence ends and the next starts, only its name tells to which a region belongs.
    sequence = np.select([before == after, (own == before) | (own == after)], [before, own], -1)
    lines, sequence = lines[sequence >= 0], sequence[sequence >= 0]
    before, after = _around(lines, cores)
    start = np.where(before["sequence"] == sequence, before["end"], 0).clip(max=ends[sequence] - 1)
    end = np.where(after["sequence"] == sequence, after["start"], ends[sequence])
    # Core rows touch if the region is an insertion.
    return places(lines, sequence, start, np.maximum(end, start + 1))


def _around(lines: Integers, parts: Sequence[Integers]) -> tuple[Integers, Integers]:
    known = np.concatenate([*parts, NOWHERE])
    at = np.searchsorted(known["line"][:-1], lines)
    return known[at - 1], known[at]
