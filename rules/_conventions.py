"""Name the coordinate convention under which a row would be right."""

from pfflint import Convention, Row


def suggest_coordinates_flag(row: Row, *, closed: bool) -> str:
    """Word the flag for a file that does or does not include its ends. Only a 0 shows where it starts."""
    from_one = _make_convention(1, closed)
    from_zero = _make_convention(0, closed)
    if any(row_range.first == 0 or row_range.last == 0 for row_range in row.ranges):
        return f"--coordinates {from_zero}"
    if closed:
        return f"--coordinates {from_one}, or {from_zero} if the file counts from 0"
    return f"--coordinates {from_zero}, or {from_one} if the file counts from 1"


def advise_on_zero(row: Row) -> str:
    """Say which convention from 0 to pass. The row's CIGARs show whether a range includes its end."""
    advice = "If the whole file counts from 0, pass --coordinates"
    # By how much each CIGAR is longer than the distance between its range's coordinates.
    surpluses = {
        alignment.query_length - abs(query.last - query.first)
        for query in row.ranges
        if query.last is not None
        for alignment in query.alignments
    }
    if surpluses == {1}:
        return f"{advice} 0-closed, which fits this row's CIGARs."
    if surpluses == {0} or row.file.seems_half_open:
        return f"{advice} 0-half-open."
    return (
        f"{advice} 0-half-open or 0-closed. The first is right if a range leaves out its end, as in BED, "
        "and the second if it includes its end."
    )


def advise_on_shift(convention: Convention, step: int) -> str:
    """Name the convention that would put every range `step` bases higher. Empty if there is none."""
    base = convention.base - step
    if base not in (0, 1):
        return ""
    other = _make_convention(base, convention.closed)
    return (
        f"If all rows are shifted like this, the file counts bases from {base}. In that case, move nothing "
        f"and pass --coordinates {other}."
    )


def _make_convention(base: int, closed: bool) -> Convention:
    return Convention(f"{base}-closed" if closed else f"{base}-half-open")
