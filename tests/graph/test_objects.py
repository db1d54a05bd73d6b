"""The objects of other libraries give what our own inputs give."""

import anndata
import h5py
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse

import pcst_bio as pb
from pcst_bio.graph.topology import node_values
from pcst_bio.read.networks import as_network

from ..example import as_stated

EDGES = {"source": [*"ABCA"], "target": [*"BCDD"], "cost": [1.0, 1.0, 1.0, 9.0]}
TABLE = {"gene": [*"ABD"], "logFC": [6.0, 0.1, -7.0], "padj": [0.01, 0.9, 0.01]}


@pytest.mark.parametrize("make", [pl.DataFrame, pl.LazyFrame, pa.table])
def test_tables(make):
    found = as_stated(make(EDGES), make(TABLE), omega=5, robustness=0)
    expected = as_stated(pd.DataFrame(EDGES), pd.DataFrame(TABLE), omega=5, robustness=0)
    assert found.nodes.equals(expected.nodes) and len(found.nodes) == 4


def test_networkx():
    graph = nx.from_pandas_edgelist(pd.DataFrame(EDGES), edge_attr="cost")
    assert pb.steiner_tree(graph, {"A": 9, "D": 9}).objective == 3
    assert pb.steiner_tree(nx.DiGraph([(0, 1), (2, 1)]), [5, 0, 5]).objective == 5


@pytest.mark.parametrize("make", [nx.Graph, pd.DataFrame])
@pytest.mark.parametrize("first", [0, 1])
def test_an_array_for_nodes_that_are_numbered_in_another_order_is_refused(make, first):
    graph = make((np.array([(0, 2), (2, 1), (1, 3)]) + first).tolist())
    with pytest.raises(pb.InputError, match=f"own order of nodes, which is '{first}', '"):
        pb.steiner_tree(graph, [5, 5, 0, 0])
    with pytest.raises(pb.InputError, match="values of field may be"):
        node_values(as_network(graph), [5, 5, 0, 0], "field")
    assert pb.steiner_tree(graph, {first: 5, first + 1: 5}).objective == 2
    assert pb.steiner_tree(graph, [5, 0, 0, 5]).objective == 3  # Both readings agree.


def test_a_sparse_matrix_holds_costs():
    matrix = sparse.csr_array(([1.0, 1, 1, 9], ([0, 1, 2, 0], [1, 2, 3, 3])), shape=(4, 4))
    assert pb.steiner_tree(matrix + matrix.T, [9, 0, 0, 9]).objective == 3
    for half in (matrix, matrix.T):
        with pytest.raises(pb.InputError, match="one triangle"):
            pb.steiner_tree(half, [9, 0, 0, 9])


def test_a_stored_zero_is_a_free_edge():
    ends = [0, 1, 2], [1, 0, 1]  # The free edge leads only from 2 to 1.
    one_way = sparse.coo_array(([1.0, 1.0, 0.0], ends), shape=(3, 3))
    assert [pb.steiner_tree(one_way, [5, 0, 5], root=at).objective for at in (0, 2)] == [5, 1]


@pytest.mark.parametrize(
    ("title", "values"),
    [
        ("score", [0.9, 0.9, 0.9, 0.2]),
        ("combined_score", [900, 900, 900, 200]),
        ("Confidence", [0.9, 0.9, 0.9, 0.2]),
    ],
)
def test_a_confidence_gives_the_same_costs_however_it_comes(title, values, tmp_path):
    """Three reliable edges cost 0.3, and the one doubtful edge beside them 0.8."""
    frame = pd.DataFrame(EDGES).drop(columns="cost").assign(**{title: values})
    frame.to_csv(tmp_path / "edges.csv", index=False)
    graphs = (
        frame,
        igraph.Graph.DataFrame(frame, False, use_vids=False),
        nx.from_pandas_edgelist(frame, edge_attr=title),
    )
    hits = {"A": 9, "D": 9}
    results = [as_stated(each, hits, omega=5) for each in (*graphs, tmp_path / "edges.csv")]
    results += [pb.steiner_forest(each, hits, omega=5) for each in graphs]
    assert [each.objective for each in results] == pytest.approx([5.3] * 7)


def test_a_weight_needs_its_meaning():
    frame = pd.DataFrame(EDGES).drop(columns="cost").assign(weight=[0.9, 0.9, 0.9, 0.2])
    graph, hits = igraph.Graph.DataFrame(frame, False, use_vids=False), {"A": 9, "D": 9}
    for each in (frame, graph):
        for solve in (pb.steiner_forest, as_stated):
            with pytest.raises(pb.InputError, match=r"costs.* or confidences"):
                solve(each, hits, omega=5)
        assert as_stated(each, hits, omega=5, cost_column="weight").objective == pytest.approx(5.2)
        assert as_stated(each, hits, omega=5, score_column="weight").objective == pytest.approx(5.3)
    with pytest.raises(pb.InputError, match="from 0 to 1"):
        pb.steiner_tree(frame.assign(score=7), hits)


def test_a_series_of_costs_goes_by_its_index():
    frame, hits = pd.DataFrame(EDGES), {"A": 9, "D": 9}
    assert pb.steiner_tree(frame, hits, frame["cost"][::-1]).objective == 3
    with pytest.raises(pb.InputError, match="another order"):
        pb.steiner_tree(nx.from_pandas_edgelist(frame), hits, frame["cost"][::-1])
    with pytest.raises(pb.InputError, match="another order"):
        pb.steiner_tree(frame, hits, frame.set_index(["source", "target"])["cost"].sort_index())


@pytest.mark.parametrize("flag", ["directed", "Directed", "is_directed"])
@pytest.mark.parametrize("order", [["kind", "source", "target"], ["target", "source"]])
def test_the_ends_and_directions_of_a_frame_go_by_their_titles(order, flag):
    frame = pd.DataFrame(EDGES).assign(kind="pp")[[*order, "cost"]].assign(**{flag: True})
    assert [pb.steiner_tree(frame, {"A": 9, "D": 9}, root=at).objective for at in "AD"] == [3, 9]


def test_anndata_and_its_file(tmp_path):
    def by_group(one, two):
        return np.rec.fromarrays([one, two], names=["T", "NK"])

    markers = {
        "names": by_group(np.array([*"AB"], object), np.array([*"BA"], object)),
        "scores": by_group([9.0, 1.0], [8.0, 1.0]),
        "logfoldchanges": by_group([2.0, 0.1], [3.0, -0.1]),
        "pvals_adj": by_group([0.01, 0.9], [0.01, 0.9]),
    }
    data = anndata.AnnData(np.zeros((2, 2)), uns={"rank_genes_groups": markers})
    with h5py.File(tmp_path / "cells.h5ad", "w") as file:
        anndata.io.write_elem(file, "uns", dict(data.uns))
    for given in (data, tmp_path / "cells.h5ad"):
        assert pb.read_prizes(given, group="NK").to_dict() == {"B": 3}
    with pytest.raises(pb.InputError, match=r"Run scanpy\.tl\.rank_genes_groups"):
        pb.read_prizes(anndata.AnnData(np.zeros((2, 2))))
