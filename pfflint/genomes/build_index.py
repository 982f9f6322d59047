"""Index a FASTA file, or read the index that lies beside it."""

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, takewhile
from typing import IO

import numpy as np

from pfflint.genomes import bgzip
from pfflint.genomes.index import PAGE_BYTES, WHITESPACE, Index, Page, beside, from_fai, name_in
from pfflint.source.compression import CHUNK_BYTES, take_start, unpack
from pfflint.source.kinds import NAMES, content_of, not_data_of, unpacked_name
from pfflint.source.paths import is_open_stream
from pfflint.wording import quote

_BYTE_ORDER_MARK = b"\xef\xbb\xbf"
_LINE_END = re.compile(rb"[\r\n]")
_LONGEST_TITLE = 1 << 16
_NOT_FASTA = {
    rb"\x43\x27\x41\x1a|\x1a\x41\x27\x43": ("a 2bit file", "Convert it with `twoBitToFa`."),
    rb"PK\x03\x04": ("a zip archive", "Take the FASTA file out with `unzip`."),
    rb".{257}ustar *\0": ("a tar archive", "Take the FASTA file out with `tar -xf`."),
    rb"7z\xbc\xaf|Rar!": ("an archive", "Take the FASTA file out of it."),
    rb"BAM\x01|CRAM|@(HD|SQ)\t": ("an alignment", "Give the assembly that was aligned."),
    rb"@[^\n]*\n[A-Za-z\r]+\n\+": ("a FASTQ file", "Give the assembly, and not its reads."),
    rb"LOCUS  |ID   ": ("a GenBank or EMBL file", "Convert it with `seqret`, or download the FASTA file."),
    rb"H\tVN:|S\t\S+\t[ACGTN*]": ("a GFA graph", "Convert it with `gfatools gfa2fa`."),
    rb"(\.\./)*/?(\.git/)?annex/objects/": ("a git-annex pointer", "Fetch the data with `git annex get`."),
    rb"\s*(?i:<!doctype|<html|<\?xml)": ("a web page", "The download failed, so get the file again."),
}


def make_index(path: str, copy_path: str) -> Index:
    """What cannot be read in place is unpacked to `copy_path`. Raises OSError, DamagedError, ValueError."""
    index = _read(path, copy_path)
    if not index.sequences:
        raise ValueError("it holds no sequence")
    return index


def _read(path: str, copy_path: str) -> Index:
    with open(path, "rb") as stream:
        compression, chunks = unpack(iter(partial(stream.read, CHUNK_BYTES), b""))
        start = take_start(chunks, PAGE_BYTES)
        chunks = chain([start], chunks)
        text = start.decode("utf-8-sig", "replace")
        if not_data := not_data_of(text):
            raise ValueError(f"it {not_data.nature}, and no FASTA file. {not_data.advice}")
        for mark, (nature, advice) in _NOT_FASTA.items():
            if re.match(mark, start, re.DOTALL):
                raise ValueError(f"it is {nature}, and no FASTA file. {advice}")
        if (content := content_of(text)) not in ("fasta", None):
            raise ValueError(f"it is a {NAMES[content or '']} file, and no FASTA")
        if not content:
            return _from_sizes(start, chunks, is_bed=unpacked_name(path).lower().endswith(".bed"))
        index = None
        if compression in (None, "bgzip") and os.path.isfile(path) and not is_open_stream(path):
            with open(path, "rb") as again:
                fai = beside(path, ".fai")
                index = _of_bgzip(again, fai, path) if compression else from_fai(fai, again) or _scan(chunks)
        if index:
            return replace(index, data_path=os.path.abspath(path))
        with open(copy_path, "wb") as copy:
            return replace(_scan(_copied(chunks, copy)), data_path=copy_path)


def _of_bgzip(stream: IO[bytes], fai: bytes, path: str) -> Index | None:
    """None if the file only starts as bgzip does. Unpacking it will then succeed, or say what is wrong."""
    blocks = bgzip.listed_blocks(stream, beside(path, ".gzi")) if fai else None
    if not blocks or not (index := from_fai(fai, stream, blocks)):
        if not (blocks := bgzip.walk_blocks(stream)):
            return None
        index = from_fai(fai, stream, blocks) or _scan(bgzip.contents(stream, blocks))
    _, _, offsets, skipped, _ = np.frombuffer(index.pages, np.int64).reshape(-1, len(Page._fields)).T
    offsets[:], skipped[:] = blocks.locate(offsets)
    return replace(index, is_bgzip=True)


def _copied(chunks: Iterator[bytes], copy: IO[bytes]) -> Iterator[bytes]:
    for chunk in chunks:
        copy.write(chunk)
        yield chunk


def _from_sizes(start: bytes, chunks: Iterator[bytes], *, is_bed: bool) -> Index:
    """A `chrom.sizes` or `.fai` file has names and lengths, and a BED file names, starts and ends."""
    not_a_genome = ValueError("it is neither FASTA nor a list of names and lengths (.fai, chrom.sizes, BED)")
    if start.strip() and not re.search(rb"(?m)^\S+[ \t]+[0-9]+(\s|\Z)", start):
        raise not_a_genome
    index, ends = Index(), dict[str, int]()
    for line in b"".join(chunks).removeprefix(_BYTE_ORDER_MARK).splitlines():
        if (words := line.split()) and not re.match(rb"#|(track|browser) +[^0-9]", line):
            numbers = [int(each) for each in takewhile(bytes.isdigit, words[1:5])]
            if not numbers:
                raise not_a_genome
            if len(numbers) > 1 and numbers[0] < numbers[1] and (is_bed or len(numbers) < 4):
                ends[name_in(line)] = max(numbers[1], ends.get(name_in(line), 0))
            else:
                index.add_sequence(name_in(line), numbers[0], 0)
    for name, end in ends.items():
        index.add_sequence(name, end, 0)
    return index


def _scan(chunks: Iterator[bytes]) -> Index:
    """No page crosses the end of a chunk."""
    index = Index()
    name: str | None = None
    length, first_page, line_is_open = 0, 0, False
    for title, offset, page in _titles_and_pages(chunks):
        if title is not None:
            if name is not None and line_is_open:
                raise ValueError(
                    f"a '>' stands inside a line of {quote(name)}, so a line end was lost; restore it"
                )
            if name is not None:
                index.add_sequence(name, length, first_page)
            name, length, first_page = name_in(title), 0, index.page_count
        elif name is not None and (bases := _count_bases(page)):
            index.pages.extend(Page(length, bases, offset, 0, len(page)))
            length += bases
        line_is_open = bool(page[-1:].strip())
    if name is not None:
        index.add_sequence(name, length, first_page)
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
