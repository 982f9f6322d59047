"""Report a representative that has the reference's name for its sequence, and restore its own."""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from pfflint import Callset, Edit, Finding, Findings, Fix, Range, Row, Table, rule
from pfflint.arrays import changes, zipped
from pfflint.wording import quote, short

from ..causes import REPRESENTATIVE_NAME, has_doubtful_label
from ..misplaced.edits import rename_sequence
from ..misplaced.region import read_region
from ..misplaced.search import Case, judge
from ..misplaced.surroundings import Surroundings, find_surroundings


@rule("PFF209", "warning", when=lambda file: file.layout.has_representative_columns)
def representative_sequence(callset: Callset) -> Iterator[Findings]:
    """A realigned row calls a sample's sequence by the reference's name for it.

    In the `psf` dialect, RCHR names a sequence of the representative, which is the sample that the
    row's CIGARs align to. With the reference's name there, the range points to a sequence that this
    sample does not have, or to the wrong one. Write the name that the sample has in the core rows
    around it. `pfflint explain representative-name` describes the cause and its fix.

    Bad:
        #CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND⇥A⇥B
        Chr1⇥1⇥10⇥CORESYN1⇥ref⇥.⇥.⇥.⇥CM001.1:1-10⇥Chr1:1-10
        .⇥.⇥.⇥MERASYN1⇥A⇥Chr1⇥11⇥20⇥Chr1:11-20⇥Chr1:11-20,10=

    Good:
        #CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND⇥A⇥B
        Chr1⇥1⇥10⇥CORESYN1⇥ref⇥.⇥.⇥.⇥CM001.1:1-10⇥Chr1:1-10
        .⇥.⇥.⇥MERASYN1⇥A⇥CM001.1⇥11⇥20⇥CM001.1:11-20⇥Chr1:11-20,10=
    """
    if (callset.rows.reference_track >= 0).all():
        return
    foreign_names = set(_find_chromosomes_named_otherwise(callset))
    if not foreign_names:
        return
    for group in callset.ranges():
        targets = group.take(group.is_realigned & ~group.is_item & group.usable)
        names = zip(targets.organism_index.tolist(), targets.sequence, strict=True)
        suspects = targets.take(np.array([name in foreign_names for name in names], np.bool_))
        yield _report_misnamed(callset, suspects.take(np.argsort(suspects.line_number)))


def _find_chromosomes_named_otherwise(callset: Callset) -> Iterator[tuple[int, str]]:
    """Yield each sample's index with each CHR for which a core row has another name in that sample's cell."""
    for group in callset.ranges():
        cores = group.take(group.row.is_core & (group.row.chromosome_index >= 0))
        cores = cores.take(changes(cores.track_index, cores.row.chromosome_index))
        for track_index, chromosome_index in zipped(cores.track_index, cores.row.chromosome_index):
            track = callset.tracks[track_index]
            chromosome = callset.chromosomes[chromosome_index]
            if track.sequence != chromosome:
                yield track.organism_index, chromosome


def _report_misnamed(callset: Callset, suspects: Table[Range]) -> Findings:
    names_of_suspects = [_find_due_name(callset, suspects[index]) for index in range(len(suspects))]
    targets = suspects.take(np.array([bool(name) for name in names_of_suspects], np.bool_))
    due_names = [name for name in names_of_suspects if name]

    # This takes a pass over the callset, so it is done once for all, and only if a fix needs it.
    @cache
    def list_surroundings() -> list[Surroundings]:
        return list(find_surroundings(callset, targets.line_number.tolist()))

    def fix(index: int) -> Fix | None:
        return _rename(callset, targets[index], due_names[index], lambda: list_surroundings()[index])

    return Findings.at(
        targets,
        lambda index: _describe_misnamed(targets[index], due_names[index]),
        sequences=None,
        slots=None,
        causes={REPRESENTATIVE_NAME.name: True},
        fix=fix,
    )


def _find_due_name(callset: Callset, target: Range) -> str | None:
    """Return the one name that the core rows around a target have in place of its own, if it is misnamed."""
    core_ranges = _list_core_ranges_around(callset, target)
    other_names = {core.sequence for core in core_ranges if core.row.chromosome == target.sequence}
    cores_have_its_name = any(core.sequence == target.sequence for core in core_ranges)
    if len(other_names) != 1 or cores_have_its_name or _is_confirmed(target.row):
        return None
    return other_names.pop()


def _list_core_ranges_around(callset: Callset, target: Range) -> list[Range]:
    """List the ranges that the target's sample has in the core rows above and below it."""
    above, below = callset.cores_around([target.line_number])
    core_rows = [callset.row(line) for line in (above.item(), below.item()) if line]
    return [core for row in core_rows for core in row.ranges if core.organism is target.organism]


def _describe_misnamed(target: Range, due_name: str) -> Finding:
    if _waits_for_labels(target):
        advice = (
            f"Correct the sample names in the header first, because {short(due_name)} may be a sequence of "
            "another sample."
        )
    else:
        advice = f"Write {short(due_name)} in RCHR and in the cell of {short(target.organism.name)}."
    return Finding(
        target.sequence_span,
        f"the sequence of {short(target.organism.name)} has the reference's name {quote(target.sequence)} "
        f"in this row, but is named {quote(due_name)} in the core rows around it",
        f"msyd's --realign writes the reference's name here by mistake. {advice}",
        range=target,
    )


def _rename(
    callset: Callset, target: Range, due_name: str, get_surroundings: Callable[[], Surroundings]
) -> Fix | None:
    """Make the fix that writes the due name. It is safe if the genomes then confirm the region."""
    if _waits_for_labels(target):
        return None
    genome_is_in_doubt = any(core.touches_mismatch for core in _list_core_ranges_around(callset, target))
    if genome_is_in_doubt:
        return None
    is_proven = False
    if callset.file.genomes:
        is_proven = any(
            _is_true_somewhere(row, get_surroundings()) for row in rename_sequence(target, due_name)
        )
    edits = [Edit(span, due_name) for span in target.mentions]
    return Fix("Write the sample's own name for the sequence", edits, safe=is_proven)


def _waits_for_labels(target: Range) -> bool:
    """Say whether the header must be put right first, or the name might be read from another's column."""
    header = target.row.header
    is_reported = "header-sample-order" in target.row.file.rules
    return is_reported and not header.is_relabelled and has_doubtful_label(header, target.organism)


def _is_true_somewhere(row: Row, surroundings: Surroundings) -> bool:
    """Say whether a row's CIGARs are true as written, or any is true at a place between the core rows."""
    if _is_confirmed(row):
        return True
    region = read_region(row, row.ranges[0].region, surroundings)
    if not region:
        return False
    verdicts = judge(region).verdicts
    return any(
        verdict.case is Case.FOUND for member, verdict in verdicts.items() if member is not region.target
    )


def _is_confirmed(row: Row) -> bool:
    """Say whether the genomes confirm each range of the row that has a target, and there is at least one."""
    if not row.file.genomes:
        return False
    evidence = {row_range.evidence for row_range in row.ranges if row_range.evidence}
    return evidence == {"confirmed"}
