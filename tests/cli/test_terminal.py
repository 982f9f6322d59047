"""pfflint at a terminal, in a pipe, and under Ctrl-C."""

import os
import pty
import signal
import subprocess
from contextlib import suppress

import pytest

from tests.helpers import ANN, COMMAND, WITH_ERROR, large_file, many_rows

SLOW_RULE = """
    import sys, time
    from pfflint import Row, rule

    @rule("LAB001", "error")
    def slow(row: Row):
        if row.line.number == 2:
            print("busy", file=sys.stderr, flush=True)
            time.sleep({seconds})
"""


def run_at_terminal(folder, *arguments, **environment):
    """Run pfflint with both its streams on a terminal, and return what that shows."""
    screen, terminal = pty.openpty()
    environment = {**os.environ, "TERM": "xterm", "NO_COLOR": "", **environment}
    shown = b""
    with subprocess.Popen(
        [*COMMAND, *arguments], stdout=terminal, stderr=terminal, cwd=folder.path, env=environment
    ):
        os.close(terminal)
        with suppress(OSError):
            while chunk := os.read(screen, 4096):
                shown += chunk
    os.close(screen)
    return shown.decode()


def test_colour_is_only_for_a_terminal_that_wants_it(folder):
    folder.write("a.pff", WITH_ERROR)
    assert "\x1b[31m" in run_at_terminal(folder, "a.pff")
    assert "\x1b" not in run_at_terminal(folder, "a.pff", NO_COLOR="1")
    assert "\x1b" not in folder.run("a.pff").out


def test_a_long_run_at_a_terminal_shows_its_progress(folder):
    folder.write("a.pff", large_file(1000))
    folder.write("slow.py", SLOW_RULE.format(seconds=1.1))
    arguments = "--plugin", "slow.py", "--jobs", "1", "a.pff"
    assert "MB read" in run_at_terminal(folder, *arguments)
    assert folder.run(*arguments).err == "busy\n"


def test_the_bar_shows_that_large_genomes_are_being_indexed(folder):
    folder.write("a.pff", ANN)
    for name in "ref", "A":
        folder.write(f"{name}.fa", f">c\n{'ACGT' * 200_000}\n")
    shown = run_at_terminal(folder, "a.pff", "--genome=ref=ref.fa", "--genome=A=A.fa")
    assert " 50%  indexing genome 2 of 2" in shown


def test_a_closed_pipe_ends_quietly(folder):
    folder.write("a.pff", ANN + many_rows(3000, "5=5="))
    command = [*COMMAND, "--max-per-rule", "0", "a.pff"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, cwd=folder.path
    ) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
        assert process.wait() == 141


@pytest.mark.parametrize("flags", [[], ["--format=json"], ["--fix-to=-"], ["--output=/dev/stdout"]])
def test_a_closed_pipe_loses_no_report(folder, flags):
    folder.write("a.pff", ANN + many_rows(3000, "5=5="))
    command = [*COMMAND, "--max-per-rule=0", "a.pff", "--report=html=a.html", "--report=json=a.json", *flags]
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, cwd=folder.path)
    os.close(writer)
    assert done.returncode == 141
    assert b"error" not in done.stderr
    assert "</html>" in folder.read("a.html")
    assert '"summary"' in folder.read("a.json")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_report_is_not_blamed_for_another(folder):
    folder.write("a.pff", ANN + many_rows(3000, "5=5="))
    run = folder.run("--max-per-rule=0", "--output=/dev/full", "--report=html=a.html")
    assert "to /dev/full: " in run.err
    assert "a.html" not in run.err
    assert run.status == 2


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_ends_all_processes_quietly(folder, number):
    folder.write("a.pff", large_file())
    folder.write("slow.py", SLOW_RULE.format(seconds=600))
    with subprocess.Popen(
        [*COMMAND, "--plugin", "slow.py", "--jobs", "2", "a.pff"],
        stderr=subprocess.PIPE,
        cwd=folder.path,
        # A test run in the background inherits a SIGINT that is ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert process.stderr.readline() == b"busy\n"
        process.send_signal(number)
        assert process.stderr.read() == b""
        assert process.wait() == 128 + number
