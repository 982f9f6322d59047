"""One organism's sequences."""

from bisect import bisect_right
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Bytes, Integers, offsets
from pfflint.errors import PfflintError
from pfflint.genomes.fasta import Fasta, index_of, page_bases, page_starts, unreadable
from pfflint.genomes.index import Entry
from pfflint.wording import quote


@dataclass(frozen=True)
class Genome:
    """The sequences of one or more files. A later file's sequence replaces an earlier one of its name."""

    _files: tuple[Fasta, ...]

    @property
    def paths(self) -> list[str]:
        return [each.path for each in self._files]

    @property
    def source(self) -> str:
        """The path that the user gave. Several are joined by `, `."""
        return ", ".join(self.paths)

    @property
    def has_bases(self) -> bool:
        """Whether all its sequences come from FASTA files, and none from a `.fai` or `chrom.sizes` file."""
        return _contents(self._files).has_bases

    @property
    def names(self) -> list[str]:
        """The names of its sequences."""
        return list(_contents(self._files).file_of)

    def length(self, sequence: str) -> int | None:
        """How many bases a sequence has. None if the genome lacks it."""
        fasta = _contents(self._files).file_of.get(sequence)
        return index_of(fasta).sequences[sequence].length if fasta else None

    def find(self, sequence: str) -> "Contig | None":
        """A sequence, looked up as written and then without its assembly's name, as in `hg38:chr1`."""
        for name in sequence, sequence.partition(":")[2]:
            if name and (length := self.length(name)) is not None:
                return Contig(self, name, length)
        return None

    def files_with(self, sequence: str) -> list[str]:
        """The paths of those of its files that have a sequence of this name. The last one counts."""
        return [each.path for each in self._files if sequence in index_of(each).sequences]

    def open(self) -> None:
        # Raises PfflintError if it cannot be read. Until its first use, no file of a genome is touched.
        _contents(self._files)

    def refuse_if_repeated(self, sequence: str) -> None:
        # Raises PfflintError if it is unclear which sequence has this name.
        fasta = _contents(self._files).file_of.get(sequence)
        if fasta and sequence in (index := index_of(fasta)).repeated:
            if not index.data_path:
                why = f"it is no FASTA file, and names {quote(sequence)} twice, so it is no list of lengths"
                raise unreadable(fasta.path, f"{why}. Give the FASTA file that was aligned.")
            raise PfflintError(
                f"the genome {fasta.path} has two sequences named {quote(sequence)}; rename one"
            )

    def bases(self, sequence: str, start: int, end: int) -> bytes:
        """The bases of an interbase interval, in upper case and with T for U, as far as there are any."""
        fasta, entry = self._find(sequence)
        starts, position, stop = page_starts(fasta, entry), max(start, 0), min(end, entry.length)
        pieces = []
        while position < stop:
            number = bisect_right(starts, position) - 1
            page_start = starts[number]
            pieces.append(page_bases(fasta, entry, number)[position - page_start : stop - page_start])
            position += len(pieces[-1])
        return b"".join(pieces)

    def bases_at(self, sequence: str, positions: Integers) -> Bytes:
        # The base after each of these interbase positions, which must lie within the sequence.
        fasta, entry = self._find(sequence)
        starts = np.array(page_starts(fasta, entry), np.int64)
        numbers = np.searchsorted(starts, positions, "right") - 1
        used = np.flatnonzero(np.bincount(numbers.ravel()))
        pages = [page_bases(fasta, entry, number) for number in used.tolist()]
        shifts = np.zeros(len(starts), np.int64)
        shifts[used] = offsets(np.array(list(map(len, pages)), np.int64)) - starts[used]
        return np.asarray(np.frombuffer(b"".join(pages), np.uint8)[positions + shifts[numbers]])

    def _find(self, sequence: str) -> tuple[Fasta, Entry]:
        fasta = _contents(self._files).file_of[sequence]
        index = index_of(fasta)
        if not index.data_path:
            raise PfflintError(f"the genome {fasta.path} has names and lengths, but no bases")
        return fasta, index.sequences[sequence]


class Contig(NamedTuple):
    """A sequence that was found in a genome."""

    genome: Genome  # The genome that has it.
    name: str  # Its name there.
    length: int  # How many bases it has.

    def bases(self, start: int, end: int) -> bytes:
        return self.genome.bases(self.name, start, end)


class _Contents(NamedTuple):
    file_of: dict[str, Fasta]
    has_bases: bool


@lru_cache(maxsize=4096)
def _contents(files: tuple[Fasta, ...]) -> _Contents:
    file_of = {name: fasta for fasta in files for name in index_of(fasta).sequences}
    return _Contents(file_of, all(index_of(fasta).data_path for fasta in set(file_of.values())))
