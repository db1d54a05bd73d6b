"""Prizes by name, which remember what else their table measured."""

from dataclasses import replace
from typing import Any, Self

import numpy as np
import pandas as pd

from ...base.arrays import Floats
from ...io.experiments import Experiment

_CHANGE, _DIRECTION = "log2_fold_change", "direction"
_MOST_ID_COLUMNS = 3


class MeasuredRows(dict[str, list[Any]]):
    """Columns of plain values, the Series' own names first. It is a Series' `attrs["measured"]`."""

    def __deepcopy__(self, memo: Any) -> Self:
        return self  # pandas copies the attrs in every operation.


def measured_rows(
    experiment: Experiment, directions: Floats | None, order: list[int]
) -> MeasuredRows:
    """Keep the ids, the change and the direction of every row that was tested."""
    rows = np.array(order)[experiment.tested[order]]
    ids = [*experiment.names.items()][:_MOST_ID_COLUMNS]
    numbers = {_CHANGE: experiment.changes, _DIRECTION: directions}
    return MeasuredRows(
        {label: [names[row] for row in rows] for label, names in ids}
        | {title: values[rows].tolist() for title, values in numbers.items() if values is not None}
    )


def rows_behind(table: Any, hits: Experiment) -> pd.DataFrame | None:
    """Give what a Series of prizes, or its frame, remembers, unless its genes have been renamed."""
    if "prize" not in hits.numbers or not (kept := getattr(table, "attrs", {}).get("measured")):
        return None
    rows = pd.DataFrame({title: pd.Series(values) for title, values in kept.items()})
    names = pd.Index(next(iter(hits.names.values())))
    return rows if names.isin(rows.iloc[:, 0]).mean() > 0.5 else None


def with_rows(hits: Experiment, prizes: Floats, rows: pd.DataFrame) -> tuple[Experiment, Floats]:
    """Put the prizes back among the measured genes. The other genes are no hits."""
    own, first = pd.Series(prizes, next(iter(hits.names.values()))), rows.columns[0]
    own = own.groupby(level=0).max()
    rows = pd.concat([rows, pd.DataFrame({first: own.index.difference(pd.Index(rows[first]))})])
    rows = rows.reset_index(drop=True)
    numbers = {t: rows.pop(t).to_numpy(float) for t in (_CHANGE, _DIRECTION) if t in rows}
    whole = replace(
        hits,
        names={str(label): names.fillna("").tolist() for label, names in rows.items()},
        columns=rows[[]],
        numbers={"sign": np.nan_to_num(numbers[_DIRECTION])} if _DIRECTION in numbers else {},
        changes=numbers.get(_CHANGE),
    )
    return whole, np.where(rows[first].duplicated(), np.nan, rows[first].map(own).astype(float))
