"""A result's own objects as bytes, so that R can go on working with its problem and network.

Only the version that wrote them can read them. Unlike a pickle they hold data alone: reading fills
in our own records and calls nothing. They are one line of JSON, and then the arrays.
"""

import json
from dataclasses import is_dataclass
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..graph.network import plain_list

_PLAIN = frozenset({type(None), bool, int, float, str})
_LISTS = {"list": list, "tuple": tuple, "set": set, "frozenset": frozenset}
_HOMES = tuple(
    f"pcst_bio.{at}."
    for at in "graph read match prizes model assess results options steiner study".split()
)


def _is_record(kind: Any) -> bool:
    is_ours = isinstance(kind, type) and kind.__module__.startswith(_HOMES)
    return is_ours and (is_dataclass(kind) or hasattr(kind, "_fields"))


def _parts(value: Any) -> tuple[str, Any]:
    """Its kind, and what it is made of."""
    kind = type(value)
    if _is_record(kind):
        own = value._asdict() if hasattr(kind, "_fields") else vars(value)
        own = {k: v for k, v in own.items() if not isinstance(getattr(kind, k, 0), cached_property)}
        return "record", [kind.__module__, kind.__name__, own]
    if kind in _LISTS.values():
        return kind.__name__, value
    if isinstance(value, dict):
        return "dict", [[*value], [*value.values()]]
    if isinstance(value, Path):
        return "path", [str(value)]
    if isinstance(value, pd.DataFrame):
        return "frame", [value.index, [*value], [column.array for _, column in value.items()]]
    if isinstance(value, pd.Series):
        return "series", [value.array, value.index]
    if isinstance(value, pd.Index):
        return "index", [value.array, value.name]
    if kind is pd.arrays.NumpyExtensionArray:
        return "same", [value.to_numpy()]
    if isinstance(value, np.ndarray):
        return "objects", [[*value.ravel()], value.shape]
    if isinstance(value, pd.api.extensions.ExtensionArray):
        return "column", [plain_list(value), str(value.dtype)]
    raise TypeError(f"a {kind.__name__} cannot be kept")


def snapshot_of(result: Any) -> bytes:
    """Raises TypeError if a caller's graph brought objects of its own."""
    entries: list[Any] = []
    arrays = bytearray()
    seen: dict[int, tuple[Any, list[int]]] = {}  # Holding each value keeps its id from reuse.

    def put(value: Any) -> Any:
        value = value.item() if isinstance(value, np.generic) else value
        if type(value) in _PLAIN:
            return value
        if id(value) not in seen:
            if type(value) is bytes or (type(value) is np.ndarray and value.dtype != object):
                array = np.frombuffer(value, np.uint8) if isinstance(value, bytes) else value
                kind, parts = type(value).__name__, [array.dtype.str, array.shape, len(arrays)]
                arrays.extend(array.tobytes())
            else:
                kind, parts = _parts(value)
                parts = [*parts] if {*map(type, parts)} <= _PLAIN else [*map(put, parts)]
            seen[id(value)] = value, [len(entries)]
            entries.append([kind, parts])
        return seen[id(value)][1]

    put(result)
    return json.dumps(entries, separators=(",", ":")).encode() + b"\n" + arrays


def _record(module: str, name: str, own: dict[str, Any]) -> Any:
    kind = getattr(import_module(module), name) if module.startswith(_HOMES) else None
    if kind is None or not _is_record(kind):
        raise TypeError(f"{module}.{name} is no record of ours")
    if issubclass(kind, tuple):
        return kind(**own)
    record = object.__new__(kind)
    vars(record).update(own)
    return record


_BUILD: dict[str, Any] = {
    "record": _record,
    "dict": lambda keys, values: dict(zip(keys, values, strict=True)),
    "path": Path,
    "frame": lambda index, titles, columns: pd.DataFrame(
        {t: pd.Series(c, index, c.dtype) for t, c in zip(titles, columns, strict=True)}, index
    ),
    "series": pd.Series,
    "index": lambda values, name: pd.Index(values, name=name),
    "same": lambda array: array,
    "objects": lambda values, shape: np.fromiter(values, object, len(values)).reshape(shape),
    "column": lambda values, kind: pd.array(values, dtype=kind),
}


def from_snapshot(data: bytes) -> Any:
    text, _, arrays = data.partition(b"\n")
    made: list[Any] = []
    for kind, parts in json.loads(text):
        if kind in ("ndarray", "bytes"):
            dtype, shape, start = parts
            array = np.frombuffer(arrays, dtype, int(np.prod(shape)), start).reshape(shape)
            made.append(array.tobytes() if kind == "bytes" else array.copy())
            continue
        values = [made[part[0]] if isinstance(part, list) else part for part in parts]
        made.append(_LISTS[kind](values) if kind in _LISTS else _BUILD[kind](*values))
    return made[-1]
