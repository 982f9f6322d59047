"""Find the files whose verdict a commit may change.

pre-commit names only the callsets and configurations that have changed. A change to a genome, a sample sheet
or a configuration also bears on callsets that it does not name.
"""

import os
from contextlib import suppress
from functools import cache
from pathlib import Path

from pfflint.cli.console import complain
from pfflint.cli.discovery import has_data_suffix
from pfflint.cli.git import is_about_changes, list_changed_paths, list_tracked_paths
from pfflint.cli.pre_commit import withholds_file_names
from pfflint.config.file import FILE_NAMES
from pfflint.config.genomes import list_used_genomes, with_indexes
from pfflint.config.planner import Planner
from pfflint.config.sheet import list_files
from pfflint.errors import PfflintError
from pfflint.linter.targets import Target
from pfflint.source.paths import relative


class _ChangedFiles:
    """Says whether some changed paths bear on another path, through whatever symlinks."""

    def __init__(self, paths: set[str]) -> None:
        self._real_paths = {Path(os.path.realpath(path)) for path in paths}
        self._deleted_names = {os.path.basename(path) for path in paths if not os.path.exists(path)}
        self.is_touched = cache(self._is_touched)

    def _is_touched(self, path: str) -> bool:
        """Say whether a file has changed, or a folder above it, as a symlink or a submodule can."""
        real_path = Path(os.path.realpath(path))
        return not self._real_paths.isdisjoint([real_path, *real_path.parents])

    def is_removed(self, path: str) -> bool:
        """Say whether the changes have removed a file that a sheet or a configuration names.

        Its bare name counts too: once a sheet's file is gone, nothing shows in which of two folders it was.
        """
        if os.path.exists(path):
            return False
        return self.is_touched(path) or os.path.basename(path) in self._deleted_names


def find_affected(planner: Planner, named: tuple[str, ...]) -> tuple[str, ...]:
    """Return the named files, and the tracked ones that a search would take and that a change concerns."""
    tracked = list_tracked_paths()
    changed = _find_relevant_changes()
    relevant_named = [path for path in named if not _is_foreign_pyproject(path)]
    unnamed = [path for path in set(tracked).difference(named) if _is_checked(path, planner)]
    if not named and _may_mean_all(changed):
        added = unnamed
    else:
        added = _choose_affected(unnamed, relevant_named, changed, planner)
    paths = [*relevant_named, *sorted(added)]

    without_content = [path for path in paths if _lacks_annex_content(path)]
    for path in without_content:
        complain(
            f"{path} is not checked, because git-annex has no content for it here; "
            "fetch it with `git annex get`",
            "warning",
        )
    for baseline in sorted(_find_baselines(paths, planner).difference(tracked)):
        complain(
            f"git does not track the baseline {baseline}, so the check will fail in a fresh clone; "
            "add the baseline with `git add`",
            "warning",
        )
    return tuple(path for path in paths if path not in without_content)


def why_spared(named: tuple[str, ...], target: Target) -> str:
    """Say why the hook must not fix a file, if so. git would not see a change behind a symlink."""
    is_named = target.path in named or target.searched is not None
    if is_named and os.path.realpath(target.path) == os.path.abspath(target.path):
        return ""
    return "the hook fixes only files that pre-commit names, and never a file behind a symlink"


def _may_mean_all(changed: set[str]) -> bool:
    """Say whether a run that was named no file must check all. A needless check beats a false pass."""
    # A callset has changed and was not named. It may be excluded, but it may as well be that
    # `pass_filenames: false` withholds its name, so all are checked.
    if any(map(_is_nameable, changed)):
        return True
    return "PRE_COMMIT" in os.environ and not is_about_changes() and withholds_file_names()


def _choose_affected(unnamed: list[str], named: list[str], changed: set[str], planner: Planner) -> list[str]:
    """Choose which of the files that pre-commit has not named are checked all the same."""
    changed_in_git = _ChangedFiles(changed)
    changed_or_named = _ChangedFiles({*changed, *named})
    # Under --all-files, pre-commit names unchanged callsets, and so has excluded any that it does not name.
    is_run_on_all_files = any(has_data_suffix(path) and path not in changed for path in named)
    affected = []
    for path in unnamed:
        changes = changed_in_git if is_run_on_all_files and _is_nameable(path) else changed_or_named
        is_left_out = _is_nameable(path) and path in changed
        if (changes.is_touched(path) and not is_left_out) or _has_changed_input(path, changes, planner):
            affected.append(path)
    return affected


def _find_relevant_changes() -> set[str]:
    """Return the changed paths. A foreign `pyproject.toml` counts only if pfflint was taken out of it."""
    paths = set(list_changed_paths())
    foreign = {path for path in paths if _is_foreign_pyproject(path)}
    if foreign:
        with_change_to_pfflint = list_changed_paths("-Gpfflint", "--", "*pyproject.toml")
        paths -= foreign.difference(with_change_to_pfflint)
    return paths


def _is_foreign_pyproject(path: str) -> bool:
    """Say whether a file is a `pyproject.toml` that says nothing of pfflint."""
    with suppress(OSError):
        return os.path.basename(path) == "pyproject.toml" and b"pfflint" not in Path(path).read_bytes()
    return False


def _is_config(path: str) -> bool:
    return os.path.basename(path) in FILE_NAMES and not _is_foreign_pyproject(path)


def _is_nameable(path: str) -> bool:
    """Say whether the hook's `files` pattern takes a file, so that pre-commit may name it."""
    return os.path.lexists(path) and (has_data_suffix(path) or _is_config(path))


def _is_checked(path: str, planner: Planner) -> bool:
    """Say whether a run on all files would check this one."""
    is_hidden = any(name.startswith(".") for name in path.split("/"))
    if is_hidden or not os.path.lexists(path):
        return False
    try:
        is_listed = _is_nameable(path) or planner.config_for(path).identifier_files.match_unpacked(path)
        return is_listed and not planner.excludes(path)
    except PfflintError:
        # A broken configuration is reported with the files that it bears on.
        return _is_nameable(path)


def _has_changed_input(path: str, changes: _ChangedFiles, planner: Planner) -> bool:
    """Say whether a change concerns a file's genomes, SyRI files or settings."""
    with suppress(PfflintError):
        if not _is_config(path) and _has_changed_evidence(path, changes, planner):
            return True
    return any(map(changes.is_touched, planner.list_settings_files(path)))


def _has_changed_evidence(path: str, changes: _ChangedFiles, planner: Planner) -> bool:
    """Say whether a change concerns a callset's genomes or SyRI files. Raises PfflintError."""
    genomes = planner.genomes_for(path)
    plan = planner.plan_for(path)
    genome_files = list_files(genomes)
    syri_files = list_files(plan.settings.syri)
    if any(map(changes.is_touched, syri_files)):
        return True
    # A missing genome stops the check of every callset.
    if any(map(changes.is_removed, syri_files + genome_files)):
        return True
    # The callset's header is read only if some genome has changed.
    if not any(map(changes.is_touched, with_indexes(genome_files))):
        return False
    return any(map(changes.is_touched, with_indexes(list_used_genomes(path, plan, genomes))))


def _lacks_annex_content(path: str) -> bool:
    return os.path.islink(path) and not os.path.exists(path) and "annex" in Path(os.readlink(path)).parts


def _find_baselines(paths: list[str], planner: Planner) -> set[str]:
    """Return the baselines of these files that exist. A missing one is an error anyway."""
    baselines = [planner.baseline_path_for(path) for path in paths]
    return {relative(os.path.realpath(path)) for path in baselines if path and os.path.exists(path)}
