"""A signed problem as a plain one, on two copies of each node: one up, and one down.

An activating edge joins like copies, an inhibiting one unlike copies, and one with no sign all.
A hit's right copy has its prize, and the wrong one the negative. A prize that either state earns
sits on a third node, which both copies lead to, so that it is not earned twice.
Every signed forest is a forest of this problem with the same objective. The converse fails only
where a forest holds both copies of a node. So this is a relaxation, and its bounds hold.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...base.arrays import Flags, Ints, Longs
from ...graph.network import Network
from .problem import Forest, Problem, Signs
from .solved import Solved


@dataclass(frozen=True, eq=False)
class Doubled:
    """Node v is up as v, and down as v + `size`."""

    problem: Problem
    size: int
    depth: int | None  # of the signed problem
    edge: Longs  # by edge: the one that it stands for, or -1 if it leads to a prize
    owners: Longs  # of the nodes that follow the copies

    def without(self, copies: Flags) -> "Doubled":
        problem, network = self.problem, self.problem.network
        gone = np.append(copies, np.zeros(network.size - len(copies), np.bool_))
        kept = np.flatnonzero(~gone[network.tail] & ~gone[network.head])
        ends = network.tail[kept], network.head[kept], network.directed[kept]
        problem = replace(
            problem,
            network=Network(network.size, *ends, network.names),
            costs=problem.costs[kept],
            starts=problem.starts & ~gone | (problem.omega is None),
        )
        return replace(self, problem=problem, edge=self.edge[kept])

    def copies_in(self, relaxed: Solved) -> Flags:
        """By node of its forest. The way to a prize allows one step more, which no copy may use."""
        is_copy = relaxed.nodes < 2 * self.size
        return is_copy if self.depth is None else is_copy & (relaxed.verified.depth <= self.depth)

    def folded(self, relaxed: Solved) -> Forest:
        """It must hold no node twice."""
        nodes, parents, edges = (column[self.copies_in(relaxed)] for column in relaxed.forest)
        if len(relaxed.nodes) and not len(nodes):  # A free tree may be one prize by itself.
            return Forest(self.owners[relaxed.nodes - 2 * self.size], *np.full((2, 1), -1))
        rising, hangs = np.argsort(nodes % self.size), parents >= 0
        parents, edges = np.where(hangs, parents % self.size, -1), np.append(self.edge, -1)[edges]
        return Forest(nodes[rising] % self.size, parents[rising], edges[rising])


def copy_of(nodes: Longs, states: Longs, size: int) -> Longs:
    return nodes + size * (states < 0)


def doubled(problem: Problem, signs: Signs) -> Doubled:
    network, size = problem.network, problem.network.size
    required, earned = problem.terminals.copy(), problem.prizes.clip(0)
    if problem.root is not None:
        required[problem.root] = True
    is_apart = (earned > 0) & (signs.measured == 0)
    # The way to a third node is one step more, and a depth can allow that only for all prizes.
    if has_further_step := problem.depth is not None and (is_apart.any() or required.any()):
        is_apart = earned > 0
    valued = np.flatnonzero(is_apart)
    owners = np.append(valued, np.flatnonzero(required))
    wanted = np.append(signs.measured[valued], np.zeros(required.sum(), np.int64))
    tail, head, edge = _arcs(network, signs.edges, owners, wanted)
    # A free tree may be a terminal's third node by itself, so that is where its negative prize is.
    negative = problem.prizes.clip(None, 0)
    copies = [
        negative * ~required + earned * np.minimum(state * signs.measured, ~is_apart)
        for state in (1, -1)
    ]
    names = network.names and [*network.names, *network.names, *(network.names[n] for n in owners)]
    is_needed = np.arange(2 * size + len(owners)) >= 2 * size + len(valued)
    plain = Problem(
        Network(len(is_needed), tail, head, np.append(network.directed, True)[edge], names),
        np.append(problem.costs, 0.0)[edge],
        np.concatenate([*copies, earned[valued], negative[required]]),
        problem.lam,
        is_needed,
        None if problem.depth is None else problem.depth + int(has_further_step),
        np.append(np.tile(problem.starts, 2), np.zeros(len(owners), np.bool_)),
        # Only the root's two copies can start trees, and both at once are a clash like any other.
        omega=problem.omega if problem.root is None else 0.0,
    )
    whole = Doubled(plain, size, problem.depth, edge, owners)
    return whole.without(np.append(signs.known < 0, signs.known > 0))


def _arcs(network: Network, signs: Longs, owners: Longs, wanted: Longs) -> tuple[Ints, Ints, Longs]:
    """Their tails, their heads, and the edges that they stand for."""
    size, parts = network.size, list[Any]()
    for state in (1, -1):
        for effect in (1, -1):
            own = np.flatnonzero(signs != -effect)
            heads = network.head[own] + size * (state * effect < 0)
            parts.append([network.tail[own] + size * (state < 0), heads, own])
        own = np.flatnonzero(wanted != -state)
        parts.append([owners[own] + size * (state < 0), 2 * size + own, np.full(len(own), -1)])
    tail, head, edge = np.concatenate(parts, axis=1)
    return tail.astype(np.int32), head.astype(np.int32), edge
