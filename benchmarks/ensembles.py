"""100 resampled runs beside 100 runs of pcst_fast, and a batch on two threads beside one."""

import time
from dataclasses import replace
from functools import partial

import numpy as np

import pcst_bio as pb
from pcst_bio.assess.runs import (
    Terms,
    Vicinity,
    noise_factors,
    resampled,
    resampled_run,
    vicinity_of,
)
from pcst_bio.model.problem import problem_of
from pcst_bio.options.study import SearchOptions
from pcst_bio.steiner.solve import solve

from .shared import DATA, peer_forest, timed

FILES = DATA / "human/irefindex14_costs.tsv.gz", DATA / "human/proteomics_prizes.tsv"
RUNS, NOISE, CHECKED = 100, 0.2, 20


def noisy(title, **options):
    result = pb.find_subnetwork(*FILES, robustness=1, **options)
    problem, start = result._solved.problem, time.perf_counter()
    model, interactome = result._fit.model, result._fit.prior.interactome
    near = Vicinity(interactome, vicinity_of(result._solved, NOISE, Terms()), NOISE)
    runs = [resampled_run(model, Terms(), run, near) for run in range(RUNS)]
    seconds, peer_seconds, rows = time.perf_counter() - start, 0.0, []
    edges = np.column_stack([problem.network.tail, problem.network.head]).astype(np.int64)
    for run, chosen in enumerate(runs):
        problem = problem_of(interactome, resampled(model, NOISE, 0, run))
        prizes = problem.lam * problem.prizes
        costs = problem.costs * noise_factors(np.arange(len(edges)), NOISE, 0, run)
        start = time.perf_counter()
        peer = peer_forest(edges, prizes, costs, problem.omega, problem.starts)[1]
        peer_seconds += time.perf_counter() - start
        trees = len(chosen["nodes"]) - len(chosen["edges"])
        ours = costs[chosen["edges"]].sum()
        ours += np.delete(prizes, chosen["nodes"]).sum()
        whole = np.nan
        if run < CHECKED:
            whole = solve(replace(problem, costs=costs), SearchOptions()).objective
        rows.append((ours + problem.omega * trees, peer, whole))
    ours, peer, whole = np.array(rows).T
    print(
        f"{title}: {seconds:.1f} s on one thread, {seconds / peer_seconds:.2f} of pcst_fast's "
        f"{peer_seconds:.1f} s; better in {(ours < peer).sum()} runs, "
        f"by {np.mean(1 - ours / peer):.1%}; on {near.edges.mean():.0%} of the edges, "
        f"and {np.nanmean(ours / whole - 1):+.3%} against default runs on all"
    )


def threads(title, call):
    one, two = (timed(partial(call, threads=count), 3, 90)[1] for count in (1, 2))
    print(f"{title}: {one:.1f} s on one thread, {two:.1f} s on two: {one / two:.2f}x", flush=True)


def main():
    stated = {"omega": 5, "lam": 1, "proximity": False, "hub_penalty": "edge", "shuffles": 0}
    noisy("Stated parameters", **stated)
    noisy("Chosen parameters")
    lams = np.linspace(0.4, 1.2, 16).tolist()
    threads("A sweep of 16", partial(pb.sweep_parameters, *FILES, **stated | {"lam": lams}))
    threads(
        "A study with 100 shuffles",
        partial(pb.find_subnetwork, *FILES, specificity=100, robustness=0, **stated),
    )


if __name__ == "__main__":
    main()
