"""Ranges that share bases."""

from collections.abc import Iterator

from pfflint import Batch, File, Finding, Many, Range, Related, Row, Span, rule
from pfflint.wording import counted, short

from ._common import Array, RowAt, stretch_identity
from ._coverage import Coverage, Shared, Stretches, Track

_EXCLUSIVE_TYPES = ("SYN", "CORESYN", "MERASYN", "PRIVATE")

_Note = tuple[list[Track], Array, Stretches, Array]


@rule("PFF304", "warning")
class RangeOverlap:
    """Two syntenic or private ranges of one organism share bases.

    A base belongs to at most one SYN, CORESYN, MERASYN or PRIVATE region. Ranges meet if they are
    on the same sequence and haplotype; `X` meets every haplotype.

    Bad:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-11
        SYN⇥1:x:11-20⇥1:x:11-20

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10
        SYN⇥1:x:11-20⇥1:x:11-20
    """

    def __init__(self, file: File) -> None:
        self._coverage = Coverage()

    @staticmethod
    def note(batch: Batch) -> _Note:
        ranges = batch.columns(Range)
        chosen = ranges.covers_bases & batch.columns(Row).is_type(*_EXCLUSIVE_TYPES)[ranges.row_index]
        tracks = [(each.organism.column, each.sequence, each.haplotype) for each in batch.places]
        stretches = Stretches(ranges.start[chosen], ranges.end[chosen], ranges.line_number[chosen])
        return tracks, ranges.place_index[chosen], stretches, ranges.slot[chosen]

    def check(self, noted: _Note, row_at: RowAt) -> Iterator[Many]:
        tracks, track_index, stretches, slots = noted
        later, shared = self._coverage.add(tracks, track_index, stretches)
        lines, slots = stretches.line[later], slots[later]

        def build(at: int) -> Finding:
            return self._finding(row_at(lines.item(at)).range_at(slots.item(at)), shared.one(at))

        yield Many(lines, build)

    @staticmethod
    def _finding(later: Range, shared: Shared) -> Finding:
        amount = f"{'at least ' if shared.and_more else ''}{counted(shared.bases, 'base')}"
        is_own = shared.line == later.line_number
        other = "another range of this row" if is_own else f"a range in line {shared.line}"
        if shared.bases == 1 and not shared.and_more:
            help = (
                "msyd 0.8 to 0.10 wrote many ends one base too far. Run a newer msyd, or lower that end by 1."
            )
        else:
            help = "Trim one of the ranges. If both are right, one is a duplication, not synteny."
        start = later.start + shared.offset
        return Finding(
            later.coordinates_span,
            f"{later} of {short(later.organism.name)} shares {amount} with {other}",
            help,
            related=Related(Span(shared.line, 0, 0), "the earlier range"),
            identity=stretch_identity(later, start, start + shared.bases),
        )
