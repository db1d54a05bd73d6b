"""Shallow forests as levels: each point hangs from its nearest of a lower level, or is a root.

Max-Sum proposes levels. Local search changes one point's level, or trades it with its parent's.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints, Longs
from ..graph.adjacency import Adjacency
from ..kernels.clock import Clock
from ..kernels.compiled import helper, kernel, wide
from ..kernels.iterate import Step, Stopping, iterate
from ..kernels.random_stream import Stream, new_stream, uniform
from ..steiner.max_sum.equations import NEVER, Weights, new_messages, padded, sweep

_NOISE, _STABLE_SWEEPS = 1e-3, 10
_REINFORCEMENT = 0.5  # at the last sweep


class Neighbors(NamedTuple):
    """Each link is listed at both ends."""

    first: Ints
    neighbor: Ints
    cost: Floats


class Hierarchy(NamedTuple):
    level: Ints
    parent: Ints  # -1 for a root
    cost: Floats  # of the link to the parent, or the penalty
    second: Floats  # the same, without that parent
    own: Floats  # scratch, by level
    gain: Floats
    link: Floats  # scratch, by point: infinite between uses
    penalty: float


class Goal(NamedTuple):
    """The forest that is sought, and the random numbers and the clock of its search."""

    depth: int
    penalty: float
    rng: np.random.Generator
    clock: Clock


def maxsum_levels(graph: Adjacency, goal: Goal, sweeps: int) -> Ints:
    """Propose levels by the Steiner sweep, with a prize that keeps every point in."""
    depth, penalty, rng, clock = goal
    size, slots, width = len(graph.first) - 1, len(graph.neighbor), padded(depth + 1)
    if not slots or not penalty:
        return np.zeros(size, np.int32)
    noise = 1 + _NOISE * rng.random(slots // 2)[graph.link]
    costs = np.minimum(graph.cost_in / penalty, 2) * noise
    weights = Weights(
        costs.astype(np.float32),
        np.full(size, 4, np.float32),
        1 + _NOISE * rng.random(size, np.float32),
        np.where(np.arange(width) <= depth, np.float32(0), NEVER),
    )
    messages = new_messages(size, slots, depth + 1)

    def step(count: int) -> Step:
        order = rng.permutation(size).astype(np.int32)
        residual, changes = sweep(graph, weights, messages, order, _REINFORCEMENT * count / sweeps)
        clock.report(f"sweep {count + 1:,}: {(messages.decision < 0).sum():,} clusters")
        return Step(residual, changes > 0)

    iterate(step, Stopping(0.0, sweeps, _STABLE_SWEEPS), clock)
    best = messages.belief.reshape(slots, width)[messages.decision.clip(0)].argmax(axis=1)
    return np.where(messages.decision < 0, 0, best).astype(np.int32)


def _levels_of(links: Neighbors, level: Ints, depth: int, penalty: float) -> Hierarchy:
    cost, second, link = np.full((3, len(level)), np.inf)
    own, gain = np.empty((2, depth + 1))
    levels = Hierarchy(level, np.empty_like(level), cost, second, own, gain, link, penalty)
    _refresh_all(links, levels)
    return levels


def thinned(links: Neighbors, roots: Longs, penalty: float) -> Ints:
    """Make levels of depth 1 from too many roots, of which the first are the first to go."""
    level = np.ones(len(links.first) - 1, np.int32)
    level[roots] = 0
    _settle(links, _levels_of(links, level, 1, penalty), roots, np.zeros(1, np.uint64))
    return level


def improved(links: Neighbors, goal: Goal, start: Ints, heats: Iterable[float] = ()) -> Hierarchy:
    """Make one pass at each temperature, and then passes until no move helps."""
    depth, penalty, rng, clock = goal
    levels, stream = _levels_of(links, start.copy(), depth, penalty), new_stream(rng)
    cost = levels.cost
    for heat in heats:
        _pass(links, levels, heat, stream)
        clock.report(f"annealing: objective {cost.sum():.6g}")
        clock.expired()
    while not clock.expired():
        before = cost.sum()
        _pass(links, levels, 0.0, stream)
        if not cost.sum() < before * (1 - 1e-5):
            break
    return levels


@helper
def _refresh(links: Neighbors, levels: Hierarchy, point: int) -> None:
    parent, best, second, level = -1, levels.penalty, levels.penalty, levels.level[point]
    for slot in range(links.first[point], links.first[point + 1]):
        if levels.level[links.neighbor[slot]] < level and links.cost[slot] < second:
            second = max(best, links.cost[slot])
            if links.cost[slot] < best:
                parent, best = links.neighbor[slot], links.cost[slot]
    levels.parent[point], levels.cost[point], levels.second[point] = parent, best, second


@kernel
def _refresh_all(links: Neighbors, levels: Hierarchy) -> None:
    for point in range(len(levels.level)):
        _refresh(links, levels, point)


@helper
def _set(links: Neighbors, levels: Hierarchy, point: int, new: int) -> None:
    old, levels.level[point] = levels.level[point], new
    _refresh(links, levels, point)
    for slot in range(links.first[point], links.first[point + 1]):
        other, cost = wide(links.neighbor[slot]), links.cost[slot]
        if cost > levels.second[other]:
            continue
        if old < levels.level[other] <= new:
            _refresh(links, levels, other)
        elif new < levels.level[other] <= old:
            levels.second[other] = max(levels.cost[other], cost)
            if cost < levels.cost[other]:
                levels.parent[other], levels.cost[other] = point, cost


@helper
def _best_level(
    links: Neighbors, levels: Hierarchy, point: int, heat: float, stream: Stream
) -> int:
    own, gain, penalty = levels.own, levels.gain, levels.penalty
    for level in range(len(own)):
        own[level], gain[level] = penalty, 0.0
    for slot in range(links.first[point], links.first[point + 1]):
        other, cost = links.neighbor[slot], links.cost[slot]
        without = levels.second[other] if levels.parent[other] == point else levels.cost[other]
        level = levels.level[other]
        if cost < own[level]:
            own[level] = cost
        if cost < without:
            gain[level] += without - cost
    best, least, forgone, below = wide(0), np.inf, 0.0, penalty
    for level in range(len(own)):
        forgone += gain[level]
        total = below + forgone - 1e-12 * penalty * level  # Of equal levels, the deepest is freest.
        if heat:
            total += heat * math.log(-math.log(max(uniform(stream), 1e-300)))
        if total < least:
            best, least = level, total
        below = min(below, own[level])
    return best


@helper
def _change_by_trade(links: Neighbors, levels: Hierarchy, point: int) -> float:
    parent, link = levels.parent[point], levels.link
    high, low = levels.level[parent], levels.level[point]
    change, own, parents = 0.0, levels.penalty, levels.cost[point]
    for slot in range(links.first[point], links.first[point + 1]):
        other, cost = links.neighbor[slot], links.cost[slot]
        if levels.level[other] < high:
            own = min(own, cost)
        elif levels.parent[other] == parent:
            link[other] = cost
        elif cost < levels.cost[other] and high < levels.level[other] <= low:
            change += cost - levels.cost[other]
    for slot in range(links.first[parent], links.first[parent + 1]):
        other = links.neighbor[slot]
        if levels.level[other] < low:
            parents = min(parents, links.cost[slot])
        if levels.parent[other] == parent:
            if other != point and levels.level[other] <= low:
                change += min(levels.second[other], link[other]) - levels.cost[other]
            link[other] = np.inf
    return change + own + parents - levels.cost[point] - levels.cost[parent]


@kernel
def _settle(links: Neighbors, levels: Hierarchy, points: Longs, stream: Stream) -> None:
    for point in points:
        level = _best_level(links, levels, point, np.float64(0), stream)
        _set(links, levels, point, level)


@kernel
def _pass(links: Neighbors, levels: Hierarchy, heat: float, stream: Stream) -> None:
    for point in range(len(levels.level)):
        level = _best_level(links, levels, point, heat, stream)
        if level != levels.level[point]:
            _set(links, levels, point, level)
        parent = wide(levels.parent[point])
        if parent < 0:
            continue
        slack = -heat * math.log(1 - uniform(stream)) - 1e-12 * levels.penalty
        if _change_by_trade(links, levels, point) < slack:
            _set(links, levels, point, wide(levels.level[parent]))
            _set(links, levels, parent, level)
