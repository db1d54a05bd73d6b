"""Penalties on hubs, which are near everything and so explain little."""

import numpy as np

from ..base.arrays import Floats
from ..graph.network import Network
from .proximity import typical_prize

_EDGE_STRENGTH = 3.0
_DEGREE_STRENGTH = 0.3  # in typical costs


def typical_cost(costs: Floats) -> float:
    paid = costs[costs > 0]
    return float(np.median(paid, overwrite_input=True)) if len(paid) else 1.0


def _high(degree: Floats) -> float:
    return max(float(np.quantile(degree, 0.99)), 1.0)


def usual_strength(kind: str, degree: Floats, costs: Floats, prizes: Floats) -> float:
    if kind == "edge":
        return _EDGE_STRENGTH
    if kind == "degree":
        return float(f"{_DEGREE_STRENGTH * typical_cost(costs):.3g}")
    # A node among the top 1% in degree loses a typical prize.
    return float(f"{typical_prize(prizes) / _high(degree):.2g}")


def degree_tolls(degree: Floats, strength: float) -> Floats:
    """What each end adds to an edge's cost."""
    return strength * (np.log1p(degree) + (degree / _high(degree)) ** 2 / 20) / 2


def edge_penalties(kind: str, network: Network, degree: Floats, strength: float) -> Floats:
    """For "degree", g (h(du) + h(dv)) / 2, where h(d) = ln(1 + d) + (d / D)^2 / 20, and D is
    the 99th percentile of degree. The first term keeps nearly free edges from letting anything
    in, and the second bars the few proteins that bind everything.

    For "edge", Omics Integrator 2's 10^g du dv / ((N - du - 1)(N - dv - 1) + du dv).
    """
    if kind == "degree":
        half = degree_tolls(degree, strength)
        return half[network.tail] + half[network.head]
    one, two = degree[network.tail], degree[network.head]
    rest = (network.size - one - 1) * (network.size - two - 1)
    return 10.0**strength * one * two / np.maximum(rest + one * two, 1)
