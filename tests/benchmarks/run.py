"""Measure pfflint as whole processes: python -m tests.benchmarks.run [PART...]"""

import json
import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks import workloads

PFFLINT = [str(Path(sys.executable).with_name("pfflint")), "check", "--isolated", "--strict"]
PLAIN_READER = r"""
import re, sys
operations = re.compile(r"(\d+)(\D)").findall
for row in open(sys.argv[1]):
    for cell in row.split()[8:] if row[0] != "#" else ():
        name, start, end, cigar = re.split("[:,-]", cell)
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


def measure(command, status=0, limits=None):
    """Seconds, the peak megabytes of the largest process, and the output."""
    call = [sys.executable, "-c", LAUNCHER, repr(limits or {}), *map(str, command)]
    done = subprocess.run(call, capture_output=True, text=True, check=True)
    seconds, megabytes, found = map(float, done.stderr.split()[-3:])
    if found != status:
        sys.exit(f"{command} ended with {found:.0f}, not {status}:\n{done.stdout[-500:]}{done.stderr}")
    return seconds, megabytes, done.stdout


def alternate(runs, *commands):
    """For each (command, status), the median seconds and the peak megabytes of alternating runs."""
    results = zip(*([measure(*command) for command in commands] for _ in range(runs)), strict=True)
    return [(statistics.median(run[0] for run in each), max(run[1] for run in each)) for each in results]


def speed(folder):
    for shape in workloads.SHAPES:
        small, large = folder / "small.psf", folder / "large.psf"
        workloads.write_callset(small, shape, 50)
        workloads.write_callset(large, shape, 500)
        commands = [sys.executable, "-c", PLAIN_READER, small], [*PFFLINT, small], [*PFFLINT, large]
        plain, ours, scaled = alternate(3, *([command] for command in commands))
        print(
            f"{shape}, 50 MB: {ours[0]:.2f} s, {ours[1]:.0f} MB, {plain[0] / ours[0]:.1f} x the plain reader"
        )
        print(f"{shape}, 500 MB: {scaled[0]:.1f} s, {scaled[1]:.0f} MB, {scaled[0] / ours[0]:.1f} x as long")


def faults(folder):
    for shape in workloads.SHAPES:
        workloads.write_callset(folder / "clean.psf", shape, 50)
        for fault in workloads.FAULTS:
            workloads.write_callset(folder / "bad.psf", shape, 50, fault)
            clean, bad = alternate(
                3, ([*PFFLINT, folder / "clean.psf"],), ([*PFFLINT, folder / "bad.psf"], 1)
            )
            print(f"{shape}, {fault}: {bad[0] / clean[0]:.1f} x the time, {bad[1]:.0f} MB for {clean[1]:.0f}")


def startup(folder):
    path = folder / "small.psf"
    workloads.write_callset(path, "wide", 1)
    rows = ("\t".join(row.split("\t")[:12]) + "\n" for row in path.read_text().splitlines()[:21])
    path.write_text("".join(rows))
    imports, ours = alternate(
        41, ([sys.executable, "-c", "import click, parsimonious"],), ([*PFFLINT, path],)
    )
    print(f"20 rows: {ours[0] * 1000:.0f} ms, {ours[0] / imports[0]:.2f} x importing click and parsimonious")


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


PARTS = {part.__name__: part for part in (speed, faults, startup, hostile, genomes)}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"no part {unknown.pop()}; choose from {', '.join(PARTS)}")
    for name in sys.argv[1:] or PARTS:
        with tempfile.TemporaryDirectory() as scratch:
            PARTS[name](Path(scratch))
