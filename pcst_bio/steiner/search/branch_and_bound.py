"""Branch and bound on dual ascent."""

import heapq
import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ...base.arrays import positions
from ..bounds.dual_ascent import ascend, excess
from ..heuristics.construction import guided_tree
from ..heuristics.local_search import improve
from ..model.instance import FREE, TOP, Instance, Tree
from ..reductions.local_tests import with_implied_terminals
from ..reductions.region import Limits, Region, limits_below, narrow
from .context import Context, Task, run_tasks

_WORTHWHILE_SHRINKING = 0.9
_DENSE = 20  # slots a node, past which a careful ascent takes too long
_PARTS_A_TASK = 8
_STINT_A_PART = 1e7
_THREADED_SLOTS = 2_000  # Smaller regions spend their time in Python, where threads only queue.
_STORED_SLOTS = 30_000_000  # about 1.5 GB


class Tightened(NamedTuple):
    region: Region | None  # None if it holds no better tree
    bound: float
    tree: Tree | None = None  # a good one of `region`


def with_random_root(region: Region, rng: np.random.Generator) -> Region:
    """Each root gives another ascent, which rules out other things."""
    instance = region.instance
    if instance.rerootable and instance.root != FREE:
        return region.rooted_at(rng.choice(positions(instance.required)))
    return region


def tighten(region: Region, bound: float, context: Context, patience: int = 0) -> Tightened:
    """Bound, build a tree and reduce, until that has failed to pay more than `patience` times."""
    incumbent, budget, rng = context.incumbent, context.budget, context.rng
    for round_ in itertools.count():
        instance = with_implied_terminals(region.instance, incumbent.cutoff, budget)
        region = replace(region, instance=instance)
        growth = 2.0 if instance.slots > _DENSE * instance.size else 1.25
        dual = ascend(instance, incumbent.cutoff, rng, budget, growth, 0.2 * bool(round_))
        bound = max(bound, dual.bound)
        if bound >= incumbent.cutoff:
            break
        tree = improve(instance, guided_tree(instance, dual, budget), rng, budget, 1 + patience)
        incumbent.offer(region, tree)
        if bound >= incumbent.cutoff:
            break
        if budget.exhausted() or patience < 0:
            return Tightened(region, bound, tree)
        gap = incumbent.cutoff - dual.bound
        limits = limits_below(excess(instance, dual, gap, budget), dual, gap)
        smaller = narrow(region, limits, incumbent.cutoff, budget)
        if smaller is None:
            break
        newly_rooted = instance.root == FREE and smaller.instance.root != FREE
        if smaller.instance.slots >= _WORTHWHILE_SHRINKING * instance.slots and not newly_rooted:
            patience -= 1
        region = with_random_root(smaller, rng)
    return Tightened(None, math.inf)


Split = Callable[[Region, Context], Region | None]


def _limited(limits: Callable[[], Limits], region: Region, context: Context) -> Region | None:
    return narrow(region, limits(), context.incumbent.cutoff, context.budget)


def _splits(instance: Instance, tree: Tree) -> Iterator[Split]:
    """Ways to narrow an instance that between them lose no tree."""
    graph, nodes = instance.graph, np.arange(instance.size)
    if instance.root == FREE and not instance.rerootable:
        top = int(np.where(instance.starts, 1 + tree.chosen + (tree.up == TOP), 0).argmax())
        yield lambda region, context: _limited(Limits, region.rooted_at(top), context)
        yield partial(_limited, lambda: Limits(starts=nodes != top))
    elif not instance.required.all():
        node = _most_telling(instance, tree)
        yield partial(_limited, lambda: Limits(required=nodes == node))
        yield partial(_limited, lambda: _without(instance, node))
    elif instance.rerootable:  # This is a spanning tree, which contraction alone works out.
        if instance.slots:
            yield partial(_limited, Limits)
    else:
        owner = graph.neighbor[graph.twin]
        entries = np.bincount(owner[graph.cost_in < np.inf], minlength=instance.size)
        entries[instance.root] = 0
        if entries.max() > 1:
            node = int(entries.argmax())
            slots = positions((owner == node) & (graph.cost_in < np.inf))
            is_it = np.arange(instance.slots) == (tree.up[node] if tree.up[node] >= 0 else slots[0])
            yield partial(_limited, lambda: Limits(arcs=is_it | (owner != node)))
            yield partial(_limited, lambda: Limits(arcs=~is_it))


def _most_telling(instance: Instance, tree: Tree) -> int:
    """The undecided node on which the tree depends most."""
    graph = instance.graph
    children = np.bincount(graph.neighbor[tree.up[tree.up >= 0]], minlength=instance.size)
    degree = np.diff(graph.first)
    score = children + tree.chosen + degree / (degree.max() + 1)
    if instance.root == FREE:
        score = np.where(tree.chosen, instance.prize, -np.inf) if tree.chosen.any() else score
    return int(np.where(instance.required, -np.inf, score).argmax())


def _without(instance: Instance, node: int) -> Limits:
    touches = instance.graph.neighbor == node
    return Limits(~(touches | touches[instance.graph.twin]), None, np.arange(instance.size) != node)


class _Open(NamedTuple):
    bound: float
    age: int  # The newest goes first among equals.
    region: Region
    split: Split


class Frontier:
    """The parts of a region that may still hold a better tree."""

    def __init__(self, start: Tightened | None = None) -> None:
        self._best_first: list[_Open] = []
        self._depth_first: list[_Open] = []  # used while too much is stored
        self._ages = itertools.count(0, -1)
        self._stored = 0
        if start:
            self._add(start)

    @property
    def bound(self) -> float:
        candidates = self._best_first[:1] + self._depth_first
        return min((part.bound for part in candidates), default=math.inf)

    @property
    def parts(self) -> list[_Open]:
        return self._best_first + self._depth_first

    def _add(self, part: Tightened) -> None:
        if part.region is None or part.tree is None:
            return
        for split in _splits(part.region.instance, part.tree):
            self.store(_Open(part.bound, 0, part.region, split))

    def store(self, item: _Open) -> None:
        item = item._replace(age=next(self._ages))
        self._stored += _weight(item.region)
        if self._stored > _STORED_SLOTS:
            self._depth_first.append(item)
        else:
            heapq.heappush(self._best_first, item)

    def _take(self, count: int, cutoff: float) -> list[_Open]:
        taken: list[_Open] = []
        while len(taken) < count and (self._depth_first or self._best_first):
            item = self._depth_first.pop() if self._depth_first else heapq.heappop(self._best_first)
            self._stored -= _weight(item.region)
            if item.bound < cutoff:
                taken.append(item)
        return taken

    def explore(self, context: Context) -> None:
        """Work on one part after another, until none is left or the budget is spent."""
        while not context.budget.exhausted() and (parts := self._take(1, context.incumbent.cutoff)):
            (part,) = parts
            if region := part.split(part.region, context):
                self._add(tighten(with_random_root(region, context.rng), part.bound, context))

    def explore_widely(self, context: Context, width: int) -> None:
        """The same, with the best parts dealt out to `width` tasks for a stint at a time."""
        budget = context.budget
        while not budget.exhausted():
            parts = self._take(_PARTS_A_TASK * width, context.incumbent.cutoff)
            if not parts:
                return
            shares = [parts[at::width] for at in range(min(width, len(parts)))]
            work = min(budget.left, _STINT_A_PART * len(parts)) / len(shares)
            tasks = [Task(partial(_stint, share), work) for share in shares]
            large = max(part.region.instance.slots for part in parts) > _THREADED_SLOTS
            for left in run_tasks(context, tasks, threaded=large):
                for item in left:
                    self.store(item)


def _stint(parts: list[_Open], context: Context) -> list[_Open]:
    own = Frontier()
    for part in parts:
        own.store(part)
    own.explore(context)
    return own.parts


def _weight(region: Region) -> int:
    return region.instance.slots + 500
