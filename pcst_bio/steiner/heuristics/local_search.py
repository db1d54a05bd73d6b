"""Local search: passes of insertions and removals, greedy or annealed."""

from collections.abc import Iterable

import numpy as np

from ...base.arrays import Ints
from ...kernels.clock import Budget
from ...kernels.compiled import kernel, wide
from ..model.instance import FREE, OUT, Instance, Tree, cheaper, pruned, rerooted, typical_cost
from .construction import respan
from .moves import (
    WORK,
    EditableTree,
    Reach,
    Scratch,
    editable,
    insert,
    new_scratch,
    remove,
    settle,
    uniform,
)

_DEAREST = 1.5  # An insertion tries links of up to so many times the cost of the tree's dearest.
_STEP_WORK = 4.6
_NODES_A_CALL = 50_000

QUICKLY, WIDELY, WHILE_HOT = Reach(40, 3), Reach(300, 2), Reach(100, 2)


def improve(
    instance: Instance,
    tree: Tree,
    rng: np.random.Generator,
    budget: Budget,
    passes: int = 4,
    looking: Reach = WIDELY,
) -> Tree:
    """Accept every move that loses nothing, until a pass gains nothing."""
    for _ in range(passes):
        if budget.exhausted():
            break
        better = anneal(instance, tree, rng, budget, [1e-9], looking)
        if not better.cost < tree.cost * (1 - 1e-12):
            return cheaper(better, tree)
        tree = better
    return tree


def anneal(
    instance: Instance,
    tree: Tree,
    rng: np.random.Generator,
    budget: Budget,
    temperatures: Iterable[float],
    looking: Reach = WHILE_HOT,
    passes: int = 1,
) -> Tree:
    """Some passes at each temperature, in typical costs. Under a depth bound, none."""
    if instance.depth is not None or tree.cost == np.inf or not tree.chosen.any():
        return tree
    start = tree
    if instance.root == FREE and instance.symmetric:  # No move takes out the top.
        draws = np.where(tree.chosen, instance.prize * rng.random(instance.size), -np.inf)
        start = rerooted(instance.graph, tree, int(draws.argmax()))
    unit = typical_cost(instance, tree)
    edited = editable(instance, start, int(rng.integers(1 << 62)))
    scratch = new_scratch(instance.size)
    dearest = instance.graph.cost_in[tree.up[tree.up >= 0]].max(initial=unit)
    limits = looking._replace(cost=_DEAREST * float(dearest))
    best, lowest, level = start.up, np.inf, 0.0
    for temperature in temperatures:
        order = rng.permutation(instance.size).astype(np.int32)
        order = np.tile(order, passes) if passes > 1 else order
        for begin in range(0, len(order), _NODES_A_CALL):
            if budget.exhausted():
                break
            nodes, steps = order[begin : begin + _NODES_A_CALL], budget.left / _STEP_WORK
            level += _pass(edited, scratch, nodes, temperature * unit, 1e-9 * unit, limits, steps)
            budget.spend(1e4 + _STEP_WORK * edited.counters[WORK])
            edited.counters[WORK] = 0
        if level <= lowest:
            best, lowest = edited.up.copy(), level
    budget.spend(1e5 + 40 * instance.size + 2 * instance.slots)
    return respan(instance, pruned(instance, best))


@kernel
def _pass(
    edited: EditableTree,
    scratch: Scratch,
    order: Ints,
    temperature: float,
    tiny: float,
    reach: Reach,
    steps: float,
) -> float:
    """Try each node's moves, for at most so many `steps`. Returns the change in cost."""
    total = 0.0
    for index in range(len(order)):
        node = wide(order[index])
        if edited.counters[WORK] > steps:
            break
        edited.counters[WORK] += 10
        allowance = -temperature * np.log(uniform(edited))
        if edited.up[node] == OUT:
            insert(edited, node, scratch.marks, max(allowance, tiny), reach)
            total += settle(edited, allowance)
            continue
        for whole in (True, False):
            if edited.parent[node] >= 0 and not (whole and edited.required[node]):
                remove(edited, scratch, node, whole, allowance, reach.slots)
                total += settle(edited, allowance)
    return total
