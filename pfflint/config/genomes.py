"""Prepare each genome of a run once, and notice names that no file has."""

import os
from collections.abc import Container, Mapping
from contextlib import ExitStack
from typing import Self

from pfflint.engine.plan import Plan
from pfflint.engine.pool import Pool
from pfflint.genomes.genome import Genome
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
        self._cleanup = ExitStack()
        self._scratch = ""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    def equip(self, plan: Plan, paths: Mapping[str, str]) -> Plan:
        """The plan, with these genomes. Raises PfflintError if one cannot be read."""
        if plan.kind != "pff" or not paths:
            return plan
        self._prepare([path for path in dict.fromkeys(paths.values()) if path not in self._by_path])
        self._given.update(dict.fromkeys(paths))
        genomes = {name: self._by_path[path] for name, path in paths.items()}
        return plan._replace(settings=plan.settings._replace(genomes=genomes))

    def saw(self, file: File | None) -> None:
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
            if name in self._required and name not in self._in_headers
        ]

    def _prepare(self, paths: list[str]) -> None:
        from tempfile import TemporaryDirectory

        self._scratch = self._scratch or self._cleanup.enter_context(TemporaryDirectory(prefix="pfflint-"))
        tasks = list(enumerate(paths, len(self._by_path)))
        pool = self._pool if len(tasks) > 1 else Pool(1)
        for path, genome in zip(paths, pool.map(_prepared, self._scratch, tasks), strict=True):
            self._by_path[path] = genome
            if self._progress:
                self._progress(0)


def _prepared(scratch: str, task: tuple[int, str]) -> Genome:
    from pfflint.genomes.indexing import prepare

    return prepare(task[1], os.path.join(scratch, str(task[0])))
