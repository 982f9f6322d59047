"""Compare each sample of a callset with its SyRI files, on the sequences on which that can be done."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Flags, Integers, Numbering, lookup, take, zipped
from pfflint.evidence.syri.axis import (
    SLACK,
    SampleRanges,
    collect_deletions,
    collect_ranges,
    collect_synals,
    on_axis,
    sequence_of,
    within_sequence,
)
from pfflint.evidence.syri.missing import Coverage, keep_shared, measure_coverage
from pfflint.evidence.syri.strays import judge_strays
from pfflint.genomes.synteny import Missing, SyriComparison
from pfflint.genomes.syri import SyriFile
from pfflint.intervals import Intervals, count_outside, intersect, merge
from pfflint.model.callset import Callset
from pfflint.model.unreadable import find_unreadable_sequences
from pfflint.syntax.header import Organism


class SampleFiles(NamedTuple):
    """The SyRI files of one sample that exist."""

    paths: list[str]
    files: list[SyriFile]
    failure: str
    """Why one of them cannot be read, if so."""
    are_all: bool
    """False if the sheets name further files, which are not there."""


class Comparisons(NamedTuple):
    by_sample: dict[Organism, SyriComparison]
    only_core: bool
    """Whether the callset is one of `--core`, so that only what all samples share was looked for."""


ReadOutsiders = Callable[[], Iterable[SampleFiles]]
"""Reads the files of the samples that the sheets have, and the header lacks. They are seldom needed."""


def compare_samples(
    callset: Callset, files: Mapping[Organism, SampleFiles], read_outsiders: ReadOutsiders
) -> Comparisons:
    """Say for each sample whether its files fit the callset, and what synteny the callset lacks."""
    return _Comparer(callset, files, read_outsiders).compare()


class _Comparer:
    """Holds the callset's ranges and SyRI's alignments on one axis, for the steps of `compare`."""

    def __init__(
        self, callset: Callset, files: Mapping[Organism, SampleFiles], read_outsiders: ReadOutsiders
    ) -> None:
        self._callset = callset
        self._read_outsiders = read_outsiders
        self._given = files
        self._names = Numbering[str]()
        self._ranges = collect_ranges(callset, self._names)
        self._with_rows = set(callset.chromosomes) - {"."}
        """The sequences of the reference on which the callset has a row."""
        self._with_rows |= {track.sequence for track in callset.tracks if track.organism_index == 0}
        self._files = {sample: self._pick_files_with_rows(files[sample].files) for sample in files}
        self._synals = {sample: collect_synals(self._files[sample], self._names) for sample in files}

    def compare(self) -> Comparisons:
        comparisons = {sample: self._judge(sample) for sample in self._given}
        skipped_by_all = self._find_sequences_to_skip(comparisons.values())

        coverages = {}
        for sample, comparison in comparisons.items():
            if comparison.failure or comparison.is_other_run:
                continue
            skipped = skipped_by_all | set(comparison.skipped_sequences)
            comparisons[sample] = comparison._replace(skipped_sequences=sorted(skipped))
            synals = self._synals[sample]
            synals = take(synals, ~self._lie_on(synals.ref_start, skipped))
            if len(synals.ref_start) or not skipped:
                deleted = collect_deletions(self._files[sample], self._names)
                coverages[sample] = measure_coverage(synals, deleted, self._ranges_of(sample))

        only_core = self._is_core_run(coverages, comparisons)
        due = self._keep_shared(coverages) if only_core else coverages
        for sample, coverage in due.items():
            comparisons[sample] = self._with_figures(comparisons[sample], coverage, coverages[sample])
        return Comparisons(comparisons, only_core)

    def _find_sequences_to_skip(self, comparisons: Iterable[SyriComparison]) -> set[str]:
        """Name the sequences on which nothing can be called missing, for any sample.

        A row that cannot be read would seem missing. So would a sequence under its other name.
        """
        skipped = find_unreadable_sequences(self._callset, self._list_known_sequences())
        for comparison in comparisons:
            for name_here, name_in_syri in comparison.other_names.items():
                if name_here in self._with_rows and name_in_syri not in self._with_rows:
                    skipped |= {name_here, name_in_syri} & set(comparison.skipped_sequences)
        return skipped

    def _pick_files_with_rows(self, files: list[SyriFile]) -> list[SyriFile]:
        """Leave out the files of other chromosomes, in a project that has a callset for each."""
        return [file for file in files if file.reference_sequences & self._with_rows] or files

    def _list_known_sequences(self) -> set[str]:
        return {name for files in self._files.values() for file in files for name in file.reference_sequences}

    def _ranges_of(self, sample: Organism) -> SampleRanges:
        return self._ranges[self._callset.header.index_of(sample)]

    def _lie_on(self, positions: Integers, sequences: set[str]) -> Flags:
        return np.isin(sequence_of(positions), self._names.of(sequences))

    def _judge(self, sample: Organism) -> SyriComparison:
        """Say whether the sample's files are the right ones, and which sequences they leave out."""
        given = self._given[sample]
        files = self._files[sample]
        in_use = {name for file in files for name in file.reference_sequences}
        # If the other files have all that the callset has, the unreadable one is another chromosome's.
        if given.failure and not (files and self._with_rows <= in_use):
            return SyriComparison(", ".join(given.paths), given.failure, paths=given.paths)
        # If some of its files are not there, only the sequences that both sides have are compared.
        left_out = set() if given.are_all else self._with_rows ^ in_use
        ranges = self._ranges_of(sample)
        ranges = take(ranges, ~self._lie_on(ranges.ref_start, left_out))
        paths = [file.path for file in files]
        comparison = judge_strays(", ".join(paths), ranges, self._synals[sample], list(self._names))
        return comparison._replace(skipped_sequences=[*comparison.skipped_sequences, *left_out], paths=paths)

    def _is_core_run(
        self, coverages: dict[Organism, Coverage], comparisons: dict[Organism, SyriComparison]
    ) -> bool:
        """Say whether msyd seems to have run with `--core`.

        All rows on the reference are then CORESYN, unless their sequence has no synteny in some sample.
        `--realign` alone can leave such a file too, but it loses no synteny in a gap that it has realigned.
        So if there are realigned rows, synteny must be missing in one of their gaps.
        """
        rows = self._callset.rows
        on_reference = rows.take(rows.reference_track >= 0)
        is_core = on_reference.is_type("CORESYN")
        sequence_of_track = self._names.of(track.sequence for track in self._callset.tracks)
        sequence = sequence_of_track[on_reference.reference_track]
        may_be_core = np.ones(len(sequence), np.bool_)
        for sample in coverages:
            has_synteny = np.isin(sequence, sequence_of(self._synals[sample].ref_start))
            is_unknown = np.isin(sequence, self._names.of(comparisons[sample].skipped_sequences))
            may_be_core &= has_synteny | is_unknown
        if not is_core.any() or (may_be_core & ~is_core).any():
            return False

        realigned_lines = rows.line_number[rows.reference_track < 0]
        if not len(realigned_lines) or _stand_at_one_end(realigned_lines, on_reference.line_number, sequence):
            return True
        cores = on_axis(sequence, on_reference.reference_start, on_reference.reference_end)
        gaps = _find_gaps_around(realigned_lines, on_reference.line_number[is_core], take(cores, is_core))
        for coverage in coverages.values():
            _, missing_in_gaps = intersect(coverage.missing.intervals, gaps)
            if len(missing_in_gaps.start):
                return True
        return False

    def _keep_shared(self, coverages: dict[Organism, Coverage]) -> dict[Organism, Coverage]:
        """Keep only the synteny that all samples share. That is known only with the files of all."""
        if len(coverages) < len(self._callset.header.columns):
            return {}
        any_sample = next(iter(coverages))  # Each has a range in every core row.
        cut_out = self._cover_cut_out_samples(self._ranges_of(any_sample))
        # A sample that was cut out narrows what all share, but gets no entry.
        shared = keep_shared([*coverages.values(), *cut_out])[: len(coverages)]
        return dict(zip(coverages, shared, strict=True))

    def _cover_cut_out_samples(self, cores: SampleRanges) -> Iterator[Coverage]:
        """Yield the coverage of each sample that was in the run, and whose column was cut out later.

        Its synteny holds all core rows, unless it has none on their sequence.
        """
        for outsider in self._read_outsiders():
            synals = collect_synals(outsider.files, self._names)
            is_on_its_sequences = np.isin(sequence_of(cores.ref_start), sequence_of(synals.ref_start))
            rows = take(cores.pairs.on_reference, is_on_its_sequences)
            if len(rows.start) and (count_outside(rows, merge(synals.on_reference)) <= 2 * SLACK).all():
                yield measure_coverage(synals, collect_deletions(outsider.files, self._names), cores)

    def _with_figures(self, comparison: SyriComparison, due: Coverage, whole: Coverage) -> SyriComparison:
        """Add the figures of synteny. `due` is `whole`, or for a core run, the part that all share."""
        names = list(self._names)
        start, end, bases = due.missing
        columns = zipped(sequence_of(start), within_sequence(start), within_sequence(end), bases)
        return comparison._replace(
            is_compared=True,
            syntenic=int(due.syntenic.bases.sum()),
            missing=[Missing(names[sequence], *stretch) for sequence, *stretch in columns],
            missing_outside_core=int(whole.missing.bases.sum() - bases.sum()),
            lacks_deletions=due.lacks_deletions,
        )


def _stand_at_one_end(realigned_lines: Integers, reference_lines: Integers, sequence: Integers) -> bool:
    """Say whether `sort` seems to have put all realigned rows at one end, so that their gaps are unknown.

    On a single sequence, msyd itself may write them all below the last row on the reference.
    """
    are_above = realigned_lines[-1] < reference_lines[0]
    are_below = realigned_lines[0] > reference_lines[-1]
    return bool(are_above or (are_below and (sequence != sequence[0]).any()))


def _find_gaps_around(lines: Integers, core_lines: Integers, cores: Intervals) -> Intervals:
    """Find the stretches between the core rows above and below these lines, if both are on one sequence."""
    above = np.searchsorted(core_lines, lines) - 1
    start = lookup(cores.end, above, -1)
    end = np.append(cores.start, -1)[above + 1]
    is_gap = (sequence_of(start) == sequence_of(end)) & (start < end)
    return merge(Intervals(start[is_gap], end[is_gap]))
