"""The row that msyd writes twice, which two rules report."""

from pfflint import Edit, Fix, Row, Span


def doubled_help(row: Row) -> str:
    writer = "msyd 0.30 writes" if row.header.dialect == "psf" else "msyd 0.10 and 0.20 write"
    return f"{writer} a chromosome's last MERASYN again as CORESYN. Delete this row."


def delete_doubled(row: Row) -> Fix:
    return Fix(
        "Delete the doubled row", [Edit(Span(row.line_number, 0, 0), None)], effect=("removed", row.length)
    )
