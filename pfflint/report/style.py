"""How the reports of a run are to look, and what they must know of its command."""

from enum import Enum, auto
from typing import NamedTuple


class Safety(Enum):
    """The two kinds of fix: those that `--fix` applies, and those that need `--unsafe-fixes` too."""

    SAFE = auto()
    UNSAFE = auto()


class Style(NamedTuple):
    statistics: bool = False
    strict: bool = False
    tried_fixes: frozenset[Safety] = frozenset()
    """The kinds of fix that this run applied."""
    quiet: bool = False
    lasting_flags: tuple[str, ...] = ()
    """The flags that the next command needs too, such as the genomes."""
    searched_folder: str | None = None
    """The folder that the command named, if it named nothing else."""
    is_brief: bool = False
    """For a hook: show only the findings that fail the run, and one line for all files that pass."""
    colour: bool = False
    width: int = 0
    """Where text wraps. With 0 it does not, and every finding is shown in full."""
