"""The permutation test: does a module hold a closer cluster of hits than chance gives anywhere?

Each permutation gives the score of its best cluster in the whole network. No module can score
more than the best cluster of the real hits, however it was found. So holding it against those
maxima allows for the search and for the other modules (Westfall and Young 1993), with no solve.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..base.arrays import Floats, Longs
from ..kernels.clock import Deadline
from ..model.ties import Ties
from ..options.study import LEVEL
from .null import Null

_ENOUGH = 50  # permutations that do as well, after which a p-value is known well enough
_HALF_WEIGHT, _LAST_RANK = 250, 1000  # Thousands of hits are everywhere, and tied to every gene.
_LEAST_CHANCE = 1.0  # a score, which keeps an effect size finite


class Significance(NamedTuple):
    best: float  # the score of the hits' best cluster
    scores: Floats  # by module, from 1
    by_chance: Floats  # by permutation: the score of its best cluster

    def p_value(self, score: float) -> float:
        """Give the p-value of Besag and Clifford (1991), who stop once enough have done as well."""
        as_good = np.flatnonzero(self.by_chance >= score * (1 - 1e-9))
        if len(as_good) >= _ENOUGH:
            return _ENOUGH / float(as_good[_ENOUGH - 1] + 1)
        return (1 + len(as_good)) / (1 + len(self.by_chance))

    def effect_size(self, score: float) -> float:
        return round(score / max(float(self.by_chance.mean()), _LEAST_CHANCE), 3)


def _weights(null: Null) -> Floats:
    """By node: what it counts for as a hit. A locus goes by its strongest gene."""
    weights, anchors = np.zeros(len(null.blocks)), np.unique(null.strongest)
    prizes = pd.Series(-null.prizes[anchors])
    own = (prizes.rank(method="min") <= _LAST_RANK) / (1 + (prizes.rank() / _HALF_WEIGHT) ** 2)
    weights[anchors] = own * own.sum() / max(own @ own, 1e-300)
    weights[null.hits] = weights[null.strongest]
    return weights


def significance_of(
    null: Null, ties: Ties, modules: Longs, most: int, deadline: Deadline
) -> Significance:
    """Score the `modules`, which are by node and 0 outside the forest, and permute `most` times."""
    weights, anchors = _weights(null), np.unique(null.strongest)
    sizes = np.bincount(null.blocks).clip(1)
    chances = np.bincount(null.blocks[anchors], weights[anchors], len(sizes)) / sizes
    expected = ties.expected(chances[null.blocks])

    def drawn(run: int) -> tuple[Longs, Floats]:
        hits, homes = null.drawn(run, ties)
        return homes[weights[hits] > 0], weights[hits][weights[hits] > 0]

    hits, own = drawn(0)
    best, by_chance, as_good = ties.clusters(hits, own, expected).max(initial=0), [], 0
    while len(by_chance) < most and as_good < _ENOUGH and not deadline.has_passed:
        by_chance.append(ties.clusters(*drawn(len(by_chance) + 1), expected).max(initial=0))
        as_good += by_chance[-1] >= best * (1 - 1e-9)
    found = Significance(float(best), np.zeros(modules.max() + 1), np.array(by_chance))
    # A module that passes takes its hits with it, so that no other passes on their strength.
    while len(hits):
        clusters, owners = ties.clusters(hits, own, expected, modules), modules[hits]
        clusters[owners == 0] = 0
        found.scores[owners] = 0
        np.maximum.at(found.scores, owners, clusters)
        if found.p_value(clusters.max()) > LEVEL:
            break
        is_own = owners == owners[clusters.argmax()]
        is_near = ties.adjacency[hits[is_own]].sum(axis=0)[hits] > 0
        stays = ~is_own & ~(is_near & (owners == 0))
        hits, own = hits[stays], own[stays]
    return found._replace(scores=found.scores[1:])
