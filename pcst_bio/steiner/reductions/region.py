"""A smaller or simpler instance that stands for another, and the way back from it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...base.arrays import Flags, Floats, Ints, positions
from ...graph.adjacency import Links, build_adjacency, merge_links
from ...kernels.clock import Budget
from ..bounds.dual_ascent import Dual
from ..model.instance import FREE, TOP, Instance, Tree, new_instance, oriented, pruned, rerooted
from .local_tests import (
    GONE,
    Editing,
    contract_links,
    drop_long_links,
    drop_thin_nodes,
    new_detours,
)

_DETOUR_SCANS = 60


@dataclass(frozen=True, eq=False)
class Region:
    instance: Instance
    parent: "Region | None" = None
    origin: Ints | None = None  # by node: the parent's node that it stands for
    lift_once: Callable[[Tree], Tree] | None = None

    def lift(self, tree: Tree) -> Tree:
        """A tree of no higher cost, in the first instance."""
        region = self
        while region.parent and region.lift_once:
            tree, region = region.lift_once(tree), region.parent
        return tree

    def project(self, chosen: Flags) -> Flags:
        """What is left here of some nodes of the first instance."""
        origins, region = [], self
        while region.parent:
            origins.append(region.origin)
            region = region.parent
        for origin in reversed(origins):
            chosen = chosen[origin]
        return chosen

    def rooted_at(self, root: int) -> "Region":
        return replace(self, instance=self.instance.rooted_at(root))


def on_links(instance: Instance, arcs: Flags) -> Region:
    """With all the nodes, and the links of these arcs. It takes little memory, unlike `narrow`."""
    graph, kept = instance.graph, np.zeros(len(instance.links.tail), np.bool_)
    slots = np.flatnonzero(arcs)
    kept[graph.link[slots]] = True
    slots = np.union1d(slots, graph.twin[slots]).astype(np.int32)
    links = instance.links.take(positions(kept))
    part = replace(instance, links=links, graph=build_adjacency(instance.size, links))

    def lift(tree: Tree) -> Tree:
        up = tree.up.copy()
        up[up >= 0] = slots[up[up >= 0]]
        return Tree(up, tree.cost)

    return Region(part, Region(instance), np.arange(instance.size, dtype=np.int32), lift)


class Limits(NamedTuple):
    """What the trees of a region may use. None changes nothing."""

    arcs: Flags | None = None  # by slot, for the arc into its owner
    required: Flags | None = None
    starts: Flags | None = None


def limits_below(above: Floats, dual: Dual, gap: float) -> Limits:
    """Reduced-cost fixing: what is open to trees within `gap` of the bound, given the `excess`."""
    return Limits(above < gap, dual.prize_left >= gap, dual.start_slack < gap)


def narrow(region: Region, limits: Limits, cutoff: float, budget: Budget) -> Region | None:
    """Impose `limits` and simplify. This keeps a best tree, if that costs less than `cutoff`.

    None means that there is no such tree.
    """
    instance = region.instance
    editing = _begin(instance, limits)
    starts = instance.starts if limits.starts is None else instance.starts & limits.starts
    starts = starts | instance.rerootable  # Any node may come to hold the prizes of others.
    total = instance.offset + np.where(editing.required, 0, instance.prize.clip(0)).sum()
    root = instance.root
    if root == FREE and instance.rerootable and editing.required.any():
        root = int(editing.required.argmax())
    if instance.rerootable:
        _drop_long_links(editing, budget)
    if instance.rerootable or (instance.depth is None and root != FREE):
        lone_worth = total - cutoff if root == FREE else np.inf
        degree, stack = np.empty((2, instance.size), np.int32)
        drop_thin_nodes(editing, root, lone_worth, degree, stack)
    if instance.rerootable:
        contract_links(editing, np.zeros(instance.size, np.bool_))
    budget.spend(3e5 + 60 * instance.size + 25 * instance.slots)
    return _rebuild(region, editing, starts, root, total, budget)


def _begin(instance: Instance, limits: Limits) -> Editing:
    graph = instance.graph
    neighbor, cost_in, cost_out = graph.neighbor.copy(), graph.cost_in.copy(), graph.cost_out.copy()
    if limits.arcs is not None:
        opposite = limits.arcs[graph.twin]
        neighbor[~(limits.arcs | opposite)] = GONE
        if not instance.rerootable:  # Otherwise both directions stay, for the sake of the tests.
            cost_in[~limits.arcs], cost_out[~opposite] = np.inf, np.inf
    copy = graph._replace(
        neighbor=neighbor,
        twin=graph.twin.copy(),
        link=graph.link.copy(),
        cost_in=cost_in,
        cost_out=cost_out,
    )
    required = instance.required | (limits.required is not None and limits.required)
    prize = np.where(required, np.minimum(instance.prize, 0), instance.prize)
    items = np.arange(instance.size + len(instance.links.tail), dtype=np.int32)
    return Editing(copy, prize, required, np.ones(instance.size, np.bool_), items)


def _drop_long_links(editing: Editing, budget: Budget) -> None:
    budget.spend(10 * drop_long_links(editing, _DETOUR_SCANS, new_detours(len(editing.alive))))


def _rebuild(
    region: Region, editing: Editing, starts: Flags, root: int, total: float, budget: Budget
) -> Region | None:
    old, graph, holder = region.instance, editing.graph, editing.holder
    while not np.array_equal(higher := holder[holder], holder):
        holder = higher
    slots = np.flatnonzero(graph.neighbor != GONE)
    slots = slots[slots < graph.twin[slots]]
    by_link = np.full(len(old.links.tail), -1)
    by_link[graph.link[slots]] = slots
    links = positions(by_link >= 0)  # They are still nearly sorted by cost.
    slots = by_link[links]
    tail, head = holder[graph.neighbor[graph.twin[slots]]], holder[graph.neighbor[slots]]

    keep = editing.alive & editing.required
    keep[tail] = keep[head] = True
    if root == FREE:
        keep |= editing.alive & starts & (editing.prize > 0)
    origin = positions(keep)
    if not len(origin):
        return None
    number = (np.cumsum(keep) - 1).astype(np.int32)
    edges = Links(number[tail], number[head], graph.cost_out[slots], graph.cost_in[slots])
    merged, forward, backward = merge_links(len(origin), edges)
    required, prize = editing.required[origin], editing.prize[origin]
    offset = total - np.where(required, prize, prize.clip(0)).sum()
    instance = new_instance(
        merged,
        np.where(required, 0.0, prize),
        required,
        starts[origin],
        FREE if root == FREE else int(number[holder[root]]),
        old.depth,
        float(offset),
    )
    budget.spend(50 * instance.slots)
    forward, backward = old.size + links[forward], old.size + links[backward]

    def lift(tree: Tree) -> Tree:
        if root != FREE:  # It may have hung from another node, against directions of the parent's.
            tree = rerooted(instance.graph, tree, instance.root)
        children = np.flatnonzero(tree.up >= 0)
        used = instance.graph.link[tree.up[children]]
        chosen = np.zeros(len(holder), np.bool_)
        chosen[origin[tree.chosen]] = True
        chosen[np.where(merged.head[used] == children, forward[used], backward[used])] = True
        tops = origin[tree.up == TOP] if old.root == FREE else positions(old.starts)
        return pruned(old, oriented(old, chosen[holder[old.size :]], tops))

    return Region(instance, region, origin, lift)
