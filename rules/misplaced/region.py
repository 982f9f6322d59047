"""A realigned region as the search sees it: its ranges, its CIGARs, and the gap in which it must lie.

A region has one target, which is its representative's range. Each other range is a query, and has a CIGAR
that aligns it to the target. On its own sequence, each range belongs between the core rows around the row:

    target   CORE======|.....TTTT..........|======CORE
    query    CORE====|.........QQQQ.....|=========CORE
"""

from typing import NamedTuple

from pfflint import Alignment, Interval, Range, Row

from .edits import is_sound, list_ranges
from .polishing import may_be_polished, nearly_fits
from .surroundings import CoreRange, Surroundings


class Slack(NamedTuple):
    """How many bases a range may reach into the core rows before and after its gap."""

    before: int
    after: int


class Starts(NamedTuple):
    """A place at which a CIGAR is true."""

    query: int
    target: int


class Region:
    """A realigned region, and the core rows before and after it."""

    def __init__(self, target: Range, alignments: list[Alignment], surroundings: Surroundings) -> None:
        self.target = target
        self._surroundings = surroundings
        self.ranges = _list_counted_ranges(target.row, target.region)
        self.target_length = _vote_on_target_length(target, alignments)

        of_right_length = [
            alignment
            for alignment in alignments
            if alignment.target_length == self.target_length and not alignment.contradicts_query
        ]
        self.alignments = sorted(of_right_length, key=lambda alignment: -alignment.unequal_bases)
        """Those of the right length. The one with the most X comes first, since it fits the fewest places."""
        self.false_alignments = [alignment for alignment in self.alignments if _is_false(alignment)]
        self.ranges_of_wrong_length: list[Range] = [
            alignment.query for alignment in alignments if alignment not in of_right_length
        ]
        self.false_ranges = self.ranges_of_wrong_length + [
            alignment.query for alignment in self.false_alignments
        ]

        all_have_cigars = len(alignments) + 1 == len(self.ranges)
        self.is_fully_comparable = all_have_cigars and all(map(has_fasta, self.ranges))

        core_pairs = [self._find_cores_around(member) for member in self.ranges]
        core_evidence = {core.evidence for pair in core_pairs for core in pair if core}
        touches_mismatch = any(member.touches_mismatch for member in self.ranges)
        self.has_doubtful_genomes = "contradicted" in core_evidence or touches_mismatch
        self.is_enclosed = all(before and after for before, after in core_pairs)
        """Whether each range has a core range on both sides."""
        all_have_a_core = all(before or after for before, after in core_pairs)
        self.may_be_searched = self.is_fully_comparable and all_have_a_core and core_evidence == {"confirmed"}
        self._is_inside_a_core = any(member.slot in surroundings.inside_a_core for member in self.ranges)

    @property
    def is_in_a_sorted_file(self) -> bool:
        return not self._surroundings.are_known

    @property
    def may_have_left_its_gap(self) -> bool:
        """Whether its row is the first or last of its sequence, and it lies wholly beyond the core row there.

        Sorting a file can bring that about, and the row's neighbours then say nothing.
        """
        if self.is_enclosed:
            return False
        before, after = self._find_cores_around(self.target)
        if before and self.target.end <= before.start:
            return True
        return after is not None and self.target.start >= after.end

    def may_be_right(self, alignment: Alignment) -> bool:
        """Say whether polishing may be all that makes a CIGAR false. Inside a core range, it is not."""
        return may_be_polished(alignment) and not self._is_inside_a_core

    def holds_by_its_x(self, alignment: Alignment) -> bool:
        """Say whether a CIGAR with X shows that the region is in its place, perhaps after polishing."""
        if alignment.contradicted_bases and self._is_inside_a_core:
            return False
        return alignment.unequal_bases > 0 and nearly_fits(alignment)

    def find_places(
        self, alignment: Alignment, target_start: int | None, slack: Slack
    ) -> list[Starts] | None:
        """List the places in the gap at which a CIGAR is true. Return None if the search gave up.

        The target lies at `target_start`, or anywhere in its own gap if that is None.
        """
        if target_start is None:
            target_bounds = self._find_gap(self.target, slack)
        else:
            target_bounds = Interval(target_start, target_start + self.target_length)
        places = alignment.true_places(self._find_gap(alignment.query, slack), target_bounds)
        return None if places is None else [Starts(*place) for place in places]

    def _find_cores_around(self, member: Range) -> tuple[CoreRange | None, CoreRange | None]:
        key = member.organism_index, member.sequence
        return self._surroundings.above.get(key), self._surroundings.below.get(key)

    def _find_gap(self, member: Range, slack: Slack) -> Interval:
        """Find the stretch in which a range may lie. Without a core range, it runs to the sequence's end."""
        before, after = self._find_cores_around(member)
        start = 0
        end = member.sequence_length
        if before:
            start = max(start, before.end - slack.before)
        if after:
            end = min(end, after.start + slack.after)
        return Interval(start, max(start, end))


def read_region(row: Row, number: int, surroundings: Surroundings) -> Region | None:
    """Gather a region of a row, or return None if it is not of the plain kind that can be searched for.

    It must have one target, and no range that is faulty, is inverted or has several CIGARs.
    """
    ranges = _list_counted_ranges(row, number)
    alignments = [
        alignment for member in ranges for alignment in member.alignments if not alignment.is_to_itself
    ]
    target = alignments[0].target if alignments else None
    if not target:
        return None
    queries = {alignment.query for alignment in alignments if alignment.target is target}
    if len(queries) != len(alignments):
        return None
    if any(member.inverted for member in ranges) or not is_sound(row, ranges):
        return None
    return Region(target, alignments, surroundings)


def has_fasta(member: Range) -> bool:
    """Say whether the range's sequence was found in a genome that has bases."""
    return bool(member.contig and member.contig.genome.has_bases)


def runs_past_the_end(alignment: Alignment) -> bool:
    """Say whether the query or the target ends beyond the end of its sequence."""
    sides = alignment.query, alignment.target
    return any(side and 0 <= side.sequence_length < side.end for side in sides)


def _is_false(alignment: Alignment) -> bool:
    return runs_past_the_end(alignment) or alignment.query.evidence == "contradicted"


def _list_counted_ranges(row: Row, region: int) -> list[Range]:
    return [member for member in list_ranges(row, region) if member.is_counted]


def _vote_on_target_length(target: Range, alignments: list[Alignment]) -> int:
    """Return the length that most CIGARs give the target. They may be right where its written end is wrong.

    The written length wins a tie.
    """
    votes = [alignment.target_length for alignment in alignments if not alignment.contradicts_query]
    return max([target.length, *votes], key=votes.count)
