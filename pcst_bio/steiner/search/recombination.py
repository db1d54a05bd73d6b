"""A population of trees: made by Max-Sum and annealing on candidate subgraphs, and recombined."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from ...base.arrays import Flags, Floats
from ..bounds.dual_ascent import ascend, excess
from ..heuristics.construction import grow, growth_work, guided_tree, respan
from ..heuristics.local_search import anneal, improve
from ..max_sum.reinforcement import affordable, make_plan, own_levels, rooted_in, run, sweep_work
from ..model.instance import Instance, Tree, cheaper, seedling
from ..reductions.region import Limits, Region, narrow
from .branch_and_bound import Frontier, tighten, with_random_root
from .context import Context, Task, run_tasks

# Past this gap the bound is unlikely to close, and a few long runs of Max-Sum do the most good.
WIDE_GAP = 0.045
_TELLING_GAP = 0.005
_ELITE, _MOST_PARENTS = 12, 8
_LINKS_A_NODE = (3.0, 12.0)  # of a candidate subgraph, for each node of the best tree
_HOTTEST = (0.09, 0.2)  # where annealing starts, in typical costs
_TEMPERATURES = 150
_NODE_WORK = 700  # about, for one node in one pass
_COOLING = 3.5
_ANNEALED, _ANNEALED_IF_WIDE = 0.5, 0.25  # annealing's share of the work, beside Max-Sum's
_RATED = 0.75  # the share of candidate subgraphs that come from the best bound's ratings


def adopt(instance: Instance, chosen: Flags) -> Tree:
    """A tree through about these nodes."""
    top = int(np.where(instance.starts, instance.prize + 1e300 * chosen, -np.inf).argmax())
    return respan(instance, grow(instance, seedling(instance, top), chosen))


class Ratings(NamedTuple):
    """What a bound says of a region's arcs."""

    region: Region
    excess: Floats  # by slot


class Population:
    """Makes good trees of one region, and keeps the best as node sets of the first instance."""

    def __init__(self, context: Context) -> None:
        self.elite = [context.incumbent.tree]
        self.ratings: Ratings | None = None  # of a bound that is better than an ascent's

    def breed(
        self,
        region: Region,
        gap: float,
        context: Context,
        work: float,
        width: int,
        beside: Sequence[Task[list[Tree]]] = (),
    ) -> None:
        """Spend `work` on `width` new trees, while the tasks `beside` run too.

        The wider the `gap`, the less reduced costs say, and the more links are candidates.
        """
        breadth, tasks = max(1.0, gap / _TELLING_GAP) ** 2, list(beside)
        annealing = _ANNEALED if gap <= WIDE_GAP else _ANNEALED_IF_WIDE
        for index in range(width):
            annealed = index >= width // 2
            share = 2 * (annealing if annealed else 1 - annealing)
            make = partial(_make_some, region, self.ratings, breadth, annealed)
            tasks.append(Task(make, share * work / width))
        self.keep(*run_tasks(context, tasks), [context.incumbent.tree])

    def recombine(self, region: Region, context: Context, work: float, width: int) -> None:
        """Spend `work` on combining the best trees."""
        if not context.budget.clock.expired():
            jobs = [partial(_recombine, region, self._parents(context.rng)) for _ in range(width)]
            each = work / width
            self.keep(*run_tasks(context, [Task(job, each) for job in jobs]))

    def _parents(self, rng: np.random.Generator) -> list[Tree]:
        others = rng.permutation(len(self.elite) - 1)[: rng.integers(1, _MOST_PARENTS)]
        return [self.elite[0], *(self.elite[1 + index] for index in others)]

    def keep(self, *groups: list[Tree]) -> None:
        for tree in chain(*groups):
            if not any(np.array_equal(tree.chosen, old.chosen) for old in self.elite):
                self.elite.append(tree)
        self.elite = sorted(self.elite, key=lambda tree: tree.cost)[:_ELITE]


def candidate_region(
    region: Region, ratings: Ratings | None, context: Context, breadth: float
) -> tuple[Region, Tree] | None:
    """The links that are rated best, by a fresh ascent if need be, and a tree among them."""
    budget, cutoff, rng = context.budget, context.incumbent.cutoff, context.rng
    if rng.random() > _RATED:
        ratings = None
    region = ratings.region if ratings else with_random_root(region, rng)
    instance = region.instance
    tree = best = adopt(instance, region.project(context.incumbent.tree.chosen))
    links_a_node = _draw(rng, _LINKS_A_NODE) * breadth ** (0.5 if ratings else 1)
    wanted = int(links_a_node * best.chosen.sum())
    budget.spend(growth_work(instance))
    if wanted >= instance.slots // 2 and best.cost < np.inf:
        return region, best
    if ratings:
        above = ratings.excess
    else:
        dual = ascend(instance, cutoff, rng, budget.part(budget.left / 3), 2.0, jitter=0.5)
        tree = guided_tree(instance, dual, budget)
        if dual.bound >= cutoff or wanted >= instance.slots:
            return region, tree
        above = excess(instance, dual, cutoff - dual.bound, budget)
    wanted = min(wanted, len(above) - 1)
    near = np.flatnonzero(above <= np.partition(above, wanted)[wanted])
    near = near[np.lexsort((rng.random(len(near)), above[near]))[: wanted + 1]]
    arcs = np.zeros(instance.slots, np.bool_)
    arcs[near] = True
    for known in (tree, best):
        arcs[known.up[known.up >= 0]] = True
    if (smaller := narrow(region, Limits(arcs), cutoff, budget)) is None:
        return None
    return smaller, adopt(smaller.instance, tree.chosen[smaller.origin])


def _draw(rng: np.random.Generator, limits: tuple[float, float]) -> float:
    return float(np.exp(rng.uniform(*np.log(limits))))


def _make_some(
    region: Region, ratings: Ratings | None, breadth: float, annealed: bool, context: Context
) -> list[Tree]:
    """Max-Sum may settle long before its work is spent. Annealing then takes the rest."""
    trees, budget = _make(region, ratings, breadth, annealed, context), context.budget
    if budget.left > budget.limit / 3 and not budget.exhausted():
        trees += _make(region, ratings, breadth, True, context)
    return trees


def _make(
    region: Region, ratings: Ratings | None, breadth: float, annealed: bool, context: Context
) -> list[Tree]:
    maker = _by_annealing if annealed else _by_maxsum
    found = candidate_region(region, ratings, context, breadth)
    if found is None or found[1].cost == np.inf:
        return []
    small, tree = found
    tree = improve(small.instance, tree, context.rng, context.budget)
    small, tree = maker(small, tree, context)
    tree = improve(small.instance, tree, context.rng, context.budget.extra())
    if tree.cost == np.inf:
        return []
    tree = small.lift(tree)
    context.incumbent.tree = cheaper(context.incumbent.tree, tree)
    return [tree]


def _by_maxsum(region: Region, tree: Tree, context: Context) -> tuple[Region, Tree]:
    rooted = rooted_in(region.instance, tree)
    options, levels = context.options, own_levels(region.instance, tree)
    options = affordable(options, context.budget.left / sweep_work(rooted, levels))
    result = run(
        rooted,
        make_plan(rooted, tree, options, levels),
        context.rng,
        context.budget.clock,
        observe=lambda residual, tree: context.history.append((residual, tree.cost)),
        sparing=True,
    )
    context.budget.spend(result.sweeps * sweep_work(rooted, levels))
    return replace(region, instance=rooted), result.tree


def _by_annealing(region: Region, tree: Tree, context: Context) -> tuple[Region, Tree]:
    instance, budget = region.instance, context.budget
    hottest = _draw(context.rng, _HOTTEST)
    start, total = budget.spent, budget.left

    def temperatures() -> Iterator[float]:
        while not budget.exhausted():
            yield hottest / _COOLING ** ((budget.spent - start) / total)

    # Few, long calls leave Python to the other threads.
    passes = int(np.clip(total / _TEMPERATURES / (_NODE_WORK * instance.size), 1, 20))
    return region, anneal(instance, tree, context.rng, budget, temperatures(), passes=passes)


def _recombine(region: Region, parents: list[Tree], context: Context) -> list[Tree]:
    """Solve the subgraph on the nodes of several good trees."""
    instance, before = region.instance, context.incumbent.tree
    inside = region.project(np.any([tree.chosen for tree in parents], axis=0)) | instance.required
    arcs = inside[instance.graph.neighbor]
    limits = Limits(arcs & arcs[instance.graph.twin], None, inside)
    if small := narrow(region, limits, context.incumbent.cutoff, context.budget):
        Frontier(tighten(small, 0.0, context)).explore(context)
    return [] if context.incumbent.tree is before else [context.incumbent.tree]
