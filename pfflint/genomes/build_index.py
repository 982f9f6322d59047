"""Index a FASTA file, or read the index that lies beside it."""

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, takewhile
from typing import IO, NamedTuple

import numpy as np

from pfflint.genomes import bgzip
from pfflint.genomes.fai import index_from_fai, read_beside
from pfflint.genomes.index import PAGE_BYTES, WHITESPACE, Index, Page, parse_name
from pfflint.source.compression import CHUNK_BYTES, take_start, unpack
from pfflint.source.kinds import NAMES, content_of, not_data_of, unpacked_name
from pfflint.source.paths import is_open_stream
from pfflint.wording import quote

_BYTE_ORDER_MARK = b"\xef\xbb\xbf"
_LINE_END = re.compile(rb"[\r\n]")
_LONGEST_TITLE = 1 << 16
_NAME_AND_NUMBER = re.compile(rb"(?m)^\S+[ \t]+[0-9]+(\s|\Z)")
_COMMENT_IN_BED = re.compile(rb"#|(track|browser) +[^0-9]")
_NUMBERS_IN_FAI = 4
_NO_GENOME = "it is neither FASTA nor a list of names and lengths (.fai, chrom.sizes, BED)"
# By how a file starts: what it is, and what to do.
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
    """Index a genome's file. One that cannot be read in place is unpacked to `copy_path`.

    Raises OSError, DamagedError, or a ValueError that says why the file is no genome.
    """
    index = _index_file(path, copy_path)
    if not index.sequences:
        raise ValueError("it holds no sequence")
    return index


def _index_file(path: str, copy_path: str) -> Index:
    with open(path, "rb") as stream:
        compression, chunks = unpack(iter(partial(stream.read, CHUNK_BYTES), b""))
        start = take_start(chunks, PAGE_BYTES)
        chunks = chain([start], chunks)
        if not _is_fasta(start):
            return _read_lengths(start, chunks, is_bed=unpacked_name(path).lower().endswith(".bed"))

        if compression in (None, "bgzip") and os.path.isfile(path) and not is_open_stream(path):
            index = _index_bgzip(path) if compression else _index_plain(path, chunks)
            if index:
                return replace(index, data_path=os.path.abspath(path))
        with open(copy_path, "wb") as copy:
            return replace(_scan(_copy_while_reading(chunks, copy)), data_path=copy_path)


def _is_fasta(start: bytes) -> bool:
    """Say whether a file that starts so is FASTA. Raises ValueError if it is known to be no genome at all."""
    text = start.decode("utf-8-sig", "replace")
    if not_data := not_data_of(text):
        raise ValueError(f"it {not_data.nature}, so it is not a FASTA file. {not_data.advice}")
    for signature, (nature, advice) in _NOT_FASTA.items():
        if re.match(signature, start, re.DOTALL):
            raise ValueError(f"it is {nature}, not a FASTA file. {advice}")
    content = content_of(text)
    if content and content != "fasta":
        raise ValueError(f"it is a {NAMES[content]} file, not a FASTA file")
    return content == "fasta"


def _index_plain(path: str, chunks: Iterator[bytes]) -> Index:
    with open(path, "rb") as stream:
        return index_from_fai(read_beside(path, ".fai"), stream) or _scan(chunks)


def _index_bgzip(path: str) -> Index | None:
    """Index a bgzip file in place, with its `.fai` and `.gzi` as far as they fit.

    Return None if the file only starts as bgzip does. Unpacking it will then succeed, or say what is wrong.
    """
    fai = read_beside(path, ".fai")
    with open(path, "rb") as stream:
        blocks = bgzip.read_gzi(stream, read_beside(path, ".gzi")) if fai else None
        index = index_from_fai(fai, stream, blocks) if blocks else None
        if not blocks or not index:
            blocks = bgzip.walk_blocks(stream)
            if not blocks:
                return None
            index = index_from_fai(fai, stream, blocks) or _scan(bgzip.unpack_blocks(stream, blocks))

    # So far, the offsets are those in the unpacked text. They are overwritten in the index itself.
    pages = np.frombuffer(index.pages, [(name, np.int64) for name in Page._fields])
    pages["offset"], pages["skipped"] = blocks.locate(pages["offset"])
    return replace(index, is_bgzip=True)


def _copy_while_reading(chunks: Iterator[bytes], copy: IO[bytes]) -> Iterator[bytes]:
    for chunk in chunks:
        copy.write(chunk)
        yield chunk


def _read_lengths(start: bytes, chunks: Iterator[bytes], *, is_bed: bool) -> Index:
    """Read a file without bases: `chrom.sizes` or `.fai`, which have lengths, or BED, which has ends."""
    if start.strip() and not _NAME_AND_NUMBER.search(start):
        raise ValueError(_NO_GENOME)
    index = Index()
    highest_ends: dict[str, int] = {}
    for line in b"".join(chunks).removeprefix(_BYTE_ORDER_MARK).splitlines():
        words = line.split()
        if not words or _COMMENT_IN_BED.match(line):
            continue
        numbers = [int(word) for word in takewhile(bytes.isdigit, words[1 : 1 + _NUMBERS_IN_FAI])]
        if not numbers:
            raise ValueError(_NO_GENOME)
        name = parse_name(line)
        is_interval = len(numbers) > 1 and numbers[0] < numbers[1]
        if is_interval and (is_bed or len(numbers) < _NUMBERS_IN_FAI):
            highest_ends[name] = max(numbers[1], highest_ends.get(name, 0))
        else:
            index.add_sequence(name, length=numbers[0], first_page=0)
    for name, end in highest_ends.items():
        index.add_sequence(name, length=end, first_page=0)
    return index


class _Title(NamedTuple):
    text: bytes


class _SequenceText(NamedTuple):
    """Up to a page of the text between two titles, and where it starts in the file."""

    offset: int
    text: bytes


def _scan(chunks: Iterator[bytes]) -> Index:
    """Index a FASTA file by reading all of it. No page crosses the end of a chunk."""
    index = Index()
    name: str | None = None
    length = 0
    first_page = 0
    is_within_a_line = False
    for piece in _split_at_titles(chunks):
        if isinstance(piece, _Title):
            if name is not None:
                if is_within_a_line:
                    raise ValueError(
                        f"a '>' stands inside a line of {quote(name)}, so a line end was lost; "
                        "start a new line before the '>'"
                    )
                index.add_sequence(name, length, first_page)
            name = parse_name(piece.text)
            length = 0
            first_page = index.page_count
            is_within_a_line = False
        elif name is not None:
            base_count = _count_bases(piece.text)
            if base_count:
                index.pages.extend(Page(length, base_count, piece.offset, skipped=0, size=len(piece.text)))
                length += base_count
            is_within_a_line = bool(piece.text[-1:].strip())
    if name is not None:
        index.add_sequence(name, length, first_page)
    return index


def _count_bases(text: bytes) -> int:
    data = np.frombuffer(text, np.uint8)
    line_ends = int(np.count_nonzero(data == ord("\n")))
    has_other_whitespace = np.count_nonzero(data <= ord(" ")) > line_ends
    return len(text.translate(None, WHITESPACE)) if has_other_whitespace else len(text) - line_ends


def _split_at_titles(chunks: Iterator[bytes]) -> Iterator[_Title | _SequenceText]:
    """Yield each title without its `>`, and the text between them in pages."""
    open_title: bytes | None = None  # A title may go on in the next chunk.
    chunk_offset = 0
    for chunk in chunks:
        position = 0
        while position < len(chunk):
            if open_title is not None:
                line_end = _LINE_END.search(chunk, position)
                stop = line_end.start() if line_end else len(chunk)
                open_title = (open_title + chunk[position:stop])[:_LONGEST_TITLE]
                if line_end:
                    yield _Title(open_title)
                    open_title = None
            elif chunk.startswith(b">", position):
                open_title = b""
                stop = position + 1
            else:
                next_title = chunk.find(b">", position, position + PAGE_BYTES)
                stop = next_title if next_title >= 0 else position + PAGE_BYTES
                yield _SequenceText(chunk_offset + position, chunk[position:stop])
            position = stop
        chunk_offset += len(chunk)
    if open_title is not None:
        yield _Title(open_title)
