"""How much of the synteny in SyRI's files a callset has."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple


class Missing(NamedTuple):
    """A stretch of the reference that is syntenic in a sample, but that no row gives to it."""

    sequence: str  # The reference's sequence.
    start: int  # Its lower end, interbase.
    end: int  # Its higher end, interbase.
    bases: int  # How many of its bases the sample has.


class SyriComparison(NamedTuple):
    """One sample's ranges on the reference, against its SyRI file."""

    source: str  # The path of that file. Several are joined by `, `.
    failure: str = ""  # Why it cannot be read, if so.
    judged: int = 0  # How many ranges were looked up in it.
    strays: int = 0  # How many of those lie in no SYNAL.
    first_stray: tuple[int, int] = (0, 0)  # The line and the slot of the first of them.
    syntenic: int = 0  # How many bases of the reference SyRI found syntenic. 0 if nothing was compared.
    missing: Sequence[Missing] = ()  # What the callset lacks of those.
    is_other_run: bool = False  # Whether so many ranges lie in no SYNAL that the file is another run's.
    unfit_sequences: Sequence[str] = ()  # The reference's sequences on which most ranges lie in no SYNAL.
    other_names: Mapping[str, str] = {}  # The file's name for each sequence that the callset calls otherwise.
    lacks_deletions: bool = False  # Whether it lists no deletions where synteny is missing.
    is_compared: bool = False  # Whether `syntenic` and `missing` were worked out.
    skipped_sequences: Sequence[str] = ()  # The reference's sequences that those leave out.
    missing_outside_core: int = 0  # In a core run, the missing bases that not all samples share.
    paths: Sequence[str] = ()  # The files that `source` names.

    @property
    def fits(self) -> bool:
        """Whether the file was read, and is the one that the callset was made from."""
        return not (self.failure or self.is_other_run or self.unfit_sequences or self.other_names)

    @property
    def missing_bases(self) -> int:
        """The sum over `missing`."""
        return sum(stretch.bases for stretch in self.missing)


class SyriTotals(NamedTuple):
    """Sums over the samples that were compared."""

    samples: int
    syntenic: int
    missing: int
    missing_outside_core: int
    skipped_sequences: list[str]


def add_up(comparisons: Iterable[SyriComparison]) -> SyriTotals | None:
    """Sum the figures of the samples that were compared. None without any."""
    compared = [comparison for comparison in comparisons if comparison.is_compared]
    if not compared:
        return None
    return SyriTotals(
        samples=len(compared),
        syntenic=sum(comparison.syntenic for comparison in compared),
        missing=sum(comparison.missing_bases for comparison in compared),
        missing_outside_core=sum(comparison.missing_outside_core for comparison in compared),
        skipped_sequences=sorted({name for comparison in compared for name in comparison.skipped_sequences}),
    )


def percent_kept(syntenic: int, missing: int) -> float:
    """Give the share that is not missing, to one decimal. It is never 100 if anything is missing."""
    percent = round(100 - 100 * missing / max(syntenic, 1), 1)
    return min(percent, 99.9 if missing else 100)
