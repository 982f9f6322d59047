"""Prepare each genome of a run once, and notice names that no file has."""

import os
from collections.abc import Container, Mapping
from contextlib import ExitStack, suppress
from typing import Self

from pfflint.engine.plan import Plan
from pfflint.engine.pool import Pool
from pfflint.errors import using_scratch
from pfflint.genomes.genome import Genome
from pfflint.source.kinds import content_at
from pfflint.source.paths import is_open_stream
from pfflint.source.reader import Progress
from pfflint.syntax.file import File
from pfflint.syntax.header import REFERENCE
from pfflint.wording import quote, sentences, suggestion


class GenomeIndexes:
    """Indexes, and plain copies of compressed genomes, last until the context ends."""

    def __init__(self, pool: Pool, required: Container[str] = (), progress: Progress | None = None) -> None:
        """Some checked file must have each of the `required` organisms."""
        self._required = required
        self._pool = pool
        self._progress = progress
        self._by_path: dict[str, Genome] = {}
        self._given: dict[str, None] = {}
        self._in_headers: dict[str, None] = {}
        self._saw_all = True
        self._cleanup = ExitStack()
        self._scratch = ""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._cleanup.close()

    def equip(self, plan: Plan, paths: Mapping[str, str]) -> Plan:
        """The plan, with these genomes. Raises PfflintError if one cannot be read."""
        if not paths or not _is_callset(plan):
            return plan
        self._prepare([path for path in dict.fromkeys(paths.values()) if path not in self._by_path])
        self._given.update(dict.fromkeys(paths))
        genomes = {name: self._by_path[path] for name, path in paths.items()}
        return plan._replace(settings=plan.settings._replace(genomes=genomes))

    def saw(self, file: File | None) -> None:
        self._saw_all &= file is not None
        if file and file.header:
            names = [each.name for each in file.header.organisms]
            self._in_headers.update(dict.fromkeys([*names, REFERENCE] if file.header.reference else names))

    def unknown_names(self) -> list[str]:
        """A message for each required organism that is in no header that was seen."""
        return [
            sentences(
                f"a genome is given for {quote(name)}, but no checked file has that organism.",
                suggestion(name, self._in_headers, likeness=0),
                "If it is the reference, call it ref." if REFERENCE not in self._given else "",
                "If it is not in this callset, leave it out.",
            )
            for name in self._given
            if self._saw_all and name in self._required and name not in self._in_headers
        ]

    def _prepare(self, paths: list[str]) -> None:
        from tempfile import TemporaryDirectory

        with using_scratch():
            self._scratch = self._scratch or self._cleanup.enter_context(
                TemporaryDirectory(prefix="pfflint-")
            )
        tasks = list(enumerate(paths, len(self._by_path)))
        # A worker that is spawned does not inherit the pipe of `<(…)`.
        pool = self._pool if len(tasks) > 1 and not any(map(is_open_stream, paths)) else Pool(1)
        for path, genome in zip(paths, pool.map(_prepared, self._scratch, tasks), strict=True):
            self._by_path[path] = genome
            if self._progress:
                self._progress(0)


def _is_callset(plan: Plan) -> bool:
    """A callset may have a name that promises another kind of file."""
    with suppress(OSError):
        return plan.kind == "pff" or (os.path.isfile(plan.name) and content_at(plan.name) == "pff")
    return False


def _prepared(scratch: str, task: tuple[int, str]) -> Genome:
    from pfflint.genomes.indexing import prepare

    return prepare(task[1], os.path.join(scratch, str(task[0])))
