"""Of the rootings of a forest that cost the same, the one that shows the most known signs."""

from dataclasses import replace

import numpy as np

from ...base.arrays import Longs
from ...graph.network import edge_facts
from .problem import Problem
from .solved import Solved, verify
from .translate import Forest


def along_signs(solved: Solved) -> Solved:
    """A database may list "A activates B", and also that B somehow acts on A."""
    problem, forest = solved.problem, solved.forest
    is_free = problem.root is None and problem.depth is None and problem.signs is None
    if not is_free or "sign" not in problem.network.edge_attributes:
        return solved
    back = _ways_back(problem, forest)
    turnable = np.flatnonzero(back >= 0)
    gains = np.full(len(back), -np.inf)  # in signed edges, if the tree began at this node
    gains[turnable] = _signed(problem, back[turnable]) - _signed(problem, forest.edges[turnable])
    gains[forest.parents < 0] = 0
    above = np.searchsorted(forest.nodes, forest.parents)
    for at in np.argsort(solved.verified.depth)[len(solved.roots) :]:
        gains[at] += gains[above[at]]
    gains[~problem.starts[forest.nodes]] = 0
    parents, edges = forest.parents.copy(), forest.edges.copy()
    for root in np.unique(solved.verified.root_of[gains > 0]):
        at = np.where(solved.verified.root_of == root, gains, 0).argmax()
        parents[at] = edges[at] = -1
        while forest.parents[at] >= 0:
            parents[above[at]], edges[above[at]] = forest.nodes[at], back[at]
            at = above[at]
    forest = Forest(forest.nodes, parents, edges)
    return replace(solved, forest=forest, verified=verify(problem, forest))


def _signed(problem: Problem, edges: Longs) -> Longs:
    return np.isin(list(map(str, edge_facts(problem.network, edges)["sign"])), ("1", "-1")) * 1


def _ways_back(problem: Problem, forest: Forest) -> Longs:
    """For each node, an edge up to its parent that costs what the one down does, or else -1."""
    network, costs = problem.network, problem.costs
    among = np.isin(network.tail, forest.nodes) & np.isin(network.head, forest.nodes)
    arcs = {
        (network.tail[edge], network.head[edge], costs[edge]): edge
        for edge in np.flatnonzero(among & network.directed)
    }
    back = forest.edges.copy()
    for at, (node, parent, edge) in enumerate(zip(*forest, strict=True)):
        if edge >= 0 and network.directed[edge]:
            back[at] = arcs.get((node, parent, costs[edge]), -1)
    return back
