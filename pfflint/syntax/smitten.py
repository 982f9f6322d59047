"""Smitten sequence identifiers, such as `hg38:chr1:100-200_-`."""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from pfflint.coordinates import MAX_COORDINATE, Convention
from pfflint.errors import ParseError
from pfflint.syntax.grammar import Failure, Production, whole_number
from pfflint.syntax.lookalikes import without_class
from pfflint.wording import counted, quote, short

_IDENTIFIER = Production("smitten", "identifier")
_RANGE = Production("smitten", "colon_range")
_V0_IDENTIFIER = Production("smitten", "v0_identifier")
_V0_RANGE = Production("smitten", "v0_range")
# Finding where V0 ranges begin takes quadratic time.
_LONGEST_V0 = 2000


class Subrange(NamedTuple):
    """One range of an identifier: 1-based, closed, and counted within the range before it."""

    start: int  # The first base.
    end: int  # The last base.
    strand: Literal["+", "-"]  # The strand.

    @property
    def length(self) -> int:
        """How many bases it has."""
        return self.end - self.start + 1

    def __str__(self) -> str:
        return f"{self.start}-{self.end}_{self.strand}"


class Identifier(NamedTuple):
    """A sequence, or a part of one. `version` is None if there is no range to tell it by."""

    assembly: str | None  # Such as `hg38`, or None.
    sequence: str  # Such as `chr1`.
    ranges: tuple[Subrange, ...] = ()  # Each lies within the one before.
    version: int | None = None  # The version of Smitten that it is written in: 0, 1 or 2.

    @property
    def v2(self) -> str:
        """The identifier in today's notation."""
        return ":".join([*filter(None, [self.assembly]), self.sequence, *map(str, self.ranges)])

    @property
    def length(self) -> int | None:
        """How many bases the identifier stands for, if it says."""
        return self.ranges[-1].length if self.ranges else None

    def normalized(self) -> "Identifier":
        """The same bases, as one range of the whole sequence."""
        if not self.ranges:
            return self
        outer, *nested = self.ranges
        for inner in nested:
            start = outer.start + inner.start - 1 if outer.strand == "+" else outer.end - inner.end + 1
            outer = Subrange(start, start + inner.length - 1, "+" if inner.strand == outer.strand else "-")
        return self._replace(ranges=(outer,), version=2)


class IdentifierFault(NamedTuple):
    """What is wrong with an identifier, and between which of its characters."""

    kind: Literal["syntax", "range"]  # Whether its form or one of its ranges is wrong.
    start: int  # The first wrong character, counted from 0.
    end: int  # The character after the last wrong one.
    message: str  # What is wrong.
    help: str  # What to do.


def parse_identifier(
    text: str, coordinates: Convention = Convention.ONE_CLOSED, *, v0: bool = True
) -> Identifier:
    """Parse any version. Without `v0`, `chr1_100_200` is an ordinary name. Raises ParseError."""
    identifier, fault = read_identifier(without_class(text), coordinates, v0=v0)
    if fault:
        raise ParseError(fault.message, fault.start + 1)
    return identifier


def read_identifier(
    text: str, coordinates: Convention, *, v0: bool
) -> tuple[Identifier, IdentifierFault | None]:
    """Parse without raising. A faulty identifier comes back without its ranges."""
    found = _IDENTIFIER.pattern.match(text)
    if found and found["Ranges"]:
        written = _RANGE.pattern.finditer(text, found.start("Ranges"))
        return _with_ranges(Identifier(found["Assembly"], found["Sequence"]), list(written), coordinates)
    may_be_v0 = v0 and len(text) <= _LONGEST_V0
    if may_be_v0 and (old := _V0_IDENTIFIER.pattern.match(text)):
        written = _V0_RANGE.pattern.finditer(text, old.start("V0Ranges"))
        # In `chr1:1-10_2_3`, what looks like an assembly's sequence is a range of another version.
        if old["Assembly"] and (
            newer := _RANGE.pattern.fullmatch(text, *map(old.end, ("Assembly", "V0Sequence")))
        ):
            return _with_ranges(Identifier(None, old["Assembly"]), [newer, *written], coordinates)
        return _with_ranges(Identifier(old["Assembly"], old["V0Sequence"]), list(written), coordinates)
    if found and not may_be_v0:
        return Identifier(found["Assembly"], found["Sequence"]), None
    # Only the V0 reading can reject a plain name: `_100_200` is then all range and no sequence.
    failure = Failure(found.start("Sequence"), "a sequence name", "_") if found else _IDENTIFIER.explain(text)
    help = "Write [assembly:]sequence[:start-end_strand], as in hg38:chr1:100-200_+."
    end = failure.offset + len(failure.found)
    return Identifier(None, text), IdentifierFault("syntax", failure.offset, end, failure.message, help)


def _version(written: re.Match[str]) -> int:
    if written.re is _V0_RANGE.pattern:
        return 0
    return 2 if written["Orientation"] else 1


def _with_ranges(
    names: Identifier, written: list[re.Match[str]], coordinates: Convention
) -> tuple[Identifier, IdentifierFault | None]:
    if not written:
        return names, None
    version = _version(written[-1])
    ranges: list[Subrange] = []
    for found in written:
        first, last = whole_number(found["Start"]), whole_number(found["End"])
        parent = ranges[-1] if ranges else None
        for message, help in _objections(found, first, last, version, parent, coordinates):
            message = f"the range {quote(found[0][1:])} {message}"
            return names, IdentifierFault("range", found.start("Start"), found.end(), message, help)
        start, end = Convention.ONE_CLOSED.from_interval(coordinates.to_interval(first, last))
        reverse = first > last or found[0].endswith(("_R", "_-"))
        ranges.append(Subrange(start, end, "-" if reverse else "+"))
    return names._replace(ranges=tuple(ranges), version=version), None


def _objections(
    found: re.Match[str],
    first: int,
    last: int,
    version: int,
    parent: Subrange | None,
    coordinates: Convention,
) -> Iterator[tuple[str, str]]:
    """Messages and help, the most basic first. Only the first one is meant to be read."""
    if _version(found) != version:
        yield (
            f"is written in V{_version(found)}, but the last range in V{version}",
            "End every range with its strand, _+ or _-, and put the lower position first.",
        )
    if min(first, last) < coordinates.base:
        yield "holds a 0, but positions start at 1", "If it is a half-open (BED) range, add 1 to its start."
    if max(first, last) > MAX_COORDINATE:
        yield "holds a position above 2^64 - 1", "Look for two numbers that ran together."
    if first > last and version != 1:
        mark = "_R" if version == 0 else "_-"
        yield (
            f"descends, which V{version} does not allow",
            f"Put {short(found['End'])} first, and mark the reverse strand with {mark}.",
        )
    interval = coordinates.to_interval(first, last)
    if not interval.length:
        yield f"is empty in {coordinates} coordinates", "Give a range of at least one base."
    if parent and interval.end > parent.length:
        yield (
            f"lies outside the range before it, which has {counted(parent.length, 'base')}",
            "A nested range counts from the start of the range before it, not of the whole sequence.",
        )
