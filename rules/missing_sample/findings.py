"""Make the findings for each chromosome whose rows all have the same wrong number of cells."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from pfflint import Callset, Edit, Finding, Findings, Fix, Header, Line, OddLine, Table
from pfflint.wording import counted, listed, quote, sentences, short

from ..causes import MISSING_SAMPLE, has_doubtful_label
from .chromosomes import Chromosome, find_chromosomes_of_one_width
from .layout import lay_out, widen_header
from .owners import find_owners_in_genomes, find_owners_in_syri

_DO_NOT_PAD = (
    "Some cells may therefore stand under the wrong names, so do not add or delete cells at the end of the "
    "rows."
)
_RUN_AGAIN = "run msyd again without that sample, or on one chromosome at a time."


class _WidthRepair(NamedTuple):
    """What to do about the rows of one chromosome."""

    help: str
    lacking: list[str]
    """The samples of the header that have no cell, if that is known."""
    fix: Callable[[OddLine], Fix | None] | None = None
    is_safe: bool = False


def report_missing_samples(callset: Callset, rows: Table[OddLine]) -> Iterator[Findings]:
    """Yield the findings of each such chromosome. `rows` are all that have a wrong number of fields."""
    chromosomes = find_chromosomes_of_one_width(callset)
    sample_count = len(callset.header.columns)

    # One fix serves all chromosomes that have too many cells.
    @cache
    def make_header_fix() -> Fix | None:
        return widen_header(callset, chromosomes) if _has_sorted_names(callset.header) else None

    for chromosome in chromosomes:
        if chromosome.cell_count == sample_count or _may_have_damaged_line_ends(callset, chromosome):
            continue
        if all(_has_shifted_fixed_fields(callset.header, line) for line in chromosome.read_lines(callset)):
            continue
        if chromosome.cell_count < sample_count:
            repair = _repair_short_rows(callset, chromosome)
        else:
            repair = _repair_long_rows(callset, chromosome, make_header_fix())
        if not repair.fix and _may_have_wrong_header(callset):
            continue
        chromosome_rows = rows.take(np.searchsorted(rows.line_number, chromosome.line_numbers))
        yield _report(callset.header, chromosome, chromosome_rows, repair)


def _report(header: Header, chromosome: Chromosome, rows: Table[OddLine], repair: _WidthRepair) -> Findings:
    present = counted(chromosome.cell_count, "sample")
    samples = counted(len(header.columns), "sample")
    message = f"the rows of {short(chromosome.name)} have cells for {present}, but the header names {samples}"
    lacking = [header.index_of(header.organism(name)) for name in repair.lacking]
    fix_row = repair.fix
    return Findings.at(
        rows,
        lambda index: Finding(rows[index].span, message, repair.help),
        organism_lists=[lacking] * len(rows),
        causes={MISSING_SAMPLE.name: True},
        fix=(lambda index: fix_row(rows[index])) if fix_row else None,
        has_safe_fix=repair.is_safe,
    )


def _may_have_damaged_line_ends(callset: Callset, chromosome: Chromosome) -> bool:
    """Say whether trimmed whitespace, a stray tab or a cut-off file may explain the width just as well."""
    file = callset.file
    if file.writes_empty_cells or chromosome.cell_count <= 0:
        return True
    if file.unterminated_line and file.unterminated_line.number == chromosome.line_numbers[0]:
        return True
    last_fields = (line.text.rpartition("\t")[2] for line in chromosome.read_lines(callset))
    return any(not field.strip() for field in last_fields)


def _has_shifted_fixed_fields(header: Header, line: Line) -> bool:
    """Say whether text stands in place of a start or an end, as when a field before the samples was lost."""
    fields = line.text.split("\t", header.fixed_count)
    for column in header.layout.range_columns:
        start_and_end = "".join(fields[column + 1 : column + 3])
        if any(character.isalpha() or character == ":" for character in start_and_end):
            return True
    return False


def _may_have_wrong_header(callset: Callset) -> bool:
    """Say whether no row with a CHR has the header's width, so that the header itself may be at fault."""
    return not (callset.rows.chromosome_index >= 0).any()


def _has_any_doubtful_label(header: Header) -> bool:
    return any(has_doubtful_label(header, sample) for sample in header.columns)


def _has_sorted_names(header: Header) -> bool:
    """Say whether the columns are surely in msyd's order, so that no label and no column has been moved."""
    names = [sample.name for sample in header.columns]
    return names == sorted(names) and not _has_any_doubtful_label(header)


def _repair_short_rows(callset: Callset, chromosome: Chromosome) -> _WidthRepair:
    defect = "msyd 0.30 leaves out the column of a sample that has no synteny on a chromosome."
    name = short(chromosome.name)
    columns = [sample.name for sample in callset.header.columns]
    owners_in_genomes = find_owners_in_genomes(callset, chromosome)
    owners_in_syri = []
    if _has_sorted_names(callset.header):
        owners_in_syri = find_owners_in_syri(callset, chromosome, columns)
    owners = owners_in_genomes or owners_in_syri
    if not owners:
        lacking = _find_samples_without_sequence(callset, chromosome)
        clue = (
            f"There is no sequence {name} in the genome of {listed(map(quote, lacking))}." if lacking else ""
        )
        return _WidthRepair(sentences(defect, _DO_NOT_PAD, clue, _ask_for_evidence(callset)), lacking)

    # The fix is safe only if SyRI's files show the owners, and the genomes do not show others.
    is_shown_by_syri = owners == owners_in_syri
    plan = lay_out(callset, chromosome, owners, columns)

    def fix(odd: OddLine) -> Fix:
        edit = Edit(odd.line.span(), plan.apply(odd.line))
        return Fix("Put each cell under its sample", [edit], safe=is_shown_by_syri)

    lacking = [sample for sample in columns if sample not in owners]
    source = "SyRI's files" if is_shown_by_syri else "the genomes"
    clue = f"According to {source}, the rows of {name} have no cell for {listed(map(quote, lacking), 'or')}."
    advice = (
        "Put each cell under its sample, and change each CORESYN on this chromosome to MERASYN, because "
        "not all samples have it."
    )
    return _WidthRepair(sentences(defect, _DO_NOT_PAD, clue, advice), lacking, fix, is_safe=is_shown_by_syri)


def _find_samples_without_sequence(callset: Callset, chromosome: Chromosome) -> list[str]:
    """Name the samples whose genomes have no such sequence, if they are just as many as the rows lack."""
    genomes = {sample.name: callset.file.genomes.get(sample) for sample in callset.header.columns}
    names = [name for name, genome in genomes.items() if genome and genome.length(chromosome.name) is None]
    return names if len(names) == len(genomes) - chromosome.cell_count else []


def _repair_long_rows(callset: Callset, chromosome: Chromosome, header_fix: Fix | None) -> _WidthRepair:
    defect = "msyd 0.30 leaves a sample out of the header if it has no synteny on the first chromosome."
    header = callset.header
    settings = callset.file.settings
    names_with_files = {*settings.genomes, *settings.listed_genomes, *settings.syri}
    names_without_column = sorted(names_with_files - {organism.name for organism in header.organisms})
    clue = ""
    if len(names_without_column) == chromosome.cell_count - len(header.columns):
        clue = (
            f"pfflint was given files for {listed(map(quote, names_without_column))}, which the header lacks."
        )
    if not header_fix:
        return _WidthRepair(sentences(defect, _DO_NOT_PAD, clue, _ask_for_evidence(callset)), lacking=[])
    advice = (
        "Add the missing samples to the header, and put each cell under the sample that SyRI's files show "
        "for it."
    )
    help = sentences(defect, _DO_NOT_PAD, clue, advice)
    return _WidthRepair(help, lacking=[], fix=lambda _: header_fix, is_safe=True)


def _ask_for_evidence(callset: Callset) -> str:
    """Say what would let `--fix` place the cells, or else what to do instead."""
    if not (callset.file.genomes and callset.file.settings.syri):
        needs = (
            "Pass the genomes and SyRI's files with --genome ref=FASTA --genomes SHEET, so that --fix can "
            "put each cell under its sample."
        )
        return f"{needs} Otherwise {_RUN_AGAIN}"
    if _has_any_doubtful_label(callset.header):
        return "Correct the sample names in the header first. --fix can then put each cell under its sample."
    return _RUN_AGAIN.capitalize()
