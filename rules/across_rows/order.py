"""Rows that are out of order, and ranges that lie on the wrong side of a core region."""

from collections.abc import Iterable, Iterator

import numpy as np

from pfflint import Callset, Finding, Findings, Range, Related, Span, Table, rule
from pfflint.arrays import Flags, Integers, changes
from pfflint.wording import short

from .._sorted_rows import SortedRows, find_sorted_rows
from ..causes import SORT_WITHOUT_HARM, SORTED_ROWS, UNRELATED_RANGE
from ..misplaced.causes import MisplacedRanges, Misplacements, blame_region, note_misplaced_ranges
from ._common import is_ascending, is_positioned, stretch_identity
from ._stale import with_stale_rows

_SORT_THE_ROWS = (
    "Move rows until those of each CHR are together and ascend by START, or tabix will refuse the file. "
    "A row whose CHR is '.' stays below the row that it follows."
)
_IS_COLLINEAR = "Synteny is collinear, so one of the two ranges is misplaced."
_WITH_GENOMES = "If --fix does not move it to where its CIGARs are true, leave it out of any analysis."
_WITHOUT_GENOMES = "If they have CIGARs, give the genomes, and --fix can move it. Otherwise leave it out."


@rule("PFF303", "warning", when=is_positioned, supersedes=["synteny-order"])
def row_order(callset: Callset) -> Iterator[Findings]:
    """In `bed` and `psf`, the rows are not sorted by position, or a chromosome's rows are split.

    tabix refuses such a file, and tools that read it in one pass miss rows. It is also reported, once, if
    sorting has moved all realigned rows to one end of the file.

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
        return Finding(callset.row(faults[nth][0]).line.span(), faults[nth][1], _SORT_THE_ROWS)

    yield with_stale_rows(callset, Findings(np.array([line for line, _ in faults]), describe))
    if sorted_rows := callset.shared(find_sorted_rows):
        finding = _describe_sorting(callset, sorted_rows)
        yield Findings(sorted_rows.lines[:1], lambda _: finding, causes={SORTED_ROWS.name: True})


def _describe_sorting(callset: Callset, sorted_rows: SortedRows) -> Finding:
    side = "above" if sorted_rows.are_above else "below"
    return Finding(
        callset.row(sorted_rows.lines[0]).line.span(),
        f"all {len(sorted_rows.lines)} realigned rows stand {side} the others, as sort leaves them, "
        "but they belong between different core rows",
        "Go back to the file as msyd wrote it, since only their places say where these rows lie on the "
        f"reference. This sorts that file, and keeps each below the row that it follows: {SORT_WITHOUT_HARM}",
        identity="sorted",
    )


def _faults(lines: list[int], chromosomes: list[str], starts: list[int]) -> Iterator[tuple[int, str]]:
    latest: dict[str, tuple[int, int]] = {}  # The line and START of each chromosome's latest row.
    above = ["", *chromosomes]
    for line, chromosome, previous, start in zip(lines, chromosomes, above, starts, strict=False):
        earlier, earlier_start = latest.get(chromosome, (0, 0))
        if start >= 0 or not earlier:
            latest[chromosome] = line, max(start, 0)
        if earlier and chromosome != previous:
            yield line, f"{short(chromosome)}, last in line {earlier}, returns after {short(previous)}"
        elif 0 <= start < earlier_start:
            yield line, f"START is {start}, but line {earlier} already starts at {earlier_start}"


@rule("PFF305", "warning", when=is_positioned, note=note_misplaced_ranges)
def synteny_order(
    callset: Callset, notes: Iterable[MisplacedRanges], superseded: Integers
) -> Iterator[Findings]:
    """In `bed` and `psf`, a sample's range lies on the wrong side of a core region.

    It lies wholly before the sample's range in the previous CORESYN row on that sequence, or, unless
    it is CORESYN itself, wholly after that in the next. Synteny is collinear, so one of the two is
    misplaced. msyd's `--realign` does this. Rows of different chromosomes are not compared.

    Bad:
        #CHR⇥START⇥END⇥ANN⇥A⇥B
        Chr1⇥11⇥20⇥CORESYN1⇥Chr1:11-20,ref⇥Chr1:11-20,ref
        Chr1⇥21⇥30⇥MERASYN2⇥Chr1:1-10,ref⇥-

    Good:
        #CHR⇥START⇥END⇥ANN⇥A⇥B
        Chr1⇥11⇥20⇥CORESYN1⇥Chr1:11-20,ref⇥Chr1:11-20,ref
        Chr1⇥21⇥30⇥MERASYN2⇥Chr1:21-30,ref⇥-
    """
    if callset.shared(find_sorted_rows):
        return
    misplacements = Misplacements(notes)
    for group in callset.ranges():
        if not is_ascending(group):
            is_compared = group.covers_bases & (group.organism_index > 0)
            ranges = group.take(np.flatnonzero(is_compared & ~np.isin(group.line_number, superseded)))
            yield with_stale_rows(callset, _misplaced(ranges, misplacements))


def _misplaced(ranges: Table[Range], misplacements: Misplacements) -> Findings:
    is_core = ranges.row.is_type("CORESYN")
    # With core ranges at 1 and 4, range 2 has passed one, so it lies between cores[0] and cores[1].
    cores, passed = np.append(np.flatnonzero(is_core), -1), np.cumsum(is_core)
    before, after = cores[passed - is_core - 1], cores[passed]
    is_low = _if_compared(ranges, before, ranges.end <= ranges.start[before])
    is_high = _if_compared(ranges, after, ~is_core & (ranges.start >= ranges.end[after]))

    found = np.flatnonzero(is_low | is_high)
    misplaced, core_lines = ranges.take(found), ranges.line_number[np.where(is_low, before, after)[found]]
    is_unrelated = misplacements.defects_of(misplaced).is_unrelated

    def describe(nth: int) -> Finding:
        finding = _on_the_wrong_side(misplaced[nth], core_lines.item(nth))
        return finding._replace(help=blame_region(finding.span.line)) if is_unrelated[nth] else finding

    causes = {UNRELATED_RANGE.name: is_unrelated}
    return Findings.at(misplaced, describe, causes=causes, indirect_causes=[UNRELATED_RANGE.name])


def _if_compared(ranges: Table[Range], cores: Integers, is_misplaced: Flags) -> Flags:
    """Clear the ranges whose core range is on another track or chromosome, or in their own row."""
    is_misplaced &= (cores >= 0) & (ranges.track_index[cores] == ranges.track_index)
    if is_misplaced.any():
        chromosome, line = ranges.row.chromosome_index, ranges.line_number
        is_misplaced &= ((chromosome == chromosome[cores]) | (chromosome < 0)) & (line != line[cores])
    return is_misplaced


def _on_the_wrong_side(range: Range, core_line: int) -> Finding:
    side, row = ("before", "previous") if core_line < range.line_number else ("after", "next")
    return Finding(
        range.coordinates_span,
        f"{range} of {short(range.organism.name)} lies wholly {side} its range "
        f"in the {row} CORESYN row, in line {core_line}",
        f"{_IS_COLLINEAR} {_WITH_GENOMES if range.row.file.genomes else _WITHOUT_GENOMES}",
        related=Related(Span(core_line, 0, 0), "the CORESYN row"),
        identity=stretch_identity(range.organism.name, range.sequence, range.start, range.end),
        range=range,
    )
