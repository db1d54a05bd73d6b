"""The sweeps of the Ising model with loops (Kirkley, Cantwell and Newman 2021).

The message from j to i is the field on j in j's neighbourhood less i's, where each member feels its
own message to j. `ising_branches` finds that field. The part of it that needs sampling is estimated
for some rounds, and then held.

The entropy is Bethe's, from the marginals of nodes and edges, plus each small branch's correction.
"""

import math
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints
from ..kernels.compiled import helper, inlined, kernel, wide
from .driver import Driver
from .ising_branches import (
    Branches,
    Spins,
    add_products,
    branch_correction,
    load,
    new_branches,
    passed_field,
    sample,
    small_branches,
)
from .neighborhoods import Neighborhoods

_ROUNDS, _SWEEPS_A_ROUND, _ROUNDS_UNAVERAGED = 16, 6, 8
_FINAL_SAMPLES = 64  # times as many for a node's own marginal, which is needed only once


class _Fields(NamedTuple):
    messages: Floats  # by slot
    held: Floats  # by slot: the part of its message that comes from sampling
    pending: Floats  # by node: how much its messages have moved since it last spoke


def loopy_ising(
    near: Neighborhoods,
    order: Ints,
    model: Spins,
    start: Floats,
    samples: int,
    seed: int,
    driver: Driver,
    where: str,
) -> tuple[Floats, Floats, float]:
    """Find the mean spins, their products by link, and the entropy's correction.

    `start` is by node: the first field of all its messages.
    """
    work = _Fields(start[near.member], np.zeros(len(near.member)), np.full(len(start), np.inf))
    branches = new_branches(near, np.random.default_rng(seed))

    def sweep(samples: int = 0, share: float = 0.0) -> float:
        eps = driver.stopping.eps
        _sweep(near, model, work, branches, order, driver.damping, eps, samples, share)
        return work.pending.max(initial=0)

    for turn in range(_ROUNDS):
        driver.clock.report(f"{where}: sampling, round {turn + 1} of {_ROUNDS}")
        work.pending[:] = np.inf
        sweep(samples, 1 / max(turn + 1 - _ROUNDS_UNAVERAGED, 1))
        if driver.clock.expired() or not work.held.any():
            break
        for _ in range(_SWEEPS_A_ROUND):
            sweep()
    driver.settle(sweep, where)
    spins, products = np.empty(len(start)), np.zeros(len(model.bonds))
    correction = _marginals(near, model, work, branches, samples * _FINAL_SAMPLES, spins, products)
    return spins, products, correction


@inlined
def _from_neighbour(near: Neighborhoods, model: Spins, work: _Fields, hub: int, edge: int) -> float:
    slot = near.first[hub] + min(near.ends[edge, 0], near.ends[edge, 1])
    return passed_field(work.messages[slot], model.bonds[near.link[edge]])


@helper
def _field_of_hub(near: Neighborhoods, model: Spins, work: _Fields, hub: int) -> float:
    total = model.own[hub]
    for edge in range(near.first_edge[hub], near.first_edge[hub + 1]):
        total += _from_neighbour(near, model, work, hub, edge)
    return total


@inlined
def _send(
    near: Neighborhoods, work: _Fields, node: int, slot: int, new: float, damping: float
) -> None:
    change = new - work.messages[near.twin[slot]]
    work.messages[near.twin[slot]] += (1 - damping) * change
    work.pending[near.member[slot]] = max(work.pending[near.member[slot]], abs(change))
    work.pending[node] = max(work.pending[node], damping * abs(change))


@kernel
def _sweep(
    near: Neighborhoods,
    model: Spins,
    work: _Fields,
    branches: Branches,
    order: Ints,
    damping: float,
    eps: float,
    samples: int,
    share: float,
) -> None:
    """Update the messages. With `samples`, the held fields move by `share` to new estimates."""
    for turn in range(len(order)):
        node = wide(order[turn])
        if work.pending[node] <= eps:
            continue
        work.pending[node] = 0.0
        if near.is_hub[node]:
            total = _field_of_hub(near, model, work, node)
            for edge in range(near.first_edge[node], near.first_edge[node + 1]):
                slot = near.first[node] + min(near.ends[edge, 0], near.ends[edge, 1])
                new = total - _from_neighbour(near, model, work, node, edge)
                _send(near, work, node, slot, new, damping)
            continue
        for slot in range(near.first[node], near.first[node + 1]):
            centre = load(near, model, work.messages, branches, node, wide(near.member[slot]))
            field, large = small_branches(branches, centre)
            field += model.own[node]
            if large and samples:
                sampled = sample(branches, large, centre, field, samples) - field
                work.held[slot] += share * (sampled - work.held[slot])
            _send(near, work, node, slot, field + work.held[slot], damping)


@kernel
def _marginals(
    near: Neighborhoods,
    model: Spins,
    work: _Fields,
    branches: Branches,
    samples: int,
    spins: Floats,
    products: Floats,
) -> float:
    """Fill in spins, and products as the mean of both ends. Returns the entropy's correction."""
    correction = 0.0
    for node in range(len(spins)):
        if near.is_hub[node]:
            total = _field_of_hub(near, model, work, node)
            for edge in range(near.first_edge[node], near.first_edge[node + 1]):
                slot = near.first[node] + min(near.ends[edge, 0], near.ends[edge, 1])
                rest, link = total - _from_neighbour(near, model, work, node, edge), near.link[edge]
                # The edge is on no loop, so its ends' fields without it give its product.
                bond = model.bonds[link] + passed_field(rest, work.messages[slot])
                products[link] += math.tanh(bond) / 2
            spins[node] = math.tanh(total)
            continue
        centre = load(near, model, work.messages, branches, node, wide(-1))
        branches.products[: 2 * (near.first_edge[node + 1] - near.first_edge[node])] = 0.0
        total, large = small_branches(branches, centre)
        total += model.own[node]
        total = sample(branches, large, centre, total, samples) if large else total
        spins[node] = math.tanh(total)
        branches.seen[:centre] = 0
        for member in range(centre):
            correction += branch_correction(branches, member, centre, total)
        add_products(near, branches, centre, products)
    return correction
