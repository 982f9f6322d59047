"""File patterns, which work as in `.gitignore`."""

import os
from collections.abc import Sequence

from pfflint.errors import PfflintError
from pfflint.source.kinds import unpacked_name


class Patterns:
    def __init__(self, folder: str = "", lines: Sequence[str] = ()) -> None:
        self._folder = folder
        self._spec = None
        if lines:
            from pathspec import GitIgnoreSpec

            try:
                self._spec = GitIgnoreSpec.from_lines(line.removeprefix("./") for line in lines)
            except ValueError as error:
                raise PfflintError(str(error)) from error

    def match(self, path: str, *, is_folder: bool = False) -> bool:
        if self._spec is None:
            return False
        return self._spec.match_file(os.path.relpath(path, self._folder) + "/" * is_folder)

    def match_unpacked(self, path: str) -> bool:
        """For patterns that switch a check on, which compressing a file must not switch off."""
        return self.match(path) or self.match(unpacked_name(path))
