"""Communities, by the block model or by the non-backtracking spectrum."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Floats, Longs
from ..base.errors import InputError, non_negative, one_of, whole_number
from ..base.messages import warn_caller
from ..base.system import memory_limit
from ..graph.network import Network
from ..graph.topology import Topology, plain_node_table
from ..options.choices import COMMUNITY_METHODS
from .belief_propagation import fitted
from .driver import new_driver, peeled, undirected
from .nonbacktracking import eigenpairs, leading
from .unused import warn_unused

_MOST_GROUPS = 100
_CONTRASTS = (8.0, 3.0, 0.1)  # of random starts: edges within a group over those between
_MEANS_STARTS, _MEANS_ROUNDS = 5, 20


@dataclass(frozen=True, eq=False, repr=False)
class Communities:
    labels: Longs
    """By node: its likeliest group. The groups count from 0, largest first."""
    probability: Floats
    """By node and group."""
    shares: Floats
    """By group: its expected share of the nodes."""
    affinity: Floats
    """The expected edges between two nodes of these groups; over their degrees, if corrected."""
    free_energy: float | None
    """Bethe's, per node; None for "spectral". Lower is better, but extra groups lower it too."""
    signal: float
    """Above 1, groups with these parameters can be detected: the Kesten-Stigum ratio."""
    converged: bool
    """Whether the messages settled."""
    _network: Network

    @property
    def nodes(self) -> pd.DataFrame:
        """Each node's `name` (or position), likeliest `group` (from 1), and its `probability`."""
        surest = self.probability.max(axis=1)
        return plain_node_table(self._network, group=self.labels + 1, probability=surest)

    def __repr__(self) -> str:
        sizes = np.bincount(self.labels, minlength=len(self.shares)).tolist()
        return f"Communities(sizes={sizes}, signal={self.signal:.3g})"


def detectability_threshold(mean_degree: float, groups: int) -> float:
    """Give the c_in - c_out below which equal planted groups cannot be found efficiently.

    Two of n nodes are linked with probability c_in / n within a group, and c_out / n otherwise.

    Returns
    -------
    float
        `groups` times the square root of `mean_degree`.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> pb.cavity.detectability_threshold(9, 2)
    6.0
    """
    return whole_number("groups", groups, 2) * math.sqrt(non_negative("mean_degree", mean_degree))


def communities(
    graph: Any,
    groups: int,
    *,
    method: str = "messages",
    degree_corrected: bool = True,
    seed: int = 0,
    damping: float = 0.0,
    eps: float = 1e-5,
    max_iter: int = 500,
    progress: bool = False,
) -> Communities:
    """Divide the nodes into `groups`, by fitting a stochastic block model.

    "messages" starts from the spectral groups and from random ones, learns the parameters, and
    keeps the lowest free energy. "spectral" is only k-means on the non-backtracking eigenvectors
    (Krzakala and others 2013), so its probabilities are 0 or 1. Without `degree_corrected`, hubs
    tend to become a group. `eps` is on the mean change of a node's probabilities.

    Returns
    -------
    Communities
        Each node's group and its probabilities, the fitted parameters, and the table `nodes`.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> from itertools import combinations
    >>> cliques = [*combinations(range(6), 2), *combinations(range(6, 10), 2), (5, 6)]
    >>> pb.cavity.communities(cliques, 2).nodes["group"].tolist()
    [1, 1, 1, 1, 1, 1, 2, 2, 2, 2]
    """
    one_of("method", method, COMMUNITY_METHODS)
    topology, groups = undirected(graph), whole_number("groups", groups, 1)
    adjacency, size = topology.graph, topology.size
    fitting = 0.5 * memory_limit() / (24 * (len(adjacency.neighbor) + size + 1))
    if groups > (most := int(min(max(size, 1), _MOST_GROUPS, fitting))):
        raise InputError(f"{groups:,} groups are too many: the limit for this network is {most}")
    rng = np.random.default_rng(whole_number("seed", seed, 0))
    driver, degree = new_driver(damping, eps, max_iter, progress), np.diff(adjacency.first)
    weight = degree.astype(float) if degree_corrected else np.ones(size)
    if method == "spectral":
        reason = "the method 'spectral' passes no messages"
        warn_unused(communities, reason, damping=damping, eps=eps, max_iter=max_iter)
        if not degree_corrected:
            warn_caller(
                "degree_corrected=False has no effect on the groups, since the method "
                "'spectral' fits no model; it changes only the units of affinity"
            )
        if groups > 1 and not len(peeled(topology.outward)[1]):
            warn_caller("the network has no cycle, so the method 'spectral' gives random groups")

    def affinity_of(beliefs: Floats) -> Floats:
        mass = (weight @ beliefs).clip(1e-9)
        pairs = beliefs[adjacency.neighbor[adjacency.twin]].T @ beliefs[adjacency.neighbor]
        return pairs / np.outer(mass, mass)

    def starts(spectral: Floats) -> Iterator[tuple[Floats, Floats]]:
        soft = 0.9 * spectral + 0.1 / groups
        yield soft, affinity_of(soft)
        for contrast in _CONTRASTS:
            shape = 1 + (contrast - 1) * np.eye(groups)
            scale = degree.sum() / weight.sum() ** 2 / shape.mean()
            yield rng.dirichlet(np.full(groups, 5.0), size), scale * shape

    def solve() -> tuple[Floats, Floats, float | None]:
        if not degree.any():
            return np.full((size, groups), 1 / groups), np.zeros((groups, groups)), 0.0
        spectral = np.eye(groups)[_spectral_labels(topology, groups, rng)]
        if method == "spectral":
            return spectral, affinity_of(spectral), None
        others = starts(spectral)
        best = fitted(adjacency, weight, next(others), rng, driver, rival=-np.inf)
        for start in others:
            run = fitted(adjacency, weight, start, rng, driver, rival=best[1])
            best = run if run[1] > best[1] else best
        model, log_z, converged = best
        del driver.unsettled[0 if converged else 1 :]
        return model.beliefs, model.affinity, -log_z / size

    beliefs, affinity, free_energy = driver.run(solve)
    order = np.argsort(-np.bincount(beliefs.argmax(axis=1), minlength=groups), kind="stable")
    beliefs, affinity = beliefs[:, order], affinity[np.ix_(order, order)]
    flow = affinity * (weight @ beliefs)
    values = np.sort(np.abs(np.linalg.eigvals(flow / flow.sum(axis=1, keepdims=True).clip(1e-300))))
    # The mean excess degree is the branching only if hubs link to each other as often as at random.
    branching = min(degree @ (degree - 1.0) / max(degree.sum(), 1), leading(topology.network).value)
    return Communities(
        beliefs.argmax(axis=1),
        beliefs,
        beliefs.sum(axis=0) / max(size, 1),
        affinity,
        free_energy,
        float(branching * values[-2:-1].sum() ** 2),
        not driver.unsettled,
        topology.network,
    )


def _spectral_labels(topology: Topology, groups: int, rng: np.random.Generator) -> Longs:
    from scipy.cluster.vq import vq

    vectors = eigenpairs(topology, groups, rough=True)[1].real
    if vectors.shape[1] < 2:
        return rng.integers(groups, size=topology.size)
    vectors /= np.linalg.norm(vectors, axis=0).clip(1e-300)
    points = vectors / np.linalg.norm(vectors, axis=1, keepdims=True).clip(1e-12)

    def means() -> tuple[float, Longs]:
        """k-means, started as by Arthur and Vassilvitskii (2007)."""
        centres = points[rng.integers(len(points), size=1)]
        while len(centres) < groups:
            odds = vq(points, centres)[1] ** 2 + 1e-300
            centres = np.vstack([centres, points[rng.choice(len(points), p=odds / odds.sum())]])
        for _ in range(_MEANS_ROUNDS):
            labels, distances = vq(points, centres)
            for group in np.unique(labels):
                centres[group] = points[labels == group].mean(axis=0)
        return distances @ distances, labels.astype(np.int64)

    return min((means() for _ in range(_MEANS_STARTS)), key=lambda found: found[0])[1]
