"""What two rules say about a row that msyd wrote twice."""

from pfflint import Edit, Finding, Fix, Row


def as_doubled(finding: Finding, row: Row) -> Finding:
    writer = "msyd 0.30 writes" if row.header.dialect == "psf" else "msyd 0.10 and 0.20 write"
    return finding._replace(
        help=f"{writer} a chromosome's last MERASYN again as CORESYN. Delete this row.",
        fix=Fix("Delete the doubled row", [Edit(row.line.span(), None)]),
    )
