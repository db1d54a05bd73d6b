"""What is given and not used is named in a warning. Any other warning fails a test."""

from functools import partial
from pathlib import Path

import igraph
import pandas as pd
import pytest

import pcst_bio as pb
from pcst_bio.cli import main
from pcst_bio.spread import find_seeds, influential_nodes, outbreak, sir

PATH = [(0, 1), (1, 2), (2, 3)]
RING = pd.DataFrame({"one": [7157, 4193, 1029], "two": [4193, 1029, 7157], "p": [1.0, 0.0, 0.5]})
final = partial(outbreak, recovery=1)


@pytest.mark.parametrize(
    ("call", "idle"),
    [
        (partial(find_seeds, PATH, method="citm"), {"effort": "thorough"}),
        (partial(influential_nodes, PATH, 1, method="degree"), {"radius": 3}),
        (partial(final, PATH, 0, transmission=0.5), {"runs": 10}),
        (partial(sir, PATH, 0, transmission=0.5, recovery=1, steps=2), {"runs": 10}),
    ],
)
def test_an_option_of_another_method(call, idle):
    ((name, value),) = idle.items()
    with pytest.warns(pb.InputWarning, match=f"{name}={value!r} has no effect") as caught:
        assert call(**idle).nodes.equals(call().nodes)
    assert [warning.filename for warning in caught] == [__file__]


def test_defaults_seed_and_threads_pass():
    final(PATH, 0, transmission=0.5, runs=1000, seed=5, threads=1)
    find_seeds(PATH, method="citm", effort="default", seed=5)


@pytest.mark.parametrize("option", ["reach", "horizon", "reinforcement"])
def test_another_methods_settings_for_seeds_are_refused(option):
    with pytest.raises(pb.InputError, match=option):
        find_seeds(PATH, **{option: 1})


@pytest.mark.parametrize("method", ["collective_influence", "degree"])
def test_influence_follows_directions(method):
    """Node 0 reaches a tree. Node 20 has more edges, but all lead into it."""
    tree = igraph.Graph.Tree(15, 2).get_edgelist()
    sink = [(other, 20) for other in range(21, 40)] + [
        (other + 20, other) for other in range(21, 40)
    ]
    found = influential_nodes(igraph.Graph(tree + sink, directed=True), 1, method=method)
    assert (found.node_ids.tolist(), found.scores.tolist()) == (
        [0],
        [2 if method == "degree" else 16],
    )
    both_ways = igraph.Graph.Famous("Zachary").as_directed()
    expected = influential_nodes(igraph.Graph.Famous("Zachary"), 9, method=method).nodes
    assert influential_nodes(both_ways, 9, method=method).nodes.equals(expected)


def test_transmission_by_entrez_id():
    by_id = pd.Series({7157: 1.0, 4193: 0.0, 1029: 0.0})
    with pytest.raises(pb.InputError, match=r"every node's id.*to_dict"):
        final(RING, "7157", transmission=by_id)
    with pytest.raises(pb.InputError, match=r"3 values of transmission for 2 edges.*to_dict"):
        final(RING[:2], "7157", transmission=by_id)
    assert final(RING, "7157", transmission=by_id.to_dict()).probability.tolist() == [1, 1, 1]


def test_a_column_of_edges_is_read_by_its_index():
    for edges in (RING, RING[1:], RING.sort_values("p"), RING.set_axis(RING["one"])):
        expected = final(edges, "4193", transmission="p").probability
        for column in (edges["p"], edges["p"].sort_values(), edges["p"][::-1]):
            if edges.index.isin(edges["one"]).all() and not column.index.equals(edges.index):
                continue  # Its index names the nodes as well.
            assert final(edges, "4193", transmission=column).probability.tolist() == [*expected]


def test_an_attribute_of_both_nodes_and_edges():
    graph = igraph.Graph([(0, 1)], vertex_attrs={"p": [1, 1]}, edge_attrs={"p": [0.5]})
    with pytest.raises(pb.InputError, match="both the edges and the nodes"):
        final(graph, 0, transmission="p")


def test_repeated_edges_that_differ():
    edges, chances = [(0, 1), (1, 0), (1, 2), (2, 2)], [0.25, 0.5, 1, 0]
    with pytest.warns(pb.InputWarning, match="highest value"):
        assert final(edges, 0, transmission=chances).probability[1] == 0.5
    final(edges, 0, transmission=[0.5, 0.5, 1, 0])
    final(igraph.Graph(edges, directed=True), 0, transmission=chances)


@pytest.mark.usefixtures("in_tmp_path")
@pytest.mark.parametrize(
    ("command", "idle"),
    [
        ("sir --sources A --transmission 1 --recovery 1 --runs 5", "runs=5"),
        ("sir --sources A --transmission 1 --recovery 1 --score-column 3", "--score-column"),
        ("sir --sources A --transmission 1 --recovery 1 --score-column 3 --by-score", None),
        ("cascade --seeds a --ignore-case --conversion linear", None),
        ("cascade --seeds A --conversion log", "--conversion"),
        ("seeds --cost-column 3", "--cost-column"),
        ("threshold --score-max 2", "--score-max"),
        ("threshold --score-column 3 --min-score 0.1", None),
        ("influential --budget 1 --ignore-case", "--ignore-case"),
        ("influential --budget 1 --names names", "--names"),
        ("seeds --names names --counts counts", None),
    ],
)
def test_the_commands(command, idle, capsys):
    Path("net").write_text("source\ttarget\tscore\nA\tB\t0.5\nB\tC\t0.2\n")
    Path("names").write_text("id\tsymbol\nA\tTP53\nB\tMDM2\nC\tATM\n")
    Path("counts").write_text("gene\tcounts\nTP53\t1\nMDM2\t2\nATM\t1\n")
    name, *flags = command.split()
    assert main(["spread", name, "net", *flags, "-o", "out"]) == 0
    said = capsys.readouterr().err
    assert said.count("has no effect") == bool(idle)
    assert not idle or f"warning: {idle} has no effect" in said
