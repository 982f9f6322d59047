"""Rows with the wrong number of fields."""

import re
from collections.abc import Iterator

import numpy as np

from pfflint import Callset, Edit, Finding, Findings, Fix, OddLine, rule
from pfflint.wording import counted

from ..missing_sample.findings import report_missing_samples

# A number, and then what a row starts with: a place on the reference, or the type of `ann`.
_ROW_NAME = re.compile(r'"?[0-9]+"?\t([^\t]+(\t"?([0-9]+|\.)"?){2}\t"?[A-Z]|"?[A-Z]{3,8}"?\t[^\t]*[:.])')


@rule("PFF201", "error", topic="row-width")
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
    rows = callset.unread_rows.take(callset.unread_rows.field_count > 0)
    if not len(rows):
        return
    is_explained = np.zeros(len(rows), np.bool_)
    for findings in report_missing_samples(callset, rows):
        is_explained[np.searchsorted(rows.line_number, findings.lines)] = True
        yield findings
    others = rows.take(~is_explained)
    yield Findings.at(
        others, lambda nth: _wrong_width(others[nth]), fix=lambda nth: _fix(others[nth]), has_safe_fix=False
    )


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
