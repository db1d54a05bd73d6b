"""Cascades and seeds, against an independent cascade and brute force."""

import itertools
import math
import shlex
from fractions import Fraction
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import pcst_bio as pb
from pcst_bio.cli import main
from pcst_bio.options.choices import SEED_METHODS
from pcst_bio.spread import cascade, find_seeds


def needs(graph, share=Fraction(1, 2)):
    return {node: math.ceil(share * len(graph.pred[node])) for node in graph}


def replay(graph, seeds, need):
    times = {node: 0 for node in graph if node in seeds or not need[node]}
    for step in itertools.count(1):
        new = [
            n for n in graph if n not in times and sum(k in times for k in graph.pred[n]) >= need[n]
        ]
        if not new:
            return times
        times |= dict.fromkeys(new, step)


def random_case(seed, size, degree=3.5):
    graph = nx.gnp_random_graph(size, degree / size, seed, directed=seed % 3 == 0)
    ours = igraph.Graph(size, list(graph.edges), graph.is_directed())
    return graph.to_directed(), ours


def test_cascades_equal_the_replay():
    for seed in range(40):
        graph, ours = random_case(seed, 40, 6)
        ours.add_edges([(0, 0), *ours.get_edgelist()[:5]])  # Loops and repeats do not count.
        share, seeds = Fraction(seed % 11, 10), [5, 1, 9, 30]
        found, times = (
            cascade(ours, seeds, threshold=float(share)),
            replay(graph, seeds, needs(graph, share)),
        )
        assert found.times.tolist() == [times.get(node, -1) for node in graph]
        for count, size in enumerate(found.curve["Q"] * 40):
            active = graph.subgraph(replay(graph, seeds[:count], needs(graph, share)))
            largest = max(map(len, nx.weakly_connected_components(active)), default=0)
            assert size == pytest.approx(largest)
        assert found.giant.sum() == largest


def test_keys_are_positions_where_nodes_have_no_names():
    found = cascade([(0, 1), (1, 2)], 0, counts=pd.Series({2: 9, 1: 1, 0: 1}))
    assert found.active.tolist() == [True, True, False]


def test_a_share_is_not_rounded_up_by_floating_point():
    assert cascade(igraph.Graph.Star(26), range(1, 8), threshold=0.28).active[0]


@pytest.mark.parametrize("method", SEED_METHODS)
def test_every_method_activates_everything_or_keeps_its_budget(method):
    for seed in range(6):
        graph, ours = random_case(seed, 50, 5)
        counts = np.random.default_rng(seed).integers(0, 6, 50)
        options = {"counts": counts} | (
            {"effort": "fast"} if method == "auto" else {"method": method}
        )
        assert len(replay(graph, set(find_seeds(ours, **options).node_ids), counts)) == 50
        few = find_seeds(ours, budget=2, **options)
        assert len(few.node_ids) == 2 or few.active.all()
        assert few.active.sum() == len(replay(graph, set(few.node_ids), counts))


@pytest.mark.parametrize("seed", [16, 144, 151])
def test_maxsum_replaces_a_redundant_seed(seed):
    edges = np.random.default_rng(seed).integers(16, size=(24, 2))
    found = find_seeds(edges, method="maxsum", budget=3, reinforcement=1)
    assert len(found.node_ids) == 3 or found.active.all()


def test_closeness_does_not_favour_a_small_component():
    graph = nx.disjoint_union(nx.path_graph(2), nx.barbell_graph(4, 3))
    closeness = nx.closeness_centrality(graph)
    found = find_seeds(list(graph.edges), method="closeness", budget=1)
    assert found.node_ids.tolist() == [max(closeness, key=closeness.get)]


@pytest.mark.parametrize("method", ["degree", "adaptive_degree", "adaptive_kcore", "closeness"])
def test_a_node_is_ranked_by_its_targets_and_not_by_its_regulators(method):
    graph = igraph.Graph([*((node, 0) for node in range(1, 6)), (6, 7), (6, 8)], directed=True)
    assert find_seeds(graph, counts=1, method=method, budget=1).node_ids.tolist() == [6]


def test_auto_is_optimal_on_small_graphs():
    for seed in range(20):
        graph, ours = random_case(seed, 11, 5)
        need, options = needs(graph, Fraction(7, 10)), {"threshold": 0.7, "effort": "fast"}
        most = []
        while len(most) < 3 or most[-1] < 11:
            sets = itertools.combinations(graph, len(most))
            most.append(max(len(replay(graph, seeds, need)) for seeds in sets))
        assert len(find_seeds(ours, **options).node_ids) == most.index(11)
        assert find_seeds(ours, budget=2, **options).active.sum() == most[2]


@pytest.mark.parametrize("horizon", [1, 2, 4])
def test_maxsum_is_optimal_on_trees(horizon):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        edges = [(int(rng.integers(node)), node) for node in range(1, 10)]
        graph = nx.Graph(edges).to_directed()
        need = needs(graph, Fraction(3, 5))

        def in_time(seeds, graph=graph, need=need):
            times = replay(graph, seeds, need)
            return len(times) == 10 and max(times.values()) <= horizon

        fewest = next(n for n in range(10) if any(map(in_time, itertools.combinations(graph, n))))
        found = find_seeds(edges, threshold=0.6, method="maxsum", horizon=horizon).node_ids
        assert in_time(set(found))
        assert len(found) == fewest


@pytest.mark.parametrize("horizon", [1, 2])
def test_maxsum_has_nodes_that_need_none_active_at_step_0(horizon):
    path = igraph.Graph([(node, node + 1) for node in range(horizon)], directed=True)
    assert not len(find_seeds(path, method="maxsum", horizon=horizon).node_ids)
    for seed in range(10):
        rng = np.random.default_rng(seed)
        edges = [(int(rng.integers(node)), node) for node in range(1, 8)]
        graph, counts = nx.Graph(edges).to_directed(), rng.integers(3, size=8)

        def in_time(seeds, graph=graph, counts=counts):
            return sum(time <= horizon for time in replay(graph, set(seeds), counts).values())

        most = [max(map(in_time, itertools.combinations(graph, n))) for n in range(9)]
        found = find_seeds(edges, counts=counts, method="maxsum", horizon=horizon).node_ids
        assert (in_time(found), len(found)) == (8, most.index(8))


@pytest.mark.parametrize("method", ["citm", "citmm"])
@pytest.mark.parametrize("reach", [0, 1, 2, None])
def test_citm_always_takes_a_node_of_the_highest_score(reach, method):
    for seed in range(1, 7):
        graph, ours = random_case(seed, 90, 6)
        need = needs(graph, Fraction(3, 5))
        seeds = find_seeds(ours, threshold=0.6, method=method, reach=reach).node_ids.tolist()
        vulnerable = {node for node in graph if method == "citmm" and need[node] == 1}
        back = {node: any(node in graph[other] for other in graph[node]) for node in graph}
        for at, chosen in enumerate(seeds):
            active = replay(graph, seeds[:at], need)
            rest = graph.subgraph(set(graph) - set(active)).copy()  # A view is slow to walk.
            degree = dict(rest.out_degree)
            ripe = {n for n in rest if need[n] - sum(k in active for k in graph.pred[n]) == 1}
            scores = {}
            for node in rest:
                near = nx.single_source_shortest_path_length(
                    rest.subgraph(ripe | {node}), node, reach
                )
                onward = sum(max(degree[j] - back[j], 0) for j in near if j != node)
                met = {other for j in near for other in rest[j]} - {node}
                scores[node] = degree[node] + onward - len(met & vulnerable)
            assert scores[chosen] == max(scores.values())


@pytest.mark.parametrize("method", ["citm", "citmm"])
@pytest.mark.parametrize("reach", [0, 1, 2, None])
@pytest.mark.parametrize("directed", [False, True])
def test_on_a_tree_citm_counts_the_links_that_a_cascade_runs_along(directed, reach, method):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        edges = [(int(rng.integers(node)), node) for node in range(1, 30)]
        tree, counts = (nx.DiGraph if directed else nx.Graph)(edges), rng.integers(1, 3, 30)

        def links(node, before, steps, tree=tree, counts=counts):
            return sum(
                (method == "citm" or counts[other] != 1)
                + (links(other, node, steps - 1) if steps and counts[other] == 1 else 0)
                for other in tree[node]
                if other != before
            )

        scores = [links(node, None, 30 if reach is None else reach) for node in range(30)]
        graph = igraph.Graph(edges, directed=directed)
        found = find_seeds(graph, counts=counts, method=method, reach=reach, budget=1)
        assert scores[found.node_ids[0]] == max(scores)


@pytest.mark.parametrize(
    ("name", "best"),
    [("karate", 3), ("dolphins", 6), ("football", 22), ("jazz", 20), ("grqc", 888)],
)
def test_the_best_published_sets(name, best, data):
    edges = np.loadtxt(data / f"networks/{name}.txt", int)
    seeds, graph = set(find_seeds(edges).node_ids), nx.Graph(edges.tolist()).to_directed()
    assert len(seeds) <= best
    assert len(replay(graph, seeds, needs(graph))) == len(graph)


@pytest.mark.parametrize(
    ("seeds", "options", "message"),
    [
        ([0], {"threshold": 1.5}, "from 0 to 1"),
        ([0], {"threshold": [0.1]}, "1 values of threshold for 2"),
        (np.array([2]), {}, "seed 2 is not"),
        (["x"], {}, "seed 'x' is not"),
        ({0: False}, {}, "list each seed"),
        ([0], {"counts": 0.5}, "whole numbers"),
        ([0], {"counts": 1, "threshold": 1}, "not both"),
    ],
)
def test_bad_input(seeds, options, message):
    with pytest.raises(pb.InputError, match=message):
        cascade([(0, 1)], seeds, **options)


@pytest.mark.usefixtures("in_tmp_path")
def test_the_commands(capsys):
    Path("net").write_text("source\ttarget\nA\t007\n007\tC\n")
    Path("own").write_text("gene\tthreshold\nA\t1\n007\t1\nC\t1\nabsent\t0\n")
    assert main(shlex.split("spread seeds net --threshold own -o out")) == 0
    assert pb.read_result("out").tables["seeds"]["name"].tolist() == ["007"]
    assert main(shlex.split("spread cascade net --seeds C -o out")) == 0
    assert pb.read_result("out").tables["activation"]["time"].tolist() == [2, 1, 0]
    assert main(shlex.split("spread cascade net --seeds Z -o out")) == 2
    assert "the seed 'Z' is not in the network" in capsys.readouterr().err


def test_a_share_from_float32_needs_no_further_neighbour():
    star = [(0, leaf) for leaf in range(1, 11)]
    assert cascade(star, [1], threshold=np.full(11, 0.1, np.float32)).active.all()


def test_a_node_with_two_values_is_refused():
    with pytest.raises(pb.InputError, match="several values for the node 'y'"):
        cascade(nx.Graph([("x", "y")]), ["x"], counts=pd.Series([1, 1, 5], [*"xyy"]))
