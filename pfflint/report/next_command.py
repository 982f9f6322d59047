"""Suggest the command to type next, which tries the fixes that this run has not."""

import os
import shlex
from collections.abc import Mapping
from itertools import chain, count
from typing import NamedTuple

from pfflint.engine.cause_summary import CauseSummary
from pfflint.engine.result import FileResult
from pfflint.report.style import Safety, Style
from pfflint.source.kinds import unpacked_name


class NextCommand(NamedTuple):
    purpose: str
    text: str


def find_untried_for_cause(summary: CauseSummary, tried_fixes: frozenset[Safety]) -> set[Safety]:
    """Return the kinds of fix that the findings of one cause have, and that this run did not apply."""
    offered = {Safety.SAFE if is_safe else Safety.UNSAFE for is_safe in summary.fixes if is_safe is not None}
    return offered - tried_fixes


def find_untried_for_file(result: FileResult, tried_fixes: frozenset[Safety]) -> set[Safety]:
    """Return the kinds of fix that another command could try. It could not read a pipe again."""
    if not os.path.isfile(result.name):
        return set()
    untried: set[Safety] = set()
    for summary in result.cause_summaries.values():
        untried |= find_untried_for_cause(summary, tried_fixes)
        if summary.is_unprepared and Safety.SAFE not in tried_fixes:
            untried.add(Safety.SAFE)
    return untried


def suggest_command(untried_by_path: Mapping[str, set[Safety]], style: Style) -> NextCommand | None:
    """Suggest the command that tries the fixes, the safe ones first. It never replaces a file."""
    with_any_fix = [path for path, untried in untried_by_path.items() if untried]
    with_safe_fix = [path for path, untried in untried_by_path.items() if Safety.SAFE in untried]
    if with_safe_fix:
        purpose, paths = _choose_for_copies(with_safe_fix, style.searched_folder)
        flags = ["--fix-to", _find_free_name(paths)]
    elif with_any_fix:
        purpose = "To see what the unsafe fixes would change:"
        paths = with_any_fix
        flags = ["--diff", "--unsafe-fixes", "--format", "changes"]
    else:
        return None
    arguments = [f"./{path}" if path.startswith("-") else path for path in paths]
    return NextCommand(purpose, shlex.join(["pfflint", *arguments, *style.lasting_flags, *flags]))


def _choose_for_copies(paths: list[str], searched_folder: str | None) -> tuple[str, list[str]]:
    """Return the command's purpose and its paths. In a folder of copies, no two files may have one name."""
    purpose = "To write a copy with the safe fixes:"
    if len(set(map(os.path.basename, paths))) == len(paths):
        return purpose, paths
    if searched_folder:
        return purpose, [searched_folder]
    return "To write a copy of the first file with the safe fixes; do the same for each other:", paths[:1]


def _find_free_name(paths: list[str]) -> str:
    """Find an unused name for the copies: `calls.fixed.psf` beside one file, or else a folder `fixed`."""
    words = chain(["fixed"], (f"fixed{number}" for number in count(1)))
    if len(paths) > 1 or os.path.isdir(paths[0]):
        return next(word for word in words if not os.path.lexists(word))
    stem, _ = os.path.splitext(unpacked_name(paths[0]))
    suffixes = paths[0][len(stem) :]
    names = (f"{stem}.{word}{suffixes}" for word in words)
    return next(name for name in names if not os.path.lexists(name))
