"""Proximity to the hits: one score for each gene, from one network or several.

On each network, the score is a weighted sum of the measures in `walks`. `benchmarks/fitting.py`
fits the default weights, and each study then moves them towards those that best bring back its own
hidden hits. The networks themselves are weighed by the same hidden hits.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, Longs
from ..kernels.simd import LANES
from .walks import WalkGraph, lanes_of, walk_from

DEFAULT_MIX = np.array([0.42, 0.26, 0.24, 0.06, -0.3, -0.27, -1.33])  # of `MEASURES`
_FIRMNESS = 50.0  # the precision of the prior that holds a study's mix near the default one
_NEWTON_STEPS, _WEIGHING_STEPS = 25, 100
_LEAST_COUNT = 1e-3  # of hits that a network explains
_MOST_CHECKED = 1000  # genes whose score is worked out again without each fold


@dataclass(frozen=True, eq=False)
class Proximity:
    scores: Floats  # ln of how many times likelier than the average gene each is to be a hit
    cautious: Floats  # the same, without the fold of hits that a gene owes most to
    owed_to: Longs  # that fold
    mix: Floats  # on the network of most weight
    weights: Floats  # by network; they add up to 1
    by_network: Floats  # each one's own scores, which are -inf for a gene that it lacks


def _centred(sums: Floats) -> Floats:
    sums = sums - sums.max()
    return sums - np.log(np.exp(sums).mean())


def own_mix(measures: Floats, hits: Floats, default: Floats) -> Floats:
    """Fit the mix that best tells the hidden hits from all genes: a conditional logit."""
    mix, count, wanted = default.copy(), hits.sum(), hits @ measures
    for _ in range(_NEWTON_STEPS):
        probabilities = np.exp(_centred(measures @ mix)) / len(measures)
        mean = probabilities @ measures
        spread = (measures * probabilities[:, None]).T @ measures - np.outer(mean, mean)
        slope = wanted - count * mean - _FIRMNESS * (mix - default)
        step = np.linalg.solve(count * spread + _FIRMNESS * np.eye(len(mix)), slope)
        mix += step / max(1.0, 2 * np.abs(step).max())
        if np.abs(step).max() < 1e-3:
            break
    return mix


def _on_network(
    graph: WalkGraph, prizes: Floats, lanes: Longs, nodes: Longs, *, adapts: bool
) -> tuple[Floats, Floats]:
    """Fit the mix on these `nodes`. Gives it, and the best nodes' scores in every lane."""
    walked = walk_from(graph, prizes, lanes)
    measures = walked.measures(nodes, lanes[nodes])
    hits = (prizes[nodes] > 0).astype(np.float64)
    mix = own_mix(measures, hits, DEFAULT_MIX) if adapts else DEFAULT_MIX
    scores = np.full((len(prizes), LANES), -np.inf)
    scores[nodes] = _centred(measures @ mix)[:, None] + np.log(len(prizes) / len(nodes))
    others = np.where(lanes > 0, -np.inf, scores[:, 0])
    least = -np.sort(-others)[min(_MOST_CHECKED, len(others) - 1)]
    best = np.flatnonzero((others >= least - 1e-6) & (others > -np.inf))
    sums = walked.measures(best[:, None], np.arange(LANES)) @ mix
    scores[best] += sums - sums[:, :1]
    return mix, scores


def _weights(odds: Floats) -> Floats:
    """Find the mixture of the networks under which the hidden hits are likeliest, by EM.

    Each then forfeits one hit, so that a network that explains none but by luck gets no weight.
    """
    odds, counts = odds[:, odds.any(axis=0)], np.ones(len(odds))
    for _ in range(_WEIGHING_STEPS * (len(odds) > 1)):
        counts = counts * (odds @ (1 / (counts @ odds))) + _LEAST_COUNT
    counts = np.maximum(counts - min(1, counts.max() / 2), _LEAST_COUNT)
    return counts / counts.sum()


def proximity_of(graphs: Sequence[WalkGraph], prizes: Floats, *, adapts: bool = True) -> Proximity:
    """Score every node. Unless it `adapts`, the mix of the measures is the default one."""
    size, count = len(prizes), len(graphs)
    if not (prizes > 0).any():
        flat, even = np.zeros((count, size)), np.full(count, 1 / count)
        return Proximity(flat[0], flat[0], np.zeros(size, np.int64), DEFAULT_MIX, even, flat)
    lanes = lanes_of(sum((each.strength for each in graphs), np.zeros(size)), prizes)
    is_alone = ~np.any([each.is_linked for each in graphs], axis=0)
    fits = [
        _on_network(each, prizes, lanes, np.flatnonzero(each.is_linked | is_alone), adapts=adapts)
        for each in graphs
    ]
    own, both = np.array([scores[:, 0] for _, scores in fits]), fits[0][1]
    weights = _weights(np.exp(own[:, prizes > 0]))
    if count > 1:  # A mean of roots favours the genes on which the networks agree.
        both = 2 * np.log(np.tensordot(weights, [np.exp(scores / 2) for _, scores in fits], 1))
        both -= np.log(np.exp(both[:, 0]).mean())
    # Genes in the same position must tie, whatever the order in which their sums were taken.
    both = both.round(4)
    mix = fits[weights.argmax()][0]
    return Proximity(both[:, 0].copy(), both.min(axis=1), both.argmin(axis=1), mix, weights, own)
