"""Small random problems of every variant, and their truth by exhaustion.

Nothing here shares code with the solver.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import igraph
import numpy as np

import pcst_bio as pb


@dataclass
class Case:
    edges: np.ndarray
    directed: np.ndarray
    costs: np.ndarray
    prizes: np.ndarray
    terminals: list
    lam: float = 1.0
    depth: int | None = None
    root: int | None = None
    omega: float | None = None
    roots: list | None = None

    def arguments(self):
        graph = self.edges
        if self.directed.any():
            graph = igraph.Graph(len(self.prizes), self.edges.tolist(), directed=True)
            graph.es["directed"] = self.directed.tolist()
        return graph, self.prizes, self.costs, self.terminals, self.lam, self.depth

    def solve(self, **options):
        graph, prizes, costs, terminals, lam, depth = self.arguments()
        options |= {"terminals": terminals, "lam": lam, "depth": depth}
        if self.omega is None:
            return pb.steiner_tree(graph, prizes, costs, root=self.root, **options)
        return pb.steiner_forest(
            graph, prizes, costs, omega=self.omega, roots=self.roots, **options
        )

    @cached_property
    def starts(self):
        nodes = range(len(self.prizes))
        if self.omega is None:
            return list(nodes) if self.root is None else [self.root]
        if self.roots is None:
            return [node for node in nodes if self.prizes[node] > 0 or node in self.terminals]
        return self.roots

    @cached_property
    def by_node_set(self):
        """The best objective on exactly each set of nodes, built up by leaves or by levels."""
        size = len(self.prizes)
        member = members(size)
        arc = np.full((size, size), np.inf)
        np.minimum.at(arc, tuple(self.edges.T), self.costs)
        np.minimum.at(arc, tuple(self.edges[~self.directed, ::-1].T), self.costs[~self.directed])
        nearest = np.where(member[:, :, None], arc, np.inf).min(axis=1)
        count = member.sum(axis=1)
        allowed = member[:, self.starts].sum(axis=1) == count
        if self.omega is None:
            allowed &= (count == 1) | ((count == 0) & (self.root is None))
        best = np.where(allowed, count * (self.omega or 0.0), np.inf)
        if self.depth is None:
            for nodes in range(1, size):
                sets, leaves = np.nonzero((count == nodes)[:, None] & ~member)
                np.minimum.at(best, sets | 1 << leaves, best[sets] + nearest[sets, leaves])
        else:
            smaller, larger = nested_sets(size)
            step = np.where(member[larger ^ smaller], nearest[smaller], 0).sum(axis=1)
            for _ in range(self.depth):
                np.minimum.at(best, larger, best[smaller] + step)
        lost = np.maximum(np.where(member, -self.prizes, self.prizes), 0).sum(axis=1)
        return np.where(member[:, self.terminals].all(axis=1), best + self.lam * lost, np.inf)

    @property
    def optimum(self):
        return self.by_node_set.min()

    def max_marginals(self):
        member = members(len(self.prizes))
        return [self.by_node_set[~has].min() - self.by_node_set[has].min() for has in member.T]

    def check(self, solution):
        """Walk the solution out from its roots, and recompute its objective."""
        level = dict.fromkeys(solution.roots.tolist(), 0)
        assert set(level) <= set(self.starts)
        assert self.omega is not None or len(level) <= 1
        assert self.root is None or self.root in level
        left = solution.edge_ids.tolist()
        for _ in range(len(left)):
            for edge in list(left):
                tail, head = self.edges[edge]
                if head in level and not self.directed[edge]:
                    tail, head = head, tail
                if tail in level:
                    assert head not in level
                    level[head] = level[tail] + 1
                    left.remove(edge)
        assert not left
        assert sorted(level) == solution.node_ids.tolist()
        assert set(self.terminals) <= set(level)
        assert self.depth is None or max(level.values(), default=0) <= self.depth
        lost = sum(max(-p if node in level else p, 0) for node, p in enumerate(self.prizes))
        value = self.costs[solution.edge_ids].sum() + self.lam * lost
        value += (self.omega or 0) * len(solution.roots)
        assert np.isclose(solution.objective, value, rtol=1e-12, atol=0)


@cache
def members(size):
    return (np.arange(2**size)[:, None] >> np.arange(size) & 1).astype(bool)


@cache
def nested_sets(size):
    """Every pair of a set and a superset."""
    digits = np.arange(3**size)[:, None] // 3 ** np.arange(size) % 3
    bits = 2 ** np.arange(size)
    return (digits == 2) @ bits, (digits >= 1) @ bits


def random_case(seed, *, acyclic=False, most_nodes=8):
    """Each variant is drawn independently, so that they meet in every combination."""
    rng = np.random.default_rng(seed)
    size = int(rng.integers(most_nodes // 2 if seed % 10 else 1, most_nodes + 1))

    def chance(probability):
        return rng.random() < probability

    def nodes(most):
        return rng.permutation(size)[: rng.integers(1, most + 1)].tolist()

    def amounts(count, most):
        return rng.integers(0, most + 1, count) * 1.0 if ties else rng.uniform(0, most, count)

    ties = chance(0.5)
    if acyclic:
        pairs = [(rng.integers(node), node) for node in range(1, size) if chance(0.9)]
        pairs += [pair for pair in pairs if chance(0.2)] + [(0, 0)] * chance(0.2)
        edges = rng.permutation(size)[rng.permuted(np.array(pairs, int).reshape(-1, 2), axis=1)]
    else:
        edges = rng.integers(size, size=(rng.integers(size, 4 * size), 2))
    prizes = amounts(size, rng.choice([3, 5, 9])) * (rng.random(size) < rng.choice([0.5, 1]))
    if chance(0.3):
        prizes *= rng.choice([1, 1, -0.5], size)
    case = Case(
        edges,
        directed=rng.random(len(edges)) < rng.choice([0, 0, 0.4, 1]),
        costs=amounts(len(edges), 3) + rng.choice([0, 0, 2]),
        prizes=prizes,
        terminals=nodes(3) if chance(0.3) else [],
        lam=float(rng.choice([1, 1, 1, 0.5, 2.5, 0], p=[0.3, 0.2, 0.2, 0.12, 0.15, 0.03])),
        depth=int(rng.integers(4)) if chance(0.35) else None,
    )
    if chance(0.35):
        case.omega = float(amounts(1, 4)[0])
        case.roots = nodes(3) if chance(0.5) else None
    elif chance(0.4):
        case.root = nodes(1)[0]
    return case


def feasible_cases(seeds, **shape):
    return (case for seed in seeds if (case := random_case(seed, **shape)).optimum < np.inf)


def medium_case(seed, size=300, degree=4, **variant):
    """Too large to exhaust: a connected random graph with prizes on a fifth of its nodes."""
    rng = np.random.default_rng(seed)
    spine = [(rng.integers(node), node) for node in range(1, size)]
    edges = np.concatenate([spine, rng.integers(size, size=((degree - 1) * size, 2))])
    prizes = rng.uniform(1, 4, size) * (rng.random(size) < 0.2)
    costs = rng.uniform(0.5, 1.5, len(edges))
    fields = {"directed": np.zeros(len(edges), bool), "terminals": []} | variant
    return Case(edges, costs=costs, prizes=prizes, **fields)


def cube_case(seed, dimensions, plain=False):
    """A hypercube with prizes on every other node, where bounds are weak. Its variant is drawn."""
    rng, size = np.random.default_rng(seed), 2**dimensions
    pairs = [(node, node | 1 << bit) for node in range(size) for bit in range(dimensions)]
    edges = np.array([pair for pair in pairs if pair[0] != pair[1]])
    even = np.array([node.bit_count() % 2 == 0 for node in range(size)])
    costs = rng.uniform(1, 1.1, len(edges)) if seed % 3 else np.ones(len(edges))
    case = Case(edges, np.zeros(len(edges), bool), costs, even * rng.integers(1, 5, size) * 1.0, [])
    directed, negative, shallow, required, forest, rooted = rng.random(6) < 0.35 * (not plain)
    if directed:
        case.edges, case.directed = rng.permuted(edges, axis=1), rng.random(len(edges)) < 0.2
    if negative:
        case.prizes -= ~even * rng.integers(0, 3, size) / 4
    case.depth = dimensions - 1 if shallow else None
    case.terminals = [3] if required else []
    case.omega = 3.0 if forest else None
    case.root = 0 if rooted and not forest else None
    return case
