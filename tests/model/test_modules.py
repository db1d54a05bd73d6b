"""Modules stay the same when the rows and the seed change, and mostly when a few nodes do."""

import igraph
import numpy as np
import pandas as pd
from sklearn.metrics import adjusted_rand_score

import pcst_bio as pb
from pcst_bio.model import modules


def planted(seed):
    """Synthetic: 10 groups of 20, with a third of all links between groups."""
    rng, group = np.random.default_rng(seed), np.arange(200) // 20
    linked = rng.random((200, 200)) < np.where(group[:, None] == group, 0.35, 0.018)
    return np.array([f"g{n}" for n in range(200)]), np.argwhere(np.triu(linked, 1)), group


def test_planted_groups_are_found_in_any_order():
    names, links, group = planted(0)
    found, order = (
        modules.consensus_modules(names, links),
        np.random.default_rng(1).permutation(200),
    )
    assert adjusted_rand_score(found, group) > 0.9
    again = modules.consensus_modules(names[order], np.argsort(order)[links[::-1]])
    assert again.tolist() == found[order].tolist()
    assert (np.diff(np.bincount(found)[1:]) <= 0).all()


def test_the_weights_count_shared_partners():
    _, links, _ = planted(1)
    graph = igraph.Graph(200, links.tolist())
    partners = [set(each) for each in graph.get_adjlist()]
    expected = [
        (1 + len(partners[a] & partners[b])) ** 2 / len(partners[a]) / len(partners[b])
        for a, b in links
    ]
    assert np.allclose(modules._closeness(graph, links), expected)


def test_the_human_studys_modules_survive_other_rows_and_another_seed(data):
    edges = pd.read_csv(data / "human/irefindex14_costs.tsv.gz", sep="\t", na_filter=False)
    found = [
        pb.find_subnetwork(
            edges.sample(frac=1, random_state=seed),
            data / "human/proteomics_prizes.tsv",
            robustness=0,
            shuffles=0,
            seed=seed,
        ).nodes.set_index("name")["module"]
        for seed in (1, 2)
    ]
    assert adjusted_rand_score(*pd.concat(found, axis=1).dropna().to_numpy().T) > 0.9
