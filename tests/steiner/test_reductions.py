"""Each reduction, the bound and each local move, by itself, against exhaustion."""

from functools import cache

import numpy as np
import pytest

from pcst_bio.kernels.clock import Budget, Clock
from pcst_bio.steiner.bounds.dual_ascent import ascend, excess
from pcst_bio.steiner.heuristics.construction import first_tree
from pcst_bio.steiner.heuristics.local_search import anneal, improve
from pcst_bio.steiner.model.instance import FREE
from pcst_bio.steiner.model.layered_graph import find_levels, layered
from pcst_bio.steiner.model.problem import forest_problem, translate, tree_problem
from pcst_bio.steiner.model.solved import verify
from pcst_bio.steiner.reductions import region as regions
from pcst_bio.steiner.reductions.region import Limits, Region, limits_below, narrow

from .cases import Case, random_case

REDUCTIONS = ["_drop_long_links", "drop_thin_nodes", "contract_links"]


@cache
def problem_of(seed):
    """Tests share their seeds, and exhausting a case takes longer than what they do with it."""
    if (case := random_case(seed, most_nodes=7)).optimum == np.inf:
        return None
    if case.omega is None:
        problem = tree_problem(*case.arguments(), case.root)
    else:
        problem = forest_problem(*case.arguments(), omega=case.omega, roots=case.roots)
    return case, problem, translate(problem)


def problems(seeds):
    return filter(None, map(problem_of, seeds))


def optimum(region):
    if region is None:
        return np.inf
    instance, links = region.instance, region.instance.links
    ends = np.column_stack([links.tail, links.head])
    costs = np.concatenate([links.forward, links.backward])
    edges = np.concatenate([ends, ends[:, ::-1]])[costs < np.inf]
    case = Case(
        edges,
        np.ones(len(edges), bool),
        costs[costs < np.inf],
        instance.prize,
        np.flatnonzero(instance.required).tolist(),
        depth=instance.depth,
        root=None if instance.root == FREE else instance.root,
    )
    return case.optimum + instance.offset


@pytest.mark.slow
@pytest.mark.parametrize("kept", [*REDUCTIONS, "all"])
def test_a_reduction_keeps_the_optimum_and_leads_back(kept, monkeypatch):
    for name in REDUCTIONS if kept != "all" else []:
        if name != kept:
            monkeypatch.setattr(regions, name, lambda *_: None)
    shrunk = 0
    for case, problem, translation in problems(range(2000)):
        instance = translation.instance
        if instance.root == FREE and case.optimum >= instance.empty_cost - 1e-9:
            continue
        smaller = narrow(Region(instance), Limits(), case.optimum + 1e-6, Budget(Clock()))
        assert optimum(smaller) == pytest.approx(case.optimum)
        shrunk += smaller.instance.slots < instance.slots
        tree = first_tree(smaller.instance)
        if tree.cost < np.inf:
            lifted = verify(problem, translation.forest(smaller.lift(tree)))
            assert lifted.objective <= tree.cost + 1e-9
    assert shrunk > 100


@pytest.mark.slow
@pytest.mark.parametrize("work", [0, 1e5, np.inf])
def test_the_bound_is_true_wherever_it_stops_and_excludes_no_optimum(work):
    rng, tight = np.random.default_rng(0), 0
    for case, _, translation in problems(range(2000, 4000)):
        instance, upper = translation.instance, case.optimum + rng.choice([1e-6, 0.5, 3])
        if instance.root == FREE and not instance.required.any() and upper > instance.empty_cost:
            continue
        dual = ascend(instance, upper, rng, Budget(Clock(), work), jitter=0.5)
        assert dual.bound <= case.optimum + 1e-9
        tight += dual.bound > case.optimum - 1e-9
        gap, budget = upper - dual.bound, Budget(Clock())
        limits = limits_below(excess(instance, dual, gap, budget), dual, gap)
        left = optimum(narrow(Region(instance), limits, upper, budget))
        assert left == pytest.approx(case.optimum)
    assert tight > (1000 if work else 100)


def test_local_moves_keep_a_tree_valid():
    rng = np.random.default_rng(0)
    for _, problem, translation in problems(range(4000, 6000)):
        instance, budget = translation.instance, Budget(Clock())
        hot = anneal(instance, first_tree(instance), rng, budget, [5.0])
        cool = improve(instance, hot, rng, budget)
        assert cool.cost <= hot.cost
        for tree in (hot, cool):
            assert verify(problem, translation.forest(tree)).objective == pytest.approx(tree.cost)


def test_a_tree_costs_the_same_in_layers():
    seen = 0
    for _, _, translation in problems(range(6000, 8000)):
        flat = translation.instance
        if flat.depth is not None and (tree := first_tree(flat)).chosen.any():
            layers = layered(flat, find_levels(flat, flat.depth, np.ones(flat.slots, bool)))
            assert layers.embed(tree).cost == pytest.approx(tree.cost)
            assert layers.flatten(layers.embed(tree)).cost == pytest.approx(tree.cost)
            seen += 1
    assert seen > 300
