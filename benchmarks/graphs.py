"""Seeded synthetic networks, and the standard real ones, as arrays of edges."""

import numpy as np

from .shared import DATA


def real_network(name):
    return np.loadtxt(DATA / "networks" / f"{name}.txt", np.int64)


def random_graph(nodes, mean_degree, seed=0):
    return np.random.default_rng(seed).integers(
        nodes, size=(nodes * mean_degree // 2, 2), dtype="i4"
    )


def tenfold(edges):
    """Ten copies side by side: ten times the work, whose reads stay near each other in memory."""
    return np.vstack([edges + copy * (edges.max() + 1) for copy in range(10)])


def scale_free(nodes, seed=0):
    """The configuration model of Pei and others (2017): exponent 3, and degrees of 2 to 1,000."""
    rng, degrees = np.random.default_rng(seed), np.arange(2, 1001)
    degree = rng.choice(degrees, nodes, p=degrees**-3.0 / (degrees**-3.0).sum())
    stubs = rng.permutation(np.repeat(np.arange(nodes), degree))
    return stubs[: len(stubs) // 2 * 2].reshape(-1, 2)
