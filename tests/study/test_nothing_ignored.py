"""Whatever a caller gives is used, or there is a warning."""

from pathlib import Path

import igraph
import pandas as pd
import pytest

import pcst_bio as pb
from pcst_bio.cli import main

from ..example import as_stated

pytestmark = pytest.mark.usefixtures("in_tmp_path")

STP = """SECTION Graph
Nodes 4
Edges 3
E 1 2 5
E 2 3 7
E 3 4 11
END
SECTION Terminals
Terminals 2
Root 4
T 2
END
"""
ENDS = pd.DataFrame({"source": [*"ABC"], "target": [*"BCD"]})
COSTS, HITS = ENDS.assign(cost=1.0), {"A": 5, "C": 5}


def test_an_stp_files_terminals_and_root_are_required():
    Path("x.stp").write_text(STP)
    graph = pb.read_network("x.stp")
    stated = pb.steiner_tree(graph, terminals=graph["terminals"], root=graph["root"])
    for tree in (pb.steiner_tree(graph), stated):
        assert (tree.objective, tree.roots.tolist()) == (18, [3])
    assert pb.steiner_tree(graph, root="1").objective == 23
    assert pb.steiner_forest(graph, omega=1).objective == 2
    assert as_stated(graph, omega=50).objective == 68
    graph.delete_vertices([0])
    assert pb.steiner_tree(graph).nodes["name"].tolist() == ["2", "3", "4"]


def study(network=COSTS, table=HITS, **options):
    return as_stated(network, table, omega=3, **options)


def ring(**attributes):
    return igraph.Graph([(0, 1), (1, 2), (2, 0)], **attributes)


def written(name, text):
    Path(name).write_text(text)
    return name


def graphml():
    ring(vertex_attrs={"name": [*"ABC"]}).write_graphml("net.graphml")
    return "net.graphml"


CASES = {
    "every cost is 1.*'year'": lambda: pb.steiner_tree(ring(edge_attrs={"year": [1, 2, 3]})),
    "every prize is 0.*'logFC'": lambda: pb.steiner_tree(ring(vertex_attrs={"logFC": [1, 2, 3]})),
    "every distance is 1": lambda: pb.shallow_clusters(
        ENDS.assign(year=2), metric="graph", n_clusters=2, depth=2
    ),
    "prizes of 'Z'": lambda: pb.steiner_tree(COSTS, HITS | {"Z": 1}),
    "threshold is not used for 'Z'": lambda: pb.spread.cascade(
        ENDS, "A", threshold=dict.fromkeys("ABCDZ", 0.5)
    ),
    "every cost is 1.*'text'": lambda: pb.steiner_tree(ENDS.assign(text="0.9"), HITS),
    "`max_iter` has no effect": lambda: pb.steiner_tree(COSTS, HITS, method="gw", max_iter=5),
    "`effort` has no effect": lambda: study(method="exact", effort="fast"),
    "`cost_noise` has no effect": lambda: study(cost_noise=0.5),
    "`max_p` has no effect": lambda: study(table=None, terminals="A", max_p=0.1),
    "`conversion` has no effect.*no confidences": lambda: study(conversion="log"),
    "`score_max` has no effect.*no scores": lambda: study(ENDS, score_max=1000),
    "`score_column` has no effect": lambda: study(written("n.sif", "A pp C\n"), score_column=3),
    "`network_header=False` has no effect": lambda: study(network_header=False),
    "`network_columns` has no effect": lambda: study(graphml(), network_columns=(1, 2)),
    "`table_separator` has no effect": lambda: study(table_separator="comma"),
    "own prizes are not used": lambda: study(
        ring(vertex_attrs={"name": [*"ABC"], "prize": [0, 9, 0]})
    ),
}


@pytest.mark.parametrize("message", CASES)
def test_there_is_a_warning(message):
    with pytest.warns(pb.InputWarning, match=message):
        CASES[message]()


def test_a_tree_takes_one_root(capsys):
    COSTS.to_csv("net.csv", index=False)
    main(["tree", "net.csv", written("hits.txt", "A\nD\n"), "--root", "B,C", "-o", "out"])
    assert "a tree has one root" in capsys.readouterr().err and not Path("out/nodes.tsv").exists()


def test_a_misspelt_root_is_refused_unless_it_is_one_of_a_catalogue():
    for roots in (["A", "BB"], written("roots.txt", "A\nBB\n"), {"A": "up", "BB": "down"}):
        with pytest.raises(pb.InputError, match="'BB' is not in the network"):
            study(roots=roots)
    with pytest.warns(pb.InputWarning, match="left out the roots 'R0'"):
        assert study(roots=["A", *(f"R{n}" for n in range(30))]).settings["roots"] == ["A"]


def test_directions_on_an_undirected_graph_are_refused():
    with pytest.raises(pb.InputError, match="does not keep which way"):
        pb.steiner_tree(ring(edge_attrs={"directed": [True] * 3}))


def test_the_id_column_holds_beside_a_conditions_own_names():
    table = pd.DataFrame({"mine": [*"AB"], "heat_names": [*"XY"], "heat_logFC": [2, 3]})
    assert pb.read_prizes(table).index.tolist() == ["Y", "X"]
    assert pb.read_prizes(table, id_column="mine").index.tolist() == ["B", "A"]


def test_a_gene_that_is_penalised_under_two_names_has_the_larger_penalty():
    names = written("names.tsv", "symbol\tother\nB\tbeta\nA\talpha\n")
    for penalties in ({"B": 0.5, "beta": 0.1}, {"beta": 0.1, "B": 0.5}):
        assert study(names=names, node_penalties=penalties).nodes["penalty"].max() == 0.5


def test_a_repeated_flag_adds_its_values():
    ENDS.to_csv("net.csv", index=False)
    main(["cavity", "percolation", "net.csv", "--p", "0.2", "--p", "0.7", "-o", "out"])
    assert pb.read_result("out").summary["settings"]["p"] == [0.2, 0.7]


def test_without_hits_nothing_is_near_to_them():
    with pytest.warns(pb.InputWarning, match="proximity=True` has no effect: there are no hits"):
        as_stated(COSTS, terminals=["A", "C"], omega=5, proximity=True)


@pytest.mark.parametrize("more", [[], ["--shuffles", "1"]])
def test_a_background_needs_something_to_be_compared_with_it(more, capsys):
    COSTS.to_csv("edges.tsv", sep="\t", index=False)
    Path("hits.txt").write_text("A\nC\n")
    flags = ["--omega", "5", "--lam", "9", "--background", "network", "--shuffles", "0", *more]
    assert main(["forest", "edges.tsv", "hits.txt", *flags]) == 0
    assert ("--background has no effect" in "".join(capsys.readouterr())) == (not more)
