"""pfflint on other systems and under tight limits on cores, files and disk, all simulated."""

import gzip
import lzma
import os
import shlex
import sys

import pytest

from pfflint.cli.cores import default_jobs
from tests.helpers import (
    ANN,
    GOOD,
    WITH_WARNING,
    large_file,
    limit_file_size,
    limit_open_files,
    many_rows,
    plain,
)

WINDOWS = """
import os
replace = os.replace
def refuse_open_files(*paths):
    opened = {os.path.realpath(f"/proc/self/fd/{number}") for number in os.listdir("/proc/self/fd")}
    if opened & set(map(os.path.realpath, paths)):
        raise PermissionError(13, "in use")
    replace(*paths)
def other_drive(*paths):
    raise ValueError("path is on mount 'D:', start on mount 'C:'")
os.replace, os.path.relpath = refuse_open_files, other_drive
"""
ROOTLESS = "import os\ndef chown(*_): raise OSError(22, 'Invalid argument')\nos.chown = chown"


def command_after(setup):
    """Return a command that runs this Python code, and then pfflint."""
    return [sys.executable, "-c", f"{setup}\nfrom pfflint.__main__ import main\nmain()"]


@pytest.mark.parametrize(
    ("files", "slurm", "jobs"),
    [
        ({}, "", 8),
        ({}, "3", 3),
        ({"job/cpu.max": "250000 100000", "job/step/cpu.max": "max 100000"}, "5", 3),
        ({"cpu/cpu.cfs_quota_us": "200000\n", "cpu/cpu.cfs_period_us": "100000\n"}, "", 2),
        ({"cpu,cpuacct/7/cpu.cfs_quota_us": "400", "cpu,cpuacct/7/cpu.cfs_period_us": "100"}, "", 4),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, "many", 8),
    ],
)
def test_the_default_jobs_are_those_granted(folder, monkeypatch, files, slurm, jobs):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(128), raising=False)
    monkeypatch.setattr(os, "environ", {"SLURM_CPUS_PER_TASK": slurm})
    folder.write("proc/self/cgroup", "5:cpuacct,cpu:/7\n4:cpu:/docker/1\n0::/job/step\n")
    for name, text in files.items():
        folder.write(f"sys/fs/cgroup/{name}", text)
    assert default_jobs(folder.path) == jobs


@pytest.mark.parametrize("name", ["SLURM_CPUS_ON_NODE", "NSLOTS", "NCPUS", "PBS_NUM_PPN"])
def test_each_schedulers_grant_is_honoured(folder, monkeypatch, name):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(128), raising=False)
    monkeypatch.setattr(os, "environ", {name: "3"})
    assert default_jobs(folder.path) == 3


@pytest.mark.parametrize("forks", [0, 1])
def test_if_a_worker_cannot_start_the_others_go_on(folder, forks):
    setup = f"""import multiprocessing, os
multiprocessing.set_start_method("fork")
allowed = [os.fork] * {forks}
def fork():
    if not allowed: raise BlockingIOError(11, "Resource temporarily unavailable")
    return allowed.pop()()
os.fork = fork"""
    run = folder.check("--jobs", "4", "-", stdin=large_file(900), command=command_after(setup))
    assert run.status == 0
    assert run.json["files"][0]["rows"] == 900


def test_many_jobs_fit_a_low_limit_on_open_files(folder):
    for number in range(80):
        folder.write(f"{number}.pff", GOOD)
    run = folder.check("--jobs", "128", preexec_fn=limit_open_files(64))
    assert run.status == 0
    assert len(run.json["files"]) == 80


@pytest.mark.parametrize("flags", [["--max-per-rule", "0"], ["--diff"], ["--genome", "A=a.fa.gz"]])
def test_a_full_temporary_folder_is_named(folder, flags):
    folder.write("a.pff", ANN + many_rows(9000 if "0" in flags else 900, "5=5="))
    folder.write("a.fa.gz", gzip.compress(b">1\n" + b"A" * 100_000))
    run = folder.run(*flags, preexec_fn=limit_file_size(9000))
    assert "set TMPDIR to a larger one" in run.err
    assert run.status == 2


def test_without_lzma_gzip_is_read_and_xz_is_a_clear_error(folder):
    command = command_after("import sys; sys.modules['lzma'] = sys.modules['_lzma'] = None")
    assert folder.run("-", stdin=gzip.compress(plain(GOOD).encode()), command=command).status == 0
    run = folder.run("-", stdin=lzma.compress(plain(GOOD).encode()), command=command)
    assert "lacks the module lzma" in run.err
    assert run.status == 2


@pytest.mark.parametrize("setup", [WINDOWS, ROOTLESS], ids=["Windows", "rootless container"])
def test_files_are_replaced(folder, setup):
    folder.write("a.pff", WITH_WARNING)
    folder.write("pfflint.toml", 'exclude = ["old/"]')
    folder.write("report.json", "old")
    assert folder.run("--write-baseline", "known.json", command=command_after(setup)).status == 0
    run = folder.run("--fix", "--format", "gitlab", "--output", "report.json", command=command_after(setup))
    assert run.status == 0
    assert folder.read("a.pff") == GOOD
    assert folder.read("report.json") == "[]\n"


@pytest.mark.parametrize("method", ["spawn", "forkserver"])
def test_a_genome_may_be_a_pipe_however_workers_start(folder, method):
    folder.write("a.pff", GOOD)
    folder.write("a.fa", ">1\nACGTACGTAC\n")
    command = shlex.join(
        command_after(f"import multiprocessing; multiprocessing.set_start_method('{method}')")
    )
    run = folder.run(
        command=["bash", "-c", f"{command} -j 2 --genome A=<(cat a.fa) --genome ref=<(cat a.fa)"]
    )
    assert "confirm 1 of 1" in run.out
    assert run.status == 0


@pytest.mark.parametrize(("name", "status"), [("a.pff", 0), ("a.pff.gz", 2)])
def test_only_compressed_text_needs_room_in_the_temporary_folder(folder, name, status):
    text = plain(ANN + many_rows(900, "5=5=")).encode()
    is_packed = name.endswith(".gz")
    content = gzip.compress(text) if is_packed else text
    path = folder.write(name, content)
    command = command_after("import pfflint.source.disk_lists as lists; lists._IN_MEMORY_BYTES = 1")
    run = folder.run("--fix" if is_packed else "-q", command=command, preexec_fn=limit_file_size(9000))
    assert ("set TMPDIR" in run.err) == is_packed, run.err
    assert run.status == status
    assert path.read_bytes() == content
