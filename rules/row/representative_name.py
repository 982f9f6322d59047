"""A representative that has the reference's name for its sequence."""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from pfflint import Callset, Edit, Finding, Findings, Fix, Range, Row, Table, rule
from pfflint.arrays import changes, zipped
from pfflint.wording import quote, short

from ..causes import REPRESENTATIVE_NAME, has_doubtful_label
from ..misplaced.edits import renamed
from ..misplaced.region import region_of
from ..misplaced.search import Case, judge
from ..misplaced.surroundings import Surroundings, find_surroundings


@rule("PFF209", "warning", when=lambda file: file.layout.has_representative_columns)
def representative_sequence(callset: Callset) -> Iterator[Findings]:
    """In `psf`, a representative has the reference's name for a sequence that it calls otherwise.

    msyd's `--realign` does this whenever the samples have names of their own, as NCBI's assemblies do.
    The range then points to a sequence that this sample does not have, or to the wrong one.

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
    other_names = {pair for group in callset.ranges() for pair in _other_names(callset, group)}
    for group in callset.ranges() if other_names else ():
        targets = group.take(group.is_realigned & ~group.is_item & group.usable)
        pairs = zip(targets.organism_index.tolist(), targets.sequence, strict=True)
        targets = targets.take(np.array([each in other_names for each in pairs], np.bool_))
        yield _findings(callset, targets.take(np.argsort(targets.line_number)))


def _other_names(callset: Callset, ranges: Table[Range]) -> Iterator[tuple[int, str]]:
    """Each sample and CHR for which a core row has another name in that sample's cell."""
    ranges = ranges.take(ranges.row.is_core & (ranges.row.chromosome_index >= 0))
    ranges = ranges.take(changes(ranges.track_index, ranges.row.chromosome_index))
    for track, at in zipped(ranges.track_index, ranges.row.chromosome_index):
        if callset.tracks[track].sequence != callset.chromosomes[at]:
            yield callset.tracks[track].organism_index, callset.chromosomes[at]


def _findings(callset: Callset, suspects: Table[Range]) -> Findings:
    due = [_due(callset, suspects[at]) for at in range(len(suspects))]
    targets, names = suspects.take(np.array(list(map(bool, due)), np.bool_)), list(filter(None, due))
    cores = cache(lambda: list(find_surroundings(callset, targets.line_number.tolist())))
    return Findings.at(
        targets,
        lambda nth: _misnamed(targets[nth], names[nth]),
        sequences=None,
        slots=None,
        causes={REPRESENTATIVE_NAME.name: True},
        fix=lambda nth: _renaming(callset, targets[nth], names[nth], lambda: cores()[nth]),
    )


def _in_the_cores(callset: Callset, target: Range) -> list[Range]:
    """This sample's ranges in the core rows around it."""
    lines = filter(None, (each.item() for each in callset.cores_around([target.line_number])))
    return [each for line in lines for each in callset.row(line).ranges if each.organism is target.organism]


def _due(callset: Callset, target: Range) -> str | None:
    """The one name that the core rows around it have in its place."""
    own = _in_the_cores(callset, target)
    due = {each.sequence for each in own if each.row.chromosome == target.sequence}
    is_misnamed = len(due) == 1 and all(each.sequence != target.sequence for each in own)
    return due.pop() if is_misnamed and not _is_confirmed(target.row) else None


def _renaming(callset: Callset, target: Range, name: str, cores: Callable[[], Surroundings]) -> Fix | None:
    if _waits_for_labels(target) or any(each.touches_mismatch for each in _in_the_cores(callset, target)):
        return None
    rows = renamed(target, name) if callset.file.genomes else ()
    is_proven = any(_is_true_somewhere(each, cores()) for each in rows)
    edits = [Edit(span, name) for span in target.mentions]
    return Fix("Write the representative's own name", edits, is_proven)


def _is_true_somewhere(row: Row, cores: Surroundings) -> bool:
    """As written, or between the core rows."""
    if _is_confirmed(row) or not (region := region_of(row, row.ranges[0].region, cores)):
        return _is_confirmed(row)
    verdicts = judge(region).verdicts
    return any(verdicts[each].case is Case.FOUND for each in verdicts if each is not region.target)


def _is_confirmed(row: Row) -> bool:
    return bool(row.file.genomes) and {each.evidence for each in row.ranges} - {""} == {"confirmed"}


def _waits_for_labels(target: Range) -> bool:
    """Under a wrong label, the name would be read from another sample's column."""
    header = target.row.header
    is_reported = "header-sample-order" in target.row.file.rules
    return is_reported and not header.is_relabelled and has_doubtful_label(header, target.organism)


def _misnamed(target: Range, name: str) -> Finding:
    advice = f"Write {short(name)} in RCHR and in the representative's cell."
    if _waits_for_labels(target):
        advice = "Correct the header's names first, since that name may be another sample's."
    return Finding(
        target.sequence_span,
        f"the representative {short(target.organism.name)} has the reference's name {quote(target.sequence)} "
        f"here, but {quote(name)} in the core rows around it",
        f"msyd's --realign does this. {advice}",
        range=target,
    )
