"""Measure pfflint as whole processes: python -m tests.benchmarks.run [PART...]"""

import json
import re
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from tests.benchmarks import workloads

PFFLINT = [str(Path(sys.executable).with_name("pfflint")), "check", "--isolated", "--strict"]
PLAIN_READER = r"""
import re, sys
operations = re.compile(r"(\d+)(\D)").findall
for row in open(sys.argv[1]):
    for cell in row.split()[8:] if row[0] != "#" else ():
        locus, _, cigar = cell.partition(",")
        start, end = locus.split(":")[1].split("-")
        int(start), int(end), [(int(count), code) for count, code in operations(cigar)]
"""
# A child inherits its parent's peak memory, so a small process starts each measured one.
LAUNCHER = """
import os, resource, sys, time
for name, limit in eval(sys.argv[1]).items():
    resource.setrlimit(name, (limit, limit))
began = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[2], sys.argv[2:], os.environ), 0)
print(time.perf_counter() - began, usage.ru_maxrss / 1024, os.waitstatus_to_exitcode(status), file=sys.stderr)
"""


class Measurement(NamedTuple):
    seconds: float
    megabytes: float  # The peak of the largest process.
    output: str


def measure(command, status=0, limits=None):
    """Run a command under these resource limits. Stop the benchmark unless it ends with `status`."""
    call = [sys.executable, "-c", LAUNCHER, repr(limits or {}), *map(str, command)]
    done = subprocess.run(call, capture_output=True, text=True, check=True)
    seconds, megabytes, exit_code = map(float, done.stderr.split()[-3:])
    if exit_code != status:
        sys.exit(f"{command} ended with {exit_code:.0f}, not {status}:\n{done.stdout[-500:]}{done.stderr}")
    return Measurement(seconds, megabytes, done.stdout)


def total_memory(command):
    """Return the peak megabytes of all processes together. A page that they share counts once."""
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    peak = 0
    while process.poll() is None:
        with suppress(OSError):
            workers = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
            sizes = "".join(Path(f"/proc/{pid}/smaps_rollup").read_text() for pid in (process.pid, *workers))
            peak = max(peak, sum(map(int, re.findall(r"(?m)^Pss: +(\d+)", sizes))))
        time.sleep(0.01)
    return peak / 1024


def alternate(runs, first, second, statuses=(0, 0)):
    """Run two commands in turn, and return the median seconds of each."""
    first_seconds = []
    second_seconds = []
    for _ in range(runs):
        first_seconds.append(measure(first, statuses[0]).seconds)
        second_seconds.append(measure(second, statuses[1]).seconds)
    return statistics.median(first_seconds), statistics.median(second_seconds)


def speed(folder):
    path = folder / "calls.psf"
    for name, shape in workloads.SHAPES.items():
        for megabytes, runs in (50, 3), (500, 1):
            workloads.write_callset(path, shape, megabytes)
            plain, seconds = alternate(runs, [sys.executable, "-c", PLAIN_READER, path], [*PFFLINT, path])
            memory = total_memory([*PFFLINT, path])
            ratio = plain / seconds
            print(f"{name}, {megabytes} MB: {seconds:.1f} s, {memory:.0f} MB, {ratio:.1f} x the plain reader")


def faults(folder):
    clean = [*PFFLINT, folder / "clean.psf"]
    bad = [*PFFLINT, folder / "bad.psf"]
    for name, shape in workloads.SHAPES.items():
        workloads.write_callset(clean[-1], shape, 20)
        for fault in workloads.FAULTS:
            if shape.differences or not fault.startswith("cigar"):
                workloads.write_callset(bad[-1], shape, 20, fault)
                usual, seconds = alternate(3, clean, bad, statuses=(0, 1))
                print(f"{name}, {fault}: {seconds:.1f} s for {usual:.1f}, {total_memory(bad):.0f} MB")


def page(folder):
    path = folder / "calls.psf"
    report = folder / "page.html"
    for name, shape, megabytes in (
        ("300 samples", workloads.Shape(300, 2), 50),
        ("5,000 scaffolds", workloads.Shape(4, 2, 4000), 28),
        ("deep, 500 MB", workloads.SHAPES["deep"], 500),
    ):
        for fault in (None, "cigar-query-length"):
            workloads.write_callset(path, shape, megabytes, fault)
            check = [*PFFLINT, path]
            status = 1 if fault else 0
            plain, drawn = alternate(3, check, [*check, f"--report=html={report}"], (status, status))
            size = report.stat().st_size / 1e6
            print(
                f"{name}, {fault or 'clean'}: {size:.2f} MB, {drawn / plain:.2f} x the time of a plain check"
            )


def startup(folder):
    path = folder / "small.psf"
    workloads.write_callset(path, workloads.SHAPES["wide"], 1)
    rows = ("\t".join(row.split("\t")[:12]) + "\n" for row in path.read_text().splitlines()[:21])
    path.write_text("".join(rows))
    imports = "import click, numpy, parsimonious"
    least, seconds = alternate(41, [sys.executable, "-c", imports], [*PFFLINT, path])
    print(f"20 rows: {seconds * 1000:.0f} ms, {seconds / least:.2f} x the time of `{imports}`")


def hostile(folder):
    for name, rule, content in workloads.hostile_files():
        (folder / "hostile.pff").write_bytes(content)
        command = [*PFFLINT, "--format", "json", folder / "hostile.pff"]
        seconds, megabytes, report = measure(command, 1, {resource.RLIMIT_AS: 2 << 30})
        if rule not in json.loads(report)["summary"]["by_rule"]:
            sys.exit(f"{name} did not give {rule}")
        print(f"{name}: {seconds:.1f} s, {megabytes:.0f} MB")


def genomes(folder):
    for samples, bases in ((40, 120_000_000), (300, 1_000_000)):
        workloads.write_genomes(folder, samples, bases)
        command = [*PFFLINT, "--genomes", folder / "genomes.tsv", folder / "calls.psf"]
        seconds, megabytes, _ = measure(command, 0, {resource.RLIMIT_NOFILE: 256})
        rate = samples * bases / seconds / 1e6
        print(
            f"{samples} genomes of {bases // 10**6} Mb: {seconds:.0f} s, {rate:.0f} Mb/s, {megabytes:.0f} MB"
        )


def bare(folder):
    workloads.write_genomes(folder, 4, 100_000_000, region=1000, with_cigars=False)
    plain = [*PFFLINT, "--strict", folder / "calls.psf"]
    without, seconds = alternate(3, plain, [*plain, "--genomes", folder / "genomes.tsv"])
    print(f"no CIGARs, 5 genomes of 100 Mb: {seconds:.1f} s, {seconds / without:.1f} x the time without them")


def fixes(folder):
    path = folder / "calls.psf"
    copy = folder / "copy.psf"
    for fault, status in ("cigar-query-length", 1), ("cigar-form", 0):
        workloads.write_callset(path, workloads.SHAPES["wide"], 20, fault)
        ratios = []
        for _ in range(3):
            check = measure([*PFFLINT, path], 1)
            fix = measure([*PFFLINT, "--fix", shutil.copy(path, copy)], status)
            ratios.append(fix.seconds / check.seconds)
        print(f"{fault} in every row: --fix takes {statistics.median(ratios):.1f} x a check")
    workloads.write_callset(path, workloads.SHAPES["short"], 20)
    plain, listed = alternate(3, [*PFFLINT, path], [*PFFLINT, path, f"--report=ranges={copy}.tsv"])
    print(f"the table of ranges takes {listed / plain:.1f} x a check")


def realigned(folder):
    regions = workloads.write_realigned(folder, 20)
    check = [*PFFLINT, "--genomes", folder / "genomes.tsv", folder / "calls.psf"]
    plain = measure(check, 1).seconds
    seconds, megabytes, _ = measure([*check, "--fix", "--ignore=PFF3"])
    print(f"{regions} misplaced regions: a check {plain:.1f} s, --fix {seconds:.1f} s and {megabytes:.0f} MB")


PARTS = {
    part.__name__: part for part in (speed, faults, page, startup, hostile, genomes, bare, fixes, realigned)
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"no part {unknown.pop()}; choose from {', '.join(PARTS)}")
    for name in sys.argv[1:] or PARTS:
        with tempfile.TemporaryDirectory() as scratch:
            PARTS[name](Path(scratch))
