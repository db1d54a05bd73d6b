"""The flow relaxation, against exhaustion and against the same linear program in HiGHS."""

import numpy as np
import pytest
from scipy import optimize, sparse

from pcst_bio.graph.adjacency import Links
from pcst_bio.kernels.clock import Budget, Clock
from pcst_bio.steiner.bounds.dual_ascent import ascend, excess
from pcst_bio.steiner.bounds.flow_bound import FlowBound
from pcst_bio.steiner.model.instance import FREE, new_instance
from pcst_bio.steiner.model.problem import translate, tree_problem
from pcst_bio.steiner.reductions.local_tests import with_implied_terminals
from pcst_bio.steiner.reductions.region import Region, limits_below, narrow

from .test_reductions import optimum, problems


def relaxed(instance, rounds):
    rng, budget = np.random.default_rng(0), Budget(Clock())
    flows = FlowBound(instance, 1.0, np.inf, rng, budget)
    for _ in range(rounds):
        flows.advance(budget)
    return flows


def linear_optimum(instance):
    """A flow for each valued node, under the arcs' shares."""
    graph, size, arcs = instance.graph, instance.size, instance.slots
    sinks = np.flatnonzero(instance.valued & ~instance.starts)
    ends = np.r_[graph.neighbor[graph.twin], graph.neighbor], np.tile(np.arange(arcs), 2)
    balance = sparse.csr_array((np.repeat([1.0, -1.0], arcs), ends), (size, arcs))
    others, each = np.flatnonzero(~instance.starts), sparse.eye_array(len(sinks))
    demand = sparse.block_diag([(others == sink)[:, None] * 1.0 for sink in sinks])
    shares = sparse.vstack([sparse.eye_array(arcs)] * len(sinks))
    rows = sparse.block_array(
        [
            [None, -sparse.kron(each, balance[others]), -demand],
            [-shares, sparse.eye_array(arcs * len(sinks)), None],
        ]
    )
    limits = np.r_[-demand.sum(axis=1).A1, np.zeros(arcs * len(sinks))]
    costs = np.r_[graph.cost_in, np.zeros(arcs * len(sinks)), instance.prize[sinks]]
    return optimize.linprog(costs, rows, limits).fun


def star_cover(seed):
    """Hits that meet only through connectors, on which dual ascent falls short."""
    rng = np.random.default_rng(seed)
    edges = [(hit, 14 + k) for hit in range(14) for k in rng.choice(16, 4, replace=False)]
    prizes = np.r_[rng.uniform(1.5, 4, 14), np.zeros(16)]
    problem = tree_problem(edges, prizes, rng.uniform(0.9, 1.1, len(edges)), (), 1, None, 0)
    return translate(problem).instance


def test_it_reaches_the_linear_optimum_where_an_ascent_does_not():
    short = 0
    for seed in range(8):
        instance = star_cover(seed)
        wanted = linear_optimum(instance)
        assert wanted * (1 - 2e-3) <= relaxed(instance, 60).bound <= wanted * (1 + 1e-9)
        ascent = ascend(instance, np.inf, np.random.default_rng(0), Budget(Clock()))
        short += ascent.bound < wanted * (1 - 5e-3)
    assert short >= 4


def test_a_dive_ends_nearly_whole_and_leaves_the_bound_alone():
    flows, fresh, budget = relaxed(star_cover(0), 20), relaxed(star_cover(0), 21), Budget(Clock())
    levels = flows.dive(24, np.random.default_rng(0), budget)
    assert (np.abs(levels - 0.5) > 0.4).mean() > 0.97
    flows.advance(budget)
    assert flows.bound == fresh.bound and np.array_equal(flows.levels, fresh.levels)


@pytest.mark.slow
@pytest.mark.parametrize("rounds", [0, 1, 6])
def test_the_bound_is_true_after_any_round_and_excludes_no_optimum(rounds):
    rng, seen = np.random.default_rng(0), 0
    for case, _, translation in problems(range(4000, 5000)):
        instance, upper = translation.instance, case.optimum + rng.choice([1e-6, 0.5, 3])
        if instance.root == FREE or instance.depth is not None or not instance.slots:
            continue
        if instance.valued.sum() < 2:
            continue
        flows, budget, seen = relaxed(instance, rounds), Budget(Clock()), seen + 1
        dual = flows.dual(upper, rng, budget)
        assert flows.bound - 1e-9 <= dual.bound <= case.optimum + 1e-9
        gap = upper - dual.bound
        limits = limits_below(excess(instance, dual, gap, budget), dual, gap)
        smaller = narrow(Region(instance), limits, upper, budget)
        assert optimum(smaller) == pytest.approx(case.optimum)
    assert seen > 150


def test_a_terminal_that_no_arc_enters_gives_an_infinite_bound():
    links = Links(np.int32([0, 2]), np.int32([1, 1]), np.ones(2), np.full(2, np.inf))
    instance = new_instance(links, np.zeros(3), np.ones(3, bool), np.ones(3, bool), 0)
    rng, stopped = np.random.default_rng(0), Budget(Clock(), 0)
    flows = FlowBound(instance, 1.0, 9.0, rng, stopped)
    flows.advance(stopped)
    assert flows.dual(9.0, rng, stopped).bound == np.inf


def test_implied_terminals_keep_the_optimum():
    gained = 0
    for case, _, translation in problems(range(5000, 7000)):
        instance = translation.instance
        if instance.root == FREE and case.optimum >= instance.empty_cost - 1e-9:
            continue
        implied = with_implied_terminals(instance, case.optimum + 1e-6, Budget(Clock()))
        assert optimum(Region(implied)) == pytest.approx(case.optimum)
        gained += implied.required.sum() > instance.required.sum()
    assert gained > 200
