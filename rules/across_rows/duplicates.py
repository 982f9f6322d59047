"""Rows, and IDs, that came before."""

from collections.abc import Iterator

import numpy as np

from pfflint import Batch, Edit, File, Finding, Findings, Fix, Related, Row, Span, rule
from pfflint.arrays import Integers
from pfflint.wording import short

from .._doubled import delete_doubled, doubled_help
from .._gaps import RowAt
from ..causes import DOUBLED_LAST_ROW
from ._common import is_positioned, stretch_identity
from ._layers import Layers


def _first_lines(seen: Layers, lines: Integers, digests: Integers) -> Integers:
    """The line in which each digest came first. A 0 is no digest."""
    keys, firsts, key_index = np.unique(digests, return_index=True, return_inverse=True)
    first_lines = lines[firsts]
    for known, known_lines in seen:
        at = np.searchsorted(known, keys).clip(max=len(known) - 1)
        first_lines = np.where(known[at] == keys, known_lines[at].astype(np.int64), first_lines)
    is_new = first_lines == lines[firsts]
    seen.add(keys[is_new], first_lines[is_new])
    return np.where(digests == 0, lines, first_lines[key_index])


@rule("PFF301", "warning", supersedes=["duplicate-id", "row-order", "range-overlap", "synteny-order"])
class DuplicateRow:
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

    def __init__(self, file: File) -> None:
        self._seen = Layers()

    @staticmethod
    def note(batch: Batch) -> tuple[Integers, ...]:
        rows = batch.columns(Row)
        return rows.line_number, rows.digest, rows.is_doubled, rows.length

    def check(self, noted: tuple[Integers, ...], row_at: RowAt) -> Iterator[Findings]:
        firsts = _first_lines(self._seen, *noted[:2])
        lines, _, is_doubled, lengths, firsts = (each[firsts != noted[0]] for each in (*noted, firsts))

        def fix(nth: int) -> Fix:
            if is_doubled[nth]:
                return delete_doubled(row_at(lines.item(nth)))
            return Fix(
                "Delete the repeated row",
                [Edit(Span(lines.item(nth), 0, 0), None)],
                safe=False,
                effect=("removed", lengths.item(nth)),
            )

        yield Findings(
            lines,
            lambda nth: self._finding(row_at(lines.item(nth)), firsts.item(nth), is_doubled[nth]),
            bases=lengths,
            causes={DOUBLED_LAST_ROW.name: is_doubled},
            fix=fix,
            has_safe_fix=is_doubled,
        )

    @staticmethod
    def _finding(row: Row, first: int, is_doubled: bool) -> Finding:
        ranges = (each for each in row.ranges if not each.is_echo)
        return Finding(
            row.line.span(),
            f"this row has the same ranges as line {first}",
            doubled_help(row) if is_doubled else "Delete one of the two, or these bases are counted twice.",
            related=Related(Span(first, 0, 0), "the earlier row"),
            identity=" ".join(
                stretch_identity(each.organism.name, each.sequence, each.start, each.end) for each in ranges
            ),
        )


@rule("PFF302", "warning", when=is_positioned)
class DuplicateId:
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

    def __init__(self, file: File) -> None:
        self._seen = Layers()

    @staticmethod
    def note(batch: Batch) -> tuple[Integers, Integers]:
        rows = batch.columns(Row)
        return rows.line_number, rows.id_digest

    def check(self, digests: tuple[Integers, Integers], row_at: RowAt) -> Iterator[Findings]:
        lines, firsts = digests[0], _first_lines(self._seen, *digests)
        lines, firsts = lines[firsts != lines], firsts[firsts != lines]
        yield Findings(lines, lambda at: self._finding(row_at(lines.item(at)), firsts.item(at)))

    @staticmethod
    def _finding(row: Row, first: int) -> Finding:
        assert row.annotation
        return Finding(
            row.annotation.span,
            f"{short(row.annotation.text)} is already used on {short(row.chromosome or '')}, in line {first}",
            "Give each row of a chromosome a number of its own. Were two callsets joined?",
            related=Related(Span(first, 0, 0), "first use"),
            identity=f"{row.chromosome} {row.annotation.text.upper()}",
        )
