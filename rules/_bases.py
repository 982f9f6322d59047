"""Find a range in its genome, and compare the bases that a CIGAR pairs up."""

from typing import NamedTuple

from pfflint import Alignment, Genome, Range
from pfflint.wording import short

# A range can be a whole chromosome, so its bases are read this many at a time.
_WINDOW = 1 << 20
_COMPLEMENT = bytes.maketrans(b"ACGT", b"TGCA")
_PLAIN = frozenset(b"ACGT")
_SCAN = 256


class Located(NamedTuple):
    genome: Genome
    name: str
    length: int


def locate(range: Range) -> Located | None:
    """A sequence is looked up as written, and then without its assembly's name."""
    genome = range.row.file.genomes.get(range.organism)
    if not genome or range.is_foreign:
        return None
    name = range.sequence
    if (length := genome.length(name)) is None and range.name.identifier.assembly:
        name = name.partition(":")[2]
        length = genome.length(name)
    return None if length is None else Located(genome, name, length)


class Bases(NamedTuple):
    """A range's bases in the order in which a CIGAR meets them."""

    range: Range
    located: Located
    start: int
    end: int

    @classmethod
    def of(cls, range: Range) -> "Bases | None":
        """None if they are not known, or the range is at fault."""
        located = locate(range) if range.usable and not range.is_backwards else None
        if located and located.genome.has_bases and range.end <= located.length:
            return cls(range, located, range.start, range.end)
        return None

    def shifted(self, by: int) -> "Bases | None":
        start, end = self.start + by, self.end + by
        return self._replace(start=start, end=end) if start >= 0 and end <= self.located.length else None

    def read(self, offset: int, count: int) -> bytes:
        genome, name, _ = self.located
        if not self.range.inverted:
            return genome.bases(name, self.start + offset, min(self.start + offset + count, self.end))
        forward = genome.bases(name, max(self.end - offset - count, self.start), self.end - offset)
        return forward.translate(_COMPLEMENT)[::-1]

    def describe(self, offset: int) -> str:
        """`A has G at Chr1:5`, with the position in the file's convention."""
        position = self.end - 1 - offset if self.range.inverted else self.start + offset
        place = f"{short(self.located.name)}:{position + self.range.row.file.convention.base}"
        base, strand = self.read(offset, 1).decode("latin-1"), " on the reverse strand" * self.range.inverted
        return f"{short(self.range.organism.name)} has {base} at {place}{strand}"


class Contradiction(NamedTuple):
    operation_index: int
    query_offset: int
    target_offset: int


def first_contradiction(alignment: Alignment, query: Bases, target: Bases) -> Contradiction | None:
    """The CIGAR must fit both lengths."""
    ours = theirs = b""
    # The windows start at these offsets in the ranges. `here` and `there` count within the windows.
    our_start = their_start = here = there = 0
    for index, (count, code) in enumerate(alignment.operations()):
        if code not in "=X":
            here += count if code in "MI" else 0
            there += count if code in "MDN" else 0
            continue
        while count:
            step = count if count < _WINDOW else _WINDOW  # A call of `min` would cost a fifth of the time.
            left, right = ours[here : here + step], theirs[there : there + step]
            if len(left) < step or len(right) < step:
                our_start, their_start, here, there = our_start + here, their_start + there, 0, 0
                ours, theirs = query.read(our_start, _WINDOW), target.read(their_start, _WINDOW)
                left, right = ours[:step], theirs[:step]
            is_plainly_right = left == right if code == "=" else step == 1 and left != right
            if not is_plainly_right and (at := _first_wrong(left, right, code == "=")) is not None:
                return Contradiction(index, our_start + here + at, their_start + there + at)
            here += step
            there += step
            count -= step
    return None


def _first_wrong(left: bytes, right: bytes, must_be_equal: bool) -> int | None:
    for start in range(0, len(left), _SCAN):
        ours, theirs = left[start : start + _SCAN], right[start : start + _SCAN]
        if not must_be_equal or ours != theirs:
            for at, (our, their) in enumerate(zip(ours, theirs, strict=True), start):
                if (our == their) != must_be_equal and our in _PLAIN and their in _PLAIN:
                    return at
    return None
