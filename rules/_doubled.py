"""The row that msyd writes twice, which two rules report."""

import numpy as np

from pfflint import Batch, Edit, Fix, Row, Span
from pfflint.arrays import Flags

_ANN_COLUMN = 3


def doubled_rows(batch: Batch) -> Flags:
    """Which rows are a CORESYN that lacks an organism, and repeats the MERASYN in the line above."""
    rows = batch.columns(Row)
    is_doubled: Flags = rows.is_type("CORESYN") & rows.has_wrong_degree
    if not is_doubled.any():
        return is_doubled
    is_doubled &= np.diff(rows.line_number, prepend=batch.line_above.number) == 1
    is_doubled[1:] &= rows.digest[1:] == rows.digest[:-1]
    for at in np.flatnonzero(is_doubled).tolist():
        above = [rows[at - 1]] if at else Batch(batch.file, [batch.line_above]).rows
        is_doubled[at] = any(row.type == "MERASYN" and _content(row) == _content(rows[at]) for row in above)
    return is_doubled


def _content(row: Row) -> list[str]:
    return [row.field(column).text for column in range(len(row.header.names)) if column != _ANN_COLUMN]


def doubled_help(row: Row) -> str:
    writer = "msyd 0.30 writes" if row.header.dialect == "psf" else "msyd 0.10 and 0.20 write"
    return f"{writer} a chromosome's last MERASYN again as CORESYN. Delete this row."


def delete_doubled(row: Row) -> Fix:
    return Fix(
        "Delete the doubled row", [Edit(Span(row.line_number, 0, 0), None)], effect=("removed", row.length)
    )
