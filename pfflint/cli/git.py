"""What git knows of the working folder, and why pre-commit has started the hook."""

import os
import re
import subprocess
from contextlib import suppress
from pathlib import Path

from pfflint.errors import PfflintError, reason

_OTHER_STAGE = re.compile(r"(--hook-(type|stage)=)?(post-[a-z]+|pre-rebase|(prepare-)?commit-msg)")
_NAMES_FILES = re.compile(r"-v?a.*|--(a|fi).*")


def is_other_stage() -> bool:
    """Whether the stage has no files, as at a checkout. A hook that always runs is run there too."""
    return "PRE_COMMIT_CHECKOUT_TYPE" in os.environ or any(map(_OTHER_STAGE.fullmatch, _command_line()))


def may_ask_for_all() -> bool:
    """False only if the run is sure to be about git's changes, and not one with `--all-files`."""
    # git sets the first for a commit, and pre-commit the second for a push.
    if "PRE_COMMIT" not in os.environ or {"GIT_INDEX_FILE", "PRE_COMMIT_FROM_REF"} & os.environ.keys():
        return False
    words = _command_line()
    return "run" not in words or any(map(_NAMES_FILES.fullmatch, words))


def _command_line() -> list[str]:
    """That of pre-commit, which tells what its environment does not. Empty where the system hides it."""
    try:
        words = Path(f"/proc/{os.getppid()}/cmdline").read_bytes() if "PRE_COMMIT" in os.environ else b""
    except OSError:
        return []
    return os.fsdecode(words).split("\0")


def tracked_paths() -> list[str]:
    return _paths("ls-files", "-z")


def changed_paths(*filters: str) -> list[str]:
    """Deleted ones too. pre-commit gives two revisions for a push and for `--from-ref`."""
    # A file that was renamed is missed under its old name.
    diff = ("diff", "--name-only", "-z", "--no-renames", "--no-ext-diff", "--relative")
    old, new = os.environ.get("PRE_COMMIT_FROM_REF"), os.environ.get("PRE_COMMIT_TO_REF")
    if not old or not new:
        return _paths(*diff, "--cached", *filters) + _paths(*diff, *filters)
    with suppress(PfflintError):  # The two may have no ancestor in common.
        return _paths(*diff, f"{old}...{new}", *filters)
    return _paths(*diff, f"{old}..{new}", *filters)


def _paths(*arguments: str) -> list[str]:
    try:
        done = subprocess.run(["git", *arguments], capture_output=True)
    except OSError as error:
        raise PfflintError(f"--hook cannot run git: {reason(error)}") from error
    if done.returncode:
        why = done.stderr.decode(errors="replace").partition("\n")[0]
        raise PfflintError(f"--hook cannot ask git for the files: {why}")
    return [os.fsdecode(path) for path in done.stdout.split(b"\0") if path]
