"""File patterns, which work as in `.gitignore`, and those files themselves, which are read without git.

pathspec matches single names. On whole paths, its versions differ from git and from each other.
"""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from pfflint.errors import PfflintError, reason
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


def _is_valid(line: str) -> bool:
    """To git, a broken pattern matches nothing, and so does one that starts with `./`."""
    try:
        _parse(line)
    except PfflintError:
        return False
    return not line.startswith(("./", "!./"))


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
    return Patterns(folder, list(filter(_is_valid, _text(path).splitlines())))


def _text(path: str) -> str:
    """Empty if there is no such file."""
    try:
        with suppress(FileNotFoundError, NotADirectoryError, ValueError), open(path, "rb") as stream:
            return stream.read().decode("utf-8-sig", "surrogateescape")
    except OSError as error:
        raise PfflintError(f"cannot read {path}: {reason(error)}") from error
    return ""
