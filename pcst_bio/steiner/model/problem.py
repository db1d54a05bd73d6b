"""The problem as the caller stated it: validated, and translated to an instance and back."""

from collections.abc import Mapping, Sized
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Flags, Floats, Ints, Longs, positions
from ...base.errors import InputError, non_negative, some, whole_number
from ...base.messages import warn_caller
from ...graph.adjacency import Links, fewest_hops, join_links, merge_links
from ...graph.network import Network, canonical, flags_at, required_by_file
from ...graph.values import (
    along_edges,
    edge_costs,
    is_keyed,
    node_flags,
    node_list,
    node_prizes,
    unused_numbers,
)
from ...read.networks import as_network
from .instance import FREE, OUT, Instance, Tree, new_instance, rerooted


class Signs(NamedTuple):
    """Each is +1, -1, or 0 for either."""

    edges: Longs  # whether it activates or inhibits
    measured: Longs  # by node: the state that earns its prize. The other loses it, and pays it too.
    known: Longs  # by node: the only state that it may have. A tree with no root has none.

    def of(self, nodes: Any, edges: Any) -> "Signs":
        return Signs(self.edges[edges], self.measured[nodes], self.known[nodes])


@dataclass(frozen=True, eq=False)
class Problem:
    network: Network
    costs: Floats
    prizes: Floats  # before `lam`
    lam: float
    terminals: Flags
    depth: int | None
    starts: Flags  # where a tree may have its root
    root: int | None = None
    omega: float | None = None  # None asks for a single tree
    signs: Signs | None = None  # With these, each chosen node is up or down.
    part_of: tuple[Longs, Longs] | None = None  # of a part: its nodes and edges in the whole

    def scaled(self, lam: Any) -> "Problem":
        return replace(self, lam=_checked_lam(lam, self.costs, self.prizes))


def in_canonical_order(problem: Problem, seed: int) -> Problem:
    """So that the order of the rows breaks no tie. Nodes without names have only their order."""
    if problem.network.names is None:
        return problem
    network, costs = canonical(problem.network, problem.costs, seed)
    nodes = np.asarray(network.node_ids)
    return replace(
        problem,
        network=network,
        costs=costs,
        prizes=problem.prizes[nodes],
        terminals=problem.terminals[nodes],
        starts=problem.starts[nodes],
        root=None if problem.root is None else int(np.argmax(nodes == problem.root)),
    )


def _checked_lam(lam: Any, costs: Floats, prizes: Floats) -> float:
    weight = non_negative("lam", lam)
    with np.errstate(over="ignore"):
        if not costs.sum() + (weight * np.abs(prizes)).sum() < 1e300:
            raise InputError("the costs and prizes add up to more than 1e300: scale them down")
    return weight


def tree_problem(
    graph: Any, prizes: Any, costs: Any, terminals: Any, lam: Any, depth: Any, root: Any
) -> Problem:
    shared = _shared(graph, prizes, costs, terminals, lam, depth)
    network = shared["network"]
    root = required_by_file(network)[1] if root is None else node_list(network, [root], "root")[0]
    if root is None:
        return Problem(**shared, starts=np.ones(network.size, np.bool_))
    return Problem(**shared, starts=flags_at(network, [root]), root=int(root))


def forest_problem(
    graph: Any,
    prizes: Any,
    costs: Any,
    terminals: Any,
    lam: Any,
    depth: Any,
    *,
    omega: Any,
    roots: Any,
) -> Problem:
    shared = _shared(graph, prizes, costs, terminals, lam, depth)
    if roots is None:
        starts = shared["terminals"] | (shared["prizes"] > 0)
    else:
        starts = node_flags(shared["network"], roots, "root")
    return Problem(**shared, starts=starts, omega=non_negative("omega", omega))


def _shared(
    graph: Any, prizes: Any, costs: Any, terminals: Any, lam: Any, depth: Any
) -> dict[str, Any]:
    by_position = isinstance(prizes, Sized) and not isinstance(prizes, str) and not is_keyed(prizes)
    network = as_network(graph, len(prizes) if by_position else None)
    if costs is None:
        _warn_of_unused(network.edge_attributes, "cost", 1)
    if prizes is None:
        _warn_of_unused(network.node_attributes, "prize", 0)
    costs = edge_costs(network, along_edges(graph, costs, "costs"))
    prizes = node_prizes(network, prizes)
    required, (own, root) = node_flags(network, terminals, "terminal"), required_by_file(network)
    required[own if root is None else [*own, root]] = True
    return {
        "network": network,
        "costs": costs,
        "prizes": prizes,
        "lam": _checked_lam(lam, costs, prizes),
        "terminals": required,
        "depth": None if depth is None else whole_number("depth", depth, 0),
    }


def _warn_of_unused(attributes: Mapping[str, Any], wanted: str, default: int) -> None:
    if unused := unused_numbers(attributes, wanted):
        advice = ". A confidence is no cost: take 1 minus it" if wanted == "cost" else ""
        warn_caller(
            f"every {wanted} is {default}, and the numbers in {some(unused)} are not used; "
            f"give {wanted}s={unused[0]!r} to use them as they are{advice}"
        )


class Forest(NamedTuple):
    """The chosen nodes in rising order, with each one's parent and edge: -1 at a root."""

    nodes: Longs
    parents: Longs
    edges: Longs


@dataclass(frozen=True, eq=False)
class Translation:
    instance: Instance
    nodes: int  # in the caller's network
    forward_edge: Ints
    backward_edge: Ints

    def forest(self, tree: Tree) -> Forest:
        graph = self.instance.graph
        if self.instance.root != FREE:
            tree = rerooted(graph, tree, self.instance.root)
        nodes = np.flatnonzero(tree.up[: self.nodes] != OUT)
        parents, edges = np.full((2, len(nodes)), -1, np.int64)
        hanging = np.flatnonzero(tree.up[nodes] >= 0)
        hanging = hanging[graph.neighbor[tree.up[nodes[hanging]]] < self.nodes]
        slots = tree.up[nodes[hanging]]
        links = graph.link[slots]
        parents[hanging] = graph.neighbor[slots]
        is_forward = self.instance.links.tail[links] == parents[hanging]
        edges[hanging] = np.where(is_forward, self.forward_edge[links], self.backward_edge[links])
        return Forest(nodes, parents, edges)


def translate(problem: Problem) -> Translation:
    """Give the problem's instance. Raises InputError if no forest can hold the terminals."""
    network, costs = problem.network, problem.costs
    backward = np.where(network.directed, np.inf, costs) if network.directed.any() else costs
    edges = Links(network.tail, network.head, costs, backward)
    prize, required, starts = problem.lam * problem.prizes, problem.terminals, problem.starts
    root = FREE if problem.root is None else problem.root
    depth = None if problem.depth is None or problem.depth >= network.size - 1 else problem.depth
    if problem.omega is not None:
        root, heads = network.size, positions(starts)
        omegas = np.full(len(heads), problem.omega)
        extra = Links(np.full_like(heads, root), heads, omegas, omegas)
        edges = join_links(edges, extra)
        prize, required = np.append(prize, 0.0), np.append(required, True)
        starts = np.append(starts, True)
        depth = None if depth is None else depth + 1
    links, forward_edge, backward_edge = merge_links(len(prize), edges)
    instance = new_instance(links, prize, required, starts, root, depth)
    if problem.terminals.any():
        instance = _check_terminals(problem, instance)
    return Translation(instance, network.size, forward_edge, backward_edge)


def _within_reach(instance: Instance, node: int, *, against: bool) -> Flags:
    hops, _ = fewest_hops(instance.graph, np.array([node], np.int32), against=against)
    return (hops >= 0) & (hops <= (instance.size if instance.depth is None else instance.depth))


def _check_terminals(problem: Problem, instance: Instance) -> Instance:
    """Also narrows a free tree's starts to those that reach every terminal."""
    label = problem.network.node_label
    limits = "" if problem.depth is None else f" within depth {problem.depth}"
    limits += "" if instance.symmetric else " along the edges' directions"
    if instance.root != FREE:
        missed = instance.required & ~_within_reach(instance, instance.root, against=False)
        if missed.any():
            if problem.omega is not None:
                origin = "any allowed root"
            else:
                role = "terminal" if problem.root is None else "root"
                origin = f"the {role} {label(instance.root)}"
            terminal = label(int(missed.argmax()))
            raise InputError(f"the terminal {terminal} cannot be reached from {origin}{limits}")
        return instance
    starts = instance.starts
    for node in positions(instance.required):
        starts = starts & _within_reach(instance, node, against=True)
        if not starts.any():
            raise InputError(
                f"the terminal {label(node)} cannot be reached{limits} from any node that "
                "reaches the other terminals, so no single tree holds them all"
            )
    return replace(instance, starts=starts)
