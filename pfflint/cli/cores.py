"""How many processes to use, if the user does not say."""

import os
from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from math import ceil
from pathlib import Path

# One process reads the file for all of them, and cannot keep more busy.
MOST_JOBS = 8
# SLURM sets the first only with -c. The last three are those of Grid Engine, PBS Pro and Torque.
_GRANTS = "SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NSLOTS", "NCPUS", "PBS_NUM_PPN"


def default_jobs(root: Path = Path("/")) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    granted = [int(value) for name in _GRANTS if (value := os.environ.get(name, "")).isdecimal()]
    return max(1, min([MOST_JOBS, cores, *granted, *_quotas(root)]))


def _quotas(root: Path) -> Iterator[int]:
    """That of each cgroup of this process and those above it, in version 2 and in version 1."""
    with suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            group = Path(name.lstrip("/"))
            # CentOS 7 says `cpuacct,cpu` here, and names the folder `cpu,cpuacct`.
            mounts = {controllers, ",".join(sorted(controllers.split(",")))}
            for mount, level in product(mounts, (group, *group.parents)):
                folder = root / "sys/fs/cgroup" / mount / level
                for names in ["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]:
                    # Without a limit, the quota is `max` or -1.
                    with suppress(OSError, ValueError):
                        written = " ".join((folder / each).read_text() for each in names)
                        quota, period = map(int, written.split())
                        yield from [ceil(quota / period)] if quota > 0 else []
