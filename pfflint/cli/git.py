"""What git knows of the working folder."""

import os
import subprocess
from contextlib import suppress

from pfflint.errors import PfflintError, reason


def is_about_changes() -> bool:
    """Say whether a commit or a push has started the hook, so that it is no run on all files."""
    # git sets the first for a commit, and pre-commit the second for a push.
    return "GIT_INDEX_FILE" in os.environ or "PRE_COMMIT_FROM_REF" in os.environ


def list_yaml_paths() -> list[str]:
    """List the YAML files that git tracks or could track."""
    return _ask_git_for_paths(
        "ls-files", "-z", "--cached", "--others", "--exclude-standard", "--", "*.yaml", "*.yml"
    )


def list_tracked_paths() -> list[str]:
    return _ask_git_for_paths("ls-files", "-z")


def list_changed_paths(*filters: str) -> list[str]:
    """List the changed files, deleted ones too. The `filters` are further arguments of `git diff`."""
    # A file that was renamed is missed under its old name.
    diff = ("diff", "--name-only", "-z", "--no-renames", "--no-ext-diff", "--relative")
    # pre-commit gives two revisions for a push and for `--from-ref`.
    old = os.environ.get("PRE_COMMIT_FROM_REF")
    new = os.environ.get("PRE_COMMIT_TO_REF")
    if not old or not new:
        return _ask_git_for_paths(*diff, "--cached", *filters) + _ask_git_for_paths(*diff, *filters)
    with suppress(PfflintError):  # The two may have no ancestor in common.
        return _ask_git_for_paths(*diff, f"{old}...{new}", *filters)
    return _ask_git_for_paths(*diff, f"{old}..{new}", *filters)


def _ask_git_for_paths(*arguments: str) -> list[str]:
    try:
        done = subprocess.run(["git", *arguments], capture_output=True)
    except OSError as error:
        raise PfflintError(f"--hook cannot run git: {reason(error)}") from error
    if done.returncode:
        why = done.stderr.decode(errors="replace").partition("\n")[0]
        raise PfflintError(f"--hook cannot ask git for the files: {why}")
    return [os.fsdecode(path) for path in done.stdout.split(b"\0") if path]
