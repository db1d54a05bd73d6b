"""Any graph that a caller holds, as a network with the same nodes and edges in the same order."""

import sys
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..base.errors import InputError
from .network import Network, as_name, first_number, plain_list

_MOST_ITEMS = 2**30 - 1  # so that two slots an edge still fit 32-bit positions


def network_of(graph: Any, size: int | None = None) -> Network:
    """Take any graph but a table. `size` is the number of nodes of an edge array, if known."""
    if isinstance(graph, Network):
        return graph
    if isinstance(graph, np.ndarray | list | tuple):
        return _from_array(graph, size)
    # Whoever holds such a graph has imported its library. Nobody else should wait for that.
    if (sparse := sys.modules.get("scipy.sparse")) and sparse.issparse(graph):
        return _from_sparse(graph)
    for library, read in (("igraph", _from_igraph), ("networkx", _from_networkx)):
        if library in sys.modules and isinstance(graph, sys.modules[library].Graph):
            return read(graph)
    raise InputError(
        "graph must be an igraph.Graph, a networkx graph, a sparse matrix, a DataFrame of edges "
        f"or an (m, 2) integer array, not {type(graph).__name__}"
    )


def with_attributes(
    size: int, ends: Any, is_directed: bool, nodes: Any, edges: Any, own: Mapping[str, Any]
) -> Network:
    """Make a network from pairs of positions, and its nodes', edges' and own attributes."""
    tail, head = np.array(ends, np.int32).reshape(-1, 2).T.copy()
    flags = plain_list(edges["directed"]) if "directed" in edges else [None] * len(tail)
    if not {*flags} <= {True, False, None}:
        edge = next(at for at, flag in enumerate(flags) if flag not in (True, False, None))
        cause = f"edge {edge + first_number.get()} has {flags[edge]!r}"
        raise InputError(f"'directed' must be True or False, but {cause}")
    if not is_directed and True in flags:
        raise InputError(
            "some edges are marked 'directed', but an undirected graph does not keep which way; "
            "give a directed graph, or delete that attribute"
        )
    directed = np.array([is_directed if flag is None else flag for flag in flags], np.bool_)
    names = [*map(as_name, nodes["name"])] if "name" in nodes else None
    network = Network(size, tail, head, directed, names, nodes, edges)
    files = tuple(map(Path, np.atleast_1d(own.get("name_files", []))))
    return replace(network, is_read="notes" in own and "cost" in edges, name_files=files)


def _from_igraph(graph: Any) -> Network:
    nodes, edges, own = ({k: x[k] for k in x.attributes()} for x in (graph.vs, graph.es, graph))
    return with_attributes(
        len(graph.vs), graph.get_edgelist(), graph.is_directed(), nodes, edges, own
    )


def _from_networkx(graph: Any) -> Network:
    """Keep its own order. Nodes that are 0, 1, 2 and so on have no names."""
    place = {node: at for at, node in enumerate(graph)}
    ends = [(place[one], place[two]) for one, two in graph.edges()]
    nodes, edges = (
        _by_attribute([x[-1] for x in items(data=True)]) for items in (graph.nodes, graph.edges)
    )
    if list(place) != list(range(len(place))):
        nodes |= {"symbol": nodes.get("symbol", nodes["name"])} if "name" in nodes else {}
        nodes["name"] = list(place)
    if "prize" in nodes:
        nodes["prize"] = [prize or 0.0 for prize in nodes["prize"]]
    return with_attributes(len(place), ends, graph.is_directed(), nodes, edges, {})


def _by_attribute(items: list[dict[Any, Any]]) -> dict[str, Any]:
    names = dict.fromkeys(name for item in items for name in item)
    return {str(name): [item.get(name) for item in items] for name in names}


def _from_sparse(matrix: Any) -> Network:
    """Take each entry as a cost, as scipy does. A symmetric matrix is undirected."""
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"a matrix of a network must be square, not of shape {matrix.shape}")
    rows = matrix.tocsr().astype(np.float64)
    rows.sum_duplicates()
    stored = rows.copy()
    stored.data[:] = 1  # A stored zero is an edge that costs nothing.
    entries, is_symmetric = rows.tocoo(), not (rows != rows.T).nnz and not (stored != stored.T).nnz
    tail, head, costs = entries.row.astype(np.int32), entries.col.astype(np.int32), entries.data
    if not is_symmetric and ((tail <= head).all() or (tail >= head).all()):
        raise InputError(
            "the matrix fills only one triangle, so its edges may be directed or not; give "
            "matrix + matrix.T, or a directed graph"
        )
    kept = (tail < head) if is_symmetric else (tail != head)
    edges = {} if (costs == 1).all() else {"cost": costs[kept]}
    directed = np.full(kept.sum(), not is_symmetric)
    return Network(rows.shape[0], tail[kept], head[kept], directed, None, {}, edges)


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
