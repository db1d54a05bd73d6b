"""SIR, against enumeration and closed forms."""

import itertools
import math
import shlex
from pathlib import Path

import igraph
import numpy as np
import pytest

import pcst_bio as pb
from pcst_bio.cli import main
from pcst_bio.spread import epidemic_threshold, influential_nodes, outbreak, sir


def enumerated(infects, recovery, sources, steps):
    """The whole Markov chain. Gives [state][step][node].

    `infects[k, i]` is the probability that k infects i in a step.
    """
    states = np.array([*itertools.product(range(3), repeat=len(recovery))])  # [state][node]
    caught = 1 - np.where(states[:, :, None] == 1, 1 - infects, 1).prod(axis=1)
    moves = np.choose(states, [caught, recovery, 0])[:, None]
    change = states - states[:, None]  # [from][to][node]
    transition = ((change == 0) * (1 - moves) + (change == 1) * moves).prod(axis=2)
    weights = [(states == [node in sources for node in range(len(recovery))]).all(axis=1)]
    for _ in range(steps):
        weights.append(weights[-1] @ transition)
    return np.array([np.array(weights) @ (states == state) for state in range(3)])


def random_case(seed, extra):
    rng = np.random.default_rng(seed)
    edges = [(int(rng.integers(node)), node) for node in range(1, 6)]
    edges += [pair for pair in itertools.combinations(range(6), 2) if pair not in edges][:extra]
    transmission, recovery, infects = (
        rng.random(len(edges)),
        rng.uniform(0.4, 1, 6),
        np.zeros((6, 6)),
    )
    infects[tuple(np.array(edges).T)] = transmission
    graph = igraph.Graph(edges, directed=seed == 0)
    infects = infects if seed == 0 else infects + infects.T
    return graph, {"transmission": transmission, "recovery": recovery}, infects


@pytest.mark.parametrize("seed", range(4))
def test_messages_are_exact_on_trees(seed):
    graph, rates, infects = random_case(seed, 0)
    truth = enumerated(infects, rates["recovery"], {0, seed}, 50)
    found = sir(graph, [0, seed], steps=50, **rates)
    assert np.array([found.susceptible, found.infected, found.recovered]) == pytest.approx(truth)
    assert outbreak(graph, [0, seed], **rates).probability == pytest.approx(truth[2, -1], abs=1e-7)


@pytest.mark.parametrize("seed", range(3))
def test_simulation_is_within_its_errors_on_any_threads(seed):
    graph, rates, infects = random_case(seed, 4)
    truth, options = (
        enumerated(infects, rates["recovery"], {0}, 30),
        {"method": "simulation", "runs": 20_000},
    )
    found = sir(graph, 0, steps=6, threads=1, **rates, **options)
    for ours, true in zip(
        (found.susceptible, found.infected, found.recovered), truth[:, :7], strict=True
    ):
        assert (abs(ours - true) <= 4.5 * found.standard_error(true) + 1e-4).all()
    assert (sir(graph, 0, steps=6, threads=3, **rates, **options).infected == found.infected).all()
    final = outbreak(graph, 0, **rates, **options)
    assert abs(final.size - truth[2, -1].mean()) < 4 * final.size_error < 0.02


@pytest.mark.parametrize("method", ["messages", "simulation"])
def test_certain_events_by_node_and_immunity(method):
    graph = igraph.Graph.Formula("a-b-c-d, a-e-f")
    rates = {"transmission": dict.fromkeys("abdef", 1) | {"c": 0}, "recovery": 0, "immune": "e"}
    assert outbreak(graph, "a", method=method, **rates).probability.tolist() == [1, 1, 1, 0, 0, 0]
    assert sir(graph, "a", method=method, steps=3, **rates).infected.sum(axis=1).tolist() == [
        1,
        2,
        3,
        3,
    ]


def test_the_threshold_of_a_regular_graph():
    graph = igraph.Graph.K_Regular(3000, 5)
    critical = epidemic_threshold(graph, recovery=0.3)
    assert critical / (1 - (1 - critical) * 0.7) == pytest.approx(1 / 4)
    below, above = (outbreak(graph, 0, transmission=f * critical, recovery=0.3) for f in (0.8, 1.3))
    assert below.size < 0.01 < 0.2 < above.size
    assert epidemic_threshold(igraph.Graph.Tree(20, 2)) == math.inf


def test_collective_influence_is_its_definition_and_skips_a_lone_hub():
    graph = igraph.Graph.Famous("Zachary") + igraph.Graph.Star(30)
    found = influential_nodes(graph, 3)
    for node, score in zip(found.node_ids, found.scores, strict=True):
        spare = np.array(graph.degree()) - 1
        assert score == spare[node] * spare[graph.neighborhood(node, 2, mindist=2)].sum() > 0
        graph.delete_edges(graph.incident(node))
    assert influential_nodes(graph, 1, method="degree").node_ids.tolist() == [34]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"transmission": 1.2}, "transmission must be from 0 to 1"),
        ({"recovery": np.nan}, "not nan"),
        ({"immune": 0}, "cannot be immune"),
        ({"steps": 10**12}, "GB"),
        ({"method": "x"}, "one of"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(pb.InputError, match=message):
        sir([(0, 1)], 0, **{"transmission": 1, "recovery": 1, "steps": 1} | options)


@pytest.mark.usefixtures("in_tmp_path")
def test_the_commands():
    Path("net").write_text("source\ttarget\tscore\nA\tB\t0.5\nB\tC\t0.2\n")
    command = "spread sir net --sources A --transmission 0.5 --recovery 1 -o out"
    for flags, expected in (("--by-score", [1, 0.25, 0.025]), ("--steps 1", [1, 0.5, 0])):
        assert main(f"{command} {flags}".split()) == 0
        assert pb.read_result("out").tables["infection"]["probability"].tolist() == pytest.approx(
            expected
        )
    by_step = pb.read_result("out").tables["by_step"].set_index(["name", "step"])
    assert len(by_step) == 6 and by_step.loc["B", 1].tolist() == [0.5, 0.5, 0]
    assert by_step.loc["A", 1].tolist() == [0, 0, 1]
    assert main(shlex.split("spread threshold net -o out")) == 0
    assert pb.read_result("out").summary["figures"] == {"threshold": "inf"}
    assert main(shlex.split("spread influential net --budget 1 -o out")) == 0
    assert pb.read_result("out").tables["influential"]["name"].tolist() == ["B"]


def test_extreme_rates():
    assert epidemic_threshold([(0, 1), (1, 2), (2, 0)], recovery=0) == 0
    found = outbreak([(0, 1)], [0], transmission=1e-17, recovery=1e-17)
    assert found.probability[1] == pytest.approx(0.5)
