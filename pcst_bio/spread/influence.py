"""Spreaders, and nodes to immunise, by collective influence (Morone and Makse 2015)."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..base.arrays import Flags, Floats, Ints, Longs
from ..base.errors import InputError, one_of, whole_number
from ..cavity.unused import warn_unused
from ..graph.network import Network
from ..graph.topology import Lists, Topology, plain_node_table, topology_of
from ..kernels.clock import Clock, interruptibly
from ..kernels.compiled import helper, kernel, wide
from ..kernels.heap import Heap, new_heap, pop, push
from ..options.choices import INFLUENCE_METHODS
from ..read.networks import as_network

_SCORES_A_CALL = 2000


@dataclass(frozen=True, eq=False, repr=False)
class Influential:
    node_ids: Longs
    """Their positions, in the order of their choice."""
    scores: Floats
    """Each one's collective influence when it was chosen, or its degree in the whole network."""
    _network: Network

    @property
    def nodes(self) -> pd.DataFrame:
        """Each chosen node's `name` (or position) and `score`, in that order."""
        return plain_node_table(self._network, self.node_ids, score=self.scores)

    def __repr__(self) -> str:
        return f"Influential(nodes={len(self.node_ids)})"


def influential_nodes(
    graph: Any,
    budget: int,
    *,
    method: str = "collective_influence",
    radius: int = 2,
    progress: bool = False,
) -> Influential:
    """Choose `budget` nodes, to be the `sources` of an epidemic or to be `immune` to it.

    With degrees k, a node's collective influence is (k_i - 1) * sum(k_j - 1), over the nodes j
    that are `radius` steps from it. Each choice is taken out of the network before the next, and
    a score is renewed when it leads. The method "degree" takes the nodes of the highest degree.
    Directed edges are followed forwards, so k counts a node's targets, and 1 is taken off only
    if it has a link that runs both ways.

    Returns
    -------
    Influential
        The nodes in the order of their choice, their scores, and the table `nodes`.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> path = [(0, 1), (1, 2), (2, 3), (3, 4)]
    >>> found = pb.spread.influential_nodes(path, 1, radius=1)
    >>> found.node_ids.tolist(), found.scores.tolist()
    ([2], [2.0])
    """
    one_of("method", method, INFLUENCE_METHODS)
    budget, radius = whole_number("budget", budget, 0), whole_number("radius", radius, 1)
    topology, clock = topology_of(as_network(graph)), Clock(progress=progress)
    size, lists = topology.size, topology.outward
    if budget > size:
        raise InputError(f"the budget is {budget:,}, but the network has {size:,} nodes")
    degree, back = np.diff(lists.first), has_way_back(topology)
    if method == "degree":
        warn_unused(influential_nodes, "the method 'degree' only counts neighbours", radius=radius)
        nodes = np.argsort(-degree, kind="stable")[:budget]
        return Influential(nodes, degree[nodes].astype(float), topology.network)

    def choose() -> Influential:
        nodes, scores, count = np.empty(budget, np.int64), np.empty(budget), 0
        heap, seen = new_heap(size), np.zeros(size + 1, np.int64)
        balls = _Balls(lists, topology.inward, degree, back, radius, seen, np.empty(size, np.int32))
        heap.keys[:], heap.size[0] = -np.inf, size  # Each is scored when it first leads.
        heap.nodes[:] = heap.place[:] = np.arange(size)
        while count < budget and not clock.expired():
            count += _choose(balls, heap, nodes[count:], scores[count:])
            clock.report(f"{count:,} of {budget:,} nodes chosen")
        return Influential(nodes, scores, topology.network)

    return interruptibly(choose, clock)


def has_way_back(topology: Topology) -> Flags:
    """By node: whether one of its links runs both ways."""
    graph, flags = topology.graph, np.zeros(topology.size, np.bool_)
    flags[graph.neighbor[np.maximum(graph.cost_in, graph.cost_out) < np.inf]] = True
    return flags


class _Balls(NamedTuple):
    """What it takes to search around a node, in what is left of the network."""

    lists: Lists
    inward: Lists
    degree: Ints  # -1 for a node that was chosen
    has_way_back: Flags
    radius: int
    seen: Longs  # by node: the latest search that met it. The last element counts the searches.
    queue: Ints


@helper
def _score(balls: _Balls, node: int) -> float:
    lists, _, degree, back, radius, seen, queue = balls
    seen[-1] += 1
    seen[node], queue[0], done, size = seen[-1], node, 0, 1
    for _ in range(min(radius, len(degree)) if degree[node] > back[node] else 0):
        latest = size
        for inner in queue[done:latest]:
            for other in lists.neighbor[lists.first[inner] : lists.first[inner + 1]]:
                if degree[other] >= 0 and seen[other] != seen[-1]:
                    seen[other], queue[size] = seen[-1], other
                    size += 1
        done = latest
    total = 0.0
    for outer in queue[done:size]:
        total += max(degree[outer] - back[outer], 0)
    return max(degree[node] - back[node], 0) * total


@kernel
def _choose(balls: _Balls, heap: Heap, nodes: Longs, scores: Floats) -> int:
    lists, degree, count = balls.inward, balls.degree, 0
    for _ in range(_SCORES_A_CALL):
        stored, node = heap.keys[0], wide(pop(heap))
        score = _score(balls, node)
        key = -score - degree[node] / (degree[node] + 1)  # Degree breaks ties.
        if key > stored:
            push(heap, node, key)
            continue
        nodes[count], scores[count], degree[node] = node, score, -1
        for other in lists.neighbor[lists.first[node] : lists.first[node + 1]]:
            degree[other] -= degree[other] > 0
        count += 1
        if count == len(nodes):
            break
    return count
