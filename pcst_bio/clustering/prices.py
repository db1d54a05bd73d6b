"""Likely exemplars at depth 1, from the Lagrangian dual of facility location.

Each point offers a price. A candidate opens if the prices above their distances to it, with its
own, exceed the penalty. Points that no open candidate serves raise their price, and those that
several serve lower it, along an averaged direction (Barahona and Anbil 2000).
"""

import numpy as np

from ..base.arrays import Floats
from ..kernels.clock import Clock
from ..kernels.compiled import kernel
from .levels import Hierarchy, Neighbors

_AVERAGING = 0.04


def opening_shares(links: Neighbors, known: Hierarchy, steps: int, clock: Clock) -> Floats:
    """Find how often each point was open, in the later steps."""
    size, target = len(known.cost), known.cost.sum()
    lowest = np.where(known.parent < 0, 0, known.cost)
    best = np.full(size, target / size).clip(lowest, known.second)
    best *= target / best.sum()
    (shares, direction, is_open, unserved), bound, stride = np.zeros((4, size)), -np.inf, 0.02
    for step in range(steps):
        length = stride * max(target - bound, 1e-9 * target) if step else 0.0
        move = length * direction / max(float(direction @ direction), 1e-9)
        prices = (best + move).clip(0, known.second)
        value = _relaxed(links, prices, known.penalty, is_open, unserved)
        stride *= 1.1 if value > bound else 0.97
        if value > bound:
            best, bound = prices, value
        weight = max(_AVERAGING, 1 / (step + 1))
        direction += weight * (unserved - direction)
        shares += weight * (is_open - shares)
        clock.expired()
    return shares


@kernel
def _relaxed(
    links: Neighbors, prices: Floats, penalty: float, is_open: Floats, unserved: Floats
) -> float:
    value = 0.0
    unserved[:] = 1.0
    for point in range(len(prices)):
        surplus = prices[point] - penalty
        others = links.neighbor[links.first[point] : links.first[point + 1]]
        costs = links.cost[links.first[point] : links.first[point + 1]]
        for at in range(len(others)):
            surplus += max(prices[np.uint32(others[at])] - costs[at], 0.0)
        value += prices[point] - max(surplus, 0.0)
        is_open[point] = surplus > 0
        if surplus > 0:
            unserved[point] -= 1
            for at in range(len(others)):
                unserved[others[at]] -= prices[others[at]] > costs[at]
    return value
