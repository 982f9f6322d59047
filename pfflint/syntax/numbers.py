"""Read whole numbers of any length in bounded time."""

# Python refuses to convert more than 4300 digits. No genome comes near either figure.
_MAX_DIGITS = 4000
CEILING: int = 10**_MAX_DIGITS


def whole_number(digits: str) -> int:
    """The exact value, up to CEILING."""
    if len(digits) > _MAX_DIGITS:
        digits = digits.lstrip("0") or "0"
    return int(digits) if len(digits) <= _MAX_DIGITS else CEILING
