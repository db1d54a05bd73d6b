"""Three ways to a spanning forest, from which `selection` then takes the best subtrees."""

import numpy as np

from ..base.arrays import Flags, Floats, Ints
from ..graph.adjacency import Adjacency
from ..kernels.compiled import helper, inlined, wide
from ..kernels.heap import clear, pop, push
from ..steiner.model.instance import OUT, TOP
from .selection import Buffers, Spanning


@inlined
def _hang(graph: Adjacency, forest: Spanning, node: int, slot: int) -> None:
    """Hang the neighbour in this slot from the node."""
    other = graph.neighbor[slot]
    forest.parent[other], forest.edge[other] = node, graph.link[slot]
    forest.cost[other] = graph.cost_out[slot]


@helper
def span_covered(graph: Adjacency, covered: Flags, root: int, forest: Spanning) -> None:
    forest.parent[:] = OUT
    done = size = 0
    for turn in range(-1, len(forest.parent)):
        top = max(root, 0) if turn < 0 else turn
        if forest.parent[top] == OUT:
            forest.parent[top], forest.order[size] = TOP, top
            size += 1
        while done < size:
            node = wide(forest.order[done])
            done += 1
            for slot in range(graph.first[node], graph.first[node + 1]):
                if covered[graph.link[slot]] and forest.parent[graph.neighbor[slot]] == OUT:
                    _hang(graph, forest, node, wide(slot))
                    forest.order[size] = graph.neighbor[slot]
                    size += 1


@helper
def span_around(
    graph: Adjacency, prizes: Floats, via: Ints, root: int, forest: Spanning, scratch: Buffers
) -> Spanning:
    """Grow Prim's tree among the chosen nodes, and Dijkstra's as far beyond as prizes pay."""
    heap, distance, size, reach = scratch.heap, scratch.worth, 0, 0.0
    for node in range(len(via)):
        distance[node], forest.parent[node] = np.inf, TOP
        reach = max(reach, 2 * prizes[node] * (via[node] == OUT))
    for turn in range(-1, 2 * len(via)):
        top = max(root, 0) if turn < 0 else turn if turn < len(via) else turn - len(via)
        is_due = root >= 0 if turn < 0 else via[top] != OUT if turn < len(via) else prizes[top] > 0
        if is_due and distance[top] == np.inf:
            distance[top] = 0.0
            push(heap, top, 0.0)
        while heap.size[0]:
            node = wide(pop(heap))
            owed = max(distance[node] - prizes[node], 0.0) * (via[node] == OUT)
            forest.order[size], distance[node] = node, -np.inf
            size += 1
            for slot in range(graph.first[node], graph.first[node + 1]):
                other, far = wide(graph.neighbor[slot]), owed + graph.cost_out[slot]
                if far < distance[other] and (far < reach or via[other] != OUT):
                    distance[other] = far
                    _hang(graph, forest, node, wide(slot))
                    push(heap, other, far if via[other] != OUT else far + reach)
    return Spanning(forest.order[:size], forest.parent, forest.edge, forest.cost)


@helper
def join_by_paths(
    graph: Adjacency, prizes: Floats, via: Ints, start: int, joined: Ints, scratch: Buffers
) -> None:
    """Join the chosen prizes anew, each by its shortest path to those before it (Takahashi and
    Matsuyama 1980). `joined` is OUT for the nodes on no path."""
    heap, distance, before, left = scratch.heap, scratch.worth, scratch.above, 0
    for node in range(len(via)):
        distance[node], joined[node] = np.inf, OUT
        left += via[node] != OUT and (prizes[node] > 0 or via[node] == TOP)
    for turn in range(start, start + len(via)):
        top = turn if turn < len(via) else turn - len(via)
        if via[top] != OUT and (prizes[top] > 0 or via[top] == TOP) and joined[top] == OUT:
            before[top] = top
            push(heap, top, 0.0)
        while heap.size[0] and left:
            node = wide(pop(heap))
            if joined[node] == OUT and via[node] != OUT and (prizes[node] > 0 or via[node] == TOP):
                left -= 1
                while joined[node] == OUT:
                    joined[node], distance[node] = TOP, 0.0
                    push(heap, node, 0.0)
                    node = wide(before[node])
                continue
            for slot in range(graph.first[node], graph.first[node + 1]):
                other, far = wide(graph.neighbor[slot]), distance[node] + graph.cost_out[slot]
                if far < distance[other]:
                    distance[other], before[other] = far, node
                    push(heap, other, far)
    clear(heap)
