"""What git knows of the working folder."""

import os
import subprocess
from contextlib import suppress

from pfflint.errors import PfflintError, reason


def is_about_changes() -> bool:
    """Say whether a commit or a push has started the hook, so that it is no run on all files."""
    # git sets the first for a commit, and pre-commit the second for a push.
    return "GIT_INDEX_FILE" in os.environ or "PRE_COMMIT_FROM_REF" in os.environ


def yaml_paths() -> list[str]:
    """List the YAML files that git tracks or could track."""
    return _paths("ls-files", "-z", "--cached", "--others", "--exclude-standard", "--", "*.yaml", "*.yml")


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
