"""Find out whose column msyd has left out of a chromosome's rows, or of the header."""

import numpy as np

from pfflint import Alignment, Batch, File, Header, Line, Range
from pfflint.wording import listed, quote, sentences, short

_ROWS_ASKED, _MOST_MISSING = 20, 5


def missing_sample_help(file: File, chromosome: str, lines: list[Line]) -> str:
    header = file.header
    assert header
    missing = len(header.names) - lines[0].text.count("\t") - 1
    if missing < 0:
        defect = "msyd 0.30 leaves a sample out of the header if it has no synteny on the first chromosome."
        names = sorted(
            {*file.settings.genomes, *file.settings.listed_genomes} - {each.name for each in header.organisms}
        )
        evidence = f"A genome is listed for {listed(map(quote, names))}, which the header lacks."
    else:
        defect = "msyd 0.30 leaves out the column of a sample that has no synteny on a chromosome."
        names = _without_cells(file, header, lines[:_ROWS_ASKED], missing) if missing <= _MOST_MISSING else []
        evidence = f"By the genomes, no cell of {short(chromosome)} is that of {listed(map(quote, names))}."
        if not names:
            genomes = {each.name: file.genomes.get(each) for each in header.columns}
            names = [name for name, genome in genomes.items() if genome and genome.length(chromosome) is None]
            evidence = f"There is no {short(chromosome)} in the genome of {listed(map(quote, names))}."
    return sentences(
        defect,
        evidence if len(names) == abs(missing) else "",
        "Later cells may stand under the wrong names, so do not pad or trim the rows at their end. "
        "Run msyd again without that sample, or on one chromosome at a time.",
    )


def _without_cells(file: File, header: Header, lines: list[Line], missing: int) -> list[str]:
    """The samples that are left when each cell has the one whose genome its CIGARs agree with."""
    cells = len(header.columns) - missing
    agreeing = np.array(
        [
            _agreeing(file, header, lines, shift, missing)[shift : shift + cells]
            for shift in range(missing + 1)
        ]
    )
    second, best = np.sort(agreeing, axis=0)[-2:]
    owners = np.arange(cells) + agreeing.argmax(axis=0)
    if (best <= 2 * second).any() or (np.diff(owners) <= 0).any():
        return []
    return [each.name for index, each in enumerate(header.columns) if index not in owners]


def _agreeing(file: File, header: Header, lines: list[Line], shift: int, missing: int) -> list[int]:
    """For each column, how many CIGARs agree with its genome if the cells are moved this far to the right."""
    rows = []
    for number, text in lines:
        *fixed, cells = text.split("\t", header.fixed_count)
        rows.append(Line(number, "\t".join([*fixed, *"." * shift, cells, *"." * (missing - shift)])))
    batch = Batch(file, rows)
    alignments = batch.columns(Alignment)
    agreeing = alignments.query_index[(alignments.compared_bases > 0) & (alignments.contradicted_bases == 0)]
    counts = np.bincount(batch.columns(Range).organism_index[agreeing], minlength=len(header.organisms))
    return list(counts[1:])
