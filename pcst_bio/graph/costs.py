"""The costs of edges, from whichever column or attribute states them. Files share these rules."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Floats
from ..base.errors import InputError, some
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


def costs_of_confidences(scores: Floats, conversion: str) -> Floats:
    costs = -np.log(np.maximum(scores, 1e-3)) if conversion == "log" else 1 - scores
    return np.maximum(costs, LEAST_COST)


def weight_title(attributes: Mapping[str, Any]) -> str | None:
    """Find the attribute that says what the edges cost, or how reliable they are."""
    own = {plain(title): title for title in reversed([*attributes])} | (
        {"cost": "cost"} if "cost" in attributes else {}
    )
    return next((own[title] for title in WEIGHT_TITLES if title in own), None)


def stated_costs(
    attributes: Mapping[str, Any],
    cost: str | None = None,
    score: str | None = None,
    top: float | None = None,
    conversion: str = "linear",
) -> Any:
    """Give the costs that a graph's attributes state, or None. `cost` or `score` may name one."""
    if (title := cost or score or weight_title(attributes)) is None or conversion == "unit":
        return None
    if title not in attributes:
        raise InputError(f"the graph has no edge attribute {title!r}, but {some([*attributes], 8)}")
    if cost or (not score and plain(title) in COSTS + LENGTHS):
        return attributes[title]
    try:
        values = pd.to_numeric(pd.Series(attributes[title])).to_numpy(float, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise InputError(f"the edges' {title!r} must be numbers: {error}") from None
    if np.isnan(values).all():
        return None
    if not score and plain(title) in WEIGHTS:
        if np.isin(values, (-1, 1)).all():  # These are signs, or say nothing.
            return None
        raise InputError(
            f"the edges' {title!r} may hold costs (low is reliable) or confidences (high is "
            "reliable); call it 'cost' or 'score'"
        )
    highest = np.nanmax(values, initial=0.0)
    top = top or (1000 if plain(title) == "combinedscore" and highest > 1 else 1)
    if highest > ROUNDING * top or (values < 0).any():
        raise InputError(
            f"the edges' {title!r} is a confidence, so it must be from 0 to {top:g}; scale it, or "
            "give each edge a 'cost'"
        )
    values = np.nan_to_num(values, nan=np.nanmin(values, initial=highest))
    return costs_of_confidences(np.minimum(values / top, 1), conversion)
