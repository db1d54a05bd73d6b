"""Parts of a network: the core of a dense one, and what good forests of a solved one use."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...base.arrays import Flags, Floats, Ints, Longs
from ...base.errors import InputError
from ...graph.network import Network
from ...kernels.clock import Budget, Clock
from ...kernels.compiled import kernel
from ..bounds.dual_ascent import ascend, excess
from ..model.doubled import doubled
from ..model.layered_graph import MOST_LAYERED_SLOTS, find_levels, layered
from ..model.problem import Problem, translate

_MANY_EDGES, _EDGES_A_NODE = 1_000_000, 25
# How many edges a node keeps. Rows: it has no prize, or has one. Columns: likewise its partner.
CORE = np.array([[2, 4], [20, 30]])


def promising_edges(problem: Problem, upper: float, margin: float) -> Flags:
    """All that can be in a forest within `margin` of a lower bound. A good one costs `upper`."""
    if problem.signs is not None:
        both, kept = doubled(problem, problem.signs), np.zeros(len(problem.costs) + 1, np.bool_)
        kept[both.edge[promising_edges(both.problem, upper, margin)]] = True
        return kept[:-1]
    instance, network = translate(problem).instance, problem.network
    size, flat_node = instance.size, np.arange(instance.size)
    if instance.depth is not None:  # The bound knows of depth only through the layers.
        levels = find_levels(instance, instance.depth, np.ones(instance.slots, np.bool_))
        if levels.layered_slots > MOST_LAYERED_SLOTS:
            return np.ones(len(problem.costs), np.bool_)
        layers = layered(instance, levels)
        instance, flat_node = layers.instance, layers.origin
    if not instance.slots:
        return np.ones(len(problem.costs), np.bool_)
    budget = Budget(Clock(), 5e6 + 400 * instance.slots)
    dual = ascend(instance, upper + margin, np.random.default_rng(0), budget)
    graph = instance.graph
    links = graph.link[excess(instance, dual, margin, budget) < margin]

    def pairs(one: Ints | Longs, two: Ints | Longs) -> Longs:
        return np.minimum(one, two) * np.int64(size) + np.maximum(one, two)

    # By their ends, so that an edge comes with those parallel to it.
    wanted = pairs(flat_node[instance.links.tail[links]], flat_node[instance.links.head[links]])
    return np.isin(pairs(network.tail, network.head), wanted)


def restricted(problem: Problem, edges: Longs, *, every_node: bool = False) -> Problem:
    """Give the part of a problem that has only these edges."""
    network = problem.network
    kept = problem.terminals | (problem.prizes > 0) | every_node
    kept[network.tail[edges]] = kept[network.head[edges]] = True
    if problem.root is not None:
        kept[problem.root] = True
    nodes, number = np.flatnonzero(kept), (np.cumsum(kept) - 1).astype(np.int32)
    tail, head = number[network.tail[edges]], number[network.head[edges]]
    whole = problem.part_of
    return replace(
        problem,
        network=Network(len(nodes), tail, head, network.directed[edges]),
        part_of=(whole[0][nodes], whole[1][edges]) if whole else (nodes, edges),
        costs=problem.costs[edges],
        prizes=problem.prizes[nodes],
        terminals=problem.terminals[nodes],
        starts=problem.starts[nodes],
        root=None if problem.root is None else int(number[problem.root]),
        signs=problem.signs and problem.signs.of(nodes, edges),
    )


def is_dense(problem: Problem) -> bool:
    return len(problem.costs) > max(_MANY_EDGES, _EDGES_A_NODE * problem.network.size)


class _Lists(NamedTuple):
    """Two for each node: to partners without a prize and with one. The worst edge is first."""

    first: Longs
    key: Floats
    edge: Ints


def best_edges(problem: Problem, counts: Longs) -> Flags:
    """Each node's best, where a strong partner makes up for some cost. `counts` is like `CORE`."""
    network, costs = problem.network, problem.costs
    worth = np.where(problem.terminals, np.inf, problem.prizes)
    worth[problem.starts & (worth <= 0) & ~problem.starts.all()] = np.inf  # allowed roots
    valued = worth > 0
    rank = np.searchsorted(np.sort(worth[valued]), worth, "right") / max(valued.sum(), 1)
    typical = np.median(costs[:: 1 + len(costs) // 10_000]) if len(costs) else 0.0
    bonus = rank * typical + problem.lam * worth.clip(None, 0)
    first = np.append(0, np.cumsum(counts[valued.astype(np.intp)]))
    lists = _Lists(first, np.full(first[-1], np.inf), np.full(first[-1], -1, np.int32))
    _keep_best(network.tail, network.head, costs, valued, bonus, lists)
    kept = np.zeros(len(costs), np.bool_)
    kept[lists.edge[lists.edge >= 0]] = True
    return kept


def core_edges(problem: Problem, also: Flags | bool = False) -> Longs:
    """Of a dense network. They are all its edges, if the terminals need more."""
    edges = np.flatnonzero(best_edges(problem, CORE) | also)
    try:
        if problem.terminals.any():
            translate(restricted(problem, edges))
    except InputError:
        return np.arange(len(problem.costs))
    return edges


def on_core(problem: Problem) -> Problem:
    return restricted(problem, core_edges(problem)) if is_dense(problem) else problem


@kernel
def _keep_best(
    tail: Ints, head: Ints, costs: Floats, valued: Flags, bonus: Floats, lists: _Lists
) -> None:
    for edge in range(len(costs)):
        for side in range(2):
            own, partner = (tail[edge], head[edge]) if side else (head[edge], tail[edge])
            which, key = 2 * own + valued[partner], costs[edge] - bonus[partner]
            at = lists.first[which]
            if key < lists.key[at]:
                while at + 1 < lists.first[which + 1] and key < lists.key[at + 1]:
                    lists.key[at], lists.edge[at] = lists.key[at + 1], lists.edge[at + 1]
                    at += 1
                lists.key[at], lists.edge[at] = key, edge


def edges_near_prizes(problem: Problem) -> Longs:
    """Those between prized nodes, and for each such node the cheapest way to another through one
    node without a prize, if that costs less than a tree."""
    network, prized = problem.network, problem.prizes > 0
    kept, (least, best) = np.zeros(len(problem.costs), np.bool_), np.full((2, network.size), np.inf)
    onward, first = np.full((2, network.size), -1, np.int32)
    ways = _Ways(least, onward, best, first, np.empty(len(kept) + 1, np.int32))
    _find_ways(network.tail, network.head, problem.costs, prized, ways, kept)
    own = np.flatnonzero(best < (np.inf if problem.omega is None else problem.omega))
    kept[first[own]] = True
    kept[onward[network.tail[first[own]] + network.head[first[own]] - own]] = True
    return np.flatnonzero(kept)


class _Ways(NamedTuple):
    least: Floats  # by node without a prize: its cheapest edge to a prized one
    onward: Ints
    best: Floats  # by prized node: its cheapest way, and the first edge of that
    first: Ints
    listed: Ints  # the edges with a prized end


@kernel
def _find_ways(
    tail: Ints, head: Ints, costs: Floats, prized: Flags, ways: _Ways, inner: Flags
) -> None:
    count = 0
    for edge in range(len(costs)):
        ways.listed[count] = edge
        count += prized[tail[edge]] | prized[head[edge]]
    for turn in range(2):
        for at in range(count):
            edge = ways.listed[at]
            own = tail[edge] if prized[tail[edge]] else head[edge]
            outer = tail[edge] + head[edge] - own
            if prized[outer]:
                inner[edge] = True
            elif turn == 0 and costs[edge] <= ways.least[outer]:
                ways.least[outer], ways.onward[outer] = costs[edge], edge
            elif turn == 1 and edge != ways.onward[outer]:
                length = costs[edge] + ways.least[outer]
                if length <= ways.best[own]:
                    ways.best[own], ways.first[own] = length, edge
