"""File patterns, which work as in `.gitignore`."""

from collections.abc import Sequence

from pfflint.errors import PfflintError
from pfflint.source.kinds import unpacked_name
from pfflint.source.paths import relative


class Patterns:
    def __init__(
        self, folder: str = "", lines: Sequence[str] = (), inherited: "Patterns | None" = None
    ) -> None:
        self._folder, self._inherited = folder, inherited
        self._spec = None
        if lines:
            from pathspec import GitIgnoreSpec

            try:
                self._spec = GitIgnoreSpec.from_lines(line.removeprefix("./") for line in lines)
            except ValueError as error:
                raise PfflintError(str(error)) from error

    def match(self, path: str, *, is_folder: bool = False) -> bool:
        if self._spec is not None and self._spec.match_file(relative(path, self._folder) + "/" * is_folder):
            return True
        return self._inherited is not None and self._inherited.match(path, is_folder=is_folder)

    def match_unpacked(self, path: str) -> bool:
        """For patterns that switch a check on, which compressing a file must not switch off."""
        return self.match(path) or self.match(unpacked_name(path))
