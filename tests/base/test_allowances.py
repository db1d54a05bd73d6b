"""Cores and memory, under control groups and Slurm. The files are made up."""

import os

import pytest

from pcst_bio.base import system as cgroups
from pcst_bio.base import system as cores
from pcst_bio.base import system as memory


@pytest.fixture
def allowed(tmp_path, monkeypatch):
    def measure(files, variables):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        monkeypatch.setattr(os, "environ", {f"SLURM_{k}": v for k, v in variables.items()})
        return cores.core_count(), memory.memory_limit() / 2**20

    monkeypatch.setattr(cgroups, "OWN", tmp_path / "own")
    monkeypatch.setattr(cgroups, "MOUNT", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(os, "sysconf", lambda _: 2**18, raising=False)
    monkeypatch.setattr(cores, "_quota", cores._quota.__wrapped__)
    monkeypatch.setattr(memory, "memory_limit", memory.memory_limit.__wrapped__)
    return measure


NESTED = {"own": "0::/job/step\n", "job/step/cpu.max": "max 100000", "job/step/memory.max": "max"}
OLDER = {"own": "4:cpu,cpuacct:/job\n3:memory:/job\n", "cpu,cpuacct/job/cpu.cfs_period_us": "100"}


@pytest.mark.parametrize(
    ("files", "variables", "expected"),
    [
        ({}, {}, (64, 65536)),
        ({"cpu.max": "50000 100000", "memory.max": str(2**30)}, {}, (1, 1024)),
        (NESTED | {"job/cpu.max": "250000 100000", "job/memory.max": str(2**21)}, {}, (3, 2)),
        (OLDER | {"cpu,cpuacct/job/cpu.cfs_quota_us": "-1"}, {}, (64, 65536)),
        (
            OLDER
            | {
                "cpu,cpuacct/job/cpu.cfs_quota_us": "400",
                "memory/job/memory.limit_in_bytes": str(2**20),
            },
            {},
            (4, 1),
        ),
        ({}, {"CPUS_PER_TASK": "2", "CPUS_ON_NODE": "8", "MEM_PER_CPU": "100"}, (2, 800)),
        ({}, {"CPUS_ON_NODE": "8", "MEM_PER_NODE": "4000"}, (8, 4000)),
        ({}, {"CPUS_PER_TASK": "many", "MEM_PER_NODE": "0"}, (64, 65536)),
    ],
)
def test_the_least_limit_counts(files, variables, expected, allowed):
    assert allowed(files, variables) == expected
