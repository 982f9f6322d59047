"""Rows with the wrong number of fields, and whose column msyd has left out of them."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from pfflint import (
    Batch,
    Callset,
    Edit,
    File,
    Finding,
    Findings,
    Fix,
    Header,
    Line,
    OddLine,
    Range,
    Table,
    rule,
    unquote,
)
from pfflint.arrays import Integers, changes
from pfflint.wording import counted, listed, quote, sentences, short

from ..causes import MISSING_SAMPLE

# A number, and then what a row starts with: a place on the reference, or the type of `ann`.
_ROW_NAME = re.compile(r'"?[0-9]+"?\t([^\t]+(\t"?([0-9]+|\.)"?){2}\t"?[A-Z]|"?[A-Z]{3,8}"?\t[^\t]*[:.])')
_ROWS_ASKED, _MOST_MISSING = 20, 5
_ANN_COLUMN = 3
# In `MERASYNChr1:4.2`, the number counts within the series `Chr1:4.`.
_NUMBERED = re.compile(r"(?i)(?P<type>CORESYN|MER[AI]SYN)(?P<series>.+:[0-9]+\.|)(?P<number>[0-9]{1,18})")


@rule("PFF201", "error")
def column_count(callset: Callset) -> Iterator[Findings]:
    """A row has more or fewer fields than the header.

    Cells may then stand under the wrong sample, so the row is not checked further.

    Bad:
        #ANN⇥ref⇥A⇥B
        SYN⇥1:x:1-10⇥1:x:1-10

    Good:
        #ANN⇥ref⇥A⇥B
        SYN⇥1:x:1-10⇥1:x:1-10⇥.
    """
    rows = callset.unread_rows
    rows = rows.take(rows.field_count > 0)
    is_left = np.ones(len(rows), np.bool_)
    for chromosome, at in _whole_chromosomes(callset, rows) if len(rows) else ():
        if findings := _missing_sample(callset, chromosome, rows.take(at)):
            is_left[at] = False
            yield findings
    rows = rows.take(is_left)
    yield Findings.at(
        rows, lambda nth: _wrong_width(rows[nth]), fix=lambda nth: _fix(rows[nth]), has_safe_fix=False
    )


def _whole_chromosomes(callset: Callset, rows: Table[OddLine]) -> Iterator[tuple[str, Integers]]:
    """Each chromosome whose rows all have one wrong width, with the realigned rows among them."""
    read, own, width = callset.rows, rows.chromosome_index, rows.field_count
    read = read.take(read.chromosome_index >= 0)
    is_named = own >= 0
    if callset.header.dialect != "psf" or not is_named.any() or not len(read):
        return
    # A row without CHR goes with the row above it, or else with the next, if no other width lies between.
    stretch = np.cumsum(changes(width, np.searchsorted(read.line_number, rows.line_number)))
    named = np.flatnonzero(is_named)
    above, below = (named[(np.cumsum(is_named) - back).clip(0, len(named) - 1)] for back in (1, 0))
    nearest = np.where(stretch[above] == stretch, above, below)
    chromosomes = np.where(stretch[nearest] == stretch, own[nearest], -1)
    order = np.argsort(chromosomes, kind="stable")
    mixed = {-1, *np.unique(read.chromosome_index).tolist()}
    for at in np.split(order, np.flatnonzero(np.diff(chromosomes[order])) + 1):
        if chromosomes[at[0]] not in mixed and (width[at] == width[at[0]]).all():
            yield callset.chromosomes[chromosomes[at[0]]], at


def _wrong_width(odd: OddLine) -> Finding:
    help = "Look for a lost tab or a cut-off line. Trimming trailing whitespace eats empty last cells."
    if odd.found > odd.expected:
        help = "Look for a doubled tab, two rows joined, or a sample missing from the header."
    if odd.found == odd.expected + 1 and _ROW_NAME.match(odd.line.text):
        help = "The first field seems to be a row number. In R, write the file with row.names = FALSE."
    message = f"this row has {counted(odd.found, 'field')}, but the header has {odd.expected}"
    return Finding(odd.span, message, help)


def _fix(odd: OddLine) -> Fix | None:
    assert odd.file
    assert odd.header
    lacking = odd.expected - odd.found
    if lacking < 0 and not odd.span.text.strip():
        edit = Edit(odd.line.span(odd.span.start - 1), "")
        return Fix("Delete the empty fields at the end", [edit], safe=False)
    # Where absent cells are written out, nothing says that the missing ones are the last.
    may_pad = odd.file.writes_empty_cells and odd.line != odd.file.unterminated_line
    if lacking > 0 and may_pad and odd.found >= odd.header.fixed_count:
        return Fix("Add empty cells", [Edit(odd.span, "\t." * lacking)], safe=False)
    return None


def _missing_sample(callset: Callset, chromosome: str, rows: Table[OddLine]) -> Findings | None:
    """For all rows of a chromosome, which have one wrong width. None if they may have lost their ends."""
    file, header, fields = callset.file, callset.header, rows.field_count.item(0)
    lines = partial(callset.lines, rows.line_number.tolist())
    is_cut_off = file.unterminated_line and file.unterminated_line.number == rows.line_number[0]
    if file.writes_empty_cells or fields <= header.fixed_count or is_cut_off:
        return None
    if any(not line.text.rpartition("\t")[2].strip() for line in lines()):
        return None
    cells, samples = fields - header.fixed_count, len(header.columns)
    owners = _owners_of_cells(file, header, lines(), cells)
    message = f"the rows of {short(chromosome)} have {counted(cells, 'cell')}"
    message += f", but the header has {counted(samples, 'sample')}"
    help = _missing_sample_help(file, header, chromosome, samples - cells, owners)
    lacking = _lacking(file, header, chromosome, owners)[0]
    whose = header.index_of(header.organism(*lacking)) if len(lacking) == samples - cells == 1 else -1
    annotations = _free_annotations(lines()) if owners else []

    def fix(nth: int) -> Fix:
        line = rows[nth].line
        text = _under_their_names(header, line.text, annotations[nth], owners)
        return Fix("Put each cell under its sample", [Edit(line.span(), text)], safe=False)

    return Findings.at(
        rows,
        lambda nth: Finding(rows[nth].span, message, help),
        organisms=np.full(len(rows), whose),
        causes={MISSING_SAMPLE.name: True},
        fix=fix if owners else None,
        has_safe_fix=False,
    )


def _owners_of_cells(file: File, header: Header, lines: Iterable[Line], cells: int) -> list[int]:
    """For each cell of these rows, the index of the sample whose genome proves it. Empty unless all are."""
    if not file.genomes or not 0 < (missing := len(header.columns) - cells) <= _MOST_MISSING:
        return []
    some, filled = [], np.zeros(cells, np.int64)
    for line in lines:
        is_filled = np.array([each.strip() not in ("", ".") for each in line.text.split("\t")[-cells:]])
        if (is_filled & (filled < _ROWS_ASKED)).any():
            some.append(line)
            filled += is_filled
    agreeing = np.array(
        [_agreeing(file, header, some, shift, missing)[shift : shift + cells] for shift in range(missing + 1)]
    )
    second, best = np.sort(agreeing, axis=0)[-2:]
    owners = np.arange(cells) + agreeing.argmax(axis=0)
    is_proven = (best > 2 * second) & (2 * best >= filled)
    return owners.tolist() if is_proven.all() and (np.diff(owners) > 0).all() else []


def _agreeing(file: File, header: Header, lines: list[Line], shift: int, missing: int) -> Integers:
    """For each column, how many ranges its genome confirms if the cells are moved this far to the right."""
    rows = []
    for number, text in lines:
        *fixed, cells = text.split("\t", header.fixed_count)
        rows.append(Line(number, "\t".join([*fixed, *"." * shift, cells, *"." * (missing - shift)])))
    ranges = Batch(file, rows).columns(Range)
    is_confirmed = (ranges.evidence == "confirmed") | (ranges.evidence == "similar")
    return np.bincount(ranges.organism_index[is_confirmed], minlength=len(header.organisms))[1:]


def _lacking(file: File, header: Header, chromosome: str, owners: list[int]) -> tuple[list[str], str]:
    """The samples that have no cell, and a sentence that says what shows it."""
    if names := [each.name for index, each in enumerate(header.columns) if owners and index not in owners]:
        whose = listed(map(quote, names))
        return names, f"By the genomes, no cell of {short(chromosome)} is that of {whose}."
    genomes = {each.name: file.genomes.get(each) for each in header.columns}
    names = [name for name, genome in genomes.items() if genome and genome.length(chromosome) is None]
    return names, f"There is no {short(chromosome)} in the genome of {listed(map(quote, names))}."


def _missing_sample_help(file: File, header: Header, chromosome: str, missing: int, owners: list[int]) -> str:
    if missing < 0:
        defect = "msyd 0.30 leaves a sample out of the header if it has no synteny on the first chromosome."
        given = {*file.settings.genomes, *file.settings.listed_genomes}
        names = sorted(given - {each.name for each in header.organisms})
        evidence = f"A genome is listed for {listed(map(quote, names))}, which the header lacks."
    else:
        defect = "msyd 0.30 leaves out the column of a sample that has no synteny on a chromosome."
        names, evidence = _lacking(file, header, chromosome, owners)
    return sentences(
        defect,
        evidence if len(names) == abs(missing) else "",
        "Later cells may stand under the wrong names, so do not pad or trim the rows at their end.",
        "Put each cell under its sample, and make each CORESYN a MERASYN."
        if owners
        else "Run msyd again without that sample, or on one chromosome at a time.",
        "Given the genomes, pfflint can put the cells under their names."
        if missing > 0 and not file.genomes
        else "",
    )


def _free_annotations(lines: Iterable[Line]) -> list[str | None]:
    """No row of the chromosome is in all samples, so each CORESYN becomes a MERASYN with a free number."""
    written = [unquote(line.text.split("\t", _ANN_COLUMN + 1)[_ANN_COLUMN]).strip() for line in lines]
    highest, annotations = Counter[str](), list[str | None]()
    for found in map(_NUMBERED.fullmatch, written):
        if found and found["type"].upper() != "CORESYN":
            highest[found["series"]] = max(highest[found["series"]], int(found["number"]))
    for annotation in written:
        series = found["series"] if (found := _NUMBERED.fullmatch(annotation)) else ""
        highest[series] += (is_core := annotation.upper().startswith("CORESYN"))
        annotations.append(f"MERASYN{series}{highest[series]}" if is_core else None)
    return annotations


def _under_their_names(header: Header, text: str, annotation: str | None, owners: list[int]) -> str:
    fields = text.split("\t")
    fields[_ANN_COLUMN] = annotation or fields[_ANN_COLUMN]
    cells = dict(zip(owners, fields[header.fixed_count :], strict=True))
    fields[header.fixed_count :] = [cells.get(at, ".") for at in range(len(header.columns))]
    return "\t".join(fields)
