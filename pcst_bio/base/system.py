"""The cores and the memory that a machine, a container or a scheduler allows this process."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath

OWN, MOUNT = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
_MEGABYTE = 2**20


def groups_of(controller: str) -> Iterator[Path]:
    """The folders of its control group and of all above it, in version 2 and in version 1."""
    lines = ["0::/", f"0:{controller}:/"]  # A container sees its own group as the top.
    with suppress(OSError):
        lines += OWN.read_text(encoding="utf-8", errors="replace").splitlines()
    for line in lines:
        _, controllers, group = [*line.split(":", 2), "", ""][:3]
        if not controllers or controller in controllers.split(","):
            path = PurePosixPath(group.lstrip("/"))
            yield from (MOUNT / controllers / each for each in (path, *path.parents))


def numbers_in(*files: Path) -> list[int]:
    """Empty if a file is missing, or says that there is no limit."""
    try:
        numbers = [int(word) for file in files for word in file.read_bytes().split()]
    except (OSError, ValueError):
        return []
    return numbers if all(number > 0 for number in numbers) else []


def from_slurm(*names: str) -> int | None:
    """The first of these variables that holds a positive number."""
    values = (os.environ.get(f"SLURM_{name}", "") for name in names)
    return next((int(value) for value in values if value.isdecimal() and int(value)), None)


@cache
def _quota() -> float:
    """In cores."""
    files = (("cpu.max",), ("cpu.cfs_quota_us", "cpu.cfs_period_us"))
    found = (numbers_in(*map(at.joinpath, each)) for at in groups_of("cpu") for each in files)
    return min((math.ceil(each[0] / each[1]) for each in found if len(each) == 2), default=math.inf)


def core_count() -> int:
    """The least of what its affinity, its control group and Slurm allow."""
    own = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return int(min(own, _quota(), from_slurm("CPUS_PER_TASK", "CPUS_ON_NODE") or own))


@cache
def memory_limit() -> float:
    """In bytes: the least of the machine's memory, its control group's and its Slurm job's."""
    limits = [math.inf]
    with suppress(AttributeError, ValueError, OSError):  # Windows has no sysconf.
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    for group in groups_of("memory"):
        limits += numbers_in(group / "memory.max") + numbers_in(group / "memory.limit_in_bytes")
    if whole := from_slurm("MEM_PER_NODE"):
        limits.append(whole * _MEGABYTE)
    elif share := from_slurm("MEM_PER_CPU"):
        limits.append(share * (from_slurm("CPUS_ON_NODE", "CPUS_PER_TASK") or 1) * _MEGABYTE)
    return min(limits)
