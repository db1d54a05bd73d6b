"""The experiment that a Series of prizes keeps behind it, and how it is got back."""

from collections import defaultdict
from typing import Any, Self

import numpy as np
import pandas as pd

from ...graph.network import plain_list, taken
from . import Experiment

_KEPT = ("tested", "effect", "raw_p", "adjusted_p", "changes", "directions")


class MeasuredRows(dict[str, list[Any]]):
    """An experiment as columns of plain values, which a Series of prizes keeps in its `attrs`."""

    def __deepcopy__(self, memo: Any) -> Self:
        return self  # pandas copies the attrs in every operation.


def measured_rows(experiment: Experiment, order: list[int]) -> MeasuredRows:
    parts: dict[str, Any] = {"id": experiment.ids, "column": experiment.columns}
    parts["covariate"] = experiment.covariates
    parts["field"] = {name: x for name in _KEPT if (x := getattr(experiment, name)) is not None}
    return MeasuredRows(
        (f"{kind} {name}", plain_list(taken(values, np.array(order))))
        for kind, part in parts.items()
        for name, values in part.items()
    )


def remembered(given: Any, hits: Experiment) -> Experiment | None:
    """Give the experiment behind prizes, with a row for each, unless the genes were renamed."""
    if hits.ready_prize is None or not (kept := getattr(given, "attrs", {}).get("measured")):
        return None
    frame = pd.DataFrame({name: pd.Series(values) for name, values in kept.items()})
    if pd.Index(hits.names).isin(known := frame.iloc[:, 0]).mean() <= 0.5:
        return None
    new = pd.DataFrame({known.name: pd.Index(hits.names).difference(pd.Index(known))})
    frame, parts = pd.concat([frame, new], ignore_index=True), defaultdict[str, Any](dict)
    for header, values in frame.items():
        kind, _, name = str(header).partition(" ")
        is_number = kind in ("field", "covariate") or values.dtype.kind == "f"
        parts[kind][name] = (
            values.to_numpy(float, na_value=np.nan) if is_number else values.astype("string")
        )
    ids = {label: names.fillna("").tolist() for label, names in parts["id"].items()}
    numbers = parts["field"]
    numbers |= {"sign": numbers.pop("directions", None), "tested": numbers["tested"] != 0}
    shown = pd.DataFrame(parts["column"], frame.index)
    return Experiment(hits.origin, ids, shown, covariates=parts["covariate"], **numbers)
