"""What the benchmarks have in common."""

import csv
import multiprocessing
import os
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from pcst_fast import pcst_fast

import pcst_bio as pb
from pcst_bio.base.messages import Notes
from pcst_bio.graph.network import required_by_file
from pcst_bio.options.reading import NetworkOptions
from pcst_bio.read.networks import load_network

DATA = Path(os.environ.get("PCST_BIO_DATA", Path(__file__).parents[2] / "shared" / "data"))


def read_instance(name):
    """Edges, prizes, costs and root of an STP instance, such as "BIO/human-proteomics"."""
    network = load_network(DATA / "stp" / f"{name}.stp.gz", NetworkOptions(), Notes())
    edges = np.column_stack([network.tail, network.head]).astype(np.int64)
    costs = np.ascontiguousarray(network.edge_attributes["cost"])
    return edges, network.node_attributes["prize"], costs, required_by_file(network)[1]


def clocked(call, *arguments, **options):
    start = time.perf_counter()
    return call(*arguments, **options), time.perf_counter() - start


def timed(call, repeats=3, patience=1.5):
    """The call's result and its least time, over as many repeats as there is patience for."""
    times = []
    while len(times) < repeats and sum(times) < patience:
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
    return result, min(times)


def peer_objective(edges, prizes, costs, root):
    """pcst_fast's objective and time."""
    start = -1 if root is None else root
    (nodes, chosen), seconds = timed(lambda: pcst_fast(edges, prizes, costs, start, 1, "strong", 0))
    return costs[chosen].sum() + np.delete(prizes, nodes).sum(), seconds


def peer_forest(edges, prizes, costs, omega, starts):
    """pcst_fast's nodes and objective, with a dummy root as in Omics Integrator 2."""
    hits, root = np.flatnonzero(starts), len(prizes)
    edges = np.vstack([edges, np.column_stack([hits, np.full(len(hits), root)])])
    prizes, costs = np.append(prizes, 0.0), np.append(costs, np.full(len(hits), omega))
    nodes, chosen = pcst_fast(edges, prizes, costs, root, 1, "strong", 0)
    return nodes[nodes != root], costs[chosen].sum() + np.delete(prizes, nodes).sum()


def gigabytes(ru_maxrss):
    return ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9


def _with_peak(function, arguments):
    result, status = function(*arguments), Path("/proc/self/status")
    if status.exists():  # Linux starts ru_maxrss at the parent's peak.
        return result, gigabytes(int(status.read_text().split("VmHWM:")[1].split()[0]))
    return result, gigabytes(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)


def in_own_process(function, *arguments):
    """The result, and the peak memory in GB of a process that did nothing else."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak, function, arguments).result()


def warm_up():
    """Load every kernel, so that compiling is not timed."""
    edges, prizes, costs, _ = read_instance("H/hc6p")
    pb.steiner_tree(edges, prizes, costs, time_limit=0.2)
    pb.steiner_tree(edges, prizes, costs, method="maxsum")


def known_instances():
    """The rows of best_known.tsv."""
    with (DATA / "stp" / "best_known.tsv").open(newline="") as table:
        return list(csv.DictReader(table, delimiter="\t"))
