"""Reinforced Max-Sum for seeds (Altarelli, Braunstein, Dall'Asta and Zecchina 2013).

A node's time is 0 for a seed, 1 to T if enough neighbours are earlier, or T + 1 for never. It may
be later than the cascade's own, which changes no optimum, and a small price on time breaks that
tie. Only the order of an edge's two times matters, so the slot at i for its neighbour j holds two
costs of j's side, over i's time t:

    helping[t]  j is earlier than t, and so has no help from i
    free[t]     j does as it likes, with i's help if it is later than t

At time t, node i pays the sum of `free`, and the least `helping - free` for each neighbour that it
needs.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints, Longs, Singles
from ..base.errors import InputError
from ..base.system import memory_limit
from ..graph.adjacency import Adjacency
from ..kernels.compiled import kernel
from ..kernels.iterate import Step, Stopping, iterate
from .threshold import SeedSearch

_NEVER = 1e4
_NOISE, _TIME_PRICE = 1e-2, 1e-3
_DECODING_EVERY, _STABLE_SWEEPS = 20, 10
_PRICE_STEP = 0.03


class TimeCosts(NamedTuple):
    helping: Singles  # [slot][time]
    free: Singles
    belief: Singles  # [node][time]
    noise: Singles  # by node: on the price of a seed
    alone: Floats  # [neighbour][time]: the cavity cost without its help
    helped: Floats
    extra: Floats  # by neighbour
    least: Floats  # the smallest extras, in order
    decision: Ints


def maxsum_seeds(
    search: SeedSearch, horizon: int, reinforcement: float, offer: Callable[[Longs], None]
) -> None:
    """Pass sets of seeds to `offer`. For a budget, a seed's price is steered to give that many."""
    counts, budget, rng, clock = search.counts, search.budget, search.rng, search.clock
    graph, size, width = search.topology.graph, search.topology.size, horizon + 2
    slots, most = len(graph.neighbor), int(np.diff(graph.first).max(initial=0)) + 2
    if (needed := 4 * width * (2 * slots + size + 4 * most)) > 0.8 * memory_limit():
        raise InputError(f"Max-Sum would need {needed / 1e9:,.0f} GB; give a shorter horizon")
    helping, free = np.zeros((2, slots, width), np.float32)
    alone, helped = np.empty((2, most, width))
    messages = TimeCosts(
        helping,
        free,
        np.zeros((size, width), np.float32),
        _NOISE * rng.random(size, np.float32),
        alone,
        helped,
        np.empty(most),
        np.empty(most),
        np.full(size, -1, np.int32),
    )
    missing = _NEVER if budget is None else 1.0  # the price of a node that is never active
    payers = np.flatnonzero(counts)  # The others have the time 0 for nothing, and are no seeds.

    def decode() -> None:
        if budget is None:
            offer(payers[messages.decision[payers] == 0])
        else:
            reluctance = messages.belief[:, 0] - messages.belief[:, 1:].min(axis=1)
            offer(payers[np.argsort(reluctance[payers], kind="stable")[:budget]])

    def step(count: int) -> Step:
        nonlocal missing
        rate = min(count * reinforcement, 1.0)
        changes = _sweep(graph, counts, messages, rng.permutation(size), missing, rate)
        seeds = int((messages.decision[payers] == 0).sum())
        if budget is not None:
            missing *= 1 + _PRICE_STEP * (budget - seeds) / max(budget, seeds, 1)
        if count % _DECODING_EVERY == _DECODING_EVERY - 1:
            decode()
        clock.report(f"sweep {count + 1:,}: {seeds:,} seeds")
        return Step(np.inf, changes > 0 or budget not in (None, seeds))

    sweeps = int(min(1 / reinforcement, 1e6)) + 20 if reinforcement else 1000
    iterate(step, Stopping(0.0, sweeps, _STABLE_SWEEPS), clock)
    decode()


@kernel
def _sweep(
    graph: Adjacency, counts: Ints, m: TimeCosts, order: Longs, missing: float, rate: float
) -> int:
    width, changes = m.belief.shape[1], 0
    for node in order:
        begin, degree = graph.first[node], graph.first[node + 1] - graph.first[node]
        best, decision, price = np.inf, 0, 1 + m.noise[node] if counts[node] else 0.0
        for time in range(width):
            own = rate * m.belief[node, time] + _TIME_PRICE * time / width
            own += price if time == 0 else missing if time == width - 1 else 0.0
            needed = min(counts[node], degree + 1) if 0 < time < width - 1 else 0
            for rank in range(needed + 1):
                m.least[rank] = _NEVER
            for at in range(degree):
                own += m.free[begin + at, time]
                extra = m.helping[begin + at, time] - m.free[begin + at, time]
                m.extra[at] = extra = extra if graph.cost_in[begin + at] < np.inf else _NEVER
                rank = needed
                if extra < m.least[rank]:
                    while rank and extra < m.least[rank - 1]:
                        m.least[rank] = m.least[rank - 1]
                        rank -= 1
                    m.least[rank] = extra
            for rank in range(needed):
                own += m.least[rank]
            for at in range(degree):
                alone = helped = own - m.free[begin + at, time]
                if needed:
                    alone += max(m.least[needed] - m.extra[at], 0.0)
                    helped -= min(m.extra[at], m.least[needed - 1])
                m.alone[at, time], m.helped[at, time] = alone, helped
            m.belief[node, time] = own
            if own < best:
                best, decision = own, time
        for time in range(width):
            m.belief[node, time] = min(m.belief[node, time] - best, _NEVER)
        changes += (decision == 0) != (m.decision[node] == 0) or m.decision[node] < 0
        m.decision[node] = decision
        for at in range(degree):
            twin, lowest = graph.twin[begin + at], np.inf
            for time in range(width):
                lowest = min(lowest, m.alone[at, time])
            earlier = later = lowest
            earlier += _NEVER
            for time in range(width):
                m.helping[twin, time] = earlier - lowest
                earlier = min(earlier, m.alone[at, time])
            for time in range(width - 1, -1, -1):
                m.free[twin, time] = later - lowest
                if graph.cost_in[begin + at] < np.inf:
                    later = min(later, m.helped[at, time])
    return changes
