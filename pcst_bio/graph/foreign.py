"""The graphs of igraph, networkx and scipy. Whoever holds one has imported its library."""

import sys
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Ints
from ..base.errors import InputError, missing_extra


class Parts(NamedTuple):
    size: int
    tail: Ints
    head: Ints
    is_directed: bool
    nodes: dict[str, Any]
    edges: dict[str, Any]


def is_networkx(graph: Any) -> bool:
    return "networkx" in sys.modules and isinstance(graph, sys.modules["networkx"].Graph)


def is_sparse(graph: Any) -> bool:
    return "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(graph)


def from_igraph(graph: Any) -> Parts:
    tail, head = np.array(graph.get_edgelist(), np.int32).reshape(-1, 2).T.copy()
    nodes, edges = ({t: items[t] for t in items.attributes()} for items in (graph.vs, graph.es))
    return Parts(graph.vcount(), tail, head, graph.is_directed(), nodes, edges)


def from_networkx(graph: Any) -> Parts:
    """Nodes and edges are in its own order. Nodes that are 0, 1, 2 and so on have no names."""
    place = {node: at for at, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    ends = np.array([(place[one], place[two]) for one, two, _ in edges], np.int32).reshape(-1, 2)
    nodes = _by_title([values for _, values in graph.nodes(data=True)])
    if list(place) != list(range(len(place))):
        nodes |= {"symbol": nodes.get("symbol", nodes["name"])} if "name" in nodes else {}
        nodes["name"] = list(place)
    if "prize" in nodes:
        nodes["prize"] = [prize or 0.0 for prize in nodes["prize"]]
    tail, head = ends.T.copy()
    return Parts(
        len(place), tail, head, graph.is_directed(), nodes, _by_title([e[2] for e in edges])
    )


def as_networkx(graph: Any) -> Any:
    """From an igraph with names. A missing value is no attribute."""
    try:
        import networkx
    except ImportError:
        raise missing_extra("to_networkx", "networkx") from None

    def values(item: Any) -> dict[str, Any]:
        return {k: v for k, v in item.attributes().items() if v is not None and v == v}

    names = graph.vs["name"] if graph.vcount() else []
    made = networkx.DiGraph() if graph.is_directed() else networkx.Graph()
    made.add_nodes_from(zip(names, map(values, graph.vs), strict=True))
    if len(made) < len(names):
        raise InputError("two nodes have the same name, which NetworkX would merge; use to_igraph")
    made.add_edges_from((names[edge.source], names[edge.target], values(edge)) for edge in graph.es)
    return made


def _by_title(items: list[dict[Any, Any]]) -> dict[str, Any]:
    titles = dict.fromkeys(title for item in items for title in item)
    return {str(title): [item.get(title) for item in items] for title in titles}


def from_sparse(matrix: Any) -> Parts:
    """As in scipy's own graph routines, an entry is a cost. A symmetric matrix is undirected."""
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"a matrix of a network must be square, not of shape {matrix.shape}")
    rows = matrix.tocsr().astype(np.float64)
    rows.sum_duplicates()
    entries, is_symmetric = rows.tocoo(), _is_symmetric(rows)
    tail, head, costs = entries.row.astype(np.int32), entries.col.astype(np.int32), entries.data
    if not is_symmetric and ((tail <= head).all() or (tail >= head).all()):
        raise InputError(
            "the matrix fills only one triangle, so its edges may be directed or not; give "
            "matrix + matrix.T, or a directed graph"
        )
    kept = (tail < head) if is_symmetric else (tail != head)
    edges = {} if (costs == 1).all() else {"cost": costs[kept]}
    return Parts(rows.shape[0], tail[kept], head[kept], not is_symmetric, {}, edges)


def _is_symmetric(rows: Any) -> bool:
    """A stored zero is an edge that costs nothing, though it compares equal to no entry at all."""
    stored = rows.copy()
    stored.data[:] = 1
    return not (rows != rows.T).nnz and not (stored != stored.T).nnz
