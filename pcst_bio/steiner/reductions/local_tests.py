"""Reduction tests that need no bound. Each keeps an optimal tree.

Most edit a copy of the adjacency in place. A deleted slot has the neighbour GONE.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...base.arrays import Flags, Floats, Ints
from ...graph.adjacency import Adjacency
from ...kernels.clock import Budget
from ...kernels.compiled import helper, inlined, kernel, wide
from ...kernels.heap import Heap, clear, new_heap, pop, push
from ..model.instance import FREE, Instance

GONE = -1


class Editing(NamedTuple):
    """A required node's prize here is mere bookkeeping for what has been merged into it."""

    graph: Adjacency
    prize: Floats
    required: Flags
    alive: Flags  # by node
    # Nodes, then links: the item whose being chosen stands for this one's. At first, itself.
    holder: Ints


@inlined
def _cut(graph: Adjacency, slot: int) -> None:
    graph.neighbor[slot] = graph.neighbor[graph.twin[slot]] = GONE


@inlined
def _value(editing: Editing, node: int) -> float:
    return np.inf if editing.required[node] else editing.prize[node]


class Detours(NamedTuple):
    """By node, for the search from one source."""

    direct: Ints  # the source's slot for it
    seen: Ints
    tail: Floats  # the dearest stretch that ends at it
    peak: Floats  # the dearest of all on the way to it
    heap: Heap


def new_detours(size: int) -> Detours:
    direct, seen = np.full((2, size), -1, np.int32)
    tail, peak = np.empty((2, size))
    return Detours(direct, seen, tail, peak, new_heap(size))


@kernel
def drop_long_links(editing: Editing, patience: int, detours: Detours) -> int:
    """Delete each undirected link that has a detour of which no stretch, net of its inner
    prizes, costs more (the special distance test; Uchoa 2006). Returns the slots scanned.
    """
    direct, seen, tail, peak, heap = detours
    graph, work = editing.graph, 0
    for source in range(len(seen)):
        begin, end = graph.first[source], graph.first[source + 1]
        reached, settled, radius = 2 * source, 2 * source + 1, 0.0
        seen[source] = settled
        for slot in range(begin, end):
            node = graph.neighbor[slot]
            if node != GONE:
                radius = graph.cost_out[slot]
                peak[node] = radius
                tail[node] = max(radius - _value(editing, node), 0.0)
                direct[node], seen[node] = slot, reached
                push(heap, node, tail[node])
        scans = patience + 2 * (end - begin)
        work += scans
        while heap.size[0] and scans > 0:
            node = pop(heap)
            seen[node] = settled
            for slot in range(graph.first[node], graph.first[node + 1]):
                other, stretch = graph.neighbor[slot], tail[node] + graph.cost_out[slot]
                scans -= 1
                if stretch > radius or scans < 0:
                    break
                if other == GONE or seen[other] == settled:
                    continue
                highest, rest = max(peak[node], stretch), max(stretch - _value(editing, other), 0.0)
                link = direct[other]
                is_linked = begin <= link < end and graph.neighbor[link] != GONE
                if is_linked and highest <= graph.cost_out[link]:
                    _cut(graph, link)
                elif is_linked or (seen[other] == reached and rest >= tail[other]):
                    continue
                seen[other], peak[other] = reached, highest
                if heap.place[other] < 0 or rest < heap.keys[heap.place[other]]:
                    push(heap, other, rest)
                tail[other] = rest
        work -= scans
        clear(heap)
    return work


@helper
def _absorb(editing: Editing, keeper: int, node: int, slot: int, cost: float) -> None:
    """Merge `node` and its link `slot`, of that cost, into `keeper`."""
    editing.prize[keeper] += editing.prize[node] - cost
    editing.required[keeper] |= editing.required[node]
    editing.alive[node] = False
    editing.holder[node] = editing.holder[len(editing.alive) + editing.graph.link[slot]] = keeper
    _cut(editing.graph, slot)


@kernel
def drop_thin_nodes(
    editing: Editing, root: int, lone_worth: float, degree: Ints, stack: Ints
) -> None:
    """Remove dead ends, and replace nodes that can only be passed through by a link.

    `root`, if any, stays. So does a node worth more than `lone_worth`: it may be a tree by itself.
    """
    graph, prize, size = editing.graph, editing.prize, 0
    for node in range(len(degree)):
        degree[node] = 0
        for slot in range(graph.first[node], graph.first[node + 1]):
            degree[node] += graph.neighbor[slot] != GONE
        if degree[node] <= 2:
            stack[size] = node
            size += 1
    while size:
        size -= 1
        node = wide(stack[size])
        if not editing.alive[node] or node == root or prize[node] > lone_worth:
            continue
        one, two = -1, -1
        for slot in range(graph.first[node], graph.first[node + 1]):
            if graph.neighbor[slot] != GONE:
                one, two = slot, one
        if one < 0:
            editing.alive[node] = editing.required[node]
        elif two < 0:
            keeper = wide(graph.neighbor[one])
            if _value(editing, node) > graph.cost_in[one]:
                _absorb(editing, keeper, node, one, graph.cost_in[one])
            else:
                editing.alive[node] = editing.required[node]
                _cut(graph, one)
            degree[keeper] -= 1
            if degree[keeper] <= 2:
                stack[size] = keeper
                size += 1
        elif graph.neighbor[one] != graph.neighbor[two]:
            cheaper_entry = min(graph.cost_in[one], graph.cost_in[two])
            if _value(editing, node) <= cheaper_entry:
                _splice(editing, node, one, two)


@helper
def _splice(editing: Editing, node: int, one: int, two: int) -> None:
    graph, nodes = editing.graph, len(editing.alive)
    left, right = graph.twin[one], graph.twin[two]
    rightward = graph.cost_in[one] - editing.prize[node] + graph.cost_out[two]
    leftward = graph.cost_in[two] - editing.prize[node] + graph.cost_out[one]
    if graph.cost_in[one] == graph.cost_out[one] and graph.cost_in[two] == graph.cost_out[two]:
        leftward = rightward  # Rounding must not make an undirected link directed.
    graph.cost_out[left] = graph.cost_in[right] = rightward
    graph.cost_in[left] = graph.cost_out[right] = leftward
    graph.neighbor[left], graph.neighbor[right] = graph.neighbor[two], graph.neighbor[one]
    graph.twin[left], graph.twin[right] = right, left
    editing.holder[node] = editing.holder[nodes + graph.link[two]] = nodes + graph.link[one]
    graph.link[right] = graph.link[one]
    graph.neighbor[one] = graph.neighbor[two] = GONE
    editing.alive[node] = False


@kernel
def contract_links(editing: Editing, grown: Flags) -> None:
    """Contract each undirected link that is the cheapest at one end, and that the prize of
    either end pays for: a tree that has one end loses nothing by having the link.

    Links of a merged node are left in place, to be followed through `holder`.
    """
    graph = editing.graph
    for node in range(len(grown)):
        if not editing.alive[node] or grown[node]:  # A grown node has links that are not its own.
            continue
        best, least, keeper = -1, np.inf, -1
        for slot in range(graph.first[node], graph.first[node + 1]):
            other, cost = wide(graph.neighbor[slot]), graph.cost_out[slot]
            if other == GONE or cost > least:
                continue
            while not editing.alive[other]:
                other = editing.holder[other]
            if cost < least:
                best, least = -1, cost
            if min(_value(editing, node), _value(editing, other)) >= cost:
                best, keeper = slot, other
        if best >= 0:
            _absorb(editing, keeper, node, best, least)
            grown[keeper] = True


def with_implied_terminals(instance: Instance, cutoff: float, budget: Budget) -> Instance:
    """Require the nodes whose prize pays for a path from any good tree.

    The instance keeps its nodes and slots, and a best tree if that costs less than `cutoff`.
    A free tree gets its largest prize as a root, if no such tree can keep away from that.
    """
    if instance.depth is not None or not (instance.rerootable or instance.root != FREE):
        return instance
    root, required = instance.root, instance.required.copy()
    if root == FREE:
        root = int(instance.prize.argmax())
        required[root] = True
        distance = _distances(instance, required, 0.0, instance.prize[root], budget)
        if instance.offset + instance.prize[distance < np.inf].clip(0).sum() < cutoff:
            return instance
    _distances(instance, required, 1.0, instance.prize[~required].max(initial=0.0), budget)
    prize = np.where(required, np.minimum(instance.prize, 0), instance.prize)
    return replace(instance, prize=prize, required=required).rooted_at(root)


def _distances(
    instance: Instance, required: Flags, share: float, radius: float, budget: Budget
) -> Floats:
    distance, heap = np.where(required, 0.0, np.inf), new_heap(instance.size)
    prizes = share * instance.prize.clip(0), np.maximum(-instance.prize, 0)
    work = _reach(instance.graph, *prizes, radius, required, distance, heap)
    budget.spend(2e4 + 30 * instance.size + 3 * work)
    return distance


@kernel
def _reach(
    graph: Adjacency,
    prize: Floats,
    toll: Floats,
    radius: float,
    required: Flags,
    distance: Floats,
    heap: Heap,
) -> int:
    """Search from the required nodes, which gain each node whose prize covers its distance."""
    work = 0
    for node in range(len(distance)):
        if required[node]:
            push(heap, node, 0.0)
    while heap.size[0]:
        node = pop(heap)
        work += 15
        for slot in range(graph.first[node], graph.first[node + 1]):
            other = graph.neighbor[slot]
            work += 1
            reached = distance[node] + graph.cost_out[slot] + toll[other]
            if reached <= radius and reached < distance[other]:
                if prize[other] > 0 and prize[other] >= reached:
                    required[other], reached = True, 0.0
                distance[other] = reached
                push(heap, other, reached)
    return work
