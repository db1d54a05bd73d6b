"""R's values as bytes. `r_bridge/R/wire.R` is the other end.

A value is its type, its length, its elements, and then a count of attributes, each a name and a
value. Numbers are little-endian. Texts are UTF-8, each ended by a NUL, after their flags for NA.
"""

import io
import os
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Flags, Floats
from ..base.errors import InputError
from ..graph.network import Network, as_name, plain_columns
from ..graph.objects import network_of, with_attributes

_NULL, _LOGICAL, _INTEGER, _DOUBLE, _TEXT, _RAW, _LIST = range(7)
_NA_INTEGER = -(2**31)
_NA_DOUBLE = np.array(0x7FF00000000007A2, "<u8").view("<f8")


@dataclass(frozen=True, eq=False)
class RGraph:
    """An igraph object of R's."""

    network: Network
    is_directed: bool
    attributes: Mapping[str, Any]

    def to_igraph(self) -> Any:
        import igraph

        network = self.network
        return igraph.Graph(
            network.size,
            np.column_stack([network.tail, network.head]).tolist(),
            self.is_directed,
            dict(self.attributes),
            plain_columns(network.node_attributes),
            plain_columns(network.edge_attributes),
        )


def decode(data: bytes) -> Any:
    """Read a value. A vector of one is a scalar, unless named, a column, or marked by `I()`."""
    return unboxed(*_read(io.BytesIO(data)))


def _numbers(stream: io.BytesIO, count: int, dtype: str = "<i4") -> Any:
    return np.frombuffer(stream.read(count * np.dtype(dtype).itemsize), dtype)


def _read(stream: io.BytesIO) -> tuple[Any, dict[str, Any]]:
    kind, length = _numbers(stream, 2).tolist()
    values: Any = None
    if kind in (_LOGICAL, _INTEGER):
        numbers = _numbers(stream, length)
        values = numbers.astype(np.bool_ if kind == _LOGICAL else np.int64)
        values = with_missing(values, numbers == _NA_INTEGER)
    elif kind == _DOUBLE:
        values = without_traps(_numbers(stream, length, "<f8"))
    elif kind == _TEXT:
        missing = _numbers(stream, length) != 0
        values = np.array(stream.read(_numbers(stream, 1)[0]).decode().split("\0")[:-1], object)
        values[missing] = None
    elif kind == _RAW:
        values = stream.read(length)
    elif kind == _LIST:
        values = [_read(stream) for _ in range(length)]
    pairs = [(_read(stream)[0][0], _read(stream)[0]) for _ in range(_numbers(stream, 1)[0])]
    return interpreted(values, dict(pairs)), dict(pairs)


def with_missing(values: Any, missing: Flags) -> Any:
    if missing.any():
        values = pd.array(values)
        values[missing] = pd.NA
    return values


def without_traps(values: Floats) -> Floats:
    """Replace R's NA, which would trap in arithmetic, by a plain NaN."""
    return np.where(np.isnan(values), np.nan, values)


def interpreted(values: Any, attributes: Mapping[str, Any]) -> Any:
    """Give what a vector stands for. The elements of a list come with their own attributes."""
    classes, names = list(attributes.get("class", ())), attributes.get("names")
    if "data.frame" in classes:
        rows = attributes["row.names"]
        frame = pd.DataFrame(
            {at: _column(column) for at, (column, _) in enumerate(values)}, range(len(rows))
        ).set_axis([] if names is None else list(names), axis=1)
        numbered = rows.dtype != object and np.array_equal(rows, np.arange(1, len(rows) + 1))
        return frame if numbered else frame.set_axis(rows)
    if isinstance(values, list):
        items = [unboxed(*item) for item in values]
        if names is None:
            return items
        if len(set(names)) < len(names) or not all(names):
            raise InputError("a list with names needs a distinct name for every element")
        named = dict(zip(names, items, strict=True))
        return graph_of(**named) if "pcst_graph" in classes else named
    if "factor" in classes:
        codes = pd.Series(values).fillna(0).to_numpy(np.int64) - 1
        values = pd.Categorical.from_codes(codes, attributes["levels"], "ordered" in classes)
    if "dim" in attributes and len(attributes["dim"]) > 1:
        return np.asarray(values).reshape(attributes["dim"], order="F")
    if names is None:
        return values
    series = pd.Series(_column(values), names)
    if "pcst_prizes" in classes:
        series.name, series.attrs = "prize", {"measured": attributes.get("measured")}
    return series


def _column(values: Any) -> Any:
    if isinstance(values, list):
        return pd.Series(values, dtype=object).array
    return pd.array(values, "string") if values.dtype == object else values


def unboxed(values: Any, attributes: Mapping[str, Any]) -> Any:
    is_vector = isinstance(values, np.ndarray | pd.api.extensions.ExtensionArray)
    if not is_vector or values.shape != (1,) or "AsIs" in list(attributes.get("class", ())):
        return values
    (value,) = values.tolist()
    return np.nan if pd.isna(value) else value  # None is NULL, which would ask for a default.


def graph_of(ends: Any, directed: bool, nodes: Any, edges: Any, attributes: Any) -> RGraph:
    of_nodes, of_edges = ({k: column.array for k, column in t.items()} for t in (nodes, edges))
    own = attributes or {}
    return RGraph(
        with_attributes(len(nodes), ends - 1, directed, of_nodes, of_edges, own), directed, own
    )


def _graph(network: Network, is_directed: bool, attributes: Mapping[str, Any]) -> bytes:
    edges = range(len(network.tail))
    parts = {
        "ends": np.column_stack([network.tail, network.head]) + 1,
        "directed": is_directed,
        "nodes": pd.DataFrame(dict(network.node_attributes), range(network.size), dtype=object),
        "edges": pd.DataFrame(dict(network.edge_attributes), edges, dtype=object),
        "attributes": attributes,
    }
    kept = {"names": list(parts), "class": "pcst_graph"}
    return _list([encode(part) for part in parts.values()], **kept)


def encode(value: Any) -> bytes:
    igraph = sys.modules.get("igraph")
    if value is None:
        return _packed(_NULL, 0, b"")
    if isinstance(value, str):
        return _texts([value], np.zeros(1, np.bool_))
    if isinstance(value, bytes):
        return _packed(_RAW, len(value), value)
    if isinstance(value, pd.DataFrame):
        return _frame(value)
    if isinstance(value, Mapping):
        return _list([encode(item) for item in value.values()], names=[*map(str, value)])
    if igraph and isinstance(value, igraph.Graph):
        return _graph(
            network_of(value), value.is_directed(), {k: value[k] for k in value.attributes()}
        )
    if isinstance(value, Network):  # It came from R.
        return _graph(value, bool(value.directed.any()), {"notes": ""} if value.is_read else {})
    if isinstance(value, pd.Series) and not isinstance(value.index, pd.RangeIndex):
        kept = {"measured": value.attrs.get("measured"), "class": ["pcst_prizes", "numeric"]}
        kept = kept if "measured" in value.attrs else {}
        return _vector(value, names=[*map(as_name, value.index)], **kept)
    if isinstance(value, np.ndarray) and value.ndim > 1:
        return _vector(value.ravel(order="F"), dim=value.shape)
    if isinstance(value, os.PathLike):
        return _vector([os.fspath(value)])
    if pd.api.types.is_scalar(value):
        return _vector([value])
    if not pd.api.types.is_list_like(value):
        raise InputError(f"R has no counterpart of {type(value).__name__}")
    return _vector(value)


def _ints(*numbers: int) -> bytes:
    return np.array(numbers, "<i4").tobytes()


def _packed(kind: int, length: int, payload: bytes, **attributes: Any) -> bytes:
    pairs = [encode(name) + encode(value) for name, value in attributes.items()]
    return b"".join([_ints(kind, length), payload, _ints(len(pairs)), *pairs])


def _list(items: list[bytes], **attributes: Any) -> bytes:
    return _packed(_LIST, len(items), b"".join(items), **attributes)


def _vector(values: Any, **attributes: Any) -> bytes:
    if isinstance(values, list) and values and all(isinstance(item, str) for item in values):
        return _texts(values, np.zeros(len(values), np.bool_), **attributes)
    series = pd.Series(values, dtype=None if hasattr(values, "dtype") else object)
    if isinstance(series.dtype, pd.CategoricalDtype):
        attributes["levels"] = [*map(as_name, series.cat.categories)]
        attributes["class"] = ["ordered", "factor"] if series.cat.ordered else ["factor"]
        series = series.cat.codes.astype("Int64").mask(series.isna()) + 1
    missing = series.isna().to_numpy()
    kind = pd.api.types.infer_dtype(series[~missing] if series.dtype == object else series)
    if kind in ("mixed", "mixed-integer", "bytes"):
        return _list([encode(item) for item in series], **attributes)
    if kind in ("boolean", "integer", "floating", "mixed-integer-float"):
        numbers = np.zeros(len(series))
        numbers[~missing] = series[~missing]
        if "float" in kind or np.abs(numbers).max(initial=0) >= 2**31:
            payload = np.where(missing, _NA_DOUBLE, numbers).astype("<f8").tobytes()
            return _packed(_DOUBLE, len(series), payload, **attributes)
        payload = np.where(missing, _NA_INTEGER, numbers).astype("<i4").tobytes()
        kind_of_r = _LOGICAL if kind == "boolean" else _INTEGER
        return _packed(kind_of_r, len(series), payload, **attributes)
    return _texts(series.astype(object).to_numpy(na_value="").tolist(), missing, **attributes)


def _texts(items: list[Any], missing: Flags, **attributes: Any) -> bytes:
    text = "\0".join([*map(str, items), ""]).encode()
    if text.count(0) != len(items):
        raise InputError("R's texts cannot hold a NUL character")
    payload = missing.astype("<i4").tobytes() + _ints(len(text)) + text
    return _packed(_TEXT, len(items), payload, **attributes)


def _frame(frame: pd.DataFrame) -> bytes:
    if isinstance(frame.index, pd.RangeIndex) or not frame.index.is_unique:
        frame = frame.reset_index(drop=isinstance(frame.index, pd.RangeIndex))
        rows: Any = np.arange(1, len(frame) + 1)
    else:
        rows = frame.index.to_numpy() if frame.index.dtype.kind == "i" else [*map(str, frame.index)]
    attributes = {"names": [*map(str, frame)], "class": "data.frame", "row.names": rows}
    return _list([_vector(column) for _, column in frame.items()], **attributes)
