"""Rows, and IDs, that came before."""

from collections.abc import Iterator

import numpy as np

from pfflint import Callset, Finding, Findings, Fix, Related, Row, Span, Table, rule
from pfflint.arrays import Integers, changes
from pfflint.wording import short

from .._edits import deletion
from ..causes import DOUBLED_LAST_ROW, delete_doubled, doubled_help
from ._common import is_positioned, stretch_identity


def _repeats(rows: Table[Row], digests: Integers) -> tuple[Table[Row], Integers]:
    """The rows whose digest came before, and for each, the line in which it came first. A 0 is no digest."""
    in_order = np.sort(digests)
    at = np.flatnonzero(np.isin(digests, in_order[~changes(in_order) & (in_order != 0)]))
    _, firsts, index = np.unique(digests[at], return_index=True, return_inverse=True)
    is_repeat = at != at[firsts[index]]
    return rows.take(at[is_repeat]), rows.line_number[at[firsts[index]][is_repeat]]


@rule("PFF301", "warning", supersedes=["duplicate-id", "row-order", "range-overlap", "synteny-order"])
def duplicate_row(callset: Callset) -> Iterator[Findings]:
    """A row has the same ranges in the same columns as an earlier one.

    Whatever sums up the file then counts these bases twice. In `ann`, the type and the genotypes
    must be the same too.

    Bad:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10
        SYN⇥1:x:1-10⇥1:x:1-10

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10
    """
    rows, firsts = _repeats(rows := callset.rows, rows.digest)

    def fix(nth: int) -> Fix:
        if rows.is_doubled[nth]:
            return delete_doubled(rows[nth])
        line, bases = rows.line_number.item(nth), rows.length.item(nth)
        return deletion("Delete the repeated row", line, bases, safe=False)

    yield Findings(
        rows.line_number,
        lambda nth: _repeated_row(rows[nth], firsts.item(nth)),
        bases=rows.length,
        causes={DOUBLED_LAST_ROW.name: rows.is_doubled},
        fix=fix,
        has_safe_fix=rows.is_doubled,
    )


def _repeated_row(row: Row, first: int) -> Finding:
    ranges = (each for each in row.ranges if not each.repeats_target)
    places = (stretch_identity(each.organism.name, each.sequence, each.start, each.end) for each in ranges)
    return Finding(
        row.line.span(),
        f"this row has the same ranges as line {first}",
        doubled_help(row) if row.is_doubled else "Delete one of the two, or these bases are counted twice.",
        related=Related(Span(first, 0, 0), "the earlier row"),
        identity=" ".join(places),
    )


@rule("PFF302", "warning", when=is_positioned)
def duplicate_id(callset: Callset) -> Iterator[Findings]:
    """In `bed` and `psf`, one ANN is used twice on a chromosome.

    Tables that are joined on it will mix up the two regions. The numbers may start again on each
    chromosome, as they do in msyd 0.30.

    Bad:
        #CHR⇥START⇥END⇥ANN⇥A
        Chr1⇥1⇥10⇥CORESYN1⇥Chr1:1-10,ref
        Chr1⇥11⇥20⇥CORESYN1⇥Chr1:11-20,ref

    Good:
        #CHR⇥START⇥END⇥ANN⇥A
        Chr1⇥1⇥10⇥CORESYN1⇥Chr1:1-10,ref
        Chr1⇥11⇥20⇥CORESYN2⇥Chr1:11-20,ref
    """
    rows, firsts = _repeats(rows := callset.rows, rows.id_digest)
    yield Findings(rows.line_number, lambda nth: _repeated_id(rows[nth], firsts.item(nth)))


def _repeated_id(row: Row, first: int) -> Finding:
    assert row.annotation
    return Finding(
        row.annotation.span,
        f"{short(row.annotation.text)} is already used on {short(row.chromosome or '')}, in line {first}",
        "Give each row of a chromosome a number of its own. Were two callsets joined?",
        related=Related(Span(first, 0, 0), "first use"),
        identity=f"{row.chromosome} {row.annotation.text.upper()}",
    )
