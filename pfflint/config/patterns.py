"""Match paths against patterns, which work as in `.gitignore`.

pathspec matches single names. On whole paths, its versions differ from git and from each other.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from pfflint.errors import PfflintError
from pfflint.source.kinds import unpacked_name
from pfflint.source.paths import relative
from pfflint.wording import quote

_NameTest = Callable[[str], bool]


class _PatternLine(NamedTuple):
    """One line of a list of patterns."""

    steps: list[_NameTest | None]
    """A test for each name between slashes. None is `**`, which stands for any number of names."""
    is_negated: bool
    is_for_folders: bool

    def matches(self, names: list[str], is_folder: bool) -> bool:
        """Say whether it matches this very path, and not just a folder above."""
        # The numbers of names that the steps so far can have used up.
        used_counts = {0}
        for step in self.steps:
            if step:
                used_counts = {used + 1 for used in used_counts if used < len(names) and step(names[used])}
            elif used_counts:
                used_counts = set(range(min(used_counts), len(names) + 1))
        return len(names) in used_counts and (is_folder or not self.is_for_folders)


class PathPatterns:
    """A list of patterns, relative to one folder. Raises PfflintError if one is not valid.

    A folder stands for all that is in it, unless a pattern says otherwise of something inside.
    """

    def __init__(
        self, folder: str = "", lines: Sequence[str] = (), inherited: "PathPatterns | None" = None
    ) -> None:
        self._folder = folder
        self._inherited = inherited
        self._patterns = [pattern for pattern in map(_parse_line, lines) if pattern]

    def match(self, path: str, *, is_folder: bool = False) -> bool:
        if self._patterns and self._combine(self._judge_upwards(path, is_folder)):
            return True
        return self._inherited is not None and self._inherited.match(path, is_folder=is_folder)

    def match_unpacked(self, path: str) -> bool:
        """Match a path with or without its compression's suffix, so that packing switches no check off."""
        return self.match(path) or self.match(unpacked_name(path))

    def judge(self, path: str, *, is_folder: bool) -> bool | None:
        """Return what the last pattern that matches this very path says, or None if none does."""
        return self._judge_names(relative(path, self._folder).split("/"), is_folder)

    def _judge_names(self, names: list[str], is_folder: bool) -> bool | None:
        if names[-1] in (".", ".."):
            return None
        for pattern in reversed(self._patterns):
            if pattern.matches(names, is_folder):
                return not pattern.is_negated
        return None

    def _judge_upwards(self, path: str, is_folder: bool) -> Iterator[bool]:
        """Yield the verdict on the path, and then that on each folder above it, wherever there is one."""
        names = relative(path, self._folder).split("/")
        for depth in range(len(names), 0, -1):
            verdict = self._judge_names(names[:depth], is_folder or depth < len(names))
            if verdict is not None:
                yield verdict

    def _combine(self, verdicts: Iterator[bool]) -> bool:
        """Let the innermost verdict decide."""
        return next(verdicts, False)


class Exclusions(PathPatterns):
    """Patterns of what to skip. As in git, nothing is taken back from an excluded folder.

    A search does not enter such a folder.
    """

    def _combine(self, verdicts: Iterator[bool]) -> bool:
        return any(verdicts)


def is_valid_pattern(line: str) -> bool:
    try:
        _parse_line(line)
    except PfflintError:
        return False
    return True


def _parse_line(line: str) -> _PatternLine | None:
    """Parse a pattern. None for a comment or a blank line. Raises PfflintError."""
    # Spaces at the end are dropped, unless a backslash keeps them.
    text = re.sub(r"(\\.)| +\Z", r"\1", line.removeprefix("!")).removeprefix("./")
    if line.startswith("#") or not text.strip("/"):
        return None
    names = text.removesuffix("/").split("/")
    if len(names) == 1:  # Without a slash, it matches at any depth.
        names.insert(0, "**")
    if not names[0]:  # A slash at the start only prevents that.
        del names[0]
    if names[-1] == "**":  # It matches all that is inside, but not the folder itself.
        names.append("*")
    try:
        steps = [None if name == "**" else _compile_name(name) for name in names]
    except (ValueError, re.error) as error:
        raise PfflintError(f"{quote(line)} is not a valid pattern; write it as in .gitignore") from error
    return _PatternLine(steps, is_negated=line.startswith("!"), is_for_folders=text.endswith("/"))


def _compile_name(glob: str) -> _NameTest:
    from pathspec import GitIgnoreSpec

    # Between slashes, `!`, `#` and spaces mean themselves.
    spec = GitIgnoreSpec.from_lines([f"/{glob}/x"])
    return lambda name: spec.match_file(f"{name}/x")
