"""From a problem to its verified forest, by any method."""

from functools import partial

import numpy as np

from ..kernels.clock import Clock, Deadline, interruptibly
from ..options.study import SearchOptions
from .heuristics.goemans_williamson import solve_gw
from .max_sum.solver import solve_maxsum
from .model.problem import Problem
from .model.solved import Outcome, Solved, verify
from .model.translate import translate
from .model.tree import Tree
from .search.solver import solve_auto
from .signed import solve_signed

_HEURISTICS = {"gw": solve_gw, "maxsum": solve_maxsum}
# A quick solve of no more ends before Ctrl-C is missed, and needs no thread.
_BRIEF_EDGES = 300_000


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
        elif options.method in _HEURISTICS:
            outcome = _HEURISTICS[options.method](translation.instance, options, clock)
        else:
            outcome = solve_auto(translation.instance, options, clock, enough)
        forest = translation.forest(outcome.tree)
        return Solved(problem, options, outcome, forest, verify(problem, forest))

    is_quick = options.method == "gw" or (options.method, options.effort) == ("auto", "fast")
    if is_quick and problem.depth is None and len(problem.costs) < _BRIEF_EDGES:
        return work()
    return interruptibly(work, clock)
