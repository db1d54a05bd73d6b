"""The compile cache, threads and forks."""

import os
import shutil
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import pcst_bio as pb

from ..example import NETWORK, ROOT, TABLE

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("in_tmp_path")]

# A ring of three has every node in the giant cluster at p = 1. It needs few kernels.
SMALL = "import pcst_bio as pb; print(pb.cavity.percolation([(0, 1), (1, 2), (2, 0)], 1).size)"


def start(before="", **env):
    env = os.environ | {"NUMBA_CACHE_DIR": str(Path("cache").absolute())} | env
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", before + SMALL], env=env, **pipes)


def messages(process, runs=1):
    out, err = process.communicate()
    assert (process.returncode, out.split()) == (0, ["1.0"] * runs), err
    return err


TWENTY_RUNS = """import os, numba, numpy
from pcst_bio.kernels.compiled import kernel

@kernel
def last(row):
    return row[len(row) - 1]

numba.njit(lambda row: row[0] + 1)(numpy.zeros(1))  # They share what numba sets up first.
children = []
while len(children) < 19 and (child := os.fork()):
    children.append(child)
os.write(1, f"{last(numpy.ones(3))} ".encode())
os._exit(len(children) == 19 and any([os.waitpid(each, 0)[1] for each in children]))
"""


def test_twenty_first_runs_at_once():
    Path("runs.py").write_text(TWENTY_RUNS)
    assert "damaged" not in messages(start("import runs\n"), runs=20)
    (kept,) = [path for path in Path("cache").rglob("*") if path.is_file()]
    written = kept.stat().st_mtime_ns
    assert messages(start("import runs\n"), runs=20) == "" and kept.stat().st_mtime_ns == written


def test_a_damaged_cache():
    assert "compiling" in messages(start())
    assert messages(start()) == ""
    cut, flipped, crossed, emptied = sorted(Path("cache").rglob("*.kernel"))[:4]
    crossed.write_bytes(cut.read_bytes())
    cut.write_bytes(cut.read_bytes()[:-100])
    data = bytearray(flipped.read_bytes())
    data[len(data) // 4] ^= 1
    flipped.write_bytes(data)
    emptied.write_bytes(b"")
    assert messages(start()).count("is damaged, and is compiled again") == 4
    assert messages(start()) == ""


CHANGES = {
    "an import fails": "sys.modules['pcst_bio.kernels.cache'] = None",
    "a method differs": "import pcst_bio.kernels.cache as own; own.KernelCache._name = None",
    "the compiler differs": "import pcst_bio.kernels.pipeline as p; p._Lowering._address = None",
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_numba_whose_private_parts_have_changed(change):
    before = f"import sys, numba\n{CHANGES[change]}\n"
    assert "compiling" in messages(start(before)) and messages(start(before)) == ""
    assert any(Path("cache").rglob("*.kernel" if "compiler" in change else "*.nbi"))


def test_a_read_only_install_uses_the_kernels_beside_it():
    shutil.copytree(ROOT / "pcst_bio", "pcst_bio", ignore=shutil.ignore_patterns("__pycache__"))
    messages(start(NUMBA_CACHE_DIR=""))
    refused = "import tempfile\ndef no(**_): raise PermissionError\ntempfile.TemporaryFile = no\n"
    assert messages(start(refused, NUMBA_CACHE_DIR="")) == ""


def test_precompile_leaves_nothing_to_compile():
    code = """import pcst_bio as pb
from pcst_bio.kernels import first_use
from tests.kernels.test_processes import everything
pb.precompile()
others = [*first_use.main_kernels(("cavity", "clustering", "compat", "spread"))]
kernels = [*first_use.main_kernels(), *others]
before = [len(each.signatures) for each in kernels]
everything(0)
print([k.__name__ for k, n in zip(kernels, before) if not 0 < n == len(k.signatures)])"""
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout == "[]\n", done.stderr


def test_no_room_for_the_cache():
    quota = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))\n"
    assert "compiling" in messages(start(quota, PYTHONDONTWRITEBYTECODE="1"))
    assert not [path for path in Path("cache").rglob("*") if path.is_file()]


def test_an_upgrade_of_a_helper_renews_its_kernels():
    shutil.copytree(ROOT / "pcst_bio", "pcst_bio", ignore=shutil.ignore_patterns("__pycache__"))
    messages(start())
    before = {path.name for path in Path("cache").rglob("*.kernel")}
    with Path("pcst_bio/kernels/simd.py").open("a") as helper:
        helper.write("# changed\n")
    messages(start())
    after = {path.name for path in Path("cache").rglob("*.kernel")}
    assert len(after) == len(before) and before & after
    assert any("plain_sweep" in name for name in after - before)


MAIN_JOB = """
import sys, warnings
import numpy as np
import pcst_bio as pb
from pcst_bio.kernels.first_use import main_kernels, signature_of
from tests.example import NETWORK, TABLE
from tests.kernels.test_processes import by_max_sum
from tests.steiner.cases import cube_case, medium_case

warnings.simplefilter("ignore")
for options in ({}, {"depth": 2, "omega": 2}, {"method": "gw"}):
    found = pb.find_subnetwork(NETWORK, TABLE, robustness=2, shuffles=2, specificity=1, **options)
    pb.write_result(found, sys.argv[1])
pb.explain(found, found.nodes["name"].iloc[0])
cube_case(0, dimensions=7, plain=True).solve()
for variant in ({}, {"root": 0}, {"depth": 3}, {"terminals": [3, 4]}):
    for method in ("auto", "maxsum", "exact"):
        medium_case(1, **variant).solve(method=method, reinforcement=0, max_iter=20)
pb.steiner_tree(np.array([(0, 1), (1, 2)]), [5, 0, 5], method="maxsum")
print([k.__name__ for k in main_kernels() if {*k.signatures} - {signature_of(k.py_func)}])
print(by_max_sum(0))
"""


def test_one_first_call_compiles_the_main_job_even_on_one_generic_core():
    """`make kernels` does so on all cores of this processor."""
    env = os.environ | {"NUMBA_CACHE_DIR": str(Path("cache").absolute())}
    env |= {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}

    def run(code):
        command = [sys.executable, "-c", code, str(Path("out").absolute())]
        return subprocess.run(command, env=env, cwd=ROOT, capture_output=True, text=True)

    # The first kernel to be missed is one that another calls. On one core, one process has both.
    first = run(
        "import os; os.sched_getaffinity = lambda _: [0]\n"
        "import pcst_bio as pb; print(pb.steiner_tree([(0, 1)], [5, 5]).objective)\n"
        "from pcst_bio.kernels.pipeline import KernelCompiler; print(KernelCompiler.fell_back)"
    )
    assert (first.stdout, first.stderr.count("compiling")) == ("1.0\n[]\n", 1), first.stderr
    later = run(MAIN_JOB)
    assert (later.stdout, later.stderr) == (f"[]\n{by_max_sum(0)}\n", "")


def by_max_sum(seed):
    graph, prizes = pb.read_network(NETWORK), pb.read_prizes(TABLE)
    return pb.steiner_tree(graph, prizes, method="maxsum", seed=seed).objective


def test_an_index_below_zero_fails_the_bounds_check():
    Path("own.py").write_text(
        "import numpy as np\nfrom pcst_bio.kernels.compiled import helper, kernel\n"
        "print(kernel(lambda row: row[-1])(np.arange(3)))\n"
        "kernel(lambda row, at: row[at])(np.arange(3), -1)\n"
    )
    env = os.environ | {"NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": "cache"}
    done = subprocess.run([sys.executable, "own.py"], env=env, capture_output=True, text=True)
    assert done.stdout == "2\n" and "IndexError" in done.stderr


def everything(seed):
    graph = pb.read_network(NETWORK)
    forest = pb.find_subnetwork(NETWORK, TABLE, robustness=5, shuffles=5, seed=seed, threads=2)
    rates = {"transmission": 0.2, "recovery": 0.5, "method": "simulation", "runs": 20}
    return (
        forest.nodes.to_csv(),
        by_max_sum(seed),
        pb.spread.outbreak(graph, [0], seed=seed, **rates).size,
        pb.spread.find_seeds(graph, budget=5, effort="fast", seed=seed).node_ids.tolist(),
        pb.cavity.percolation(graph, 0.3).size,
        pb.cavity.percolation_threshold(graph),
        pb.shallow_clusters(graph, depth=2, penalty=2, seed=seed).objective,
    )


def test_calls_from_several_threads():
    alone, filters = [everything(seed) for seed in range(4)], list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(everything, range(4))) == alone
    assert all(each in filters for each in warnings.filters if each[2] in (Warning, UserWarning))


def test_calls_after_a_fork():
    code = """
import multiprocessing
from tests.kernels.test_processes import everything
first = everything(0)
with multiprocessing.get_context("fork").Pool(2) as pool:
    assert pool.map_async(everything, [0, 0]).get(300) == [first, first]
"""
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0
