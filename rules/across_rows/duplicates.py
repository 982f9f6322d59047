"""Report rows, and IDs, that came before."""

from collections.abc import Iterator

import numpy as np

from pfflint import Callset, Finding, Findings, Fix, Related, Row, Span, Table, rule
from pfflint.arrays import Integers, changes
from pfflint.wording import short

from .._edits import delete_row
from ..causes import DOUBLED_LAST_ROW, advise_on_doubled_row, delete_doubled_row
from ._common import format_identity, has_positions

_NO_DIGEST = 0


@rule("PFF301", "warning", supersedes=["duplicate-id", "row-order", "range-overlap", "synteny-order"])
def duplicate_row(callset: Callset) -> Iterator[Findings]:
    """A row repeats the ranges of an earlier row.

    Any sum over the file then counts these bases twice, so delete one of the two rows. A row is a
    repeat if it has the same ranges in the same columns. In the `ann` dialect, its type and its
    genotypes must be the same too.

    Bad:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10
        SYN⇥1:x:1-10⇥1:x:1-10

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10
    """
    rows = callset.rows
    repeats, first_lines = _find_repeats(rows, rows.digest)

    def fix(index: int) -> Fix:
        if repeats.is_doubled[index]:
            return delete_doubled_row(repeats[index])
        line = repeats.line_number.item(index)
        return delete_row("Delete the repeated row", line, repeats.length.item(index), safe=False)

    yield Findings(
        repeats.line_number,
        lambda index: _describe_repeated_row(repeats[index], first_lines.item(index)),
        bases=repeats.length,
        causes={DOUBLED_LAST_ROW.name: repeats.is_doubled},
        fix=fix,
        has_safe_fix=repeats.is_doubled,
    )


def _describe_repeated_row(row: Row, first_line: int) -> Finding:
    if row.is_doubled:
        help = advise_on_doubled_row(row)
    else:
        help = "Delete one of the two rows, or these bases are counted twice."
    identities = (
        format_identity(row_range.organism.name, row_range.sequence, row_range.start, row_range.end)
        for row_range in row.ranges
        if not row_range.repeats_target
    )
    return Finding(
        row.line.span(),
        f"this row has the same ranges as line {first_line}",
        help,
        related=Related(Span(first_line, 0, 0), "the earlier row"),
        identity=" ".join(identities),
    )


@rule("PFF302", "warning", when=has_positions)
def duplicate_id(callset: Callset) -> Iterator[Findings]:
    """Two rows of one chromosome have the same ID in the ANN column.

    If you join tables on that ID, the two regions get mixed up. Give one of the rows a number that is
    not yet used. The numbers may start again on each chromosome, as they do in msyd 0.30. This rule
    applies to the `bed` and `psf` dialects.

    Bad:
        #CHR⇥START⇥END⇥ANN⇥A
        Chr1⇥1⇥10⇥CORESYN1⇥Chr1:1-10,ref
        Chr1⇥11⇥20⇥CORESYN1⇥Chr1:11-20,ref

    Good:
        #CHR⇥START⇥END⇥ANN⇥A
        Chr1⇥1⇥10⇥CORESYN1⇥Chr1:1-10,ref
        Chr1⇥11⇥20⇥CORESYN2⇥Chr1:11-20,ref
    """
    rows = callset.rows
    repeats, first_lines = _find_repeats(rows, rows.id_digest)
    yield Findings(
        repeats.line_number, lambda index: _describe_repeated_id(repeats[index], first_lines.item(index))
    )


def _describe_repeated_id(row: Row, first_line: int) -> Finding:
    assert row.annotation
    chromosome = short(row.chromosome or "")
    return Finding(
        row.annotation.span,
        f"the ID {short(row.annotation.text)} is already used on {chromosome}, in line {first_line}",
        "Give each row of a chromosome a number of its own. IDs can repeat when two callsets are joined.",
        related=Related(Span(first_line, 0, 0), "the first use of this ID"),
        identity=f"{row.chromosome} {row.annotation.text.upper()}",
    )


def _find_repeats(rows: Table[Row], digests: Integers) -> tuple[Table[Row], Integers]:
    """Return the rows whose digest came before, and for each the line in which it came first.

    Of the digests 7 0 9 7 0 7, the fourth and the sixth repeat the first. A 0 is no digest.
    """
    # A plain sort shows that most files have no repeats, so only the few that do are grouped.
    in_order = np.sort(digests)
    repeated_digests = in_order[~changes(in_order) & (in_order != _NO_DIGEST)]
    members = np.flatnonzero(np.isin(digests, repeated_digests))
    _, first_of_group, group = np.unique(digests[members], return_index=True, return_inverse=True)
    originals = members[first_of_group[group]]
    is_repeat = members != originals
    return rows.take(members[is_repeat]), rows.line_number[originals[is_repeat]]
