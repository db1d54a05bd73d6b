"""`auto`, `exact` and `gw` as a user calls them."""

from dataclasses import replace

import numpy as np
import pytest

from pcst_bio.steiner import solve
from pcst_bio.steiner.bounds.dual_ascent import ascend
from pcst_bio.steiner.search import branch_and_bound, depth_bound
from pcst_bio.steiner.search.recombination import Population
from pcst_bio.steiner.search.relaxation import Relaxation

from .cases import cube_case, feasible_cases, medium_case
from .integer_program import cube_optimum

VARIANTS = [{}, {"root": 0}, {"omega": 2.0}, {"depth": 3}, {"omega": 1.5, "depth": 2}]


def assert_proven(case, solution):
    case.check(solution)
    assert solution.objective == pytest.approx(case.optimum, rel=1e-8)
    assert solution.lower_bound <= case.optimum * (1 + 1e-14)
    assert solution.gap < 1e-8


def without_opening(monkeypatch):
    for module in (solve, depth_bound):
        monkeypatch.setattr(module, "open_search", lambda instance, *_, **__: (instance, 0.0))
    monkeypatch.setattr(depth_bound, "_relax", lambda *_: 0.0)


@pytest.mark.slow
@pytest.mark.parametrize("batch", range(6))
def test_auto_is_optimal_on_tiny_graphs(batch):
    for case in feasible_cases(range(500 * batch, 500 * batch + 500), most_nodes=9):
        assert_proven(case, case.solve(effort=["fast", "default"][batch % 2]))


@pytest.mark.slow
@pytest.mark.parametrize("batch", range(2))
def test_exact_needs_no_good_start(batch, monkeypatch):
    without_opening(monkeypatch)
    for case in feasible_cases(range(5000 + 500 * batch, 5500 + 500 * batch), most_nodes=9):
        assert_proven(case, case.solve(method="exact"))


def test_gw_is_valid_and_within_twice_the_optimum_where_that_is_known():
    for case in feasible_cases(range(1000)):
        solution = case.solve(method="gw")
        case.check(solution)
        assert solution.lower_bound is None
        plain = case.depth is None and not case.directed.any() and case.prizes.min() >= 0
        assert not plain or solution.objective <= 2 * case.optimum + 1e-9


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("limit", [0, 1e-3, 0.02])
def test_any_time_limit_gives_a_valid_forest_and_a_true_bound(variant, limit):
    case = medium_case(1, size=150, terminals=[3], **variant)
    solution = case.solve(method="exact", time_limit=limit)
    case.check(solution)
    assert solution.lower_bound <= case.solve().objective * (1 + 1e-12)


@pytest.mark.slow
@pytest.mark.parametrize("batch", range(4))
def test_exact_is_optimal_on_hypercubes(batch):
    for seed in range(10 * batch, 10 * batch + 10):
        case = cube_case(seed, dimensions=4)
        optimum = cube_optimum(seed)
        solution = case.solve(method="exact")
        case.check(solution)
        assert solution.objective == pytest.approx(optimum, rel=1e-7)
        assert solution.gap < 1e-8


@pytest.mark.slow
@pytest.mark.parametrize("variant", [{}, {"depth": 8, "root": 0}])
def test_threads_do_not_change_the_result(variant):
    case = replace(cube_case(0, dimensions=8, plain=True), **variant)
    one, three = (case.solve(threads=threads) for threads in (1, 3))
    assert one.iterations == three.iterations > 0
    assert one.lower_bound == three.lower_bound
    assert np.array_equal(one.edge_ids, three.edge_ids)


@pytest.mark.parametrize("factor", [1e-6, 1e6])
def test_scale_does_not_matter(factor):
    case = medium_case(3, omega=2.0)
    expected = case.solve().objective * factor
    case.costs, case.prizes, case.omega = case.costs * factor, case.prizes * factor, 2 * factor
    assert case.solve().objective == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("batch", range(3))
def test_branching_alone_finds_the_optimum(batch, monkeypatch):
    """With a feeble bound and no local search, only the splits can lead to the answer."""

    def feeble(instance, upper, rng, budget, *_):
        return ascend(instance, upper, rng, budget.part(0))

    without_opening(monkeypatch)
    monkeypatch.setattr(Relaxation, "applies", False)
    monkeypatch.setattr(branch_and_bound, "ascend", feeble)
    monkeypatch.setattr(branch_and_bound, "improve", lambda instance, tree, *_: tree)
    monkeypatch.setattr(Population, "breed", lambda *_: None)
    monkeypatch.setattr(Population, "recombine", lambda *_: None)
    for case in feasible_cases(range(7000 + 300 * batch, 7300 + 300 * batch), most_nodes=6):
        assert_proven(case, case.solve(method="exact"))


@pytest.mark.slow
@pytest.mark.parametrize("depth", [2, 3, 4])
def test_under_a_depth_bound_fast_is_near_and_default_no_worse_than_max_sum(depth):
    for seed in range(4):
        case = medium_case(seed, size=300, omega=2.5, depth=depth)
        fast, default = case.solve(effort="fast"), case.solve()
        case.check(fast)
        assert fast.lower_bound <= default.objective * (1 + 1e-9)
        assert fast.objective <= 1.021 * default.objective
        assert default.objective <= case.solve(method="maxsum").objective * (1 + 1e-9)


def test_layers_of_a_part_of_the_links_give_trees_but_no_bound(monkeypatch):
    cases = [medium_case(seed, size=150, omega=2.5, depth=3) for seed in range(6)]
    optima = [case.solve(method="exact").objective for case in cases]
    monkeypatch.setattr(depth_bound, "_LAYERED_SLOTS", 10)
    monkeypatch.setattr(depth_bound, "_CHOSEN_SLOTS", 9)
    for case, optimum in zip(cases, optima, strict=True):
        solution = case.solve(effort="fast")
        case.check(solution)
        assert solution.lower_bound <= optimum * (1 + 1e-9) <= solution.objective * (1 + 2e-9)


@pytest.mark.slow
def test_huge_prizes_do_not_blur_the_bound():
    for case in feasible_cases(range(9000, 10500), most_nodes=7):
        huge = np.where(case.prizes > 2.5, 1e16, case.prizes)
        case = replace(case, prizes=huge, root=None, omega=None, roots=None, terminals=[])
        assert_proven(case, case.solve(method="exact"))


def test_slow_reinforcement_stays_within_the_effort():
    solution = cube_case(0, dimensions=8, plain=True).solve(reinforcement=1e-320)
    assert 0 < solution.iterations < 20_000


def test_a_forest_on_32_nodes_is_proven_at_any_effort():
    case = replace(cube_case(2, dimensions=5, plain=True), omega=3.0)
    assert case.solve(effort="fast").gap < 1e-8
