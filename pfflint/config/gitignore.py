"""What `.gitignore` files say. They are read without git, which a container may lack."""

import os
from contextlib import suppress

from pfflint.config.patterns import Patterns, is_valid
from pfflint.errors import PfflintError, reason


class Gitignores:
    def __init__(self) -> None:
        self._by_folder: dict[str, list[Patterns]] = {}

    def ignore(self, path: str, *, is_folder: bool) -> bool:
        """The folders above are not judged: a search has passed them, or was told to start there."""
        nearest_first = self._patterns(os.path.dirname(os.path.abspath(path)))
        verdicts = (each.verdict(path, is_folder=is_folder) for each in nearest_first)
        return next((each for each in verdicts if each is not None), False)

    def _patterns(self, folder: str) -> list[Patterns]:
        """Empty outside a repository, where git reads no `.gitignore`."""
        if folder not in self._by_folder:
            parent = os.path.dirname(folder)
            if os.path.exists(os.path.join(folder, ".git")):
                above = [_patterns_in(folder, os.path.join(_git_folder(folder), "info/exclude"))]
            else:
                above = self._patterns(parent) if parent != folder else []
            own = os.path.join(folder, ".gitignore")
            self._by_folder[folder] = [_patterns_in(folder, own), *above] if above else []
        return self._by_folder[folder]


def _git_folder(top: str) -> str:
    """In a submodule or a worktree, `.git` is a file that names it. A worktree's names the main one."""
    folder = os.path.join(top, ".git")
    if os.path.isfile(folder):
        folder = os.path.join(top, _text(folder).removeprefix("gitdir:").strip())
    return os.path.join(folder, _text(os.path.join(folder, "commondir")).strip())


def _patterns_in(folder: str, path: str) -> Patterns:
    # To git, a broken pattern matches nothing, and so does one that starts with `./`.
    lines = _text(path).splitlines()
    return Patterns(folder, [each for each in lines if is_valid(each) and not each.startswith(("./", "!./"))])


def _text(path: str) -> str:
    """Empty if there is no such file."""
    try:
        with suppress(FileNotFoundError, NotADirectoryError, ValueError), open(path, "rb") as stream:
            return stream.read().decode("utf-8-sig", "surrogateescape")
    except OSError as error:
        raise PfflintError(f"cannot read {path}: {reason(error)}") from error
    return ""
