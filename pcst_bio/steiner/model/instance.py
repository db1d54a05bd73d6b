"""The one form that every solver works on: a single tree, rooted or free.

A forest is a tree below an extra node, whose links to the allowed roots cost omega. With the
instance come its trees: their cost, their shape, and strong pruning.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...base.arrays import Flags, Floats, Ints
from ...graph.adjacency import Adjacency, Links, build_adjacency
from ...kernels.compiled import kernel

FREE = -1  # the root of an instance whose tree may start at any of its `starts`
TOP = -1
OUT = -2


@dataclass(frozen=True, eq=False)
class Instance:
    """Minimise `offset` + link costs + positive prizes left out + negative prizes taken."""

    links: Links
    graph: Adjacency
    prize: Floats
    required: Flags  # includes the root
    starts: Flags
    root: int
    depth: int | None = None
    offset: float = 0.0

    @property
    def size(self) -> int:
        return len(self.prize)

    @property
    def slots(self) -> int:
        return len(self.graph.neighbor)

    @property
    def symmetric(self) -> bool:
        return self.links.backward is self.links.forward

    @property
    def rerootable(self) -> bool:
        """Whether a tree is as valid and as cheap from any of its nodes."""
        return self.symmetric and self.depth is None

    @cached_property
    def valued(self) -> Flags:
        """The nodes that a tree can gain by reaching."""
        return self.required | (self.prize > 0)

    @cached_property
    def empty_cost(self) -> float:
        """What it would cost to choose nothing."""
        return self.offset + float(np.maximum(self.prize, 0).sum())

    def rooted_at(self, root: int) -> "Instance":
        starts = np.zeros(self.size, np.bool_)
        starts[root] = True
        return replace(self, root=int(root), starts=starts, required=self.required | starts)


def new_instance(
    links: Links,
    prize: Floats,
    required: Flags,
    starts: Flags,
    root: int,
    depth: int | None = None,
    offset: float = 0.0,
) -> Instance:
    """An instance on merged, sorted links."""
    if links.backward is not links.forward and np.array_equal(links.backward, links.forward):
        links = links._replace(backward=links.forward)
    graph = build_adjacency(len(prize), links)
    instance = Instance(links, graph, prize, required, starts, FREE, depth, offset)
    return with_fewest_starts(instance) if root == FREE else instance.rooted_at(root)


def with_fewest_starts(instance: Instance) -> Instance:
    """A free tree that is as good from any of its nodes need not try them all."""
    if instance.root != FREE or not instance.rerootable:
        return instance
    if not instance.required.any():
        return replace(instance, starts=instance.valued)
    degree = np.diff(instance.graph.first)
    return instance.rooted_at(int(np.where(instance.required, degree, -1).argmax()))


class Tree(NamedTuple):
    up: Ints  # by node: its slot to its parent, or TOP, or OUT
    cost: float  # infinite if a required node is missing

    @property
    def chosen(self) -> Flags:
        return self.up != OUT

    @property
    def top(self) -> int:
        return int((self.up == TOP).argmax())


def cheaper(tree: Tree, other: Tree) -> Tree:
    return other if other.cost < tree.cost else tree


def seedling(instance: Instance, top: int) -> Ints:
    """The `up` array of the tree that is one node."""
    up = np.full(instance.size, OUT, np.int32)
    up[top] = TOP
    return up


def parents_first(graph: Adjacency, up: Ints) -> tuple[Ints, Ints]:
    """The nodes that hang from a top, each after its parent; and every node's depth, or -1."""
    order, depth, path = np.empty((3, len(up)), np.int32)
    return order[: _order(graph.neighbor, up, order, depth, path)], depth


@kernel
def _order(neighbor: Ints, up: Ints, order: Ints, depth: Ints, path: Ints) -> int:
    unseen = -2
    for node in range(len(up)):
        depth[node] = -1 if up[node] == OUT else unseen
    size = 0
    for start in range(len(up)):
        node, length = start, 0
        while depth[node] == unseen:
            depth[node] = -1  # It stays so if the pointers close a cycle or leave the tree.
            path[length] = node
            length += 1
            if up[node] != TOP:
                node = neighbor[up[node]]
        if length and (up[node] == TOP or depth[node] >= 0):
            level = depth[node]
            for index in range(length - 1, -1, -1):
                level += 1
                depth[path[index]] = level
                order[size] = path[index]
                size += 1
    return size


def pruned(instance: Instance, up: Ints) -> Tree:
    """The best tree within the forest `up` (Johnson, Minkoff and Phillips 2000)."""
    graph, size = instance.graph, len(up)
    kept = np.empty(size, np.int32)
    cost = _prune(
        graph.neighbor,
        graph.cost_in,
        instance.prize,
        instance.required,
        instance.root,
        up,
        kept,
        np.empty(size),
        np.empty(3 * size, np.int32),
    )
    return Tree(kept, cost + instance.offset)


@kernel
def _prune(
    neighbor: Ints,
    cost_in: Floats,
    prize: Floats,
    required: Flags,
    root: int,
    up: Ints,
    kept: Ints,
    worth: Floats,
    rows: Ints,
) -> float:
    """`worth` becomes each subtree's best net prize, and `held` its count of required nodes."""
    size, needed = len(up), 0
    held = rows[size : 2 * size]
    order = rows[: _order(neighbor, up, rows[:size], held, rows[2 * size :])]
    for node in range(len(up)):
        kept[node], worth[node], held[node] = OUT, prize[node], required[node]
        needed += held[node]
    top = root
    for index in range(len(order) - 1, -1, -1):
        node = order[index]
        if root == FREE and held[node] == needed and (top == FREE or worth[node] > worth[top]):
            top = node
        slot = up[node]
        if slot >= 0 and (held[node] or worth[node] > cost_in[slot]):
            worth[neighbor[slot]] += worth[node] - cost_in[slot]
            held[neighbor[slot]] += held[node]
    cost = 0.0
    if top != FREE and (needed or worth[top] > 0):
        kept[top] = TOP
    for node in order:
        slot = up[node]
        hangs = slot >= 0 and kept[neighbor[slot]] != OUT
        if hangs and (held[node] or worth[node] > cost_in[slot]):
            kept[node] = slot
            cost += cost_in[slot]
    for node in range(len(up)):
        if kept[node] != OUT:
            cost += max(-prize[node], 0.0)
        else:
            cost += np.inf if required[node] else max(prize[node], 0.0)
    return cost


def typical_cost(instance: Instance, tree: Tree) -> float:
    """A cost that scales with the instance: that of the links that good trees use."""
    in_tree = instance.graph.cost_in[tree.up[tree.up >= 0]]
    for values in (in_tree, instance.links.forward, np.abs(instance.prize)):
        if len(values := values[(values > 0) & (values < np.inf)]):
            return float(np.partition(values, len(values) // 2)[len(values) // 2])
    return 1.0


def oriented(instance: Instance, used: Flags, tops: Ints) -> Ints:
    """The `up` array of the used links, which hold no cycle, from each top not yet reached."""
    up, queue = np.full((2, instance.size), OUT, np.int32)
    _orient(instance.graph, used, tops, up, queue)
    return up


@kernel
def _orient(graph: Adjacency, used: Flags, tops: Ints, up: Ints, queue: Ints) -> None:
    for top in tops:
        if up[top] != OUT:
            continue
        up[top], queue[0], size = TOP, top, 1
        while size:
            size -= 1
            node = queue[size]
            for slot in range(graph.first[node], graph.first[node + 1]):
                other = graph.neighbor[slot]
                if used[graph.link[slot]] and up[other] == OUT:
                    up[other] = graph.twin[slot]
                    queue[size] = other
                    size += 1


def rerooted(graph: Adjacency, tree: Tree, top: int) -> Tree:
    """The same links, hanging from `top`, which is in the tree."""
    up, node, slot = tree.up.copy(), top, TOP
    while (old := up[node]) != TOP:
        up[node] = slot
        node, slot = graph.neighbor[old], graph.twin[old]
    up[node] = slot
    return Tree(up, tree.cost)


def centre(instance: Instance, tree: Tree, candidates: Flags) -> tuple[int, int]:
    """The candidate in `tree` from which it is shallowest, and its depth from there."""
    order, _ = parents_first(instance.graph, tree.up)
    longest, second, upward = np.zeros((3, instance.size), np.int32)
    _farthest(instance.graph.neighbor, tree.up, order, longest, second, upward)
    reach = np.maximum(longest, upward)
    node = int(np.where(candidates & tree.chosen, reach, instance.size).argmin())
    return node, int(reach[node])


@kernel
def _farthest(
    neighbor: Ints, up: Ints, order: Ints, longest: Ints, second: Ints, upward: Ints
) -> None:
    for index in range(len(order) - 1, 0, -1):
        node = order[index]
        parent = neighbor[up[node]]
        second[parent] = max(second[parent], min(longest[parent], longest[node] + 1))
        longest[parent] = max(longest[parent], longest[node] + 1)
    for index in range(1, len(order)):
        node = order[index]
        parent = neighbor[up[node]]
        aside = second[parent] if longest[parent] == longest[node] + 1 else longest[parent]
        upward[node] = 1 + max(upward[parent], aside)
