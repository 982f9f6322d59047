"""Report rows that are out of order, and ranges that lie on the wrong side of a core region."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from pfflint import Callset, Finding, Findings, Range, Related, Span, Table, rule
from pfflint.arrays import Flags, Integers, changes, zipped
from pfflint.wording import short

from .._sorted_rows import SortedRows, find_sorted_rows
from ..causes import SORT_WITHOUT_HARM, SORTED_ROWS, UNRELATED_RANGE
from ..misplaced.causes import MisplacedRanges, Misplacements, blame_region, note_misplaced_ranges
from ._common import format_identity, has_positions, is_ascending
from ._stale import explain_stale_rows

_SORT_THE_ROWS = (
    "Move rows until the rows of each chromosome stand together, in the order of their START. Otherwise "
    "tabix will refuse the file. Keep each row whose CHR is '.' below the row that it follows."
)
_IS_COLLINEAR = "Syntenic regions have the same order in every genome, so one of the two ranges is misplaced."
_WITH_GENOMES = (
    "Try --fix, which moves a realigned range to where its CIGAR agrees with the genomes. If the misplaced "
    "range is not moved, leave it out of any analysis."
)
_WITHOUT_GENOMES = (
    "If the ranges have CIGARs, pass the genomes with --genome ref=FASTA --genomes SHEET, so that --fix can "
    "look for the right place. If the misplaced range cannot be moved, leave it out of any analysis."
)


class _RowPosition(NamedTuple):
    line: int
    chromosome: str
    start: int
    """START as written, or -1 if the row has none."""


class _RowOutOfOrder(NamedTuple):
    line: int
    message: str


@rule("PFF303", "warning", when=has_positions, supersedes=["synteny-order"])
def row_order(callset: Callset) -> Iterator[Findings]:
    """The rows are not sorted by position, or the rows of one chromosome do not stand together.

    tabix refuses such a file, and tools that read it in one pass miss rows. Put the rows in order, but
    keep each realigned row (one whose CHR is `.`) below the row that it follows. This rule applies to
    the `bed` and `psf` dialects.

    A plain `sort` moves all realigned rows to one end of the file. The rule reports that once, with the
    cause `sorted-rows`.

    Bad:
        #CHR⇥START⇥END⇥ANN⇥A
        Chr1⇥11⇥20⇥CORESYN2⇥Chr1:11-20,ref
        Chr1⇥1⇥10⇥CORESYN1⇥Chr1:1-10,ref

    Good:
        #CHR⇥START⇥END⇥ANN⇥A
        Chr1⇥1⇥10⇥CORESYN1⇥Chr1:1-10,ref
        Chr1⇥11⇥20⇥CORESYN2⇥Chr1:11-20,ref
    """
    faults = list(_find_rows_out_of_order(_list_ends_of_runs(callset)))

    def describe(index: int) -> Finding:
        fault = faults[index]
        return Finding(callset.row(fault.line).line.span(), fault.message, _SORT_THE_ROWS)

    yield explain_stale_rows(callset, Findings(np.array([fault.line for fault in faults]), describe))
    if sorted_rows := callset.shared(find_sorted_rows):
        finding = _describe_sorting(callset, sorted_rows)
        yield Findings(sorted_rows.lines[:1], lambda _: finding, causes={SORTED_ROWS.name: True})


def _list_ends_of_runs(callset: Callset) -> list[_RowPosition]:
    """List the first and the last row of each run of rows that are in order. No other row matters.

    On one chromosome, the STARTs 1 5 9 3 7 8 are two runs, and give the rows with 1, 9, 3 and 8.
    Rows without CHR are passed over, and a row without START ends its run.
    """
    rows = callset.rows
    lines = rows.line_number
    chromosomes = rows.chromosome_index
    starts = rows.start_coordinate
    has_chromosome = chromosomes >= 0
    if not has_chromosome.all():
        lines = lines[has_chromosome]
        chromosomes = chromosomes[has_chromosome]
        starts = starts[has_chromosome]

    is_first = changes(chromosomes)
    is_first[1:] |= (starts[1:] < starts[:-1]) | (starts[:-1] < 0)
    is_last = np.roll(is_first, -1)
    ends = np.flatnonzero(is_first | is_last)
    return [
        _RowPosition(line, callset.chromosomes[chromosome], start)
        for line, chromosome, start in zipped(lines[ends], chromosomes[ends], starts[ends])
    ]


def _find_rows_out_of_order(rows: Iterable[_RowPosition]) -> Iterator[_RowOutOfOrder]:
    """Compare each row with the latest of its chromosome that has a START, or else with the first."""
    latest: dict[str, _RowPosition] = {}
    chromosome_above = ""
    for row in rows:
        earlier = latest.get(row.chromosome)
        if earlier and row.chromosome != chromosome_above:
            message = (
                f"the rows of {short(row.chromosome)} stop at line {earlier.line}, and go on here after "
                f"rows of {short(chromosome_above)}"
            )
            yield _RowOutOfOrder(row.line, message)
        elif earlier and 0 <= row.start < earlier.start:
            message = (
                f"this row starts at {row.start}, but comes after line {earlier.line}, which starts at "
                f"{earlier.start}"
            )
            yield _RowOutOfOrder(row.line, message)
        if row.start >= 0 or not earlier:
            latest[row.chromosome] = row
        chromosome_above = row.chromosome


def _describe_sorting(callset: Callset, sorted_rows: SortedRows) -> Finding:
    side = "above" if sorted_rows.are_above else "below"
    return Finding(
        callset.row(sorted_rows.lines[0]).line.span(),
        f"all {len(sorted_rows.lines)} realigned rows stand {side} the other rows, as they do after "
        "sorting, but they belong between different core rows",
        "Go back to the file as msyd wrote it, because only a realigned row's place in the file says where "
        "it lies on the reference. If you need that file sorted, this command keeps each realigned row "
        f"below the row that it follows: {SORT_WITHOUT_HARM}",
        identity="sorted",
    )


@rule("PFF305", "warning", when=has_positions, note=note_misplaced_ranges)
def synteny_order(
    callset: Callset, notes: Iterable[MisplacedRanges], superseded: Integers
) -> Iterator[Findings]:
    """A sample's range lies on the wrong side of a core region.

    Syntenic regions have the same order in every genome. A sample's range must therefore lie after its
    range in the previous CORESYN row, and before its range in the next one. If it lies wholly on the
    wrong side, one of the two ranges is misplaced, usually by msyd's `--realign`. With the genomes,
    `--fix` can often move it. Otherwise leave the misplaced range out of any analysis.

    This rule applies to the `bed` and `psf` dialects. It compares only ranges on the same sequence, in
    rows of the same chromosome. A CORESYN row is compared only with the previous one.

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
        if is_ascending(group):
            continue
        is_of_sample = group.organism_index > 0
        # In these lines, a rule that takes the place of this one has reported the fault.
        is_superseded = np.isin(group.line_number, superseded)
        is_compared = group.covers_bases & is_of_sample & ~is_superseded
        ranges = group.take(np.flatnonzero(is_compared))
        yield explain_stale_rows(callset, _report_wrong_sides(ranges, misplacements))


def _report_wrong_sides(ranges: Table[Range], misplacements: Misplacements) -> Findings:
    is_core = ranges.row.is_type("CORESYN")
    previous_core, next_core = _find_neighbouring_cores(is_core)
    is_before = _keep_comparable(ranges, previous_core, ranges.end <= ranges.start[previous_core])
    is_after = _keep_comparable(ranges, next_core, ~is_core & (ranges.start >= ranges.end[next_core]))

    indices = np.flatnonzero(is_before | is_after)
    misplaced = ranges.take(indices)
    core_lines = ranges.line_number[np.where(is_before, previous_core, next_core)[indices]]
    is_unrelated = misplacements.defects_of(misplaced).is_unrelated

    def describe(index: int) -> Finding:
        finding = _describe_wrong_side(misplaced[index], core_lines.item(index))
        if is_unrelated[index]:
            return finding._replace(help=blame_region(finding.span.line))
        return finding

    causes = {UNRELATED_RANGE.name: is_unrelated}
    return Findings.at(misplaced, describe, causes=causes, indirect_causes=[UNRELATED_RANGE.name])


def _find_neighbouring_cores(is_core: Flags) -> tuple[Integers, Integers]:
    """Return, for each range, the index of the core range before it and of the one after it, or -1.

    index      0   1   2   3   4
    is_core   no yes  no yes  no
    previous  -1  -1   1   1   3
    next       1   3   3  -1  -1
    """
    # The -1 at the end is found both by an index past the last core and by the index -1.
    cores = np.append(np.flatnonzero(is_core), -1)
    cores_so_far = np.cumsum(is_core)
    cores_before: Integers = cores_so_far - is_core
    return cores[cores_before - 1], cores[cores_so_far]


def _keep_comparable(ranges: Table[Range], cores: Integers, is_misplaced: Flags) -> Flags:
    """Clear in `is_misplaced` the ranges whose core is on another track or chromosome, or in their row."""
    is_misplaced &= (cores >= 0) & (ranges.track_index[cores] == ranges.track_index)
    if is_misplaced.any():
        chromosome = ranges.row.chromosome_index
        may_share_chromosome = (chromosome == chromosome[cores]) | (chromosome < 0)
        is_in_other_row = ranges.line_number != ranges.line_number[cores]
        is_misplaced &= may_share_chromosome & is_in_other_row
    return is_misplaced


def _describe_wrong_side(misplaced: Range, core_line: int) -> Finding:
    if core_line < misplaced.line_number:
        side = "before that sample's range in the previous"
    else:
        side = "after that sample's range in the next"
    sample = misplaced.organism.name
    advice = _WITH_GENOMES if misplaced.row.file.genomes else _WITHOUT_GENOMES
    return Finding(
        misplaced.coordinates_span,
        f"{misplaced} of {short(sample)} lies wholly {side} CORESYN row, in line {core_line}",
        f"{_IS_COLLINEAR} {advice}",
        related=Related(Span(core_line, 0, 0), "the CORESYN row"),
        identity=format_identity(sample, misplaced.sequence, misplaced.start, misplaced.end),
        range=misplaced,
    )
