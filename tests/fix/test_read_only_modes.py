"""Only a permission to write lets a file be replaced."""

from tests.helpers import WITH_WARNING


def test_a_read_only_file_is_not_rewritten_although_all_may_execute_it(folder):
    folder.write("a.pff", WITH_WARNING).chmod(0o555)
    assert "read-only" in folder.run("--fix").err
    assert folder.read("a.pff") == WITH_WARNING
