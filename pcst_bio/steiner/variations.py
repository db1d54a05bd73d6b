"""Other good forests of a solved problem: with or without one node, and unlike the best."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Longs
from ..base.errors import InputError
from .model.problem import Forest, Problem
from .model.solved import Solved, solved_as
from .reductions.core import restricted
from .solve import solve

_SPARE_DRAWS = 3
_FIRST_TOLL, _TOLLS = 0.02, 9  # The toll starts at this share of a typical edge, and doubles.


class Variation(NamedTuple):
    solved: Solved  # of the original problem, with no bound of its own
    lower_bound: float | None  # of all forests that meet the same condition


def _solved_if_feasible(problem: Problem, original: Solved) -> Solved | None:
    try:
        return solve(problem, original.options)
    except InputError:  # Some terminal is out of reach.
        return None


def with_node(solved: Solved, node: int) -> Variation | None:
    """None if no forest can hold it."""
    terminals = solved.problem.terminals.copy()
    terminals[node] = True
    if not (found := _solved_if_feasible(replace(solved.problem, terminals=terminals), solved)):
        return None
    return Variation(solved_as(solved.problem, solved.options, found.forest), found.lower_bound)


def without_node(solved: Solved, node: int) -> Variation | None:
    """None if every forest needs it."""
    problem, network = solved.problem, solved.problem.network
    if problem.terminals[node] or problem.root == node:
        return None
    kept = np.flatnonzero((network.tail != node) & (network.head != node))
    others = np.arange(network.size) != node
    rest = replace(
        restricted(problem, kept, every_node=True),
        prizes=np.where(others, problem.prizes, 0.0),
        starts=problem.starts & others,
    )
    if not (found := _solved_if_feasible(rest, solved)):
        return None
    nodes, parents, edges = (column[found.nodes != node] for column in found.forest)
    forest = Forest(nodes, parents, np.append(kept, -1)[edges])
    forgone = problem.lam * max(problem.prizes[node], 0.0)
    bound = None if found.lower_bound is None else found.lower_bound + forgone
    return Variation(solved_as(solved.problem, solved.options, forest), bound)


def distance(one: Longs, two: Longs) -> float:
    """The share of their nodes that only one of two forests has."""
    return len(np.setxor1d(one, two)) / max(len(np.union1d(one, two)), 1)


def unlike_forests(solved: Solved, count: int, difference: float) -> list[Solved]:
    """Up to `count` good forests, each at least that far from the best and from each other.

    The nodes of the forests so far pay a rising toll, and the other prized nodes earn it, until
    the solver finds one that differs.
    """
    pool, kept = list[Solved](), [solved]

    def is_new(each: Solved, others: list[Solved]) -> bool:
        return min(distance(each.nodes, other.nodes) for other in others) >= max(difference, 1e-12)

    for draw in range(count + _SPARE_DRAWS):
        others = kept[:count]  # The dearest so far may yet be replaced.
        for each in _under_tolls(solved, np.concatenate([each.nodes for each in others]), draw):
            pool.append(each)
            if is_new(each, others):
                break
        kept = [solved]
        for each in sorted(pool, key=lambda each: each.objective):
            if is_new(each, kept):
                kept.append(each)
    return kept[1 : count + 1]


def _under_tolls(solved: Solved, used: Longs, draw: int) -> Iterator[Solved]:
    problem, options = solved.problem, replace(solved.options, method="auto", effort="fast")
    if not problem.lam or not len(used):
        return
    paid: Floats = np.append(problem.costs[solved.edges], problem.lam * abs(problem.prizes[used]))
    tolls = np.bincount(used, minlength=problem.network.size).astype(np.float64)
    tolls[(tolls == 0) & (problem.prizes > 0)] = -1.0
    tolls *= np.median(paid[paid > 0]) if paid.any() else 1.0
    # Unequal, or nodes that are alike would all give way at once.
    tolls *= np.random.default_rng([options.seed, draw]).uniform(0, 2, len(tolls))
    for step in range(_TOLLS):
        prizes = problem.prizes - _FIRST_TOLL * 2**step * tolls / problem.lam
        if len((trial := solve(replace(problem, prizes=prizes), options)).nodes):
            yield solved_as(solved.problem, solved.options, trial.forest)
