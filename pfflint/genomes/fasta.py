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
from pfflint.genomes.index import WHITESPACE, Index, IndexedSequence, Page
from pfflint.source.compression import DamagedError

_AS_DNA = bytes(range(256)).upper().replace(b"U", b"T")
_FIELDS_PER_PAGE = len(Page._fields)
_BYTES_PER_PAGE = 8 * _FIELDS_PER_PAGE
# Each sample of a block is compared with the same pages of the reference.
_PAGES_KEPT = 192
_PAGE_LISTS_KEPT = 128


class Fasta(NamedTuple):
    """A FASTA file, or a `.fai` or `chrom.sizes` file in its place."""

    path: str
    scratch_stem: str
    """Its index, and a plain copy if it cannot be read in place, go to `scratch_stem.*`."""

    def prepare(self) -> None:
        """Index the file, unless some process has done so. Raises PfflintError if it cannot be read."""
        if os.path.exists(f"{self.scratch_stem}.index"):
            return
        from pfflint.genomes.build_index import make_index

        # Another worker may be at the same file, so the index gets its name only when it is whole.
        private_stem = f"{self.scratch_stem}.{os.getpid()}.{threading.get_ident()}"
        try:
            index = make_index(self.path, f"{private_stem}.fa")
            with open(f"{private_stem}.pages", "wb") as stream:
                stream.write(index.pages)
            with open(f"{private_stem}.index", "wb") as stream:
                pickle.dump((replace(index, pages=array("q")), f"{private_stem}.pages"), stream)
            os.replace(f"{private_stem}.index", f"{self.scratch_stem}.index")
        except OSError as error:
            raise unreadable(self.path, scratch_reason(error)) from error
        except (DamagedError, ValueError) as error:
            raise unreadable(self.path, str(error)) from error


def unreadable(path: str, why: str) -> PfflintError:
    return PfflintError(f"cannot read the genome {path}: {why}")


def index_of(fasta: Fasta) -> Index:
    """Return a file's index without its pages. They stay on disk, so memory does not grow with a genome."""
    index, _ = _load_index(fasta)
    return index


@lru_cache(maxsize=1 << 14)
def _load_index(fasta: Fasta) -> tuple[Index, str]:
    """Return a file's index, and the path of the file that has its pages."""
    fasta.prepare()
    with using_scratch(), open(f"{fasta.scratch_stem}.index", "rb") as stream:
        stored: tuple[Index, str] = pickle.load(stream)
    return stored


@lru_cache(maxsize=_PAGE_LISTS_KEPT)
def _load_pages(fasta: Fasta, sequence: IndexedSequence) -> memoryview:
    """Return the fields of one page of a sequence after another."""
    _, pages_path = _load_index(fasta)
    with using_scratch(), open(pages_path, "rb") as stream:
        stream.seek(sequence.first_page * _BYTES_PER_PAGE)
        return memoryview(stream.read(sequence.page_count * _BYTES_PER_PAGE)).cast("q")


def list_page_starts(fasta: Fasta, sequence: IndexedSequence) -> memoryview:
    """List how many bases of a sequence come before each of its pages."""
    return _load_pages(fasta, sequence)[::_FIELDS_PER_PAGE]


@lru_cache(maxsize=_PAGES_KEPT)
def read_page(fasta: Fasta, sequence: IndexedSequence, number: int) -> bytes:
    """Read the bases of a sequence's page, in upper case and with T for U."""
    index = index_of(fasta)
    first_field = number * _FIELDS_PER_PAGE
    page = Page(*_load_pages(fasta, sequence)[first_field : first_field + _FIELDS_PER_PAGE])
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
    # Most pages hold nothing but capitals up to T, which is quicker to see than to bring about. A byte below
    # A wraps round to a high number.
    if (np.frombuffer(bases, np.uint8) - ord("A")).max(initial=0) > ord("T") - ord("A"):
        bases = bases.translate(_AS_DNA, WHITESPACE)
    if len(bases) != page.bases:
        raise PfflintError(f"the genome {fasta.path} changed while it was being read, or its .fai is wrong")
    return bases
