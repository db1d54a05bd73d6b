"""`steiner_tree` and `steiner_forest`."""

from typing import Any, Unpack

from ..base.messages import Notes
from ..options.keywords import SearchKeywords, with_options
from ..options.study import SearchOptions
from .model.problem import Problem, forest_problem, in_canonical_order, tree_problem
from .solution import Solution, solution_of
from .solve import solve


@with_options()
def steiner_tree(
    graph: Any,
    prizes: Any = None,
    costs: Any = None,
    *,
    terminals: Any = (),
    root: int | str | None = None,
    lam: float = 1.0,
    depth: int | None = None,
    **options: Unpack[SearchKeywords],
) -> Solution:
    """Find the tree that best trades edge costs against the prizes of its nodes.

    It minimises `sum(costs of chosen edges) + lam * sum(positive prizes left out)
    + lam * sum(abs(negative prizes chosen))`.

    Parameters
    ----------
    graph
        An `igraph.Graph`; a DataFrame with the columns `source` and `target`, or names first; or an
        `(m, 2)` integer array. Directed edges run away from the root. In a directed igraph,
        an edge whose attribute `directed` is False is open both ways; in a DataFrame, an
        edge whose column `directed` is True runs from the first column to the second.
    prizes, costs
        An array by position, an attribute or column name, or (prizes) a Series or dict by
        name. By default the attributes `prize` and `cost`, or else 0 and 1. As in a file, a
        confidence such as `score` gives the cost 1 - score.
    terminals
        Nodes that must be in the tree. An integer is a position, and a string is a name.
        A graph that was read from an STP file also brings that file's terminals and root.
    root
        The node that the tree starts at. By default it may start anywhere, or be empty.
    lam
        The weight of prizes against costs. More gives a larger tree.
    depth
        The most edges from the root to any node.
    {options}

    Returns
    -------
    Solution
        Its `objective` is the sum above. No tree has a lower one than `lower_bound`, and `gap` is
        the share by which the two differ. `node_ids` and `edge_ids` are positions in `graph`.

        `nodes` has a row for each chosen node: its `name`, its `prize`, its `role` (hit, connector
        or terminal), the number of its `tree`, its `parent`, and its `depth` below the root.

        `edges` has a row for each chosen edge: its `source` (the parent), `target` and `cost`,
        and if the graph has a directed edge, whether it is `directed`.

    Raises
    ------
    InputError
        If the input is not valid, or no tree can hold the terminals.

    Examples
    --------
    >>> import pandas as pd
    >>> import pcst_bio as pb
    >>> edges = pd.DataFrame({"a": ["A", "B", "C"], "b": ["B", "C", "D"], "cost": [1, 1, 9]})
    >>> tree = pb.steiner_tree(edges, {"A": 5, "C": 4, "D": 1})
    >>> tree.nodes["name"].tolist(), tree.objective, tree.gap
    (['A', 'B', 'C'], 3.0, 0.0)
    """
    search = SearchOptions.parse(options)
    problem = tree_problem(graph, prizes, costs, terminals, lam, depth, root)
    return _solution(problem, search, options.get("progress", False))


@with_options()
def steiner_forest(
    graph: Any,
    prizes: Any = None,
    costs: Any = None,
    *,
    omega: float,
    roots: Any = None,
    terminals: Any = (),
    lam: float = 1.0,
    depth: int | None = None,
    **options: Unpack[SearchKeywords],
) -> Solution:
    """Find the best forest: the objective of `steiner_tree`, plus `omega` for each tree.

    Parameters
    ----------
    omega
        The price of a tree. More gives fewer trees.
    roots
        Where trees may start: by default at terminals and at nodes with a positive prize.
        Each may also be left out, or sit inside another tree.
    graph, prizes, costs, terminals, lam, depth
        As in `steiner_tree`.
    {options}

    Returns
    -------
    Solution
        As in `steiner_tree`. The column `tree` of `nodes` counts from 1, largest first, and `roots`
        holds the position of each tree's root.

    Examples
    --------
    >>> import pandas as pd
    >>> import pcst_bio as pb
    >>> edges = pd.DataFrame({"a": ["A", "B", "C"], "b": ["B", "C", "D"], "cost": [1, 1, 9]})
    >>> forest = pb.steiner_forest(edges, {"A": 5, "C": 4, "D": 4}, omega=3)
    >>> forest.nodes.groupby("tree")["name"].agg(list).to_dict(), forest.objective
    ({1: ['A', 'B', 'C'], 2: ['D']}, 8.0)
    """
    search = SearchOptions.parse(options)
    problem = forest_problem(graph, prizes, costs, terminals, lam, depth, omega=omega, roots=roots)
    return _solution(problem, search, options.get("progress", False))


def _solution(problem: Problem, options: SearchOptions, progress: bool) -> Solution:
    options.warn_of_unused(notes := Notes())
    notes.raise_warnings()
    return solution_of(solve(in_canonical_order(problem, options.seed), options, progress))
