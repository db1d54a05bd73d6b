"""A result in other programs: CX2 by NDEx's own library, NetworkX, and GMT."""

import json
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from ndex2.cx2 import RawCX2NetworkFactory

import pcst_bio as pb

from ..example import NETWORK
from .cases import HOSTILE, signed_forest


def opened(result):
    """The network, and each node's and edge's look as its style gives it."""
    pb.export_result(result, "f.cx2")
    network = RawCX2NetworkFactory().get_cx2network("f.cx2")

    def look(item, kind):
        found = {}
        for name, mapping in network.get_visual_properties()[f"{kind}Mapping"].items():
            value = item["v"][mapping["definition"]["attribute"]]
            choices = {each["v"]: each["vp"] for each in mapping["definition"].get("map", ())}
            found[name] = choices[value] if mapping["type"] == "DISCRETE" else value
        return item | found

    nodes = {at: look(node, "node") for at, node in network.get_nodes().items()}
    return network, nodes, [look(edge, "edge") for edge in network.get_edges().values()]


def test_cx2_has_the_layout_the_style_and_the_columns(forest):
    network, nodes, edges = opened(forest)
    own = forest.nodes.join(pb.forest_layout(forest)).set_index("name")
    own = own.loc[[node["NODE_LABEL"] for node in nodes.values()]]
    assert np.corrcoef(own["x"], [node["x"] for node in nodes.values()])[0, 1] > 0.99999
    assert np.corrcoef(own["y"], [node["y"] for node in nodes.values()])[0, 1] < -0.99999
    for node, (_, row) in zip(nodes.values(), own.iterrows(), strict=True):
        assert (node["NODE_SHAPE"] == "hexagon") == (row["role"] != "hit")
        assert (node["v"]["module"], node["v"]["padj"]) == (row["module"], row["padj"])
    assert len(edges) == len(forest.interactions) > len(forest.edges)
    assert sum(edge["v"]["in_forest"] for edge in edges) == len(forest.edges)
    annotations = network.get_network_attributes()["__Annotations"]
    assert sum("ShapeAnnotation" in each for each in annotations) >= 5
    aspects = {k: v for part in json.loads(Path("f.cx2").read_text()) for k, v in part.items()}
    assert all(len(aspects[each["name"]]) == each["elementCount"] for each in aspects["metaData"])
    assert pb.read_network("f.cx2").ecount() == len(edges)


def test_cx2_has_arrowheads_and_bars():
    _, nodes, edges = opened(signed_forest())
    heads = {nodes[edge["t"]]["NODE_LABEL"]: edge["EDGE_TARGET_ARROW_SHAPE"] for edge in edges}
    assert heads == {"A": "triangle", "B": "tee", "C": "open_delta", "D": "none"}
    back = pb.read_network("f.cx2")
    assert sorted(back.es["sign"]) == [-1, 0, 0, 1] and {*back.es["databases"]} == {"KEGG; SIGNOR"}


def test_hostile_names_stay_text_in_cx2_and_gmt(hostile):
    network, nodes, _ = opened(hostile)
    assert {node["v"]["name"] for node in nodes.values()} == {*HOSTILE}
    for annotation in network.get_network_attributes()["__Annotations"]:
        assert all(field.count("=") == 1 for field in annotation.split("|"))
    pb.export_result(hostile, "m.gmt")
    assert "\t=" not in Path("m.gmt").read_text(encoding="utf-8")
    assert hostile.enrich("m.gmt").query("module == 'all'")["overlap"].sum() == len(HOSTILE)


def test_the_modules_as_gene_sets(forest):
    pb.write_result(forest, "out")
    rows = [line.split("\t") for line in Path("out/more/modules.gmt").read_text().splitlines()]
    expected = {f"module_{n}": {*genes} for n, genes in forest.nodes.groupby("module")["name"]}
    assert {name: {*genes} for name, _, *genes in rows} == expected
    with pytest.raises(pb.InputError, match="has no modules"):
        pb.export_result(pb.steiner_tree([(0, 1)], [5, 5]), "m.gmt")


def test_graphs_can_carry_every_interaction(forest):
    network = nx.from_pandas_edgelist(
        pd.read_csv(NETWORK, sep="\t").set_axis([*"abc"], axis=1), *"ab"
    )
    expected = {*map(frozenset, network.subgraph(forest.nodes["name"]).edges)}
    pb.write_result(forest, "out")
    pb.export_result(pb.read_result("out"), "all.graphml", interactions=True)
    graphs = [*map(nx.read_graphml, ("all.graphml", "out/more/interactions.graphml"))]
    for graph in (*graphs, forest.to_networkx(interactions=True)):
        assert {*map(frozenset, graph.edges)} == expected
        used = [pair for *pair, is_used in graph.edges(data="in_forest") if is_used]
        assert {*map(frozenset, used)} == {*map(frozenset, forest.to_networkx().edges)}
    with pytest.raises(pb.InputError, match="only its own edges"):
        pb.steiner_tree([(0, 1)], [5, 5]).to_igraph(interactions=True)
    with pytest.raises(pb.InputError, match="interactions is for a"):
        pb.export_result(forest, "x.sif", interactions=True)


def test_to_networkx(forest):
    pb.write_result(forest, "out")
    for result in (forest, pb.read_result("out")):
        graph = result.to_networkx()
        assert nx.is_tree(graph) and not graph.is_directed()
        assert dict(graph.nodes(data="prize")) == forest.nodes.set_index("name")["prize"].to_dict()
        assert graph.size("cost") == pytest.approx(forest.edges["cost"].sum())
    signed = signed_forest().to_networkx()
    assert nx.is_arborescence(signed) and signed.edges["A", "B"]["sign"] == -1
    assert not len(pb.steiner_tree([(0, 1)], [0, 0]).to_networkx().edges)
