"""A network as validated arrays, and the one order in which all work on it is done."""

from collections.abc import Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Flags, Floats, Ints, Longs
from ..base.errors import InputError

STP_ROLE = "stp_role"  # the attribute that marks an STP file's "root" and each "terminal"
PULLED_DOWN = "pulled_down"  # the attribute that marks an experiment's own edges, from its baits

first_number = ContextVar("first_number", default=0)  # of nodes and edges in messages: 1 in R


@dataclass(frozen=True, eq=False)
class Network:
    """Nodes and edges, each known by its position."""

    size: int
    tail: Ints
    head: Ints
    directed: Flags
    names: list[str] | None = None
    node_attributes: Mapping[str, Any] = field(default_factory=dict)
    edge_attributes: Mapping[str, Any] = field(default_factory=dict)
    # Once it is reordered: the caller's position of each. Only results and checkpoints show them.
    node_ids: Ints | None = None
    edge_ids: Ints | None = None
    # If our readers gave it: the file, if any, and those of names that lay beside that.
    is_read: bool = False
    path: Path | None = None
    name_files: tuple[Path, ...] = ()
    # If it joins several networks: their names. Each has the edge attribute "cost NAME".
    parts: tuple[str, ...] = ()

    @cached_property
    def position(self) -> dict[str, int]:
        """Each name's node; -1 for a name that several nodes share."""
        found: dict[str, int] = {}
        for node, name in enumerate(self.names or ()):
            found[name] = -1 if name in found else node
        return found

    def find(self, name: str) -> int | None:
        node = self.position.get(name)
        if node == -1:
            raise InputError(f"several nodes of the network are named {name!r}")
        return node

    def names_of(self, nodes: Longs | Ints) -> Any:
        """A column of names, or of positions if it has none. -1 is a missing value."""
        if (names := self.names) is None:
            return pd.array([None if node < 0 else int(node) for node in nodes], dtype="Int64")
        return pd.array([None if node < 0 else names[node] for node in nodes], dtype="string")

    def node_label(self, node: int) -> str:
        return str(node) if self.names is None else repr(self.names[node])

    def edge_label(self, edge: int) -> str:
        ends = f"{self.node_label(self.tail[edge])} - {self.node_label(self.head[edge])}"
        return f"{edge + first_number.get()} ({ends})"


def as_name(value: Any) -> str:
    """A name as text. Numeric ids often arrive as floats: 7.0 is "7"."""
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def plain_list(values: Any) -> list[Any]:
    """Python's own values, with None for any that is missing."""
    series = pd.Series(values, dtype=object)
    return series.where(series.notna(), None).tolist()


def plain_columns(columns: Mapping[str, Any] | pd.DataFrame) -> dict[Any, list[Any]]:
    """As igraph takes attributes."""
    return {name: plain_list(column) for name, column in columns.items()}


def flags_at(network: Network, positions: Longs | list[int]) -> Flags:
    flags = np.zeros(network.size, np.bool_)
    flags[positions] = True
    return flags


def known_edges(network: Network) -> Any:
    """Index the edges that are not an experiment's own."""
    added = network.edge_attributes.get(PULLED_DOWN)
    return slice(None) if added is None else ~added


def as_known(network: Network) -> Network:
    """Give only the ends of those edges."""
    known = known_edges(network)
    return Network(network.size, network.tail[known], network.head[known], network.directed[known])


def required_by_file(network: Network) -> tuple[list[int], int | None]:
    """The terminals and the root of a graph that was read from an STP file."""
    roles = list(network.node_attributes.get(STP_ROLE, ()))
    terminals = [node for node, role in enumerate(roles) if role == "terminal"]
    return terminals, roles.index("root") if "root" in roles else None


def roles_of(size: int, terminals: list[int], root: int | None) -> dict[str, list[str]]:
    """Mark an STP file's nodes by an attribute, which stays true when others are deleted."""
    roles = dict.fromkeys(terminals, "terminal") | ({} if root is None else {root: "root"})
    return {STP_ROLE: [roles.get(node, "") for node in range(size)]} if roles else {}


def canonical(network: Network, costs: Floats, seed: int) -> tuple[Network, Floats]:
    """Reorder a network and its costs, by the nodes' names and the seed and not by the rows.

    Solvers break ties by position, and random streams are dealt out by position.
    """
    size, names = network.size, network.names
    by_name = np.arange(size) if names is None else sorted(range(size), key=names.__getitem__)
    # Shuffled, or ties would always favour the start of the alphabet.
    nodes = np.random.default_rng(seed).permutation(np.array(by_name, np.int32))
    place = np.argsort(nodes).astype(np.int32)
    tail, head = place[network.tail], place[network.head]
    turned = (tail > head) & ~network.directed
    tail[turned], head[turned] = head[turned], tail[turned]
    keys = (tail * np.int64(size) + head) * 2 + network.directed
    edges = np.argsort(keys)
    if not np.diff(keys[edges]).all():  # Some edges are parallel.
        edges = np.lexsort((costs, keys))
    reordered = replace(
        network,
        tail=tail[edges],
        head=head[edges],
        directed=network.directed[edges],
        names=names and taken(names, nodes),
        node_attributes={k: taken(values, nodes) for k, values in network.node_attributes.items()},
        edge_attributes={k: taken(values, edges) for k, values in network.edge_attributes.items()},
        node_ids=nodes,
        edge_ids=edges.astype(np.int32) if network.edge_ids is None else network.edge_ids[edges],
    )
    own, costs = reordered.edge_attributes.get("cost"), costs[edges]
    is_own = isinstance(own, np.ndarray) and own.dtype == float and np.array_equal(own, costs)
    return reordered, np.asarray(own) if is_own else costs  # A second copy would be large.


def node_ids(network: Network, nodes: Longs | None = None) -> Longs:
    """Give the caller's positions of some nodes, or of all."""
    nodes = np.arange(network.size) if nodes is None else nodes
    return nodes if network.node_ids is None else network.node_ids[nodes].astype(np.int64)


def edge_ids(network: Network, edges: Longs) -> Longs:
    return edges if network.edge_ids is None else network.edge_ids[edges].astype(np.int64)


def node_table(network: Network, nodes: Longs | None = None, /, **columns: Any) -> pd.DataFrame:
    """List some nodes, or all, by name. The index has the caller's positions."""
    nodes = np.arange(network.size) if nodes is None else nodes
    index = pd.Index(node_ids(network, nodes), name="node")
    return pd.DataFrame({"name": network.names_of(nodes), **columns}, index)


def edge_table(network: Network, edges: Longs, /, **columns: Any) -> pd.DataFrame:
    ends = {
        "source": network.names_of(network.tail[edges]),
        "target": network.names_of(network.head[edges]),
    }
    return pd.DataFrame(ends | columns, pd.Index(edge_ids(network, edges), name="edge"))


def taken(values: Any, places: Any) -> Any:
    """Give some values of a list, an array or a column."""
    if isinstance(values, list):
        return [*map(values.__getitem__, places.tolist())]
    return values.take(places)


def edge_facts(network: Network, edges: Longs) -> dict[str, Any]:
    """Give the columns for what the network says of these edges."""
    given, facts = network.edge_attributes, dict[str, Any]()
    if network.directed.any() or "sign" in given:
        facts["directed"] = network.directed[edges]
    for name in (name for name in ("sign", "type", "references", "databases") if name in given):
        cells = plain_list(taken(given[name], edges))
        if name == "sign" and all(cell in (1, 0, -1, None) for cell in cells):
            facts[name] = np.array([cell or 0 for cell in cells], np.int64)
        else:
            facts[name] = pd.array([None if x in (None, "") else str(x) for x in cells], "string")
    if PULLED_DOWN in given:
        facts[PULLED_DOWN] = given[PULLED_DOWN][edges]
    if network.parts:
        has = np.array([~np.isnan(given[f"cost {name}"][edges]) for name in network.parts])
        facts["networks"] = parts_named(network, has)
    return facts


def parts_named(network: Network, has: Flags) -> Any:
    """Give a column that lists the networks whose row of `has` is true."""
    codes = (has << np.arange(len(has))[:, None]).sum(axis=0)
    lists = (
        "; ".join(name for at, name in enumerate(network.parts) if code >> at & 1) or None
        for code in range(1 << len(has))
    )
    return pd.array([*lists], "string")[codes]
