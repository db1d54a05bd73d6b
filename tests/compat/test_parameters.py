"""The manual's equivalents state the problems of Omics Integrator and PCSF.

Each peer's problem is built here as it describes it: a tree that hangs from a dummy node.
"""

import itertools

import igraph
import numpy as np
import pandas as pd
import pytest

import pcst_bio as pb

pytestmark = pytest.mark.filterwarnings("ignore::pcst_bio.InputWarning")
W, B, MU, G = 1.1, 1.7, 0.12, 0.3


def version_1(prizes, degree, ends):
    return B * prizes - MU * degree, 0


def version_2(prizes, degree, ends):
    one, two = degree[ends.T]
    rest = (len(degree) - one - 1) * (len(degree) - two - 1)
    return B * prizes, 10**G * one * two / (rest + one * two)


def pcsf(prizes, degree, ends):
    return np.where(prizes > 0, B * prizes, -MU * degree), 0


OURS = {
    version_1: {"hub_penalty": "node", "hub_strength": MU / B},
    version_2: {"hub_penalty": "edge", "hub_strength": G},
    pcsf: {"hub_penalty": "connector", "hub_strength": MU / B},
}


@pytest.mark.parametrize("peer", OURS, ids=lambda peer: peer.__name__)
@pytest.mark.parametrize("seed", range(8))
def test_the_best_forest_and_its_objective_are_the_peers(peer, seed):
    rng, size = np.random.default_rng(seed), 9
    pairs = np.array([*itertools.combinations(range(size), 2)])
    ends = pairs[(rng.random(len(pairs)) < 0.15) | (np.diff(pairs).ravel() == 1)]
    costs, given = rng.uniform(0.05, 0.6, len(ends)), rng.uniform(0.5, 2, size)
    given[rng.choice(size, 4, replace=False)] = 0
    prizes, more = peer(given, np.bincount(ends.ravel()), ends)
    links = np.vstack([ends, [(hit, size) for hit in np.flatnonzero(given)]])
    weights, values = np.append(costs + more, [W] * (len(links) - len(ends))), {}
    for inside in map(np.array, itertools.product([False, True], repeat=size)):
        among = np.append(inside, True)[links].all(axis=1)
        tree = igraph.Graph(size + 1, links[among].tolist()).spanning_tree(weights[among], False)
        if len(tree) == inside.sum():
            lost = np.where(inside, -prizes, prizes).clip(0).sum()
            values[frozenset(f"n{at}" for at in np.flatnonzero(inside))] = (
                weights[among][tree].sum() + lost
            )
    names = np.array([f"n{at}" for at in range(size)])
    network = pd.DataFrame({"a": names[ends[:, 0]], "b": names[ends[:, 1]], "cost": costs})
    hits = pd.Series(given, names)[given > 0]
    options = {"proximity": False, "robustness": 0, "shuffles": 0} | OURS[peer]
    found = pb.find_subnetwork(network, hits, omega=W, lam=B, **options)
    assert found.objective == pytest.approx(min(values.values()))
    assert found.objective == pytest.approx(values[frozenset(found.nodes["name"])])
