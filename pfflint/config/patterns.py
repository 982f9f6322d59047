"""File patterns, which work as in `.gitignore`.

pathspec matches single names. On whole paths, its versions differ from git and from each other.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from pfflint.errors import PfflintError
from pfflint.source.kinds import unpacked_name
from pfflint.source.paths import relative
from pfflint.wording import quote

_Glob = Callable[[str], bool] | None
"""A test of one name, or None for any number of names."""


class _Pattern(NamedTuple):
    globs: list[_Glob]
    is_negated: bool
    wants_folder: bool

    def matches(self, names: list[str], is_folder: bool) -> bool:
        """Whether it matches this very path, and not just a folder above."""
        ends = {0}
        for glob in self.globs:
            if glob:
                ends = {at + 1 for at in ends if at < len(names) and glob(names[at])}
            elif ends:
                ends = set(range(min(ends), len(names) + 1))
        return len(names) in ends and (is_folder or not self.wants_folder)


class Patterns:
    """A folder stands for all that is in it, unless a pattern says otherwise of something inside."""

    def __init__(
        self, folder: str = "", lines: Sequence[str] = (), inherited: "Patterns | None" = None
    ) -> None:
        self._folder, self._inherited = folder, inherited
        self._patterns = [each for each in map(_parse, lines) if each]

    def match(self, path: str, *, is_folder: bool = False) -> bool:
        if self._patterns and self._decide(self._verdicts(path, is_folder)):
            return True
        return self._inherited is not None and self._inherited.match(path, is_folder=is_folder)

    def match_unpacked(self, path: str) -> bool:
        """For patterns that switch a check on, which compressing a file must not switch off."""
        return self.match(path) or self.match(unpacked_name(path))

    def verdict(self, path: str, *, is_folder: bool) -> bool | None:
        """What the last pattern that matches this very path says, if there is one."""
        return self._verdict(relative(path, self._folder).split("/"), is_folder)

    def _verdict(self, names: list[str], is_folder: bool) -> bool | None:
        if names[-1] in (".", ".."):
            return None
        matching = (each for each in reversed(self._patterns) if each.matches(names, is_folder))
        return next((not each.is_negated for each in matching), None)

    def _verdicts(self, path: str, is_folder: bool) -> Iterator[bool]:
        """On the path, and then on each folder above it."""
        names = relative(path, self._folder).split("/")
        for end in range(len(names), 0, -1):
            if (verdict := self._verdict(names[:end], is_folder or end < len(names))) is not None:
                yield verdict

    def _decide(self, verdicts: Iterator[bool]) -> bool:
        return next(verdicts, False)


class Exclusions(Patterns):
    """As in git, nothing is taken back from an excluded folder, because a search does not enter it."""

    def _decide(self, verdicts: Iterator[bool]) -> bool:
        return any(verdicts)


def is_valid(line: str) -> bool:
    try:
        _parse(line)
    except PfflintError:
        return False
    return True


def _parse(line: str) -> _Pattern | None:
    # A backslash keeps a space at the end.
    text = re.sub(r"(\\.)| +\Z", r"\1", line.removeprefix("!")).removeprefix("./")
    if line.startswith("#") or not text.strip("/"):
        return None
    names = text.removesuffix("/").split("/")
    if len(names) == 1:
        names.insert(0, "**")
    if names[-1] == "**":  # All that is inside, but not the folder itself.
        names.append("*")
    try:
        globs = [_glob(name) for name in (names if names[0] else names[1:])]
    except (ValueError, re.error) as error:
        raise PfflintError(f"{quote(line)} is no valid pattern") from error
    return _Pattern(globs, line.startswith("!"), text.endswith("/"))


def _glob(text: str) -> _Glob:
    if text == "**":
        return None
    from pathspec import GitIgnoreSpec

    # Between slashes, `!`, `#` and spaces mean themselves.
    spec = GitIgnoreSpec.from_lines([f"/{text}/x"])
    return lambda name: spec.match_file(f"{name}/x")
