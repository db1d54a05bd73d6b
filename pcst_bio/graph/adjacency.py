"""The forms of a network that kernels walk, and searches for paths in them.

All edges between two nodes become one link, with the least cost in each direction. A link
has a slot at each end. A node's slots are contiguous, cheapest link first.
"""

from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Flags, Floats, Ints, Longs
from ..kernels.compiled import kernel
from ..kernels.heap import Heap, new_heap, pop, push
from .network import Network


class Links(NamedTuple):
    """Pairs of nodes, with the cost of each direction: infinite where it is closed."""

    tail: Ints
    head: Ints
    forward: Floats
    backward: Floats

    def take(self, which: Ints | Flags) -> "Links":
        forward = self.forward[which]
        backward = forward if self.backward is self.forward else self.backward[which]
        return Links(self.tail[which], self.head[which], forward, backward)


class Adjacency(NamedTuple):
    """Node v owns the slots `first[v]` to `first[v + 1]`. The other arrays are by slot."""

    first: Ints
    neighbor: Ints
    twin: Ints  # the same link's slot at the neighbour
    link: Ints
    cost_out: Floats  # from the owner to the neighbour
    cost_in: Floats


def join_links(*parts: Links) -> Links:
    is_symmetric = all(part.backward is part.forward for part in parts)
    columns = list(zip(*parts, strict=True))[: 4 - is_symmetric]
    joined: list[Any] = [np.concatenate(column) for column in columns]
    return Links(joined[0], joined[1], joined[2], joined[-1])


def merge_links(nodes: int, edges: Links) -> tuple[Links, Ints, Ints]:
    """Sort edges by cost, merge parallel ones, and drop self-loops and closed edges.

    Also returns, for each link, the edge that gave its forward and its backward cost.
    """
    count, is_symmetric = len(edges.tail), edges.backward is edges.forward
    order = stable_order(edges.forward if is_symmetric else np.minimum(*edges[2:]))
    tail, head, forward = np.empty(count, np.int32), np.empty(count, np.int32), np.empty(count)
    links = Links(tail, head, forward, forward if is_symmetric else np.empty(count))
    origins = order, order if is_symmetric else np.empty(count, np.int32)
    ends, seen = np.zeros((2, nodes + 1), np.int32)
    count = _merge(edges, links, origins, ends, np.empty(2 * count, np.int32), seen)
    forward, backward = links.forward[:count], links.backward[:count]
    if is_symmetric or np.array_equal(forward, backward):
        backward = forward
    links = Links(tail[:count], head[:count], forward, backward)
    return links, origins[0][:count], origins[1][:count]


@kernel
def _merge(
    edges: Links, links: Links, origins: tuple[Ints, Ints], ends: Ints, entries: Ints, seen: Ints
) -> int:
    """Sort the edges by their lower node, and then compare those of each node among themselves.

    The first of `origins` comes with the edges' order. Returns the number of links.
    """
    count = 0
    for edge in origins[0]:
        tail, head = edges.tail[edge], edges.head[edge]
        if tail != head and min(edges.forward[edge], edges.backward[edge]) < np.inf:
            links.tail[count], links.head[count] = tail, head
            links.forward[count], links.backward[count] = edges.forward[edge], edges.backward[edge]
            origins[0][count] = origins[1][count] = edge
            ends[min(tail, head) + 1] += 1
            count += 1
    for node in range(1, len(ends)):
        ends[node] += ends[node - 1]
    for link in range(count):
        low, high = min(links.tail[link], links.head[link]), max(links.tail[link], links.head[link])
        entries[2 * ends[low]], entries[2 * ends[low] + 1] = high, link
        ends[low] += 1
    begin, first_gone = 0, count
    for low in range(len(ends) - 1):
        for at in range(begin, ends[low]):
            high, link = entries[2 * at], entries[2 * at + 1]
            if seen[high] <= begin:
                seen[high] = at + 1
                continue
            kept = entries[2 * seen[high] - 1]
            forward, backward = links.forward[link], links.backward[link]
            if links.tail[link] != links.tail[kept]:
                forward, backward = backward, forward
            if forward < links.forward[kept]:
                links.forward[kept], origins[0][kept] = forward, origins[0][link]
            if backward < links.backward[kept]:
                links.backward[kept], origins[1][kept] = backward, origins[0][link]
            links.tail[link], first_gone = -1, min(first_gone, link)
        begin = ends[low]
    to = first_gone
    for link in range(first_gone, count):
        if links.tail[link] >= 0:
            links.tail[to], links.head[to] = links.tail[link], links.head[link]
            links.forward[to], links.backward[to] = links.forward[link], links.backward[link]
            origins[0][to], origins[1][to] = origins[0][link], origins[1][link]
            to += 1
    return to


def build_adjacency(nodes: int, links: Links) -> Adjacency:
    """The slots of merged, sorted links."""
    slots = 2 * len(links.tail)
    neighbor, twin, link = np.empty((3, slots), np.int32)
    cost_out = np.empty(slots)
    cost_in = cost_out if links.backward is links.forward else np.empty(slots)
    graph = Adjacency(np.zeros(nodes + 1, np.int32), neighbor, twin, link, cost_out, cost_in)
    _fill(graph, links)
    return graph


def undirected_adjacency(nodes: int, tail: Ints, head: Ints, costs: Floats) -> Adjacency:
    """The slots of edges in any order, with each open both ways."""
    return build_adjacency(nodes, merge_links(nodes, Links(tail, head, costs, costs))[0])


@kernel
def _fill(graph: Adjacency, links: Links) -> None:
    first = graph.first
    for link in range(len(links.tail)):
        first[links.tail[link]] += 1
        first[links.head[link]] += 1
    for node in range(1, len(first)):
        first[node] += first[node - 1]
    for link in range(len(links.tail) - 1, -1, -1):
        tail, head = links.tail[link], links.head[link]
        first[tail] -= 1
        first[head] -= 1
        here, there = first[tail], first[head]
        graph.neighbor[here], graph.neighbor[there] = head, tail
        graph.twin[here], graph.twin[there] = there, here
        graph.link[here] = graph.link[there] = link
        graph.cost_out[here] = graph.cost_in[there] = links.forward[link]
        graph.cost_in[here] = graph.cost_out[there] = links.backward[link]


def fewest_hops(graph: Adjacency, sources: Ints, *, against: bool = False) -> tuple[Ints, Ints]:
    """Breadth-first search along open directions, or `against` them.

    Returns each node's hops (-1 if it is not reached) and its slot towards the sources.
    """
    hops, back, queue = np.full((3, len(graph.first) - 1), -1, np.int32)
    _search(graph, graph.cost_in if against else graph.cost_out, sources, hops, back, queue)
    return hops, back


@kernel
def _search(
    graph: Adjacency, cost: Floats, sources: Ints, hops: Ints, back: Ints, queue: Ints
) -> None:
    done, size = 0, 0
    for node in sources:
        hops[node] = 0
        queue[size] = node
        size += 1
    while done < size:
        node = queue[done]
        done += 1
        for slot in range(graph.first[node], graph.first[node + 1]):
            other = graph.neighbor[slot]
            if hops[other] < 0 and cost[slot] < np.inf:
                hops[other] = hops[node] + 1
                back[other] = graph.twin[slot]
                queue[size] = other
                size += 1


class Incidence(NamedTuple):
    """Node v owns the slots `first[v]` to `first[v + 1]`. A self-loop has none."""

    first: Ints
    neighbor: Ints
    edge: Ints

    def slots(self, node: int) -> slice:
        return slice(self.first[node], self.first[node + 1])


def incidence_of(network: Network) -> Incidence:
    neighbor, edge = np.empty((2, 2 * len(network.tail)), np.int32)
    first = np.zeros(network.size + 1, np.int32)
    _list(network.tail, network.head, Incidence(first, neighbor, edge))
    return Incidence(first, neighbor[: first[-1]], edge[: first[-1]])


@kernel
def _list(tail: Ints, head: Ints, lists: Incidence) -> None:
    first = lists.first
    for edge in range(len(tail)):
        first[tail[edge]] += tail[edge] != head[edge]
        first[head[edge]] += tail[edge] != head[edge]
    for node in range(1, len(first)):
        first[node] += first[node - 1]
    for edge in range(len(tail) - 1, -1, -1):
        one, two = tail[edge], head[edge]
        if one != two:
            first[one] -= 1
            first[two] -= 1
            lists.neighbor[first[one]], lists.edge[first[one]] = two, edge
            lists.neighbor[first[two]], lists.edge[first[two]] = one, edge


def step_costs(graph: Incidence, costs: Floats, leaving: Floats, entering: Floats) -> Floats:
    """By slot: its edge's cost, with the tolls for leaving its owner and entering its neighbour."""
    steps = np.empty(len(graph.edge))
    _add_tolls(graph, costs, leaving, entering, steps)
    return steps


@kernel
def _add_tolls(
    graph: Incidence, costs: Floats, leaving: Floats, entering: Floats, steps: Floats
) -> None:
    for node in range(len(leaving)):
        for slot in range(graph.first[node], graph.first[node + 1]):
            steps[slot] = max(
                costs[graph.edge[slot]] + leaving[node] + entering[graph.neighbor[slot]], 0.0
            )


class Paths(NamedTuple):
    """By node."""

    cost: Floats
    before: Ints  # -1 at a source, and where there is no path
    source: Ints


def against_direction(network: Network, graph: Incidence) -> Flags:
    """Flag the slots that would take a directed edge from its head to its tail."""
    return network.directed[graph.edge] & (network.head[graph.edge] != graph.neighbor)


def cheapest_paths(graph: Incidence, steps: Floats, starting: Floats) -> Paths:
    """`steps` are by slot, away from its owner. A path may begin at any node, for `starting`."""
    size = len(starting)
    source = np.where(starting < np.inf, np.arange(size), -1).astype(np.int32)
    paths = Paths(starting.astype(np.float64), np.full(size, -1, np.int32), source)
    _cheapest_first(graph, steps, paths, new_heap(size))
    return paths


@kernel
def _cheapest_first(graph: Incidence, steps: Floats, paths: Paths, heap: Heap) -> None:
    cost, before, source = paths
    for node in range(len(cost)):
        if cost[node] < np.inf:
            push(heap, node, cost[node])
    while heap.size[0]:
        node = pop(heap)
        for slot in range(graph.first[node], graph.first[node + 1]):
            other, reached = graph.neighbor[slot], cost[node] + steps[slot]
            if reached < cost[other]:
                cost[other], before[other], source[other] = reached, node, source[node]
                push(heap, other, reached)


def stable_order(values: Floats) -> Ints:
    """Do `np.argsort(values, kind="stable")` several times as fast, for values of 0 or more."""
    keys, order = np.empty(len(values), np.int64), np.empty(len(values), np.int32)
    low_bits = (1 << len(values).bit_length()) - 1
    if _keys(values.view(np.int64), low_bits, keys):
        keys.sort()
    if _positions(values, keys, low_bits, order):
        return order
    return order[np.argsort(values[order], kind="stable")]  # It is quick on what is nearly sorted.


@kernel
def _keys(bits: Longs, low_bits: int, keys: Longs) -> bool:
    """Each value's position takes the place of its last bits. Returns whether they need sorting."""
    falls = False
    for at in range(len(bits)):
        keys[at] = bits[at] & 0x7FFFFFFFFFFFFFFF & ~low_bits | at
    for at in range(1, len(bits)):
        falls |= keys[at] < keys[at - 1]
    return falls


@kernel
def _positions(values: Floats, keys: Longs, low_bits: int, order: Ints) -> bool:
    """Returns whether the values are in order, to their last bits."""
    falls, last = False, 0.0
    for at in range(len(keys)):
        order[at] = keys[at] & low_bits
        falls |= values[order[at]] < last
        last = values[order[at]]
    return not falls


def spans(first: Ints, nodes: Longs) -> tuple[Longs, Longs]:
    """List the slots of these nodes, and each slot's node."""
    counts = np.diff(first)[nodes]
    slots = np.arange(counts.sum()) + np.repeat(first[nodes] - np.cumsum(counts) + counts, counts)
    return slots, np.repeat(nodes, counts)
