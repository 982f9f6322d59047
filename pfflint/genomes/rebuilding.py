"""Rebuild an alignment from SyRI's lines, and cut out the part that lies under a row.

The walk starts at the first pair of bases of a SYNAL, and follows the differences that lie on its diagonal:

    SYNAL  ref 1-10, sample 1-11      reference  ACGTA--CGTAC
    SNP    ref 3, sample 3            sample     ACTTATTCG-AC
    INS    ref 5, sample 5-7          CIGAR      2=1X2=2I2=1D2=
    DEL    ref 7-8, sample 9

No base of a genome goes into the CIGAR, so comparing it with the genomes is a real test.
"""

from bisect import bisect_left, bisect_right
from typing import NamedTuple

import numpy as np

from pfflint.coordinates import ADVANCES_QUERY, ADVANCES_TARGET, Locus
from pfflint.genomes.syri import SyriFile, SyriLine, read_differences


class RebuiltRange(NamedTuple):
    """A sample's range and its CIGAR, as SyRI's file gives them."""

    locus: Locus  # Its interbase stretch of the sample's sequence.
    cigar: str  # How it aligns to the target.


class Operation(NamedTuple):
    """One operation of a CIGAR, and where it starts on each side."""

    length: int
    letter: str
    ref_start: int
    sample_start: int


def walk_alignment(synal: SyriLine, differences: list[SyriLine]) -> list[Operation] | None:
    """List the operations of a whole SYNAL. None if its differences do not lead to its last pair of bases."""
    walk = _Walk(synal.ref_start, synal.sample_start)
    # A SNP may be the base before an insertion or a deletion, so it comes first.
    for line in sorted(differences, key=lambda line: (line.ref_start, line.type != "SNP", line.sample_start)):
        # The lines of a SYN also have those of its other alignments, which may overlap this one.
        if line.sample_start - line.ref_start != walk.diagonal:
            continue
        start = line.ref_start if line.type == "SNP" else line.ref_start + 1
        if not walk.on_reference <= start < synal.ref_end:
            continue
        walk.add(start - walk.on_reference, "=")
        if line.type == "SNP":
            walk.add(1, "X")
        elif line.type == "INS":
            walk.add(line.sample_end - line.sample_start - 1, "I")
        else:
            walk.add(line.ref_end - start, "D")
    walk.add(synal.ref_end - walk.on_reference, "=")
    has_arrived = (walk.on_reference, walk.in_sample) == (synal.ref_end, synal.sample_end)
    return walk.operations if has_arrived else None


def cut_alignment(operations: list[Operation], target: Locus, sequence: str) -> RebuiltRange | None:
    """Cut out the part under a stretch of the reference. None if the sample has no base there.

    As in msyd's rows, an insertion just before or after that stretch is left out.
    """
    first = bisect_right(operations, target.start, key=lambda operation: operation.ref_start) - 1
    stop = bisect_left(operations, target.end, key=lambda operation: operation.ref_start)
    head = operations[first]
    skipped = target.start - head.ref_start if head.letter in ADVANCES_QUERY else 0
    start = head.sample_start + skipped
    part = _Walk(target.start, start)
    for operation in operations[first:stop]:
        if operation.letter == "I":
            part.add(operation.length, "I")
        else:
            end = min(operation.ref_start + operation.length, target.end)
            part.add(end - part.on_reference, operation.letter)
    if part.in_sample == start:
        return None
    cigar = "".join(f"{operation.length}{operation.letter}" for operation in part.operations)
    return RebuiltRange(Locus(sequence, start, part.in_sample), cigar)


def rebuild_ranges(file: SyriFile, wanted: list[tuple[Locus, Locus]]) -> list[RebuiltRange | None]:
    """Rebuild each range from the SYNAL that holds its target. Each pair is a written range and its target.

    Raises UnreadableSyriError.
    """
    indices = [_find_synal(file, written, target) for written, target in wanted]
    needed = sorted({index for index in indices if index is not None})
    synals = [file.synal(index) for index in needed]
    differences = read_differences(file.path, synals) if synals else []
    walks = dict(zip(needed, map(walk_alignment, synals, differences), strict=True))
    rebuilt = []
    for index, (written, target) in zip(indices, wanted, strict=True):
        operations = None if index is None else walks[index]
        rebuilt.append(cut_alignment(operations, target, written.sequence) if operations else None)
    return rebuilt


def _find_synal(file: SyriFile, written: Locus, target: Locus) -> int | None:
    """Of the alignments that hold the target, find the one nearest to where the range is written.

    No other is tried, since a tandem copy could fit a genome in which the right one was polished.
    """
    if written.sequence not in file.names or target.sequence not in file.names:
        return None
    on_reference = file.on_reference
    in_sample = file.in_sample
    candidates = np.flatnonzero(
        (on_reference.sequence == file.names.index(target.sequence))
        & (on_reference.start <= target.start)
        & (target.end <= on_reference.end)
        & (in_sample.sequence == file.names.index(written.sequence))
    )

    def distance(index: int) -> tuple[int, int]:
        synal = file.synal(index)
        overhang = max(synal.sample_start - written.start, written.end - synal.sample_end, 0)
        expected_start = synal.sample_start + (target.start - synal.ref_start)
        return overhang, abs(written.start - expected_start)

    return min(candidates.tolist(), key=distance, default=None)


class _Walk:
    """A CIGAR that grows, and the next position on each side."""

    def __init__(self, ref_start: int, sample_start: int) -> None:
        self.on_reference = ref_start
        self.in_sample = sample_start
        self.operations: list[Operation] = []

    @property
    def diagonal(self) -> int:
        return self.in_sample - self.on_reference

    def add(self, length: int, letter: str) -> None:
        if length <= 0:
            return
        if self.operations and self.operations[-1].letter == letter:
            last = self.operations[-1]
            self.operations[-1] = last._replace(length=last.length + length)
        else:
            self.operations.append(Operation(length, letter, self.on_reference, self.in_sample))
        if letter in ADVANCES_TARGET:
            self.on_reference += length
        if letter in ADVANCES_QUERY:
            self.in_sample += length
