"""Short walks from the hits, and the measures of proximity that they give.

A hit would be near to itself, so its own measures come from walks that leave it out. Several sets
of hits walk side by side: all of them in lane 0, and all but one fold in each other lane.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Flags, Floats, Ints, Longs, Singles
from ..graph.adjacency import Adjacency
from ..kernels.compiled import kernel
from ..kernels.simd import LANES, aligned_zeros, load, splat, store

MEASURES = (
    *("enriched_partners", "specific_partners", "reliable_paths", "near_clusters"),
    *("degree", "unlike_degree", "clustering"),
)
_DENSE, _BEST_PARTNERS = 500_000, 60  # edges, and what each gene then keeps
_COST_DECAY = 3.0  # A link's weight falls by this many e-folds for each mean cost.
_LEAST_OVERLAP, _LEAST_SURPRISE = 0.02, 0.05
_GIANT = 2000  # partners
_TINY = 1e-12
_FLOOR = 0.5  # of an even share of the walk: less than this is hardly evidence against a gene


class Steps(NamedTuple):
    """Node v's links are `first[v]` to `first[v + 1]`."""

    first: Ints
    neighbor: Ints
    weight: Singles


@dataclass(frozen=True, eq=False)
class WalkGraph:
    plain: Steps  # All links count alike.
    reliable: Steps  # Cheap links count for more, and so do those whose ends share partners.
    degree: Floats  # at least 1
    strength: Floats  # of the reliable links
    clustering: Floats  # about the share of a gene's pairs of partners that are linked

    @property
    def is_linked(self) -> Flags:
        return np.diff(self.plain.first) > 0

    @cached_property
    def two_steps(self) -> tuple[Floats, Floats]:
        """By node, of the weights in `two_step_excess`: its own, and the others' sum of squares."""
        own, squares, reached = np.zeros((3, len(self.degree)))
        _weigh_two_steps(self.plain, 1 / self.degree, reached, own, squares)
        return own, squares


def walk_graph(graph: Adjacency) -> WalkGraph:
    """Weigh the links. A dense network is mostly weak ones, in which any walk is soon lost, so
    there a link counts only if it is among the best of one of its ends."""
    size, whole = len(graph.first) - 1, np.diff(graph.first)
    most = _BEST_PARTNERS if whole.sum() > 2 * _DENSE else size
    last = np.maximum(graph.first[:-1] + np.minimum(whole, most) - 1, 0)
    kept = graph.cost_out <= np.repeat(graph.cost_out[last[whole > 0]], whole[whole > 0])
    kept[graph.twin[kept]] = True
    slots = np.flatnonzero(kept)
    neighbor, costs = graph.neighbor[slots], graph.cost_out[slots]
    first = np.searchsorted(slots, graph.first).astype(np.int32)
    owner = np.repeat(np.arange(size, dtype=np.int32), np.diff(first))
    plain, shared = Steps(first, neighbor, np.ones(len(owner), np.float32)), np.zeros(len(owner))
    _count_shared(plain, np.full(size, -1, np.int32), shared)
    place = np.cumsum(kept, dtype=np.int32)
    shared = np.maximum(shared, shared[place[graph.twin[slots]] - 1])
    degree = np.diff(first).clip(1).astype(np.float64)
    weight = np.sqrt(shared / np.sqrt(degree[owner] * degree[neighbor]) + _LEAST_OVERLAP)
    if costs.any():
        weight *= np.exp(-_COST_DECAY * costs / costs.mean())
    reliable = Steps(first, neighbor, weight.clip(_TINY).astype(np.float32))
    strength = np.bincount(owner, reliable.weight, size).clip(_TINY)
    return WalkGraph(
        plain, reliable, degree, strength, np.bincount(owner, shared, size) / degree**2
    )


@kernel
def _count_shared(links: Steps, marked: Ints, shared: Floats) -> None:
    """Count the partners that a link's ends share, at the end that has more."""
    first, neighbor = links.first, links.neighbor
    for node in range(len(marked)):
        for slot in range(first[node], first[node + 1]):
            marked[neighbor[slot]] = node
        for slot in range(first[node], first[node + 1]):
            other, count = neighbor[slot], 0
            if first[other + 1] - first[other] <= first[node + 1] - first[node]:
                for further in range(first[other], first[other + 1]):
                    count += marked[neighbor[further]] == node
                shared[slot] = count


@kernel
def _pass_on(links: Steps, nodes: Longs, shares: Floats, values: Singles, sums: Singles) -> None:
    for node in nodes:
        passed = load(values, node * LANES) * splat(np.float32(shares[node]))
        for slot in range(links.first[node], links.first[node + 1]):
            at = links.neighbor[slot] * LANES
            store(sums, at, load(sums, at) + passed * splat(links.weight[slot]))


def _spread(links: Steps, nodes: Longs, starts: Floats, *shares: Floats) -> Singles:
    """Take a step for each of `shares`, by which a node multiplies what it passes along a link."""
    size = len(links.first) - 1
    values = aligned_zeros(size * LANES)
    values.reshape(size, LANES)[nodes] = starts
    for done, share in enumerate(shares):
        sums = aligned_zeros(size * LANES)
        _pass_on(links, np.flatnonzero(values[::LANES]) if done else nodes, share, values, sums)
        values = sums
    return values.reshape(size, LANES)


def surprise(found: Any, expected: Floats) -> Floats:
    """Give Poisson's log likelihood ratio for counts above those expected, and else 0."""
    found = np.maximum(found, expected)
    return (found * np.log(found / expected) - found + expected).clip(0)


def _partners(graph: WalkGraph, hits: Longs, starts: Floats) -> tuple[Longs, Floats]:
    """Find the hits' partners, and how surprising their links to hits are for their degrees."""
    links = _spread(graph.plain, hits, starts, np.ones(len(graph.degree)))
    partners = np.flatnonzero(links[:, 0])
    rate = (graph.degree[hits] @ starts / graph.degree.sum()).clip(_TINY)
    return partners, surprise(links[partners], np.outer(graph.degree[partners], rate))


def lanes_of(strength: Floats, prizes: Floats) -> Longs:
    """Give the lane that each node is read from. The folds depend on no name and no seed."""
    hits = np.flatnonzero(prizes > 0)
    hits = hits[np.lexsort((prizes[hits], strength[hits].astype(np.float32)))]
    lanes = np.zeros(len(prizes), np.int64)
    lanes[hits] = 1 + np.arange(len(hits)) % (LANES - 1)
    return lanes


@dataclass(frozen=True, eq=False)
class Walked:
    """Where the walks from some hits end."""

    ends: list[Singles]  # by node and lane
    even: list[Floats]  # by lane: what each node would get, if all got the same
    log_degree: Floats  # by node
    clustering: Floats
    hits_log_degree: Floats  # by lane: the mean over its hits

    def measures(self, nodes: Longs, lanes: Longs) -> Floats:
        """Give `MEASURES` along a last axis, for nodes and lanes that broadcast."""
        walks, own = zip(self.ends, self.even, strict=True), self.log_degree[nodes]
        shares = [np.log(ends[nodes, lanes] / even[lanes] + _FLOOR) for ends, even in walks]
        traits = own, (own - self.hits_log_degree[lanes]) ** 2 / 4, self.clustering[nodes]
        return np.stack(np.broadcast_arrays(*shares, *traits), -1)


def walk_from(graph: WalkGraph, prizes: Floats, lanes: Longs) -> Walked:
    size, degree, hits = len(prizes), graph.degree, np.flatnonzero(lanes)
    is_start = lanes[hits, None] != np.arange(LANES)
    starts = is_start * np.sqrt(prizes[hits] / prizes.max())[:, None]
    partners, enriched = _partners(graph, hits, starts)
    specific = _partners(graph, hits, starts / np.sqrt(degree[hits, None]))
    clustered = np.full(starts.shape, _LEAST_SURPRISE)
    clustered[np.isin(hits, partners)] += enriched[np.isin(partners, hits)]
    ones, onward, linked = np.ones(size), 1 / graph.strength, graph.is_linked
    ends = [
        _spread(graph.plain, partners, enriched, ones),
        _spread(graph.plain, *specific, ones),
        _spread(graph.reliable, hits, starts, onward, onward, onward),
        _spread(graph.reliable, hits, starts * clustered, onward, onward),
    ]
    totals = (np.einsum("ij->j", each, dtype=np.float64).clip(1e-300) for each in ends)
    even, counted = (
        [total / max(linked.sum(), 1) for total in totals],
        is_start & linked[hits, None],
    )
    typical = np.log(degree[hits]) @ counted / counted.sum(axis=0).clip(1)
    return Walked(ends, even, np.log(degree), graph.clustering, typical)


@kernel
def _weigh_two_steps(
    links: Steps, inverse: Floats, reached: Floats, own: Floats, squares: Floats
) -> None:
    """Sum the weights. The paths through a giant hub are too many to visit, and get a bound."""
    first, neighbor = links.first, links.neighbor
    for node in range(len(own)):
        for slot in range(first[node], first[node + 1]):
            middle = neighbor[slot]
            own[node] += inverse[middle] * inverse[node]
            if inverse[middle] * _GIANT > 1:
                for further in range(first[middle], first[middle + 1]):
                    reached[neighbor[further]] += inverse[middle]
        reached[node], total = 0.0, 0.0
        for slot in range(first[node], first[node + 1]):
            middle = neighbor[slot]
            if inverse[middle] * _GIANT > 1:
                for further in range(first[middle], first[middle + 1]):
                    total += reached[neighbor[further]] ** 2 * inverse[neighbor[further]]
                    reached[neighbor[further]] = 0.0
            else:
                total += inverse[middle]
        squares[node] = total * inverse[node]


def two_step_excess(graph: WalkGraph, values: Floats) -> Floats:
    """Sum the `values` two steps from each node, as a z-score against their random placement.

    A path i-k-j weighs 1 / (d_k sqrt(d_i d_j)). A node's own value is left out, and so is NaN.
    """
    size, is_known, (own, squares) = len(values), ~np.isnan(values), graph.two_steps
    root, starts = graph.degree**-0.5, np.zeros((size, LANES))
    starts[:, 0], starts[:, 1] = 1, is_known
    starts[is_known, 2] = values[is_known] - values[is_known].mean()
    ends = _spread(graph.plain, np.arange(size), starts, root, 1 / graph.degree)[:, :3]
    whole, known, excess = (ends * root[:, None] - own[:, None] * starts[:, :3]).T
    variance = values[is_known].var() * squares * known / whole.clip(_TINY)
    # Single precision leaves a remainder where a node's walks reach only itself.
    return np.where(known > 1e-4 * (whole + own), excess / np.sqrt(variance.clip(_TINY)), 0.0)
