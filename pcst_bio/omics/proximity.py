"""Proximity to the hits: one score for each gene, which ranks the candidates and sets the prizes.

The score is a weighted sum of the measures in `walks`. `benchmarks/fitting.py` fits the usual
weights, and each study then moves them towards those that best bring back its own hidden hits.
"""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from .walks import WalkGraph, measures_of

USUAL_MIX = np.array([1.14, 0.41, 0.15, -0.59, -0.5])  # of `MEASURES`
_FIRMNESS = 50.0  # the precision of the prior that holds a study's mix near the usual one
_NEWTON_STEPS = 25

_LEAST_BELIEF, _HIT_ODDS, _HIT_SLOPE = 0.1, -2.0, 1.5
_LIKELY = 0.1  # a candidate's chance of having been a hit
_FEWEST, _MOST, _MOST_SHARE = (
    (10, 20),
    100,
    0.05,
)  # of the candidates that earn half a prize or more
_BEST_HITS, _BEHIND = (
    0.9,
    0.8,
)  # a quantile of the hits' scores, and how far a candidate may trail it
_STEEPNESS, _NEGLIGIBLE = 4, 0.05


@dataclass(frozen=True, eq=False)
class Proximity:
    mix: Floats
    scores: Floats  # ln of how many times likelier than the average gene each is to be a hit


def _scores(measures: Floats, mix: Floats) -> Floats:
    sums = measures @ mix
    sums -= sums.max()
    return sums - np.log(np.exp(sums).mean())


def own_mix(measures: Floats, hits: Floats, usual: Floats) -> Floats:
    """The mix that best tells the hidden hits from all genes: a conditional logit, by Newton."""
    mix, count, wanted = usual.copy(), hits.sum(), hits @ measures
    for _ in range(_NEWTON_STEPS):
        chances = np.exp(_scores(measures, mix)) / len(measures)
        mean = chances @ measures
        spread = (measures * chances[:, None]).T @ measures - np.outer(mean, mean)
        slope = wanted - count * mean - _FIRMNESS * (mix - usual)
        step = np.linalg.solve(count * spread + _FIRMNESS * np.eye(len(mix)), slope)
        mix += step / max(1.0, 2 * np.abs(step).max())
        if np.abs(step).max() < 1e-3:
            break
    return mix


def proximity_of(graph: WalkGraph, prizes: Floats) -> Proximity:
    if not (prizes > 0).any():
        return Proximity(USUAL_MIX, np.zeros(len(prizes)))
    measures = measures_of(graph, prizes)
    mix = own_mix(measures, (prizes > 0).astype(np.float64), USUAL_MIX)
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
