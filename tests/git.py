"""The real git, without the settings of whoever runs the tests."""

import os

SETTINGS = {
    "GIT_CONFIG_GLOBAL": os.devnull,
    "GIT_CONFIG_NOSYSTEM": "1",
    "GIT_AUTHOR_NAME": "test",
    "GIT_AUTHOR_EMAIL": "test@example.invalid",
    "GIT_COMMITTER_NAME": "test",
    "GIT_COMMITTER_EMAIL": "test@example.invalid",
}


def git(folder, *arguments, stdin=b"", statuses=(0,)):
    """Run git in the folder, assert that it ends with one of the `statuses`, and return its output."""
    run = folder.run(*arguments, command=["git"], stdin=stdin, env={"PATH": os.environ["PATH"], **SETTINGS})
    assert run.status in statuses, run.err
    return run.out
