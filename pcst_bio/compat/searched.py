"""pcst_fast's problem by the whole solver, which begins where the quick answer ends."""

from collections.abc import Iterator

import numpy as np

from ..base.arrays import Ints
from ..graph.network import Network
from ..options.study import SearchOptions
from ..steiner.model.instance import OUT, TOP
from ..steiner.model.problem import Problem
from ..steiner.solve import solve
from .quick import Stated, quick_forest

_PRICES, _TIE_RUNS, _TIE_WORK = 10, 40, 200_000


def _worth(stated: Stated, via: Ints) -> float:
    return float(stated.prizes[via != OUT].sum() - stated.costs[via[via >= 0]].sum())


def _solved(stated: Stated, omega: float | None, options: SearchOptions) -> tuple[Ints, bool]:
    """Solve at the price `omega` for a tree. Also says whether that is proven optimal."""
    size, (tail, head) = len(stated.prizes), stated.ends.reshape(-1, 2).T.astype(np.int32, "C")
    network = Network(size, tail, head, np.zeros(len(tail), np.bool_))
    root = stated.root if stated.root >= 0 else None
    required = np.arange(size) == stated.root
    starts = stated.prizes > 0 if omega is not None else required | (root is None)
    problem = Problem(
        network, stated.costs, stated.prizes, 1.0, required, None, starts, root, omega
    )
    nodes, _, edges = (solved := solve(problem, options)).forest
    via = np.full(size, OUT, np.int32)
    via[nodes] = edges
    return via, solved.gap is not None and solved.gap < 1e-8


def _other_ties(stated: Stated) -> Iterator[tuple[Ints, float]]:
    """Break the ties of costs at random, since any one way for moats to grow may be lucky."""
    rng = np.random.default_rng(0)
    for _ in range(np.clip(_TIE_WORK // (len(stated.costs) + len(stated.prizes)), 1, _TIE_RUNS)):
        costs = stated.costs * rng.uniform(0.999, 1.001, len(stated.costs))
        prizes = stated.prizes * rng.uniform(0.999, 1.001, len(stated.prizes))
        via = quick_forest(stated._replace(costs=costs, prizes=prizes))[0]
        yield via, _worth(stated, via)


def searched_forest(stated: Stated, quick: Ints, worth: float, options: SearchOptions) -> Ints:
    """Improve on the quick forest. For several trees, bisect the price that gives as many."""
    found = [(quick, worth)]
    if worth >= stated.prizes.sum():
        return quick
    if stated.trees == 1:
        via, is_proven = _solved(stated, None, options)
        found.append((via, _worth(stated, via)))
        if is_proven:
            return via if found[1][1] > worth else quick
    if len(np.unique(stated.costs)) < len(stated.costs):
        found.append(max(_other_ties(stated), key=lambda each: each[1]))
    low, high = 0.0, worth / (stated.trees - 1 or 1)
    for _ in range(_PRICES if stated.trees > 1 else 0):
        price = np.sqrt(low * high) if low else high / 3
        via = _solved(stated, price, options)[0]
        trees = np.count_nonzero(via == TOP)
        found.append(quick_forest(stated, via))
        if trees <= stated.trees:
            found.append((via, _worth(stated, via)))
        if trees == stated.trees:
            break
        low, high = (price, high) if trees > stated.trees else (low, price)
    return max(found, key=lambda each: each[1])[0]
