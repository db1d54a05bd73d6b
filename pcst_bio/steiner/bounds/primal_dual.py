"""Steps of a first-order method on a flow problem whose arcs are paid by their largest flow:

    minimise  sum_a cost_a max_k flow_ka   with   inflow - outflow >= demand at each (k, node).

A step is Chambolle and Pock's (2011), reflected and drawn towards its start (Halpern 1967; Lu and
Yang 2024). With a potential for each balance, and the step sizes tau and sigma:

    wish_ka    = flow_ka + tau (potential at the head - potential at the tail)
    level_a    solves  sum_k max(wish_ka - level_a, 0) = tau cost_a,  within 0 and 1
    flow'_ka   = wish_ka, within 0 and level_a
    potential' = max(potential + sigma (demand - balance of (2 flow' - flow)), 0)

Arcs with about as many flows share a block, with one in each lane of a vector.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Ints, Longs, Singles
from ...kernels.compiled import kernel
from ...kernels.simd import LANES, largest, load, maximum, minimum, splat, store

OUTSIDE = LANES  # The first so many potentials stay at 0, for flows that come from outside.

_NEWTON_STEPS = 8
_DEAREST = 1e9


class Flows(NamedTuple):
    """Each is that of one commodity on one arc."""

    arc: Ints
    row: Ints  # how many flows of its arc come before it
    head: Ints  # a potential
    tail: Ints
    amount: Singles


class _Blocks(NamedTuple):
    first: Longs  # by block: where its flows begin
    price: Singles  # by lane of a block: tau times the arc's cost
    level: Singles
    head: Ints  # by flow
    tail: Ints
    amount: Singles
    anchor: Singles
    scratch: Singles


class _Balances(NamedTuple):
    potential: Singles
    anchor: Singles
    demand: Singles
    sigma: Singles
    lack: Singles


def take_steps(
    flows: Flows, costs: Floats, potentials: Floats, sinks: Ints, weight: float, steps: int
) -> tuple[Floats, int]:
    """Improve the flows and the potentials in place. Returns each arc's level, and the work.

    Each of the `sinks` demands one unit. The potentials' steps grow with `weight`.
    """
    counts = np.bincount(flows.arc, minlength=len(costs) + -len(costs) % LANES)
    by_count = np.argsort(-counts, kind="stable")
    first = np.append(0, np.cumsum(counts[by_count[::LANES]])) * LANES
    lane = np.empty_like(by_count)
    lane[by_count] = np.arange(len(counts))
    place = (first[lane // LANES] + lane % LANES)[flows.arc] + flows.row * LANES

    # Flows from outside are spread over several potentials, so that none waits for another.
    head = np.arange(first[-1], dtype=np.int32) % OUTSIDE
    tail, (amount, scratch) = head.copy(), np.zeros((2, first[-1]), np.float32)
    head[place], amount[place] = flows.head, flows.amount
    tail[place] = np.where(flows.tail < OUTSIDE, tail[place], flows.tail)
    price, level = np.zeros((2, len(counts)), np.float32)
    price[lane[: len(costs)]] = np.minimum(costs / (2 * weight), _DEAREST)
    blocks = _Blocks(first, price, level, head, tail, amount, amount.copy(), scratch)

    size = len(potentials)  # They are scaled by tau, which is then 1.
    degree = np.bincount(flows.head, minlength=size) + np.bincount(flows.tail, minlength=size)
    scaled, demand, sigma, lack = np.zeros((4, size + -size % LANES), np.float32)
    scaled[:size], demand[sinks] = potentials / (2 * weight), 1
    sigma[OUTSIDE:size] = 0.5 / np.maximum(degree[OUTSIDE:], 1)
    _steps(blocks, _Balances(scaled, scaled.copy(), demand, sigma, lack), steps)
    flows.amount[:], potentials[:] = amount[place], scaled[:size] * np.float64(2 * weight)
    return level[lane[: len(costs)]].astype(np.float64), int(first[-1]) * steps


@kernel
def _steps(blocks: _Blocks, balances: _Balances, steps: int) -> None:
    first, price, levels, head, tail, amount, anchor, wish = blocks
    potential, lack = balances.potential, balances.lack
    zero, one, huge = splat(0.0), splat(1.0), splat(1e30)
    for step in range(steps):
        # The last step is a plain one, whose flows and potentials keep their limits.
        pull = np.float32(1 / (step + 2) if step + 1 < steps else 0.0)
        ahead = np.float32(1 - pull if step + 1 < steps else 0.5)
        on_reflected, on_anchor, on_old = splat(ahead), splat(pull), splat(1 - ahead - pull)
        for at in range(0, len(lack), LANES):
            store(lack, at, load(balances.demand, at))
        for block in range(len(first) - 1):
            begin, end = first[block], first[block + 1]
            for flow in range(begin, end):
                wish[flow] = amount[flow] + potential[head[flow]] - potential[tail[flow]]
            level = load(levels, block * LANES)
            for _ in range(_NEWTON_STEPS):
                excess, count = zero - load(price, block * LANES), zero
                for at in range(begin, end, LANES):
                    above = maximum(load(wish, at) - level, zero)
                    excess, count = excess + above, count + minimum(above * huge, one)
                old = level
                level = minimum(maximum(level + excess / maximum(count, one), zero), one)
                if largest(maximum(level - old, old - level)) < 1e-5:
                    break
            store(levels, block * LANES, level)
            for at in range(begin, end, LANES):
                old, new = load(amount, at), minimum(maximum(load(wish, at), zero), level)
                reflected = new + new - old
                store(wish, at, reflected)
                drawn = on_reflected * reflected + on_anchor * load(anchor, at) + on_old * old
                store(amount, at, drawn)
            for flow in range(begin, end):
                lack[head[flow]] -= wish[flow]
                lack[tail[flow]] += wish[flow]
        for at in range(0, len(lack), LANES):
            old = load(potential, at)
            new = maximum(old + load(balances.sigma, at) * load(lack, at), zero)
            drawn = on_anchor * load(balances.anchor, at) + on_old * old
            store(potential, at, on_reflected * (new + new - old) + drawn)
