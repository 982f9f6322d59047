"""Keep each genome's index from one check to the next, for as long as its files stay the same."""

import os
from collections.abc import Iterable

from pfflint.config.genomes import GenomeIndexes
from pfflint.config.sheet import GenomePaths
from pfflint.engine.plan import Plan
from pfflint.engine.pool import Pool
from pfflint.genomes.genome import Genome

Stamps = dict[str, tuple[int, ...]]


def stamps(paths: Iterable[str]) -> Stamps:
    """They differ once one of the files is written, replaced, made or deleted."""
    return {path: _stamp(path) for path in paths}


def _stamp(path: str) -> tuple[int, ...]:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return ()
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


class KeptGenomes:
    def __init__(self) -> None:
        self._kept: dict[tuple[str, ...], tuple[Stamps, GenomeIndexes]] = {}

    def equip(self, plan: Plan, paths: GenomePaths) -> Plan:
        """The plan, with these genomes as they are now. Raises PfflintError if one is missing."""
        genomes: dict[str, Genome] = {}
        for name, files in paths.items():
            genomes |= self._indexes(files).equip(plan, {name: files}).settings.genomes
        return plan._replace(settings=plan.settings._replace(genomes=genomes))

    def close(self) -> None:
        for _, indexes in list(self._kept.values()):
            indexes.close()

    def _indexes(self, files: tuple[str, ...]) -> GenomeIndexes:
        now = stamps(path + suffix for path in files for suffix in ("", ".fai", ".gzi"))
        if files in self._kept and self._kept[files][0] != now:
            self._kept.pop(files)[1].close()
        return self._kept.setdefault(files, (now, GenomeIndexes(Pool(1))))[1]
