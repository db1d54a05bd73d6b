"""Modules: a consensus (Lancichinetti and Fortunato 2012) of Leiden's communities (Traag, Waltman
and van Eck 2019), among all interactions of a forest's nodes.

Many partitions of such a network have nearly the same modularity, so one run of Leiden gives an
arbitrary one. Weights by shared partners tell them apart, and the consensus keeps what most
runs agree on.
"""

import random
import threading
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..base.arrays import Floats, Longs
from ..graph.network import Network

_FIRST_RUNS, _LATER_RUNS, _ROUNDS = 150, 15, 6
_MOST_WORK = 600_000  # links times first runs
_igraph_random = threading.Lock()  # igraph has one generator for the whole process.


def induced_links(network: Network, nodes: Longs) -> Longs:
    """The pairs of `nodes` that any edge joins, by their places in `nodes`."""
    place = np.full(network.size, -1, np.int32)
    place[nodes] = np.arange(len(nodes))
    one, two = place[network.tail], place[network.head]
    inside = (one >= 0) & (two >= 0) & (one != two)
    pairs = np.column_stack([one[inside], two[inside]]).astype(np.int64)
    return np.unique(np.sort(pairs), axis=0)


def consensus_modules(names: Sequence[str], links: Longs, *, hurried: bool = False) -> Longs:
    """Each node's module, numbered from 1 by falling size.

    They depend on the names and the links alone: not on their order, and on no seed. In a hurry,
    they are those of a single run.
    """
    import igraph

    place = np.argsort(np.argsort(np.array(names, object), kind="stable"))
    labels, links = np.arange(len(names)), np.unique(np.sort(place[links]), axis=0)
    if len(links):
        with _igraph_random:
            igraph.set_random_number_generator(random.Random(0))
            try:
                labels = _consensus(igraph.Graph(len(names), links.tolist()), links, hurried)
            finally:
                igraph.set_random_number_generator(random)
    return np.argsort(np.argsort(-np.bincount(labels), kind="stable"))[labels[place]] + 1


def _closeness(graph: Any, links: Longs) -> Floats:
    """By link: (1 + the partners that its ends share)^2 / the product of their degrees."""
    degrees = np.array(graph.degree(), float)[links]
    jaccard = np.array(graph.similarity_jaccard(pairs=links.tolist(), loops=False))
    shared = np.rint(jaccard * degrees.sum(axis=1) / (1 + jaccard))
    return (1 + shared) ** 2 / degrees.prod(axis=1)


def _consensus(graph: Any, links: Longs, hurried: bool) -> Longs:
    """Weaken each link by how often the runs cut it, until they all cut the same."""
    weights = closeness = _closeness(graph, links)
    runs = 1 if hurried else int(np.clip(_MOST_WORK // len(links), _LATER_RUNS, _FIRST_RUNS))
    for _ in range(_ROUNDS):
        kept, listed = np.zeros(len(links)), weights.tolist()
        for _ in range(runs):
            labels = np.array(graph.community_leiden("modularity", listed).membership)
            kept += labels[links[:, 0]] == labels[links[:, 1]]
        if ((kept == 0) | (kept == runs)).all():
            break
        weights, runs = closeness * (kept / runs) ** 2, _LATER_RUNS
    return labels
