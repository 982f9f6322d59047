"""fardes arrangements, such as `A,0:2(tRNA)[<10kb],=B`."""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from pfflint.errors import ParseError
from pfflint.syntax.grammar import Production
from pfflint.wording import counted, quote

Strand = Literal["reference", "same", "opposite"]
Special = Literal["near", "distant", "same-molecule", "other-molecule", "overlap"]

_ELEMENT = Production("fardes", "element")
_BOUNDS = Production("fardes", "bounds")
_STRANDS: dict[str | None, Strand] = {">": "reference", "=": "same", "^": "opposite"}
_SPECIALS: dict[str, Special] = {
    "><": "near",
    "<>": "distant",
    "<.>": "same-molecule",
    "<|>": "other-molecule",
    "&": "overlap",
}
_UNIT_PREFIXES = {"k": 10**3, "M": 10**6, "G": 10**9}
_MAX_DIGITS = 20
_ANY_AMOUNT = "0:*"


class Bounds(NamedTuple):
    """The numbers from `min` to `max`, both included. A `max` of None is no limit."""

    min: int = 0  # The least that is allowed.
    max: int | None = None  # The most that is allowed. None is no limit.

    def allows(self, number: int) -> bool:
        """Whether a number lies within them."""
        return self.min <= number and (self.max is None or number <= self.max)

    def in_words(self, noun: str) -> str:
        """As a phrase, such as `at most 2 features`."""
        if self.max is None:
            return f"at least {counted(self.min, noun)}" if self.min else f"any number of {noun}s"
        if self.min == self.max:
            return f"exactly {counted(self.max, noun)}" if self.max else f"no {noun}s"
        if self.min:
            return f"{self.min} to {counted(self.max, noun)}"
        return f"at most {counted(self.max, noun)}"


class Approximately(NamedTuple):
    """A length written with `~`."""

    approx: int  # The length in bases.


class Feature(NamedTuple):
    id: str  # The feature's name.
    strand: Strand | None = None  # `reference`, `same`, `opposite`, or None for any.
    optional: bool = False  # Whether it may be absent.


class Gap(NamedTuple):
    """What fardes calls an interval: what lies between two features.

    If `special` is set, it is all that is asked. The default is the implied `0:0[0:*]`.
    """

    features: Bounds = Bounds(0, 0)  # How many other features may lie in it.
    types: tuple[str, ...] = ()  # The types of those features.
    length: Bounds | Approximately = Bounds()  # How many bases it may have.
    special: Special | None = None  # A relation such as `near` or `overlap`.


class Arrangement(NamedTuple):
    """Features in their order. `gaps[i]` lies between `features[i]` and `features[i + 1]`."""

    features: tuple[Feature, ...]  # In the written order.
    gaps: tuple[Gap, ...]  # What lies between each two features.


def parse_arrangement(text: str) -> Arrangement:
    """Parse a fardes arrangement. Raises ParseError at the first mistake."""
    return read_arrangement(text, comment="")


def read_arrangement(text: str, comment: str) -> Arrangement:
    """Parse the text of a line. The `comment` after it only serves to say what a mistake runs into."""
    features: list[Feature] = []
    gaps: list[Gap] = []
    for column, element in _match_elements(text, comment):
        follows_feature = len(gaps) < len(features)
        if element["Name"]:
            if element["Strand"] and not features:
                mark = quote(element["Strand"])
                raise ParseError(
                    f"the other strands are relative to the first feature, so that feature takes no {mark}",
                    column,
                )
            if follows_feature:
                gaps.append(Gap())
            strand = _STRANDS.get(element["Strand"])
            features.append(Feature(element["Name"], strand, optional=bool(element["Optional"])))
        elif follows_feature:
            gaps.append(_read_gap(element, column))
        elif features:
            raise ParseError("two intervals follow each other, with no feature between them", column)
        else:
            raise ParseError("an arrangement must start with a feature, not with an interval", column)
    if len(gaps) == len(features):
        raise ParseError("an arrangement must end with a feature, not with an interval", column)
    return Arrangement(tuple(features), tuple(gaps))


def _match_elements(text: str, comment: str) -> Iterator[tuple[int, re.Match[str]]]:
    """Yield the column, counted from 1, and the match of each element between the commas."""
    start = 0
    for written in text.split(","):
        end = start + len(written)
        column = end - len(written.lstrip()) + 1
        element = written.strip()
        match = _ELEMENT.pattern.match(element)
        if not match:
            failure = _ELEMENT.explain(element)
            if not failure.found:
                # At the end of an element stands the comma before the next, or the comment of its line.
                failure = failure._replace(found=(text + comment)[end : end + 1])
            raise ParseError(failure.message, column + failure.offset)
        yield column, match
        start = end + 1


def _read_gap(element: re.Match[str], column: int) -> Gap:
    if element["Special"]:
        return Gap(Bounds(), special=_SPECIALS[element["Special"]])
    features = _read_bounds(element["Count"] or _ANY_AMOUNT, column + element.start("Count"))
    types = tuple(element["Types"].split(";")) if element["Types"] else ()
    length = element["Length"] or _ANY_AMOUNT
    length_column = column + element.start("Length")
    if length.startswith("~"):
        return Gap(features, types, Approximately(_read_amount(length[1:], length_column)))
    return Gap(features, types, _read_bounds(length, length_column))


def _read_bounds(text: str, column: int) -> Bounds:
    """Read a count or a length, such as `3`, `1:*` or `<2kb`."""
    bounds = _BOUNDS.pattern.match(text)
    assert bounds, "the element's grammar accepted it"
    least = _read_amount(bounds["Least"], column)
    match bounds["Relation"], bounds["Most"]:
        case "<", _ if least == 0:
            raise ParseError("a count or length cannot be less than 0; for none, write 0", column)
        case "<", _:
            return Bounds(0, least - 1)
        case "<=", _:
            return Bounds(0, least)
        case ">", _:
            return Bounds(least + 1)
        case (">=", _) | (_, "*"):
            return Bounds(least)
    most = _read_amount(bounds["Most"], column) if bounds["Most"] else least
    if least > most:
        raise ParseError(f"the minimum, {least}, is above the maximum, {most}", column)
    return Bounds(least, most)


def _read_amount(text: str, column: int) -> int:
    """Read a number, which may have a unit such as `kb`."""
    digits = text.rstrip(" kMGbp")
    if len(digits) > _MAX_DIGITS:
        raise ParseError(f"{quote(text)} is too large: a number has at most {_MAX_DIGITS} digits", column)
    unit = text[len(digits) :].strip()
    return int(digits) * _UNIT_PREFIXES.get(unit[:1], 1)
