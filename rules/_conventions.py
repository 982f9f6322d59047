"""Name the convention under which a row would be right."""

from pfflint import Convention, Range, Row


def suggest_coordinates_flag(row: Row, *, closed: bool) -> str:
    """Word the flag for a file that does or does not include its ends. Only a 0 shows where it starts."""
    from_one, from_zero = (_with(base, closed) for base in (1, 0))
    if any(range.first == 0 or range.last == 0 for range in row.ranges):
        return f"--coordinates {from_zero}"
    if closed:
        return f"--coordinates {from_one}, or {from_zero} if the file counts from 0"
    return f"--coordinates {from_zero}, or {from_one} if the file counts from 1"


def advise_on_zero(range: Range) -> str:
    """Say which convention from 0 to pass. The row's CIGARs show whether a range includes its end."""
    start = "If the whole file counts from 0, pass --coordinates"
    aligned = (query for query in range.row.ranges if query.last is not None)
    surpluses = {
        alignment.query_length - abs((query.last or 0) - query.first)
        for query in aligned
        for alignment in query.alignments
    }
    if surpluses == {1}:
        return f"{start} 0-closed, which fits this row's CIGARs."
    if surpluses == {0} or range.row.file.seems_half_open:
        return f"{start} 0-half-open."
    return f"{start} 0-half-open if a range leaves out its end, as in BED, and 0-closed if it includes it."


def advise_on_shift(convention: Convention, step: int) -> str:
    """Name the convention that would put every range `step` bases higher. Empty if there is none."""
    base = convention.base - step
    if base not in (0, 1):
        return ""
    other = _with(base, convention.closed)
    return f"If that holds for all rows, the file counts from {base}: pass --coordinates {other} instead."


def _with(base: int, closed: bool) -> Convention:
    return Convention(f"{base}-{'closed' if closed else 'half-open'}")
