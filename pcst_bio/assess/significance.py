"""The permutation test: does a module hold a closer cluster of hits than chance gives anywhere?

Each permutation gives the score of its best cluster in the whole network. No module can score
more than the best cluster of the real hits, however it was found. So holding it against those
maxima allows for the search and for the other modules (Westfall and Young 1993), with no solve.
"""

from dataclasses import replace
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
    """The whole result comes first, and then each module by its number."""

    p_values: Floats
    effect_sizes: Floats  # the score, over the mean of the permutations' best
    permutations: int  # that the whole result had
    is_cut_short: bool = False


def p_value(score: float, by_chance: Floats) -> float:
    """Give the p-value of Besag and Clifford (1991), who stop once enough have done as well."""
    as_good = np.flatnonzero(by_chance >= score * (1 - 1e-9))
    if len(as_good) >= _ENOUGH:
        return _ENOUGH / float(as_good[_ENOUGH - 1] + 1)
    return (1 + len(as_good)) / (1 + len(by_chance))


def _weights(null: Null) -> Floats:
    """By node: what it counts for as a hit. A locus goes by its strongest gene."""
    weights, anchors = np.zeros(len(null.blocks)), np.unique(null.strongest)
    prizes = pd.Series(-null.prizes[anchors])
    own = (prizes.rank(method="min") <= _LAST_RANK) / (1 + (prizes.rank() / _HALF_WEIGHT) ** 2)
    weights[anchors] = own * own.sum() / max(own @ own, 1e-300)
    weights[null.hits] = weights[null.strongest]
    return weights


def _tested(null: Null, ties: Ties, modules: Longs, most: int, deadline: Deadline) -> Significance:
    """Hold the best cluster of all the hits, and of each module, against the same permutations."""
    weights, anchors = _weights(null), np.unique(null.strongest)
    sizes = np.bincount(null.blocks).clip(1)
    chances = np.bincount(null.blocks[anchors], weights[anchors], len(sizes)) / sizes
    expected = ties.expected(chances[null.blocks])

    def drawn(run: int) -> tuple[Longs, Floats, Floats]:
        hits, homes = null.drawn(run, ties)
        return homes[weights[hits] > 0], weights[hits][weights[hits] > 0], expected

    real, scores, by_chance, as_good = drawn(0), np.zeros(modules.max() + 1), list[float](), 0
    np.maximum.at(scores, modules[real[0]], ties.clusters(*real, modules))
    scores[0] = ties.clusters(*real).max(initial=0)
    while (is_open := len(by_chance) < most and as_good < _ENOUGH) and not deadline.has_passed:
        by_chance.append(ties.clusters(*drawn(len(by_chance) + 1)).max(initial=0))
        as_good += by_chance[-1] >= scores[0] * (1 - 1e-9)
    p_values = np.array([p_value(score, np.array(by_chance)) for score in scores])
    typical = max(sum(by_chance) / max(len(by_chance), 1), _LEAST_CHANCE)
    return Significance(p_values, (scores / typical).round(3), len(by_chance), is_open)


def significance_of(
    null: Null, ties: Ties, modules: Longs, most: int, deadline: Deadline
) -> Significance:
    """Test the `modules`, which are by node and 0 outside the forest, by stepping down.

    The best module that passes leaves with its hits, and with those outside the forest that they
    touch. The others are then tested afresh, so that none passes on its strength.
    """
    found = latest = _tested(null, ties, modules, most, deadline)
    is_open = np.arange(len(found.p_values)) > 0
    while is_open.any():
        best = np.where(is_open, latest.effect_sizes, -1).argmax()
        if (least := found.p_values[best]) > LEVEL:
            break
        is_open[best], leaves = False, (modules == best) & (null.prizes > 0)
        leaves |= (ties.adjacency @ leaves > 0) & (modules == 0) & (null.prizes > 0)
        if null.loci is not None:
            leaves = np.isin(null.loci, null.loci[leaves & (modules == best)])
        null = replace(null, prizes=null.prizes * ~leaves)
        latest = _tested(null, ties, modules, most, deadline)
        found.p_values[is_open] = latest.p_values[is_open].clip(least)
        found.effect_sizes[is_open] = latest.effect_sizes[is_open]
    return found._replace(is_cut_short=latest.is_cut_short)
