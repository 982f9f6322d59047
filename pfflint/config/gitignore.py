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
        if folder not in self._by_folder:
            parent = os.path.dirname(folder)
            if os.path.exists(os.path.join(folder, ".git")):
                above = [_read(folder, ".git/info/exclude")]
            else:
                above = self._patterns(parent) if parent != folder else []
            self._by_folder[folder] = [_read(folder, ".gitignore"), *above]
        return self._by_folder[folder]


def _read(folder: str, name: str) -> Patterns:
    path = os.path.join(folder, name)
    try:
        with suppress(FileNotFoundError, NotADirectoryError), open(path, "rb") as stream:
            lines = stream.read().decode("utf-8-sig", "surrogateescape").splitlines()
            # To git, a broken pattern matches nothing, and so does one that starts with `./`.
            return Patterns(folder, [x for x in lines if is_valid(x) and not x.startswith(("./", "!./"))])
    except OSError as error:
        raise PfflintError(f"cannot read {path}: {reason(error)}") from error
    return Patterns()
