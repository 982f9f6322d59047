"""Judge each range of a false realigned region: where it belongs, or why that cannot be said.

The target is placed first. It stays if a CIGAR with X holds there, and it may be just one base too low.
Otherwise the gap between the core rows is searched. With the target fixed, each range is judged alone.
"""

from collections.abc import Iterator, Mapping
from enum import Enum, auto
from typing import NamedTuple

from pfflint import Alignment, Interval, Range, Row

from .edits import is_sound, ranges_in

# How far a region may reach into the core rows before and after it. Often it ends one base too far.
_SLACK = (2, 2)
# A CIGAR without X fits a little to either side too, but perhaps only once outside the core rows.
_SLACKS_WITHOUT_X = ((0, 0), (0, 1), _SLACK)
# `true_places` gives no more than 200, so there may be others.
_MOST_SEARCHES, _MOST_PLACES = 3, 200
_STEPS = (1, 0, -1)
_FEWEST_POLISHED = 2


class Core(NamedTuple):
    """A range of a core row."""

    start: int
    end: int
    evidence: str


Cores = Mapping[tuple[int, str], Core]
"""Those of one row, by `organism_index` and sequence."""


class Surroundings(NamedTuple):
    """What the core rows say about one realigned row."""

    above: Cores
    below: Cores
    inside_a_core: frozenset[int]
    """The slots of its ranges that have 100 bases or more in common with confirmed core ranges."""
    are_known: bool = True
    """False if the file was sorted, so that the rows above and below are not its neighbours."""


class Case(Enum):
    FOUND = auto()
    SEVERAL = auto()
    HIDDEN = auto()  # It agrees one base higher, but too many of its bases are N there.
    NOWHERE = auto()
    IN_CORE = auto()
    WRONG_LENGTH = auto()
    NEARLY_FITS = auto()
    GAVE_UP = auto()
    UNSURE = auto()  # The core rows do not confirm the genomes.
    SORTED = auto()  # The row has lost its place between the core rows.


class Verdict(NamedTuple):
    case: Case
    start: int | None = None


class Judgement(NamedTuple):
    verdicts: dict[Range, Verdict]
    """Ranges that stay and are not false have none. The target has one only if it has a place."""
    length: int = 0
    """That of the target, by the CIGARs. They may be right where its end is wrong."""
    is_too_low: bool = False
    doubt: str = ""
    """Why even the move of a range that was found is unsafe."""


class Region:
    """A realigned region, and the core rows before and after it."""

    def __init__(self, target: Range, alignments: list[Alignment], cores: Surroundings) -> None:
        self.target, self._cores = target, cores
        self.ranges = [each for each in ranges_in(target.row, target.region) if each.is_counted]
        lengths = [each.target_length for each in alignments if not each.contradicts_query]
        # The written length wins a tie.
        self.length = max([target.length, *lengths], key=lengths.count)
        self.alignments = sorted(
            (each for each in alignments if each.target_length == self.length and not each.contradicts_query),
            key=lambda each: -each.unequal_bases,
        )
        """Those of the right length, the most telling first."""
        self.of_wrong_length: list[Range] = [each.query for each in alignments if each not in self.alignments]
        self.false_ones = [each for each in self.alignments if _is_false(each)]
        self.false_ranges = [*self.of_wrong_length, *(each.query for each in self.false_ones)]
        self.is_whole = len(alignments) + 1 == len(self.ranges) and all(map(_has_fasta, self.ranges))
        """Whether each range can be compared with its target."""
        beside = [self._beside(each) for each in self.ranges]
        evidence = {core.evidence for pair in beside for core in pair if core}
        self.is_doubted = "contradicted" in evidence or any(each.touches_mismatch for each in self.ranges)
        self.may_be_searched = self.is_whole and evidence == {"confirmed"} and all(map(any, beside))
        self.is_enclosed = all(map(all, beside))
        self._is_inside_a_core = any(range.slot in cores.inside_a_core for range in self.ranges)

    @property
    def has_its_place(self) -> bool:
        return self._cores.are_known

    @property
    def may_have_been_moved(self) -> bool:
        """Whether it stands at an end of its sequence's rows, and lies wholly beyond the core row there."""
        low, high = self._beside(self.target)
        is_below = low and self.target.end <= low.start
        is_above = high and self.target.start >= high.end
        return not self.is_enclosed and bool(is_below or is_above)

    def may_be_right(self, alignment: Alignment) -> bool:
        """Say whether polishing may be all that makes a CIGAR false. Inside a core range, it is not."""
        return may_be_polished(alignment) and not self._is_inside_a_core

    def holds_by_its_x(self, alignment: Alignment) -> bool:
        """Say whether a CIGAR with X shows that the region is in its place, perhaps after polishing."""
        is_excused = not alignment.contradicted_bases or not self._is_inside_a_core
        return alignment.unequal_bases > 0 and nearly_fits(alignment) and is_excused

    def _beside(self, range: Range) -> list[Core | None]:
        key = range.organism_index, range.sequence
        return [self._cores.above.get(key), self._cores.below.get(key)]

    def window(self, range: Range, slack: tuple[int, int]) -> Interval:
        low, high = self._beside(range)
        start = max(low.end - slack[0], 0) if low else 0
        end = min(high.start + slack[1], range.sequence_length) if high else range.sequence_length
        return Interval(start, max(start, end))

    def places(
        self, alignment: Alignment, target: int | None, slack: tuple[int, int]
    ) -> list[tuple[int, int]] | None:
        """With the target at this start, or anywhere."""
        bounds = self.window(self.target, slack) if target is None else Interval(target, target + self.length)
        return alignment.true_places(self.window(alignment.query, slack), bounds)


def region_of(row: Row, number: int, cores: Surroundings) -> Region | None:
    """None unless it has one target, and no range is inverted or has several CIGARs."""
    ranges = [each for each in ranges_in(row, number) if each.is_counted]
    alignments = [alignment for each in ranges for alignment in each.alignments if not alignment.is_to_itself]
    if not alignments or not (target := alignments[0].target):
        return None
    is_simple = len({each.query for each in alignments if each.target is target}) == len(alignments)
    is_simple &= not any(each.inverted for each in ranges)
    return Region(target, alignments, cores) if is_simple and is_sound(row, ranges) else None


def _has_fasta(range: Range) -> bool:
    return bool(range.contig and range.contig.genome.has_bases)


def _is_outside(alignment: Alignment) -> bool:
    return any(each and 0 <= each.sequence_length < each.end for each in (alignment.query, alignment.target))


def _is_false(alignment: Alignment) -> bool:
    return _is_outside(alignment) or alignment.query.evidence == "contradicted"


def nearly_fits(alignment: Alignment) -> bool:
    """As a true CIGAR would in a polished genome. One that is quite true fits too."""
    most_hold = 2 * alignment.contradicted_unequal_bases < max(alignment.unequal_bases, 1)
    few = max(_FEWEST_POLISHED, alignment.compared_bases // 1000)
    return most_hold and alignment.contradicted_bases <= few and _shows_its_bases(alignment)


def _shows_its_bases(alignment: Alignment) -> bool:
    return alignment.compared_bases >= min(100, alignment.aligned_bases / 2)


def may_be_polished(alignment: Alignment) -> bool:
    """That also holds if the polished base was its only X."""
    return nearly_fits(alignment) or 0 < alignment.contradicted_bases <= _FEWEST_POLISHED


def _unless_excused(region: Region, alignment: Alignment, verdict: Verdict) -> Verdict:
    """A right range is true nowhere if its genome is polished or cut off, and must not go for that."""
    if verdict.case not in (Case.NOWHERE, Case.IN_CORE):
        return verdict
    # A core row below shows that the FASTA file goes on.
    if _is_outside(alignment) and not region.is_enclosed:
        return Verdict(Case.UNSURE)
    # Sorting puts even a single realigned row at one end of the file.
    if region.may_have_been_moved:
        return Verdict(Case.UNSURE)
    return Verdict(Case.NEARLY_FITS) if region.may_be_right(alignment) else verdict


def judge(region: Region) -> Judgement:
    if not region.has_its_place:
        return Judgement({each: Verdict(Case.SORTED) for each in region.ranges})
    if region.is_doubted:
        return Judgement({each: Verdict(Case.UNSURE) for each in region.ranges})
    target, false_ones = region.target, region.false_ones
    low = [each for each in region.alignments if each.agrees_if_moved(1, 1)]
    is_too_low, slack = False, _SLACK
    holds = (region.holds_by_its_x(each) for each in region.alignments if each not in low)
    if not false_ones or any(holds):
        place = Verdict(Case.FOUND, target.start)
    elif is_too_low := _is_too_low(region, low):
        place = _one_higher_target(region, low)
    elif region.may_be_searched:
        place, slack = _search_target(region)
    else:
        place = Verdict(Case.UNSURE)

    lost = Verdict(Case.WRONG_LENGTH if region.may_be_searched else Case.UNSURE)
    verdicts = dict.fromkeys(region.of_wrong_length, lost)
    if place.start is None:
        verdicts |= {each.query: _unless_excused(region, each, place) for each in false_ones}
        return Judgement(verdicts)
    stays = (place.start, region.length) == (target.start, target.length)
    for each in false_ones if stays else region.alignments:
        if is_too_low and each in low:
            verdicts[each.query] = _one_higher(each)
        elif stays and region.holds_by_its_x(each):
            verdicts[each.query] = Verdict(Case.NEARLY_FITS)
        else:
            verdict = _search_range(region, each, place.start, slack)
            verdicts[each.query] = _unless_excused(region, each, verdict)
    if is_too_low:  # What cannot be compared goes with the others.
        others = (each for each in region.ranges if not (_has_fasta(each) and each.alignments))
        verdicts |= {each: Verdict(Case.FOUND, each.start + 1) for each in others}
    verdicts[target] = place
    return Judgement(verdicts, region.length, is_too_low, next(_doubts(region, verdicts, is_too_low), ""))


def _doubts(region: Region, verdicts: dict[Range, Verdict], is_too_low: bool) -> Iterator[str]:
    if not region.is_whole:
        yield "not every range has a CIGAR and a genome"
    if not is_too_low and all(map(region.may_be_right, region.false_ones)):
        yield "it nearly fits where it stands, as it would in another version of the genome"
    if verdicts[region.target].case is not Case.FOUND:
        yield "they are true at other places too, as in a repeat"
    true_ones = (each.query for each in region.alignments if each.query.evidence == "confirmed")
    if any(verdicts[each].case is not Case.FOUND for each in true_ones if each in verdicts):
        yield "another range of the region is true where it stands, and has no single place then"
    if not region.is_enclosed:
        yield "it does not have a core row on each side"


def _is_too_low(region: Region, low: list[Alignment]) -> bool:
    """If only some CIGARs agree one base higher, one of them must have an X."""
    compared = [each for each in region.alignments if each.is_comparable]
    is_shown = low == compared or any(each.unequal_bases for each in low)
    return is_shown and any(each in region.false_ones for each in low)


def _one_higher_target(region: Region, low: list[Alignment]) -> Verdict:
    has_rival = any(
        all(any(each.agrees_if_moved(step, shift) for step in _STEPS) for each in low) for shift in (0, -1)
    )
    return Verdict(Case.SEVERAL if has_rival else Case.FOUND, region.target.start + 1)


def _one_higher(alignment: Alignment) -> Verdict:
    assert alignment.target
    if any(alignment.agrees_if_moved(step, 1) for step in (0, -1)):
        return Verdict(Case.SEVERAL, alignment.query.start + 1)
    bounds = (Interval(each.start + 1, each.end + 1) for each in (alignment.query, alignment.target))
    return Verdict(Case.FOUND if alignment.true_places(*bounds) else Case.HIDDEN, alignment.query.start + 1)


def _search_range(region: Region, alignment: Alignment, target: int, slack: tuple[int, int]) -> Verdict:
    if not region.may_be_searched:
        return Verdict(Case.UNSURE)
    places = region.places(alignment, target, slack)
    if places == [] and slack != _SLACK:
        places = region.places(alignment, target, _SLACK)
    if places is None:
        return Verdict(Case.GAVE_UP)
    if not places:
        return _without_place(region, alignment, target)
    expected = alignment.query.start + target - region.target.start
    nearest = min((start for start, _ in places), key=lambda start: abs(start - expected))
    return Verdict(Case.SEVERAL if len(places) > 1 else Case.FOUND, nearest)


def _without_place(region: Region, alignment: Alignment, target: int | None) -> Verdict:
    reach = max(alignment.query_length, region.length)
    return Verdict(Case.IN_CORE if region.places(alignment, target, (reach, reach)) else Case.NOWHERE)


def _search_target(region: Region) -> tuple[Verdict, tuple[int, int]]:
    for slack in (_SLACK,) if region.alignments[0].unequal_bases else _SLACKS_WITHOUT_X:
        if verdict := _target_within(region, slack):
            return verdict, slack
    return _without_place(region, region.alignments[0], None), _SLACK


def _target_within(region: Region, slack: tuple[int, int]) -> Verdict | None:
    """The start at which most CIGARs are true. A start that has just some of these is no rival."""
    supports: dict[int, set[Alignment]] = {}
    is_complete, searches = True, 0
    for alignment in region.alignments:
        if any(alignment in each for each in supports.values()):
            continue
        if (searches := searches + 1) > _MOST_SEARCHES and supports:
            break
        places = region.places(alignment, None, slack)
        is_complete &= places is not None and len(places) < _MOST_PLACES
        starts = list(dict.fromkeys(start for _, start in places or () if start not in supports))
        for start in starts:
            supports[start] = {each for each in region.alignments if region.places(each, start, slack)}
            if sum(len(each) == len(region.alignments) for each in supports.values()) > 1:
                break
    if not supports:
        return None if is_complete else Verdict(Case.GAVE_UP)
    best = max(supports, key=lambda start: len(supports[start]))
    is_only = is_complete and all(each < supports[best] for start, each in supports.items() if start != best)
    return Verdict(Case.FOUND if is_only else Case.SEVERAL, best)
