"""`method="maxsum"`: Max-Sum on the whole network, with its settings chosen from the data."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...kernels.clock import Clock
from ...kernels.simd import LANES
from ...options.study import SearchOptions
from ..heuristics.construction import first_tree, respan
from ..model.instance import FREE, Instance, Tree, cheaper
from ..model.solved import Outcome
from .acyclic import exact_fields, peel
from .equations import message_bytes
from .reinforcement import (
    SETTLING,
    Plan,
    default_sweeps,
    fields_of,
    make_plan,
    own_levels,
    rooted_in,
    run,
)

_EXACT_BYTES = 1 << 30  # the most that is spent unasked on giving a deep tree all its levels
_ROOT_SEARCH_SHARE = 10  # A free tree spends one part in this many on finding its root.


def solve_maxsum(instance: Instance, options: SearchOptions, clock: Clock) -> Outcome:
    rng = np.random.default_rng(options.seed)
    best = respan(instance, first_tree(instance))
    history: list[tuple[float, float]] = []
    expected = default_sweeps(instance, options, LANES) * (1 if options.max_iter else SETTLING)

    def observe(residual: float, tree: Tree) -> None:
        nonlocal best
        best = cheaper(best, tree)
        # One sweep says next to nothing, so the first may do no better than growing to the prizes.
        history.append((residual, tree.cost if history else best.cost))
        status = f"sweep {len(history):,}, best objective {best.cost:.6g}"
        clock.report(status, share=len(history) / expected)

    if (peeling := peel(instance)) and _fits(instance, levels := peeling.longest_path + 1):
        options = replace(options, reinforcement=options.reinforcement or 0.0)
        plan = make_plan(instance, best, options, min(levels, _depth_or(instance, levels)))
        fields, root = exact_fields(instance, peeling, plan)
        order = peeling.schedule[peeling.schedule != root]
        result = run(instance.rooted_at(root), plan, rng, clock, order=order, observe=observe)
    else:
        rooted, plan = find_root(instance, best, options, rng, clock, observe)
        result = run(rooted, plan, rng, clock, observe=observe)
        fields = fields_of(result.messages, plan)
        fields[rooted.root] = fields.max(initial=0.0)  # It is held in, so it has none of its own.
    fields[instance.required] = np.inf
    return Outcome(best, result.converged, None, history, fields)


def _depth_or(instance: Instance, otherwise: int) -> int:
    return otherwise if instance.depth is None else instance.depth


def _fits(instance: Instance, levels: int) -> bool:
    return instance.depth is not None or message_bytes(instance.slots, levels) <= _EXACT_BYTES


def find_root(
    instance: Instance,
    tree: Tree,
    options: SearchOptions,
    rng: np.random.Generator,
    clock: Clock,
    observe: Callable[[float, Tree], None],
) -> tuple[Instance, Plan]:
    """The instance rooted in the middle of its best tree, and the plan for the sweeps left.

    The paper prices its virtual root so high that nothing is built. On a network with cycles,
    that favours dense regions whose prizes are counted many times. Here a tree costs half the
    worth of the best known one, so that the serious rivals grow side by side and are compared.
    """
    plan = make_plan(instance, tree, options, _depth_or(instance, own_levels(instance, tree)))
    sweeps = plan.stopping.max_iter
    if instance.root == FREE and sweeps >= _ROOT_SEARCH_SHARE:
        worth = instance.empty_cost - tree.cost
        price = plan.certain if instance.required.any() else min(worth, plan.certain)
        search = replace(
            plan,
            levels=_depth_or(instance, plan.levels - 1),
            start_price=price / 2,
            reinforcement=plan.reinforcement * _ROOT_SEARCH_SHARE,
            stopping=replace(plan.stopping, max_iter=sweeps // _ROOT_SEARCH_SHARE),
        )
        result = run(instance, search, rng, clock, observe=observe)
        tree = cheaper(tree, result.tree)
        plan = replace(plan, stopping=replace(plan.stopping, max_iter=sweeps - result.sweeps))
    return rooted_in(instance, tree), plan
