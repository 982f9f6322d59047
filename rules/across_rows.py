"""PFF3xx: rules that compare rows.

Each is a class. `note` takes what it needs from a batch of rows, perhaps in another process, and
`check` gets those notes in file order. A finding about two rows has an `identity` that is the same
whichever of them comes first, so that sorting a file does not upset its baseline.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial

from pfflint import Batch, Deferred, Edit, File, Finding, Fix, Range, Related, Row, Span, rule
from pfflint.wording import counted, short

from ._coverage import Coverage, Sequences, Shared, by_sequence

RowAt = Callable[[int], Row]

_EXCLUSIVE_TYPES = ("SYN", "CORESYN", "MERASYN", "PRIVATE")


def _is_positioned(file: File) -> bool:
    return file.dialect in ("bed", "psf")


def _stretch(range: Range, start: int, end: int) -> str:
    """Baselines store a digest of this text, so it must never change."""
    return f"{range.organism.name}:{range.sequence}:{start}-{end}"


@rule("PFF301", "warning", supersedes=["duplicate-id", "row-order", "range-overlap"])
class DuplicateRow:
    """A row has the same ranges in the same columns as an earlier one.

    Whatever sums up the file then counts these bases twice. msyd 0.10 to 0.30 write the last
    MERASYN of a chromosome a second time, as CORESYN. In `ann`, the type and the genotypes must be
    the same too.

    Bad:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10
        SYN⇥1:x:1-10⇥1:x:1-10

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥1:x:1-10
    """

    def __init__(self, file: File) -> None:
        self._first_lines: dict[int, int] = {}

    @staticmethod
    def note(batch: Batch) -> list[tuple[int, int]]:
        return [(row.line.number, digest) for row in batch.rows if (digest := batch.digest(row))]

    def check(self, digests: list[tuple[int, int]], row_at: RowAt) -> Iterator[Deferred]:
        for line, digest in digests:
            if (first := self._first_lines.setdefault(digest, line)) != line:
                yield Deferred(line, partial(self._finding, row_at, line, first))

    @staticmethod
    def _finding(row_at: RowAt, line: int, first: int) -> Finding:
        row = row_at(line)
        span = row.line.span()
        ranges = (each for each in row.ranges if not each.is_echo)
        return Finding(
            span,
            f"this row has the same ranges as line {first}",
            "Delete one of the two, or these bases are counted twice.",
            Fix("Delete the repeated row", [Edit(span, None)], safe=False),
            Related(Span(first, 0, 0), "the earlier row"),
            identity=" ".join(_stretch(each, each.start, each.end) for each in ranges),
        )


@rule("PFF302", "warning", when=_is_positioned)
class DuplicateId:
    """In `bed` and `psf`, one ANN is used twice on a chromosome.

    Tables that are joined on it will mix up the two regions. The numbers may start again on each
    chromosome, as they do in msyd 0.30.

    Bad:
        #CHR⇥START⇥END⇥ANN⇥A
        Chr1⇥1⇥10⇥CORESYN1⇥Chr1:1-10,ref
        Chr1⇥11⇥20⇥CORESYN1⇥Chr1:11-20,ref

    Good:
        #CHR⇥START⇥END⇥ANN⇥A
        Chr1⇥1⇥10⇥CORESYN1⇥Chr1:1-10,ref
        Chr1⇥11⇥20⇥CORESYN2⇥Chr1:11-20,ref
    """

    def __init__(self, file: File) -> None:
        self._first_lines: defaultdict[str, dict[str, int]] = defaultdict(dict)

    @staticmethod
    def note(batch: Batch) -> list[tuple[int, str, str]]:
        return [
            (row.line.number, row.chromosome, row.annotation.text.upper())
            for row in batch.rows
            if row.chromosome and row.annotation
        ]

    def check(self, ids: list[tuple[int, str, str]], row_at: RowAt) -> Iterator[Deferred]:
        for line, chromosome, text in ids:
            if (first := self._first_lines[chromosome].setdefault(text, line)) != line:
                yield Deferred(line, partial(self._finding, row_at, line, first))

    @staticmethod
    def _finding(row_at: RowAt, line: int, first: int) -> Finding:
        row = row_at(line)
        assert row.annotation
        return Finding(
            row.annotation.span,
            f"{short(row.annotation.text)} is already used on {short(row.chromosome or '')}, in line {first}",
            "Give each row of a chromosome a number of its own. Were two callsets joined?",
            related=Related(Span(first, 0, 0), "first use"),
            identity=f"{row.chromosome} {row.annotation.text.upper()}",
        )


@rule("PFF303", "warning", when=_is_positioned)
class RowOrder:
    """In `bed` and `psf`, the rows are not sorted by position, or a chromosome's rows are split.

    tabix refuses such a file, and tools that read it in one pass miss rows.

    Bad:
        #CHR⇥START⇥END⇥ANN⇥A
        Chr1⇥11⇥20⇥CORESYN2⇥Chr1:11-20,ref
        Chr1⇥1⇥10⇥CORESYN1⇥Chr1:1-10,ref

    Good:
        #CHR⇥START⇥END⇥ANN⇥A
        Chr1⇥1⇥10⇥CORESYN1⇥Chr1:1-10,ref
        Chr1⇥11⇥20⇥CORESYN2⇥Chr1:11-20,ref
    """

    def __init__(self, file: File) -> None:
        self._chromosome = ""
        self._latest: dict[str, tuple[int, int]] = {}
        """The line and START of each chromosome's latest row."""

    @staticmethod
    def note(batch: Batch) -> list[tuple[int, str, int | None]]:
        return [(row.line.number, row.chromosome, row.position) for row in batch.rows if row.chromosome]

    def check(self, positions: list[tuple[int, str, int | None]], row_at: RowAt) -> Iterator[Deferred]:
        for line, chromosome, start in positions:
            earlier, earlier_start = self._latest.get(chromosome, (0, 0))
            if earlier and chromosome != self._chromosome:
                message = (
                    f"{short(chromosome)}, last in line {earlier}, returns after {short(self._chromosome)}"
                )
                yield Deferred(line, partial(self._finding, row_at, line, message))
            elif start is not None and start < earlier_start:
                message = f"START is {start}, but line {earlier} already starts at {earlier_start}"
                yield Deferred(line, partial(self._finding, row_at, line, message))
            self._chromosome = chromosome
            if start is not None or not earlier:
                self._latest[chromosome] = line, start or 0

    @staticmethod
    def _finding(row_at: RowAt, line: int, message: str) -> Finding:
        help = "Sort the rows by CHR and then by START, or tabix will refuse the file."
        return Finding(row_at(line).line.span(), message, help)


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
        self._covered: defaultdict[tuple[int | None, str], Coverage] = defaultdict(Coverage)

    @staticmethod
    def note(batch: Batch) -> Sequences:
        return by_sequence(batch.runs([row for row in batch.rows if row.type in _EXCLUSIVE_TYPES]))

    def check(self, sequences: Sequences, row_at: RowAt) -> Iterator[Deferred]:
        overlaps = [each for key, runs in sequences.items() for each in self._covered[key].add(runs)]
        for line, slot, shared in sorted(overlaps):
            yield Deferred(line, partial(self._finding, row_at, line, slot, shared))

    @staticmethod
    def _finding(row_at: RowAt, line: int, slot: int, shared: Shared) -> Finding:
        later = row_at(line).range_at(slot)
        amount = f"{'at least ' if shared.and_more else ''}{counted(shared.bases, 'base')}"
        other = "another range of this row" if shared.line == line else f"a range in line {shared.line}"
        if shared.bases == 1 and not shared.and_more:
            help = (
                "msyd 0.8 to 0.10 wrote many ends one base too far. Run a newer msyd, or lower that end by 1."
            )
        else:
            help = "Trim one of the ranges. If both are right, one is a duplication, not synteny."
        return Finding(
            later.coordinates_span,
            f"{later} of {short(later.organism.name)} shares {amount} with {other}",
            help,
            related=Related(Span(shared.line, 0, 0), "the earlier range"),
            identity=_stretch(later, shared.start, shared.start + shared.bases),
        )
