"""Report rows with the wrong number of fields."""

import re
from collections.abc import Iterator

import numpy as np

from pfflint import Callset, Edit, Finding, Findings, Fix, OddLine, rule
from pfflint.wording import counted

from ..missing_sample.findings import report_missing_samples

# A number, and then what a row starts with. R may have put quotes around any field.
_NUMBERED_ROW = re.compile(
    r'"?[0-9]+"?\t'
    r'([^\t]+(\t"?([0-9]+|\.)"?){2}\t"?[A-Z]'  # CHR, START, END and the first letter of ANN
    r'|"?[A-Z]{3,8}"?\t[^\t]*[:.])'  # or the type of `ann`, and a cell
)


@rule("PFF201", "error", topic="row-width")
def column_count(callset: Callset) -> Iterator[Findings]:
    """A row has more or fewer fields than the header.

    Its cells may then stand under the wrong samples, so the row is not checked further. Look for a lost
    or a doubled tab, or for a line that was cut off. If all rows of a chromosome have the same wrong
    number of fields, see the cause `missing-sample`.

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
    unexplained = rows.take(~is_explained)
    yield Findings.at(
        unexplained,
        lambda index: _describe_wrong_width(unexplained[index]),
        fix=lambda index: _trim_or_pad(unexplained[index]),
        has_safe_fix=False,
    )


def _describe_wrong_width(odd: OddLine) -> Finding:
    if odd.found == odd.expected + 1 and _NUMBERED_ROW.match(odd.line.text):
        help = "The first field seems to be a row number. In R, write the file with row.names = FALSE."
    elif odd.found > odd.expected:
        help = "Look for a doubled tab, two rows joined, or a sample missing from the header."
    else:
        help = (
            "Look for a lost tab or a line that was cut off. An editor that trims whitespace at the end of "
            "a line also removes empty last cells."
        )
    message = f"this row has {counted(odd.found, 'field')}, but the header has {odd.expected}"
    return Finding(odd.span, message, help)


def _trim_or_pad(odd: OddLine) -> Fix | None:
    if odd.found > odd.expected and _has_only_empty_surplus(odd):
        from_last_tab = odd.line.span(odd.span.start - 1)
        return Fix("Delete the empty fields at the end", [Edit(from_last_tab, "")], safe=False)
    if odd.found < odd.expected and _may_lack_only_empty_cells(odd):
        return Fix("Add empty cells", [Edit(odd.span, "\t." * (odd.expected - odd.found))], safe=False)
    return None


def _has_only_empty_surplus(odd: OddLine) -> bool:
    """Say whether the fields that a long row has too many, which are its span, hold nothing."""
    return not odd.span.text.strip()


def _may_lack_only_empty_cells(odd: OddLine) -> bool:
    """Say whether a short row may have lost just empty cells at its end.

    In a file that writes absent cells out, nothing says that the missing ones are the last.
    """
    assert odd.file
    assert odd.header
    may_be_cut_off = odd.line == odd.file.unterminated_line
    has_fixed_fields = odd.found >= odd.header.fixed_count
    return odd.file.writes_empty_cells and has_fixed_fields and not may_be_cut_off
