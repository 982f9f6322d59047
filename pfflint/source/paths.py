"""What a path means on any system."""

import os
import re
from collections.abc import Iterable

_OPEN_STREAM = re.compile(r"/dev/(stdin|stdout|stderr|fd/\d+)|/proc/\w+/fd/\d+")

STDIN = "-"
STDOUT = "-"


def is_open_stream(path: str) -> bool:
    """Say whether the path names what this process has open. In another, it would mean something else."""
    return _OPEN_STREAM.fullmatch(os.path.abspath(path)) is not None


def with_home(path: str) -> str:
    """Put the home folder in the place of a leading `~`, which a shell leaves after `=` and within quotes."""
    return path if os.path.lexists(path) else os.path.expanduser(path)


def relative(path: str, start: str = os.curdir) -> str:
    """Make a path relative, with forward slashes. On Windows, a path on another drive stays absolute."""
    try:
        path = os.path.relpath(path, start)
    except ValueError:
        path = os.path.abspath(path)
    return path.replace(os.sep, "/")


def stamps(paths: Iterable[str]) -> tuple[object, ...]:
    """Return a value that changes once one of the files is written, replaced, made or deleted."""
    return tuple((path, _stamp(path)) for path in paths)


def _stamp(path: str) -> tuple[int, ...]:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return ()
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
