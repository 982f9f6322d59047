"""Prepare each genome that a run needs once."""

import errno
import glob
import os
import stat
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import count, islice
from tempfile import TemporaryDirectory

from pfflint.config.sheet import GenomePaths, list_files
from pfflint.engine.plan import Plan
from pfflint.engine.pool import Pool
from pfflint.errors import reason, using_scratch
from pfflint.genomes.fasta import Fasta, unreadable
from pfflint.genomes.genome import Genome
from pfflint.source.kinds import content_at
from pfflint.source.paths import is_open_stream, stamps
from pfflint.source.reader import Reader
from pfflint.syntax.header import LINES_SEARCHED, REFERENCE, Header, find_header
from pfflint.wording import quote

_WORTH_WORKERS_BYTES = 1 << 20

IndexingCallback = Callable[[int, int], None]
"""It is told how many files are done, and how many there are."""


class GenomeIndexes:
    """Keeps indexes, and plain copies of genomes that cannot be read in place, until it is closed."""

    def __init__(self) -> None:
        self._fasta_by_path: dict[str, Fasta] = {}
        self._stamps_by_path: dict[str, object] = {}
        self._prepared: set[Fasta] = set()
        self._scratch_numbers = count()
        self._scratch: TemporaryDirectory[str] | None = None

    def close(self) -> None:
        if self._scratch:
            self._scratch.cleanup()

    def attach(self, plan: Plan, paths: GenomePaths) -> Plan:
        """Return the plan with these genomes, if it is a callset's. Raises PfflintError if one is missing.

        A genome is indexed only when a header names it.
        """
        if not paths or not _is_callset(plan):
            return plan
        genomes = {name: Genome(tuple(map(self._open_fasta, files))) for name, files in paths.items()}
        return plan._replace(settings=plan.settings._replace(genomes=genomes))

    def index_ahead(
        self, callset: str, plan: Plan, paths: GenomePaths, pool: Pool, show_progress: IndexingCallback
    ) -> None:
        """Index a callset's genomes several at a time, so that no worker that checks it has to.

        Raises PfflintError if one cannot be read.
        """
        if self._prepared.issuperset(map(self._open_fasta, list_files(paths))):
            return
        needed = dict.fromkeys(map(self._open_fasta, list_used_genomes(callset, plan, paths)))
        files = [fasta for fasta in needed if fasta not in self._prepared]
        is_large = _is_worth_workers(files)
        # A worker that is spawned does not inherit the pipe of `<(…)`.
        may_share = len(files) > 1 and not any(is_open_stream(fasta.path) for fasta in files)
        workers = pool if is_large and may_share else Pool(1)
        if is_large:
            show_progress(0, len(files))
        for done, fasta in enumerate(workers.map(_prepare, None, files), 1):
            self._prepared.add(fasta)
            if is_large:
                show_progress(done, len(files))

    def forget_changed(self) -> None:
        """Drop the index of each file that was written, replaced or deleted since it was first used."""
        for path, fasta in list(self._fasta_by_path.items()):
            if self._stamps_by_path[path] != stamps(with_indexes([path])):
                del self._fasta_by_path[path]
                for scratch_file in glob.glob(f"{glob.escape(fasta.scratch_stem)}.*"):
                    os.remove(scratch_file)

    def _open_fasta(self, path: str) -> Fasta:
        """Return the one `Fasta` of a path, which may not be indexed yet."""
        if path not in self._fasta_by_path:
            refuse_if_missing(path)
            with using_scratch():
                self._scratch = self._scratch or TemporaryDirectory(prefix="pfflint-")
            scratch_stem = os.path.join(self._scratch.name, str(next(self._scratch_numbers)))
            self._stamps_by_path[path] = stamps(with_indexes([path]))
            self._fasta_by_path[path] = Fasta(path, scratch_stem)
        return self._fasta_by_path[path]


def list_used_genomes(callset: str, plan: Plan, paths: GenomePaths) -> list[str]:
    """List the files of the organisms in a callset's header."""
    header = _peek_at_header(callset, plan)
    if not header:
        return []
    names = [organism.name for organism in header.organisms]
    if header.reference and header.reference.name not in paths:
        names.append(REFERENCE)
    return [path for name in names for path in paths.get(name, ())]


def with_indexes(genomes: Iterable[str]) -> list[str]:
    """List these paths, and those of the indexes that samtools may have put beside them."""
    return [path + suffix for path in genomes for suffix in ("", ".fai", ".gzi")]


def refuse_if_missing(path: str) -> None:
    try:
        if stat.S_ISDIR(os.stat(path).st_mode):
            raise unreadable(path, os.strerror(errno.EISDIR))
    except OSError as error:
        raise unreadable(path, reason(error)) from error
    except ValueError as error:
        raise unreadable(quote(path), "it is not a valid path") from error


def _peek_at_header(path: str, plan: Plan) -> Header | None:
    """Read the header of a callset ahead of its check.

    None for a pipe, which can be read only once, and for a file whose check will say what is wrong.
    """
    if os.path.isfile(path) and not is_open_stream(path):
        with suppress(OSError), open(path, "rb") as stream:
            blocks = Reader(stream, plan.settings.max_line_bytes).blocks
            lines = (line for block in blocks for line in block.lines())
            return find_header(list(islice(lines, LINES_SEARCHED)))
    return None


def _is_callset(plan: Plan) -> bool:
    """Say whether a file is a callset. One may have a name that promises another kind of file."""
    with suppress(OSError):
        return plan.kind == "pff" or (os.path.isfile(plan.name) and content_at(plan.name) == "pff")
    return False


def _is_worth_workers(files: list[Fasta]) -> bool:
    try:
        return sum(os.path.getsize(fasta.path) for fasta in files) > _WORTH_WORKERS_BYTES
    except OSError:
        return True


def _prepare(_: None, fasta: Fasta) -> Fasta:
    fasta.prepare()
    return fasta
