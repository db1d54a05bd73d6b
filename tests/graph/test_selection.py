"""An integer in a list of nodes is a position. Where it could be an id, it is refused."""

from pathlib import Path

import igraph
import numpy as np
import pandas as pd
import pytest

import pcst_bio as pb
from pcst_bio.cli import main

from ..example import as_stated

# The node at position 3 is called "0", and the one called "3" is at position 0.
PATH = pd.DataFrame({"a": [3, 2, 1, 0], "b": [2, 1, 0, 4], "cost": 1.0})
RATES = {"transmission": 0.5, "recovery": 1}
CALLS = {
    "terminals": lambda g, node: pb.steiner_tree(g, terminals=[node]),
    "root": lambda g, node: pb.steiner_tree(g, root=node),
    "roots": lambda g, node: pb.steiner_forest(g, omega=1, roots=iter([node])),
    "study": lambda g, node: as_stated(g, terminals=[node], omega=1),
    "study's roots": lambda g, node: as_stated(g, {"4": 9}, roots=node, omega=1),
    "seeds": lambda g, node: pb.spread.cascade(g, np.array([node]), threshold=0.5),
    "sources": lambda g, node: pb.spread.outbreak(g, [node], **RATES),
    "immune": lambda g, node: pb.spread.sir(g, "4", **RATES, steps=2, immune=node),
}


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_every_list_refuses_an_integer_that_may_be_an_id(call):
    with pytest.raises(pb.InputError, match="3 may be an id, or the position of the node '0'"):
        call(PATH, 3)
    call(PATH, "3")


@pytest.mark.parametrize(("names", "chosen"), [("ABC", "B"), ("012", "1"), (None, 1)])
def test_it_is_read_where_it_can_only_be_a_position(names, chosen):
    graph = igraph.Graph([(0, 1), (1, 2)], vertex_attrs={"name": [*names]} if names else {})
    assert pb.steiner_tree(graph, terminals=[1]).nodes["name"].tolist() == [chosen]


def test_an_id_that_the_network_lacks():
    edges = pd.DataFrame({"a": [7157, 672], "b": [672, 4193]})
    with pytest.raises(pb.InputError, match=r"2 may be an id.*'4193'"):
        pb.steiner_tree(edges, terminals=[2])
    with pytest.raises(pb.InputError, match="If it is an id, give it as text"):
        pb.steiner_tree(edges, terminals=[7157])


def test_an_id_that_only_a_table_of_names_knows(tmp_path):
    (tmp_path / "names.tsv").write_text("symbol\tentrez\nA\t2\nB\t9\nC\t10\n")
    edges = pd.DataFrame({"source": [*"AB"], "target": [*"BC"]})
    with pytest.raises(pb.InputError, match=r"terminal 2 may be an id.*'C'"):
        as_stated(edges, terminals=[2], names=tmp_path / "names.tsv", omega=1)


def test_a_series_without_labels():
    with pytest.raises(pb.InputError, match="an array in the order of the nodes"):
        pb.steiner_tree(PATH, pd.Series([5.0, 0, 0, 0, 0]))


@pytest.mark.usefixtures("in_tmp_path")
def test_a_command_takes_only_names():
    PATH.iloc[:, :2].to_csv("net.tsv", sep="\t", index=False, header=False)
    assert main(["spread", "cascade", "net.tsv", "--seeds", "3", "--counts", "2", "-o", "out"]) == 0
    assert "position" not in Path("out/summary.json").read_text()
    assert pb.read_result("out").tables["seeds"]["name"].tolist() == ["3"]
