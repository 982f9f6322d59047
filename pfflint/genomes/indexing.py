"""Index a FASTA file, or read the index that lies beside it."""

import os
import pickle
import re
from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import IO, NamedTuple

import numpy as np

from pfflint.errors import PfflintError, scratch_reason
from pfflint.genomes.genome import WHITESPACE, Genome, Index
from pfflint.source.compression import CHUNK_BYTES, DamagedError, take_start, unpack
from pfflint.source.kinds import NAMES, content_of, impostor_of
from pfflint.source.paths import is_open_stream
from pfflint.wording import quote

PAGE_BYTES = 1 << 16
_BYTE_ORDER_MARK = b"\xef\xbb\xbf"
_LINE_END = re.compile(rb"[\r\n]")
_LONGEST_TITLE = 1 << 16


class _FaiEntry(NamedTuple):
    name: str
    length: int
    offset: int
    line_bases: int
    line_bytes: int

    def offset_of(self, base: int) -> int:
        lines, rest = divmod(base, self.line_bases)
        return self.offset + lines * self.line_bytes + rest

    @property
    def end(self) -> int:
        return self.offset_of(self.length - 1) + 1


def prepare(path: str, scratch_stem: str) -> Genome:
    """Index a genome. The index, and a plain copy of a compressed genome, go to `scratch_stem.*`."""
    try:
        index, fasta_path = _read(path, f"{scratch_stem}.fa")
        if not index.sequences:
            raise ValueError("it holds no sequence")
        with open(f"{scratch_stem}.index", "wb") as stream:
            pickle.dump(index, stream)
    except OSError as error:
        raise PfflintError(f"cannot read the genome {path}: {scratch_reason(error)}") from error
    except (DamagedError, ValueError) as error:
        raise PfflintError(f"cannot read the genome {path}: {error}") from error
    return Genome(path, f"{scratch_stem}.index", fasta_path)


def _read(path: str, copy_path: str) -> tuple[Index, str | None]:
    with open(path, "rb") as stream:
        compression, chunks = unpack(iter(partial(stream.read, CHUNK_BYTES), b""))
        start = take_start(chunks, PAGE_BYTES)
        chunks = chain([start], chunks)
        text = start.decode("utf-8-sig", "replace")
        if impostor := impostor_of(text):
            raise ValueError(f"it {impostor.nature}. {impostor.advice}")
        if (content := content_of(text)) not in ("fasta", None):
            raise ValueError(f"it is a {NAMES[content or '']} file, and no FASTA")
        if not content:
            return _from_sizes(start, chunks), None
        if compression or not os.path.isfile(path) or is_open_stream(path):
            with open(copy_path, "wb") as copy:
                return _scan(_copied(chunks, copy)), copy_path
        return _from_fai(path) or _scan(chunks), os.path.abspath(path)


def _copied(chunks: Iterator[bytes], copy: IO[bytes]) -> Iterator[bytes]:
    for chunk in chunks:
        copy.write(chunk)
        yield chunk


def _from_sizes(start: bytes, chunks: Iterator[bytes]) -> Index:
    """A `chrom.sizes` or `.fai` file: both start each line with a name and a length."""
    not_a_genome = ValueError("it is neither FASTA nor a list of names and lengths (.fai, chrom.sizes)")
    if start.strip() and not re.search(rb"(?m)^\S+[ \t]+[0-9]+(\s|\Z)", start):
        raise not_a_genome
    index = Index()
    for line in b"".join(chunks).removeprefix(_BYTE_ORDER_MARK).splitlines():
        if (words := line.split()) and not line.startswith(b"#"):
            if len(words) < 2 or not words[1].isdigit():
                raise not_a_genome
            _add(index, _name(line), 0, int(words[1]))
    return index


def _scan(chunks: Iterator[bytes]) -> Index:
    index = Index()
    name: str | None = None
    first, line_is_open = 0, False
    for title, offset, page in _titles_and_pages(chunks):
        if title is not None:
            if name is not None and line_is_open:
                raise ValueError(
                    f"a '>' stands inside a line of {quote(name)}, so a line end was lost; restore it"
                )
            if name is not None:
                _add(index, name, first, index.bases - first)
            name, first = _name(title), index.bases
        elif name is not None and (bases := _count_bases(page)):
            index.add_page(offset, len(page), bases)
        line_is_open = bool(page[-1:].strip())
    if name is not None:
        _add(index, name, first, index.bases - first)
    return index


def _count_bases(page: bytes) -> int:
    data = np.frombuffer(page, np.uint8)
    line_ends = int(np.count_nonzero(data == ord("\n")))
    has_other_whitespace = np.count_nonzero(data <= ord(" ")) > line_ends
    return len(page.translate(None, WHITESPACE)) if has_other_whitespace else len(page) - line_ends


def _titles_and_pages(chunks: Iterator[bytes]) -> Iterator[tuple[bytes | None, int, bytes]]:
    """Either a title line, or a page of sequence with its offset."""
    title: bytes | None = None
    offset = 0
    for chunk in chunks:
        at = 0
        while at < len(chunk):
            if title is not None:
                line_end = _LINE_END.search(chunk, at)
                stop = line_end.start() if line_end else len(chunk)
                title = (title + chunk[at:stop])[:_LONGEST_TITLE]
                if line_end:
                    yield title, 0, b""
                    title = None
            elif (next_title := chunk.find(b">", at, at + PAGE_BYTES)) == at:
                title, stop = b"", at + 1
            else:
                stop = next_title if next_title >= 0 else at + PAGE_BYTES
                yield None, offset + at, chunk[at:stop]
            at = stop
        offset += len(chunk)
    if title is not None:
        yield title, 0, b""


def _from_fai(path: str) -> Index | None:
    """The index that samtools left beside the file, unless it is missing, older, or does not fit."""
    try:
        if os.stat(f"{path}.fai").st_mtime_ns < os.stat(path).st_mtime_ns:
            return None
        with open(f"{path}.fai", "rb") as stream:
            entries = [_FaiEntry(_name(line), *map(int, line.split()[1:])) for line in stream]
        if not _fits(entries, path):
            return None
    except (OSError, TypeError, ValueError, ZeroDivisionError):
        return None
    index = Index()
    for entry in entries:
        _add(index, entry.name, index.bases, entry.length)
        for base in range(0, entry.length, PAGE_BYTES):
            start, stop = entry.offset_of(base), entry.offset_of(base + PAGE_BYTES)
            index.add_page(start, min(stop, entry.end) - start, min(PAGE_BYTES, entry.length - base))
    return index


def _fits(entries: list[_FaiEntry], path: str) -> bool:
    """Whether each title, and each end of a first line or a sequence, is where the index says."""
    with open(path, "rb") as stream:
        for entry in entries:
            if not 0 < entry.offset - stream.tell() < _LONGEST_TITLE:
                return False
            title = stream.read(entry.offset - stream.tell()).lstrip()
            if not re.fullmatch(rb">[^\r\n]*\r?\n", title) or _name(title[1:]) != entry.name:
                return False
            first_line = stream.readline(PAGE_BYTES)
            if len(first_line.strip()) != min(entry.line_bases, entry.length, PAGE_BYTES):
                return False
            stream.seek(entry.end - 1)
            if not stream.read(1).strip():
                return False
        return bool(entries) and not stream.read(_LONGEST_TITLE).strip()


def _name(line: bytes) -> str:
    return b"".join(line.split(maxsplit=1)[:1]).decode(errors="replace")


def _add(index: Index, name: str, first: int, length: int) -> None:
    if name in index.sequences:
        index.repeated.add(name)
    index.sequences[name] = first, length
