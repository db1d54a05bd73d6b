"""Building a tree by the shortest-path heuristic (Takahashi and Matsuyama 1980).

It allows for prizes and a depth bound. Reduced costs or greedy stars may guide it, and a minimum
spanning tree of its nodes finishes it.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Flags, Floats, Ints, positions
from ...graph.adjacency import Adjacency, fewest_hops
from ...kernels.clock import Budget
from ...kernels.compiled import kernel, wide
from ...kernels.disjoint_sets import leader_of
from ...kernels.heap import Heap, new_heap, pop, push
from ..bounds.dual_ascent import Dual, outward
from ..model.instance import (
    FREE,
    OUT,
    TOP,
    Instance,
    Tree,
    parents_first,
    pruned,
    seedling,
    typical_cost,
)

_SETTLED = 0.005  # the share of a tree's nodes that may have changed in the last round


class _Labels(NamedTuple):
    """The best known path from the tree to each node."""

    distance: Floats
    back: Ints
    hops: Ints


class _Goal(NamedTuple):
    """Where a tree is to grow, and how its paths are measured."""

    wanted: Flags
    length: Floats  # by slot
    credit: Floats  # by node
    limit: int  # of depth
    restart: bool  # whether a wanted node that is out of reach starts a tree


def grow(instance: Instance, up: Ints, wanted: Flags, length: Floats | None = None) -> Tree:
    """Extend the tree `up` to the wanted and the required nodes, nearest first, and prune it.

    `length` guides the search: one for each slot, in place of its outward cost. Without it,
    a path is credited with the prizes that it passes.
    """
    graph, wanted = instance.graph, wanted | instance.required
    _, hops = parents_first(graph, up)
    limit = instance.size if instance.depth is None else instance.depth
    up, labels = up.copy(), _Labels(np.empty(instance.size), np.empty_like(up), hops)
    credit = np.zeros(instance.size) if length is not None else instance.prize * ~wanted
    length = graph.cost_out if length is None else length
    # A free tree may lie in any component, so each one gets a top of its own.
    restart = instance.root == FREE and not instance.required.any()
    goal = _Goal(wanted, length, credit, limit, restart)
    _grow(graph, goal, up, labels, new_heap(instance.size))
    if instance.depth is not None and (instance.required & (up == OUT)).any():
        _force_required(instance, up, limit)
    return pruned(instance, up)


def growth_work(instance: Instance) -> float:
    return 2e5 + 200 * instance.size + 12 * instance.slots


def first_tree(instance: Instance) -> Tree:
    """A valid tree, quickly."""
    top = int(np.where(instance.starts, instance.prize, -np.inf).argmax())
    return grow(instance, seedling(instance, top), instance.valued)


@kernel
def _grow(graph: Adjacency, goal: _Goal, up: Ints, labels: _Labels, heap: Heap) -> None:
    wanted, length, credit, limit, restart = goal
    distance, back, hops = labels
    missing, next_top = 0, 0
    for node in range(len(up)):
        if 0 <= hops[node] <= limit:
            distance[node] = 0.0
            push(heap, node, -1.0)
        else:
            up[node], distance[node] = OUT, np.inf
            missing += wanted[node]
    while missing and (heap.size[0] or (restart and next_top < len(up))):
        if heap.size[0]:
            node = pop(heap)
        else:
            node = next_top
            next_top += 1
            if not wanted[node] or up[node] != OUT:
                continue
            up[node], hops[node], distance[node] = TOP, 0, 0.0
            missing -= 1
        if wanted[node] and up[node] == OUT:
            # Labels on the path may have changed since this one was set, so count again.
            step, depth = node, 0
            while up[step] == OUT:
                step = graph.neighbor[back[step]]
                depth += 1
            depth += hops[step]
            if depth > limit:
                continue
            step = node
            while up[step] == OUT:
                up[step], hops[step], distance[step] = back[step], depth, 0.0
                missing -= wanted[step]
                if step != node:
                    push(heap, step, -1.0)
                step = graph.neighbor[back[step]]
                depth -= 1
        if hops[node] >= limit:
            continue
        here = distance[node]
        for slot in range(graph.first[node], graph.first[node + 1]):
            other = graph.neighbor[slot]
            reached = here + max(length[slot] - credit[other], 0.0)
            if reached < distance[other]:
                distance[other] = reached
                back[other] = graph.twin[slot]
                hops[other] = hops[node] + 1
                push(heap, other, reached)


def _force_required(instance: Instance, up: Ints, limit: int) -> None:
    """Lay paths of fewest hops to missing required nodes. No node gets deeper by it."""
    hops, back = fewest_hops(instance.graph, positions(up == TOP))
    nodes = positions(instance.required & (up == OUT) & (hops <= limit))
    while len(nodes := nodes[hops[nodes] > 0]):
        up[nodes] = back[nodes]
        nodes = np.unique(instance.graph.neighbor[back[nodes]])


def span(instance: Instance, chosen: Flags, top: int) -> Tree:
    """The pruned minimum spanning tree of the chosen nodes that `top` reaches among them.

    It ignores the instance's depth bound.
    """
    up = np.empty(instance.size, np.int32)
    _prim(instance.graph, chosen, top, up, np.empty(instance.size), new_heap(instance.size))
    return pruned(instance, up)


def respan(instance: Instance, tree: Tree) -> Tree:
    """Alternate spanning and pruning while that helps."""
    while instance.depth is None and (chosen := tree.chosen).any():
        better = span(instance, chosen, tree.top)
        if not better.cost < tree.cost:
            break
        tree = better
        if np.count_nonzero(tree.chosen != chosen) <= _SETTLED * np.count_nonzero(chosen):
            break
    return tree


@kernel
def _prim(graph: Adjacency, chosen: Flags, top: int, up: Ints, nearest: Floats, heap: Heap) -> None:
    for node in range(len(up)):
        up[node], nearest[node] = OUT, np.inf if chosen[node] else -np.inf
    up[top] = TOP
    push(heap, top, 0.0)
    while heap.size[0]:
        node = pop(heap)
        nearest[node] = -np.inf
        for slot in range(graph.first[node], graph.first[node + 1]):
            other = graph.neighbor[slot]
            if graph.cost_out[slot] < nearest[other]:
                nearest[other] = graph.cost_out[slot]
                up[other] = graph.twin[slot]
                push(heap, other, nearest[other])


def guided_tree(instance: Instance, dual: Dual, budget: Budget) -> Tree:
    """Grow a tree along the arcs of least reduced cost, and among those the cheapest."""
    length = outward(instance.graph, dual.reduced, 1e-3)
    tops = np.where(dual.start_slack <= dual.start_slack.min(), instance.prize, -np.inf)
    budget.spend(growth_work(instance))
    tree = grow(instance, seedling(instance, int(tops.argmax())), instance.valued, length)
    return respan(instance, tree)


class _Parts(NamedTuple):
    inside: Flags
    leader: Ints
    worth: Floats  # by leader: what a link to the part may cost
    seen: Ints


def star_tree(instance: Instance, known: Tree) -> Tree:
    """Greedy stars, after Rayward-Smith (1983): first take the connectors that join the most parts.

    Where many costs are alike, reduced costs cannot tell the connectors apart, and this can. It is
    for an instance of undirected links. A path between two parts is priced at two links.
    """
    size, path = instance.size, 2 * typical_cost(instance, known)
    worth = np.where(instance.required, path, np.minimum(instance.prize, path))
    parts = _Parts(
        instance.valued.copy(), np.arange(size, dtype=np.int32), worth, np.zeros(size, np.int32)
    )
    _take_stars(instance.graph, parts, path, new_heap(size))
    tree = grow(instance, seedling(instance, known.top), parts.inside, instance.graph.cost_out)
    return respan(instance, tree)


@kernel
def _take_stars(graph: Adjacency, parts: _Parts, path: float, heap: Heap) -> None:
    """A star's gain only falls, so it is worked out again when its old one is the largest."""
    inside, leader, worth, seen = parts
    stamp, turn = 0, 0
    while turn < len(inside) or heap.size[0]:
        is_due = turn >= len(inside)
        node = pop(heap) if is_due else turn
        turn += 1
        if inside[node] and is_due:
            continue
        gain, stamp = worth[node] - path, stamp + 1
        reach = path / 2 if inside[node] else path
        end = graph.first[node]
        while end < graph.first[node + 1] and graph.cost_out[end] <= reach:
            if inside[graph.neighbor[end]]:
                part = leader_of(leader, wide(graph.neighbor[end]))
                if seen[part] != stamp:
                    seen[part], gain = stamp, gain + max(worth[part] - graph.cost_out[end], 0.0)
            end += 1
        if inside[node] or (is_due and gain > 0 and (not heap.size[0] or -gain <= heap.keys[0])):
            own = leader_of(leader, wide(node))
            for slot in range(graph.first[node], end):
                if inside[graph.neighbor[slot]]:
                    part = leader_of(leader, wide(graph.neighbor[slot]))
                    if worth[part] >= graph.cost_out[slot]:
                        leader[part], worth[own] = own, path
            inside[node] = True
        elif gain > 0:
            push(heap, node, -gain)
