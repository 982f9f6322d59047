"""Compare CIGARs with the bases that they pair up."""

from collections.abc import Iterable, Iterator

from pfflint import Alignment, Batch, Callset, Finding, Findings, Range, Related, rule
from pfflint.wording import counted, sentences, short

from .._conventions import advise_on_shift
from ..causes import ONE_TOO_LOW, UNRELATED_RANGE
from ..misplaced.causes import find_defects_of_cigars
from ..misplaced.findings import Faults, note_cigar_faults, report_with_remedies
from ..misplaced.polishing import nearly_fits
from ..misplaced.remedies import CHECK_THE_GENOMES, NEARLY_FITS
from ._bases import describe_base, is_left_to_mismatch

_NEEDS_CORES = (
    "pfflint moves a region only if it has the genomes of all its samples, and if they confirm the core "
    "rows around it."
)
_QUERY_OPERATIONS = "MI=X"
# The moves that are tried, in this order. Other CIGARs may share the target, so it first stays where it is.
_TARGET_STEPS = (0, -1, 1)
_QUERY_STEPS = (1, -1, 0)
_DIRECTIONS = {1: "1 base higher", -1: "1 base lower"}


def _note_false_cigars(batch: Batch) -> Faults | None:
    alignments = batch.columns(Alignment)
    queries = alignments.query_index
    is_false = (alignments.contradicted_bases > 0) & ~is_left_to_mismatch(batch)[queries]
    if not is_false.any():
        return None
    defects = find_defects_of_cigars(batch)
    causes = {ONE_TOO_LOW.name: defects.is_too_low, UNRELATED_RANGE.name: defects.is_unrelated}
    return note_cigar_faults(batch, queries, is_false, causes, rebuilds=True)


@rule("PFF803", "error", needs="genomes", note=_note_false_cigars)
def cigar_sequence(callset: Callset, notes: Iterable[Faults]) -> Iterator[Findings]:
    """The genomes contradict a CIGAR: it has `=` where the bases differ, or X where they are equal.

    The alignment is then false. Usually the range is misplaced, the column has the wrong sample's name,
    or the genome is another version of the assembly. First check that you gave pfflint the genomes that
    msyd was given.

    For a realigned region, pfflint searches between the core rows around it for the place at which its
    CIGARs agree with the genomes, and `--fix` moves it there. For a row on the reference, `--fix`
    rebuilds the range from SyRI's file, if the sample sheet names that file. Where neither is possible,
    the finding says why.

    Only A, C, G and T are compared, in upper or lower case.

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
    return report_with_remedies(callset, notes, _describe_contradiction)


def _describe_contradiction(query: Range, cigar_index: int, cause: str | None, remedy_help: str) -> Finding:
    alignment = query.alignments[cigar_index]
    assert alignment.target
    query_offset, target_offset = alignment.contradiction_offsets
    span = alignment.operation_span(_find_operation(alignment, query_offset))
    claim = "are equal" if span.text.endswith("=") else "differ"
    query_base = describe_base(alignment.query, query_offset)
    target_base = describe_base(alignment.target, target_offset)
    return Finding(
        span,
        f"the genomes contradict the CIGAR at {alignment.contradicted_bases} of "
        f"{counted(alignment.compared_bases, 'base')}: "
        f"{short(span.text)} says that the bases {claim}, but {query_base} and {target_base}",
        remedy_help or _advise(alignment, cause),
        related=Related(alignment.target.span, "the range that the CIGAR aligns to"),
        range=alignment.query,
    )


def _find_operation(alignment: Alignment, query_offset: int) -> int:
    """Return the index of the operation that covers this base of the query."""
    covered = 0
    for index, (count, code) in enumerate(alignment.operations()):
        if code in _QUERY_OPERATIONS:
            covered += count
        if covered > query_offset:
            return index
    raise AssertionError("the CIGAR was measured to cover its range")


def _advise(alignment: Alignment, cause: str | None) -> str:
    """Say what to do about a false CIGAR for which no remedy was found."""
    if cause == ONE_TOO_LOW.name:
        return f"The region's CIGARs agree with the genomes 1 base higher. {_NEEDS_CORES} {CHECK_THE_GENOMES}"
    if nearly_fits(alignment):
        return NEARLY_FITS
    for target_step in _TARGET_STEPS:
        for query_step in _QUERY_STEPS:
            if alignment.agrees_if_moved(query_step, target_step):
                return _advise_on_move(alignment, query_step, target_step)
    query = alignment.query
    if query.is_on_reference and not query.touches_mismatch:
        return f"{CHECK_THE_GENOMES} If they are, {_advise_on_reference(query)}"
    if query.touches_mismatch or not cause:
        return f"{CHECK_THE_GENOMES} If they are, run SyRI and msyd again."
    return (
        f"The range seems to be misplaced, as some are after msyd's --realign. {_NEEDS_CORES} "
        f"{CHECK_THE_GENOMES}"
    )


def _advise_on_move(alignment: Alignment, query_step: int, target_step: int) -> str:
    """Advise on a CIGAR that is true once its ranges are moved by these steps."""
    assert alignment.target
    row = alignment.query.row
    move = _describe_move(query_step, target_step)
    consensus = row.consensus(alignment.target)
    is_only_cigar = consensus is not None and consensus.size == 1
    if target_step == 0 or is_only_cigar:
        advice = f"The whole alignment agrees with the genomes if you move {move}."
    else:
        advice = (
            f"This alignment would agree with the genomes if you moved {move}. The target is the range that "
            "it aligns to, and other CIGARs align to it too. Move the target only if they show the same "
            "shift. Otherwise align the region again."
        )
    may_be_convention = query_step == target_step and alignment.query.is_on_reference
    if may_be_convention:
        return sentences(advice, advise_on_shift(row.file.convention, query_step))
    return advice


def _describe_move(query_step: int, target_step: int) -> str:
    if query_step == target_step:
        return f"both ranges {_DIRECTIONS[query_step]}"
    moves = []
    if query_step:
        moves.append(f"this range {_DIRECTIONS[query_step]}")
    if target_step:
        moves.append(f"the target {_DIRECTIONS[target_step]}")
    return " and ".join(moves)


def _advise_on_reference(query: Range) -> str:
    """Advise on a false range on the reference.

    Another run of msyd would give the same CIGAR, so only SyRI's file can help.
    """
    if not query.row.header.layout.has_positions:
        return "leave this range out of any analysis."
    return (
        "--fix may be able to rebuild the range from SyRI's file. For that, the sample sheet must name the "
        "file that msyd was given, and this column's name and genome must be right. If the range cannot be "
        "rebuilt, leave it out of any analysis."
    )
