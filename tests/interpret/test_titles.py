"""Modules' titles, the table of interactions, and the databases that files give away."""

from itertools import combinations

import igraph
import numpy as np
import pandas as pd
import pytest

import pcst_bio as pb
from pcst_bio.base.databases import database_of
from pcst_bio.interpret.titles import descriptions
from pcst_bio.match.node_lists import NodeSet

from ..example import as_stated


def titles(**sets):
    """Of two modules, which are the nodes 0 to 26 and 27 to 53, among 20,000."""
    listed = [NodeSet(name, "", np.array(nodes)) for name, nodes in sets.items()]
    return descriptions(np.arange(54), np.repeat([1, 2], 27), listed, 20_000)


def test_a_title_holds_most_of_its_module():
    cycle, few = [*range(26), *range(100, 600)], [*range(27, 35)]
    assert titles(cycle=cycle, few=few, narrow=[0, 1, 2, 3]) == {1: ("cycle", 26)}


def test_a_huge_set_or_one_of_a_disease_is_a_poor_title_and_none_is_used_twice():
    assert titles(metabolism=range(3000)) == {}
    assert titles(infection=range(22), transport=range(20))[1] == ("transport", 20)
    assert titles(both=range(54), second=range(27, 42)) == {1: ("both", 27), 2: ("second", 15)}


def test_a_description_needs_no_enrichment_and_counts_genes_that_were_not_measured():
    genes = [*"ABCD"]
    rows = [*combinations(genes, 2), *((f"g{n}", f"g{n + 1}") for n in range(200))]
    table = dict.fromkeys("ABC", 9)
    result = as_stated(pd.DataFrame(rows), table, omega=5, terminals="D", gene_sets={"set": genes})
    assert result.modules[["label", "label_genes"]].to_numpy().tolist() == [["set", 4]]


def test_every_interaction_is_listed_with_its_sources(tmp_path):
    rows = [("B", "A", 0.9, "1", "X"), ("C", "B", 0.8, "2", "Y"), ("C", "A", 0.2, "3;4", "Z")]
    rows += [("C", "far", 0.9, "5", "X")]
    path = tmp_path / "hippie_v2.3.tsv"
    pd.DataFrame(rows, columns=["a", "b", "score", "pmid", "sources"]).to_csv(path, index=False)
    result = as_stated(path, dict.fromkeys("ABC", 9), roots="A", omega=0)
    pb.write_result(result, tmp_path / "out")
    for table in (result.interactions, pb.read_result(tmp_path / "out").interactions):
        assert table.drop(columns="cost").to_numpy().tolist() == [
            ["A", "B", True, 0.9, "pubmed:1", "X", "HIPPIE 2.3"],
            ["B", "C", True, 0.8, "pubmed:2", "Y", "HIPPIE 2.3"],
            ["A", "C", False, 0.2, "pubmed:3; pubmed:4", "Z", "HIPPIE 2.3"],
        ]


def test_nodes_of_one_name_get_no_graph_of_interactions(tmp_path):
    graph = igraph.Graph.Ring(4)
    graph.vs["name"], graph.vs["prize"] = [*"AABC"], [9.0] * 4
    result = as_stated(graph, omega=5)
    with pytest.raises(pb.InputError, match="two nodes have one name"):
        result.to_igraph(interactions=True)
    assert "more/interactions.graphml" not in pb.write_result(result, tmp_path)


@pytest.mark.parametrize(
    ("file", "format_", "expected"),
    [
        ("9606.protein.links.full.v12.0.txt.gz", "STRING", "STRING 12.0"),
        ("string11.5_700.tsv.gz", "", "STRING 11.5"),
        ("string_700.tsv", "", "STRING"),
        ("BIOGRID-ORGANISM-Homo_sapiens-4.4.232.tab3.txt", "BioGRID", "BioGRID 4.4.232"),
        ("iRefIndex_v14_MIScore.txt", "", "iRefIndex 14"),
        ("omnipath.9606.tsv", "OmniPath", "OmniPath"),
        ("mine_2024.txt", "SIGNOR", "SIGNOR"),
        ("ReactomePathways.gmt", "", "Reactome"),
        ("mine.tsv", "STRING", "None"),
        ("string_v11_5.tsv", "", "STRING 11.5"),
        *((name, "", "STRING") for name in ("string_0.7.tsv", "STRING_10k.tsv", "string (2).tsv")),
        ("string_12_2023.tsv", "", "STRING"),
        ("SIGNOR_03_07_24.tsv", "", "SIGNOR"),
        ("stringent_edges.tsv", "an edge table", "None"),
    ],
)
def test_a_database_is_known_by_its_file(file, format_, expected):
    assert str(database_of(file, format_)) == expected
