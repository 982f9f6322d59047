"""A stream has no name that its copy in a folder could take."""

from tests.helpers import WITH_WARNING


def test_dev_stdin_gets_no_copy_in_a_folder(folder):
    # A time limit makes it run in a process of its own, whose /dev/stdin is the given text.
    run = folder.run("/dev/stdin", "--fix-to=copies/", stdin=WITH_WARNING, timeout=60)
    assert run.status == 2
    assert "/dev/stdin has no name for its copy" in run.err
    assert list(folder.path.iterdir()) == []
