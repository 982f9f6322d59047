"""The files whose verdict a commit may change."""

import os
from contextlib import suppress
from functools import cache
from pathlib import Path

from pfflint.cli.console import complain
from pfflint.cli.discovery import has_data_suffix
from pfflint.cli.git import changed_paths, is_about_changes, tracked_paths
from pfflint.cli.pre_commit import withholds_file_names
from pfflint.config.file import FILE_NAMES
from pfflint.config.genomes import list_used_genomes, with_indexes
from pfflint.config.planner import Planner
from pfflint.config.sheet import list_files
from pfflint.errors import PfflintError
from pfflint.linter.targets import Target
from pfflint.source.paths import relative


def affected(planner: Planner, named: tuple[str, ...]) -> tuple[str, ...]:
    """The named files, and the tracked ones that a search would take and that a change concerns."""
    tracked, changed = tracked_paths(), _changed_paths()
    own = [path for path in named if not _is_foreign(path)]
    others = [path for path in set(tracked).difference(named) if _is_checked(path, planner)]
    added = (
        others if not named and _may_mean_all(changed) else _choose_affected(others, own, changed, planner)
    )
    paths = [*own, *sorted(added)]
    absent = list(filter(_lacks_content, paths))
    for path in absent:
        complain(f"{path} is not checked, because git-annex has no content for it here", "warning")
    for baseline in sorted(_baselines(paths, planner).difference(tracked)):
        complain(f"git does not track the baseline {baseline}, so a fresh clone will fail; add it", "warning")
    return tuple(path for path in paths if path not in absent)


def why_spared(named: tuple[str, ...], target: Target) -> str:
    """Say why the hook must not fix a file, if so. git would not see a change behind a symlink."""
    is_named = target.path in named or target.searched is not None
    if is_named and os.path.realpath(target.path) == os.path.abspath(target.path):
        return ""
    return "the hook fixes only files that pre-commit names, and no symlink"


def _may_mean_all(changed: set[str]) -> bool:
    """Say whether a run that was named no file must check all. A needless check beats a false pass."""
    # A changed callset may be excluded, or its name withheld. Only the second is safe to assume.
    if any(map(_is_nameable, changed)):
        return True
    return "PRE_COMMIT" in os.environ and not is_about_changes() and withholds_file_names()


def _choose_affected(others: list[str], named: list[str], changed: set[str], planner: Planner) -> list[str]:
    """Choose which of the files that pre-commit has not named are checked all the same."""
    in_git = _Changes(changed)
    in_git_or_named = _Changes({*changed, *named})
    # Under --all-files, pre-commit names unchanged callsets, and so has excluded any that it does not name.
    names_all = any(has_data_suffix(path) and path not in changed for path in named)
    chosen = []
    for path in others:
        changes = in_git if names_all and _is_nameable(path) else in_git_or_named
        is_left_out = _is_nameable(path) and path in changed
        if (changes.touch(path) and not is_left_out) or _depends_on(changes, path, planner):
            chosen.append(path)
    return chosen


def _changed_paths() -> set[str]:
    paths = set(changed_paths())
    if foreign := set(filter(_is_foreign, paths)):
        paths -= foreign.difference(changed_paths("-Gpfflint", "--", "*pyproject.toml"))
    return paths


class _Changes:
    def __init__(self, paths: set[str]) -> None:
        self._real = {Path(os.path.realpath(path)) for path in paths}
        self._deleted_names = {os.path.basename(path) for path in paths if not os.path.exists(path)}
        self.touch = cache(self._touch)

    def _touch(self, path: str) -> bool:
        """A folder changes if it is a symlink or a submodule."""
        real = Path(os.path.realpath(path))
        return not self._real.isdisjoint([real, *real.parents])

    def remove(self, genome: str) -> bool:
        """Once a sheet's FASTA file is gone, nothing shows in which of two folders it was."""
        is_gone = not os.path.exists(genome)
        return is_gone and (self.touch(genome) or os.path.basename(genome) in self._deleted_names)


def _is_foreign(path: str) -> bool:
    """Whether it is a `pyproject.toml` that says nothing of pfflint."""
    with suppress(OSError):
        return os.path.basename(path) == "pyproject.toml" and b"pfflint" not in Path(path).read_bytes()
    return False


def _is_config(path: str) -> bool:
    return os.path.basename(path) in FILE_NAMES and not _is_foreign(path)


def _is_nameable(path: str) -> bool:
    """Whether the hook's `files` pattern takes it."""
    return os.path.lexists(path) and (has_data_suffix(path) or _is_config(path))


def _is_checked(path: str, planner: Planner) -> bool:
    if not os.path.lexists(path) or "/." in f"/{path}":
        return False
    with suppress(PfflintError):  # A broken configuration is reported with the files that it bears on.
        is_listed = _is_nameable(path) or planner.config_for(path).identifier_files.match_unpacked(path)
        return is_listed and not planner.excludes(path)
    return _is_nameable(path)


def _depends_on(changes: _Changes, path: str, planner: Planner) -> bool:
    """Say whether a change concerns a file's genomes, SyRI files or settings."""
    with suppress(PfflintError):
        if not _is_config(path) and _source_changed(path, planner, changes):
            return True
    return any(map(changes.touch, planner.list_settings_files(path)))


def _lacks_content(path: str) -> bool:
    return os.path.islink(path) and not os.path.exists(path) and "annex" in Path(os.readlink(path)).parts


def _baselines(paths: list[str], planner: Planner) -> set[str]:
    """Those that exist. A missing one is an error anyway."""
    baselines = filter(None, map(planner.baseline_path_for, paths))
    return {relative(os.path.realpath(each)) for each in baselines if os.path.exists(each)}


def _source_changed(path: str, planner: Planner, changes: _Changes) -> bool:
    genomes = planner.genomes_for(path)
    files, syri = list_files(genomes), list_files(planner.plan_for(path).settings.syri)
    # A missing genome stops the check of every callset.
    if any(map(changes.touch, syri)) or any(map(changes.remove, syri + files)):
        return True
    if not any(map(changes.touch, with_indexes(files))):
        return False
    return any(map(changes.touch, with_indexes(list_used_genomes(path, planner.plan_for(path), genomes))))
