"""Compare the bases that CIGARs pair up, for many alignments at once."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Bytes, Flags, Integers, byte_table, changes, expand, offsets, run_bounds, zipped
from pfflint.coordinates import ADVANCES_QUERY, ADVANCES_TARGET
from pfflint.genomes.genome import Contig

COMPLEMENT = bytes.maketrans(b"ACGT", b"TGCA")
IS_PLAIN = byte_table("ACGT")
# Translates A, C, G and T to 0 to 3, and any other base to UNKNOWN.
UNKNOWN = 4
CODES = bytes(b"ACGT".find(byte) % (UNKNOWN + 1) for byte in range(256))
_ADVANCES = np.array([byte_table(ADVANCES_QUERY), byte_table(ADVANCES_TARGET)])
# The rows of a Comparison, and that of each letter which pairs up bases.
UNDER_EQUAL, UNDER_X, UNDER_M = range(3)
_ROWS = np.array([b"=XM".find(byte) for byte in range(256)], np.int8)
# A range can be a whole chromosome, so its bases are compared this many at a time.
_WINDOW = 1 << 19
# Pieces of a sequence that lie this close together are read in one go.
_LARGEST_GAP = 512


def reverse_complement(bases: bytes) -> bytes:
    return bases.translate(COMPLEMENT)[::-1]


class Stretches(NamedTuple):
    """One range for each alignment. It must lie within its contig, and fit the CIGAR."""

    contigs: Sequence[Contig | None]
    contig_index: Integers
    start: Integers
    end: Integers
    inverted: Flags

    def take(self, at: Integers) -> "Stretches":
        return Stretches(self.contigs, self.contig_index[at], self.start[at], self.end[at], self.inverted[at])


class Comparison(NamedTuple):
    """A column for each alignment, and a row each for `=`, X and M. Only A, C, G and T are seen."""

    paired: Integers
    seen: Integers
    wrong: Integers
    """Equal under X, and different under the other two."""
    first: Integers
    """Two rows: how far into the query and into the target the first contradiction lies."""

    @property
    def compared(self) -> Integers:
        return np.asarray(self.seen[UNDER_EQUAL] + self.seen[UNDER_X])

    @property
    def contradicted(self) -> Integers:
        return np.asarray(self.wrong[UNDER_EQUAL] + self.wrong[UNDER_X])


def compare(
    operations: Iterable[tuple[Integers, Integers, Bytes]], queries: Stretches, targets: Stretches
) -> Comparison:
    """`operations` come in pieces, as the alignment, the count and the letter of each."""
    size = len(queries.start)
    (paired, hidden, wrong), first = np.zeros((3, 3 * size), np.int64), np.full((2, size), -1)
    for owners, places, counts, rows in _windows(_placed(operations, size)):
        # Between two insertions or deletions, both sides are read in one piece.
        firsts = np.flatnonzero(changes(owners, *(places - offsets(counts))))
        sizes = np.add.reduceat(counts, firsts)
        ours, theirs = (
            _read(side, owners[firsts], at[firsts], sizes)
            for side, at in zip((queries, targets), places, strict=True)
        )
        starts, is_wrong, must_differ = offsets(counts), ours != theirs, rows == UNDER_X
        # Where the two are equal, a plain base on one side is one on the other too.
        are_plain = _are_all_plain(ours) and _are_all_plain(theirs[is_wrong])
        cells = rows.astype(np.int64) * size + owners
        np.add.at(paired, cells, counts)
        is_wrong[expand(starts[must_differ], counts[must_differ])] ^= True
        if not are_plain:
            unknown = np.flatnonzero(~(IS_PLAIN[ours] & IS_PLAIN[theirs]))
            is_wrong[unknown] = False
            np.add.at(hidden, cells[np.searchsorted(starts, unknown, "right") - 1], 1)
        bases = np.flatnonzero(is_wrong)
        at = np.searchsorted(starts, bases, "right") - 1
        np.add.at(wrong, cells[at], 1)
        bases, at = (each[rows[at] != UNDER_M] for each in (bases, at))
        is_first = changes(owners[at]) & (first[0, owners[at]] < 0)
        first[:, owners[at[is_first]]] = places[:, at[is_first]] + (bases - starts[at])[is_first]
    paired, seen, wrong = (each.reshape(3, size) for each in (paired, paired - hidden, wrong))
    return Comparison(paired, seen, wrong, first.clip(0))


def _are_all_plain(bases: Bytes) -> bool:
    """Say whether there is nothing but A, C, G and T. Counting is much quicker than a look-up of each."""
    return sum(np.count_nonzero(bases == letter) for letter in b"ACGT") == len(bases)


_Placed = tuple[Integers, Integers, Integers, Integers]


def _placed(operations: Iterable[tuple[Integers, Integers, Bytes]], size: int) -> Iterator[_Placed]:
    """Just the `=`, X and M, each with its offsets in the query and in the target, its count and its row."""
    passed = np.zeros((2, size), np.int64)
    for owners, counts, codes in operations:
        # A clip's count may be of any size, but advances nothing.
        steps = (counts * _ADVANCES[:, codes]).astype(np.int64)
        firsts = np.flatnonzero(changes(owners))
        before = np.cumsum(steps, axis=1) - steps
        rebase = passed[:, owners[firsts]] - before[:, firsts]
        places = before + np.repeat(rebase, np.diff(firsts, append=len(owners)), axis=1)
        passed[:, owners[firsts]] += np.add.reduceat(steps, firsts, axis=1)
        kept = np.flatnonzero(((rows := _ROWS[codes]) >= 0) & (steps[0] > 0))
        yield owners[kept], places[:, kept], steps[0, kept], rows[kept]


def _windows(pieces: Iterator[_Placed]) -> Iterator[_Placed]:
    for owners, places, counts, rows in pieces:
        ends = np.cumsum(counts)
        starts = ends - counts
        for low in range(0, int(counts.sum()), _WINDOW):
            part = slice(np.searchsorted(ends, low, "right"), np.searchsorted(starts, low + _WINDOW))
            skipped = np.maximum(low - starts[part], 0)
            left = np.minimum(ends[part], low + _WINDOW) - starts[part] - skipped
            yield owners[part], places[:, part] + skipped, left, rows[part]


def _read(side: Stretches, owners: Integers, places: Integers, sizes: Integers) -> Bytes:
    """These pieces of the ranges, joined, in the direction in which a CIGAR meets them."""
    which, inverted = side.contig_index[owners], side.inverted[owners]
    starts = np.where(inverted, side.end[owners] - places - sizes, side.start[owners] + places)
    ends = starts + sizes
    is_apart = changes(which, inverted) | inverted
    is_apart[1:] |= (starts[1:] < ends[:-1]) | (starts[1:] > ends[:-1] + _LARGEST_GAP)
    origins = starts[is_apart][np.cumsum(is_apart) - 1]
    slices = list(map(slice, (starts - origins).tolist(), (ends - origins).tolist()))
    pieces: list[bytes] = []
    runs = zipped(which[is_apart], starts[is_apart], inverted[is_apart])
    for (first, stop), (index, start, is_inverted) in zip(run_bounds(is_apart), runs, strict=True):
        contig = side.contigs[index]
        bases = contig.bases(start, start + slices[stop - 1].stop)
        pieces += [reverse_complement(bases)] if is_inverted else map(bases.__getitem__, slices[first:stop])
    return np.frombuffer(b"".join(pieces), np.uint8)
