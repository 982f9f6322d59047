"""Where `--fix-to` puts the copy of each file."""

import os

from pfflint.cli.discovery import Discovery
from pfflint.errors import PfflintError
from pfflint.linter.targets import Target
from pfflint.source.kinds import kind_of
from pfflint.source.paths import STDIN, is_open_stream


def copies_of(discovery: Discovery, destination: str) -> dict[str, str]:
    """For each target's path, that of its copy. Raises PfflintError."""
    named, destination = discovery.named, STDIN if destination == "/dev/stdout" else destination
    is_folder = destination != STDIN and (os.path.isdir(destination) or not os.path.basename(destination))
    if not is_folder and len(named) == 1 and not os.path.isdir(named[0]):
        if discovery.excluded:
            raise PfflintError(f"{named[0]} is excluded, so --fix-to would write no copy of it")
        return {each.path: destination for each in discovery.targets}
    if not is_folder and (destination == STDIN or kind_of(destination) or os.path.exists(destination)):
        raise PfflintError(f"with several files or a folder, --fix-to needs a folder, and not {destination}")
    sources: dict[str, str] = {}
    for target in discovery.targets:
        copy = os.path.join(destination, _name_in_folder(target))
        if (other := sources.setdefault(copy, target.path)) != target.path:
            raise PfflintError(
                f"--fix-to would write both {other} and {target.path} to {copy}; "
                "name a folder that holds both, or fix them one by one"
            )
    return {path: copy for copy, path in sources.items()}


def _name_in_folder(target: Target) -> str:
    """As with `cp`, a named file keeps its name. One that a search found keeps its subfolders too."""
    if target.plan.name == STDIN or is_open_stream(target.path):
        raise PfflintError(f"{target.path} has no name for its copy; give --fix-to the name of a file")
    if target.searched is None:
        return os.path.basename(target.plan.name)
    return os.path.relpath(target.path, target.searched)
