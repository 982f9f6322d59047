"""The files whose verdict a commit may change."""

import os
import re
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from pfflint.cli.discovery import has_data_suffix
from pfflint.cli.git import changed_paths, tracked_paths
from pfflint.config.file import FILE_NAMES
from pfflint.config.genomes import genomes_used, with_indexes
from pfflint.config.planner import Planner
from pfflint.errors import PfflintError

_WITHOUT_NAMES = re.compile(rb"(?s)id: *[\"']?pfflint(?:(?!\n *- +(?:id|repo):).)*\n *pass_filenames: *false")


class Affected(NamedTuple):
    paths: tuple[str, ...]
    spared: frozenset[str]
    """Those not to fix: the commit does not hold them, or they are symlinks, whose data git does not see."""


def affected(planner: Planner, named: tuple[str, ...]) -> Affected:
    """The named files, and the tracked ones that a search would take and that a change concerns."""
    if not named and _takes_no_names():
        return Affected((".",), frozenset())
    tracked = [path for path in tracked_paths() if os.path.lexists(path) and "/." not in f"/{path}"]
    changes = _Changes(named)
    added = [path for path in tracked if path not in changes.named and _is_affected(path, planner, changes)]
    paths = (*(path for path in named if not _is_foreign(path)), *added)
    spared = {path for path in added if path not in changes.paths} | set(filter(os.path.islink, paths))
    return Affected(paths, frozenset(spared))


def _takes_no_names() -> bool:
    """With `pass_filenames: false` the hook checks the whole folder. pre-commit does not tell it so."""
    with suppress(OSError):
        return _WITHOUT_NAMES.search(Path(".pre-commit-config.yaml").read_bytes()) is not None
    return False


class _Changes:
    def __init__(self, named: tuple[str, ...]) -> None:
        self.named = set(named)
        self.paths = {*named, *changed_paths()}
        if foreign := set(filter(_is_foreign, self.paths)):
            self.paths -= foreign.difference(changed_paths("-Gpfflint", "--", "*pyproject.toml"))
        self._real = {Path(os.path.realpath(path)) for path in self.paths}
        self._deleted_names = {os.path.basename(path) for path in self.paths if not os.path.exists(path)}
        self.touch = cache(self._touch)

    def _touch(self, path: str) -> bool:
        """A folder changes if it is a symlink or a submodule."""
        real = Path(os.path.realpath(path))
        return not self._real.isdisjoint([real, *real.parents])

    def remove(self, genome: str) -> bool:
        """Once a sheet's FASTA file is gone, nothing shows in which of two folders it was."""
        return not os.path.exists(genome) and (
            self.touch(genome) or os.path.basename(genome) in self._deleted_names
        )


def _is_foreign(path: str) -> bool:
    """Whether it is a `pyproject.toml` that says nothing of pfflint."""
    with suppress(OSError):
        return os.path.basename(path) == "pyproject.toml" and b"pfflint" not in Path(path).read_bytes()
    return False


def _is_affected(path: str, planner: Planner, changes: _Changes) -> bool:
    is_config = os.path.basename(path) in FILE_NAMES and not _is_foreign(path)
    is_data = has_data_suffix(path)
    # What is broken is reported only if the commit has to do with it.
    with suppress(PfflintError):
        is_identifier_file = not is_data and planner.config_for(path).identifier_files.match_unpacked(path)
        if not (is_config or is_data or is_identifier_file) or planner.excludes(path):
            return False
        is_data |= is_identifier_file
        # A changed callset that pre-commit did not name is one that the user told it to leave out.
        if changes.touch(path) and (is_identifier_file or path not in changes.paths):
            return True
        if is_data and _genome_changed(path, planner, changes):
            return True
    return (is_config or is_data) and any(map(changes.touch, planner.settings_files(path)))


def _genome_changed(path: str, planner: Planner, changes: _Changes) -> bool:
    genomes = planner.genomes_for(path)
    files = [file for each in genomes.values() for file in each]
    if any(map(changes.remove, files)):  # That stops the check of every callset.
        return True
    if not any(map(changes.touch, with_indexes(files))):
        return False
    return any(map(changes.touch, with_indexes(genomes_used(path, planner.plan_for(path), genomes))))
