"""Seeds by what they save, and by how near they bring their surroundings to activation.

CI-TM sees only neighbours that need one more. Here each inactive node j is worth

    v_j = (1 + onward * (its neighbours' v, less a share for the way back)) / need_j^focus

and a seed scores its neighbours' worth, plus `saving` times its own need, which it is spared.
"""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Longs
from .threshold import SeedSearch, add_seeds, new_state

_ROUNDS = 150  # Scores are renewed about this often in a whole search.
_HOPS = 2


class ScoreWeights(NamedTuple):
    saving: float = 4.0
    focus: float = 1.5
    onward: float = 0.6
    noise: float = 0.0


def random_weights(rng: np.random.Generator) -> ScoreWeights:
    return ScoreWeights(rng.uniform(0, 3) ** 2, rng.uniform(0.5, 3), rng.random(), rng.random() / 5)


def completed(search: SeedSearch, given: Longs, expected: int, weights: ScoreWeights) -> Longs:
    """Add to the `given` seeds until every node is active, which takes about `expected` in all."""
    lists, matrix, size = search.topology.outward, search.matrix, search.topology.size
    state, parts = new_state(lists, search.counts), [given]
    add_seeds(lists, state, given)
    each = min(max((expected - len(given)) // _ROUNDS, 1), size)
    while state.size[0] < size:
        search.clock.expired()
        is_open = state.need > 0
        degree = matrix @ is_open.astype(float)
        worth = own = is_open / np.maximum(state.need, 1) ** weights.focus
        for _ in range(_HOPS):
            worth = own * (1 + weights.onward * (matrix @ worth) * (1 - 1 / degree.clip(1)))
        mean = (worth * degree).sum() / max(degree[is_open].sum(), 1) or 1.0
        score = matrix @ worth / mean + weights.saving * state.need + 1
        score *= is_open * (1 + (weights.noise + 1e-9) * search.rng.random(size))
        best = np.argpartition(-score, each - 1)[:each]
        best = best[np.argsort(-score[best])]
        parts.append(best[np.diff(add_seeds(lists, state, best)) > 0])
    return np.concatenate(parts)
