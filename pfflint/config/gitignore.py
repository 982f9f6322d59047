"""Tell which paths git ignores, without running git."""

import os

from pfflint.config.patterns import PathPatterns, is_valid_pattern
from pfflint.errors import PfflintError, reason


class Gitignores:
    """Reads each `.gitignore` once, when it is first needed."""

    def __init__(self) -> None:
        self._patterns_by_folder: dict[str, list[PathPatterns]] = {}

    def is_ignored(self, path: str, *, is_folder: bool) -> bool:
        """Say whether git ignores this very path.

        The folders above are not judged: a search has passed them, or was told to start there.
        """
        for patterns in self._find_patterns(os.path.dirname(os.path.abspath(path))):
            verdict = patterns.judge(path, is_folder=is_folder)
            if verdict is not None:
                return verdict
        return False

    def _find_patterns(self, folder: str) -> list[PathPatterns]:
        """Return the lists that hold in a folder, the nearest first. Outside a repository, git reads none."""
        if folder not in self._patterns_by_folder:
            patterns = self._find_inherited_patterns(folder)
            if patterns:
                patterns = [_read_patterns(folder, os.path.join(folder, ".gitignore")), *patterns]
            self._patterns_by_folder[folder] = patterns
        return self._patterns_by_folder[folder]

    def _find_inherited_patterns(self, folder: str) -> list[PathPatterns]:
        if os.path.exists(os.path.join(folder, ".git")):
            return [_read_patterns(folder, os.path.join(_find_git_folder(folder), "info/exclude"))]
        parent = os.path.dirname(folder)
        return self._find_patterns(parent) if parent != folder else []


def _find_git_folder(top: str) -> str:
    """Return the folder in which git keeps the data of a working tree.

    In a submodule or a worktree, `.git` is a file that names it. A worktree's folder names the main one.
    """
    folder = os.path.join(top, ".git")
    if os.path.isfile(folder):
        folder = os.path.join(top, _read_if_present(folder).removeprefix("gitdir:").strip())
    return os.path.join(folder, _read_if_present(os.path.join(folder, "commondir")).strip())


def _read_patterns(folder: str, path: str) -> PathPatterns:
    lines = _read_if_present(path).splitlines()
    # To git, a broken pattern matches nothing, and so does one that starts with `./`.
    usable = [line for line in lines if is_valid_pattern(line) and not line.startswith(("./", "!./"))]
    return PathPatterns(folder, usable)


def _read_if_present(path: str) -> str:
    try:
        with open(path, "rb") as stream:
            return stream.read().decode("utf-8-sig", "surrogateescape")
    except (FileNotFoundError, NotADirectoryError, ValueError):
        return ""
    except OSError as error:
        raise PfflintError(f"cannot read {path}: {reason(error)}") from error
