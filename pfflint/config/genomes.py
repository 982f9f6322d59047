"""Prepare each genome that a run needs once, and notice names that no file has."""

import errno
import os
import stat
from collections.abc import Callable, Container, Iterable
from contextlib import suppress
from itertools import islice
from tempfile import TemporaryDirectory

from pfflint.config.sheet import GenomePaths
from pfflint.engine.plan import Plan
from pfflint.engine.pool import Pool
from pfflint.errors import reason, using_scratch
from pfflint.genomes.fasta import Fasta, unreadable
from pfflint.genomes.genome import Genome
from pfflint.source.kinds import content_at
from pfflint.source.paths import is_open_stream
from pfflint.source.reader import Reader
from pfflint.syntax.file import File
from pfflint.syntax.header import LINES_SEARCHED, REFERENCE, Header, find_header
from pfflint.wording import quote, sentences, suggestion

_WORTH_WORKERS_BYTES = 1 << 20

Progress = Callable[[int, int], None]
"""It is told how many files are done, and how many there are."""


class GenomeIndexes:
    """Indexes, and plain copies of genomes that cannot be read in place, last until it is closed."""

    def __init__(self, pool: Pool, required: Container[str] = (), progress: Progress | None = None) -> None:
        """Some checked file must have each of the `required` samples."""
        self._pool, self._required, self._progress = pool, required, progress
        self._by_path: dict[str, Fasta] = {}
        self._prepared: set[Fasta] = set()
        self._given: dict[str, None] = {}
        self._in_headers: dict[str, None] = {}
        self._saw_all = True
        self._scratch: TemporaryDirectory[str] | None = None

    def close(self) -> None:
        if self._scratch:
            self._scratch.cleanup()

    def equip(self, plan: Plan, paths: GenomePaths, callset: str | None = None) -> Plan:
        """The plan, with these genomes. Raises PfflintError if one is missing, or needed and unreadable.

        A genome is opened when a header names it. If the path of the `callset` is known, that is done
        here, for several genomes at a time, and not by each worker that checks a file.
        """
        if not paths or not _is_callset(plan):
            return plan
        files = {name: tuple(map(self._fasta, each)) for name, each in paths.items()}
        self._given.update(dict.fromkeys(paths))
        if callset and not all(map(self._prepared.issuperset, files.values())):
            self._prepare([self._fasta(path) for path in genomes_used(callset, plan, paths)])
        genomes = {name: Genome(each) for name, each in files.items()}
        return plan._replace(settings=plan.settings._replace(genomes=genomes))

    def saw(self, file: File | None) -> None:
        # A callset without a header, such as an empty one, may have been meant to have any organism.
        if not file or (file.kind == "pff" and not (file.header and file.header.columns)):
            self._saw_all = False
        if file and file.header:
            names = [organism.name for organism in file.header.organisms]
            names += [label.name.text for label in file.header.labels]
            self._in_headers.update(dict.fromkeys([*names, REFERENCE] if file.header.reference else names))

    def unknown_names(self) -> list[str]:
        """A message for each required sample that is in no header that was seen."""
        return [
            sentences(
                f"a genome is given for {quote(name)}, but no checked file has that sample.",
                suggestion(name, self._in_headers, likeness=0),
                "If it is the reference, call it ref." if REFERENCE not in self._given else "",
                "If it is not in this callset, leave it out.",
            )
            for name in self._given
            if self._saw_all and name in self._required and name not in self._in_headers
        ]

    def _fasta(self, path: str) -> Fasta:
        if path not in self._by_path:
            refuse_if_missing(path)
            with using_scratch():
                self._scratch = self._scratch or TemporaryDirectory(prefix="pfflint-")
            self._by_path[path] = Fasta(path, os.path.join(self._scratch.name, str(len(self._by_path))))
        return self._by_path[path]

    def _prepare(self, needed: list[Fasta]) -> None:
        files = [each for each in dict.fromkeys(needed) if each not in self._prepared]
        # A worker that is spawned does not inherit the pipe of `<(…)`.
        is_shared = len(files) > 1 and not any(is_open_stream(each.path) for each in files)
        is_large = True
        with suppress(OSError):
            is_large = sum(os.path.getsize(each.path) for each in files) > _WORTH_WORKERS_BYTES
        prepared = (self._pool if is_shared and is_large else Pool(1)).map(_prepared, None, files)
        show = self._progress if is_large and self._progress else lambda *_: None
        show(0, len(files))
        for done, fasta in enumerate(prepared, 1):
            self._prepared.add(fasta)
            show(done, len(files))


def genomes_used(callset: str, plan: Plan, paths: GenomePaths) -> list[str]:
    """The files of the samples in a callset's header."""
    header = _header_at(callset, plan)
    names = [each.name for each in header.organisms] if header else []
    if header and header.reference and header.reference.name not in paths:
        names.append(REFERENCE)
    return [path for name in names for path in paths.get(name, ())]


def with_indexes(genomes: Iterable[str]) -> list[str]:
    return [path + suffix for path in genomes for suffix in ("", ".fai", ".gzi")]


def refuse_if_missing(path: str) -> None:
    try:
        if stat.S_ISDIR(os.stat(path).st_mode):
            raise unreadable(path, os.strerror(errno.EISDIR))
    except OSError as error:
        raise unreadable(path, reason(error)) from error
    except ValueError as error:
        raise unreadable(quote(path), "it is no path") from error


def _header_at(path: str, plan: Plan) -> Header | None:
    """None for a pipe, which can be read only once, and for a file whose check will say what is wrong."""
    if os.path.isfile(path) and not is_open_stream(path):
        with suppress(OSError), open(path, "rb") as stream:
            blocks = Reader(stream, plan.settings.max_line_bytes).blocks
            lines = (line for block in blocks for line in block.lines())
            return find_header(list(islice(lines, LINES_SEARCHED)))
    return None


def _is_callset(plan: Plan) -> bool:
    """A callset may have a name that promises another kind of file."""
    with suppress(OSError):
        return plan.kind == "pff" or (os.path.isfile(plan.name) and content_at(plan.name) == "pff")
    return False


def _prepared(_: None, fasta: Fasta) -> Fasta:
    fasta.prepare()
    return fasta
