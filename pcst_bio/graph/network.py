"""Any accepted graph, as validated arrays."""

import sys
from collections.abc import Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..base.arrays import Flags, Floats, Ints, Longs
from ..base.errors import InputError, some
from ..base.frames import as_pandas
from ..base.notes import warn_caller
from .costs import stated_costs
from .foreign import Parts, from_igraph, from_networkx, from_sparse, is_networkx, is_sparse

_MOST_ITEMS = 2**30 - 1  # so that two slots an edge still fit 32-bit positions
_ENDS = (("source", "target"), ("from", "to"))

STP_ROLE = "stp_role"  # the attribute that marks an STP file's "root" and each "terminal"

first_number = ContextVar("first_number", default=0)  # of nodes and edges in messages: 1 in R


@dataclass(frozen=True, eq=False)
class Network:
    """Nodes and edges in the caller's order, unless it has an `origin`."""

    size: int
    tail: Ints
    head: Ints
    directed: Flags
    names: list[str] | None = None
    node_attributes: Mapping[str, Any] = field(default_factory=dict)
    edge_attributes: Mapping[str, Any] = field(default_factory=dict)
    origin: "Origin | None" = None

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


class Origin(NamedTuple):
    """Where each node and edge of a reordered network stands in the caller's."""

    nodes: Ints
    edges: Ints
    network: Network | None  # None in a worker, which needs only the positions


def as_network(graph: Any, size: int | None = None) -> Network:
    """Read a graph. `size` is the number of nodes of an edge array, if that is known."""
    if isinstance(graph, Network):
        return graph
    if isinstance(graph := as_pandas(graph), pd.DataFrame):
        return _from_frame(graph)
    if is_networkx(graph) or is_sparse(graph):
        return _from_parts(from_sparse(graph) if is_sparse(graph) else from_networkx(graph))
    # Whoever holds an igraph object has imported igraph. Nobody else should wait for it.
    if (igraph := sys.modules.get("igraph")) and isinstance(graph, igraph.Graph):
        return _from_parts(from_igraph(graph))
    if isinstance(graph, np.ndarray | list | tuple):
        return _from_array(graph, size)
    raise InputError(
        "graph must be an igraph.Graph, a networkx graph, a sparse matrix, a DataFrame of edges "
        f"or an (m, 2) integer array, not {type(graph).__name__}"
    )


def _from_array(graph: Any, size: int | None) -> Network:
    try:
        ends = np.asarray(graph) if len(graph) else np.empty((0, 2), np.int32)
    except (ValueError, TypeError):
        raise InputError("an edge array must have two nodes in every row") from None
    if ends.ndim != 2 or ends.shape[1] != 2 or ends.dtype.kind not in "iu":
        raise InputError(
            f"an edge array must hold integers in shape (m, 2), not {ends.dtype} in shape "
            f"{ends.shape}; for named nodes, pass a DataFrame"
        )
    highest = int(ends.max()) if len(ends) else -1
    size = highest + 1 if size is None else size
    if len(ends) and (ends.min() < 0 or highest >= size):
        edge = int(((ends < 0) | (ends >= size)).any(axis=1).argmax())
        raise InputError(
            f"edge {edge} joins {ends[edge, 0]} and {ends[edge, 1]}, but nodes are numbered "
            f"from 0 to {size - 1} (one for each prize, if prizes are an array)"
        )
    if max(size, len(ends)) > _MOST_ITEMS:
        raise InputError(f"{size:,} nodes and {len(ends):,} edges: the limit is {_MOST_ITEMS:,}")
    tail, head = ends[:, 0].astype(np.int32), ends[:, 1].astype(np.int32)
    return Network(size, tail, head, np.zeros(len(ends), np.bool_))


def _from_frame(frame: pd.DataFrame) -> Network:
    if frame.shape[1] < 2:
        raise InputError("an edge table needs two columns of node names")
    plain = [str(title).lower() for title in frame.columns]
    titled = ([*map(plain.index, pair)] for pair in _ENDS if {*pair} <= {*plain})
    one, two = next(titled, [0, 1])
    ends = frame.iloc[:, sorted((one, two))].astype(object).to_numpy().ravel()
    codes, values = pd.factorize(ends)
    if (codes < 0).any():
        raise InputError(
            f"row {codes.argmin() // 2 + first_number.get()} of the edge table lacks a node name; "
            "if a gene is called NA or nan, read the table with keep_default_na=False"
        )
    # 7 in one column and "7" in the other are the same name.
    same_text, names = pd.factorize(np.array([as_name(value) for value in values], object))
    tail, head = same_text[codes].astype(np.int32).reshape(-1, 2).T.copy()
    tail, head = (tail, head) if one < two else (head, tail)
    others = [at for at in range(len(plain)) if at not in (one, two)]
    columns = {str(name): column for name, column in frame.iloc[:, others].items()}
    flags = (x for title, x in columns.items() if title.lower() in ("directed", "is_directed"))
    directed = directions(next(flags, None), len(frame), default=False)
    return Network(len(names), tail, head, directed, list(names), {}, columns)


def _from_parts(parts: Parts) -> Network:
    size, tail, head, is_directed, nodes, edges = parts
    if not is_directed and True in edges.get("directed", ()):
        raise InputError(
            "some edges are marked 'directed', but an undirected graph does not keep which way; "
            "give a directed graph, or delete that attribute"
        )
    flags = edges.get("directed") if is_directed else None
    directed = directions(flags, len(tail), default=is_directed)
    names = [as_name(name) for name in nodes["name"]] if "name" in nodes else None
    return Network(size, tail, head, directed, names, nodes, edges)


def as_name(value: Any) -> str:
    """A name as text. Numeric ids often arrive as floats: 7.0 is "7"."""
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def plain_list(values: Any) -> list[Any]:
    """Python's own values, with None for any that is missing."""
    series = pd.Series(values, dtype=object)
    return series.where(series.notna(), None).tolist()


def plain_columns(columns: Mapping[str, Any] | pd.DataFrame) -> dict[Any, list[Any]]:
    """As igraph takes attributes."""
    return {title: plain_list(column) for title, column in columns.items()}


def directions(flags: Any, edges: int, *, default: bool) -> Flags:
    if flags is None:
        return np.full(edges, default)
    for edge, flag in enumerate(flags, first_number.get()):
        if flag is pd.NA or flag not in (True, False, None):
            raise InputError(f"'directed' must be True or False, but edge {edge} has {flag!r}")
    return np.array([default if flag is None else flag for flag in flags], np.bool_)


def edge_costs(network: Network, costs: Any) -> Floats:
    """One finite, non-negative cost for each edge."""
    edges = len(network.tail)
    if costs is None:
        costs = np.ones(edges) if (own := stated_costs(network.edge_attributes)) is None else own
    values = _numbers("costs", _attribute(network.edge_attributes, costs, "edge"), edges, "edges")
    bad = ~((values >= 0) & (values < np.inf))
    if bad.any():
        edge = int(bad.argmax())
        raise InputError(
            f"costs must be finite and not negative, but edge {network.edge_label(edge)} "
            f"costs {values[edge]}"
        )
    return values


def edge_index(graph: Any, edges: int) -> pd.Index:
    """Give the index that a column of the caller's edges would have."""
    return graph.index if isinstance(graph, pd.DataFrame) else pd.RangeIndex(edges)


def along_edges(graph: Any, values: Any, name: str) -> Any:
    """Put a Series in the order of the edges, if its index lists them in another."""
    if not isinstance(values, pd.Series):
        return values
    rows = edge_index(graph, len(values))
    if values.index.equals(rows) or len(rows) != len(values):
        return values
    is_frame = isinstance(graph, pd.DataFrame)
    if {*rows} == {*values.index}:
        if is_frame and rows.is_unique:
            return values.reindex(rows)
    elif not is_frame or isinstance(values.index, pd.RangeIndex):
        return values  # Its index says nothing about these edges.
    raise InputError(
        f"the index of {name} may list the edges in another order than its values; give an array "
        "in the order of the edges"
    )


def node_prizes(network: Network, prizes: Any) -> Floats:
    """One finite prize for each node."""
    is_own = prizes is None or isinstance(prizes, str)
    if prizes is None:
        prizes = network.node_attributes.get("prize", np.zeros(network.size))
    if is_keyed(prizes):
        values = _prizes_by_key(network, prizes)
    else:
        prizes = _attribute(network.node_attributes, prizes, "node")
        values = _numbers("prizes", prizes, network.size, "nodes")
        if not is_own:
            refuse_numbered_nodes(network, values, "prizes")
    if not np.isfinite(values).all():
        node = int(np.isfinite(values).argmin())
        raise InputError(
            f"prizes must be finite, but node {network.node_label(node)} has {values[node]}"
        )
    return values


def refuse_numbered_nodes(network: Network, values: Floats, what: str) -> None:
    """Where nodes are named 0, 1, 2 and so on in another order, an array may be meant by name."""
    if not (names := network.names) or not all(map(str.isdecimal, names)):
        return
    ranks = np.array([*map(float, names)]) - ("0" not in names)
    is_numbered = np.array_equal(np.sort(ranks), np.arange(len(names)))
    if is_numbered and not np.array_equal(values, values[ranks.astype(np.intp)]):
        raise InputError(
            f"the {what} may be in the graph's own order of nodes, which is {some(names)}, or in "
            "the order of the nodes' numbers; give them by name, in a dict"
        )


def is_keyed(prizes: Any) -> bool:
    return isinstance(prizes, Mapping | pd.Series)


def _prizes_by_key(network: Network, prizes: Any) -> Floats:
    keys = list(prizes.keys())
    numbers = _numbers("prizes", [prize for _, prize in prizes.items()], len(keys), "names")
    values = np.zeros(network.size)
    is_unlabelled = isinstance(getattr(prizes, "index", None), pd.RangeIndex)
    names = network.names
    if is_unlabelled and names and names[: len(keys)] != [*map(str, keys)]:
        raise InputError(
            "the index of the prizes, 0, 1, 2 and so on, may name the nodes or only count them; "
            "give a dict by name, or an array in the order of the nodes"
        )
    seen, lost = set[int](), []
    for key, prize in zip(keys, numbers, strict=True):
        if network.names is None and not isinstance(key, str):
            node: int | None = node_position(network, key, "prized node")
        else:
            node = network.find(as_name(key))
        if node in seen:
            raise InputError(f"{key!r} has more than one prize")
        if node is not None:
            seen.add(node)
            values[node] = prize
        elif prize:
            lost.append(key)
    if keys and not seen:
        theirs = f"its nodes are {some(network.names)}" if network.names else "it has no names"
        raise InputError(f"no prized name is in the network: they are {some(keys)}; {theirs}")
    if lost:
        warn_caller(f"left out the prizes of {some(lost)}, which are not in the network")
    return values


def _attribute(attributes: Mapping[str, Any], wanted: Any, kind: str) -> Any:
    if not isinstance(wanted, str):
        return wanted
    if wanted not in attributes:
        known = f"it has {some(list(attributes), 8)}" if attributes else "it has none"
        raise InputError(f"the graph has no {kind} attribute {wanted!r}; {known}")
    return attributes[wanted]


def numbers_of(
    attributes: Mapping[str, Any], given: Any, name: str, count: int, kind: str
) -> Floats:
    """One for each node or edge: from a single number, an array, or an attribute's name."""
    if isinstance(given, Real) and not isinstance(given, bool):
        return np.full(count, float(given))
    return _numbers(f"values of {name}", _attribute(attributes, given, kind), count, f"{kind}s")


def _numbers(name: str, given: Any, count: int, things: str) -> Floats:
    try:
        values = np.array(given, np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be numbers: {error}") from None
    if values.ndim != 1:
        raise InputError(f"{name} must be a one-dimensional array, not of shape {values.shape}")
    if len(values) != count:
        raise InputError(f"there are {len(values):,} {name} for {count:,} {things}")
    return values


def node_position(network: Network, node: Any, role: str) -> int:
    """An integer is a position, and a string is a name."""
    if isinstance(node, str):
        if (found := network.find(node)) is None:
            raise InputError(f"the {role} {str(node)!r} is not in the network")
        return found
    if isinstance(node, bool) or not isinstance(node, Integral):
        raise InputError(f"a {role} must be a name or an integer position, not {node!r}")
    if not 0 <= int(node) < network.size:
        first = first_number.get()
        raise InputError(
            f"the {role} {int(node) + first} is not in the network, whose {network.size:,} nodes "
            f"are numbered from {first}" + ". If it is an id, give it as text" * bool(network.names)
        )
    return int(node)
