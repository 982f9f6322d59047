"""CIGARs against the bases that they pair up."""

from collections.abc import Iterable, Iterator
from itertools import product

from pfflint import Alignment, Batch, Callset, Finding, Findings, Range, Related, rule
from pfflint.wording import counted, sentences, short

from .._conventions import advise_on_shift
from ..causes import ONE_TOO_LOW, UNRELATED_RANGE
from ..misplaced.causes import find_defects_of_cigars
from ..misplaced.findings import Faults, faults_of_cigars, with_remedies
from ..misplaced.polishing import nearly_fits
from ..misplaced.remedies import CHECK_THE_GENOMES, NEARLY_FITS
from ._bases import describe_base, is_left_to_mismatch, operation_at

_NEEDS_CORES = "pfflint moves a region only if its genomes are given, and confirm the core rows around it."
_STEPS = (1, -1, 0)
_DIRECTIONS = {1: "1 base higher", -1: "1 base lower"}


def _false_cigars(batch: Batch) -> Faults | None:
    alignments = batch.columns(Alignment)
    queries = alignments.query_index
    is_false = (alignments.contradicted_bases > 0) & ~is_left_to_mismatch(batch)[queries]
    if not is_false.any():
        return None
    defects = find_defects_of_cigars(batch)
    causes = {ONE_TOO_LOW.name: defects.is_too_low, UNRELATED_RANGE.name: defects.is_unrelated}
    return faults_of_cigars(batch, queries, is_false, causes, rebuilds=True)


@rule("PFF803", "error", needs="genomes", note=_false_cigars)
def cigar_sequence(callset: Callset, notes: Iterable[Faults]) -> Iterator[Findings]:
    """A CIGAR has `=` over bases that differ, or X over bases that are equal.

    The alignment is then false: a range is shifted, the column is mislabelled, or the genome is
    another version. Case, and bases other than A, C, G and T, are ignored. For a realigned region,
    the finding says where between the core rows around it the CIGARs are true, or why it cannot tell.
    A range on the reference is rebuilt from SyRI's file, if the sheet names that.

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
    return with_remedies(callset, notes, _contradiction)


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


def _advise_on_reference(range: Range) -> str:
    """Another run of msyd would give the same CIGAR, so only SyRI's file can help."""
    if not range.row.header.layout.has_positions:
        return "leave this range out of any analysis."
    return (
        "--fix can rebuild the range from SyRI's file. For that, the sheet must name the file that msyd was "
        "given, and this sample's label and genome must be right. "
        "Otherwise leave the range out of any analysis."
    )


def _help(alignment: Alignment, cause: str | None) -> str:
    assert alignment.target
    if cause == ONE_TOO_LOW.name:
        return f"The CIGARs agree with the genomes 1 base higher. {_NEEDS_CORES} {CHECK_THE_GENOMES}"
    if nearly_fits(alignment):
        return NEARLY_FITS
    for theirs, ours in product(_STEPS[::-1], _STEPS):
        if alignment.agrees_if_moved(ours, theirs):
            steps = {"this range": ours, "the target": theirs}
            moves = [f"{what} {_DIRECTIONS[step]}" for what, step in steps.items() if step]
            move = f"both ranges {_DIRECTIONS[ours]}" if ours == theirs else " and ".join(moves)
            consensus = alignment.query.row.consensus(alignment.target)
            may_be_convention = ours == theirs and alignment.query.is_on_reference
            other = advise_on_shift(alignment.query.row.file.convention, ours) if may_be_convention else ""
            if not theirs or (consensus and consensus.size == 1):
                return sentences(f"The whole alignment agrees with the genomes if you move {move}.", other)
            return sentences(
                f"This alignment would agree with the genomes with {move}. Other CIGARs share that target, "
                "so move it only if their genomes show the same. Otherwise align the region again.",
                other,
            )
    if alignment.query.is_on_reference and not alignment.query.touches_mismatch:
        return f"{CHECK_THE_GENOMES} If they are, {_advise_on_reference(alignment.query)}"
    if alignment.query.touches_mismatch or not cause:
        return f"{CHECK_THE_GENOMES} If they are, make the calls again."
    return f"The range seems to lie elsewhere, as --realign leaves some. {_NEEDS_CORES} {CHECK_THE_GENOMES}"
