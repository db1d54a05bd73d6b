"""What a caller gives for nodes and edges: lists of them, prizes, and costs or confidences.

A string is a name, and an integer is a position. Files follow the same rules for costs.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Flags, Floats, Longs
from ..base.errors import InputError, some
from ..base.messages import in_r_or, warn_caller
from ..base.names import plain
from .network import Network, as_name, first_number, flags_at, required_by_file

LEAST_COST = 0.01  # Free edges would let a forest grow without bound.
ROUNDING = 1.05  # Fitted confidences overshoot: iRefIndex, as Omics Integrator has it, by 2%.

COSTS = ("cost", "costs", "edgecost")
LENGTHS = ("distance", "length")  # costs, unless there is also a confidence
CONFIDENCES = (
    *("combinedscore", "confidence", "confidencescore", "confidencevalue", "miscore", "score"),
    *("prob", "probability", "reliability", "stringdbscore"),
)
WEIGHTS = ("weight", "edgeweight")  # To some programs these are strengths, and to others lengths.
WEIGHT_NAMES = COSTS + CONFIDENCES + LENGTHS + WEIGHTS


_NO_WEIGHTS = frozenset({"name", "id", "entrez", "directed", "sign", "SUID", "key"})


def unused_numbers(attributes: Mapping[str, Any], wanted: str) -> list[str]:
    """The attributes that hold numbers, unless there is the `wanted` one."""
    if wanted in attributes or (wanted == "cost" and weight_name(attributes)):
        return []
    return [t for t, values in attributes.items() if t not in _NO_WEIGHTS and _are_numbers(values)]


def _are_numbers(values: Any) -> bool:
    if (dtype := getattr(values, "dtype", None)) is not None and dtype.kind != "O":
        return dtype.kind in "iuf"
    first = next((value for value in values if value is not None), None)
    if isinstance(first, str):  # A table may have been read as text. Whole numbers may be ids.
        return bool(re.fullmatch(r"-?\d*\.\d+([eE][-+]?\d+)?", first))
    return isinstance(first, Real) and not isinstance(first, bool)


def costs_of_confidences(scores: Floats, conversion: str) -> Floats:
    costs = -np.log(np.maximum(scores, 1e-3)) if conversion == "log" else 1 - scores
    return np.maximum(costs, LEAST_COST)


def weight_name(attributes: Mapping[str, Any]) -> str | None:
    """Find the attribute that says what the edges cost, or how reliable they are."""
    if "cost" in attributes:
        return "cost"
    own = {plain(name): name for name in reversed([*attributes])}
    return next((own[name] for name in WEIGHT_NAMES if name in own), None)


def stated_costs(attributes: Mapping[str, Any]) -> Any:
    """Give the costs that a graph's attributes state, or None."""
    if (name := weight_name(attributes)) is None or plain(name) in COSTS + LENGTHS:
        return name and attributes[name]
    try:
        values = pd.to_numeric(pd.Series(attributes[name])).to_numpy(float, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise InputError(f"the edges' {name!r} must be numbers: {error}") from None
    if np.isnan(values).all() or (plain(name) in WEIGHTS and np.isin(values, (-1, 1)).all()):
        return None  # These are signs, or say nothing.
    if plain(name) in WEIGHTS:
        raise InputError(
            f"the edges' {name!r} may hold costs (low is reliable) or confidences (high is "
            "reliable); call it 'cost' or 'score'"
        )
    top = 1000 if plain(name) == "combinedscore" and np.nanmax(values) > 1 else 1
    if np.nanmax(values) > ROUNDING * top or (values < 0).any():
        raise InputError(
            f"the edges' {name!r} is a confidence, so it must be from 0 to {top:g}; scale it, or "
            "give each edge a 'cost'"
        )
    values = np.nan_to_num(values, nan=np.nanmin(values))
    return costs_of_confidences(np.minimum(values / top, 1), "linear")


def node_list(network: Network, nodes: Any, role: str) -> Longs:
    """Positions in the order given, each once. One name or position stands for a list of one."""
    if isinstance(nodes, dict) or getattr(nodes, "dtype", None) == np.bool_:
        raise InputError(f"list each {role} by name or position; np.flatnonzero does so for a mask")
    if isinstance(nodes, np.ndarray) and nodes.dtype.kind in "iu" and nodes.ndim == 1:
        for node in nodes[(nodes < 0) | (nodes >= network.size)]:
            node_position(network, node, role)
        found = integers = nodes
    else:
        if isinstance(nodes, str) or not isinstance(nodes, Iterable):
            nodes = [] if nodes is None else [nodes]
        items = list(nodes)
        found = np.array([node_position(network, node, role) for node in items], np.int64)
        integers = found[[isinstance(node, Integral) for node in items]]
    refuse_ids_as_positions(network, integers.tolist(), role)
    return pd.unique(found.astype(np.int64)) if len(found) > 1 else found.astype(np.int64)


def node_flags(network: Network, nodes: Any, role: str) -> Flags:
    """Which nodes are listed. A dict lists its keys."""
    listed = list(nodes) if isinstance(nodes, Mapping) else nodes
    return flags_at(network, node_list(network, listed, role))


def refuse_ids_as_positions(
    network: Network, positions: list[int], role: str, named: Callable[[str], bool] | None = None
) -> None:
    """Refuse an integer that may have been meant as an id such as Entrez's.

    `named` says whether a text names a node, for a caller that knows more names than the network.
    """
    if not positions or not (names := network.names):
        return
    terminals, root = required_by_file(network)
    if sorted(positions) in (terminals, [root]):  # They are the graph's own attributes.
        return
    typed = {str(at + first_number.get()): names[at] for at in positions}
    if not (others := {text: name for text, name in typed.items() if text != name}):
        return
    is_name = named or network.position.__contains__
    ambiguous = [text for text in others if is_name(text)]
    if not ambiguous and sum(map(str.isdecimal, names)) <= len(names) / 2:
        return
    text = (ambiguous or list(others))[0]
    raise InputError(
        f"the {role} {text} may be an id, or the position of the node {others[text]!r}; give it "
        f"as text: {text!r} or {others[text]!r}"
    )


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


def typical_cost(costs: Floats) -> float:
    paid = costs[costs > 0]
    return float(np.median(paid, overwrite_input=True)) if len(paid) else 1.0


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
            f"give a {in_r_or('named list', 'dict')} by name, or an array in the order of the nodes"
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
