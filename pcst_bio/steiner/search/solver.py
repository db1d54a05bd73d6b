"""`method="auto"` and `"exact"`: a quick tree and bound, and then as much search as is asked."""

from dataclasses import replace

import numpy as np

from ...kernels.clock import Clock
from ...options.study import SearchOptions
from ..budget import Budget
from ..heuristics.shortest_path import first_tree
from ..model.instance import FREE, Instance
from ..model.solved import Outcome
from ..model.tree import rerooted
from .dense import search_whole
from .depth_bound import search_shallow
from .effort import BY_NAME
from .incumbent import Incumbent, cost_step
from .opening import open_search
from .tasks import Context

# An instance of no more nodes gets the work to be proven, at any effort. A forest adds one node.
_TINY = 32 + 1


def solve_auto(
    instance: Instance, options: SearchOptions, clock: Clock, enough: float = 0.0
) -> Outcome:
    name: str = "tiny" if instance.size <= _TINY else options.effort
    name += " with depth" * (name == "fast" and instance.depth is not None)
    effort = BY_NAME["exact" if options.method == "exact" else name]
    effort = replace(effort, enough=enough) if enough else effort
    budget = Budget(clock, effort.work(instance))
    incumbent = Incumbent(first_tree(instance), cost_step(instance), instance.empty_cost)
    context = Context(options, incumbent, budget, np.random.default_rng(options.seed))
    while True:
        instance = _require_the_obvious(instance, incumbent)
        incumbent.prizes = instance.empty_cost
        if instance.depth is not None:
            bound = search_shallow(instance, instance.depth, context, effort)
        else:
            implied, bound = open_search(instance, context)
            if bound < incumbent.cutoff:
                bound = search_whole(implied, bound, context, effort)
        # A much better tree can show that further huge prizes are obvious.
        if not incumbent.is_drowned or instance.prize.max() <= incumbent.tree.cost:
            break
    finished = bool(bound >= incumbent.cutoff) or not clock.expired()
    return Outcome(incumbent.tree, finished, float(incumbent.proven(bound)), context.history)


def _require_the_obvious(instance: Instance, incumbent: Incumbent) -> Instance:
    """A prize above the cost of a whole tree cannot be left out. Left as a number, it could
    drown the others in rounding."""
    obvious = instance.prize > incumbent.tree.cost
    if not obvious.any():
        return instance
    prize = np.where(obvious, 0.0, instance.prize)
    instance = replace(instance, prize=prize, required=instance.required | obvious)
    if instance.root == FREE and instance.rerootable:
        instance = instance.rooted_at(int(obvious.argmax()))
        incumbent.tree = rerooted(instance.graph, incumbent.tree, instance.root)
    return instance
