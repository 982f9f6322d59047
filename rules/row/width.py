"""Rows with the wrong number of fields."""

import re
from collections.abc import Iterator

import numpy as np

from pfflint import Callset, Edit, Finding, Findings, Fix, OddLine, Table, rule
from pfflint.arrays import Integers, changes
from pfflint.wording import counted

from ._missing_sample import missing_sample

# A number, and then what a row starts with: a place on the reference, or the type of `ann`.
_ROW_NAME = re.compile(r'"?[0-9]+"?\t([^\t]+(\t"?([0-9]+|\.)"?){2}\t"?[A-Z]|"?[A-Z]{3,8}"?\t[^\t]*[:.])')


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
        if findings := missing_sample(callset, chromosome, rows.take(at)):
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
    nearest = named[(np.cumsum(is_named) - 1).clip(0)]
    nearest = np.where(
        stretch[nearest] == stretch, nearest, named[np.cumsum(is_named).clip(max=len(named) - 1)]
    )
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
    return Finding(
        odd.span, f"this row has {counted(odd.found, 'field')}, but the header has {odd.expected}", help
    )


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
