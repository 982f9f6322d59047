"""Let the grammar judge one cell of each shape.

Cells have the same shape if they differ only in their coordinates and their CIGARs, which the
grammar treats alike. Most have the shape of the cell above them.
"""

from functools import cache, partial

import numpy as np
from numpy.typing import NDArray

from pfflint.syntax.bulk.cells import Cells
from pfflint.syntax.bulk.numbers import Flags, Integers
from pfflint.syntax.grammar import Production
from pfflint.syntax.pff.fields import squeeze
from pfflint.syntax.pff.header import REFERENCE
from pfflint.syntax.pff.places import Place
from pfflint.syntax.pff.row import Context

_WORD = 8
_FIRST_BYTES = np.array([(1 << 8 * count) - 1 for count in range(_WORD + 1)], np.uint64)
_LONGEST_COMPARED = 128


def find_places(context: Context, text: bytes, cells: Cells) -> tuple[list[Place | None], Integers]:
    """The distinct places, and the index of each cell's.

    Index 0 is None. It stands for any cell but one range of its own organism, with at most a CIGAR
    to the row's common target.
    """
    organisms = context.header.columns
    written_place = cache(partial(_written_place, Production("pff", f"{context.header.dialect}_item")))
    indices: dict[Place | None, int] = {None: 0}

    def place_id(column: int, *offsets: int) -> int:
        organism, written = organisms[column], written_place(*_shape(text, *offsets))
        place = context.places.in_cell(organism, written) if written else None
        return indices.setdefault(place, len(indices)) if place and place.organism is organism else 0

    downwards = np.arange(len(cells.starts)).reshape(-1, len(organisms)).T.ravel()
    downwards = downwards[cells.is_cut[downwards]]
    columns, offsets = downwards % len(organisms), cells.offsets(downwards)
    is_new = _changes(columns) | _shape_changes(text, *offsets)
    news = np.flatnonzero(is_new)
    verdicts = map(place_id, *(each[news].tolist() for each in (columns, *offsets)))
    place_ids = np.zeros(len(cells.starts), np.int64)
    place_ids[downwards] = np.fromiter(verdicts, np.int64)[np.cumsum(is_new) - 1]
    return list(indices), place_ids


def _shape(text: bytes, *offsets: int) -> tuple[bytes, bytes]:
    """A cell's lead, and the rest of it with stand-ins for the coordinates and the CIGAR."""
    start, lead_end, dash, tail, cigar, end = offsets
    return text[start:lead_end], b"0%c0%b%b" % (text[dash], text[tail:cigar], b"0=" if cigar < end else b"")


def _written_place(item: Production, *shape: bytes) -> str | None:
    lead, rest = (squeeze(part.decode("utf-8", "surrogatepass")) for part in shape)
    found = item.pattern.match(lead + rest)
    if not found or not found["End"]:
        return None
    return lead if found.groupdict().get("Representative", REFERENCE) == REFERENCE else None


def _shape_changes(text: bytes, *offsets: Integers) -> Flags:
    """Whether `_shape` would give another result for each cell than for the one before."""
    start, lead_end, dash, tail, cigar, end = offsets
    padded = text + bytes(_WORD)
    changes = _changes(np.frombuffer(text, np.uint8)[dash]) | _changes(cigar < end)
    return changes | _text_changes(padded, start, lead_end) | _text_changes(padded, tail, cigar)


def _changes(values: NDArray[np.generic]) -> Flags:
    """Whether each value differs from the one before."""
    changes = np.ones(len(values), np.bool_)
    changes[1:] = values[1:] != values[:-1]
    return changes


def _text_changes(padded: bytes, starts: Integers, stops: Integers) -> Flags:
    """The same for pieces of a text, compared a word at a time. A very long one counts as changed."""
    words = np.ndarray(len(padded) - _WORD, "<u8", padded, strides=1)
    lengths = stops - starts
    changes = _changes(lengths) | (lengths > _LONGEST_COMPARED)
    for at in range(0, min(lengths.max(initial=0), _LONGEST_COMPARED), _WORD):
        changes |= _changes(
            words[np.minimum(starts + at, stops)] & _FIRST_BYTES[np.clip(lengths - at, 0, _WORD)]
        )
    return changes
