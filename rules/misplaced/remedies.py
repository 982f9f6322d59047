"""Turn the verdicts of the search into the help and the fix for each false range of a row."""

from typing import NamedTuple

from pfflint import Batch, File, Fix, Interval, Line, Range, Row
from pfflint.wording import in_bases, listed, sentences, short

from .edits import fix_by_removal, list_ranges, move_ranges, remove_ranges
from .region import Region, read_region
from .search import Case, Judgement, Verdict, judge
from .surroundings import Surroundings

CHECK_THE_GENOMES = "Check that the genomes are the ones that msyd was given."
NEARLY_FITS = (
    "The CIGAR nearly fits, so one of the genomes seems to be another version of the assembly. "
    f"{CHECK_THE_GENOMES}"
)
_WHY_TAKEN_OUT = {
    Case.NOWHERE: (
        "pfflint found no place between the core rows around this region at which the CIGAR agrees with the "
        "genomes, although a stretch of N could hide one."
    ),
    Case.IN_CORE: "The CIGAR agrees with the genomes only at a place that overlaps a core row.",
    Case.WRONG_LENGTH: "The CIGAR has the wrong length, so it cannot agree with the genomes at any place.",
}
_WHY_LEFT_ALONE = {
    Case.NEARLY_FITS: NEARLY_FITS,
    Case.GAVE_UP: (
        "The range seems to be misplaced, but pfflint gave up the search for its place. Either the gap "
        "between the core rows is too long or too repetitive, or the CIGAR has too few matching bases (=). "
        "Leave the range out of any analysis."
    ),
    Case.SORTED: (
        "The file was sorted, so it no longer shows between which core rows this region belongs. Run pfflint "
        "on the file as msyd wrote it, where --fix can look for the region's place."
    ),
}
_WHY_A_GUESS = {
    Case.SEVERAL: "this CIGAR fits at other places too, as in a repeat",
    Case.MASKED: "under 90% of this CIGAR's bases can be compared there",
}


class Remedy(NamedTuple):
    """What to do about one false range."""

    help: str = ""
    fix: Fix | None = None
    is_other_alignment: bool = False
    """Whether msyd took the range's CIGAR from a duplicate elsewhere."""


RemediesBySlot = dict[int, Remedy]


def find_remedies(file: File, rows: list[tuple[Line, Surroundings]]) -> dict[int, RemediesBySlot]:
    """Search for the places of the false regions in these rows, by line. A worker runs this."""
    batch = Batch(file, [line for line, _ in rows])
    return {line.number: _find_for_row(batch.row(line.number), surroundings) for line, surroundings in rows}


def _find_for_row(row: Row, surroundings: Surroundings) -> RemediesBySlot:
    judgements: dict[Region, Judgement] = {}
    verdicts: dict[Range, Verdict] = {}
    for number in dict.fromkeys(member.region for member in row.ranges):
        region = read_region(row, number, surroundings)
        if region and region.false_ranges:
            judgements[region] = judge(region)
            verdicts |= judgements[region].verdicts

    remedies = {member: Remedy(_WHY_LEFT_ALONE.get(verdict.case, "")) for member, verdict in verdicts.items()}
    # These go in one fix for the whole row, because the records of a collapsed row are numbered anew.
    false_ranges = [member for region in judgements for member in region.false_ranges]
    placeless = [member for member in false_ranges if verdicts[member].case in _WHY_TAKEN_OUT]
    if placeless:
        remedies |= _offer_removal(row, placeless, verdicts)

    for region, judgement in judgements.items():
        remedies |= _offer_moves(region.target, judgement)
        # A finding at the target, such as that it runs past the end, is about all that is aligned to it.
        of_queries = [remedies[member] for member in judgement.verdicts if member is not region.target]
        remedies[region.target] = max(of_queries, key=_rank)
    return {member.slot: remedy for member, remedy in remedies.items()}


def _rank(remedy: Remedy) -> int:
    """Rank a safe fix above an unsafe one, and that above none."""
    if not remedy.fix:
        return 0
    return 2 if remedy.fix.safe else 1


def _offer_removal(row: Row, placeless: list[Range], verdicts: dict[Range, Verdict]) -> dict[Range, Remedy]:
    bases = sum(member.length for member in placeless)
    edits = remove_ranges(row, set(placeless))
    fix = fix_by_removal(edits, bases)
    advice = (
        f"Leave this row's contradicted ranges ({in_bases(bases)}) out of any analysis, or align the region "
        "again."
    )
    return {member: Remedy(f"{_WHY_TAKEN_OUT[verdicts[member].case]} {advice}", fix) for member in placeless}


def _offer_moves(target: Range, judgement: Judgement) -> dict[Range, Remedy]:
    """Give each query that has a place the fix that moves it.

    The safe fix moves the target and the queries that are certain. An unsafe one moves all that have a place.
    """
    starts = {}
    doubt_of_query = {}
    for member, verdict in judgement.verdicts.items():
        if verdict.start is None:
            continue
        starts[member] = verdict.start
        if member is not target:
            doubt_of_query[member] = judgement.doubt or _WHY_A_GUESS.get(verdict.case, "")
    certain_starts = {member: start for member, start in starts.items() if not doubt_of_query.get(member)}

    remedy_by_doubt = {
        doubt: _offer_move(target, judgement, starts if doubt else certain_starts, doubt)
        for doubt in set(doubt_of_query.values())
    }
    return {query: remedy_by_doubt[doubt] for query, doubt in doubt_of_query.items()}


def _offer_move(target: Range, judgement: Judgement, starts: dict[Range, int], doubt: str) -> Remedy:
    places = {}
    for member in sorted(starts, key=lambda member: member.slot):
        length = judgement.target_length if member is target else member.length
        places[member] = Interval(starts[member], starts[member] + length)
    new_places = listed(_describe_place(member, place) for member, place in places.items())

    # A row can write its target twice, and the copy must move too.
    for member in list_ranges(target.row, target.region):
        if not member.is_counted:
            places[member] = places[target]

    if judgement.is_too_low and all(start == member.start + 1 for member, start in starts.items()):
        title = "Move the region 1 base higher"
        proof = f"The region's CIGARs agree with the genomes 1 base higher, at {new_places}."
    else:
        title = "Move the region to where its CIGARs agree with the genomes"
        proof = (
            f"Between the core rows around this region, its CIGARs agree with the genomes at {new_places}."
        )
    advice = (
        f"Moving the region there is a guess, because {doubt}."
        if doubt
        else "msyd's --realign misplaced the region, so move it there."
    )
    fix = Fix(title, move_ranges(places), safe=not doubt, effect=("moved", judgement.target_length))
    return Remedy(sentences(proof, advice), fix)


def _describe_place(member: Range, place: Interval) -> str:
    first, last = member.row.file.convention.from_interval(place)
    return f"{short(member.sequence)}:{first}-{last} in {short(member.organism.name)}"
