"""Belief propagation for the block model, with its parameters learned by EM (Decelle and others
2011).

Nodes i and j of the groups r and s have w_i w_j c_rs edges on average, where w is the degree if the
model is degree-corrected, and else 1. The absent edges act on a node as one field, which is summed
once a sweep and kept up to date.
"""

import math
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Longs
from ..graph.adjacency import Adjacency
from ..kernels.compiled import kernel
from .driver import Driver

_TINY = 1e-12
_SWEEPS_BEFORE_LEARNING = 5
_SWEEPS_BEFORE_GIVING_UP, _RECENT = 50, 10


class BlockModel(NamedTuple):
    weight: Floats  # by node
    share: Floats  # by group
    affinity: Floats  # c
    mass: Floats  # by group: the sum of its members' weights
    beliefs: Floats  # [node][group]
    messages: Floats  # [slot][group]
    pairs: Floats  # [group][group]: twice the expected edges within, and those between
    factors: Floats  # scratch: [neighbour][group]
    field: Floats
    fresh: Floats


def fitted(
    graph: Adjacency,
    weight: Floats,
    start: tuple[Floats, Floats],
    rng: np.random.Generator,
    driver: Driver,
    rival: float,
) -> tuple[BlockModel, float, bool]:
    """Fit the model from the beliefs and affinities of `start`. Also gives ln Z, and if it settled.

    It gives up if, at its recent pace, the sweeps left could not lift its ln Z to the `rival`.
    """
    beliefs, affinity = start
    groups, most = beliefs.shape[1], int(np.diff(graph.first).max())
    model = BlockModel(
        weight,
        beliefs.mean(axis=0),
        affinity + _TINY / weight.sum(),
        weight @ beliefs,
        beliefs,
        beliefs[graph.neighbor],
        np.empty((groups, groups)),
        np.empty((most, groups)),
        np.empty(groups),
        np.empty(groups),
    )
    constant, history = float(np.diff(graph.first) @ np.log(weight.clip(1))), list[float]()

    def sweep() -> float:
        model.mass[:] = weight @ beliefs
        residual, log_z = _sweep(graph, model, rng.permutation(len(weight)), driver.damping)
        log_z += float(model.mass @ model.affinity @ model.mass) / 2 - _count_pairs(graph, model)
        history.append(log_z + constant)
        if len(history) < _SWEEPS_BEFORE_LEARNING:
            return np.inf
        if len(history) >= _SWEEPS_BEFORE_GIVING_UP:
            pace = np.ptp(history[-_RECENT:]) / _RECENT
            if history[-1] + pace * (driver.stopping.max_iter - len(history)) < rival:
                return 0.0
        mass = model.mass.clip(_TINY)
        model.affinity[:] = (model.pairs / np.outer(mass, mass)).clip(_TINY / weight.sum())
        model.share[:] = beliefs.mean(axis=0).clip(_TINY)
        return residual

    converged = driver.settle(sweep, f"{groups} groups")
    return model, history[-1], converged


@kernel
def _sweep(graph: Adjacency, m: BlockModel, order: Longs, damping: float) -> tuple[float, float]:
    """Update each node. Returns the mean change of a belief, and the sum of the nodes' ln Z."""
    groups, moved, log_z = len(m.share), 0.0, 0.0
    for node in order:
        begin, end, top = graph.first[node], graph.first[node + 1], -np.inf
        for r in range(groups):
            field, product = math.log(m.share[r]), 1.0
            for s in range(groups):
                field -= m.weight[node] * m.affinity[r, s] * m.mass[s]
            for slot in range(begin, end):
                factor = 0.0
                for s in range(groups):
                    factor += m.affinity[r, s] * m.messages[slot, s]
                m.factors[slot - begin, r] = factor
                product *= factor
                if not 1e-200 < product < 1e200:
                    field, product = field + math.log(product), 1.0
            m.field[r] = field + math.log(product)
            top = max(top, m.field[r])
        total = 0.0
        for r in range(groups):
            m.field[r] = math.exp(m.field[r] - top)
            total += m.field[r]
        log_z += top + math.log(total)
        for r in range(groups):
            change = m.field[r] / total - m.beliefs[node, r]
            m.beliefs[node, r] += change
            m.mass[r] += m.weight[node] * change
            moved += abs(change)
        for slot in range(begin, end):
            total = 0.0
            for r in range(groups):
                m.fresh[r] = m.field[r] / m.factors[slot - begin, r]
                total += m.fresh[r]
            for r in range(groups):
                old = m.messages[graph.twin[slot], r]
                m.messages[graph.twin[slot], r] = damping * old + (1 - damping) * m.fresh[r] / total
    return moved / len(order), log_z


@kernel
def _count_pairs(graph: Adjacency, m: BlockModel) -> float:
    """Fill `pairs`, and give the sum of the edges' ln Z."""
    groups, log_z = len(m.share), 0.0
    m.pairs[:] = 0.0
    for slot in range(len(graph.twin)):
        if slot < graph.twin[slot]:
            one, two, total = m.messages[slot], m.messages[graph.twin[slot]], 0.0
            for r in range(groups):
                for s in range(groups):
                    total += one[r] * m.affinity[r, s] * two[s]
            log_z += math.log(total)
            for r in range(groups):
                for s in range(groups):
                    share = one[r] * m.affinity[r, s] * two[s] / total
                    m.pairs[r, s] += share
                    m.pairs[s, r] += share
    return log_z
