"""From the paths on the command line to the files to check."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import TypeVar

from pfflint.config.planner import Planner
from pfflint.errors import PfflintError, reason
from pfflint.linter.targets import Target
from pfflint.report.summary import Problem
from pfflint.source.kinds import kind_of
from pfflint.source.paths import STDIN, is_open_stream, relative

Answer = TypeVar("Answer")


def has_data_suffix(path: str) -> bool:
    """Say whether a search takes a file under any configuration."""
    return kind_of(path) in ("pff", "fardes")


class Discovery:
    """Finds and plans the files of a run.

    A path that cannot be searched or configured is a problem, and the others go on.
    """

    def __init__(self, planner: Planner, paths: tuple[str, ...], stdin_name: str | None) -> None:
        self.named = paths
        self.targets: list[Target] = []
        self.problems: list[Problem] = []
        self.excluded: list[str] = []
        self.configurations: list[str] = []
        """The named ones that are valid."""
        self._planner = planner
        self._path_by_absolute_path: dict[str, str] = {}
        for path in paths:
            if path == STDIN:
                self._add(path, name=stdin_name or path)
            elif os.path.isdir(path):
                self._search(path)
            elif path.endswith(".toml"):  # A hook names a configuration that was changed.
                if self._ask(planner.check_config, relative(path)):
                    self.configurations.append(path)
            else:
                self._add(path, name=path)

    @property
    def paths(self) -> list[str]:
        """The paths of all files that were named or found, be they checked or not."""
        return [*self._path_by_absolute_path.values(), *self.excluded]

    def drop_links(self, *, by_inode: bool) -> None:
        """Keep one name of a file, of all under which it would be checked alike.

        Hard links are the same file only `by_inode`. The choice does not depend on the order, so that every
        run finds the name that a baseline has.
        """
        files = [target for target in self.targets if target.path != STDIN and os.path.isfile(target.path)]
        files.sort(key=lambda target: (os.path.islink(target.path), os.path.abspath(target.path)))
        checks_by_file = defaultdict[object, list[object]](list)
        needless_paths = set()
        for target in files:
            earlier_checks = checks_by_file[_identify_file(target.path, by_inode=by_inode)]
            check = (target.plan._replace(name="", baseline={}), self._planner.genomes_for(target.path))
            if check in earlier_checks:
                needless_paths.add(target.path)
            earlier_checks.append(check)
        self.targets = [target for target in self.targets if target.path not in needless_paths]

    def _search(self, folder: str) -> None:
        problem_count = len(self.problems)
        excluded_count = len(self.excluded)
        paths = list(self._walk(folder, visited=set()))
        for path in paths:
            self._add(path, name=path, searched=folder)
        has_left_any_out = len(self.problems) > problem_count or len(self.excluded) > excluded_count
        if not paths and not has_left_any_out:
            self.problems.append(Problem(folder, "found no .pff or .psf file in this folder"))

    def _walk(self, folder: str, visited: set[str]) -> Iterator[str]:
        """Yield the files to check in and below a folder. `visited` stops a loop of symlinks."""
        real_path = os.path.realpath(folder)
        if real_path in visited:
            return
        visited.add(real_path)
        try:
            names = sorted(os.listdir(folder))
        except OSError as error:
            self.problems.append(Problem(folder, f"cannot read it: {reason(error)}"))
            return
        for name in names:
            # Hidden names are those of .git, of .snakemake, and of the files that macOS adds to archives.
            if name.startswith("."):
                continue
            path = os.path.join(folder, name)
            is_folder = os.path.isdir(path)
            if not is_folder and not self._ask(self._is_wanted, path):
                continue
            if self._ask(self._planner.search_skips, path, is_folder=is_folder):
                self.excluded.append(path)
            elif is_folder:
                yield from self._walk(path, visited)
            else:
                yield path.removeprefix(f".{os.sep}")

    def _is_wanted(self, path: str) -> bool:
        return has_data_suffix(path) or self._planner.config_for(path).identifier_files.match_unpacked(path)

    def _add(self, path: str, name: str, searched: str | None = None) -> None:
        """Plan a file under a name, unless it is excluded or was added before."""
        absolute_path = path if path == STDIN else os.path.abspath(path)
        if absolute_path in self._path_by_absolute_path:
            return
        self._path_by_absolute_path[absolute_path] = path
        if not name:
            self.problems.append(
                Problem(None, "one of the given paths is empty; check for a shell variable that is not set")
            )
            return
        if name != STDIN and self._ask(self._planner.excludes, name):
            self.excluded.append(path)
            return
        plan = self._ask(self._planner.plan_for, name)
        if plan:
            is_ordinary = path != STDIN and os.path.isfile(path) and not is_open_stream(path)
            size = os.path.getsize(path) if is_ordinary else 0
            self.targets.append(Target(path, plan, size, searched))

    def _ask(self, question: Callable[..., Answer], path: str, **keywords: bool) -> Answer | None:
        """Ask the planner about a path. None if its configuration is broken, which is then a problem."""
        try:
            return question(path, **keywords)
        except PfflintError as error:
            problem = Problem(None, str(error))
            if problem not in self.problems:
                self.problems.append(problem)
            return None


def _identify_file(path: str, *, by_inode: bool) -> object:
    status = os.stat(path)
    # Some network file systems give every file the inode 0.
    if by_inode and status.st_ino:
        return status.st_dev, status.st_ino
    return os.path.realpath(path)
