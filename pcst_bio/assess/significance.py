"""The permutation test: does a module hold a closer cluster of hits than chance gives anywhere?

Each permutation gives the score of its best cluster in the whole network. No module can score
more than the best cluster of the real hits, however it was found. So holding it against those
maxima allows for the search and for the other modules (Westfall and Young 1993), with no solve.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..base.arrays import Flags, Floats, Longs
from ..kernels.clock import Deadline
from ..model.problem import Interactome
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


class _Chance(NamedTuple):
    """What the permutations of some hits gave."""

    weights: Floats
    expected: Floats  # ties, by node
    bests: Floats  # by permutation: the score of its best cluster
    is_cut_short: bool = False

    def clusters(
        self, null: Null, interactome: Interactome, run: int, modules: Longs | None = None
    ) -> tuple[Longs, Floats]:
        """Give the hits of a run, and the score of the cluster around each."""
        hits, homes = null.drawn(run, interactome)
        hits, homes = hits[self.weights[hits] > 0], homes[self.weights[hits] > 0]
        nodes, ties = homes + len(null.blocks) * null.are_down[hits], interactome.tested_ties
        return homes, ties.clusters(nodes, self.weights[hits], self.expected, modules)

    def scores(self, null: Null, interactome: Interactome, modules: Longs) -> Floats:
        """Score the best cluster of all the real hits, and then of each module."""
        hits, own = self.clusters(null, interactome, 0, np.tile(modules, 2))
        np.maximum.at(scores := np.zeros(modules.max() + 1), modules[hits], own)
        scores *= np.bincount(modules[hits], minlength=len(scores)) > 1  # One hit is no cluster.
        scores[0] = self.clusters(null, interactome, 0)[1].max(initial=0)
        return scores

    def tests(self, scores: Floats) -> tuple[Floats, Floats]:
        typical = max(self.bests.sum() / max(len(self.bests), 1), _LEAST_CHANCE)
        return np.array([p_value(x, self.bests) for x in scores]), (scores / typical).round(3)


def _chance(
    null: Null,
    interactome: Interactome,
    modules: Longs,
    asked: Flags,
    most: int,
    deadline: Deadline,
) -> _Chance:
    """Permute until the best of the scores that are `asked` about has its p-value."""
    weights, anchors = _weights(null), np.unique(null.strongest)
    sizes, ties = np.bincount(null.blocks).clip(1), interactome.tested_ties
    sides = (anchors[null.are_down[anchors] == is_down] for is_down in (False, True))
    shares = [np.bincount(null.blocks[each], weights[each], len(sizes)) / sizes for each in sides]
    expected = ties.expected(np.array(shares)[:, null.blocks].ravel()[: len(ties.unit)])
    chance = _Chance(weights, expected, np.zeros(0))
    best, bests, as_good = chance.scores(null, interactome, modules)[asked].max(), list[float](), 0
    while (is_open := len(bests) < most and as_good < _ENOUGH) and not deadline.has_passed:
        bests.append(chance.clusters(null, interactome, len(bests) + 1)[1].max(initial=0))
        as_good += bests[-1] >= best * (1 - 1e-9)
    return chance._replace(bests=np.array(bests), is_cut_short=is_open)


def significance_of(
    null: Null, interactome: Interactome, modules: Longs, most: int, deadline: Deadline
) -> Significance:
    """Test the `modules`, which are by node and 0 outside the forest, by stepping down.

    The best module that passes leaves with its hits, and with those outside the forest that they
    touch. The others are then tested afresh, so that none passes on its strength.
    """
    is_open = np.ones(modules.max() + 1, np.bool_)
    chance = first = _chance(null, interactome, modules, is_open, most, deadline)
    (p_values, effects), is_open[0] = chance.tests(chance.scores(null, interactome, modules)), False
    while p_values[best := np.where(is_open, effects, -1).argmax()] <= LEVEL and is_open.sum() > 1:
        is_open[best], leaves = False, (modules == best) & (null.prizes > 0)
        if null.loci is None:
            leaves |= (interactome.ties.adjacency @ leaves > 0) & (modules == 0)
        else:
            leaves = np.isin(null.loci, null.loci[leaves])
        null = replace(null, prizes=null.prizes * ~leaves)
        scores = chance.scores(null, interactome, modules)
        # More hits cluster more by chance, so what beats all their permutations needs no new ones.
        if scores[is_open].max() <= chance.bests.max():
            chance = _chance(null, interactome, modules, is_open, most, deadline)
            scores = chance.scores(null, interactome, modules)
        own, effects[is_open] = chance.tests(scores[is_open])
        p_values[is_open] = own.clip(p_values[best])
    return Significance(p_values, effects, len(first.bests), chance.is_cut_short)
