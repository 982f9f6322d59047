"""`--fix-to` writes no copy that would have no name, or would replace a protected file."""

from tests.helpers import GOOD, WITH_WARNING


def test_dev_stdin_gets_no_copy_in_a_folder(folder):
    # A time limit makes it run in a process of its own, whose /dev/stdin is the given text.
    run = folder.run("/dev/stdin", "--fix-to=copies/", stdin=WITH_WARNING, timeout=60)
    assert run.status == 2
    assert "/dev/stdin has no name for its copy" in run.err
    assert list(folder.path.iterdir()) == []


def test_a_read_only_file_is_not_replaced_by_a_copy(folder):
    protected = GOOD.replace("SYN", "HDR")
    folder.write("a.pff", WITH_WARNING)
    folder.write("b.pff", protected).chmod(0o444)
    run = folder.run("a.pff", "--fix-to=b.pff")
    assert run.status == 2
    assert folder.read("b.pff") == protected
