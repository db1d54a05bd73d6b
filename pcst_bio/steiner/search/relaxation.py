"""The flow relaxation within the search: it bounds, suggests trees, and rules out links."""

import math

import numpy as np

from ...base.arrays import Floats
from ..bounds.dual_ascent import excess
from ..bounds.flow_bound import FlowBound
from ..heuristics.construction import grow, growth_work, respan
from ..heuristics.local_search import improve
from ..model.instance import FREE, Tree, seedling, typical_cost
from ..reductions.region import Region, limits_below, narrow
from .branch_and_bound import Tightened, tighten
from .context import Context
from .recombination import Ratings

_FEWEST_ROUNDS = 20
_WORTHWHILE_RISE = 0.2  # in the latter half of its work, as a share of the gap that is left
_DIVE_ROUNDS = 8, 24
_RESTART_AT = 0.3  # of the slots


class Relaxation:
    """It stays with one region, so that each turn goes on from the last."""

    def __init__(self, start: Tightened) -> None:
        assert start.region and start.tree
        self.region = start.region
        self._unit = typical_cost(start.region.instance, start.tree)
        self._course = [(0.0, -math.inf)]  # work, and the bound after it
        self.ratings: Ratings | None = None
        self._flows: FlowBound | None = None

    @property
    def bound(self) -> float:
        return self._course[-1][1]

    def is_outgrown_by(self, region: Region) -> bool:
        old, new = self.region.instance, region.instance
        return new.slots < _RESTART_AT * old.slots or (old.root == FREE and new.root != FREE)

    @property
    def applies(self) -> bool:
        instance, is_too_large = self.region.instance, self._flows and self._flows.is_too_large
        return instance.root != FREE and instance.slots > 0 and not is_too_large

    @property
    def can_dive(self) -> bool:
        return self._flows is not None and self.applies

    def is_promising(self, cutoff: float) -> bool:
        if not self.applies or self.bound >= cutoff:
            return False
        if len(self._course) <= _FEWEST_ROUNDS:
            return True
        earlier = max(bound for work, bound in self._course if work <= self._course[-1][0] / 2)
        return self.bound - earlier > _WORTHWHILE_RISE * (cutoff - self.bound)

    def advance(self, context: Context) -> list[Tree]:
        """Raise the bound while that pays. Returns trees along the way, in the first instance."""
        incumbent, instance, budget = context.incumbent, self.region.instance, context.budget
        if self._flows is None:
            self._flows = FlowBound(instance, self._unit, incumbent.cutoff, context.rng, budget)
        flows, trees = self._flows, []
        while self.is_promising(incumbent.cutoff) and not budget.exhausted():
            before = budget.spent
            flows.advance(budget)
            self._course.append((self._course[-1][0] + budget.spent - before, flows.bound))
            if flows.rounds > 1 and not flows.rounds & (flows.rounds - 1):  # It may be whole.
                trees += self._rounded(flows.levels, context)
        return trees

    def dive(self, context: Context) -> list[Tree]:
        """As many trees as the budget allows."""
        flows, trees, (fewest, most) = self._flows, [], _DIVE_ROUNDS
        while flows and self.applies and not context.budget.exhausted():
            if (rounds := int(context.budget.left / flows.dive_work)) < fewest:
                break
            levels = flows.dive(min(rounds, most), context.rng, context.budget)
            trees += self._rounded(levels, context)
        return trees

    def _rounded(self, levels: Floats, context: Context) -> list[Tree]:
        """Grow a tree along the links that the relaxation takes most of."""
        instance, rng = self.region.instance, context.rng
        graph, used = instance.graph, np.flatnonzero(levels)
        share = levels[used] + levels[graph.twin[used]] * instance.symmetric
        share = np.minimum(share * rng.uniform(0.7, 1.3, len(used)), 0.999)
        length = graph.cost_out.copy()
        for slots in (graph.twin[used], used)[: 1 + instance.symmetric]:
            length[slots] = graph.cost_out[slots] * (1 - share)
        entered = np.bincount(graph.neighbor[graph.twin[used]], levels[used], instance.size)
        wanted = instance.valued & (entered > 0.2) | (entered > rng.uniform(0.5, 1.0))
        context.budget.spend(growth_work(instance))
        tree = respan(instance, grow(instance, seedling(instance, instance.root), wanted, length))
        tree = improve(instance, tree, rng, context.budget.extra(), 3)
        context.incumbent.offer(self.region, tree)
        return [self.region.lift(tree)] if tree.cost < math.inf else []

    def tightened(self, bound: float, context: Context) -> Tightened:
        """What its reduced costs leave of its region."""
        cutoff, budget, instance = context.incumbent.cutoff, context.budget, self.region.instance
        assert self._flows
        if self.bound < cutoff:
            dual = self._flows.dual(cutoff, context.rng, budget)
            if dual.bound < cutoff:
                gap = cutoff - dual.bound
                above = excess(instance, dual, gap, budget)
                self.ratings = Ratings(self.region, above - self._unit * self._flows.levels)
                limits = limits_below(above, dual, gap)
                if smaller := narrow(self.region, limits, cutoff, budget):
                    patience = -1 if smaller.instance.slots > instance.slots / 2 else 0
                    return tighten(smaller, max(bound, dual.bound), context, patience)
        return Tightened(None, math.inf)
