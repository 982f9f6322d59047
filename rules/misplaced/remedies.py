"""The help and the fix for each false range of a row."""

from collections.abc import Iterator
from typing import NamedTuple

from pfflint import Batch, File, Fix, Interval, Line, Range, Row
from pfflint.wording import in_bases, listed, sentences, short

from .edits import placed, ranges_in, without
from .search import Case, Judgement, Surroundings, judge, region_of

CHECK_THE_GENOMES = "Check that these are the genomes that msyd was given."
NEARLY_FITS = (
    f"The CIGAR nearly fits, so a genome seems to be another version of the assembly. {CHECK_THE_GENOMES}"
)
_LOST = {
    Case.NOWHERE: "Between the core rows around it, the CIGAR is true nowhere, unless N hides the place.",
    Case.IN_CORE: "The CIGAR is true only at a place that runs into a core row.",
    Case.WRONG_LENGTH: "A CIGAR of the wrong length is true nowhere.",
}
_LEFT_ALONE = {
    Case.NEARLY_FITS: NEARLY_FITS,
    Case.GAVE_UP: "The range seems to lie elsewhere, but the search for its place gave up: the gap between "
    "the core rows is too long or too repetitive, or the CIGAR has too few =. Leave it out of any analysis.",
    Case.UNSURE: "",
    Case.SORTED: "The file was sorted, so nothing says between which core rows this region belongs. "
    "Check the file as msyd wrote it, in which --fix can look for the region's place.",
}
_RANGE_DOUBTS = {
    Case.SEVERAL: "this CIGAR is true at other places too, as in a repeat",
    Case.HIDDEN: "this CIGAR cannot be compared on nine in ten of its bases there",
}


class Remedy(NamedTuple):
    help: str = ""
    fix: Fix | None = None
    is_other_alignment: bool = False


Task = tuple[Line, Surroundings]
Remedies = dict[int, Remedy]
"""By the `slot` of the range."""


def remedies_of_rows(file: File, tasks: list[Task]) -> dict[int, Remedies]:
    batch = Batch(file, [line for line, _ in tasks])
    return {line.number: remedies_of(batch.row(line.number), cores) for line, cores in tasks}


def remedies_of(row: Row, cores: Surroundings) -> Remedies:
    regions = (region_of(row, each, cores) for each in dict.fromkeys(each.region for each in row.ranges))
    judged = [(each, judge(each)) for each in regions if each and each.false_ranges]
    verdicts = {range: each for _, judgement in judged for range, each in judgement.verdicts.items()}
    # The lost ranges of a row go together, because the records of a collapsed row are numbered anew.
    lost = [each for region, _ in judged for each in region.false_ranges if verdicts[each].case in _LOST]
    remedies = {range: Remedy(_LEFT_ALONE.get(each.case, "")) for range, each in verdicts.items()}
    if lost:
        bases = sum(each.length for each in lost)
        edits = without(row, tuple(each.slot for each in lost))
        fix = Fix("Take the false ranges out", edits, safe=False, effect=("taken out", bases))
        advice = f"Leave this row's false ranges ({in_bases(bases)}) out of any analysis, or align again."
        remedies |= {each: Remedy(f"{_LOST[verdicts[each].case]} {advice}", fix) for each in lost}
    for region, judgement in judged:
        remedies |= _moves(target := region.target, judgement)
        # A finding at the target, such as that it runs past the end, is about all that is aligned to it.
        own = [remedies[each] for each in judgement.verdicts if each is not target]
        remedies[target] = max(own, key=lambda each: (bool(each.fix and each.fix.safe), bool(each.fix)))
    return {range.slot: remedy for range, remedy in remedies.items()}


def _moves(target: Range, judgement: Judgement) -> Iterator[tuple[Range, Remedy]]:
    """The ranges that have one place move together. A guess for another takes them along."""
    starts = {range: each.start for range, each in judgement.verdicts.items() if each.start is not None}
    queries = {each: judgement.verdicts[each].case for each in starts if each is not target}
    doubts = {each: judgement.doubt or _RANGE_DOUBTS.get(case, "") for each, case in queries.items()}
    for doubt in set(doubts.values()):
        chosen = {each: start for each, start in starts.items() if doubt or not doubts.get(each)}
        remedy = _move(target, judgement, chosen, doubt)
        yield from ((each, remedy) for each in doubts if doubts[each] == doubt)


def _move(target: Range, judgement: Judgement, starts: dict[Range, int], doubt: str) -> Remedy:
    row = target.row
    places = {
        each: Interval(start, start + (judgement.length if each is target else each.length))
        for each, start in sorted(starts.items(), key=lambda pair: pair[0].slot)
    }
    homes = listed(_in_words(each, place) for each, place in places.items())
    places |= {each: places[target] for each in ranges_in(row, target.region) if not each.is_counted}
    title = "Move the region to where its CIGARs are true"
    help = f"Between the core rows around this region, its CIGARs are true at {homes}."
    if judgement.is_too_low and all(start == each.start + 1 for each, start in starts.items()):
        title = "Move the region 1 base higher"
        help = f"The CIGARs agree with the genomes 1 base higher, at {homes}."
    advice = f"Moving it there is a guess, since {doubt}." if doubt else "--realign misplaced it, so move it."
    fix = Fix(title, placed(places), safe=not doubt, effect=("moved", judgement.length))
    return Remedy(sentences(help, advice), fix)


def _in_words(range: Range, place: Interval) -> str:
    first, last = range.row.file.convention.from_interval(place)
    return f"{short(range.sequence)}:{first}-{last} in {short(range.organism.name)}"
