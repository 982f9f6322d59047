"""What the genomes say of a callset as a whole. It is known only once all rows have been read."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

EVIDENCE = ("confirmed", "similar", "contradicted", "unchecked")
Alternative = Literal["sample", "strand", "sequence", "start", "flipped", "exchanged", "nearby", "reference"]


class SequenceMismatch(NamedTuple):
    """A sequence of one column, most of whose ranges on the reference do not fit its genome."""

    first_line: int  # That of the first range that fails.
    failing: int  # How many ranges fail.
    judged: int  # How many could be compared with the genome.
    bases: int  # How many bases the failing ranges have.
    target: str  # The reference's sequence that they are aligned to.
    alternative: Alternative | None = None
    """What fits instead: another `sample`, the other `strand`, another `sequence`, another `start`,
    that `flipped`, a place `nearby`, or the range and its target `exchanged`.
    It is `reference` if every column fails, and None if nothing fits."""
    fitting: str = ""  # The name of that other sample or sequence.
    is_tried: bool = True  # False if it only takes the alternative of the column's larger sequences.


class DissimilarRun(NamedTuple):
    """Ranges that follow each other on one sequence, and do not resemble their targets."""

    first_line: int  # That of its first range.
    last_line: int  # That of its last.
    ranges: int  # How many it has.
    bases: int  # How many bases they have.


class GenomeProblems(NamedTuple):
    """A key is an index into `header.organisms`, and a sequence's name."""

    mismatches: Mapping[tuple[int, str], SequenceMismatch] = {}  # The sequences that do not fit.
    runs: Mapping[tuple[int, str], Sequence[DissimilarRun]] = {}  # The runs on all other sequences.
    reference_is_wrong: bool = False

    def run_at(self, organism: int, sequence: str, line: int) -> DissimilarRun | None:
        """The run of that sequence which reaches over this line."""
        runs = self.runs.get((organism, sequence), ())
        index = bisect_right(runs, line, key=lambda run: run.first_line) - 1
        return runs[index] if index >= 0 and line <= runs[index].last_line else None
