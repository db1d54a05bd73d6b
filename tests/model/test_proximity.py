"""The walks from the hits, against the manual's equations on dense matrices."""

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import logsumexp

from pcst_bio.model import walks
from pcst_bio.model.problem import Interactome
from pcst_bio.model.proximity import DEFAULT_MIX, own_mix
from pcst_bio.read.networks import as_network


def random_network(seed):
    rng, graph = np.random.default_rng(seed), nx.gnm_random_graph(50, 200, seed)
    costs = rng.random(200)
    nx.set_edge_attributes(graph, dict(zip(graph.edges, costs, strict=True)), "cost")
    return rng, graph, Interactome(as_network(list(graph.edges), 50), costs).walks[0]


def plain_measures(graph, prizes):
    """They hold for the genes that are no hits. The largest prize is taken to be 3."""
    links, costs = (nx.to_numpy_array(graph, weight=each) for each in (None, "cost"))
    size, degree = len(links), links.sum(axis=1)
    overlap = links @ links / np.sqrt(np.outer(degree, degree))
    weights = links * np.sqrt(overlap + 0.02) * np.exp(-3 * costs / costs[links > 0].mean())
    step, start = weights / weights.sum(axis=0), np.sqrt(prizes / 3)

    def surprise(start):
        expected = degree * (degree @ start) / degree.sum()
        seen = np.maximum(links @ start, expected)
        return seen * np.log(seen / expected) - seen + expected

    ends = [
        links @ surprise(start),
        links @ surprise(start / np.sqrt(degree)),
        step @ step @ step @ start,
        step @ step @ (start * (surprise(start) + 0.05)),
    ]
    unlike = (np.log(degree) - np.log(degree[prizes > 0]).mean()) ** 2 / 4
    traits = np.log(degree), unlike, np.diag(links @ links @ links) / degree**2
    return np.column_stack([*(np.log(size * x / x.sum() + 0.5) for x in ends), *traits])


@pytest.mark.parametrize("seed", range(5))
def test_the_walks_are_the_stated_ones_and_hide_each_hit_from_itself(seed):
    (rng, graph, steps), prizes = random_network(seed), np.zeros(50)
    prizes[:12] = [3, *rng.uniform(1, 3, 11)]
    lanes = walks.lanes_of(steps.strength, prizes)
    ours = walks.walk_from(steps, prizes, lanes).measures(np.arange(50), lanes)
    assert ours[12:] == pytest.approx(plain_measures(graph, prizes)[12:], abs=1e-4)
    for hit in range(12):
        hidden = np.where(np.arange(50) == hit, 0, prizes)
        assert ours[hit] == pytest.approx(plain_measures(graph, hidden)[hit], abs=1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_the_excess_two_steps_away_is_a_z_score_without_the_genes_own_value(seed):
    rng, graph, steps = random_network(seed)
    links, values = nx.to_numpy_array(graph, weight=None), rng.random(50)
    step = links / np.sqrt(np.outer(links.sum(axis=1), links.sum(axis=1)))
    np.fill_diagonal(paths := step @ step, 0)
    expected = paths @ (values - values.mean()) / values.std() / np.linalg.norm(paths, axis=1)
    assert walks.two_step_excess(steps, values) == pytest.approx(expected, abs=1e-4)


def test_only_a_dense_network_is_cut_to_each_genes_best_links(monkeypatch):
    monkeypatch.setattr(walks, "_BEST_PARTNERS", 1)
    network, costs = (
        as_network([(0, 1), (1, 2), (0, 2), (2, 3), (1, 3)]),
        np.array([1.0, 2, 3, 4, 4]),
    )
    assert Interactome(network, costs).walks[0].degree.tolist() == [2, 3, 3, 2]
    monkeypatch.setattr(walks, "_DENSE", 4)
    assert Interactome(network, costs).walks[0].degree.tolist() == [1, 3, 2, 2]


def test_a_studys_mix_is_the_most_probable_one():
    rng = np.random.default_rng(0)
    measures = rng.normal(size=(400, len(DEFAULT_MIX)))
    hits = (measures[:, 3] + rng.normal(size=400) > 1.5).astype(float)

    def loss(mix):
        fit = hits @ measures @ mix - hits.sum() * logsumexp(measures @ mix)
        return 25 * ((mix - DEFAULT_MIX) ** 2).sum() - fit

    expected = minimize(loss, DEFAULT_MIX).x
    assert own_mix(measures, hits, DEFAULT_MIX) == pytest.approx(expected, abs=1e-3)
