"""The search under a depth bound. It works on a layered copy of the graph, which has none."""

from dataclasses import replace

import numpy as np

from ...base.arrays import Flags, Floats
from ...kernels.clock import SECOND, Budget
from ..bounds.dual_ascent import ascend, excess
from ..heuristics.construction import first_tree, grow
from ..max_sum.reinforcement import affordable, default_sweeps, sweep_work
from ..max_sum.solver import solve_maxsum
from ..model.instance import Instance, Tree, centre, cheaper, pruned, rerooted, with_fewest_starts
from ..model.layered_graph import MOST_LAYERED_SLOTS, Layered, find_levels, layered
from ..reductions.region import Region
from .context import Context, Effort
from .main_loop import first_turn, open_search, search, search_whole

_RELAXED_SHARE = 0.1
_LOOSE = 0.05  # If the depth costs less than this, the problem without it is worth a search.
_LAYERED_SLOTS = 5_000_000  # for each second of work, and at least
_CHOSEN_SLOTS = 1_000_000  # in the layers of a network that is too large to copy whole
_FEWEST_SWEEPS = 30
_MAXSUM_WORK = 30 * SECOND


def search_shallow(instance: Instance, depth: int, context: Context, effort: Effort) -> float:
    """Improve the incumbent, and return a bound on better trees."""
    incumbent, budget = context.incumbent, context.budget
    pace = min(budget.left, 20 * first_turn(instance))
    bound = _relax(instance, context.within(_RELAXED_SHARE * pace), effort)
    if bound >= incumbent.cutoff or budget.clock.expired():
        return bound
    most = min(_LAYERED_SLOTS * max(budget.left / SECOND / 2, 1), MOST_LAYERED_SLOTS)
    above = _ratings(instance, context)
    levels = find_levels(instance, depth, above < np.inf)
    if levels.layered_slots > most:  # A better tree from a part of the links rules out more.
        part = _best_arcs(instance, above, _CHOSEN_SLOTS / levels.layered_slots)
        layers = layered(instance, find_levels(instance, depth, part))
        _search_layers(layers, 0.0, context.within(pace / 2), effort)
        levels = find_levels(instance, depth, _ratings(instance, context) < np.inf)
    if levels.layered_slots <= most:
        bound = _search_layers(layered(instance, levels), bound, context, effort)
    if bound < incumbent.cutoff and not effort.enough and not budget.clock.expired():
        _maxsum_on_all(instance, depth, context)
    return bound


def _search_layers(layers: Layered, bound: float, context: Context, effort: Effort) -> float:
    incumbent = context.incumbent
    inner = replace(context, incumbent=replace(incumbent, tree=layers.embed(incumbent.tree)))
    implied, opened = open_search(layers.instance, inner, care=3)
    if (bound := max(bound, opened)) < inner.incumbent.cutoff:
        bound = search(Region(implied), bound, inner, effort)
    incumbent.tree = cheaper(incumbent.tree, layers.flatten(inner.incumbent.tree))
    return bound


def _maxsum_on_all(instance: Instance, depth: int, context: Context) -> None:
    """The very run of `method="maxsum"`, so that this is never worse; or on a huge network a
    shorter one."""
    options, sweeps = context.options, _MAXSUM_WORK / sweep_work(instance, depth)
    if sweeps < default_sweeps(instance, options, depth):
        options = affordable(options, sweeps / 4)
    if sweeps > 4 * _FEWEST_SWEEPS:
        outcome = solve_maxsum(instance, options, context.budget.clock)
        context.history.extend(outcome.history)
        context.incumbent.tree = cheaper(context.incumbent.tree, outcome.tree)


def _relax(instance: Instance, context: Context, effort: Effort) -> float:
    """Solve without the depth bound. That gives a bound, and a tree to cut down to size."""
    incumbent, deep = context.incumbent, with_fewest_starts(replace(instance, depth=None))
    tree = incumbent.tree
    if deep.root != instance.root:
        tree = rerooted(deep.graph, tree, deep.root)
    inner = replace(context, incumbent=replace(incumbent, tree=cheaper(tree, first_tree(deep))))
    implied, bound = open_search(deep, inner)
    incumbent.tree = cheaper(incumbent.tree, _cut_to_depth(instance, inner.incumbent.tree))
    is_loose = incumbent.tree.cost < (1 + _LOOSE) * inner.incumbent.tree.cost
    if is_loose and bound < inner.incumbent.cutoff:
        bound = search_whole(implied, bound, inner, effort)
        incumbent.tree = cheaper(incumbent.tree, _cut_to_depth(instance, inner.incumbent.tree))
    return min(bound, inner.incumbent.cutoff)


def _cut_to_depth(instance: Instance, tree: Tree) -> Tree:
    if not tree.chosen.any():
        return first_tree(instance)
    if instance.symmetric and (instance.starts & tree.chosen).any():
        tree = rerooted(instance.graph, tree, centre(instance, tree, instance.starts)[0])
    return grow(instance, tree.up, tree.chosen & instance.valued)


def _ratings(instance: Instance, context: Context) -> Floats:
    """As `excess`, and infinite for the arcs that neither the incumbent nor a better tree has."""
    incumbent, budget = context.incumbent, Budget(context.budget.clock, 5e6 + 200 * instance.slots)
    incumbent.tree = pruned(instance, incumbent.tree.up)
    dual = ascend(instance, incumbent.cutoff, context.rng, budget, growth=2.0)
    gap, above = incumbent.cutoff - dual.bound, np.full(instance.slots, np.inf)
    if gap > 0:
        above = excess(instance, dual, gap, budget)
        above[above >= gap] = np.inf
    above[incumbent.tree.up[incumbent.tree.up >= 0]] = -1.0
    return above


def _best_arcs(instance: Instance, above: Floats, share: float) -> Flags:
    """Reduced costs favour deep trees. So half are the cheapest that join valued nodes."""
    graph, count = instance.graph, int(share / 2 * np.count_nonzero(above < np.inf))
    bare = (~instance.valued).astype(np.int8)[graph.neighbor]
    costs = np.where(above < np.inf, graph.cost_in, np.inf)
    nearness = costs + (bare + bare[graph.twin]) * costs[above < np.inf].max()
    arcs = above < 0
    for rating in (above, nearness):
        limit = np.partition(rating, count)[count]
        arcs[rating < limit] = True
        tied = np.flatnonzero(rating == limit)
        arcs[tied[:: 1 + len(tied) // (count + 1)]] = True
    return arcs
