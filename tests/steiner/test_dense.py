"""What is done on dense networks, here on small ones that are taken for dense."""

import numpy as np
import pytest

import pcst_bio as pb
from pcst_bio.steiner.model.problem import tree_problem
from pcst_bio.steiner.reductions import core
from pcst_bio.steiner.search import main_loop

from ..example import NETWORK, TABLE
from .cases import cube_case
from .integer_program import cube_optimum

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("arcs", [1, 12, 40])
def test_the_bound_holds_for_the_links_that_are_not_searched(arcs, monkeypatch):
    for name, value in {
        "_MANY_SLOTS": 0,
        "_SLOTS_A_NODE": 0,
        "_SEARCHED_ARCS": arcs,
        "_RELAXED_ARCS": 2 * arcs,
    }.items():
        monkeypatch.setattr(main_loop, name, value)
    reached, on_links = [], main_loop.on_links
    monkeypatch.setattr(main_loop, "on_links", lambda *given: reached.append(1) or on_links(*given))
    for seed in range(25):
        case = cube_case(seed, dimensions=4)
        optimum, solution = cube_optimum(seed), case.solve()
        case.check(solution)
        assert solution.lower_bound <= optimum * (1 + 1e-7)
        assert case.solve(method="exact").objective == pytest.approx(optimum, rel=1e-7)
    assert len(reached) > 8


@pytest.fixture
def all_dense(monkeypatch):
    monkeypatch.setattr(core, "_MANY_EDGES", 0)
    monkeypatch.setattr(core, "_EDGES_A_NODE", 0)


def test_a_study_on_the_core_finds_the_whole_networks_optimum(all_dense, monkeypatch):
    monkeypatch.setattr(core, "CORE", np.array([[1, 1], [2, 2]]))
    found = pb.find_subnetwork(NETWORK, TABLE, robustness=10, specificity=3)
    assert found.gap < 1e-8 and found.p_value <= 0.01
    stated = {
        k: found.settings[k] for k in ("omega", "lam", "proximity", "hub_penalty", "hub_strength")
    }
    monkeypatch.undo()
    plain = pb.find_subnetwork(NETWORK, TABLE, method="exact", robustness=10, **stated)
    assert found.objective == pytest.approx(plain.objective)
    shares = found.nodes["robustness"].align(plain.nodes["robustness"], join="inner")
    assert (shares[0] - shares[1]).abs().mean() < 0.05


def test_the_core_has_each_nodes_best_edges_and_keeps_the_terminals_joined(all_dense, monkeypatch):
    triangles = [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5), (2, 3)]
    costs = [1, 2, 3, 1, 2, 3, 9]
    monkeypatch.setattr(core, "CORE", np.array([[1, 1], [1, 1]]))
    free = tree_problem(triangles, np.zeros(6), costs, (), 1, None, None)
    assert core.core_edges(free).tolist() == [0, 1, 3, 4]
    joined = tree_problem(triangles, np.zeros(6), costs, [0, 5], 1, None, None)
    assert 6 in core.core_edges(joined)
