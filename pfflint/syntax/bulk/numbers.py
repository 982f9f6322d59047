"""Read all the numbers of a text at once."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]

# Sums of such numbers stay far below 2^63. Longer ones are left to Python, which is exact.
MAX_DIGITS = 12


class Tokens(NamedTuple):
    """Each character that is no digit, with the number before it."""

    characters: NDArray[np.uint8]
    numbers: Integers
    digits: Integers
    """How many digits the number has. It is only right if they are between 1 and MAX_DIGITS."""
    places: Integers
    """The character's offset in the text."""


def tokenize(text: bytes) -> Tokens:
    # The lead lets every step below look four characters back.
    data = np.frombuffer(b"\0\0\0\0" + text, np.uint8)
    values = data - ord("0")
    is_digit = values < 10
    stops = np.flatnonzero(~is_digit)[3:]
    digits = stops[1:] - stops[:-1]
    digits -= 1
    stops = stops[1:]

    # quads[i] is what the last four digits before position i + 4 spell.
    values *= is_digit
    pairs = values[:-1] * is_digit[1:]
    pairs *= 10
    pairs += values[1:]
    quads = (pairs[:-2] * (is_digit[2:-1] & is_digit[3:])).astype(np.uint16)
    quads *= 100
    quads += pairs[2:]

    places = stops - 4
    numbers = quads.take(places).astype(np.int64)
    for read in range(4, MAX_DIGITS, 4):
        longer = np.flatnonzero(digits > read)
        if not len(longer):
            break
        numbers[longer] += quads.take(places.take(longer) - read).astype(np.int64) * 10**read
    return Tokens(data.take(stops), numbers, digits, places)
