"""A depth bound as a directed instance without one (Gouveia, Simonetti and Uchoa 2011).

Each node has a copy on each level that it can usefully lie on, and arcs lead one level down. A
valued node also has a sink, which holds its prize and which each of its copies reaches for free.
"""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Flags, Ints, Longs, positions
from ...graph.adjacency import Adjacency, Links, fewest_hops, merge_links
from .instance import FREE, OUT, TOP, Instance, Tree, new_instance, parents_first, pruned, seedling

MOST_LAYERED_SLOTS = 20_000_000  # about 3 GB


def _ranges(begin: Longs | Ints, count: Longs) -> tuple[Longs, Longs]:
    """For each i, the numbers from `begin[i]` on, `count[i]` of them; each beside its i."""
    which = np.repeat(np.arange(len(count)), count)
    return which, np.arange(len(which)) + (begin - (np.cumsum(count) - count))[which]


@dataclass(frozen=True, eq=False)
class Levels:
    """Where the nodes and arcs of an instance can lie."""

    lowest: Longs  # by node
    count: Longs
    slots: Longs  # of the arcs, each into its slot's owner
    arc_lowest: Longs  # the least level of an arc's head
    arc_count: Longs

    @property
    def layered_slots(self) -> int:
        return 2 * int(self.arc_count.sum() + self.count.sum())


def find_levels(instance: Instance, depth: int, arcs: Flags) -> Levels:
    """For trees of the `arcs` (by slot) whose leaves are valued."""
    cost_in = np.where(arcs, instance.graph.cost_in, np.inf)
    graph = instance.graph._replace(cost_in=cost_in, cost_out=cost_in[instance.graph.twin])
    above = fewest_hops(graph, positions(instance.starts))[0].astype(np.int64)
    below = fewest_hops(graph, positions(instance.valued), against=True)[0]
    highest = np.where((above < 0) | (below < 0), -1, depth - below).astype(np.int64)
    if instance.root != FREE:
        highest[instance.root] = 0
    slots = np.flatnonzero(cost_in < np.inf)
    tail, head = graph.neighbor[slots], graph.neighbor[graph.twin[slots]]
    first = np.maximum(above[tail] + 1, above[head])
    count = np.minimum(highest[tail] + 1, highest[head]) - first + 1
    count[above[tail] < 0] = 0
    nodes = np.where(above < 0, 0, highest - above + 1).clip(0)
    return Levels(above, nodes, slots, first, count.clip(0))


@dataclass(frozen=True, eq=False)
class Layered:
    instance: Instance
    flat: Instance
    origin: Longs  # by node of `instance`: the node of `flat`
    level: Longs  # of each copy; the sinks come after the copies
    copy_at_zero: Longs  # by node of `flat`: add a level to get that copy
    sink: Longs

    def embed(self, tree: Tree) -> Tree:
        """The same tree in layers. Its arcs must have been kept."""
        nodes, depth = parents_first(self.flat.graph, tree.up)
        up = np.full(self.instance.size, OUT, np.int32)
        copy, children = self.copy_at_zero + depth, nodes[1:]
        valued = nodes[self.flat.valued[nodes]]
        parents = copy[self.flat.graph.neighbor[tree.up[children]]]
        up[copy[nodes[:1]]] = TOP
        _hang_all(self.instance.graph, up, copy[children], parents)
        _hang_all(self.instance.graph, up, self.sink[valued], copy[valued])
        return pruned(self.instance, up)

    def flatten(self, tree: Tree) -> Tree:
        """Each node keeps the parent of its highest copy, so none gets deeper."""
        order, _ = parents_first(self.instance.graph, tree.up)
        if not len(order):
            return pruned(self.flat, np.full(self.flat.size, OUT, np.int32))
        copies = order[order < len(self.level)]
        copies = copies[np.argsort(self.level[copies], kind="stable")]
        copies = copies[np.unique(self.origin[copies], return_index=True)[1]]
        copies = copies[tree.up[copies] >= 0]
        up = seedling(self.flat, int(self.origin[order[0]]))
        parents = self.origin[self.instance.graph.neighbor[tree.up[copies]]]
        _hang_all(self.flat.graph, up, self.origin[copies], parents)
        return pruned(self.flat, up)


def _hang_all(graph: Adjacency, up: Ints, children: Longs, parents: Longs) -> None:
    degree = graph.first[children + 1] - graph.first[children]
    which, slots = _ranges(graph.first[children], degree.astype(np.int64))
    found = graph.neighbor[slots] == parents[which]
    up[children[which[found]]] = slots[found]


def layered(flat: Instance, levels: Levels) -> Layered:
    graph, toll = flat.graph, np.maximum(-flat.prize, 0)
    origin, level = _ranges(levels.lowest, levels.count)
    copy_at_zero = np.cumsum(levels.count) - levels.count - levels.lowest
    valued = np.flatnonzero(flat.valued)
    sink = len(origin) + np.cumsum(flat.valued) - 1

    which, head_level = _ranges(levels.arc_lowest, levels.arc_count)
    slots, paying = levels.slots[which], np.flatnonzero(flat.valued[origin])
    tail = np.append(copy_at_zero[graph.neighbor[slots]] + head_level - 1, paying)
    head = copy_at_zero[graph.neighbor[graph.twin[slots]]] + head_level
    head = np.append(head, sink[origin[paying]])
    cost = np.append(graph.cost_in[slots], np.zeros(len(paying)))
    arcs = Links(tail.astype(np.int32), head.astype(np.int32), cost, np.full(len(cost), np.inf))

    instance = new_instance(
        merge_links(len(origin) + len(valued), arcs)[0],
        prize=np.append(-(toll * ~flat.required)[origin], np.maximum(flat.prize[valued], 0)),
        required=np.append(np.zeros(len(origin), np.bool_), flat.required[valued]),
        starts=np.append(level == 0, np.zeros(len(valued), np.bool_)),
        root=FREE if flat.root == FREE else int(copy_at_zero[flat.root]),
        offset=flat.offset + float(toll[flat.required].sum()),
    )
    return Layered(instance, flat, np.append(origin, valued), level, copy_at_zero, sink)
