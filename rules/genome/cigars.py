"""CIGARs against the bases that they pair up."""

from collections.abc import Iterable, Iterator
from itertools import product

import numpy as np

from pfflint import Alignment, Batch, Callset, Finding, Findings, Fix, Range, Related, Row, rule
from pfflint.wording import counted, sentences, short

from ..causes import ONE_TOO_LOW, UNRELATED_RANGE
from ..misplaced.edits import is_sound, placed, ranges_in
from ..misplaced.findings import Faults, Remedy, faults_of_cigars, with_remedies
from ._bases import describe_base, is_left_to_mismatch, operation_at

_STEPS = (1, -1, 0)
_DIRECTIONS = {1: "1 base higher", -1: "1 base lower"}
_CHECK_THE_GENOMES = "Check that these are the genomes that msyd was given."


def _false_cigars(batch: Batch) -> Faults | None:
    alignments, ranges = batch.columns(Alignment), batch.columns(Range)
    queries, causes = alignments.query_index, {}
    if (is_false := (alignments.contradicted_bases > 0) & ~is_left_to_mismatch(batch)[queries]).any():
        region = ranges.region[queries]
        is_too_low = ~np.isin(region, region[~alignments.agrees_if_moved(1, 1)])
        is_too_low &= ~np.isin(region, ranges.region[ranges.touches_mismatch])
        is_unrelated = 3 * alignments.contradicted_bases >= alignments.compared_bases
        causes = {ONE_TOO_LOW.name: is_too_low, UNRELATED_RANGE.name: is_unrelated}
    return faults_of_cigars(batch, queries, is_false, causes)


@rule("PFF803", "error", when=lambda file: file.genomes, note=_false_cigars)
def cigar_sequence(callset: Callset, notes: Iterable[Faults]) -> Iterator[Findings]:
    """A CIGAR has `=` over bases that differ, or X over bases that are equal.

    The alignment is then false: a range is shifted, the column is mislabelled, or the genome is
    another version. Case, and bases other than A, C, G and T, are ignored. For a realigned region,
    the finding says where it belongs, if its CIGARs are true at just one place between the core rows.

    Given the genome of ref:
        >1
        AACCGGTTAC

    Given the genome of A:
        >1
        AACCGCTTAC

    Bad:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10,10=

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10,5=1X4=
    """
    return with_remedies(callset, notes, _contradiction, {ONE_TOO_LOW.name: _one_higher})


def _contradiction(range: Range, nth: int, cause: str | None, help: str) -> Finding:
    alignment = range.alignments[nth]
    assert alignment.target
    ours, theirs = alignment.contradiction_offsets
    span = alignment.operation_span(operation_at(alignment, ours))
    return Finding(
        span,
        f"the genomes contradict the CIGAR at {alignment.contradicted_bases} of "
        f"{counted(alignment.compared_bases, 'base')}: "
        f"{short(span.text)} says that the bases {'are equal' if span.text.endswith('=') else 'differ'}, "
        f"but {describe_base(alignment.query, ours)} and {describe_base(alignment.target, theirs)}",
        help or _help(alignment, cause),
        related=Related(alignment.target.span, "the target"),
        range=alignment.query,
    )


def _one_higher(query: Range) -> Remedy:
    release = "0.30" if query.row.header.dialect == "psf" else "0.20"
    help = sentences(
        "Every CIGAR of this region agrees with the genomes if you move all its ranges 1 base higher.",
        f"--realign puts them too low in msyd {release}." if query.is_realigned else "",
    )
    if (is_proven := _is_move_proven(query.row, query.region)) is None:
        return Remedy(help)
    places = tuple((each.slot, 1, 1) for each in ranges_in(query.row, query.region))
    edits, effect = placed(query.row, places), ("moved", (query.target or query).length)
    return Remedy(
        help, Fix("Move all ranges of the region 1 base higher", edits, safe=is_proven, effect=effect)
    )


def _is_move_proven(row: Row, region: int) -> bool | None:
    """Whether a CIGAR confirms each range, and no other move would do. None if it cannot be moved."""
    ranges = ranges_in(row, region)
    if not is_sound(row, ranges):
        return None
    alignments = [alignment for each in ranges for alignment in each.alignments]
    aligned = {each for alignment in alignments for each in (alignment.query, alignment.target)}
    if not all(each in aligned or each.repeats_target for each in ranges):
        return False
    if any(each.agrees_if_moved(step, 1) for each in alignments for step in (-1, 0)):
        return False
    return not any(
        all(any(each.agrees_if_moved(step, target_step) for step in _STEPS) for each in alignments)
        for target_step in (-1, 0)
    )


def _help(alignment: Alignment, cause: str | None) -> str:
    assert alignment.target
    for theirs, ours in product(_STEPS[::-1], _STEPS):
        if alignment.agrees_if_moved(ours, theirs):
            moves = [
                f"{what} {_DIRECTIONS[step]}"
                for what, step in (("this range", ours), ("the target", theirs))
                if step
            ]
            move = f"both ranges {_DIRECTIONS[ours]}" if ours == theirs else " and ".join(moves)
            consensus = alignment.query.row.consensus(alignment.target)
            if not theirs or (consensus and consensus.size == 1):
                return f"The whole alignment agrees with the genomes if you move {move}."
            return (
                f"This alignment would agree with the genomes with {move}. Other CIGARs share that target, "
                "so move it only if their genomes show the same. Otherwise align the region again."
            )
    if alignment.query.is_on_reference or alignment.query.touches_mismatch or not cause:
        return f"{_CHECK_THE_GENOMES} If they are, make the calls again."
    return (
        "The range seems to lie elsewhere, as --realign leaves some. pfflint looks for its place only if "
        f"all its region's genomes are given, and confirm the core rows around it. {_CHECK_THE_GENOMES}"
    )
