"""How the reports of a run are to look, and what they must know of its command."""

from typing import NamedTuple


class Style(NamedTuple):
    statistics: bool = False
    strict: bool = False
    tried: frozenset[bool] = frozenset()
    """Whether the fixes that this run applied are safe: True, both, or neither."""
    quiet: bool = False
    lasting_flags: tuple[str, ...] = ()
    """Those that the next command needs too, such as the genomes."""
    searched_folder: str | None = None
    """The folder that the command named, if it named nothing else."""
    is_brief: bool = False
    """For a hook: show only the findings that fail the run, and one line for all files that pass."""
    colour: bool = False
    width: int = 0
    """Where text wraps. With 0 it does not, and every finding is shown in full."""
