"""From a problem to its verified forest, by any method."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..kernels.clock import Budget, Clock, Deadline, interruptibly
from ..options.study import SearchOptions
from .heuristics.construction import first_tree
from .heuristics.goemans_williamson import gw_tree
from .max_sum.solver import solve_maxsum
from .model.instance import FREE, Instance, Tree, rerooted
from .model.problem import Problem, translate
from .model.solved import Outcome, Solved, verify
from .search.context import EFFORTS, Context, Incumbent, cost_step
from .search.depth_bound import search_shallow
from .search.main_loop import open_search, search_whole
from .signed import solve_signed

# A quick solve of no more ends before Ctrl-C is missed, and needs no thread.
_BRIEF_EDGES = 300_000
# An instance of no more nodes gets the work to be proven, at any effort. A forest adds one node.
_TINY = 32 + 1


def solve(
    problem: Problem,
    options: SearchOptions,
    progress: bool = False,
    *,
    deadline: Deadline | None = None,
    enough: float = 0.0,
) -> Solved:
    """A `deadline` stands in for the options' time limit, where that is of a larger call.

    The search ends once its gap is below `enough`.
    """
    if problem.signs is not None:
        due = deadline or Deadline.after(options.time_limit)
        plain = partial(solve, deadline=due, enough=enough)
        return solve_signed(problem, problem.signs, options, plain, due, enough)
    clock = Clock(deadline.left if deadline else options.time_limit, progress)

    def work() -> Solved:
        translation = translate(problem)
        if not translation.instance.size:
            outcome = Outcome(Tree(np.empty(0, np.int32), 0.0), True, 0.0, fields=np.empty(0))
        elif options.method == "gw":
            outcome = Outcome(gw_tree(translation.instance), converged=True)
        elif options.method == "maxsum":
            outcome = solve_maxsum(translation.instance, options, clock)
        else:
            outcome = _solve_auto(translation.instance, options, clock, enough)
        forest = translation.forest(outcome.tree)
        return Solved(problem, options, outcome, forest, verify(problem, forest))

    is_quick = options.method == "gw" or (options.method, options.effort) == ("auto", "fast")
    if is_quick and problem.depth is None and len(problem.costs) < _BRIEF_EDGES:
        return work()
    return interruptibly(work, clock)


def _solve_auto(instance: Instance, options: SearchOptions, clock: Clock, enough: float) -> Outcome:
    """`method="auto"` and `"exact"`: a quick tree and bound, then as much search as is asked."""
    name: str = "tiny" if instance.size <= _TINY else options.effort
    if name == "fast" and instance.depth is not None:
        name = "fast with depth"
    effort = EFFORTS["exact" if options.method == "exact" else name]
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
