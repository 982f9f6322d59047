"""Judge each range of a false realigned region: where it belongs, or why that cannot be said.

This decides what data a fix moves or takes out. It has three steps:

1. Place the target. It stays if a CIGAR with X holds there, and it may be just one base too low. Otherwise
   the gap between the core rows is searched.
2. With the target fixed, place each query on its own.
3. Look for a doubt that makes the whole move a guess, and so an unsafe fix.
"""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from pfflint import Alignment, Interval, Range

from .region import Region, Slack, has_fasta, runs_past_the_end

# A region often ends one base too far.
_USUAL_SLACK = Slack(before=2, after=2)
# A CIGAR without X fits a little to either side too, but perhaps only once outside the core rows.
_SLACKS_WITHOUT_X = (Slack(before=0, after=0), Slack(before=0, after=1), _USUAL_SLACK)
# Once some start is found for the target, no more than this many CIGARs are searched for in the whole gap.
_MOST_SEARCHES = 3
# `true_places` gives no more than this many, so there may be others.
_MOST_PLACES = 200


class Case(Enum):
    """What the search has found out about one range."""

    FOUND = auto()  # It has exactly one place.
    SEVERAL = auto()  # It has a place, but others fit too.
    MASKED = auto()  # It agrees one base higher, but too many of its bases are N there.
    NOWHERE = auto()  # Its CIGAR is true nowhere in the gap.
    IN_CORE = auto()  # Its CIGAR is true only at a place that runs into a core row.
    WRONG_LENGTH = auto()  # Its CIGAR does not fit the length of the range or of the target.
    NEARLY_FITS = auto()  # It may be right, and its genome polished.
    GAVE_UP = auto()  # The gap is too long or too repetitive to search.
    UNSURE = auto()  # The core rows do not confirm the genomes, or do not bound the gap.
    SORTED = auto()  # The row has lost its place between the core rows.


class Verdict(NamedTuple):
    case: Case
    start: int | None = None
    """Where the range belongs, if it has a place."""


class Judgement(NamedTuple):
    """The verdicts on one region."""

    verdicts: dict[Range, Verdict]
    """Ranges that stay and are not false have none. The target has one if it has a place."""
    target_length: int = 0
    is_too_low: bool = False
    """Whether the target belongs just one base higher."""
    doubt: str = ""
    """Why even the move of a range that was found is unsafe."""


class _TargetPlace(NamedTuple):
    """The result of the first step."""

    verdict: Verdict
    slack: Slack = _USUAL_SLACK
    """The slack with which it was found. The queries are first searched for with the same."""
    too_low: Sequence[Alignment] = ()
    """The CIGARs which show that it belongs one base higher, if it does."""


def judge(region: Region) -> Judgement:
    """Say where each range of a region belongs, or why that cannot be said."""
    if region.is_in_a_sorted_file:
        return Judgement(dict.fromkeys(region.ranges, Verdict(Case.SORTED)))
    if region.has_doubtful_genomes:
        return Judgement(dict.fromkeys(region.ranges, Verdict(Case.UNSURE)))

    wrong_length = Verdict(Case.WRONG_LENGTH if region.may_be_searched else Case.UNSURE)
    verdicts = dict.fromkeys(region.ranges_of_wrong_length, wrong_length)

    target_place = _place_target(region)
    if target_place.verdict.start is None:
        # Without a place for the target, each false query shares its fate.
        for alignment in region.false_alignments:
            verdicts[alignment.query] = _excuse_if_it_may_be_right(region, alignment, target_place.verdict)
        return Judgement(verdicts)

    verdicts |= _place_queries(region, target_place)
    verdicts[region.target] = target_place.verdict
    is_too_low = bool(target_place.too_low)
    return Judgement(verdicts, region.target_length, is_too_low, _find_doubt(region, verdicts, is_too_low))


# Step 1: the target


def _place_target(region: Region) -> _TargetPlace:
    true_one_higher = [alignment for alignment in region.alignments if alignment.agrees_if_moved(1, 1)]
    others = [alignment for alignment in region.alignments if alignment not in true_one_higher]
    if not region.false_alignments or any(map(region.holds_by_its_x, others)):
        return _TargetPlace(Verdict(Case.FOUND, region.target.start))
    if _is_one_base_too_low(region, true_one_higher):
        return _TargetPlace(_shift_target_up(region, true_one_higher), too_low=true_one_higher)
    if region.may_be_searched:
        return _search_for_target(region)
    return _TargetPlace(Verdict(Case.UNSURE))


def _is_one_base_too_low(region: Region, true_one_higher: list[Alignment]) -> bool:
    """Say whether the CIGARs that agree one base higher show that the whole region belongs there.

    One of them must be false where it stands. If not all CIGARs agree there, one that does must have an X.
    """
    if not any(alignment in region.false_alignments for alignment in true_one_higher):
        return False
    comparable = [alignment for alignment in region.alignments if alignment.is_comparable]
    return true_one_higher == comparable or any(alignment.unequal_bases for alignment in true_one_higher)


def _shift_target_up(region: Region, too_low: list[Alignment]) -> Verdict:
    """Put the target one base higher. That is its only place, unless it may as well stay or go one lower."""

    def could_fit(alignment: Alignment, target_shift: int) -> bool:
        return any(alignment.agrees_if_moved(query_shift, target_shift) for query_shift in (1, 0, -1))

    start = region.target.start + 1
    for target_shift in 0, -1:
        if all(could_fit(alignment, target_shift) for alignment in too_low):
            return Verdict(Case.SEVERAL, start)
    return Verdict(Case.FOUND, start)


def _search_for_target(region: Region) -> _TargetPlace:
    """Search the gap for the target, with the least slack that gives a result."""
    most_telling = region.alignments[0]
    slacks = (_USUAL_SLACK,) if most_telling.unequal_bases else _SLACKS_WITHOUT_X
    for slack in slacks:
        verdict = _choose_target_start(region, slack)
        if verdict:
            return _TargetPlace(verdict, slack)
    return _TargetPlace(_explain_absence(region, most_telling, target_start=None))


def _choose_target_start(region: Region, slack: Slack) -> Verdict | None:
    """Choose the start at which most CIGARs are true. Return None if it is certain that there is none.

    The best start is the only one if the CIGARs of every other start are a strict subset of its own.
    """
    support, is_complete = _collect_target_starts(region, slack)
    if not support:
        return None if is_complete else Verdict(Case.GAVE_UP)
    best = max(support, key=lambda start: len(support[start]))
    beats_all_others = all(support[start] < support[best] for start in support if start != best)
    return Verdict(Case.FOUND if is_complete and beats_all_others else Case.SEVERAL, best)


def _collect_target_starts(region: Region, slack: Slack) -> tuple[dict[int, set[Alignment]], bool]:
    """Find starts for the target, each with the CIGARs that are true there.

    Also say whether each search that was made has listed all its places.
    """
    support: dict[int, set[Alignment]] = {}
    is_complete = True
    search_count = 0
    for alignment in region.alignments:
        if any(alignment in supporters for supporters in support.values()):
            continue
        if support and search_count >= _MOST_SEARCHES:
            break
        search_count += 1
        places = region.find_places(alignment, None, slack)
        if places is None or len(places) >= _MOST_PLACES:
            is_complete = False
        for place in places or ():
            if place.target in support:
                continue
            places_of = {other: region.find_places(other, place.target, slack) for other in region.alignments}
            support[place.target] = {other for other in region.alignments if places_of[other]}
            # A CIGAR whose search gave up may be true here too.
            if None in places_of.values():
                is_complete = False
            # Two starts that suit every CIGAR already show a repeat.
            if sum(len(supporters) == len(region.alignments) for supporters in support.values()) > 1:
                break
    return support, is_complete


# Step 2: the queries


def _place_queries(region: Region, target_place: _TargetPlace) -> dict[Range, Verdict]:
    """Judge the queries that must move: all if the target does, and otherwise only the false ones."""
    target_start = target_place.verdict.start
    assert target_start is not None
    target_stays = target_start == region.target.start and region.target_length == region.target.length
    to_place = region.false_alignments if target_stays else region.alignments

    verdicts: dict[Range, Verdict] = {}
    for alignment in to_place:
        if alignment in target_place.too_low:
            verdict = _shift_query_up(alignment)
        elif target_stays and region.holds_by_its_x(alignment):
            verdict = Verdict(Case.NEARLY_FITS)
        else:
            verdict = _search_for_query(region, alignment, target_start, target_place.slack)
            verdict = _excuse_if_it_may_be_right(region, alignment, verdict)
        verdicts[alignment.query] = verdict

    if target_place.too_low:
        # A range that cannot be compared goes with the others.
        for member in region.ranges:
            if not (has_fasta(member) and member.alignments):
                verdicts[member] = Verdict(Case.FOUND, member.start + 1)
    return verdicts


def _shift_query_up(alignment: Alignment) -> Verdict:
    """Put a query one base higher, as its target is, and say how certain that is."""
    query = alignment.query
    target = alignment.target
    assert target
    start = query.start + 1
    if any(alignment.agrees_if_moved(query_shift, 1) for query_shift in (0, -1)):
        return Verdict(Case.SEVERAL, start)
    # Unlike `agrees_if_moved`, this demands that nine in ten of the bases can be compared.
    is_proven = alignment.true_places(
        Interval(query.start + 1, query.end + 1), Interval(target.start + 1, target.end + 1)
    )
    return Verdict(Case.FOUND if is_proven else Case.MASKED, start)


def _search_for_query(region: Region, alignment: Alignment, target_start: int, slack: Slack) -> Verdict:
    """Search the gap for a query. Of several places, take the one that moves it most like its target."""
    if not region.may_be_searched:
        return Verdict(Case.UNSURE)
    places = region.find_places(alignment, target_start, slack)
    if places == [] and slack != _USUAL_SLACK:
        places = region.find_places(alignment, target_start, _USUAL_SLACK)
    if places is None:
        return Verdict(Case.GAVE_UP)
    if not places:
        return _explain_absence(region, alignment, target_start)
    expected_start = alignment.query.start + (target_start - region.target.start)
    nearest = min(places, key=lambda place: abs(place.query - expected_start))
    return Verdict(Case.SEVERAL if len(places) > 1 else Case.FOUND, nearest.query)


def _explain_absence(region: Region, alignment: Alignment, target_start: int | None) -> Verdict:
    """Judge a CIGAR that has no place in the gap: it has one that runs into a core row, or none at all."""
    whole_length = max(alignment.query_length, region.target_length)
    places = region.find_places(alignment, target_start, Slack(whole_length, whole_length))
    return Verdict(Case.IN_CORE if places else Case.NOWHERE)


def _excuse_if_it_may_be_right(region: Region, alignment: Alignment, verdict: Verdict) -> Verdict:
    """Soften a verdict that would take a range out, if a right range could get it too."""
    if verdict.case not in (Case.NOWHERE, Case.IN_CORE):
        return verdict
    # The FASTA file may be cut off, unless a core row below shows that it goes on.
    if runs_past_the_end(alignment) and not region.is_enclosed:
        return Verdict(Case.UNSURE)
    # Sorting puts even a single realigned row at one end of the file.
    if region.may_have_left_its_gap:
        return Verdict(Case.UNSURE)
    if region.may_be_right(alignment):
        return Verdict(Case.NEARLY_FITS)
    return verdict


# Step 3: the doubts


def _find_doubt(region: Region, verdicts: dict[Range, Verdict], is_too_low: bool) -> str:
    """Give the first reason why moving the region is a guess, or nothing if the move is safe."""
    if not region.is_fully_comparable:
        return "not every range has a CIGAR and a genome"
    # This holds too if only lengths are wrong, since no CIGAR then speaks against the present place.
    if not is_too_low and all(map(region.may_be_right, region.false_alignments)):
        return "it nearly fits where it stands, as it would in another version of the genome"
    if verdicts[region.target].case is not Case.FOUND:
        return "its CIGARs fit at other places too, as in a repeat"
    for alignment in region.alignments:
        verdict = verdicts.get(alignment.query)
        if alignment.query.evidence == "confirmed" and verdict and verdict.case is not Case.FOUND:
            return (
                "another of its ranges fits where it stands, and would have no certain place after the move"
            )
    if not region.is_enclosed:
        return "it does not have a core row on each side"
    return ""
