"""Compare the bases that CIGARs pair up, for many alignments at once.

The operations `=`, X and M become runs, each with its offsets in the two ranges. The bases of all runs are
then joined into one array for the queries and one for the targets, which are compared in one step:

    CIGAR    2=1I1X1=         runs     2=  1X  1=
    query    ACGTA            query    AC  T   A
    target   AC-TA            target   AC  T   A     The X is wrong, at the offsets 3 and 2.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Bytes, Flags, Integers, byte_table, changes, expand, offsets, run_bounds, zipped
from pfflint.coordinates import ADVANCES_QUERY, ADVANCES_TARGET
from pfflint.genomes.genome import Contig

COMPLEMENT = bytes.maketrans(b"ACGT", b"TGCA")
IS_PLAIN = byte_table("ACGT")
UNKNOWN = 4
# Translates A, C, G and T to 0 to 3, and any other base to UNKNOWN.
CODES = bytes(b"ACGT".index(byte) if IS_PLAIN[byte] else UNKNOWN for byte in range(256))

# The kinds of operation that pair up bases. Each has a row in the matrices of a Comparison.
UNDER_EQUAL = 0
UNDER_X = 1
UNDER_M = 2
_KIND_COUNT = 3
_KIND_OF_LETTER = np.array([b"=XM".find(byte) for byte in range(256)], np.int8)
_ADVANCES_QUERY = byte_table(ADVANCES_QUERY)
_ADVANCES_TARGET = byte_table(ADVANCES_TARGET)
# A range can be a whole chromosome, so its bases are compared this many at a time.
_CHUNK_BASES = 1 << 19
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

    def take(self, indices: Integers) -> "Stretches":
        return Stretches(
            self.contigs,
            self.contig_index[indices],
            self.start[indices],
            self.end[indices],
            self.inverted[indices],
        )


class Comparison(NamedTuple):
    """Counts of base pairs, with a column for each alignment, and a row each for `=`, X and M."""

    paired: Integers
    seen: Integers
    """Those in which both bases are A, C, G or T."""
    wrong: Integers
    """Those that are equal under X, or different under the other two."""
    first: Integers
    """Two rows: how far into the query and into the target the first contradiction lies, if there is one."""

    @property
    def compared(self) -> Integers:
        return np.asarray(self.seen[UNDER_EQUAL] + self.seen[UNDER_X])

    @property
    def contradicted(self) -> Integers:
        return np.asarray(self.wrong[UNDER_EQUAL] + self.wrong[UNDER_X])


class _Runs(NamedTuple):
    """Operations `=`, X and M as columns, in the order of their CIGARs."""

    alignment: Integers
    query_offset: Integers
    target_offset: Integers
    length: Integers
    kind: Integers


def compare(
    operations: Iterable[tuple[Integers, Integers, Bytes]], queries: Stretches, targets: Stretches
) -> Comparison:
    """Count the pairs of bases under each CIGAR, and those that contradict it.

    `operations` come in pieces, as the alignment, the count and the letter of each.
    """
    alignment_count = len(queries.start)
    tally = _Tally(alignment_count)
    for runs in _locate_runs(operations, alignment_count):
        for chunk in _cut_into_chunks(runs):
            tally.add(chunk, *_read_both_sides(chunk, queries, targets))
    return tally.as_comparison()


class _Tally:
    """The counts so far. Each matrix is kept flat, since `np.add.at` is much quicker with one index."""

    def __init__(self, alignment_count: int) -> None:
        self._alignment_count = alignment_count
        self._paired = np.zeros(_KIND_COUNT * alignment_count, np.int64)
        self._hidden = np.zeros_like(self._paired)
        self._wrong = np.zeros_like(self._paired)
        self._first_in_query = np.full(alignment_count, -1)
        self._first_in_target = np.full(alignment_count, -1)

    def add(self, runs: _Runs, query_bases: Bytes, target_bases: Bytes) -> None:
        """Count some runs, given the bases of them all on each side."""
        run_starts = offsets(runs.length)
        cell_of_run = runs.kind.astype(np.int64) * self._alignment_count + runs.alignment
        np.add.at(self._paired, cell_of_run, runs.length)

        is_wrong = query_bases != target_bases
        # Where the two are equal, a plain base on one side is one on the other too.
        are_all_plain = _are_all_plain(query_bases) and _are_all_plain(target_bases[is_wrong])
        # Under an X, it is the equal bases that are wrong.
        is_x = runs.kind == UNDER_X
        is_wrong[expand(run_starts[is_x], runs.length[is_x])] ^= True
        if not are_all_plain:
            hidden = np.flatnonzero(~(IS_PLAIN[query_bases] & IS_PLAIN[target_bases]))
            is_wrong[hidden] = False
            run_of_hidden = np.searchsorted(run_starts, hidden, "right") - 1
            np.add.at(self._hidden, cell_of_run[run_of_hidden], 1)

        wrong = np.flatnonzero(is_wrong)
        run_of_wrong = np.searchsorted(run_starts, wrong, "right") - 1
        np.add.at(self._wrong, cell_of_run[run_of_wrong], 1)
        # An M allows any pair, so it is never contradicted.
        contradicts = runs.kind[run_of_wrong] != UNDER_M
        self._note_first_contradictions(runs, run_starts, wrong[contradicts], run_of_wrong[contradicts])

    def as_comparison(self) -> Comparison:
        shape = _KIND_COUNT, self._alignment_count
        return Comparison(
            paired=self._paired.reshape(shape),
            seen=(self._paired - self._hidden).reshape(shape),
            wrong=self._wrong.reshape(shape),
            first=np.array([self._first_in_query, self._first_in_target]).clip(0),
        )

    def _note_first_contradictions(
        self, runs: _Runs, run_starts: Integers, positions: Integers, run_index: Integers
    ) -> None:
        alignment = runs.alignment[run_index]
        is_first = changes(alignment) & (self._first_in_query[alignment] < 0)
        alignment = alignment[is_first]
        run_index = run_index[is_first]
        within_run = positions[is_first] - run_starts[run_index]
        self._first_in_query[alignment] = runs.query_offset[run_index] + within_run
        self._first_in_target[alignment] = runs.target_offset[run_index] + within_run


def _are_all_plain(bases: Bytes) -> bool:
    """Say whether there is nothing but A, C, G and T. Counting is much quicker than a look-up of each."""
    return sum(np.count_nonzero(bases == letter) for letter in b"ACGT") == len(bases)


def _locate_runs(
    operations: Iterable[tuple[Integers, Integers, Bytes]], alignment_count: int
) -> Iterator[_Runs]:
    """Yield the `=`, X and M of each piece of operations, with their offsets in the query and the target."""
    # A long CIGAR spans several pieces, so each alignment's progress is carried over.
    passed_in_query = np.zeros(alignment_count, np.int64)
    passed_in_target = np.zeros(alignment_count, np.int64)
    for alignment, counts, letters in operations:
        # A clip's count may be of any size, but advances nothing.
        query_steps = np.where(_ADVANCES_QUERY[letters], counts, 0).astype(np.int64, copy=False)
        target_steps = np.where(_ADVANCES_TARGET[letters], counts, 0).astype(np.int64, copy=False)
        firsts = np.flatnonzero(changes(alignment))
        query_offset = _advance(passed_in_query, query_steps, alignment, firsts)
        target_offset = _advance(passed_in_target, target_steps, alignment, firsts)
        kind = _KIND_OF_LETTER[letters]
        kept = np.flatnonzero((kind >= 0) & (query_steps > 0))
        yield _Runs(alignment[kept], query_offset[kept], target_offset[kept], query_steps[kept], kind[kept])


def _advance(passed: Integers, steps: Integers, alignment: Integers, firsts: Integers) -> Integers:
    """Return each operation's offset on one side of its alignment, and add the steps to `passed`.

    `firsts` are the first operations of the alignments. Steps of 2, 3 in one alignment, and 4, 1 in another
    that has passed 10 bases before, give the offsets 0, 2, 10 and 14.
    """
    running_total = offsets(steps)
    correction = passed[alignment[firsts]] - running_total[firsts]
    operation_counts = np.diff(firsts, append=len(steps))
    passed[alignment[firsts]] += np.add.reduceat(steps, firsts)
    return np.asarray(running_total + np.repeat(correction, operation_counts))


def _cut_into_chunks(runs: _Runs) -> Iterator[_Runs]:
    """Yield the runs in groups of `_CHUNK_BASES` bases. A run that crosses the end of one is split."""
    ends = np.cumsum(runs.length)
    starts = ends - runs.length
    for chunk_start in range(0, int(runs.length.sum()), _CHUNK_BASES):
        chunk_end = chunk_start + _CHUNK_BASES
        within = slice(np.searchsorted(ends, chunk_start, "right"), np.searchsorted(starts, chunk_end))
        skipped = np.maximum(chunk_start - starts[within], 0)
        yield _Runs(
            alignment=runs.alignment[within],
            query_offset=runs.query_offset[within] + skipped,
            target_offset=runs.target_offset[within] + skipped,
            length=np.minimum(ends[within], chunk_end) - starts[within] - skipped,
            kind=runs.kind[within],
        )


def _read_both_sides(runs: _Runs, queries: Stretches, targets: Stretches) -> tuple[Bytes, Bytes]:
    """Read the bases under the runs. Those between two insertions or deletions are read as one piece."""
    run_starts = offsets(runs.length)
    firsts = np.flatnonzero(
        changes(runs.alignment, runs.query_offset - run_starts, runs.target_offset - run_starts)
    )
    alignment = runs.alignment[firsts]
    sizes = np.add.reduceat(runs.length, firsts)
    return (
        _read_pieces(queries, alignment, runs.query_offset[firsts], sizes),
        _read_pieces(targets, alignment, runs.target_offset[firsts], sizes),
    )


def _read_pieces(side: Stretches, alignment: Integers, piece_offsets: Integers, sizes: Integers) -> Bytes:
    """Read these pieces of the ranges and join them, each in the direction in which its CIGAR meets it."""
    contig_index = side.contig_index[alignment]
    inverted = side.inverted[alignment]
    starts = np.where(
        inverted, side.end[alignment] - piece_offsets - sizes, side.start[alignment] + piece_offsets
    )
    ends = starts + sizes

    # Forward pieces that follow each other closely share one read, and are sliced out of it.
    starts_a_read = changes(contig_index, inverted) | inverted
    starts_a_read[1:] |= (starts[1:] < ends[:-1]) | (starts[1:] > ends[:-1] + _LARGEST_GAP)
    read_start = starts[starts_a_read][np.cumsum(starts_a_read) - 1]
    slices = list(map(slice, (starts - read_start).tolist(), (ends - read_start).tolist()))

    pieces: list[bytes] = []
    reads = zipped(contig_index[starts_a_read], starts[starts_a_read], inverted[starts_a_read])
    for (first, stop), (index, start, is_inverted) in zip(run_bounds(starts_a_read), reads, strict=True):
        bases = side.contigs[index].bases(start, start + slices[stop - 1].stop)
        if is_inverted:
            pieces.append(reverse_complement(bases))
        else:
            pieces += map(bases.__getitem__, slices[first:stop])
    return np.frombuffer(b"".join(pieces), np.uint8)
