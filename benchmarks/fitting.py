"""The usual mix of the measures of proximity, from the real tasks and some planted pathways."""

from functools import cache

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_softmax

from pcst_bio.model.problem import Interactome
from pcst_bio.model.proximity import MEASURES, measures_of
from pcst_bio.read.networks import as_network

from .planting import Setting, species
from .tasks import planted_tasks, real_tasks

_POOL = 700  # Only the order of the best genes matters.
_PLANTED_WEIGHT = 0.5  # of a family's


@cache
def _measures(task):
    return measures_of(_walks(), task.prizes)[task.prizes == 0].astype(np.float32)


@cache
def _walks():
    world = species("human")
    return Interactome(as_network(world.edges, world.size), world.costs).walks


@cache
def _planted():
    return planted_tasks(Setting(), 0, 30)


def fitted_mix(tasks):
    """A conditional logit among each task's best genes. Each family of tasks counts alike."""
    tasks, mix = [*tasks, *_planted()], np.array([1.0, 0, 0, -0.5, -0.5])
    families = np.array([task.family for task in tasks])
    for _ in range(3):  # The best genes depend on the mix.
        pools = [np.argsort(-_measures(task) @ mix)[:_POOL] for task in tasks]
        measures = np.array([_measures(t)[pool] for t, pool in zip(tasks, pools, strict=True)])
        right = np.array(
            [t.right[t.prizes == 0][pool] for t, pool in zip(tasks, pools, strict=True)], float
        )
        for family in set(families):
            weight = _PLANTED_WEIGHT if family == "planted" else 1.0
            right[families == family] *= weight / right[families == family].sum()
        mix = minimize(_loss, mix, (measures, right), jac=True).x
    return mix


def _loss(mix, measures, right):
    chances = log_softmax(measures @ mix, axis=1)
    excess = np.exp(chances) * right.sum(axis=1, keepdims=True) - right
    return -(right * chances).sum(), np.einsum("tg,tgm->m", excess, measures)


def main():
    print(dict(zip(MEASURES, fitted_mix(real_tasks()).round(2).tolist(), strict=True)))


if __name__ == "__main__":
    main()
