"""The ranking of all genes, and the evidence beside it."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import pcst_bio as pb

from ..example import NETWORK, PATHWAY, TABLE, as_stated

QUICK = {"robustness": 0, "shuffles": 0}


@pytest.fixture(scope="module")
def result():
    return pb.find_subnetwork(NETWORK, TABLE, **QUICK)


def test_the_missed_members_lead_and_the_forest_agrees(result):
    table = result.candidates
    assert table["rank"].tolist() == list(range(1, 1501))
    assert table["probability"].is_monotonic_decreasing
    assert np.exp(table["score"]).mean() == pytest.approx(1, abs=1e-3)
    assert set(table.index[table["in_forest"]]) == set(result.node_ids)
    best = table.query("not hit").nlargest(10, "score")
    members = best[best["name"].isin(PATHWAY)]
    assert len(members) >= 9 and members["in_forest"].all()


def test_the_evidence_is_true_of_the_network(result):
    graph = nx.from_pandas_edgelist(
        pd.read_csv(NETWORK, sep="\t").set_axis(["source", "target", "cost"], axis=1)
    )
    hits = set(result.candidates.query("hit")["name"])
    steps = {hit: nx.single_source_shortest_path_length(graph, hit) for hit in hits}
    for gene in result.candidates.itertuples():
        touched, route = hits & set(graph[gene.name]), gene.route.split(" > ")
        assert (gene.degree, gene.linked_hits) == (graph.degree[gene.name], len(touched))
        assert (set(gene.hits.split(", ")) if touched else set()) == touched
        assert nx.is_simple_path(graph, route) and (route[0], route[-1]) == (
            gene.name,
            gene.nearest_hit,
        )
        assert len(route) - 1 == min(steps[hit][gene.name] for hit in hits - {gene.name})


def test_no_name_seed_or_order_moves_a_score(result):
    edges = pd.read_csv(NETWORK, sep="\t").sample(frac=1, random_state=0)
    edges.iloc[:, :2] = edges.iloc[:, :2].map(lambda name: name[::-1])
    prizes = pb.read_prizes(TABLE).rename(lambda name: name[::-1])
    again = pb.find_subnetwork(edges, prizes, seed=9, **QUICK).candidates
    ours = result.candidates.set_index("name")["score"].rename(lambda name: name[::-1])
    assert again["score"].to_numpy() == pytest.approx(ours[again["name"]].to_numpy(), abs=2e-3)


@pytest.mark.parametrize("arguments", [{"table": {"A": 2}}, {"terminals": "A"}])
def test_one_hit_or_terminal_and_a_gene_out_of_reach(arguments):
    edges = pd.DataFrame({"source": [*"ABX"], "target": [*"BCY"]})
    table = as_stated(edges, omega=1, **arguments).candidates.set_index("name")
    assert table["route"].dropna().to_dict() == {"B": "B > A", "C": "C > B > A"}
    assert table.loc["C", "score"] > table.loc["X", "score"]


def test_only_expressed_genes_connect_or_they_are_favoured():
    edges = pd.DataFrame({"a": [*"AXAY"], "b": [*"XBYB"], "cost": [1, 1, 1.5, 1.5]})

    def connectors(**options):
        found = as_stated(edges, {"A": 9, "B": 9}, omega=3.5, **options)
        assert found.gap == 0
        return found.nodes.query("role == 'connector'")["name"].tolist()

    assert connectors() == ["X"]
    assert connectors(expressed=["Y"]) == ["Y"]
    assert connectors(expressed=["Y"], favour_expressed=True) == ["Y"]
    edges.loc[2:, "cost"] = 9
    assert connectors(expressed=["Y"]) == []
    favoured = as_stated(edges, {"A": 9, "B": 9}, omega=8, expressed="Y", favour_expressed=True)
    assert favoured.nodes.set_index("name")["penalty"].to_dict() == pytest.approx(
        {"A": 0, "X": 3.6, "B": 0}
    )


def test_genes_that_were_not_measured_come_last():
    table = pd.read_csv(TABLE, sep="\t")
    missed = set(PATHWAY) - set(pb.read_prizes(TABLE).index)
    found = pb.find_subnetwork(
        NETWORK, table[~table.iloc[:, 0].isin(missed)], expressed="measured", **QUICK
    )
    assert not found.nodes["name"].isin(missed).any()
    assert found.candidates["expressed"].is_monotonic_decreasing
    assert missed <= set(found.candidates.query("not expressed")["name"])


def test_a_doubtful_list_of_expressed_genes(tmp_path):
    (tmp_path / "tpm.tsv").write_text("gene\ttpm\nSYN0001\t0\nSYN0002\t3.5\n")
    with pytest.raises(pb.InputError, match="which genes they rule out"):
        pb.find_subnetwork(NETWORK, TABLE, expressed=tmp_path / "tpm.tsv")
    with pytest.warns(pb.InputWarning, match="only 1 of the 4"):
        pb.find_subnetwork(NETWORK, TABLE, expressed=["SYN0001", *"abc"], **QUICK)
    with pytest.raises(pb.InputError, match="list of the genes"):
        pb.find_subnetwork(NETWORK, TABLE, expressed={"SYN0001": False})
