"""Proximity to the hits: one score for each gene, which ranks the candidates and sets the prizes.

A hit would be near to itself, so its own measures come from walks that leave it out. Several sets
of hits walk side by side: all of them in lane 0, and all but one fold in each other lane.

The score is a weighted sum of the measures in `walks`. `benchmarks/fitting.py` fits the default
weights, and each study then moves them towards those that best bring back its own hidden hits.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints, Longs, Singles
from ..graph.adjacency import Adjacency
from ..kernels.compiled import kernel
from ..kernels.simd import LANES, aligned_zeros, load, splat, store

MEASURES = ("shared_partners", "reliable_paths", "near_clusters", "degree", "hub")
_BEST_PARTNERS = 60
_COST_DECAY = 3.0  # A link's weight falls by this many e-folds for each mean cost.
_LEAST_OVERLAP, _LEAST_SURPRISE = 0.02, 0.05
_TINY = 1e-12
_FLOOR = 0.5  # of an even share of the walk: less than this is hardly evidence against a gene
DEFAULT_MIX = np.array([1.14, 0.41, 0.15, -0.59, -0.5])  # of `MEASURES`
_FIRMNESS = 50.0  # the precision of the prior that holds a study's mix near the default one
_NEWTON_STEPS = 25
_LEAST_BELIEF, _HIT_ODDS, _HIT_SLOPE = 0.1, -2.0, 1.5
_LIKELY = 0.1  # a candidate's probability of having been a hit
_FEWEST, _MOST, _MOST_SHARE = (10, 20), 100, 0.05  # candidates that earn half a prize or more
_BEST_HITS = 0.9  # a quantile of the hits' scores
_BEHIND = 0.8  # how far a candidate may trail that
_STEEPNESS, _NEGLIGIBLE = 4, 0.05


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


def walk_graph(graph: Adjacency) -> WalkGraph:
    """A dense network is mostly weak links, in which any walk is soon lost. So a link counts
    only if it is among the best of one of its ends."""
    size, whole = len(graph.first) - 1, np.diff(graph.first)
    last = np.maximum(graph.first[:-1] + np.minimum(whole, _BEST_PARTNERS) - 1, 0)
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
    return WalkGraph(plain, reliable, degree, np.bincount(owner, reliable.weight, size).clip(_TINY))


@kernel
def _count_shared(links: Steps, marked: Ints, shared: Floats) -> None:
    """The partners that a link's ends share, at the end that has more."""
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


def _spread(links: Steps, hits: Longs, starts: Floats, *shares: Floats) -> Singles:
    """A step for each of `shares`, by which a node multiplies what it passes along each link."""
    size, nodes = len(links.first) - 1, hits
    values = aligned_zeros(size * LANES)
    values.reshape(size, LANES)[hits] = starts
    for share in shares:
        sums = aligned_zeros(size * LANES)
        _pass_on(links, nodes, share, values, sums)
        values, nodes = sums, np.flatnonzero(sums[::LANES])
    return values.reshape(size, LANES)


def _lanes_of(graph: WalkGraph, prizes: Floats) -> Longs:
    """The lane that each node is read from. The folds depend on no name and no seed."""
    hits = np.flatnonzero(prizes > 0)
    hits = hits[np.lexsort((prizes[hits], graph.strength[hits].astype(np.float32)))]
    lanes = np.zeros(len(prizes), np.int64)
    lanes[hits] = 1 + np.arange(len(hits)) % (LANES - 1)
    return lanes


def measures_of(graph: WalkGraph, prizes: Floats) -> Floats:
    """A row for each node, and a column for each of `MEASURES`. All are logarithms."""
    size, degree, lanes = len(prizes), graph.degree, _lanes_of(graph, prizes)
    hits, onward = np.flatnonzero(lanes), 1 / graph.strength
    is_start = (lanes[hits, None] != np.arange(LANES)).astype(np.float64)
    starts = is_start * np.sqrt(prizes[hits] / prizes.max())[:, None]

    def share(walk: Singles) -> Floats:
        totals = np.einsum("ij->j", walk, dtype=np.float64).clip(1e-300)
        return np.log(size * (walk[np.arange(size), lanes] / totals[lanes]) + _FLOOR)

    expected = np.outer(degree[hits], degree[hits] @ is_start / degree.sum()).clip(1e-300)
    links = np.maximum(_spread(graph.plain, hits, is_start, np.ones(size))[hits], expected)
    surprise = links * np.log(links / expected) - links + expected  # Poisson's log likelihood ratio
    clustered = starts * (surprise + _LEAST_SURPRISE)
    columns = (
        share(_spread(graph.plain, hits, starts, degree**-0.5, degree**-0.75)),
        share(_spread(graph.reliable, hits, starts, onward, onward, onward)),
        share(_spread(graph.reliable, hits, clustered, onward, onward)),
        np.log(degree),
        np.log1p((degree / np.quantile(degree, 0.99)) ** 2),
    )
    return np.column_stack(columns)


@dataclass(frozen=True, eq=False)
class Proximity:
    mix: Floats
    scores: Floats  # ln of how many times likelier than the average gene each is to be a hit


def _scores(measures: Floats, mix: Floats) -> Floats:
    sums = measures @ mix
    sums -= sums.max()
    return sums - np.log(np.exp(sums).mean())


def own_mix(measures: Floats, hits: Floats, default: Floats) -> Floats:
    """The mix that best tells the hidden hits from all genes: a conditional logit, by Newton."""
    mix, count, wanted = default.copy(), hits.sum(), hits @ measures
    for _ in range(_NEWTON_STEPS):
        probabilities = np.exp(_scores(measures, mix)) / len(measures)
        mean = probabilities @ measures
        spread = (measures * probabilities[:, None]).T @ measures - np.outer(mean, mean)
        slope = wanted - count * mean - _FIRMNESS * (mix - default)
        step = np.linalg.solve(count * spread + _FIRMNESS * np.eye(len(mix)), slope)
        mix += step / max(1.0, 2 * np.abs(step).max())
        if np.abs(step).max() < 1e-3:
            break
    return mix


def proximity_of(graph: WalkGraph, prizes: Floats) -> Proximity:
    if not (prizes > 0).any():
        return Proximity(DEFAULT_MIX, np.zeros(len(prizes)))
    measures = measures_of(graph, prizes)
    mix = own_mix(measures, (prizes > 0).astype(np.float64), DEFAULT_MIX)
    # Genes in the same position must tie, whatever the order in which their sums were taken.
    return Proximity(mix, _scores(measures, mix).round(4))


def membership(scores: Floats, prizes: Floats) -> Floats:
    """How far each gene belongs with the hits, from 0 to 1.

    A hit's follows its score. Scores spread very differently from study to study, so any other
    gene's follows its rank. Where the hits form a clear module, it must also keep up with them.
    """
    hits, belief = prizes > 0, np.zeros(len(prizes))
    odds = _HIT_ODDS + _HIT_SLOPE * scores[hits]
    belief[hits] = _LEAST_BELIEF + (1 - _LEAST_BELIEF) * logistic(odds)
    others = np.flatnonzero(~hits & (scores > 0))
    likely = (scores[others] > np.log(_LIKELY / hits.mean())).sum()
    half = min(max(likely, np.clip(hits.sum(), *_FEWEST)), _MOST, _MOST_SHARE * len(prizes))
    ranks = np.searchsorted(np.sort(-scores[others]), -scores[others], "right")
    belief[others] = 1 / (1 + (ranks / half) ** _STEEPNESS)
    lead = scores[others] - np.quantile(scores[hits], _BEST_HITS) + _BEHIND
    belief[others] *= logistic(_STEEPNESS * lead)
    return np.where(belief > _NEGLIGIBLE, belief, 0.0)


def support_by(scores: Floats, prizes: Floats) -> Floats:
    """What to add to each prize. A hit's becomes membership * (prize + the median hit's prize)."""
    if not (prizes > 0).any():
        return np.zeros(len(prizes))
    own = prizes.clip(0)
    return membership(scores, prizes) * (own + typical_prize(prizes)) - own


def logistic(log_odds: Floats) -> Floats:
    return 0.5 + 0.5 * np.tanh(log_odds / 2)


def typical_prize(prizes: Floats) -> float:
    return float(np.median(prizes[prizes > 0])) if (prizes > 0).any() else 1.0
