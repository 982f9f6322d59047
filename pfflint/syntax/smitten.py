"""Smitten sequence identifiers, such as `hg38:chr1:100-200_-`."""

import re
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
        names = [self.assembly, self.sequence] if self.assembly else [self.sequence]
        return ":".join([*names, *map(str, self.ranges)])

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
            # On the reverse strand, a nested range counts back from the end.
            start = outer.start + inner.start - 1 if outer.strand == "+" else outer.end - inner.end + 1
            end = start + inner.length - 1
            outer = Subrange(start, end, "+" if inner.strand == outer.strand else "-")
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
    match = _IDENTIFIER.pattern.match(text)
    if match and match["Ranges"]:
        written_ranges = list(_RANGE.pattern.finditer(text, match.start("Ranges")))
        return _add_ranges(Identifier(match["Assembly"], match["Sequence"]), written_ranges, coordinates)
    if v0 and len(text) <= _LONGEST_V0:
        v0_match = _V0_IDENTIFIER.pattern.match(text)
        if v0_match:
            return _read_v0(text, v0_match, coordinates)
    elif match:
        return Identifier(match["Assembly"], match["Sequence"]), None

    # Only the V0 reading can reject a plain name: `_100_200` is then all range and no sequence.
    failure = Failure(match.start("Sequence"), "a sequence name", "_") if match else _IDENTIFIER.explain(text)
    advice = "Write [assembly:]sequence[:start-end_strand], as in hg38:chr1:100-200_+."
    end = failure.offset + len(failure.found)
    return Identifier(None, text), IdentifierFault("syntax", failure.offset, end, failure.message, advice)


def _read_v0(
    text: str, match: re.Match[str], coordinates: Convention
) -> tuple[Identifier, IdentifierFault | None]:
    written_ranges = list(_V0_RANGE.pattern.finditer(text, match.start("V0Ranges")))
    if match["Assembly"]:
        # In `chr1:1-10_2_3`, what looks like an assembly's sequence is a range of another version.
        newer_range = _RANGE.pattern.fullmatch(text, match.end("Assembly"), match.end("V0Sequence"))
        if newer_range:
            return _add_ranges(
                Identifier(None, match["Assembly"]), [newer_range, *written_ranges], coordinates
            )
    return _add_ranges(Identifier(match["Assembly"], match["V0Sequence"]), written_ranges, coordinates)


def _tell_version(written: re.Match[str]) -> int:
    if written.re is _V0_RANGE.pattern:
        return 0
    return 2 if written["Orientation"] else 1


def _add_ranges(
    identifier: Identifier, written_ranges: list[re.Match[str]], coordinates: Convention
) -> tuple[Identifier, IdentifierFault | None]:
    """Give an identifier its ranges. If one is faulty, return it as it is, with the first fault."""
    if not written_ranges:
        return identifier, None
    version = _tell_version(written_ranges[-1])
    ranges: list[Subrange] = []
    for written in written_ranges:
        first = whole_number(written["Start"])
        last = whole_number(written["End"])
        parent = ranges[-1] if ranges else None
        objection = _find_objection(written, first, last, version, parent, coordinates)
        if objection:
            complaint, advice = objection
            without_separator = written[0][1:]
            message = f"the range {quote(without_separator)} {complaint}"
            return identifier, IdentifierFault(
                "range", written.start("Start"), written.end(), message, advice
            )
        start, end = Convention.ONE_CLOSED.from_interval(coordinates.to_interval(first, last))
        is_reverse = first > last or written[0].endswith(("_R", "_-"))
        ranges.append(Subrange(start, end, "-" if is_reverse else "+"))
    return identifier._replace(ranges=tuple(ranges), version=version), None


def _find_objection(
    written: re.Match[str],
    first: int,
    last: int,
    version: int,
    parent: Subrange | None,
    coordinates: Convention,
) -> tuple[str, str] | None:
    """Return the most basic thing that is wrong with a range, and what to do about it."""
    if _tell_version(written) != version:
        return (
            f"is written in Smitten V{_tell_version(written)}, but the last range is written in V{version}",
            "End every range with its strand, _+ or _-, and put the lower position first.",
        )
    if min(first, last) < coordinates.base:
        return "holds a 0, but positions start at 1", "If it is a half-open (BED) range, add 1 to its start."
    if max(first, last) > MAX_COORDINATE:
        return "holds a position above 2^64 - 1", "Look for two numbers that ran together."
    if first > last and version != 1:
        mark = "_R" if version == 0 else "_-"
        return (
            f"descends, which Smitten V{version} does not allow",
            f"Put {short(written['End'])} first, and mark the reverse strand with {mark}.",
        )
    interval = coordinates.to_interval(first, last)
    if not interval.length:
        return f"is empty in {coordinates} coordinates", "Give a range of at least one base."
    if parent and interval.end > parent.length:
        return (
            f"lies outside the range before it, which has {counted(parent.length, 'base')}",
            "A nested range counts from the start of the range before it, not of the whole sequence.",
        )
    return None
