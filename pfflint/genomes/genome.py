"""One organism's sequences."""

from bisect import bisect_right
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pfflint.arrays import Bytes, Integers, offsets
from pfflint.errors import PfflintError
from pfflint.genomes.fasta import Fasta, index_of, list_page_starts, read_page, unreadable
from pfflint.genomes.index import IndexedSequence
from pfflint.wording import quote


@dataclass(frozen=True)
class Genome:
    """The sequences of one or more files. A later file's sequence replaces an earlier one of its name."""

    _files: tuple[Fasta, ...]

    @property
    def paths(self) -> list[str]:
        return [fasta.path for fasta in self._files]

    @property
    def source(self) -> str:
        """The path that the user gave. Several are joined by `, `."""
        return ", ".join(self.paths)

    @property
    def has_bases(self) -> bool:
        """Whether all its sequences come from FASTA files, and none from a `.fai` or `chrom.sizes` file."""
        return _list_sequences(self._files).has_bases

    @property
    def names(self) -> list[str]:
        """The names of its sequences."""
        return list(_list_sequences(self._files).file_of)

    def length(self, sequence: str) -> int | None:
        """How many bases a sequence has. None if the genome lacks it."""
        fasta = _list_sequences(self._files).file_of.get(sequence)
        return index_of(fasta).sequences[sequence].length if fasta else None

    def find(self, sequence: str) -> "Contig | None":
        """A sequence, looked up as written and then without its assembly's name, as in `hg38:chr1`."""
        for name in sequence, sequence.partition(":")[2]:
            length = self.length(name) if name else None
            if length is not None:
                return Contig(self, name, length)
        return None

    def files_with(self, sequence: str) -> list[str]:
        """The paths of those of its files that have a sequence of this name. The last one counts."""
        return [fasta.path for fasta in self._files if sequence in index_of(fasta).sequences]

    def open(self) -> None:
        """Index its files now, and not at their first use. Raises PfflintError if one cannot be read."""
        _list_sequences(self._files)

    def refuse_if_repeated(self, sequence: str) -> None:
        """Raise PfflintError if it is unclear which sequence has this name."""
        fasta = _list_sequences(self._files).file_of.get(sequence)
        if not fasta or sequence not in index_of(fasta).repeated:
            return
        if not index_of(fasta).data_path:
            why = (
                f"it is not a FASTA file, and it names {quote(sequence)} twice, "
                "so it is not a list of lengths either"
            )
            raise unreadable(fasta.path, f"{why}. Give the FASTA file that was aligned.")
        raise PfflintError(f"the genome {fasta.path} has two sequences named {quote(sequence)}; rename one")

    def bases(self, sequence: str, start: int, end: int) -> bytes:
        """The bases of an interbase interval, in upper case and with T for U, as far as there are any."""
        fasta, indexed = self._find(sequence)
        starts = list_page_starts(fasta, indexed)
        position = max(start, 0)
        stop = min(end, indexed.length)
        pieces = []
        while position < stop:
            number = bisect_right(starts, position) - 1
            page_start = starts[number]
            pieces.append(read_page(fasta, indexed, number)[position - page_start : stop - page_start])
            position += len(pieces[-1])
        return b"".join(pieces)

    def bases_at(self, sequence: str, positions: Integers) -> Bytes:
        """Read the base after each of these interbase positions, which must lie within the sequence."""
        fasta, indexed = self._find(sequence)
        starts = np.array(list_page_starts(fasta, indexed), np.int64)
        numbers = np.searchsorted(starts, positions, "right") - 1
        used = np.flatnonzero(np.bincount(numbers.ravel()))
        pages = [read_page(fasta, indexed, number) for number in used.tolist()]
        # The pages in use are joined. Each one's shift leads from a position in the sequence to one in there.
        shifts = np.zeros(len(starts), np.int64)
        shifts[used] = offsets(np.array(list(map(len, pages)), np.int64)) - starts[used]
        return np.asarray(np.frombuffer(b"".join(pages), np.uint8)[positions + shifts[numbers]])

    def _find(self, sequence: str) -> tuple[Fasta, IndexedSequence]:
        fasta = _list_sequences(self._files).file_of[sequence]
        index = index_of(fasta)
        if not index.data_path:
            raise PfflintError(
                f"the genome {fasta.path} has names and lengths, but no bases; give its FASTA file"
            )
        return fasta, index.sequences[sequence]


class Contig(NamedTuple):
    """A sequence that was found in a genome."""

    genome: Genome  # The genome that has it.
    name: str  # Its name there.
    length: int  # How many bases it has.

    def bases(self, start: int, end: int) -> bytes:
        return self.genome.bases(self.name, start, end)


class _Sequences(NamedTuple):
    """What the files of a genome have together."""

    file_of: dict[str, Fasta]
    """By the name of a sequence."""
    has_bases: bool


@lru_cache(maxsize=4096)
def _list_sequences(files: tuple[Fasta, ...]) -> _Sequences:
    file_of = {name: fasta for fasta in files for name in index_of(fasta).sequences}
    return _Sequences(file_of, all(index_of(fasta).data_path for fasta in set(file_of.values())))
