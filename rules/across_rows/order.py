"""Rows that are out of order."""

from collections.abc import Iterator

import numpy as np

from pfflint import Callset, Finding, Findings, rule
from pfflint.arrays import changes
from pfflint.wording import short

from ._common import is_positioned
from ._stale import with_stale_rows

_HELP = (
    "Move rows until those of each CHR are together and ascend by START, or tabix will refuse the file. "
    "A row whose CHR is '.' stays below the row that it follows."
)


@rule("PFF303", "warning", when=is_positioned, supersedes=["synteny-order"])
def row_order(callset: Callset) -> Iterator[Findings]:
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
    rows = callset.rows
    lines, chromosomes, starts = rows.line_number, rows.chromosome_index, rows.start_coordinate
    if (has_chromosome := chromosomes >= 0).sum() < len(lines):
        lines, chromosomes, starts = (each[has_chromosome] for each in (lines, chromosomes, starts))
    # Of rows that follow each other in order, only the first and the last matter.
    is_break = changes(chromosomes)
    is_break[1:] |= (starts[1:] < starts[:-1]) | (starts[:-1] < 0)
    at = np.flatnonzero(is_break | np.append(is_break[1:], True)[: len(lines)])
    names = [callset.chromosomes[each] for each in chromosomes[at].tolist()]
    faults = list(_faults(lines[at].tolist(), names, starts[at].tolist()))

    def describe(nth: int) -> Finding:
        return Finding(callset.row(faults[nth][0]).line.span(), faults[nth][1], _HELP)

    yield with_stale_rows(callset, Findings(np.array([line for line, _ in faults]), describe))


def _faults(lines: list[int], chromosomes: list[str], starts: list[int]) -> Iterator[tuple[int, str]]:
    latest: dict[str, tuple[int, int]] = {}  # The line and START of each chromosome's latest row.
    for line, chromosome, previous, start in zip(
        lines, chromosomes, ["", *chromosomes], starts, strict=False
    ):
        earlier, earlier_start = latest.get(chromosome, (0, 0))
        if start >= 0 or not earlier:
            latest[chromosome] = line, max(start, 0)
        if earlier and chromosome != previous:
            yield line, f"{short(chromosome)}, last in line {earlier}, returns after {short(previous)}"
        elif 0 <= start < earlier_start:
            yield line, f"START is {start}, but line {earlier} already starts at {earlier_start}"
