"""With no bound on depth, the best forest is a minimum spanning one, less its dear edges."""

import numpy as np

from ..base.arrays import Flags, Floats, Ints
from ..graph.adjacency import fewest_hops, undirected_adjacency
from ..kernels.compiled import kernel
from ..kernels.disjoint_sets import leader_of
from .distances import Edges


def cheapest_forest(size: int, edges: Edges) -> Edges:
    """Find the minimum spanning forest's edges, by rising cost."""
    order = np.argsort(edges.cost, kind="stable")
    kept = order[_joined(size, edges.tail[order], edges.head[order])[0]]
    return Edges(edges.tail[kept], edges.head[kept], edges.cost[kept])


def _joined(size: int, tail: Ints, head: Ints) -> tuple[Flags, Ints]:
    joins, leader = np.zeros(len(tail), np.bool_), np.arange(size, dtype=np.int32)
    _join(tail, head, joins, leader)
    return joins, leader


@kernel
def _join(tail: Ints, head: Ints, joins: Flags, leader: Ints) -> None:
    for edge in range(len(tail)):
        one, two = leader_of(leader, tail[edge]), leader_of(leader, head[edge])
        joins[edge], leader[one] = one != two, two
    for node in range(len(leader)):
        leader[node] = leader_of(leader, node)


def centred(size: int, forest: Edges, count: int) -> tuple[Ints, Floats, Ints]:
    """Root each tree of the first `count` edges at its centre. Gives parents, costs and depths."""
    tail, head, cost = forest.tail[:count], forest.head[:count], forest.cost[:count]
    graph, tree = undirected_adjacency(size, tail, head, cost), _joined(size, tail, head)[1]

    def least_in_each(values: Ints) -> Ints:
        order = np.lexsort((values, tree))
        return order[np.unique(tree[order], return_index=True)[1]].astype(np.int32)

    anywhere = fewest_hops(graph, np.unique(tree))[0]
    one_end = fewest_hops(graph, least_in_each(-anywhere))[0]
    other_end = fewest_hops(graph, least_in_each(-one_end))[0]
    depth, back = fewest_hops(graph, least_in_each(np.maximum(one_end, other_end)))
    parents = np.append(graph.neighbor, -1)[back].astype(np.int32)
    return parents, np.append(graph.cost_out, 0)[back], depth
