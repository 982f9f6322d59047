"""Worker processes change no result, and a dead one does not end the run."""

import sys

import pytest

from tests.helpers import WITH_ERROR, large_file

SPAWNING = [
    sys.executable,
    "-c",
    "import multiprocessing, pfflint.cli; multiprocessing.set_start_method('spawn'); pfflint.cli.main()",
]
PLUGIN = """
    import os
    from pfflint import Finding, Row, rule

    @rule("LAB001", "warning", where=lambda row: row.line.number % 100 == 0)
    def hundredth(row: Row):
        {}
"""


def large_file_with_faults():
    lines = large_file(700).splitlines(keepends=True)
    for number in range(5, len(lines), 40):
        lines[number] = lines[number].replace("1=1X", "1=", 1)
    return "".join([*lines, lines[1], "SYN⇥1:x:2000-2001⇥.⇥.\n", '"SYN"⇥?⇥.⇥.\n'])


@pytest.mark.parametrize("flags", [["--format", "json"], ["--max-per-rule", "3"]])
def test_the_report_is_the_same_for_any_number_of_jobs(folder, flags):
    folder.write("large.pff", large_file_with_faults())
    for number in range(52):
        folder.write(f"small/{number}.pff", WITH_ERROR)
    folder.write("lab.py", PLUGIN.format('yield Finding(row.line.span(), "a round number")'))
    arguments = "--plugin", "lab.py", *flags, "--jobs"
    alone = folder.run(*arguments, "1")
    for rule in ("duplicate-row", "range-overlap", "cigar-query-length", "quoted-field", "hundredth"):
        assert rule in alone.out
    assert folder.run(*arguments, "3") == alone
    if "json" in flags:
        assert folder.run(*arguments, "2", command=SPAWNING) == alone


def test_a_dead_worker_is_exit_2_and_the_next_file_is_checked(folder):
    folder.write("a.pff", large_file())
    folder.write("b.pff", WITH_ERROR)
    folder.write("lab.py", PLUGIN.format("os.kill(os.getpid(), 9)"))
    run = folder.check("--plugin", "lab.py", "--jobs", "2", timeout=120)
    assert run.status == 2
    assert run.rules == ["cigar-query-length"]
    assert "a.pff: cannot check it: a worker process died" in run.err
