"""New IDs for rows that a fix adds, or gives another type."""

import re
from collections import Counter
from collections.abc import Iterable

from pfflint.syntax.annotations import SHORT_LABELS, leading_type

# In `MERASYNChr1:4.2`, the number counts within the series `Chr1:4.`.
_AFTER_LABEL = re.compile(r"(?s)(?P<series>.+:[0-9]+\.|)(?P<number>[0-9]{1,18})")
_LETTERS = re.compile("[A-Za-z]*")


class FreeIds:
    """Hands out IDs, such as `MERASYN12`, that differ from the `used` ones and from each other."""

    def __init__(self, used: Iterable[str] = ()) -> None:
        self._highest = Counter[str]()
        self._used_in_series: set[str] = set()
        for text in used:
            self.reserve(text)

    def reserve(self, text: str) -> None:
        _, series, number = _split(text)
        self._highest[series.upper()] = max(self._highest[series.upper()], number)
        if series:
            self._used_in_series.add(text.upper())

    def like(self, text: str) -> str:
        """Return a free ID of the same type. One that tells its place, as `MERASYNChr1:4.2`, may stay."""
        label, series, _ = _split(text)
        if series and text.upper() not in self._used_in_series:
            self.reserve(text)
            return text
        return self._take_next(label, series)

    def as_merasyn(self, text: str) -> str:
        """Return a free MERASYN ID for the row that has this one."""
        label, series, _ = _split(text)
        is_short = bool(series) and label.upper() in SHORT_LABELS
        return self._take_next("MERA" if is_short else "MERASYN", series)

    def _take_next(self, label: str, series: str) -> str:
        text = f"{label}{series}{self._highest[series.upper()] + 1}"
        self.reserve(text)
        return text


def _split(text: str) -> tuple[str, str, int]:
    """Split an ID into its label, its series and its number. A faulty number counts as 0."""
    known = leading_type(text)
    letters = _LETTERS.match(text)
    assert letters
    label = known.label if known else letters[0]
    match = _AFTER_LABEL.fullmatch(text, len(label))
    if not match:
        return label, "", 0
    return label, match["series"], int(match["number"])
