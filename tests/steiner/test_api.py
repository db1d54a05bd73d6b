import signal
import subprocess
import sys
import threading

import igraph
import numpy as np
import pandas as pd
import pytest

import pcst_bio as pb
from pcst_bio.kernels.clock import Clock, interruptibly
from pcst_bio.steiner.model.problem import Forest, tree_problem
from pcst_bio.steiner.model.solved import verify

from .cases import medium_case

PATH = np.array([[0, 1], [1, 2], [2, 3]])
TABLE = pd.DataFrame({"a": ["nan", "NA", "007"], "b": ["NA", "007", "7"], "cost": [1.0, 1, 9]})
PRIZES = {"nan": 5, "007": 4, "7": 1, "absent": 0}


def named_graph():
    graph = igraph.Graph(4, PATH.tolist())
    graph.vs["name"], graph.vs["prize"] = ["nan", "NA", "007", "7"], [5, 0, 4, 1]
    graph.es["cost"], graph.es["source_db"] = [1, 1, 9], ["x", "y", "z"]
    return graph


@pytest.mark.parametrize(
    "arguments",
    [
        (named_graph(),),
        (named_graph(), "prize", "cost"),
        (named_graph(), pd.Series(PRIZES)),
        (TABLE, PRIZES),
        (TABLE.rename(columns={"cost": "w"}), [5, 0, 4, 1], "w"),
        (TABLE.astype({"a": "category"}), PRIZES),
        (PATH, [5, 0, 4, 1], [1, 1, 9]),
        (PATH.tolist(), {0: 5, 2: 4, 3: 1}, pd.Series([1, 1, 9])),
    ],
)
def test_every_form_of_input_gives_the_same_tree(arguments):
    tree = pb.steiner_tree(*arguments)
    assert (tree.objective, tree.node_ids.tolist(), tree.edge_ids.tolist()) == (
        3,
        [0, 1, 2],
        [0, 1],
    )


def test_tables_and_igraph_of_a_forest():
    forest = pb.steiner_forest(named_graph(), omega=3, roots=["nan", 3], terminals="7")
    assert forest.roots.tolist() == [0, 3]
    assert forest.nodes.fillna("").to_dict("list") == {
        "name": ["nan", "NA", "007", "7"],
        "prize": [5, 0, 4, 1],
        "role": ["hit", "connector", "hit", "terminal"],
        "tree": [1, 1, 1, 2],
        "parent": ["", "nan", "NA", ""],
        "depth": [0, 1, 2, 0],
    }
    assert forest.edges.to_numpy().tolist() == [["nan", "NA", 1], ["NA", "007", 1]]
    graph = forest.to_igraph()
    assert graph.get_edgelist() == [(0, 1), (1, 2)]
    assert (graph.es["source_db"], graph.vs["tree"]) == (["x", "y"], [1, 1, 1, 2])


@pytest.mark.parametrize("graph", [PATH, TABLE, np.empty((0, 2), int), igraph.Graph(3)])
def test_the_empty_optimum(graph):
    tree = pb.steiner_tree(graph)
    assert (tree.objective, len(tree.node_ids), len(tree.edge_ids)) == (0, 0, 0)
    assert list(tree.nodes) == ["name", "prize", "role", "tree", "parent", "depth"]
    assert tree.to_igraph().vcount() == 0


def test_inputs_are_not_changed():
    case = medium_case(0, omega=2.0)
    for array in (case.edges, case.costs, case.prizes):
        array.flags.writeable = False
    case.check(case.solve(effort="fast"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"costs": [1, np.nan, 1]}, r"edge 1 \('NA' - '007'\) costs nan"),
        ({"costs": [1, 1, np.inf]}, "edge 2 .* costs inf"),
        ({"costs": [-1, 1, 1]}, "edge 0 .* costs -1"),
        ({"costs": [1, 1]}, "2 costs for 3 edges"),
        ({"costs": "weight"}, "no edge attribute 'weight'; it has 'cost'"),
        ({"costs": [1, "x", 1]}, "costs must be numbers"),
        ({"costs": [1e308] * 3}, "scale them down"),
        ({"prizes": [1, 2]}, "2 prizes for 4 nodes"),
        ({"prizes": {"NA": np.nan}}, "node 'NA' has nan"),
        ({"prizes": {"TP53": 1}}, "no prized name is in the network.*'TP53'.*'007'"),
        ({"prizes": pd.Series([1, 2], ["NA", "NA"])}, "'NA' has more than one prize"),
        ({"root": "TP53"}, "root 'TP53' is not in the network"),
        ({"root": -1}, "root -1 is not in the network"),
        ({"terminals": [True]}, "name or an integer"),
        ({"root": 0, "terminals": ["7"], "depth": 2}, "'7' cannot be reached.*within depth 2"),
        ({"depth": 1.5}, "depth must be a whole number"),
        ({"lam": -1}, "lam must be"),
        ({"method": "best"}, "method must be one of 'auto'"),
        ({"threads": 0}, "threads must be"),
        ({"graph": "network.tsv"}, "graph must be"),
        ({"graph": PATH * 1.0}, "must hold integers"),
        ({"graph": PATH, "prizes": [1, 2, 3]}, "edge 2 joins 2 and 3"),
        ({"graph": TABLE.assign(b=["x", None, "y"])}, "row 2: .* a name is needed"),
        ({"graph": TABLE.assign(directed="?!")}, "row 1: .*True or False is needed"),
    ],
)
def test_bad_input_names_its_cause(arguments, message):
    with pytest.raises(pb.InputError, match=message):
        pb.steiner_tree(**{"graph": TABLE} | arguments)


def test_messages_too_large_for_memory():
    size = 400_000
    ring = np.column_stack([np.arange(size), np.roll(np.arange(size), 1)])
    with pytest.raises(pb.InputError, match=r"need [\d,.]+ GB.*smaller depth"):
        pb.steiner_tree(ring, np.ones(size), depth=size // 2, method="maxsum")


@pytest.mark.parametrize(
    ("nodes", "parents", "edges", "claim"),
    [
        ([0, 1], [1, 0], [0, 0], "no cycle"),
        ([0, 2], [-1, 1], [-1, 1], "every parent is chosen"),
        ([0, 1], [-1, 0], [-1, 1], "from a parent to its child"),
        ([0, 1, 2], [-1, 0, 1], [-1, 0, 1], "depth"),
        ([0, 2], [-1, -1], [-1, -1], "one tree"),
        ([1], [-1], [-1], "every terminal"),
    ],
)
def test_a_wrong_result_would_not_be_returned(nodes, parents, edges, claim):
    problem = tree_problem(PATH, None, None, [0], 1, 1, None)
    with pytest.raises(RuntimeError, match=claim):
        verify(problem, Forest(*map(np.array, (nodes, parents, edges))))


def test_progress_is_shown_on_request(capsys):
    medium_case(0).solve(method="maxsum", max_iter=3)
    assert "sweep" not in capsys.readouterr().err
    medium_case(0).solve(method="maxsum", max_iter=3, progress=True)
    assert "sweep 1, best objective" in capsys.readouterr().err


def test_ctrl_c_does_not_wait_for_the_kernel_and_ends_the_worker():
    clock, kernel_may_end, went_on, workers = Clock(), threading.Event(), [], []

    def work():
        workers.append(threading.current_thread())
        signal.raise_signal(signal.SIGINT)
        kernel_may_end.wait()
        went_on.append(clock.expired())

    with pytest.raises(KeyboardInterrupt):
        interruptibly(work, clock)
    kernel_may_end.set()
    workers[0].join()
    assert not went_on


def test_importing_loads_nothing_heavy():
    code = "import sys, pcst_bio.cli; print({'numba', 'pandas', 'igraph'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
