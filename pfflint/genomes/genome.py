"""One organism's sequences."""

from array import array
from bisect import bisect_right
from dataclasses import dataclass, field
from functools import lru_cache

from pfflint.errors import PfflintError, reason

WHITESPACE = b" \t\r\n\v\f"
_UPPER_CASE = bytes(range(256)).upper()


@dataclass
class Index:
    """Where the bases are in a plain FASTA file.

    The sequences are laid end to end and cut into pages. Page `i` starts at base `page_starts[i]`
    and takes `page_bytes[i]` bytes from `page_offsets[i]`, so lines may have any length.
    """

    sequences: dict[str, tuple[int, int]] = field(default_factory=dict)
    """Each sequence's first base and length."""
    page_starts: "array[int]" = field(default_factory=lambda: array("Q"))
    page_offsets: "array[int]" = field(default_factory=lambda: array("Q"))
    page_bytes: "array[int]" = field(default_factory=lambda: array("I"))

    def add_page(self, first_base: int, offset: int, size: int) -> None:
        self.page_starts.append(first_base)
        self.page_offsets.append(offset)
        self.page_bytes.append(size)


@dataclass(frozen=True)
class Genome:
    """Small enough to hand to a worker process, which loads the index when it needs it."""

    source: str
    """The path that the user gave."""
    _index_path: str
    _fasta_path: str | None

    @property
    def has_bases(self) -> bool:
        """False for a `.fai` or `chrom.sizes` file."""
        return self._fasta_path is not None

    @property
    def names(self) -> list[str]:
        return list(_load(self._index_path).index.sequences)

    def length(self, sequence: str) -> int | None:
        """None if the genome has no such sequence."""
        found = _load(self._index_path).index.sequences.get(sequence)
        return found and found[1]

    def bases(self, sequence: str, start: int, end: int) -> bytes:
        """The bases of an interbase interval, in upper case, as far as the sequence reaches."""
        loaded = _load(self._index_path)
        first, length = loaded.index.sequences[sequence]
        position, stop = first + max(start, 0), first + min(end, length)
        pieces = []
        while position < stop:
            if not 0 <= position - loaded.page_start < len(loaded.page):
                self._turn_to(loaded, position)
            pieces.append(loaded.page[position - loaded.page_start : stop - loaded.page_start])
            position += len(pieces[-1])
        return b"".join(pieces)

    def _turn_to(self, loaded: "_Loaded", position: int) -> None:
        index = loaded.index
        page = bisect_right(index.page_starts, position) - 1
        try:
            # Opened for each page: a callset can have more genomes than a process may have open files.
            with open(self._fasta_path or "", "rb", buffering=0) as stream:
                stream.seek(index.page_offsets[page])
                loaded.page = stream.read(index.page_bytes[page]).translate(_UPPER_CASE, WHITESPACE)
        except OSError as error:
            raise PfflintError(f"cannot read the genome {self.source}: {reason(error)}") from error
        loaded.page_start = index.page_starts[page]
        if position - loaded.page_start >= len(loaded.page):
            raise PfflintError(f"the genome {self.source} changed while it was being read")


@dataclass
class _Loaded:
    """An index and the page read last. Rows come in order of position, so one page is enough."""

    index: Index
    page_start: int = 0
    page: bytes = b""


@lru_cache(maxsize=4096)
def _load(index_path: str) -> _Loaded:
    import pickle

    with open(index_path, "rb") as stream:
        return _Loaded(pickle.load(stream))
