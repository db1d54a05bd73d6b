"""The same edges in any order give the same result, with positions into the caller's own."""

import numpy as np
import pandas as pd
import pytest

import pcst_bio as pb

from ..example import as_stated

pytestmark = pytest.mark.filterwarnings("ignore:the hits are hardly closer")


def tied_network(directed):
    """Unit costs, so that nearly every choice is a tie."""
    rng = np.random.default_rng(0)
    ends = np.unique(np.sort(rng.integers(400, size=(1600, 2))), axis=0)
    edges = pd.DataFrame([(f"g{a}", f"g{b}") for a, b in ends if a != b], columns=["a", "b"])
    return edges.assign(directed=rng.random(len(edges)) < 0.3 * directed)


def shuffled(edges, seed):
    rng = np.random.default_rng(seed)
    turned = (rng.random(len(edges)) < 0.5) & ~edges["directed"]
    edges = edges.assign(
        a=edges["a"].mask(turned, edges["b"]), b=edges["b"].mask(turned, edges["a"])
    )
    return edges.sample(frac=1, random_state=rng).reset_index(drop=True)


HITS = {f"g{n}": 4.0 for n in range(0, 400, 10)}


def content(result):
    tables = [result.nodes, result.edges]
    if getattr(result, "consensus_nodes", None) is not None:
        tables += [result.consensus_nodes, result.consensus_edges]
    return [sorted(table.to_csv(index=False).splitlines()) for table in tables]


@pytest.mark.slow
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    "options",
    [
        {"specificity": 3, "held_out": 3},
        {"omega": 3, "depth": 3, "terminals": ["g7"], "roots": ["g0", "g10", "g20", "g7"]},
        {"omega": 3, "method": "maxsum"},
    ],
)
def test_a_study_does_not_depend_on_the_order_of_rows(options, directed):
    options = {"effort": "fast", "robustness": 5, "shuffles": 5} | options
    one, two = (
        pb.find_subnetwork(shuffled(tied_network(directed), seed), HITS, **options)
        for seed in (1, 2)
    )
    assert (one.nodes["role"] == "connector").any()
    assert content(one) == content(two)


@pytest.mark.parametrize("method", ["auto", "maxsum", "gw"])
def test_a_tree_does_not_either_and_its_ids_are_the_callers(method):
    found = []
    for seed in (1, 2):
        edges = shuffled(tied_network(True), seed)
        tree = pb.steiner_tree(
            edges, HITS, root="g0", method=method, effort="default" if method == "gw" else "fast"
        )
        names = pd.unique(edges[["a", "b"]].to_numpy().ravel())
        assert names[tree.node_ids].tolist() == tree.nodes["name"].tolist()
        assert names[tree.roots].tolist() == ["g0"]
        used = edges.loc[tree.edge_ids, ["a", "b"]].to_numpy()
        assert [*map(set, used)] == [*map(set, tree.edges[["source", "target"]].to_numpy())]
        fields = None if tree.fields is None else dict(zip(names, tree.fields, strict=True))
        found.append((content(tree), fields))
    assert found[0] == found[1]


def test_the_seed_breaks_ties_and_the_alphabet_does_not():
    routes = pd.DataFrame([(end, via) for via in "ABCD" for end in "st"])
    taken = {
        as_stated(routes, {"s": 9, "t": 9}, omega=5, seed=seed)
        .nodes.query("prize == 0")["name"]
        .item()
        for seed in range(30)
    }
    assert taken == set("ABCD")
