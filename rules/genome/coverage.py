"""Sequences of the reference that the callset says little or nothing about."""

from collections import defaultdict
from collections.abc import Callable, Iterator

from pfflint import Batch, File, Finding, PfflintError, Range, Row, rule, unquote
from pfflint.wording import short

_SMALLEST_SHARE = 0.01

_Stretches = dict[str, list[tuple[int, int]]]


def _has_reference(file: File) -> bool:
    return (
        file.dialect in ("bed", "psf") and file.header is not None and file.header.reference in file.genomes
    )


@rule("PFF806", "warning", when=_has_reference)
class SequenceUncovered:
    """In `bed` and `psf`, a large sequence of the reference has no row.

    msyd may have died halfway. A sequence is large if it is 1% or more of the reference. With the
    option `min-coverage`, such as 0.5, one is also reported if its rows cover less than that fraction:
    `--realign` in msyd 0.30 loses the rows after a chromosome's last CORESYN.

    Given the genome of ref:
        >Chr1
        AACCGGTTAC
        >Chr2
        AACCGGTTAC

    Bad:
        #CHR⇥START⇥END⇥ANN⇥A
        Chr1⇥1⇥10⇥CORESYN1⇥Chr1:1-10,ref

    Good:
        #CHR⇥START⇥END⇥ANN⇥A
        Chr1⇥1⇥10⇥CORESYN1⇥Chr1:1-10,ref
        Chr2⇥1⇥10⇥CORESYN2⇥Chr2:1-10,ref
    """

    def __init__(self, file: File, *, min_coverage: float = 0.0) -> None:
        if not 0 <= min_coverage <= 1:
            raise PfflintError(f"min-coverage is a fraction from 0 to 1, not {min_coverage}")
        assert file.header
        assert file.header.reference
        self._header, self._genome = file.header, file.genomes[file.header.reference]
        self._file, self._min_coverage = file, min_coverage
        self._covered: _Stretches = defaultdict(list)
        self._unread: set[str] = set()
        """The sequences that have a row which could not be read."""

    @staticmethod
    def note(batch: Batch) -> tuple[_Stretches, set[str]]:
        ranges, rows = batch.columns(Range), batch.columns(Row)
        covered: _Stretches = {
            batch.chromosomes[at]: [] for at in set(rows.chromosome_index.tolist()) if at >= 0
        }
        chosen = ranges.usable & ~ranges.is_item & (ranges.organism_index == 0)
        columns = rows.chromosome_index[ranges.row_index], ranges.start, ranges.end
        for at, start, end in zip(*(each[chosen].tolist() for each in columns), strict=True):
            covered[batch.chromosomes[at]].append((start, end))
        unread = (
            odd.line.text[:2000]
            for odd in batch.odd_lines
            if odd.kind in ("field-count", "item-count", "misdelimited")
        )
        return covered, {name for text in unread for name in unquote(text).split()[:1]}

    def check(self, noted: tuple[_Stretches, set[str]], row_at: Callable[[int], Row]) -> None:
        for name, stretches in noted[0].items():
            self._covered[self._in_genome(name)] += stretches if self._min_coverage else []
        self._unread.update(map(self._in_genome, noted[1]))

    def close(self) -> Iterator[Finding]:
        lengths = {name: self._genome.length(name) or 0 for name in self._genome.names}
        # A file without rows, or with names that the genome lacks, has a finding that says so.
        if not (self._file.is_complete and self._covered) or not self._covered.keys() <= lengths.keys():
            return
        smallest = max(1.0, _SMALLEST_SHARE * sum(lengths.values()))
        large = [name for name, length in lengths.items() if length >= smallest and name not in self._unread]
        absent = [name for name in large if name not in self._covered]
        shares = {
            name: _covered_bases(self._covered[name]) / lengths[name]
            for name in large
            if name in self._covered
        }
        sparse = {name: share for name, share in shares.items() if share < self._min_coverage}
        percentages = (f"{int(1000 * share) / 10}% of {short(name)}" for name, share in sparse.items())
        problems = [f"no row is on the reference's {', '.join(map(short, absent))}"] * bool(absent)
        problems += [f"the rows cover only {', '.join(percentages)}"] * bool(sparse)
        if problems:
            help = (
                "Check in msyd's log that the run ended, and that no filter removed these rows. "
                "If the file is meant to hold only some sequences, ignore this rule for it."
            )
            yield Finding(
                self._header.line.span(), "; ".join(problems), help, once=" ".join([*absent, *sparse])
            )

    def _in_genome(self, name: str) -> str:
        """A sequence is looked up as written, and then without its assembly's name."""
        return name.partition(":")[2] or name if self._genome.length(name) is None else name


def _covered_bases(stretches: list[tuple[int, int]]) -> int:
    total = reach = 0
    for start, end in sorted(stretches):
        total, reach = total + max(0, end - max(start, reach)), max(reach, end)
    return total
