"""Make the findings of the rules whose faults a move or a rebuilding of the range may fix.

Such a rule notes its `Faults` in each batch, and reports them once the whole callset is known. The search for
a region's place is costly, so it is made only for the findings that are shown or fixed.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from pfflint import Batch, Callset, Finding, Findings, Line, Range
from pfflint.arrays import Flags, Integers, changes, compact

from ..causes import OTHER_ALIGNMENT
from .rebuilding import find_rebuilds
from .remedies import RemediesBySlot, Remedy, find_remedies
from .surroundings import Surroundings, find_surroundings

_ROWS_PER_TASK = 50


class Faults(NamedTuple):
    """The findings of a batch as columns, each at a range."""

    line: Integers
    slot: Integers
    cigar_index: Integers
    """Which of the range's CIGARs it is about."""
    organism: Integers
    sequence: Any
    bases: Integers
    may_move: Flags
    may_rebuild: Flags
    causes: Mapping[str, Flags]


DescribeFault = Callable[[Range, int, str | None, str], Finding]
"""It gets the range, the index of its CIGAR, the cause, and the help if the region's place gives one."""


def note_faults(
    batch: Batch,
    range_index: Integers,
    cigar_index: Integers,
    causes: Mapping[str, Flags],
    *,
    rebuilds: bool = False,
) -> Faults | None:
    """Note a fault at each of these ranges, or return None if there are none.

    If the rule `rebuilds`, the ranges on the reference will be looked up in SyRI's files.
    """
    if not len(range_index):
        return None
    ranges = batch.columns(Range)

    may_move = np.zeros(len(range_index), np.bool_)
    if batch.file.genomes and not batch.file.seems_half_open:
        realigned_regions = ranges.region[~ranges.is_on_reference & (ranges.evidence != "")]
        may_move = np.isin(ranges.region[range_index], realigned_regions)

    may_rebuild = np.zeros(len(range_index), np.bool_)
    if rebuilds and batch.file.settings.syri and batch.header.layout.has_positions:
        may_rebuild = (ranges.is_item & ranges.is_on_reference)[range_index]

    # A range with several false CIGARs counts its bases once.
    is_first_of_range = changes(range_index)
    return Faults(
        line=compact(ranges.line_number[range_index]),
        slot=ranges.slot[range_index],
        cigar_index=compact(cigar_index),
        organism=compact(ranges.organism_index[range_index]),
        sequence=ranges.sequence[range_index],
        bases=np.where(is_first_of_range, ranges.length[range_index], 0),
        may_move=may_move,
        may_rebuild=may_rebuild,
        causes=causes,
    )


def note_cigar_faults(
    batch: Batch,
    query_index: Integers,
    is_faulty: Flags,
    causes: Mapping[str, Flags],
    *,
    rebuilds: bool = False,
) -> Faults | None:
    """Note a fault at each faulty CIGAR. All the arrays have an entry for each alignment of the batch."""
    faulty = np.flatnonzero(is_faulty)
    range_index = query_index[faulty]
    first_cigar_of_range = np.searchsorted(query_index, range_index)
    causes = {name: has_cause[faulty] for name, has_cause in causes.items()}
    return note_faults(batch, range_index, faulty - first_cigar_of_range, causes, rebuilds=rebuilds)


def report_with_remedies(
    callset: Callset, notes: Iterable[Faults], describe: DescribeFault
) -> Iterator[Findings]:
    """Yield the findings of these faults, each with its help and its fix.

    Those that may be moved or rebuilt come all at once, so that the workers can share the work.
    """
    mendable = []
    for faults in notes:
        if faults.may_move.any() or faults.may_rebuild.any():
            mendable.append(faults)
        else:
            yield _FaultsWithRemedies(callset, faults, describe).as_findings()
    if mendable:
        yield _FaultsWithRemedies(callset, _join(mendable), describe).as_findings()


def _join(parts: list[Faults]) -> Faults:
    columns: dict[str, Any] = {}
    for name in Faults._fields:
        if name != "causes":
            columns[name] = np.concatenate([getattr(part, name) for part in parts])
    causes = {name: np.concatenate([part.causes[name] for part in parts]) for name in parts[0].causes}
    return Faults(**columns, causes=causes)


class _FaultsWithRemedies:
    """Some faults, which can give the message and the fix of any one by its index."""

    def __init__(self, callset: Callset, faults: Faults, describe: DescribeFault) -> None:
        self._callset = callset
        self._faults = faults
        self._describe_fault = describe
        self._searches = callset.shared(_Searches)

        # Rebuilding cannot wait until a finding is shown, because it decides the cause.
        indices = np.flatnonzero(faults.may_rebuild).tolist()
        rebuilds = find_rebuilds(callset, faults.line[indices], faults.slot[indices])
        self._rebuilds = {index: remedy for index, remedy in zip(indices, rebuilds, strict=True) if remedy}
        is_other_alignment = np.zeros_like(faults.may_move)
        self._may_have_fix = faults.may_move.copy()
        for index, remedy in self._rebuilds.items():
            is_other_alignment[index] = remedy.is_other_alignment
            self._may_have_fix[index] = remedy.fix is not None
        self._causes = {OTHER_ALIGNMENT.name: is_other_alignment, **faults.causes}

    def as_findings(self) -> Findings:
        faults = self._faults
        return Findings(
            faults.line,
            self._describe,
            faults.organism,
            faults.sequence,
            faults.bases,
            self._causes,
            fix=lambda index: self._find_remedy(index).fix,
            has_fix=self._may_have_fix,
            slots=faults.slot,
            prepare=self._search,
        )

    def _search(self, indices: Integers) -> None:
        movable = indices[self._faults.may_move[indices]]
        self._searches.search(self._callset, self._faults.line[movable].tolist())

    def _describe(self, index: int) -> Finding:
        faults = self._faults
        faulty_range = self._callset.row(faults.line.item(index)).range_at(faults.slot.item(index))
        cause = next((name for name, has_cause in self._causes.items() if has_cause[index]), None)
        help = self._find_remedy(index).help
        return self._describe_fault(faulty_range, faults.cigar_index.item(index), cause, help)

    def _find_remedy(self, index: int) -> Remedy:
        if index in self._rebuilds:
            return self._rebuilds[index]
        if not self._faults.may_move[index]:
            return Remedy()
        of_row = self._searches.remedies_by_line.get(self._faults.line.item(index), {})
        return of_row.get(self._faults.slot.item(index), Remedy())


class _Searches:
    """The results of the searches in one callset. All rules share them, so a row is searched only once."""

    def __init__(self, callset: Callset) -> None:
        self.remedies_by_line: dict[int, RemediesBySlot] = {}
        self._keys_under_way: dict[int, object] = {}

    def search(self, callset: Callset, line_numbers: list[int]) -> None:
        """Let the workers find the remedies of those rows that have not been searched yet."""
        new_numbers = sorted(set(line_numbers) - set(self.remedies_by_line))
        if not new_numbers:
            return
        file = callset.file
        genomes = tuple((organism.name, organism.column, genome) for organism, genome in file.genomes.items())
        left_alone = _rows_left_alone(
            (genomes, callset.header.line, file.convention, str(file.genome_problems))
        )

        for results in callset.map(find_remedies, self._make_tasks(callset, new_numbers, left_alone)):
            for line_number, remedies in results.items():
                self.remedies_by_line[line_number] = remedies
                key = self._keys_under_way.pop(line_number)
                if not any(remedy.fix and remedy.fix.safe for remedy in remedies.values()):
                    left_alone[key] = remedies

    def _make_tasks(
        self, callset: Callset, line_numbers: list[int], left_alone: dict[object, RemediesBySlot]
    ) -> Iterator[list[tuple[Line, Surroundings]]]:
        """Group the rows for the workers. A row that an earlier check left alone gets its old remedies."""
        task = []
        all_surroundings = find_surroundings(callset, line_numbers)
        for line, surroundings in zip(callset.lines(line_numbers), all_surroundings, strict=True):
            key = line, surroundings.as_key()
            if key in left_alone:
                self.remedies_by_line[line.number] = left_alone[key]
                continue
            self._keys_under_way[line.number] = key
            task.append((line, surroundings))
            if len(task) == _ROWS_PER_TASK:
                yield task
                task = []
        if task:
            yield task


@lru_cache(maxsize=1)
def _rows_left_alone(circumstances: object) -> dict[object, RemediesBySlot]:
    """Return the store of rows without a safe fix. It lasts while the header and the genomes stay the same.

    `--fix` checks a file several times, and would otherwise search for those rows in each check.
    """
    return {}
