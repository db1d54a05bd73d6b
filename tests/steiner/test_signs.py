"""Signed forests, against exhaustion over every assignment of states."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from pcst_bio import InputError
from pcst_bio.graph.network import Network
from pcst_bio.options.study import SearchOptions
from pcst_bio.steiner import signed
from pcst_bio.steiner.model.doubled import doubled
from pcst_bio.steiner.model.problem import Forest, Problem, Signs
from pcst_bio.steiner.model.solved import verify
from pcst_bio.steiner.solve import solve

from .cases import Case, random_case

EXACT = SearchOptions(method="exact")


def signed_case(seed):
    """Every other is a small cascade, where routes of both signs meet."""
    rng, case = np.random.default_rng(seed), random_case(seed, most_nodes=6)
    if seed % 2:
        pairs = np.array([*itertools.combinations(range(7), 2)])
        edges = pairs[(rng.random(len(pairs)) < 0.75) & ((pairs[:, 0] > 0) | (pairs[:, 1] < 3))]
        edges = edges[edges[:, 0] < 4]
        prizes = np.append(np.zeros(3), rng.integers(2, 9, 4))
        start = {"root": 0} if seed % 4 == 1 else {"omega": 0.5, "roots": [0]}
        case = Case(edges, np.ones(len(edges), bool), rng.random(len(edges)), prizes, [], **start)
    size = len(case.prizes)
    effects = rng.choice([1, -1, 0], len(case.edges), p=[0.5, 0.4, 0.1])
    measured, known = (rng.choice([1, -1, 0], size, p=[p, p, 1 - 2 * p]) for p in (0.45, 0.1))
    known *= case.root is not None or case.omega is not None
    return case, Signs(effects, measured, known)


def problem_of(case, signs):
    nodes = np.arange(len(case.prizes))
    network = Network(len(nodes), *case.edges.reshape(-1, 2).T.astype(np.int32), case.directed)
    terminals, starts = np.isin(nodes, case.terminals), np.isin(nodes, case.starts)
    root = case.root if case.omega is None else None
    rest = case.lam, terminals, case.depth, starts, root, case.omega, signs
    return Problem(network, case.costs.astype(float), case.prizes.astype(float), *rest)


def in_states(case, signs, states):
    """The best objective of a forest whose nodes have these states."""
    agrees = signs.edges * states[case.edges].prod(axis=1) >= 0
    wrong = (states == -signs.measured) & (case.prizes > 0)
    plain = replace(
        case,
        edges=case.edges[agrees],
        directed=case.directed[agrees],
        costs=case.costs[agrees],
        prizes=np.where(wrong, -case.prizes, case.prizes),
        roots=case.starts,
    )
    return plain.optimum + case.lam * case.prizes[wrong].sum()


def optimum(case, signs):
    choices = [[known] if known else [1, -1] for known in signs.known]
    return min(in_states(case, signs, np.array(each)) for each in itertools.product(*choices))


@pytest.mark.slow
@pytest.mark.parametrize("part", range(4))
def test_exact_is_optimal_and_every_method_keeps_the_signs_and_the_bound(part, monkeypatch):
    monkeypatch.setattr(signed, "_TINY", 0)
    relaxed_too_far = 0
    for seed in range(60 * part, 60 * part + 60):
        case, signs = signed_case(seed)
        best, problem = optimum(case, signs), problem_of(case, signs)
        if np.isinf(best):
            with pytest.raises(InputError):
                solve(problem, EXACT)
            continue
        exact = solve(problem, EXACT)
        assert exact.objective == pytest.approx(best, abs=1e-9) and exact.gap < 1e-8, seed
        relaxed_too_far += solve(doubled(problem, signs).problem, EXACT).objective < best - 1e-6
        for options in ({"effort": "fast"}, {"method": "maxsum"}, {}):
            solved = solve(problem, SearchOptions(**options))
            assert (solved.lower_bound or 0) - 1e-9 <= best <= solved.objective + 1e-9, seed
            states = np.where(signs.known, signs.known, 1)
            states[solved.nodes] = solved.verified.states.state
            assert (signs.edges * states[case.edges].prod(axis=1) >= 0)[solved.edges].all()
            assert in_states(case, signs, states) <= solved.objective + 1e-9
    assert relaxed_too_far >= 3


def fork(known=0, terminals=()):
    """The root activates both hits, of which one went up and the other down."""
    case = Case(
        np.array([(0, 1), (0, 2)]),
        np.ones(2, bool),
        np.ones(2),
        np.array([0, 5, 3]),
        [*terminals],
        omega=0,
        roots=[0],
    )
    return problem_of(case, Signs(np.ones(2, int), np.array([0, 1, -1]), np.array([known, 0, 0])))


@pytest.mark.parametrize(
    ("problem", "nodes", "state", "objective"),
    [
        (fork(), [0, 1], 1, 1 + 3),
        (fork(known=-1), [0, 2], -1, 1 + 5),
        (fork(terminals=[1, 2]), [0, 1, 2], 1, 2 + 3 + 3),
    ],
)
def test_a_root_cannot_be_both_up_and_down(problem, nodes, state, objective):
    solved = solve(problem, EXACT)
    assert (solved.nodes.tolist(), solved.objective, solved.gap) == (
        nodes,
        objective,
        pytest.approx(0, abs=1e-8),
    )
    assert (solved.verified.states.state == state).all()


def test_verify_refuses_a_forest_that_contradicts_two_known_states():
    problem = fork()
    problem = replace(problem, signs=problem.signs._replace(known=np.array([1, -1, 0])))
    with pytest.raises(RuntimeError, match="known state"):
        verify(problem, Forest(np.array([0, 1]), np.array([-1, 0]), np.array([-1, 0])))


@pytest.mark.parametrize("depth", [None, 1])
def test_a_free_tree_pays_the_negative_prize_of_its_only_terminal(depth):
    case = Case(np.array([(0, 1)]), np.zeros(1, bool), np.ones(1), np.array([-5, 3]), [0], 1, depth)
    signs = Signs(np.ones(1, int), np.array([0, 1]), np.zeros(2, int))
    solved = solve(problem_of(case, signs), EXACT)
    assert (solved.nodes.tolist(), solved.objective) == ([0, 1], 5 + 1)
    assert solved.gap < 1e-8
