"""Goemans and Williamson's (1995) moat growing, in near-linear time.

Clusters with prize left grow moats, and merge along a link that their moats cover. As in Hegde,
Indyk and Schmidt (2015), each end of a link is an event in its own cluster's heap, and what is
left of the link is shared out anew whenever one of the two comes due.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Flags, Floats, Ints, Longs, positions
from ...graph.adjacency import Adjacency
from ...kernels.compiled import helper, inlined, kernel, wide
from ...kernels.heap import Heap, new_heap, pop, push
from ...kernels.pairing_heap import NONE, PairingHeaps, lower, meld, without_least
from ..model.instance import FREE, OUT, Instance, Tree, cheaper, oriented, pruned, seedling
from .construction import first_tree, grow, respan

_TIGHT = 1e-9  # A link is covered when this share of it, or of the clock, is left.


class MoatClusters(NamedTuple):
    """A cluster has a clock of its own, which runs only while it grows."""

    of: Ints  # by node
    next_member: Ints  # a ring through each cluster's nodes
    weight: Longs
    events: Longs  # its heap of slots, keyed by its own clock
    growing: Flags
    clock: Floats  # its time, less the world's if it is growing
    spent_at: Floats  # its time when its prizes run out


def gw_tree(instance: Instance) -> Tree:
    """Grow moats, prune strongly, and span what is left (Biazzo and others' MGW)."""
    tops = positions(instance.valued if instance.root == FREE else instance.starts)
    up = oriented(instance, _covered_links(instance), tops)
    if instance.rerootable:
        return respan(instance, pruned(instance, up))
    # Moats know neither directions nor depth, so their forest only says where to go.
    fallback = first_tree(instance)
    top = fallback.top if fallback.chosen.any() else 0
    guided = grow(instance, seedling(instance, top), (up != OUT) & instance.valued)
    return respan(instance, cheaper(guided, fallback))


def _covered_links(instance: Instance) -> Flags:
    graph, size = instance.graph, instance.size
    length = graph.cost_out if instance.symmetric else np.minimum(graph.cost_out, graph.cost_in)
    if (instance.prize < 0).any():  # A node in passing has two links, which share its toll.
        toll = np.maximum(-instance.prize, 0)[graph.neighbor] / 2
        length = length + toll + toll[graph.twin]
    growing = instance.valued.copy()
    spent_at = np.where(instance.required, np.inf, np.maximum(instance.prize, 0))
    if instance.root != FREE:
        growing[instance.root], spent_at[instance.root] = False, -np.inf
    clusters = MoatClusters(
        np.arange(size, dtype=np.int32),
        np.arange(size, dtype=np.int32),
        np.diff(graph.first).astype(np.int64) + 1,
        np.full(size, NONE),
        growing,
        np.zeros(size),
        spent_at,
    )
    heaps = PairingHeaps(length / 2, *np.full((3, instance.slots), NONE, np.int32))
    covered = np.zeros(len(instance.links.tail), np.bool_)
    grow_moats(graph, length, clusters, heaps, new_heap(size), covered, int(instance.root == FREE))
    return covered


@inlined
def _next_event(clusters: MoatClusters, heaps: PairingHeaps, cluster: int) -> float:
    """In the world's time."""
    due, slot = clusters.spent_at[cluster], clusters.events[cluster]
    if slot != NONE:
        due = min(due, heaps.key[slot])
    return due - clusters.clock[cluster]


@helper
def _schedule(clusters: MoatClusters, heaps: PairingHeaps, queue: Heap, cluster: int) -> None:
    if clusters.growing[cluster]:
        due = _next_event(clusters, heaps, cluster)
        if queue.place[cluster] < 0 or due < queue.keys[queue.place[cluster]]:
            push(queue, cluster, due)


@kernel
def grow_moats(
    graph: Adjacency,
    length: Floats,
    clusters: MoatClusters,
    heaps: PairingHeaps,
    queue: Heap,
    covered: Flags,
    last: int,
) -> None:
    """Run until no more than `last` clusters grow."""
    growing, events, clock = clusters.growing, clusters.events, clusters.clock
    active = 0
    for node in range(len(growing)):
        for slot in range(graph.first[node + 1] - 1, graph.first[node] - 1, -1):
            events[node] = meld(heaps, wide(slot), events[node])
        active += growing[node]
        _schedule(clusters, heaps, queue, node)
    while active > last and queue.keys[0] < np.inf:
        now = queue.keys[0]
        here = wide(pop(queue))
        if not growing[here] or _next_event(clusters, heaps, here) > now:
            _schedule(clusters, heaps, queue, here)
            continue
        slot = events[here]
        while slot != NONE and clusters.of[graph.neighbor[slot]] == here:
            slot = events[here] = without_least(heaps, slot)
        if _next_event(clusters, heaps, here) > now:
            pass
        elif slot == NONE or clusters.spent_at[here] < heaps.key[slot]:
            growing[here], clock[here] = False, clusters.spent_at[here]
            active -= 1
        else:
            events[here] = without_least(heaps, slot)
            there, twin = wide(clusters.of[graph.neighbor[slot]]), wide(graph.twin[slot])
            time_there = clock[there] + now * growing[there]
            left = heaps.key[twin] - time_there
            if left <= _TIGHT * max(length[slot], now):
                covered[graph.link[slot]] = True
                active -= 1 + growing[there]
                here = _merge(graph, clusters, heaps, here, there, now)
                active += growing[here]
            else:
                theirs = left / 2 * growing[there]
                heaps.key[slot] += left - theirs
                events[here] = meld(heaps, events[here], slot)
                events[there] = lower(heaps, events[there], twin, time_there + theirs)
                _schedule(clusters, heaps, queue, there)
        _schedule(clusters, heaps, queue, here)


@helper
def _merge(
    graph: Adjacency,
    clusters: MoatClusters,
    heaps: PairingHeaps,
    large: int,
    small: int,
    now: float,
) -> int:
    """Put the smaller cluster on the larger one's clock. Returns the larger."""
    if clusters.weight[large] < clusters.weight[small]:
        large, small = small, large
    growing, spent_at, ring = clusters.growing, clusters.spent_at, clusters.next_member
    time_large = clusters.clock[large] + now * growing[large]
    time_small = clusters.clock[small] + now * growing[small]
    node = small
    while clusters.of[node] != large:
        clusters.of[node] = large
        for slot in range(graph.first[node], graph.first[node + 1]):
            heaps.key[slot] += time_large - time_small
        node = ring[node]
    ring[large], ring[small] = ring[small], ring[large]
    clusters.weight[large] += clusters.weight[small]
    clusters.events[large] = meld(heaps, clusters.events[large], clusters.events[small])
    rooted = min(spent_at[large], spent_at[small]) == -np.inf  # The root's cluster never grows.
    spent_at[large] = -np.inf if rooted else spent_at[large] + spent_at[small] - time_small
    growing[large], growing[small] = not rooted, False
    clusters.clock[large] = time_large - now * growing[large]
    return large
