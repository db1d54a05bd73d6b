"""What a caller's graph holds, and its reading passes over."""

import re
from collections.abc import Mapping
from numbers import Real
from typing import Any

from .costs import weight_title

_NO_WEIGHTS = frozenset({"name", "id", "entrez", "directed", "sign"})


def unused_numbers(attributes: Mapping[str, Any], wanted: str) -> list[str]:
    """The attributes that hold numbers, unless there is the `wanted` one."""
    if wanted in attributes or (wanted == "cost" and weight_title(attributes)):
        return []
    return [t for t, values in attributes.items() if t not in _NO_WEIGHTS and _are_numbers(values)]


def _are_numbers(values: Any) -> bool:
    if (dtype := getattr(values, "dtype", None)) is not None and dtype.kind != "O":
        return dtype.kind in "iuf"
    first = next((value for value in values if value is not None), None)
    if isinstance(first, str):  # A table may have been read as text. Whole numbers may be ids.
        return bool(re.fullmatch(r"-?\d*\.\d+([eE][-+]?\d+)?", first))
    return isinstance(first, Real) and not isinstance(first, bool)
