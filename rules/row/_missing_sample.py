"""Find out whose column msyd has left out of a chromosome's rows, or of the header."""

import re
from collections import Counter
from itertools import islice

import numpy as np

from pfflint import Batch, Edit, File, Fix, Header, Line, Range, unquote
from pfflint.arrays import Integers
from pfflint.wording import listed, quote, sentences, short

_ROWS_ASKED, _MOST_MISSING = 20, 5
_ANN_COLUMN = 3
# In `MERASYNChr1:4.2`, the number counts within the series `Chr1:4.`.
_NUMBERED = re.compile(r"(?i)(?P<type>CORESYN|MER[AI]SYN)(?P<series>.+:[0-9]+\.|)(?P<number>[0-9]{1,18})")


def owners_of_cells(file: File, lines: list[Line]) -> list[int]:
    """For each cell of these rows, the index of the sample whose genome proves it. Empty unless all are."""
    header = file.header
    assert header
    cells = lines[0].text.count("\t") + 1 - header.fixed_count
    if not file.genomes or not 0 < (missing := len(header.columns) - cells) <= _MOST_MISSING:
        return []
    is_filled = np.array(
        [[each.strip() not in ("", ".") for each in line.text.split("\t")[-cells:]] for line in lines]
    )
    asked = sorted({at for column in is_filled.T for at in islice(np.flatnonzero(column), _ROWS_ASKED)})
    some = [lines[at] for at in asked]
    agreeing = np.array(
        [_agreeing(file, header, some, shift, missing)[shift : shift + cells] for shift in range(missing + 1)]
    )
    second, best = np.sort(agreeing, axis=0)[-2:]
    owners = np.arange(cells) + agreeing.argmax(axis=0)
    is_proven = (best > 2 * second) & (2 * best >= is_filled[asked].sum(axis=0))
    return owners.tolist() if is_proven.all() and (np.diff(owners) > 0).all() else []


def _agreeing(file: File, header: Header, lines: list[Line], shift: int, missing: int) -> Integers:
    """For each column, how many ranges its genome bears out if the cells are moved this far to the right."""
    rows = []
    for number, text in lines:
        *fixed, cells = text.split("\t", header.fixed_count)
        rows.append(Line(number, "\t".join([*fixed, *"." * shift, cells, *"." * (missing - shift)])))
    ranges = Batch(file, rows).columns(Range)
    is_borne_out = (ranges.evidence == "confirmed") | (ranges.evidence == "similar")
    return np.bincount(ranges.organism_index[is_borne_out], minlength=len(header.organisms))[1:]


def missing_sample_help(file: File, chromosome: str, missing: int, owners: list[int]) -> str:
    header = file.header
    assert header
    if missing < 0:
        defect = "msyd 0.30 leaves a sample out of the header if it has no synteny on the first chromosome."
        given = {*file.settings.genomes, *file.settings.listed_genomes}
        names = sorted(given - {each.name for each in header.organisms})
        evidence = f"A genome is listed for {listed(map(quote, names))}, which the header lacks."
    else:
        defect = "msyd 0.30 leaves out the column of a sample that has no synteny on a chromosome."
        names = [each.name for index, each in enumerate(header.columns) if owners and index not in owners]
        evidence = f"By the genomes, no cell of {short(chromosome)} is that of {listed(map(quote, names))}."
        if not names:
            genomes = {each.name: file.genomes.get(each) for each in header.columns}
            names = [name for name, genome in genomes.items() if genome and genome.length(chromosome) is None]
            evidence = f"There is no {short(chromosome)} in the genome of {listed(map(quote, names))}."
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


def under_their_names(header: Header, lines: list[Line], owners: list[int]) -> list[Fix]:
    """A fix for each row of a whole chromosome. None of them is in all samples, so none is CORESYN."""
    written = [unquote(line.text.split("\t", _ANN_COLUMN + 1)[_ANN_COLUMN]).strip() for line in lines]
    highest, fixes = Counter[str](), []
    for found in map(_NUMBERED.fullmatch, written):
        if found and found["type"].upper() != "CORESYN":
            highest[found["series"]] = max(highest[found["series"]], int(found["number"]))
    for line, annotation in zip(lines, written, strict=True):
        fields = line.text.split("\t")
        if annotation.upper().startswith("CORESYN"):
            series = found["series"] if (found := _NUMBERED.fullmatch(annotation)) else ""
            highest[series] += 1
            fields[_ANN_COLUMN] = f"MERASYN{series}{highest[series]}"
        cells = dict(zip(owners, fields[header.fixed_count :], strict=True))
        text = "\t".join(
            [*fields[: header.fixed_count], *(cells.get(at, ".") for at in range(len(header.columns)))]
        )
        fixes.append(Fix("Put each cell under its sample", [Edit(line.span(), text)], safe=False))
    return fixes
