"""What a method hands back, and the last check of it, with none of the solver's arrays."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Floats, Longs
from ...options.study import SearchOptions
from .problem import Problem
from .states import States, best_states
from .translate import Forest
from .tree import Tree


@dataclass(frozen=True)
class Outcome:
    tree: Tree
    converged: bool
    lower_bound: float | None = None
    history: list[tuple[float, float]] = field(default_factory=list)  # residual, objective
    fields: Floats | None = None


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
