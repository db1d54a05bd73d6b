"""A signed problem, by branching on the nodes that its relaxation has both up and down."""

import heapq
import itertools
import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..base.arrays import Longs
from ..base.errors import InputError
from ..kernels.clock import Deadline
from ..options.study import SearchOptions
from .model.doubled import Doubled, doubled
from .model.problem import Problem, Signs
from .model.solved import Outcome, Solved, solved_as

_STEPS = {"fast": 0, "default": 20, "thorough": 400}
_TINY = 32  # A problem of no more nodes is proven at any effort.
_CLOSED = 5e-9  # a gap that is only rounding

Solve = Callable[[Problem, SearchOptions], Solved]


class _Branch(NamedTuple):
    bound: float
    number: int  # It settles ties.
    barred: tuple[int, ...]  # copies
    level: int  # of effort
    clashes: Longs  # the lesser copy of each node that is in twice, the most valuable first


class _Branching:
    """A branch is first solved quickly, and with more effort only once its bound is the lowest."""

    def __init__(self, problem: Problem, signs: Signs, options: SearchOptions, solve: Solve):
        self.problem, self.options, self.solve = problem, options, solve
        self.whole, self.numbers = doubled(problem, signs), itertools.count()
        self.best: Solved | None = None
        self.converged, self.history = True, list[tuple[float, float]]()
        self.has_bound = options.method in ("auto", "exact")
        self.levels = [options]
        if self.has_bound:
            default = replace(options, method="auto")
            self.levels = [*dict.fromkeys([replace(default, effort="fast"), default, options])]
        self.default = min(1, len(self.levels) - 1)  # the level whose clashes are branched on

    def branch(self, barred: tuple[int, ...], level: int, bound: float) -> _Branch:
        """Raises InputError if it has no forest. One without a clash is kept if it is the best."""
        flags = np.isin(np.arange(2 * self.whole.size), barred)
        relaxation = self.whole.without(flags) if barred else self.whole
        solved = self.solve(relaxation.problem, self.levels[level])
        self.converged &= solved.outcome.converged
        self.history = self.history or solved.outcome.history
        if not len(clashes := _clashes(relaxation, solved)):
            found = solved_as(self.problem, self.options, relaxation.folded(solved))
            if self.best is None or found.objective < self.best.objective:
                self.best = found
        bound = max(bound, solved.lower_bound or 0.0)
        level = len(self.levels) - 1 if solved.gap is not None and solved.gap < _CLOSED else level
        return _Branch(bound, next(self.numbers), barred, level, clashes)

    def dive(self, branch: _Branch, level: int) -> None:
        """Settle all clashes at once, again and again, for a forest that keeps the signs."""
        with suppress(InputError):
            while len(branch.clashes):
                branch = self.branch((*branch.barred, *branch.clashes.tolist()), level, 0.0)

    def successors(self, parent: _Branch) -> Iterator[_Branch]:
        if parent.level < self.default or not len(parent.clashes):
            yield self.branch(parent.barred, parent.level + 1, parent.bound)
            return
        copy, size = int(parent.clashes[0]), self.whole.size
        for barred in (copy, (copy + size) % (2 * size)):
            with suppress(InputError):
                yield self.branch((*parent.barred, barred), 0, parent.bound)


def solve_signed(
    problem: Problem,
    signs: Signs,
    options: SearchOptions,
    solve: Solve,
    deadline: Deadline,
    enough: float = 0.0,
) -> Solved:
    """`solve` takes a problem without signs. The search ends once its gap is below `enough`."""
    search = _Branching(problem, signs, options, solve)
    try:
        waiting = [search.branch((), search.default, 0.0)]
    except InputError as error:
        raise InputError(f"{error}, given the signs and the roots' states") from None
    search.dive(waiting[0], search.default)
    is_proven = options.method == "exact" or problem.network.size <= _TINY
    most = 0 if not search.has_bound else math.inf if is_proven else _STEPS[options.effort]
    settled, steps = math.inf, 0
    while waiting:
        if not len(waiting[0].clashes) and waiting[0].level == len(search.levels) - 1:
            settled = min(settled, heapq.heappop(waiting).bound)
            continue
        if best := search.best:
            if waiting[0].bound >= best.objective * (1 - max(enough, _CLOSED)) or steps >= most:
                break
            if deadline.has_passed:
                search.converged = False
                break
        parent, steps = heapq.heappop(waiting), steps + 1
        if steps >= 4 and steps.bit_count() == 1:  # Ever more rarely.
            search.dive(parent, search.default)
        for each in search.successors(parent):
            heapq.heappush(waiting, each)
    if search.best is None:
        raise InputError("no forest holds all the terminals with states that agree with the signs")
    bound = min(settled, waiting[0].bound if waiting else math.inf) if search.has_bound else None
    outcome = Outcome(search.best.outcome.tree, search.converged, bound, search.history)
    return replace(search.best, outcome=outcome)


def _clashes(relaxation: Doubled, solved: Solved) -> Longs:
    """A copy's worth is all that hangs from it."""
    (nodes, parents, edges), size = solved.forest, relaxation.size
    copies = nodes[relaxation.copies_in(solved)]
    twice = np.intersect1d(copies, copies - size)
    if not len(twice):
        return twice
    problem = solved.problem
    worth = problem.lam * problem.prizes[nodes] - np.append(problem.costs, 0.0)[edges]
    worth[problem.terminals[nodes]] += solved.objective
    above = np.searchsorted(nodes, parents)
    for at in np.argsort(-solved.verified.depth)[: len(nodes) - len(solved.roots)]:
        worth[above[at]] += worth[at]
    up, down = (worth[np.searchsorted(nodes, each)] for each in (twice, twice + size))
    return (twice + size * (down <= up))[np.argsort(-np.minimum(up, down), kind="stable")]
