"""Why pre-commit has started the hook. Its environment tells a part, and its command line the rest."""

import os
import re
from pathlib import Path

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
    """Empty where the system does not show it."""
    try:
        words = Path(f"/proc/{os.getppid()}/cmdline").read_bytes() if "PRE_COMMIT" in os.environ else b""
    except OSError:
        return []
    return os.fsdecode(words).split("\0")
