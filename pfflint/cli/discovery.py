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
    """Whether a search takes it under any configuration."""
    return kind_of(path) in ("pff", "fardes")


class Discovery:
    """A path that cannot be searched or configured is a problem, and the others go on."""

    def __init__(self, planner: Planner, paths: tuple[str, ...], stdin_name: str | None) -> None:
        self.targets: list[Target] = []
        self.problems: list[Problem] = []
        self.excluded: list[str] = []
        self.configurations: list[str] = []
        self.named = paths
        self._planner = planner
        self._seen: dict[str, str] = {}
        for path in paths:
            if path == STDIN:
                self._add(path, stdin_name or path)
            elif os.path.isdir(path):
                self._search(path)
            elif path.endswith(".toml"):  # A hook names a configuration that was changed.
                if self._ask(planner.check_config, relative(path)):
                    self.configurations.append(path)
            else:
                self._add(path, path)

    @property
    def paths(self) -> list[str]:
        """Of all files that were named or found, be they checked or not."""
        return [*self._seen.values(), *self.excluded]

    def _search(self, folder: str) -> None:
        before = len(self.problems), len(self.excluded)
        paths = list(self._walk(folder, set()))
        for path in paths:
            self._add(path, path, folder)
        if not paths and before == (len(self.problems), len(self.excluded)):
            self.problems.append(Problem(folder, "found no .pff or .psf file in this folder"))

    def _walk(self, folder: str, visited: set[str]) -> Iterator[str]:
        if (real := os.path.realpath(folder)) in visited:
            return
        visited.add(real)
        try:
            names = sorted(os.listdir(folder))
        except OSError as error:
            self.problems.append(Problem(folder, f"cannot read it: {reason(error)}"))
            return
        # Hidden names are those of .git, of .snakemake, and of the files that macOS adds to archives.
        for path in (os.path.join(folder, name) for name in names if not name.startswith(".")):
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
        key = path if path == STDIN else os.path.abspath(path)
        if key in self._seen:
            return
        self._seen[key] = path
        if not name:
            self.problems.append(Problem(None, "a path is empty"))
        elif name != STDIN and self._ask(self._planner.excludes, name):
            self.excluded.append(path)
        elif plan := self._ask(self._planner.plan_for, name):
            is_ordinary = path != STDIN and os.path.isfile(path) and not is_open_stream(path)
            self.targets.append(Target(path, plan, os.path.getsize(path) if is_ordinary else 0, searched))

    def drop_links(self, *, by_inode: bool) -> None:
        """Keep one name of each file that gets one treatment. Hard links are the same file only `by_inode`.

        The choice does not depend on the order, so that every run finds the name that a baseline has.
        """
        treatments, spare = defaultdict[object, list[object]](list), set()
        files = (each for each in self.targets if each.path != STDIN and os.path.isfile(each.path))
        in_order = sorted(files, key=lambda each: (os.path.islink(each.path), os.path.abspath(each.path)))
        for path, plan, *_ in in_order:
            status = os.stat(path)  # Some network file systems give every file the inode 0.
            key = (status.st_dev, status.st_ino) if by_inode and status.st_ino else os.path.realpath(path)
            known = treatments[key]
            if (own := (plan._replace(name="", baseline={}), self._planner.genomes_for(path))) in known:
                spare.add(path)
            known.append(own)
        self.targets = [each for each in self.targets if each.path not in spare]

    def _ask(self, question: Callable[..., Answer], path: str, **keywords: bool) -> Answer | None:
        """None if the path's configuration is broken, which is then a problem."""
        try:
            return question(path, **keywords)
        except PfflintError as error:
            if (problem := Problem(None, str(error))) not in self.problems:
                self.problems.append(problem)
            return None
