"""What a method hands back, and the last check of it, with none of the solver's arrays."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Flags, Floats, Longs
from ...graph.network import edge_facts
from ...options.study import SearchOptions
from .instance import Tree
from .problem import Forest, Problem, Signs


@dataclass(frozen=True)
class Outcome:
    tree: Tree
    converged: bool
    lower_bound: float | None = None
    history: list[tuple[float, float]] = field(default_factory=list)  # residual, objective
    fields: Floats | None = None


class States(NamedTuple):
    """By chosen node."""

    state: Longs  # +1 or -1
    is_open: Flags  # whether the opposite would do as well


class Verified(NamedTuple):
    objective: float
    root_of: Longs  # by chosen node
    depth: Longs
    states: States | None = None


def _require(holds: object, claim: str) -> None:
    if not holds:
        raise RuntimeError(f"a bug in pcst-bio: its result fails the check that {claim}")


def verify(problem: Problem, forest: Forest) -> Verified:
    network, (nodes, parents, edges) = problem.network, forest
    index = np.full(network.size, -1)
    index[nodes] = np.arange(len(nodes))
    hangs = parents >= 0
    _require((np.diff(nodes) > 0).all(), "no node is listed twice")
    _require((index[parents[hangs]] >= 0).all(), "every parent is chosen")
    _require((index[problem.terminals] >= 0).all(), "every terminal is chosen")

    edges, child, parent = edges[hangs], nodes[hangs], parents[hangs]
    tail, head = network.tail[edges], network.head[edges]
    along = (tail == parent) & (head == child)
    against = (tail == child) & (head == parent) & ~network.directed[edges]
    _require((along | against).all(), "each edge runs from a parent to its child")

    ancestor = np.where(hangs, index[parents], index[nodes])
    depth = hangs.astype(np.int64)
    for _ in range(len(nodes).bit_length()):
        depth, ancestor = depth + depth[ancestor], ancestor[ancestor]
    _require(not hangs[ancestor].any(), "there is no cycle")
    _require(problem.depth is None or (depth <= problem.depth).all(), "the depth is kept")

    roots = nodes[~hangs]
    _require(problem.starts[roots].all(), "trees start where they may")
    _require(problem.omega is not None or len(roots) <= 1, "there is one tree")
    _require(problem.root is None or len(roots) == 1, "the root is chosen")

    lost = np.maximum(np.where(index >= 0, -problem.prizes, problem.prizes), 0.0)
    states = None
    if (signs := problem.signs) is not None:
        states = best_states(forest, signs, problem.prizes)
        state, effect = states.state, signs.edges[edges]
        agrees = state[index[child]] == effect * state[index[parent]]
        _require((agrees | (effect == 0)).all(), "each edge agrees with the states of its ends")
        _require((state != -signs.known[nodes]).all(), "every known state is kept")
        against = nodes[state == -signs.measured[nodes]]
        lost[against] += 2 * problem.prizes[against].clip(0)
    objective = problem.costs[edges].sum() + (problem.lam * lost).sum()
    objective += (problem.omega or 0.0) * len(roots)
    return Verified(float(objective), nodes[ancestor], depth, states)


@dataclass(frozen=True, eq=False)
class Solved:
    problem: Problem
    options: SearchOptions
    outcome: Outcome
    forest: Forest
    verified: Verified

    @property
    def nodes(self) -> Longs:
        """In rising order."""
        return self.forest.nodes

    @property
    def edges(self) -> Longs:
        """In rising order."""
        return np.sort(self.forest.edges[self.forest.edges >= 0])

    @property
    def in_whole(self) -> tuple[Longs, Longs]:
        """Its nodes and edges in the whole network, if the problem is a part of one."""
        whole = self.problem.part_of
        return (whole[0][self.nodes], whole[1][self.edges]) if whole else (self.nodes, self.edges)

    @property
    def roots(self) -> Longs:
        """Largest tree first."""
        roots, sizes = np.unique(self.verified.root_of, return_counts=True)
        return roots[np.argsort(-sizes, kind="stable")]

    @property
    def singletons(self) -> int:
        return int((np.bincount(self.verified.root_of) == 1).sum())

    @property
    def objective(self) -> float:
        return self.verified.objective

    @property
    def lower_bound(self) -> float | None:
        if (bound := self.outcome.lower_bound) is None:
            return None
        return self.objective if bound >= self.outcome.tree.cost else min(bound, self.objective)

    @property
    def gap(self) -> float | None:
        if (bound := self.lower_bound) is None:
            return None
        return (self.objective - bound) / self.objective if self.objective else 0.0


def solved_as(problem: Problem, options: SearchOptions, forest: Forest, **outcome: Any) -> Solved:
    """Verify a forest that was found elsewhere. `outcome` has what is known of its search."""
    verified = verify(problem, forest)
    tree = Tree(np.empty(0, np.int32), verified.objective)
    return Solved(problem, options, replace(Outcome(tree, True), **outcome), forest, verified)


def best_states(forest: Forest, signs: Signs, prizes: Floats) -> States:
    """Find whether each node of a signed forest is up or down. It must have no cycle.

    The edges' signs leave two choices for each piece that signed edges hold together. So a forest
    needs no states stored with it: each piece takes what its known and measured nodes ask for.
    """
    nodes, parents, edges = forest
    effect = np.append(signs.edges, 0)[edges].astype(np.int64)
    top = np.where(effect != 0, np.searchsorted(nodes, parents), np.arange(len(nodes)))
    relative = np.where(effect < 0, -1, 1)
    for _ in range(len(nodes).bit_length()):
        relative, top = relative * relative[top], top[top]
    known = np.bincount(top, relative * signs.known[nodes], len(nodes))
    gain = np.bincount(top, relative * signs.measured[nodes] * prizes[nodes].clip(0), len(nodes))
    leaning = np.where(known != 0, known, gain)[top]
    return States(np.where(leaning < 0, -relative, relative), leaning == 0)


def along_signs(solved: Solved) -> Solved:
    """Of the rootings of a forest that cost the same, take the one with the most known signs.

    A database may list "A activates B", and also that B somehow acts on A.
    """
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
