"""Cut many cells at their numbers, without making an object of any.

The last two numbers before a cell's first comma are taken for coordinates, and the next number for
the start of a CIGAR:

    Chr1:  100  -  200  ,ref,  60=1X40=
    lead       dash     tail

Whether that reading is right is for the grammar to say, and `shapes.py` asks it.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pfflint.syntax.bulk.cigars import measure_all
from pfflint.syntax.bulk.numbers import MAX_DIGITS, Flags, Integers, tokenize

# The arrays of a group this long stay in the processor's cache.
_GROUP_BYTES = 1 << 17
# A cell this long would take gigabytes here.
_LONGEST_CELL = 1 << 22
_LONGEST_TAIL = 8
_TAB, _COMMA = b"\t,"


class Cells(NamedTuple):
    """A column for each fact. Only `starts` and `ends` mean anything unless a cell `is_cut`."""

    starts: Integers
    lead_ends: Integers
    dashes: Integers
    tail_starts: Integers
    cigar_starts: Integers
    ends: Integers
    """These six are offsets in the text."""
    firsts: Integers
    lasts: Integers
    measures: Integers
    is_cut: Flags

    def offsets(self, picked: Integers) -> list[Integers]:
        columns = self.starts, self.lead_ends, self.dashes, self.tail_starts, self.cigar_starts, self.ends
        return [each[picked] for each in columns]


def cut(text: bytes) -> Cells:
    """`text` has a tab after each cell."""
    return Cells(*(np.concatenate(parts, axis=-1) for parts in zip(*_groups(text), strict=True)))


def _groups(text: bytes) -> Iterator[Cells]:
    start = 0
    while start < len(text):
        end = text.rfind(b"\t", start, start + _GROUP_BYTES) + 1 or text.index(b"\t", start) + 1
        if end - start <= _LONGEST_CELL:
            yield _cut_group(text[start:end], start)
        else:
            yield _cut_group(b"\t", start)._replace(ends=np.array([end - 1]))
        start = end


def _cut_group(text: bytes, offset: int) -> Cells:
    tokens = codes, numbers, digits, places = tokenize(text)
    breaks = np.flatnonzero((codes == _TAB) | (codes == _COMMA))
    last_breaks = np.flatnonzero(codes[breaks] == _TAB)
    tabs, tails = breaks[last_breaks], breaks[np.concatenate(([0], last_breaks[:-1] + 1))]
    dashes = tails - 1
    first_digits, last_digits = digits[dashes], digits[tails]
    is_cut = (codes[dashes] != _TAB) & (np.minimum(first_digits, last_digits) > 0)
    is_cut &= np.maximum(first_digits, last_digits) <= MAX_DIGITS

    digits[tails] = 0  # That number is a coordinate, and no count.
    cigars, waiting = tails.copy(), np.arange(len(tails))
    for _ in range(_LONGEST_TAIL):
        waiting = waiting[(digits[cigars[waiting]] == 0) & (cigars[waiting] < tabs[waiting])]
        if not len(waiting):
            break
        cigars[waiting] += 1
    is_cut[waiting] = False

    measures, is_measured = measure_all(tokens, cigars, tabs)
    ends, dash_places = places[tabs] + offset, places[dashes] + offset
    return Cells(
        starts=np.concatenate(([offset], ends[:-1] + 1)),
        lead_ends=dash_places - first_digits,
        dashes=dash_places,
        tail_starts=places[tails] + offset,
        cigar_starts=places[cigars] + offset - digits[cigars],
        ends=ends,
        firsts=numbers[dashes],
        lasts=numbers[tails],
        measures=measures,
        is_cut=is_cut & is_measured,
    )
