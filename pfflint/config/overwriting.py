"""No file that a run writes may take the place of a user's data."""

import os
import stat
import sys
from collections.abc import Iterable

from pfflint.config.file import FILE_NAMES
from pfflint.errors import PfflintError, reason
from pfflint.source.kinds import NAMES, content_at, kind_of
from pfflint.source.paths import STDIN, is_open_stream


def refuse_to_replace_data(outputs: list[tuple[str, str]], inputs: Iterable[str]) -> None:
    """Raises PfflintError if a flag's path is an input, of a kind that is checked, or another output.

    Only a fixed copy may replace a callset, such as the copy of an earlier run.
    """
    read = {identity: path for path in inputs if (identity := _identity(path))} if outputs else {}
    flags: dict[object, str] = {}
    for flag, path in outputs:
        if not os.path.basename(path) or os.path.isdir(os.path.realpath(path)):
            raise PfflintError(f"{flag} needs a file's name, but {path} names a folder")
        # `new/../calls.psf` leads to a file even before the folder `new` is made.
        place = path if os.path.exists(path) else os.path.realpath(path)
        identity = _identity(place)
        if identity in read:
            name = "standard input" if read[identity] == STDIN else read[identity]
            through = "" if name == path else f" as {name}"
            raise PfflintError(f"{flag} would overwrite {path}, which this run reads{through}")
        if identity and (what := _kind_of_data(place, may_be_callset=flag == "--fix-to")):
            raise PfflintError(f"{flag} would overwrite {path}, which is {what}; name a new file")
        key = identity or os.path.realpath(path)
        if key in flags and not is_stream(path):
            raise PfflintError(f"{flags[key]} and {flag} would both write {path}; give each its own file")
        flags[key] = flag


def _identity(path: str) -> tuple[int, int] | None:
    """The same for all links to an ordinary file. None for anything else."""
    try:
        status = os.fstat(sys.stdin.fileno()) if path == STDIN else os.stat(path)
    except (OSError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def _kind_of_data(path: str, *, may_be_callset: bool) -> str | None:
    if is_stream(path):
        return None
    target = os.path.realpath(path)
    if os.path.basename(target) in FILE_NAMES:
        return "a configuration"
    try:
        kind = kind_of(path) or kind_of(target) or content_at(path)
    except OSError as error:
        return f"not readable ({reason(error)})"
    return f"a {NAMES[kind]} file" if kind and not (may_be_callset and kind in ("pff", "fardes")) else None


def is_stream(path: str) -> bool:
    """Whether it is written to, and not replaced."""
    is_device = os.path.exists(path) and not os.path.isfile(path)
    return is_device or is_open_stream(path)


def make_folder_for(path: str) -> None:
    folder = os.path.dirname(os.path.realpath(path))
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise PfflintError(f"cannot make the folder for {path}: {reason(error)}") from error
