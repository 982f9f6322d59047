"""A fixed file and its table of changes are written both or not at all."""

import gzip
import os

import pytest

from tests.helpers import ANN, COMMAND, GOOD, WITH_WARNING, limit_file_size, many_rows, plain

TABLE = "--report=changes=changes.tsv"
# Its table of changes is longer than the file itself.
MANY_FIXES = ANN + many_rows(200, "5=5=")
ROOM = len(plain(MANY_FIXES)) + 200
LONG_NAME = "a" * 100 + ".pff"
KILLER = """
    import os, signal
    from pfflint import Header, rule

    @rule("LAB001", "error")
    def killer(header: Header):
        if header.line.text.endswith("Last"):
            os.kill(os.getpid(), signal.SIGTERM)
"""


def files_in_table(folder):
    return [line.split("⇥")[0] for line in folder.read("changes.tsv").splitlines()[1:]]


@pytest.mark.parametrize("flag", ["--fix", "--fix-to=copy.pff"])
def test_without_room_for_the_table_no_file_is_written(folder, flag):
    folder.write(LONG_NAME, MANY_FIXES)
    run = folder.run(LONG_NAME, flag, TABLE, preexec_fn=limit_file_size(ROOM))
    assert run.status == 2
    assert "its changes cannot be recorded in changes.tsv" in run.err
    assert folder.read(LONG_NAME) == MANY_FIXES
    assert os.listdir(folder.path) == [LONG_NAME]


def test_without_room_on_standard_output_the_file_is_not_rewritten(folder):
    folder.write(LONG_NAME, MANY_FIXES)
    redirected = ["sh", "-c", '"$@" > changes.tsv', "sh", *COMMAND]
    run = folder.run("--fix", "--format=changes", command=redirected, preexec_fn=limit_file_size(ROOM))
    assert run.status == 2
    assert folder.read(LONG_NAME) == MANY_FIXES


def test_without_room_for_the_table_an_editor_gets_its_text_back(folder):
    flags = ["--fix", f"--stdin-filename={LONG_NAME}", TABLE]
    run = folder.run(*flags, stdin=MANY_FIXES, preexec_fn=limit_file_size(ROOM))
    assert run.status == 2
    assert run.out == plain(MANY_FIXES)


def test_a_file_without_room_holds_back_no_other(folder):
    folder.write(LONG_NAME, MANY_FIXES)
    folder.write("b.pff", WITH_WARNING)
    assert folder.run("--fix", TABLE, preexec_fn=limit_file_size(ROOM)).status == 2
    assert folder.read("b.pff") == GOOD
    assert files_in_table(folder) == ["b.pff"]


@pytest.mark.parametrize("flag", ["--fix", "--fix-to=copy.pff", "--diff"])
@pytest.mark.parametrize("mistake", [["--restore-from=gone.psf"], ["--genome=ref=gone.fa"]])
def test_a_run_that_fails_leaves_the_old_table(folder, flag, mistake):
    folder.write("a.pff", WITH_WARNING)
    folder.write("changes.tsv", "of an earlier run")
    assert folder.run("a.pff", flag, TABLE, *mistake).status == 2
    assert folder.read("changes.tsv") == "of an earlier run"


def test_a_copy_that_is_not_written_again_keeps_its_lines(folder):
    folder.write("calls/a.pff", WITH_WARNING)
    folder.write("calls/b.pff.gz", gzip.compress(plain(WITH_WARNING).encode()))
    folder.run("calls", "--fix-to=fixed/", TABLE)
    folder.write("calls/a.pff", GOOD)
    folder.write("calls/b.pff.gz", gzip.compress(plain(WITH_WARNING).encode())[:-4])
    run = folder.run("calls", "--fix-to=fixed/", TABLE)
    assert run.status == 2
    assert files_in_table(folder) == ["calls/b.pff.gz"]


def test_fixing_in_place_twice_keeps_the_record_and_says_so(folder):
    folder.write("a.pff", WITH_WARNING)
    folder.run("--fix", TABLE)
    record = folder.read("changes.tsv")
    run = folder.run("--fix", TABLE)
    assert folder.read("changes.tsv") == record
    assert "changes.tsv keeps its earlier lines about a.pff" in run.err


def test_the_old_lines_of_other_files_are_not_kept(folder):
    folder.write("a.pff", WITH_WARNING)
    folder.write("b.pff", GOOD)
    folder.run("a.pff", "--fix", TABLE)
    folder.run("b.pff", "--fix", TABLE)
    assert files_in_table(folder) == []


def test_a_run_that_is_stopped_records_what_it_has_rewritten(folder):
    folder.write("a.pff", WITH_WARNING)
    folder.write("b.pff", WITH_WARNING.replace("⇥B\n", "⇥Last\n"))
    folder.write("killer.py", KILLER)
    assert folder.run("--fix", "--plugin=killer.py", TABLE, command=COMMAND).status == 143
    assert folder.read("a.pff") == GOOD
    assert files_in_table(folder) == ["a.pff"]


APPENDER = """
    from pfflint import Callset, rule

    @rule("LAB001", "warning")
    def still_writing(callset: Callset):
        with open({name!r}, "ab") as out:
            out.write(b"SYN\\t1:x:11")
        return []
"""


@pytest.mark.parametrize("flag", ["--fix-to=copy.pff", "--fix-to=-"])
@pytest.mark.parametrize("text", [GOOD, WITH_WARNING], ids=["nothing to fix", "a fix"])
def test_an_input_that_grows_gets_no_copy(folder, flag, text):
    folder.write("a.pff", text)
    folder.write("lab.py", APPENDER.format(name="a.pff"))
    run = folder.run("a.pff", flag, "--plugin=lab.py", TABLE)
    assert run.status == 2
    assert "another program changed a.pff meanwhile" in run.err
    assert "#ANN" not in run.out.partition("\n")[0]
    assert not {"copy.pff", "changes.tsv"} & set(os.listdir(folder.path))


def test_the_lines_of_a_file_that_is_not_rewritten_are_taken_back(folder):
    folder.write("a.pff", WITH_WARNING)
    folder.write("b.pff", WITH_WARNING)
    folder.write("lab.py", APPENDER.format(name="b.pff").replace("SYN\\t1:x:11", "\\n"))
    assert folder.run("--fix", "--plugin=lab.py", TABLE).status == 2
    assert files_in_table(folder) == ["a.pff"]


@pytest.mark.parametrize(
    ("link", "target", "arguments"),
    [
        ("task/a.pff", "upstream/a.pff", ["--fix"]),
        ("task/input", "upstream", ["--fix", "input/a.pff"]),
        ("task/copy.pff", "upstream/a.pff", ["../b.pff", "--fix-to=copy.pff"]),
    ],
    ids=["a file", "a folder", "a copy"],
)
def test_writing_through_a_link_names_the_real_file(folder, link, target, arguments):
    real = folder.write("upstream/a.pff", WITH_WARNING)
    folder.write("b.pff", WITH_WARNING)
    (folder.path / "task").mkdir()
    (folder.path / link).symlink_to(folder.path / target)
    run = folder.run(*arguments, cwd=folder.path / "task")
    assert folder.read("upstream/a.pff") == GOOD
    assert f"the file that was written is {real.resolve()}" in run.err


def test_without_a_link_there_is_no_such_note(folder):
    folder.write("a.pff", WITH_WARNING)
    assert folder.run("--fix").err == ""
