"""The cavity methods, against enumeration, dense algebra, simulation and closed forms."""

import itertools
import math
import random
import shlex
from contextlib import suppress
from pathlib import Path

import igraph
import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score

import pcst_bio as pb
from pcst_bio import cavity
from pcst_bio.cavity import belief_propagation as beliefs
from pcst_bio.cavity import neighborhoods
from pcst_bio.cavity.driver import new_driver, schedule, undirected
from pcst_bio.cavity.loopy_percolation import Sampling, loopy_percolation
from pcst_bio.cavity.neighborhoods import neighborhoods_of
from pcst_bio.cli import main

KARATE = igraph.Graph.Famous("Zachary")
# Blocks that meet at single nodes, by the length of their longest cycle.
BLOCKS = {
    2: "a-b-c-d, b-e-f, g",
    3: "a-b-c-a, c-d-e-c, c-f, f-g-h-f, i",
    4: "a:b:c:d-a:b:c:d, d-e-f-g-d, f-h",
    5: "a-b-c-d-e-a, a-c, b-f-g-b, g-h",
}


@pytest.fixture(autouse=True)
def seeded():
    random.seed(0)


def test_percolation_agrees_with_simulation():
    graph, rng = igraph.Graph.Erdos_Renyi(20_000, m=40_000), np.random.default_rng(0)
    found, inside = cavity.percolation(graph, [0.5, 0.15, 1]), np.zeros(20_000)
    for _ in range(100):
        kept = np.flatnonzero(rng.random(40_000) < 0.5).tolist()
        labels = np.array(graph.subgraph_edges(kept, False).connected_components().membership)
        inside += (labels == np.bincount(labels).argmax()) / 100
    assert found.size[:2] == pytest.approx([inside.mean(), 0], abs=0.003)
    assert np.abs(found.probability[0] - inside).mean() < 0.035
    assert (
        found.size[2]
        == cavity.giant_component(graph).size
        == max(graph.components().sizes()) / 20_000
    )


@pytest.mark.slow
@pytest.mark.parametrize("loops", [3, 4, 5])
def test_loops_give_exact_cluster_sizes(loops):
    """With no giant cluster to find, the equations' generating function is put to the test."""
    graph, expected = igraph.Graph.Formula(BLOCKS[loops]), 0
    for kept in itertools.product((False, True), repeat=graph.ecount()):
        labels = graph.subgraph_edges(np.flatnonzero(kept).tolist(), False).components().membership
        expected += np.where(kept, 0.3, 0.7).prod() * 0.8 ** np.bincount(labels)[labels]
    topology, driver = undirected(graph), new_driver(0, 1e-14, 100, False)
    near = neighborhoods_of(topology.graph, loops, driver)
    found = loopy_percolation(near, schedule(topology), Sampling(0.3, 32, 0), driver, 0.8)
    assert found == pytest.approx(expected)
    assert cavity.percolation(graph, 0.9, loops=loops).size == pytest.approx(0, abs=1e-12)


def test_sampled_neighbourhoods_agree_with_simulation():
    """Each node is in two cliques of six, which are too large to sum exactly."""
    graph, rng = igraph.Graph.K_Regular(1500, 6).linegraph(), np.random.default_rng(0)
    kept = (np.flatnonzero(rng.random(graph.ecount()) < 0.17).tolist() for _ in range(100))
    true = np.mean([max(graph.subgraph_edges(k, False).components().sizes()) for k in kept]) / 4500
    assert cavity.percolation(graph, 0.17, loops=3).size == pytest.approx(true, abs=0.015)
    assert cavity.percolation(graph, 0.17).size > true + 0.04


@pytest.mark.parametrize("damping", [0, 0.3])
@pytest.mark.parametrize("loops", BLOCKS)
def test_spectra_are_exact_when_no_cycle_is_longer(loops, damping):
    graph, x = igraph.Graph.Formula(BLOCKS[loops]), np.linspace(-3, 3, 45)
    values, vectors = np.linalg.eigh(np.array(graph.get_adjacency().data))
    expected = (0.2 / np.pi / ((x[:, None] - values) ** 2 + 0.04)) @ vectors.T**2
    options = {"eta": 0.2, "loops": loops, "damping": damping, "eps": 1e-11}
    assert cavity.local_spectral_density(graph, x, **options) == pytest.approx(expected)
    assert cavity.spectral_density(graph, x, **options) == pytest.approx(expected.mean(axis=1))


@pytest.mark.parametrize("eta", [1e-8, 1e-12])
def test_a_very_narrow_spectrum(eta):
    x, values = np.array([0, 0.3]), np.array([-math.sqrt(3), -1, 0, 1, math.sqrt(3)])
    expected = (eta / np.pi / ((x[:, None] - values) ** 2 + eta**2)).mean(axis=1)
    found = cavity.spectral_density([(0, 1), (1, 2), (2, 3), (3, 4)], x, eta=eta)
    assert found / expected == pytest.approx([1, 1])


@pytest.mark.parametrize("eta", [1e-4, 1e-8, 1e-12])
def test_a_very_narrow_spectrum_with_loops(eta):
    for seed in range(30):
        rng = np.random.default_rng(seed)
        tree = igraph.Graph([(int(rng.integers(node)), node) for node in range(1, 12)])
        zeros = 12 - np.linalg.matrix_rank(np.array(tree.get_adjacency().data))
        found = cavity.spectral_density(tree, 0, eta=eta, loops=3)
        assert found * np.pi * eta * 12 == pytest.approx(zeros, abs=1e-4)


def test_groups_of_a_tree_are_called_random():
    with pytest.warns(pb.InputWarning, match="no cycle"):
        cavity.communities([(node, node + 1) for node in range(9)], 2, method="spectral")


def test_regular_graphs_have_their_closed_forms():
    graph, x = igraph.Graph.K_Regular(400, 4), np.linspace(-3, 3, 7)
    kesten_mckay = 4 * np.sqrt(12 - x**2) / (2 * np.pi * (16 - x**2))
    assert cavity.spectral_density(graph, x, eta=0.01) == pytest.approx(kesten_mckay, rel=0.02)
    assert cavity.percolation_threshold(graph) == pytest.approx(1 / 3)
    critical = cavity.ising_threshold(graph)
    assert critical == pytest.approx(math.atanh(1 / 3))
    below, above = cavity.ising(graph, [0.9 * critical, 1.1 * critical]).magnetization.mean(axis=1)
    assert abs(below) < 1e-6 < 0.3 < above


@pytest.mark.parametrize("size", [34, 260])
def test_the_operator_is_the_dense_one(size):
    graph = KARATE if size == 34 else igraph.Graph.Erdos_Renyi(size, m=420)
    arcs = np.array(graph.as_directed().get_edgelist())
    matrix = (arcs[:, None, 0] == arcs[:, 1]) & (arcs[:, None, 1] != arcs[:, 0])
    values, vectors = np.linalg.eig(matrix.astype(float))
    ours = cavity.nonbacktracking_eigenvalues(graph, count=5)
    assert np.abs(ours) == pytest.approx(np.sort(np.abs(values))[:-6:-1])
    central = np.bincount(arcs[:, 1], np.abs(vectors[:, values.real.argmax()]), size)
    expected = central / np.linalg.norm(central)
    assert cavity.nonbacktracking_centrality(graph) == pytest.approx(expected, abs=1e-8)


def test_like_components_repeat_their_eigenvalues():
    first, second = abs(cavity.nonbacktracking_eigenvalues(KARATE, count=2))
    found = cavity.nonbacktracking_eigenvalues(KARATE * 6, count=7)
    assert abs(found) == pytest.approx([*[first] * 6, second])
    assert cavity.nonbacktracking_eigenvalues(KARATE * 6, count=4) == pytest.approx([first] * 4)


@pytest.mark.parametrize("size", range(3, 14))
def test_the_first_eigenvalue_of_a_ring_is_1(size):
    found = cavity.nonbacktracking_eigenvalues(igraph.Graph.Ring(size), count=2)
    assert found[0] == pytest.approx(1)


@pytest.mark.parametrize("seed", range(4))
def test_ising_is_exact_on_trees(seed):
    rng = np.random.default_rng(seed)
    edges = np.array([(rng.integers(node), node) for node in range(1, 9)] + [(1, 0), (3, 3)])
    field, coupling, beta = rng.normal(size=9), rng.normal(size=10), (0, 0.5, 2, 300)[seed]
    spins = np.array(list(itertools.product((-1, 1), repeat=9)))
    energy = -(spins[:, edges].prod(axis=2) @ coupling) - spins @ field
    log_z = np.logaddexp.reduce(-beta * energy)
    chance, found = (
        np.exp(-beta * energy - log_z),
        cavity.ising(edges, beta, field=field, coupling=coupling),
    )
    assert (found.log_z, found.energy) == pytest.approx((log_z, chance @ energy))
    assert found.magnetization == pytest.approx(chance @ spins)


def enumerated(graph, beta, field, coupling):
    spins = np.array([*itertools.product([-1, 1], repeat=graph.vcount())])
    one, two = np.transpose(graph.get_edgelist())
    energy = -(spins[:, one] * spins[:, two]) @ coupling - spins @ field
    weights = np.exp(-beta * energy)
    return weights @ spins / weights.sum(), np.log(weights.sum()), weights @ energy / weights.sum()


@pytest.mark.slow
@pytest.mark.parametrize("loops", BLOCKS)
@pytest.mark.parametrize("damping", [0, 0.3])
def test_ising_is_exact_when_no_cycle_is_longer(loops, damping):
    graph, rng = igraph.Graph.Formula(BLOCKS[loops]), np.random.default_rng(loops)
    model = {"field": rng.normal(size=graph.vcount()), "coupling": rng.normal(size=graph.ecount())}
    found = cavity.ising(graph, [0.3, 1.5], loops=max(loops, 3), damping=damping, **model)
    for at, beta in enumerate(found.beta):
        ours = found.magnetization[at], found.log_z[at], found.energy[at]
        for own, true in zip(ours, enumerated(graph, beta, **model), strict=True):
            assert own == pytest.approx(true, abs=1e-7)


@pytest.mark.parametrize("bridge", [[], [(4, 5)]])
def test_modules_follow_their_own_fields(bridge):
    graph = igraph.Graph.Full(5) * 2 + bridge
    model = {"field": np.repeat([0.7, -0.6], 5), "coupling": np.ones(graph.ecount())}
    spins, log_z, _ = enumerated(graph, 1, **model)
    found = cavity.ising(graph, 1, **model)
    assert found.magnetization == pytest.approx(spins, abs=0.05)
    assert found.log_z == pytest.approx(log_z, abs=0.05)


def test_with_loops_components_follow_their_own_fields():
    one, fields = igraph.Graph.Lattice([5, 5]), (0.2, -0.1)
    apart = [cavity.ising(one, 1, field=field, loops=3).magnetization for field in fields]
    both = cavity.ising(one * 2, 1, field=np.repeat(fields, 25), loops=3)
    assert both.magnetization == pytest.approx(np.concatenate(apart))


def test_a_negative_coupling_does_not_turn_a_magnet_against_its_field():
    graph = igraph.Graph.Full(6) + 1 + [(5, 6)]
    model = {"field": np.full(7, 0.5), "coupling": np.append(np.ones(15), -0.1)}
    for seed in range(8):
        found = cavity.ising(graph, 1, seed=seed, **model)
        assert found.magnetization == pytest.approx(enumerated(graph, 1, **model)[0], abs=0.01)


@pytest.mark.parametrize("beta", [0.05, 0.3])
def test_a_clique_too_large_to_sum_is_sampled(beta):
    graph, rng = igraph.Graph.Full(13) + 2, np.random.default_rng(0)
    graph.add_edges([(0, 13), (13, 14)])
    model = {"field": rng.normal(0.1, 0.5, 15), "coupling": np.ones(graph.ecount())}
    spins, _, energy = enumerated(graph, beta, **model)
    found = cavity.ising(graph, beta, loops=3, samples=200, **model)
    assert found.magnetization == pytest.approx(spins, abs=0.01) and found.converged
    assert found.energy == pytest.approx(energy, rel=0.05)


def test_hubs_have_plain_equations_and_other_cycles_still_count(monkeypatch):
    """Six triangles hang from a hub, each by one edge."""
    edges = [(0, n) for n in range(1, 19, 3)]
    edges += [(n + a, n + b) for n in range(1, 19, 3) for a, b in ((0, 1), (1, 2), (2, 0))]

    def everything():
        spins = cavity.ising(edges, 0.7, field=np.linspace(-1, 2, 19), loops=3)
        density = cavity.local_spectral_density(edges, [-1, 0.5], eta=0.2, loops=4)
        topology, driver = undirected(edges), new_driver(0, 1e-12, 99, False)
        near = neighborhoods_of(topology.graph, 3, driver)
        sizes = loopy_percolation(near, schedule(topology), Sampling(0.6, 32, 0), driver, 0.9)
        return np.hstack([spins.magnetization, spins.log_z, spins.energy, *density, sizes])

    exact = everything()
    monkeypatch.setattr(neighborhoods, "_MOST_MEMBERS", 5)
    with pytest.warns(pb.InputWarning, match="through 1 hub with over 4 neighbours"):
        assert everything() == pytest.approx(exact, abs=1e-5)


def test_with_all_cycles_through_hubs_the_equations_are_the_plain_ones(monkeypatch):
    wheel = [(0, n) for n in range(1, 9)] + [(n, n + 1) for n in range(1, 8)]
    monkeypatch.setattr(neighborhoods, "_MOST_MEMBERS", 7)
    with pytest.warns(pb.InputWarning, match="1 hub"):
        capped = cavity.percolation(wheel, 0.7, loops=3), cavity.ising(wheel, 0.2, field=1, loops=3)
    assert capped[0].probability == pytest.approx(cavity.percolation(wheel, 0.7).probability)
    assert capped[1].log_z == pytest.approx(cavity.ising(wheel, 0.2, field=1).log_z)


@pytest.mark.parametrize("corrected", [True, False])
def test_a_star_has_no_signal(corrected):
    assert cavity.communities(igraph.Graph.Star(60), 2, degree_corrected=corrected).signal == 0


def planted(inside, between, groups, size=3000):
    rng, truth = np.random.default_rng(0), np.arange(size) % groups
    pairs = rng.integers(size, size=(size * max(inside, between) // 2, 2))
    rates = np.where(truth[pairs[:, 0]] == truth[pairs[:, 1]], inside, between)
    kept = rng.random(len(pairs)) < rates / max(inside, between)
    return igraph.Graph(size, pairs[kept].tolist()), truth


@pytest.mark.parametrize(("inside", "between", "groups"), [(9, 1, 2), (1, 9, 2), (16, 1, 3)])
def test_planted_groups_and_their_parameters(inside, between, groups):
    graph, truth = planted(inside, between, groups)
    found = cavity.communities(graph, groups, degree_corrected=False)
    assert adjusted_rand_score(truth, found.labels) > 0.75
    assert 3000 * found.affinity[0, :2] == pytest.approx([inside, between], rel=0.2)
    threshold = cavity.detectability_threshold(np.mean(graph.degree()), groups)
    assert found.signal == pytest.approx(((inside - between) / threshold) ** 2, rel=0.15)
    if inside > between:
        spectral = cavity.communities(graph, groups, method="spectral")
        assert adjusted_rand_score(truth, spectral.labels) > 0.65


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::pcst_bio.ConvergenceWarning")
def test_nothing_is_found_below_the_threshold():
    graph, truth = planted(6, 4, 2)
    found, none = cavity.communities(graph, 2), cavity.communities(graph, 1)
    assert adjusted_rand_score(truth, found.labels) < 0.01
    assert found.free_energy == pytest.approx(none.free_energy, abs=1e-3)
    assert found.signal < 1.1


def test_giving_up_a_hopeless_start_saves_sweeps_and_changes_nothing(monkeypatch):
    (graph, _), sweeps, sweep = planted(9, 1, 2), [], beliefs._sweep
    monkeypatch.setattr(beliefs, "_sweep", lambda *given: sweeps.append(1) or sweep(*given))
    found, count = cavity.communities(graph, 2), len(sweeps)
    monkeypatch.setattr(beliefs, "_SWEEPS_BEFORE_GIVING_UP", math.inf)
    assert found.free_energy == cavity.communities(graph, 2).free_energy
    assert count < (len(sweeps) - count) / 2


def test_karate_splits_by_faction_only_with_degree_correction():
    faction = np.isin(range(34), [0, 1, 2, 3, 4, 5, 6, 7, 10, 11, 12, 13, 16, 17, 19, 21])
    assert adjusted_rand_score(faction, cavity.communities(KARATE, 2).labels) > 0.75
    plain = cavity.communities(KARATE, 2, degree_corrected=False).labels
    assert plain[0] == plain[33] != plain[20]


def test_political_books(data):
    edges = np.loadtxt(data / "networks/polbooks.txt", int)
    sides = np.loadtxt(data / "networks/polbooks.labels", str)[:, 1]
    labels = cavity.communities(edges, 2).labels
    assert adjusted_rand_score(sides[sides != "n"], labels[sides != "n"]) > 0.85


@pytest.mark.parametrize("graph", [igraph.Graph(), igraph.Graph(3), igraph.Graph.Tree(9, 2) * 2])
@pytest.mark.parametrize("loops", [2, 4])
def test_empty_graphs_and_forests(graph, loops):
    assert cavity.percolation(graph, 1, loops=loops).size == 0
    assert cavity.percolation_threshold(graph) == cavity.ising_threshold(graph) == math.inf
    assert not cavity.nonbacktracking_centrality(graph).any()
    bonds = graph.ecount() * math.log(math.cosh(1))
    assert cavity.ising(graph, 1).log_z == pytest.approx(graph.vcount() * math.log(2) + bonds)
    assert cavity.spectral_density(graph, [0, 1], eta=1, loops=loops).shape == (2,)
    assert not cavity.communities(graph, 1).labels.any()


def test_hubs_do_not_underflow_and_long_paths_take_one_sweep():
    hubs = igraph.Graph.Full_Bipartite(2, 5000)
    assert cavity.percolation(hubs, 0.5).probability[[0, 9]] == pytest.approx([1, 0.75])
    assert cavity.ising(hubs, 1).magnetization[9] == pytest.approx(math.tanh(2))
    assert cavity.percolation(igraph.Graph.Ring(50_000, circular=False), 1, max_iter=3).size == 0


@pytest.mark.slow
def test_the_threshold_of_three_long_chains():
    """Between two nodes, with 100, 100 and 1 edges. The chance to get across solves an equation."""
    ring = igraph.Graph.Ring(200)
    ring.add_edge(0, 100)
    passing = cavity.percolation_threshold(ring) ** np.array([100, 100, 1])
    assert (passing / (1 + passing)).sum() == pytest.approx(1)


def test_names_are_in_plain_columns():
    assert cavity.percolation(KARATE, 0.3).nodes["name"].dtype == np.int64
    named = cavity.percolation(igraph.Graph.Formula("a-b"), 0.3).nodes["name"]
    assert named.dtype == pd.Series(["a"]).dtype


def test_unsettled_messages_warn():
    with pytest.warns(pb.ConvergenceWarning, match="2 sweeps, at p = 0.3"):
        assert not cavity.percolation(KARATE, 0.3, max_iter=2).converged


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cavity.percolation(KARATE, 1.1), "from 0 to 1"),
        (lambda: cavity.percolation(KARATE.as_directed(), 0.5), "undirected"),
        (lambda: cavity.spectral_density(KARATE, 0, eta=0), "above 0"),
        (lambda: cavity.communities(KARATE, 35), "too many"),
        (lambda: cavity.ising(KARATE, 1, field=np.nan), "finite"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(pb.InputError, match=message):
        call()


@pytest.mark.usefixtures("in_tmp_path")
@pytest.mark.parametrize(
    ("command", "expected"),
    [
        (
            "percolation --p 0.4 --loops 3",
            lambda: cavity.percolation(KARATE, 0.4, loops=3).probability,
        ),
        ("nonbacktracking --count 3", lambda: cavity.nonbacktracking_centrality(KARATE)),
        (
            "ising --beta 0.2 --field -0.1",
            lambda: cavity.ising(KARATE, 0.2, field=-0.1).magnetization,
        ),
        ("spectrum --x -1 --eta 0.5", lambda: cavity.local_spectral_density(KARATE, -1, eta=0.5)),
        ("communities --groups 2", lambda: cavity.communities(KARATE, 2).nodes["probability"]),
    ],
)
def test_the_commands(command, expected):
    Path("net").write_text("".join(f"n{one:02}\tn{two:02}\n" for one, two in KARATE.get_edgelist()))
    name, *flags = shlex.split(command)
    assert main(["cavity", name, "net", *flags, "-o", "out"]) == 0
    table = pb.read_result("out").tables["by_node"].sort_values("name")
    assert table.iloc[:, -1].to_numpy() == pytest.approx(
        np.array(expected()), abs=0.1 if "loops" in command else 1e-3
    )


def test_an_unknown_coupling(capsys):
    with suppress(SystemExit):
        main(shlex.split("cavity ising net --beta 1 --coupling weight"))
    assert "'score' or 'cost', not 'weight'" in capsys.readouterr().err
