"""Decide where `--fix-to` puts the copy of each file."""

import os

from pfflint.cli.discovery import Discovery
from pfflint.errors import PfflintError
from pfflint.linter.targets import Target
from pfflint.source.kinds import kind_of
from pfflint.source.paths import STDIN, STDOUT, is_open_stream


def name_copies(discovery: Discovery, destination: str) -> dict[str, str]:
    """Return for each target's path that of its copy. Raises PfflintError."""
    if destination == "/dev/stdout":
        destination = STDOUT
    is_folder = destination != STDOUT and (os.path.isdir(destination) or not os.path.basename(destination))
    if is_folder:
        return _name_copies_in_folder(discovery.targets, destination)

    named = discovery.named
    is_one_file_named = len(named) == 1 and not os.path.isdir(named[0])
    if is_one_file_named:
        if discovery.excluded:
            raise PfflintError(f"{named[0]} is excluded, so --fix-to would write no copy of it")
        return {target.path: destination for target in discovery.targets}

    may_be_new_folder = destination != STDOUT and not kind_of(destination) and not os.path.exists(destination)
    if not may_be_new_folder:
        raise PfflintError(
            f"with several files or a folder, --fix-to needs a folder for the copies, and not {destination}"
        )
    return _name_copies_in_folder(discovery.targets, destination)


def _name_copies_in_folder(targets: list[Target], folder: str) -> dict[str, str]:
    source_by_copy: dict[str, str] = {}
    for target in targets:
        copy = os.path.join(folder, _choose_name_in_folder(target))
        first_source = source_by_copy.setdefault(copy, target.path)
        if first_source != target.path:
            raise PfflintError(
                f"--fix-to would write both {first_source} and {target.path} to {copy}; "
                "name a folder that holds both, or fix them one by one"
            )
    return {source: copy for copy, source in source_by_copy.items()}


def _choose_name_in_folder(target: Target) -> str:
    """Name a copy as `cp` would: a named file keeps its name, and one from a search its subfolders too."""
    if target.plan.name == STDIN or is_open_stream(target.path):
        raise PfflintError(f"{target.path} has no name for its copy; give --fix-to the name of a file")
    if target.searched is None:
        return os.path.basename(target.plan.name)
    return os.path.relpath(target.path, target.searched)
