"""Rows that are out of order."""

from collections.abc import Iterator

import numpy as np

from pfflint import Batch, File, Finding, Findings, Row, rule
from pfflint.arrays import Integers
from pfflint.wording import short

from .._gaps import RowAt
from ._common import is_positioned

_HELP = (
    "Move rows until those of each CHR are together and ascend by START, or tabix will refuse the "
    "file. A row whose CHR is '.' stays below the row that it follows."
)


@rule("PFF303", "warning", when=is_positioned, supersedes=["synteny-order"])
class RowOrder:
    """In `bed` and `psf`, the rows are not sorted by position, or a chromosome's rows are split.

    tabix refuses such a file, and tools that read it in one pass miss rows.

    Bad:
        #CHR⇥START⇥END⇥ANN⇥A
        Chr1⇥11⇥20⇥CORESYN2⇥Chr1:11-20,ref
        Chr1⇥1⇥10⇥CORESYN1⇥Chr1:1-10,ref

    Good:
        #CHR⇥START⇥END⇥ANN⇥A
        Chr1⇥1⇥10⇥CORESYN1⇥Chr1:1-10,ref
        Chr1⇥11⇥20⇥CORESYN2⇥Chr1:11-20,ref
    """

    def __init__(self, file: File) -> None:
        self._chromosome = ""
        self._latest: dict[str, tuple[int, int]] = {}
        """The line and START of each chromosome's latest row."""

    @staticmethod
    def note(batch: Batch) -> tuple[list[str], list[Integers]]:
        rows = batch.columns(Row)
        columns = rows.line_number, rows.chromosome_index, rows.start_coordinate
        lines, names, starts = (each[rows.chromosome_index >= 0] for each in columns)
        # Of rows that follow each other in order, only the first and the last matter.
        follows = (names[1:] == names[:-1]) & (starts[1:] >= starts[:-1]) & (starts[:-1] >= 0)
        matters = np.ones(len(lines), np.bool_)
        matters[1:-1] = ~(follows[1:] & follows[:-1])
        return batch.chromosomes, [lines[matters], names[matters], starts[matters]]

    def check(self, noted: tuple[list[str], list[Integers]], row_at: RowAt) -> Iterator[Findings]:
        names, columns = noted
        lines, messages = [], []
        for line, index, start in zip(*(each.tolist() for each in columns), strict=True):
            if message := self._fault(line, names[index], start):
                lines.append(line)
                messages.append(message)
        yield Findings(
            np.array(lines), lambda nth: Finding(row_at(lines[nth]).line.span(), messages[nth], _HELP)
        )

    def _fault(self, line: int, chromosome: str, start: int) -> str | None:
        earlier, earlier_start = self._latest.get(chromosome, (0, 0))
        previous, self._chromosome = self._chromosome, chromosome
        if start >= 0 or not earlier:
            self._latest[chromosome] = line, max(start, 0)
        if earlier and chromosome != previous:
            return f"{short(chromosome)}, last in line {earlier}, returns after {short(previous)}"
        if 0 <= start < earlier_start:
            return f"START is {start}, but line {earlier} already starts at {earlier_start}"
        return None
