"""Add up the ranges and the findings of each organism, for the table of samples."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Integers
from pfflint.engine.cause_summary import CauseSummary
from pfflint.engine.rule import Severity
from pfflint.genomes.problems import EVIDENCE
from pfflint.genomes.synteny import percent_kept
from pfflint.model.callset import Callset
from pfflint.report.page.grid import SYNTENIC_TYPES, Floats
from pfflint.report.page.placement import clip_to_int64
from pfflint.syntax.file import File
from pfflint.syntax.header import Organism
from pfflint.syntax.table.ranges import ITEMS_PER_FIELD


class SampleTotals(NamedTuple):
    """One line of the table. The reference has one too."""

    name: str
    label: str
    """What the header calls its column."""
    ranges: int
    bases: int
    gain_of_core: int | None
    """The bases of the reference in rows that lack no other sample. None for the reference."""
    identity: float | None
    of_syri: float | None
    """The percentage of the synteny that SyRI found."""
    evidence: dict[str, int]
    errors: int
    warnings: int


class _RangeSums:
    """Sums over all ranges of a callset. Each array has an entry for each organism."""

    def __init__(self, callset: Callset) -> None:
        size = len(callset.header.organisms)
        self.ranges = np.zeros(size)
        self.bases = np.zeros(size)
        self.equal_bases = np.zeros(size)
        self.unequal_bases = np.zeros(size)
        self.evidence = {kind: np.zeros(size) for kind in EVIDENCE}
        for group in callset.ranges():
            organisms = group.organism_index
            is_counted = group.usable & group.is_counted
            self.ranges += np.bincount(organisms, is_counted, size)
            self.bases += np.bincount(organisms, np.where(is_counted, clip_to_int64(group.length), 0), size)
            self.equal_bases += np.bincount(organisms, group.equal_bases, size)
            self.unequal_bases += np.bincount(organisms, group.unequal_bases, size)
            if callset.file.genomes:
                for verdict, kind in enumerate(EVIDENCE):
                    self.evidence[kind] += np.bincount(organisms, group.verdict == verdict, size)


def total_by_sample(callset: Callset, cause_summaries: Iterable[CauseSummary]) -> list[SampleTotals]:
    header = callset.header
    sums = _RangeSums(callset)
    gain_of_core = _sum_gain_of_core(callset)
    finding_counts: Counter[tuple[int, Severity]] = Counter()
    for cause_summary in cause_summaries:
        finding_counts += cause_summary.by_organism

    samples = []
    for index, organism in enumerate(header.organisms):
        equal_bases = int(sums.equal_bases[index])
        paired_bases = equal_bases + int(sums.unequal_bases[index])
        totals = SampleTotals(
            name=organism.name,
            label=organism.name if organism.column is None else header.names[organism.column].text,
            ranges=int(sums.ranges[index]),
            bases=int(sums.bases[index]),
            gain_of_core=None if organism is header.reference else int(gain_of_core[index]),
            identity=100 * equal_bases / paired_bases if paired_bases else None,
            of_syri=_compute_percent_of_syri(callset.file, organism),
            evidence={kind: int(counts[index]) for kind, counts in sums.evidence.items()},
            errors=finding_counts[index, "error"],
            warnings=finding_counts[index, "warning"],
        )
        samples.append(totals)
    return samples


def _compute_percent_of_syri(file: File, organism: Organism) -> float | None:
    comparison = file.syri.get(organism)
    if not comparison or not comparison.syntenic:
        return None
    return percent_kept(comparison.syntenic, comparison.missing_bases)


def _sum_gain_of_core(callset: Callset) -> Floats:
    """Sum for each organism the reference's bases in the rows that lack only that organism.

    The indices of those that are present tell which one is absent. Those of four organisms add up to 6, so
    a row with 0, 1 and 3 lacks 6 - 4 = 2.
    """
    rows = callset.rows
    organism_count = len(callset.header.organisms)
    present_counts, index_sums = _tally_organisms_by_row(callset)
    absent = sum(range(organism_count)) - index_sums
    lacks_one = (present_counts == organism_count - 1) & (absent >= 0) & (absent < organism_count)
    lengths = clip_to_int64(rows.reference_end - rows.reference_start)
    return np.bincount(absent[lacks_one], lengths[lacks_one], organism_count)


def _tally_organisms_by_row(callset: Callset) -> tuple[Integers, Integers]:
    """Return for each row how many organisms are syntenic there, and the sum of their indices."""
    counts = np.zeros(len(callset.rows), np.int64)
    index_sums = np.zeros(len(callset.rows), np.int64)
    for group in callset.ranges():
        is_present = (
            group.usable & group.is_counted & ~group.is_realigned & group.row.is_type(*SYNTENIC_TYPES)
        )
        if not callset.header.layout.has_records:
            # A cell may list several haplotypes, of which only the first counts.
            is_present &= group.slot % ITEMS_PER_FIELD == 0
        row_index = np.searchsorted(callset.rows.line_number, group.line_number[is_present])
        np.add.at(counts, row_index, 1)
        np.add.at(index_sums, row_index, group.organism_index[is_present])
    return counts, index_sums


def choose_evidence_columns(file: File) -> list[str]:
    """Choose the kinds of evidence that get a column. That no range is contradicted is worth one too."""
    if not file.genomes:
        return []
    return [kind for kind in EVIDENCE if file.totals.evidence[kind] or kind == "contradicted"]
