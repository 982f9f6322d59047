"""Make sure that no file that a run writes takes the place of a user's data."""

import os
import stat
import sys
from collections.abc import Iterable
from typing import NamedTuple

from pfflint.config.file import FILE_NAMES
from pfflint.errors import PfflintError, reason
from pfflint.source.kinds import NAMES, content_at, kind_of
from pfflint.source.paths import STDIN, is_open_stream


class _FileIdentity(NamedTuple):
    """What all links to one file have in common."""

    device: int
    inode: int


def refuse_to_replace_data(outputs: list[tuple[str, str]], inputs: Iterable[str]) -> None:
    """Raise PfflintError if an output is an input, a file of a kind that is checked, or another output.

    Each output is a flag and its path. Only a fixed copy may replace a callset, such as an earlier copy.
    """
    if not outputs:
        return
    input_by_identity = {}
    for path in inputs:
        if identity := _identify(path):
            input_by_identity[identity] = path

    flag_by_output: dict[_FileIdentity | str, str] = {}
    for flag, path in outputs:
        real_path = os.path.realpath(path)
        if not os.path.basename(path) or os.path.isdir(real_path):
            raise PfflintError(f"{flag} needs a file's name, but {path} names a folder")
        # `new/../calls.psf` leads to a file even before the folder `new` is made.
        reachable_path = path if os.path.exists(path) else real_path
        identity = _identify(reachable_path)
        if identity:
            if identity in input_by_identity:
                raise PfflintError(_describe_overwritten_input(flag, path, input_by_identity[identity]))
            if data := _describe_data(reachable_path, may_be_callset=flag == "--fix-to"):
                raise PfflintError(f"{flag} would overwrite {path}, which is {data}; name a new file")
        output = identity or real_path
        if output in flag_by_output and not is_stream(path):
            raise PfflintError(
                f"{flag_by_output[output]} and {flag} would both write {path}; give each its own file"
            )
        flag_by_output[output] = flag


def _identify(path: str) -> _FileIdentity | None:
    """Return the identity of an ordinary file, and None for anything else."""
    try:
        status = os.fstat(sys.stdin.fileno()) if path == STDIN else os.stat(path)
    except (OSError, ValueError):
        return None
    return _FileIdentity(status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def _describe_overwritten_input(flag: str, output_path: str, input_path: str) -> str:
    message = f"{flag} would overwrite {output_path}, which this run reads"
    input_name = "standard input" if input_path == STDIN else input_path
    return message if input_name == output_path else f"{message} as {input_name}"


def _describe_data(path: str, *, may_be_callset: bool) -> str | None:
    """Say what a file is, as in `a FASTA file`, if it must not be replaced."""
    if is_stream(path):
        return None
    real_path = os.path.realpath(path)
    if os.path.basename(real_path) in FILE_NAMES:
        return "a configuration"
    try:
        kind = kind_of(path) or kind_of(real_path) or content_at(path)
    except OSError as error:
        return f"not readable ({reason(error)})"
    if not kind or (may_be_callset and kind in ("pff", "fardes")):
        return None
    return f"a {NAMES[kind]} file"


def is_stream(path: str) -> bool:
    """Say whether a path is written to and not replaced, as a pipe or a device is."""
    is_device = os.path.exists(path) and not os.path.isfile(path)
    return is_device or is_open_stream(path)


def make_folder_for(path: str) -> None:
    folder = os.path.dirname(os.path.realpath(path))
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise PfflintError(f"cannot make the folder for {path}: {reason(error)}") from error
