"""Which colour each gene has, and what the legend calls that."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_bool_dtype, is_numeric_dtype

from ...base.errors import InputError, some

# Blue and orange stay apart under every common kind of colour blindness.
_SIGNED = ("#1f5fa8", "#92bfe0", "#f7f7f7", "#fdbe73", "#c2570a")
_UNSIGNED = ("#fdf0d9", "#fdbe73", "#c2570a")
_CLASSES = ("#56b4e9", "#e69f00", "#009e73", "#f0e442", "#0072b2", "#d55e00", "#cc79a7", "#8c6d31")
INK, QUIET_INK, WHITE = "#1b1f24", "#565e69", "#ffffff"
OTHER_CLASSES, NO_VALUE = "#ffffff", "#d5d8dc"
STATE, LISTED = "state_in_words", "in_your_list"  # columns that only a view has
AGAINST = "against its measurement"
_STATES = {
    "up, as given": "#7f3b08",
    "up, as measured": "#d9700f",
    "up, inferred": "#fff3b0",
    "down, as given": "#0b2545",
    "down, as measured": "#1f5fa8",
    "down, inferred": "#d3ecd0",
    AGAINST: "#cc79a7",
}
# What a result from before version 0.3.0 has in place of a `measurement`, the best first.
_TITLES = {"log2_fold_change": "log2 fold change", "activity": "activity", "prize": "hit strength"}


@dataclass(frozen=True, eq=False)
class Colouring:
    """A ramp from `low` to `high`, or else a colour for each of the `classes`."""

    column: str
    title: str
    stops: tuple[str, ...] = ()
    low: float = 0.0
    high: float = 1.0
    is_log: bool = False
    is_clipped: bool = False  # whether any value lies beyond the ends
    classes: dict[str, str] = field(default_factory=dict)

    def colours(self, nodes: pd.DataFrame) -> list[str]:
        column = _values(nodes, self.column)
        if not self.stops:
            named = (None if pd.isna(value) else str(value) for value in column)
            return [NO_VALUE if x is None else self.classes.get(x, OTHER_CLASSES) for x in named]
        values = _numbers(column, self.is_log)
        shades = self.ramp(np.nan_to_num(values))
        return [NO_VALUE if np.isnan(v) else c for v, c in zip(values, shades, strict=True)]

    def ramp(self, values: Any) -> list[str]:
        stops = np.array([list(bytes.fromhex(stop[1:])) for stop in self.stops])
        at = np.linspace(self.low, self.high, len(stops))
        mixed = np.column_stack([np.interp(values, at, part) for part in stops.T])
        return ["#" + bytes(row).hex() for row in mixed.round().astype(int).tolist()]


def colouring_of(
    nodes: pd.DataFrame, column: str | None = None, quantity: str | None = None
) -> Colouring:
    """Colour by a column, or else by the measurement, which is of the `quantity`."""
    titles = {"measurement": quantity} if quantity else {}
    titles |= {LISTED: "in your list", **_TITLES}
    if column is None:
        known = (at for at in titles if at in nodes and nodes[at].notna().any())
        column = next(
            (at for at in known if at != "activity" or "leading_targets" in nodes), "prize"
        )
    elif not isinstance(column, str) or column not in nodes:
        raise InputError(f"the nodes have no column {column!r}, but {some([*nodes], 40)}")
    values, title = _values(nodes, column), titles.get(column, column)
    if column == STATE:
        return Colouring(column, "state", classes=_STATES)
    if column == LISTED:
        return Colouring(column, title, classes={"yes": _UNSIGNED[1], "no": _SIGNED[2]})
    if column in ("module", "tree") or is_bool_dtype(values) or not is_numeric_dtype(values):
        counts = values.dropna().astype(str).value_counts().sort_index()
        commonest = counts.sort_values(ascending=False, kind="stable").index[: len(_CLASSES)]
        ordered = sorted(commonest, key=lambda name: (len(name) if name.isdigit() else 0, name))
        return Colouring(column, title, classes=dict(zip(ordered, _CLASSES, strict=False)))
    # Such as p-values, which a linear ramp would show all alike.
    is_log = bool(values.dropna().between(0, 1).all() and values[values > 0].lt(1e-4).any())
    is_log &= column not in titles
    numbers = _numbers(values, is_log)
    sizes = np.abs(numbers[np.isfinite(numbers)])
    high = float(f"{np.quantile(sizes, 0.95) or sizes.max():.2g}") if sizes.any() else 1.0
    is_signed = title == "log2 fold change" or "activity" in title or (numbers < 0).any()
    stops, low = (_SIGNED, -high) if is_signed else (_UNSIGNED, 0.0)
    title = f"-log10 {title}" if is_log else title
    return Colouring(column, title, stops, low, high, is_log, bool((np.abs(numbers) > high).any()))


def _values(nodes: pd.DataFrame, column: str) -> "pd.Series[Any]":
    """Read a column, where a prize of 0 is no measurement and whole numbers may be kept as text."""
    values = nodes[column]
    if values.dtype == "string" and values.str.fullmatch(r"\d{1,15}").all() and column != "name":
        return values.astype("Int64")
    return values.where(values != 0) if column == "prize" else values


def _numbers(column: "pd.Series[Any]", is_log: bool) -> Any:
    values = column.to_numpy(float, na_value=np.nan)
    return -np.log10(values.clip(1e-300)) if is_log else values


def ink_on(fill: str) -> str:
    """Choose dark or white text, whichever has the higher contrast."""
    red, green, blue = ((part / 255) ** 2.2 for part in bytes.fromhex(fill[1:]))
    return INK if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.24 else "#ffffff"
