"""The default mix of the measures of proximity, from the real tasks on three networks.

Some planted pathways count as one more family on iRefIndex.
"""

from functools import cache

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_softmax

from pcst_bio.model.problem import Interactome
from pcst_bio.model.walks import MEASURES, lanes_of, walk_from
from pcst_bio.read.networks import as_network

from .planting import Setting, species
from .tasks import SETS, planted_tasks, real_tasks

WEIGHTS = {"string": 1.0, "human": 0.4, "string without text": 0.3}  # of each network's tasks
_START = np.array([0.5, 0.25, 0.25, 0, -0.35, -0.25, -1])
_KEPT, _POOL = 2000, 400  # Only the order of the best genes matters.


@cache
def _walks(network):
    world = species(network)
    return Interactome(as_network(world.edges, world.size), world.costs).walks[0]


@cache
def _best_genes(network, task):
    """Their measures, and whether each is a right answer."""
    graph, others = _walks(network), np.flatnonzero(task.prizes == 0)
    walked = walk_from(graph, task.prizes, lanes_of(graph.strength, task.prizes))
    measures = walked.measures(others, 0 * others)
    best = np.argsort(-measures @ _START)[:_KEPT]
    return measures[best], task.right[others][best]


@cache
def _planted():
    return planted_tasks(Setting(), 0, 30)


def fitted_mix(without=()):
    """A conditional logit among each task's best genes. Each family of tasks counts alike."""
    rows = [
        (network, task)
        for network in WEIGHTS
        for folder in SETS
        for task in real_tasks(network, folder)
        if task.key not in without
    ]
    rows += [("human", task) for task in _planted()]
    measures, right = map(np.array, zip(*(_best_genes(*row) for row in rows), strict=True))
    weights, mix = np.zeros(len(rows)), _START
    for network, folder, family in {(network, *task.key[:2]) for network, task in rows}:
        own = np.array([(x, *task.key[:2]) == (network, folder, family) for x, task in rows])
        families = {task.family for task in real_tasks(network, folder or SETS[0])}
        weights[own] = WEIGHTS[network] / len(families) / right[own, :100].sum()
    for _ in range(3):  # The best genes depend on the mix.
        pools = np.arange(len(rows))[:, None], np.argsort(-measures @ mix)[:, :_POOL]
        mix = minimize(_loss, mix, (measures[pools], right[pools] * weights[:, None]), jac=True).x
    return mix


def _loss(mix, measures, right):
    chances = log_softmax(measures @ mix, axis=1)
    excess = np.exp(chances) * right.sum(axis=1, keepdims=True) - right
    return -(right * chances).sum(), np.einsum("tg,tgm->m", excess, measures)


def main():
    print(dict(zip(MEASURES, fitted_mix().round(2).tolist(), strict=True)))


if __name__ == "__main__":
    main()
