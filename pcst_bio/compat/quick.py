"""A whole small solve in one kernel, so that threads never wait for Python.

Moats are grown until k clusters are left, and pruned strongly, which is the method of pcst_fast.
The chosen prizes are then joined anew from a few starts, and the best forest is kept.
"""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Flags, Floats, Ints, Longs
from ..graph.adjacency import Adjacency
from ..kernels.compiled import inlined, kernel
from ..kernels.heap import Heap, clear
from ..kernels.pairing_heap import NONE, PairingHeaps
from ..steiner.heuristics.goemans_williamson import MoatClusters, grow_moats
from ..steiner.model.instance import OUT
from .selection import Buffers, Spanning, select
from .spanning import join_by_paths, span_around, span_covered

_STARTS = 3  # With several trees each takes longer, so there is one fewer.
_INTS_A_NODE, _INTS_A_SLOT, _FLOATS_A_NODE, _FLOATS_A_SLOT = 10, 6, 4, 2


class Stated(NamedTuple):
    """pcst_fast's arguments, with the edges flat."""

    ends: Longs
    prizes: Floats
    costs: Floats
    root: int
    trees: int


def quick_forest(stated: Stated, start: Ints | None = None) -> tuple[Ints, float]:
    """Find each node's edge to its parent, TOP or OUT, and the prizes taken less the costs.

    That is NaN if a value is out of range. The nodes of a `start` stand in for the moats.
    """
    nodes, slots = len(stated.prizes), len(stated.ends)
    via = np.empty(nodes, np.int32) if start is None else start.copy()
    ints = np.empty(_INTS_A_NODE * nodes + _INTS_A_SLOT * slots + 2, np.int32)
    floats = np.empty(_FLOATS_A_NODE * nodes + _FLOATS_A_SLOT * slots)
    others = np.empty(2 * nodes, np.int64), np.empty(nodes + slots // 2, np.bool_)
    return via, _solve(*stated, start is not None, via, ints, floats, *others)


@inlined
def _in_range(ends: Longs, prizes: Floats, costs: Floats) -> bool:
    fine = True
    for node in ends:
        fine &= (node >= 0) & (node < len(prizes))
    for prize in prizes:
        fine &= (prize >= 0) & (prize < 1e250)
    for cost in costs:
        fine &= (cost >= 0) & (cost < 1e250)
    return fine


@inlined
def _link_up(ends: Longs, costs: Floats, graph: Adjacency) -> None:
    """Fill the slots. Parallel edges and self-loops stay, since no step here minds them."""
    first = graph.first
    first[:] = 0
    for node in ends:
        first[node] += 1
    for node in range(1, len(first)):
        first[node] += first[node - 1]
    for edge in range(len(costs) - 1, -1, -1):
        tail, head = ends[2 * edge], ends[2 * edge + 1]
        first[tail] -= 1
        one = first[tail]
        first[head] -= 1
        two = first[head]
        graph.neighbor[one], graph.twin[one], graph.link[one] = head, two, edge
        graph.neighbor[two], graph.twin[two], graph.link[two] = tail, one, edge
        graph.cost_out[one] = graph.cost_out[two] = costs[edge]


@inlined
def _start_moats(
    graph: Adjacency, prizes: Floats, root: int, clusters: MoatClusters, heaps: PairingHeaps
) -> None:
    for node in range(len(prizes)):
        clusters.of[node] = clusters.next_member[node] = node
        clusters.weight[node] = graph.first[node + 1] - graph.first[node] + 1
        clusters.events[node], clusters.clock[node] = NONE, 0.0
        clusters.growing[node] = prizes[node] > 0 and node != root
        clusters.spent_at[node] = -np.inf if node == root else prizes[node]
    for slot in range(len(heaps.key)):
        heaps.key[slot] = graph.cost_out[slot] / 2
        heaps.child[slot] = heaps.sibling[slot] = heaps.before[slot] = NONE


@kernel
def _solve(
    ends: Longs,
    prizes: Floats,
    costs: Floats,
    root: int,
    count: int,
    has_start: bool,
    via: Ints,
    ints: Ints,
    floats: Floats,
    longs: Longs,
    flags: Flags,
) -> float:
    n, m = len(prizes), len(ends)
    if not _in_range(ends, prizes, costs):
        return np.nan
    i, f = ints[6 * m :], floats[2 * m :]  # what is by node
    graph = Adjacency(
        i[: n + 1], ints[:m], ints[m : 2 * m], ints[2 * m : 3 * m], floats[:m], floats[:m]
    )
    heap = Heap(f[:n], i[n + 2 : 2 * n + 2], i[2 * n + 2 : 3 * n + 2], i[n + 1 : n + 2])
    i = i[3 * n + 2 :]
    forest = Spanning(i[:n], i[n : 2 * n], i[2 * n : 3 * n], f[n : 2 * n])
    rest = i[3 * n : 4 * n], i[4 * n : 5 * n], i[5 * n : 6 * n]
    scratch = Buffers(f[2 * n : 3 * n], f[3 * n : 4 * n], rest[0], rest[1], rest[2], heap)
    _link_up(ends, costs, graph)
    heap.size[0] = 0
    heap.place[:] = -1
    best = -1.0
    if not has_start:
        covered = flags[n:]
        covered[:] = False
        clusters = MoatClusters(
            rest[0], rest[1], longs[:n], longs[n:], flags[:n], scratch.worth, scratch.apart
        )
        heaps = PairingHeaps(
            floats[m : 2 * m], ints[3 * m : 4 * m], ints[4 * m : 5 * m], ints[5 * m : 6 * m]
        )
        _start_moats(graph, prizes, root, clusters, heaps)
        heap.keys[0] = np.inf
        grow_moats(graph, graph.cost_out, clusters, heaps, heap, covered, count if root < 0 else 0)
        clear(heap)
        span_covered(graph, covered, root, forest)
        best = select(forest, prizes, count, root, scratch, via, best)
    near = span_around(graph, prizes, via, root, forest, scratch)
    best, joined, start = select(near, prizes, count, root, scratch, via, best), i[6 * n :], 0
    for _ in range(_STARTS - 1 if count > 1 else _STARTS):
        while start < n and (via[start] == OUT or prizes[start] == 0):
            start += 1
        if start == n:
            break
        join_by_paths(graph, prizes, via, start, joined, scratch)
        near = span_around(graph, prizes, joined, root, forest, scratch)
        best, start = select(near, prizes, count, root, scratch, via, best), start + 1
    return best
