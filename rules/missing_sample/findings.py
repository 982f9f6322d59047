"""The findings for each chromosome whose rows all have the same wrong number of cells."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from pfflint import Callset, Edit, Finding, Findings, Fix, OddLine, Table
from pfflint.wording import counted, listed, quote, sentences, short

from ..causes import MISSING_SAMPLE, has_doubtful_label
from .chromosomes import Chromosome, find_even_chromosomes
from .layout import lay_out, widen_header
from .owners import find_owners_in_genomes, find_owners_in_syri

_DO_NOT_PAD = "Later cells may stand under the wrong names, so do not pad or trim the rows at their end."
_RUN_AGAIN = "run msyd again without that sample, or on one chromosome at a time."


class _Remedy(NamedTuple):
    help: str
    lacking: list[str]
    """The samples of the header that have no cell, if that is known."""
    fix: Callable[[OddLine], Fix | None] | None = None
    is_safe: bool = False


def report_missing_samples(callset: Callset, rows: Table[OddLine]) -> Iterator[Findings]:
    """Yield the findings of each such chromosome. `rows` are all that have a wrong number of fields."""
    chromosomes = find_even_chromosomes(callset)
    sample_count = len(callset.header.columns)
    widening = cache(lambda: widen_header(callset, chromosomes) if _has_sorted_names(callset) else None)
    for chromosome in chromosomes:
        if chromosome.cell_count == sample_count or _may_have_lost_its_ends(callset, chromosome):
            continue
        if chromosome.cell_count < sample_count:
            remedy = _remedy_short_rows(callset, chromosome)
        else:
            remedy = _remedy_long_rows(callset, chromosome, widening())
        # If no row has the header's width, the header itself may be at fault.
        if not remedy.fix and not (callset.rows.chromosome_index >= 0).any():
            continue
        own = rows.take(np.searchsorted(rows.line_number, chromosome.line_numbers))
        yield _report(callset, chromosome, own, remedy)


def _report(callset: Callset, chromosome: Chromosome, rows: Table[OddLine], remedy: _Remedy) -> Findings:
    header = callset.header
    cells, samples = counted(chromosome.cell_count, "cell"), counted(len(header.columns), "sample")
    message = f"the rows of {short(chromosome.name)} have {cells}, but the header has {samples}"
    lacking = [header.index_of(header.organism(name)) for name in remedy.lacking]
    return Findings.at(
        rows,
        lambda nth: Finding(rows[nth].span, message, remedy.help),
        organism_lists=[lacking] * len(rows),
        causes={MISSING_SAMPLE.name: True},
        fix=(lambda nth: remedy.fix(rows[nth])) if remedy.fix else None,
        has_safe_fix=remedy.is_safe,
    )


def _may_have_lost_its_ends(callset: Callset, chromosome: Chromosome) -> bool:
    """Say whether trimmed whitespace, a stray tab or a cut-off file may explain the width just as well."""
    file = callset.file
    if file.writes_empty_cells or chromosome.cell_count <= 0:
        return True
    if file.unterminated_line and file.unterminated_line.number == chromosome.line_numbers[0]:
        return True
    return any(not line.text.rpartition("\t")[2].strip() for line in chromosome.lines(callset))


def _has_sorted_names(callset: Callset) -> bool:
    """Say whether the columns are surely in msyd's order, so that no label and no column has been moved."""
    header = callset.header
    names = [sample.name for sample in header.columns]
    return names == sorted(names) and not any(has_doubtful_label(header, sample) for sample in header.columns)


def _remedy_short_rows(callset: Callset, chromosome: Chromosome) -> _Remedy:
    defect = "msyd 0.30 leaves out the column of a sample that has no synteny on a chromosome."
    columns = [sample.name for sample in callset.header.columns]
    in_genomes = find_owners_in_genomes(callset, chromosome)
    in_syri = find_owners_in_syri(callset, chromosome, columns) if _has_sorted_names(callset) else []
    owners = in_genomes or in_syri
    if not owners:
        lacking = _lack_the_sequence(callset, chromosome)
        names = listed(map(quote, lacking))
        sign = f"There is no {short(chromosome.name)} in the genome of {names}." if lacking else ""
        return _Remedy(sentences(defect, sign, _DO_NOT_PAD, _ask_for_evidence(callset)), lacking)

    is_safe = owners == in_syri
    layout = lay_out(callset, chromosome, owners, columns)

    def fix(odd: OddLine) -> Fix:
        return Fix("Put each cell under its sample", [Edit(odd.line.span(), layout.apply(odd.line))], is_safe)

    lacking = [name for name in columns if name not in owners]
    source = "SyRI's files" if is_safe else "the genomes"
    sign = f"By {source}, no cell of {short(chromosome.name)} is that of {listed(map(quote, lacking), 'or')}."
    advice = "Put each cell under its sample, and make each CORESYN a MERASYN."
    return _Remedy(sentences(defect, sign, _DO_NOT_PAD, advice), lacking, fix, is_safe)


def _lack_the_sequence(callset: Callset, chromosome: Chromosome) -> list[str]:
    """Name the samples whose genomes have no such sequence, if they are just as many as the rows lack."""
    genomes = {sample.name: callset.file.genomes.get(sample) for sample in callset.header.columns}
    names = [name for name, genome in genomes.items() if genome and genome.length(chromosome.name) is None]
    return names if len(names) == len(genomes) - chromosome.cell_count else []


def _remedy_long_rows(callset: Callset, chromosome: Chromosome, widening: Fix | None) -> _Remedy:
    defect = "msyd 0.30 leaves a sample out of the header if it has no synteny on the first chromosome."
    settings, header = callset.file.settings, callset.header
    given = {*settings.genomes, *settings.listed_genomes, *settings.syri}
    names = sorted(given - {organism.name for organism in header.organisms})
    sign = ""
    if len(names) == chromosome.cell_count - len(header.columns):
        sign = f"Files are listed for {listed(map(quote, names))}, which the header lacks."
    if not widening:
        return _Remedy(sentences(defect, sign, _DO_NOT_PAD, _ask_for_evidence(callset)), [])
    advice = "Add what the header lacks, and put each cell under the sample that SyRI's files show."
    return _Remedy(sentences(defect, sign, _DO_NOT_PAD, advice), [], lambda _: widening, is_safe=True)


def _ask_for_evidence(callset: Callset) -> str:
    header = callset.header
    if callset.file.genomes and callset.file.settings.syri:
        if any(has_doubtful_label(header, sample) for sample in header.columns):
            return "Correct the sample names first. --fix can then put the cells under them."
        return _RUN_AGAIN.capitalize()
    needs = "Given the genomes and SyRI's files, --fix can put the cells under their names."
    return f"{needs} Otherwise {_RUN_AGAIN}"
