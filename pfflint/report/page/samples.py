"""The table of samples."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Integers
from pfflint.engine.cause_summary import CauseSummary
from pfflint.genomes.problems import EVIDENCE
from pfflint.genomes.synteny import percent_kept
from pfflint.model.callset import Callset
from pfflint.report.page.cells import SYNTENIC_TYPES
from pfflint.report.page.places import bounded
from pfflint.syntax.file import File
from pfflint.syntax.header import Organism
from pfflint.syntax.table.ranges import ITEMS_PER_FIELD


class Sample(NamedTuple):
    name: str
    label: str
    """What the header calls its column."""
    ranges: int
    bases: int
    kept_from_core: int | None
    """The bases of the reference in rows that lack no other sample. None for the reference."""
    identity: float | None
    of_syri: float | None
    """The percentage of the synteny that SyRI found."""
    evidence: dict[str, int]
    errors: int
    warnings: int


def samples_of(callset: Callset, cause_summaries: Iterable[CauseSummary]) -> list[Sample]:
    header, size = callset.header, len(callset.header.organisms)
    totals = defaultdict[str, Integers](lambda: np.zeros(size), kept=_kept_from_core(callset))
    for group in callset.ranges():
        is_counted = group.usable & group.is_counted
        columns = {"ranges": is_counted, "bases": bounded(group.length) * is_counted}
        columns |= {"equal": group.equal_bases, "unequal": group.unequal_bases}
        columns |= {name: group.verdict == at for at, name in enumerate(EVIDENCE) if callset.file.genomes}
        for name, values in columns.items():
            totals[name] += np.bincount(group.organism_index, values, size)
    findings = sum((cause_summary.by_organism for cause_summary in cause_summaries), Counter())

    samples = []
    for at, organism in enumerate(header.organisms):
        own = Counter({name: int(each[at]) for name, each in totals.items()})
        paired = own["equal"] + own["unequal"]
        samples.append(
            Sample(
                organism.name,
                organism.name if organism.column is None else header.names[organism.column].text,
                own["ranges"],
                own["bases"],
                None if organism is header.reference else own["kept"],
                100 * own["equal"] / paired if paired else None,
                _share_of_syri(callset.file, organism),
                {name: own[name] for name in EVIDENCE},
                findings[at, "error"],
                findings[at, "warning"],
            )
        )
    return samples


def _share_of_syri(file: File, organism: Organism) -> float | None:
    if not (own := file.syri.get(organism)) or not own.syntenic:
        return None
    return percent_kept(own.syntenic, own.missing_bases)


def _kept_from_core(callset: Callset) -> Integers:
    """In a row that lacks one organism, the indices of the others add up to all but its own."""
    rows, size = callset.rows, len(callset.header.organisms)
    counts, sums = np.zeros((2, len(rows)), np.int64)
    for group in callset.ranges():
        chosen = group.usable & group.is_counted & ~group.is_realigned & group.row.is_type(*SYNTENIC_TYPES)
        if not callset.header.layout.has_records:  # A cell may list several haplotypes.
            chosen &= group.slot % ITEMS_PER_FIELD == 0
        at = np.searchsorted(rows.line_number, group.line_number[chosen])
        np.add.at(counts, at, 1)
        np.add.at(sums, at, group.organism_index[chosen])
    absent = sum(range(size)) - sums
    lacks_one = (counts == size - 1) & (absent >= 0) & (absent < size)
    return np.bincount(absent[lacks_one], bounded(rows.reference_end - rows.reference_start)[lacks_one], size)


def evidence_shown(file: File) -> list[str]:
    """The kinds of evidence that get a column. That none is contradicted is worth one too."""
    return [
        name for name in EVIDENCE if file.genomes and (file.totals.evidence[name] or name == "contradicted")
    ]
