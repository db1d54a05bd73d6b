"""The costs of edges, from whichever column or attribute states them. Files share these rules."""

import re
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Floats
from ..base.errors import InputError
from ..base.names import plain

LEAST_COST = 0.01  # Free edges would let a forest grow without bound.
ROUNDING = 1.05  # Fitted confidences overshoot: iRefIndex, as Omics Integrator has it, by 2%.

COSTS = ("cost", "costs", "edgecost")
LENGTHS = ("distance", "length")  # costs, unless there is also a confidence
CONFIDENCES = (
    *("combinedscore", "confidence", "confidencescore", "confidencevalue", "miscore", "score"),
    *("prob", "probability", "reliability", "stringdbscore"),
)
WEIGHTS = ("weight", "edgeweight")  # To some programs these are strengths, and to others lengths.
WEIGHT_TITLES = COSTS + CONFIDENCES + LENGTHS + WEIGHTS


_NO_WEIGHTS = frozenset({"name", "id", "entrez", "directed", "sign", "SUID", "key"})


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


def costs_of_confidences(scores: Floats, conversion: str) -> Floats:
    costs = -np.log(np.maximum(scores, 1e-3)) if conversion == "log" else 1 - scores
    return np.maximum(costs, LEAST_COST)


def weight_title(attributes: Mapping[str, Any]) -> str | None:
    """Find the attribute that says what the edges cost, or how reliable they are."""
    if "cost" in attributes:
        return "cost"
    own = {plain(name): name for name in reversed([*attributes])}
    return next((own[name] for name in WEIGHT_TITLES if name in own), None)


def stated_costs(attributes: Mapping[str, Any]) -> Any:
    """Give the costs that a graph's attributes state, or None."""
    if (name := weight_title(attributes)) is None or plain(name) in COSTS + LENGTHS:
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
