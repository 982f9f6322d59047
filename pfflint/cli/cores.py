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
_GRANT_VARIABLES = "SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NSLOTS", "NCPUS", "PBS_NUM_PPN"
# The files that together hold a cgroup's quota and its period, in version 2 and in version 1.
_QUOTA_FILES = (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"])


def default_jobs(root: Path = Path("/")) -> int:
    """Return the fewest cores that the machine, a scheduler or a cgroup allows, up to `MOST_JOBS`."""
    limits = [MOST_JOBS, _count_cores()]
    for variable in _GRANT_VARIABLES:
        grant = os.environ.get(variable, "")
        if grant.isdecimal():
            limits.append(int(grant))
    for folder in _list_cgroup_folders(root):
        limits += _read_quotas(folder)
    return max(1, min(limits))


def _count_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _list_cgroup_folders(root: Path) -> Iterator[Path]:
    """Yield the folder of each cgroup of this process, and of those above it. Some may not exist."""
    with suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            group = Path(name.lstrip("/"))
            # CentOS 7 says `cpuacct,cpu` here, and names the folder `cpu,cpuacct`.
            mounts = {controllers, ",".join(sorted(controllers.split(",")))}
            for mount, level in product(mounts, (group, *group.parents)):
                yield root / "sys/fs/cgroup" / mount / level


def _read_quotas(folder: Path) -> list[int]:
    """Return each quota that a cgroup's folder sets, in cores."""
    quotas = []
    for names in _QUOTA_FILES:
        # Without a limit, the quota is `max` or -1.
        with suppress(OSError, ValueError):
            text = " ".join((folder / name).read_text() for name in names)
            quota, period = map(int, text.split())
            if quota > 0:
                quotas.append(ceil(quota / period))
    return quotas
