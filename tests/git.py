"""The real git, without the settings of whoever runs the tests."""

import os

SETTINGS = {
    "GIT_CONFIG_GLOBAL": os.devnull,
    "GIT_CONFIG_NOSYSTEM": "1",
    **{
        f"GIT_{role}_{key}": value
        for role in ("AUTHOR", "COMMITTER")
        for key, value in (("NAME", "test"), ("EMAIL", "test@example.invalid"))
    },
}


def git(folder, *arguments, stdin=b"", statuses=(0,)):
    run = folder.run(*arguments, command=["git"], stdin=stdin, env={"PATH": os.environ["PATH"], **SETTINGS})
    assert run.status in statuses, run.err
    return run.out
