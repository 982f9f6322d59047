"""One file of a genome. It is indexed when it is first needed, and all processes share the index."""

import os
import pickle
import threading
from array import array
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pfflint.errors import PfflintError, reason, scratch_reason, using_scratch
from pfflint.genomes.bgzip import read_block
from pfflint.genomes.index import WHITESPACE, Entry, Index, Page
from pfflint.source.compression import DamagedError

_AS_DNA = bytes(range(256)).upper().replace(b"U", b"T")
_FIELDS = len(Page._fields)
# Each sample of a block is compared with the same pages of the reference.
_PAGES_KEPT = 192
_PAGE_LISTS_KEPT = 128


class Fasta(NamedTuple):
    """A FASTA file, or a `.fai` or `chrom.sizes` file in its place."""

    path: str
    scratch_stem: str
    """Its index, and a plain copy if it cannot be read in place, go to `scratch_stem.*`."""

    def prepare(self) -> None:
        """Raises PfflintError if it cannot be read."""
        if os.path.exists(f"{self.scratch_stem}.index"):
            return
        from pfflint.genomes.build_index import make_index

        # Another worker may be at the same file, so the index gets its name only when it is whole.
        own = f"{self.scratch_stem}.{os.getpid()}.{threading.get_ident()}"
        try:
            index = make_index(self.path, f"{own}.fa")
            with open(f"{own}.pages", "wb") as stream:
                stream.write(index.pages)
            with open(f"{own}.index", "wb") as stream:
                pickle.dump((replace(index, pages=array("q")), f"{own}.pages"), stream)
            os.replace(f"{own}.index", f"{self.scratch_stem}.index")
        except OSError as error:
            raise unreadable(self.path, scratch_reason(error)) from error
        except (DamagedError, ValueError) as error:
            raise unreadable(self.path, str(error)) from error


def unreadable(path: str, why: str) -> PfflintError:
    return PfflintError(f"cannot read the genome {path}: {why}")


def index_of(fasta: Fasta) -> Index:
    """Without its pages, which stay on disk so that memory does not grow with the genomes."""
    return _stored(fasta)[0]


@lru_cache(maxsize=1 << 14)
def _stored(fasta: Fasta) -> tuple[Index, str]:
    fasta.prepare()
    with using_scratch(), open(f"{fasta.scratch_stem}.index", "rb") as stream:
        stored: tuple[Index, str] = pickle.load(stream)
    return stored


@lru_cache(maxsize=_PAGE_LISTS_KEPT)
def _pages(fasta: Fasta, entry: Entry) -> memoryview:
    with using_scratch(), open(_stored(fasta)[1], "rb") as stream:
        stream.seek(entry.first_page * _FIELDS * 8)
        return memoryview(stream.read(entry.page_count * _FIELDS * 8)).cast("q")


def page_starts(fasta: Fasta, entry: Entry) -> memoryview:
    """How many bases of a sequence come before each of its pages."""
    return _pages(fasta, entry)[::_FIELDS]


@lru_cache(maxsize=_PAGES_KEPT)
def page_bases(fasta: Fasta, entry: Entry, number: int) -> bytes:
    """The bases of a sequence's page, in upper case and with T for U."""
    index, page = index_of(fasta), Page(*_pages(fasta, entry)[number * _FIELDS : (number + 1) * _FIELDS])
    try:
        # Opened for each page: a callset can have more genomes than a process may have open files.
        with open(index.data_path or "", "rb", buffering=0) as stream:
            if index.is_bgzip:
                text = read_block(stream, page.offset)[page.skipped : page.skipped + page.size]
            else:
                stream.seek(page.offset)
                text = stream.read(page.size)
    except OSError as error:
        raise unreadable(fasta.path, reason(error)) from error
    except DamagedError as error:
        raise unreadable(fasta.path, f"{error}, or its .gzi is wrong") from error
    bases = text.replace(b"\n", b"")
    # Most pages hold nothing but capitals up to T, which is quicker to see than to bring about.
    if (np.frombuffer(bases, np.uint8) - ord("A")).max(initial=0) > ord("T") - ord("A"):
        bases = bases.translate(_AS_DNA, WHITESPACE)
    if len(bases) != page.bases:
        raise PfflintError(f"the genome {fasta.path} changed while it was being read, or its .fai is wrong")
    return bases
