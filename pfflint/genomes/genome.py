"""One organism's sequences."""

import pickle
from array import array
from bisect import bisect_right
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Bytes, Integers, offsets
from pfflint.errors import PfflintError, reason
from pfflint.wording import quote

WHITESPACE = b" \t\r\n\v\f"
_UPPER_CASE = bytes(range(256)).upper()
# Each sample of a block is compared with the same pages of the reference.
_PAGES_KEPT = 192


@dataclass
class Index:
    """Where the bases are in a plain FASTA file.

    The sequences are laid end to end and cut into pages. Page `i` starts at base `page_starts[i]`
    and takes `page_bytes[i]` bytes from `page_offsets[i]`, so lines may have any length.
    """

    sequences: dict[str, tuple[int, int]] = field(default_factory=dict)
    """Each sequence's first base and length."""
    page_starts: "array[int]" = field(default_factory=lambda: array("q"))
    page_offsets: "array[int]" = field(default_factory=lambda: array("Q"))
    page_bytes: "array[int]" = field(default_factory=lambda: array("I"))
    bases: int = 0
    repeated: set[str] = field(default_factory=set)

    def add_page(self, offset: int, size: int, bases: int) -> None:
        self.page_starts.append(self.bases)
        self.page_offsets.append(offset)
        self.page_bytes.append(size)
        self.bases += bases


@dataclass(frozen=True)
class Genome:
    """Small enough to hand to a worker process, which loads the index when it needs it."""

    source: str  # The path that the user gave.
    index_path: str
    fasta_path: str | None

    @property
    def has_bases(self) -> bool:
        """Whether it is a FASTA file, and not a `.fai` or `chrom.sizes` file."""
        return self.fasta_path is not None

    @property
    def names(self) -> list[str]:
        """The names of its sequences."""
        return list(_index(self.index_path).sequences)

    def length(self, sequence: str) -> int | None:
        """How many bases a sequence has. None if the genome lacks it."""
        found = _index(self.index_path).sequences.get(sequence)
        return found and found[1]

    def refuse_if_repeated(self, sequence: str) -> None:
        # Raises PfflintError if it is unclear which sequence has this name.
        if sequence in _index(self.index_path).repeated:
            raise PfflintError(
                f"the genome {self.source} has two sequences named {quote(sequence)}; rename one"
            )

    def bases(self, sequence: str, start: int, end: int) -> bytes:
        """The bases of an interbase interval, in upper case, as far as the sequence reaches."""
        index = _index(self.index_path)
        first, length = index.sequences[sequence]
        position, stop = first + max(start, 0), first + min(end, length)
        pieces = []
        while position < stop:
            number = bisect_right(index.page_starts, position) - 1
            page_start = index.page_starts[number]
            pieces.append(_page(self, number)[position - page_start : stop - page_start])
            position += len(pieces[-1])
        return b"".join(pieces)

    def bases_at(self, sequence: str, positions: Integers) -> Bytes:
        # The base after each of these interbase positions, which must lie within the sequence.
        index = _index(self.index_path)
        page_starts = np.frombuffer(index.page_starts, np.int64)
        positions = positions + index.sequences[sequence][0]
        numbers = np.searchsorted(page_starts, positions, "right") - 1
        used = np.flatnonzero(np.bincount(numbers.ravel()))
        pages = [_page(self, number) for number in used.tolist()]
        shifts = np.zeros(len(page_starts), np.int64)
        shifts[used] = offsets(np.array(list(map(len, pages)), np.int64)) - page_starts[used]
        found: Bytes = np.frombuffer(b"".join(pages), np.uint8)[positions + shifts[numbers]]
        return found


class Contig(NamedTuple):
    """A sequence that was found in a genome."""

    genome: Genome  # The genome that has it.
    name: str  # Its name there.
    length: int  # How many bases it has.


@lru_cache(maxsize=4096)
def _index(path: str) -> Index:
    with open(path, "rb") as stream:
        index: Index = pickle.load(stream)
    return index


@lru_cache(maxsize=_PAGES_KEPT)
def _page(genome: Genome, number: int) -> bytes:
    index = _index(genome.index_path)
    try:
        # Opened for each page: a callset can have more genomes than a process may have open files.
        with open(genome.fasta_path or "", "rb", buffering=0) as stream:
            stream.seek(index.page_offsets[number])
            page = stream.read(index.page_bytes[number]).replace(b"\n", b"")
    except OSError as error:
        raise PfflintError(f"cannot read the genome {genome.source}: {reason(error)}") from error
    # Most pages hold nothing but capitals, which is quicker to see than to bring about.
    if (np.frombuffer(page, np.uint8) - ord("A")).max(initial=0) >= 26:
        page = page.translate(_UPPER_CASE, WHITESPACE)
    is_last = number + 1 == len(index.page_starts)
    if index.page_starts[number] + len(page) != (index.bases if is_last else index.page_starts[number + 1]):
        raise PfflintError(
            f"the genome {genome.source} changed while it was being read, or its .fai is wrong"
        )
    return page
