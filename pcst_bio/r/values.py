"""Results and arguments, as R holds them. Positions count from 1 there."""

from collections.abc import Callable
from dataclasses import fields, is_dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_numeric_dtype

from ..base.errors import InputError
from ..compare.result import Comparison
from ..graph.network import plain_list
from ..graph.objects import network_of
from ..read.wire import RGraph
from ..results.batch import Batch
from ..results.writing import TABLES
from ..steiner.solution import Solution
from .saving import result_of, state_of

_NODE_ARGUMENTS = ("terminals", "root", "roots", "seeds", "sources", "immune")
_GRAPHS = ("graph", "network")
_MOST_NUMBERED = 10_000_000
_POSITIONS = ("node_ids", "edge_ids", "roots")
_PARTS = (
    "objective",
    "lower_bound",
    "gap",
    "converged",
    "iterations",
    "settings",
    "fields",
    "notes",
    "p_value",
)


def for_r(value: Any, state: dict[str, Any] | None = None) -> Any:
    """A result becomes a dict with its R class, and a `state` that `for_python` restores."""
    if isinstance(value, Solution | Batch | Comparison):
        state = state or state_of(value)
    if isinstance(value, Comparison):
        told = {"conditions": value.conditions, "notes": value.notes, "printed": repr(value)}
        return {"class": "pcst_comparison", "state": state, "parts": value.tables | told}
    if isinstance(value, Batch):
        runs = {name: for_r(run, {"run": name}) for name, run in value.results.items()}
        parts = {"table": value.table, "nodes": _from_one(value.nodes), "failures": value.failures}
        parts |= {
            name: _from_one(getattr(value, name))
            for name in ("core", "particular", "verdicts", "p_value")
        }
        parts = {"results": runs, **parts, "printed": repr(value)}
        return {"class": "pcst_batch", "state": state, "parts": parts}
    if isinstance(value, Solution):
        names = (*_POSITIONS, *_PARTS, *TABLES)
        parts = {name: _from_one(getattr(value, name, None)) for name in names}
        parts |= {name: parts[name] + 1 for name in _POSITIONS if parts[name] is not None}
        parts["printed"] = None if parts["modules"] is None else repr(value)
        return {"class": "pcst_forest", "state": state, "parts": parts, "graph": value.to_igraph()}
    if isinstance(value, np.ndarray) and value.dtype.kind == "c":
        return {"real": value.real, "imaginary": value.imag}
    if is_dataclass(value):
        known = [*(each.name for each in fields(value)), *dir(type(value))]
        parts = {name: getattr(value, name) for name in known if not name.startswith("_")}
        parts = {k: _counted_from_one(k, v) for k, v in parts.items() if not callable(v)}
        return {"class": "pcst_analysis", "state": {"title": repr(value)}, "parts": parts}
    return value


def _counted_from_one(name: str, value: Any) -> Any:
    """-1, for no parent or for never, is NA."""
    if name in ("node_ids", "labels", "exemplars", "parents", "times"):
        return pd.arrays.IntegerArray(value + (name != "times"), value < 0)
    return _from_one(value)


def _from_one(value: Any) -> Any:
    if isinstance(value, pd.DataFrame) and value.index.name in ("node", "edge"):
        return value.set_axis(pd.Index(value.index.to_numpy() + 1))
    return value


def _is_state(value: Any) -> bool:
    is_versioned = isinstance(value, dict) and "version" in value
    return is_versioned and isinstance(value.get("folder", value.get("pickle")), bytes)


def for_python(value: Any) -> Any:
    if isinstance(value, RGraph):
        return value.to_igraph()
    return _inside(value, for_python)


def as_arguments(given: dict[str, Any]) -> dict[str, Any]:
    arguments = _argument(given)
    graphs = ("data",) if str(arguments.get("metric")) == "graph" else _GRAPHS
    arguments |= {name: _graph(arguments[name]) for name in graphs if name in arguments}
    graph = arguments.get("graph", arguments.get("network"))
    is_numbered = (
        isinstance(graph, pd.DataFrame) and graph.dtypes.iloc[:1].map(is_numeric_dtype).any()
    )
    nodes = {name: arguments[name] for name in _NODE_ARGUMENTS if name in arguments}
    if isinstance(roots := nodes.get("roots"), pd.Series):
        nodes["roots"] = _roots(roots, arguments.get("signed"))
    return arguments | {name: _from_zero(value, name, is_numbered) for name, value in nodes.items()}


def _graph(given: Any) -> Any:
    """A matrix of edges, or a list of pairs, counts its nodes from 1, as igraph does in R."""
    if isinstance(given, dict):
        return {name: _graph(each) for name, each in given.items()}
    is_pairs = isinstance(given, list) and given and all(np.shape(p) == (2,) for p in given)
    ends = np.array(given) if is_pairs else given
    if not isinstance(ends, np.ndarray) or ends.shape[1:] != (2,) or not len(ends):
        return given
    if ends.dtype.kind in "OU":
        return pd.DataFrame(ends, columns=["from", "to"])
    if ends.dtype.kind != "i" or ends.min() < 1 or ends.max() > _MOST_NUMBERED:
        raise InputError(
            "a matrix of edges holds the nodes' ids, which count from 1. If yours count from 0, "
            "add 1 to the matrix. If they are names, such as Entrez ids, give them as text or in a "
            "data frame"
        )
    return _argument(RGraph(network_of(ends - 1), False, {}))


def _roots(roots: pd.Series, is_signed: Any) -> list[Any]:
    """which() names its ids too, so a 1 among other numbers could be a state or an id."""
    numbers = {value for name, value in roots.items() if name and not isinstance(value, str)}
    if is_signed and numbers & {1, -1} and numbers - {1, -1}:
        raise InputError(
            "the named numbers in roots could be states or ids. Give states as in "
            'c(EGFR = "up"), and ids without names, by unname()'
        )
    return [_root(*each, is_signed) for each in roots.items()]


def _root(name: Any, value: Any, is_signed: Any) -> Any:
    """As in c(EGFR = "down", "TNF"). Any other name in the vector is only a label."""
    is_state = value in ("up", "down") or (is_signed and value in (1, -1))
    state = {1: "up", -1: "down"}.get(value, value)
    return f"{name}={state}" if is_state and isinstance(name, str) and name else value


def _from_zero(nodes: Any, name: str, names_are_numbers: Any) -> Any:
    if isinstance(nodes, list | np.ndarray | pd.Series):
        return [_from_zero(_argument(node), name, names_are_numbers) for node in plain_list(nodes)]
    if isinstance(nodes, bool):
        raise InputError(f"{name} takes ids or names; which() makes ids of TRUE and FALSE")
    if isinstance(nodes, int) and names_are_numbers:
        raise InputError(
            f"the table's nodes are named by numbers, so give {name} as text: '{nodes}'"
        )
    return nodes - 1 if isinstance(nodes, int) else nodes


def _argument(value: Any) -> Any:
    """R's users write 3 for the integer 3L. A graph needs no igraph object on this side."""
    if isinstance(value, RGraph):
        numbers = [str(node) for node in range(1, value.network.size + 1)]
        return replace(value.network, names=value.network.names or numbers)

    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 2**53 else value
    if isinstance(value, np.ndarray) and value.dtype.kind == "f":
        is_whole = (np.abs(value) < 2**53).all() and (value == value.round()).all()
        return value.astype(np.int64) if is_whole else value
    if isinstance(value, np.ndarray | pd.api.extensions.ExtensionArray):
        is_kept = isinstance(value, np.ndarray) and (value.dtype != object or value.ndim > 1)
        return value if is_kept else plain_list(value)
    return _inside(value, _argument)


def _inside(value: Any, convert: Callable[[Any], Any]) -> Any:
    """Convert the items of a list or a dict. A saved result is opened."""
    if _is_state(value):
        return result_of(value, _argument)
    if isinstance(value, dict):
        return {name: convert(item) for name, item in value.items()}
    return [*map(convert, value)] if isinstance(value, list) else value
