"""A network as the methods of spreading see it: neighbours, without repeats or self-loops."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..base.arrays import Flags, Floats, Ints, Longs
from ..base.errors import InputError, some
from ..base.messages import warn_caller
from .adjacency import Adjacency, Links, build_adjacency, merge_links
from .network import Network, as_name
from .values import is_keyed, numbers_of, refuse_numbered_nodes


class Lists(NamedTuple):
    first: Ints
    neighbor: Ints


@dataclass(frozen=True, eq=False)
class Topology:
    network: Network
    graph: Adjacency  # A closed direction has an infinite cost.

    @property
    def size(self) -> int:
        return self.network.size

    @property
    def is_directed(self) -> bool:
        return self.graph.cost_in is not self.graph.cost_out

    @cached_property
    def outward(self) -> Lists:
        """Whom each node can affect."""
        return self._lists(self.graph.cost_out)

    @cached_property
    def inward(self) -> Lists:
        return self._lists(self.graph.cost_in)

    def _lists(self, costs: Floats) -> Lists:
        if not self.is_directed:
            return Lists(self.graph.first, self.graph.neighbor)
        is_open = costs < np.inf
        before = np.append(0, np.cumsum(is_open)).astype(np.int32)
        return Lists(before[self.graph.first], self.graph.neighbor[is_open])

    def to_sparse(self) -> Any:
        """Give the adjacency matrix, with each node's targets in its row."""
        from scipy import sparse

        first, head = self.outward
        return sparse.csr_array((np.ones(len(head)), head, first), (self.size, self.size))

    def to_igraph(self) -> Any:
        import igraph

        first, head = self.outward
        tail = np.repeat(np.arange(self.size), np.diff(first))
        ends = np.column_stack([tail, head])[(tail < head) | self.is_directed]
        return igraph.Graph(self.size, ends, self.is_directed)


def topology_of(network: Network, costs: Floats | None = None) -> Topology:
    """Of parallel edges, the one of least cost stays."""
    forward = backward = np.zeros(len(network.tail)) if costs is None else costs
    if network.directed.any():
        backward = np.where(network.directed, np.inf, forward)
    links = merge_links(network.size, Links(network.tail, network.head, forward, backward))[0]
    return Topology(network, build_adjacency(network.size, links))


def plain_node_table(network: Network, nodes: Longs | None = None, **columns: Any) -> pd.DataFrame:
    """List some nodes, or all. Unlike in `node_table`, `name` is not of a nullable type."""
    nodes = np.arange(network.size) if nodes is None else nodes
    names = nodes if network.names is None else np.array(network.names, object)[nodes]
    return pd.DataFrame({"name": names, **columns}, pd.Index(nodes, name="node"))


def node_values(network: Network, given: Any, name: str) -> Floats:
    """One number for all nodes, an array, an attribute's name, or one for each name."""
    is_by_position = not is_keyed(given) and not isinstance(given, str)
    if is_keyed(given):
        names = network.names or [str(node) for node in range(network.size)]
        by_name: dict[str, Any] = {}
        for key, value in given.items():
            if (
                by_name.setdefault(as_name(key), value) is not value
                and by_name[as_name(key)] != value
            ):
                raise InputError(f"{name} has several values for the node {as_name(key)!r}")
        if lacking := [each for each in names if each not in by_name]:
            raise InputError(f"{name} has no value for the node {lacking[0]!r}")
        if unknown := sorted(by_name.keys() - set(names)):
            warn_caller(f"{name} is not used for {some(unknown)}, which are not in the network")
        given = [by_name[each] for each in names]
    values = numbers_of(network.node_attributes, given, name, network.size, "node")
    if is_by_position:
        refuse_numbered_nodes(network, values, f"values of {name}")
    return values


def edge_values(network: Network, given: Any, name: str) -> Floats:
    return numbers_of(network.edge_attributes, given, name, len(network.tail), "edge")


def probabilities(values: Floats, name: str) -> Floats:
    bad: Flags = ~((values >= 0) & (values <= 1))
    if bad.any():
        raise InputError(f"{name} must be from 0 to 1, not {values[bad][0]}")
    return values
