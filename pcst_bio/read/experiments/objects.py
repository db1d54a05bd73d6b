"""Experiments as callers give them: files, DataFrames, numbers by name, lists and prizes."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any, Self

import numpy as np
import pandas as pd

from ...base.caller import flag
from ...base.errors import InputError
from ...base.names import plain
from ...base.notes import Notes
from ...graph.network import as_name, plain_list, taken
from ...options.reading import TableOptions
from .. import headers as titles
from ..source import Source, source_of
from . import Experiment, read_experiment
from .guessing import other_reading

_WHOLE_TABLE = 1000  # genes. Fewer numbers around 1 are more likely prizes than ratios.
_KEPT = ("tested", "effect", "raw_p", "adjusted_p", "changes", "directions")


def load_experiment(
    given: Any, options: TableOptions, notes: Notes, *, has_signs: bool, wants_raw_p: bool
) -> Experiment:
    """Read an experiment from a file, or from any object that stands for a table."""
    source = source_of(given, "the table", notes, options.encoding)
    if source.value is not None:
        source = _as_table(source, options, has_signs=has_signs, wants_raw_p=wants_raw_p)
        options = replace(options, table_separator="tab", table_header=True)
    return read_experiment(source, options, wants_raw_p=wants_raw_p)


def _as_table(
    source: Source, options: TableOptions, *, has_signs: bool, wants_raw_p: bool
) -> Source:
    """Make a DataFrame of any other value, with a column for an index that may name the genes."""
    given = source.value
    options.warn_of_idle(
        source.notes,
        f"{source.path.name} is not a table of text",
        "table_separator",
        "table_header",
    )
    if isinstance(given, pd.DataFrame):
        names = ["" if name is None else name for name in given.index.names]
        is_counted = isinstance(given.index, pd.RangeIndex)
        given = given if is_counted else given.reset_index(names=names, allow_duplicates=True)
    elif isinstance(given, Mapping) or (isinstance(given, pd.Series) and not _lists_genes(given)):
        given = _numbers_by_name(given, options, has_signs=has_signs, wants_raw_p=wants_raw_p)
    elif isinstance(given, Iterable) and getattr(given, "ndim", 1) == 1:
        names = [
            name for name in ([given] if isinstance(given, str) else given) if not pd.isna(name)
        ]
        if odd := [x for x in names if isinstance(x, Real) and (float(x) < 0 or float(x) % 1)]:
            raise InputError(
                f"the table is a list of genes, but holds {odd[0]:g}. If these are prizes, give "
                "each its gene's name"
            )
        given = pd.DataFrame({"name": sorted(map(as_name, names))})
    else:
        raise InputError(
            "the table must be a path, a DataFrame, an AnnData, prizes by name or a list of names, "
            f"not {type(given).__name__}"
        )
    return replace(source, value=given)


def _lists_genes(series: "pd.Series[Any]") -> bool:
    """Whether its values are the genes, as in a table's column, and its index numbers the rows."""
    if series.index.dtype.kind not in "iu" or series.dtype.kind == "f":
        return False
    is_titled = plain(str(series.name)) in titles.IDS + titles.SYMBOLS
    return is_titled or series.dtype.kind == "O" or isinstance(series.index, pd.RangeIndex)


def _numbers_by_name(
    given: Any, options: TableOptions, *, has_signs: bool, wants_raw_p: bool
) -> pd.DataFrame:
    """Make a table of a dict or a Series. Its numbers are prizes, unless they may be otherwise."""
    title, index = str(getattr(given, "name", "")), getattr(given, "index", pd.Index([""]))
    may_count_rows = index.dtype.kind in "iu" and index.name is None
    frame = pd.DataFrame(list(given.items()), columns=["" if may_count_rows else "name", title])
    if plain(title) in titles.MEASURES + titles.PRIZES:
        return frame
    if options.prize_column is None:
        if wants_raw_p or options.p_column or options.fold_column or options.rank_column:
            return frame.set_axis([frame.columns[0], "value"], axis=1)
        values = pd.to_numeric(frame.iloc[:, 1], errors="coerce").dropna().to_numpy(float)
        if (reading := other_reading(values, 2, _WHOLE_TABLE)) and not (
            has_signs and (values < 0).any()
        ):
            raise InputError(f"the numbers by name may be {reading} ({flag.prize_column:2})")
    return frame.set_axis([frame.columns[0], "prize"], axis=1)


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
    rows = pd.DataFrame({name: pd.Series(values) for name, values in kept.items()})
    if pd.Index(hits.names).isin(known := rows.iloc[:, 0]).mean() <= 0.5:
        return None
    new = pd.DataFrame({known.name: pd.Index(hits.names).difference(pd.Index(known))})
    rows, parts = pd.concat([rows, new], ignore_index=True), defaultdict[str, Any](dict)
    for title, values in rows.items():
        kind, _, name = str(title).partition(" ")
        is_number = kind in ("field", "covariate") or values.dtype.kind == "f"
        parts[kind][name] = (
            values.to_numpy(float, na_value=np.nan) if is_number else values.astype("string")
        )
    ids = {label: names.fillna("").tolist() for label, names in parts["id"].items()}
    numbers = parts["field"]
    numbers |= {"sign": numbers.pop("directions", None), "tested": numbers["tested"] != 0}
    columns = pd.DataFrame(parts["column"], rows.index)
    return Experiment(hits.title, ids, columns, covariates=parts["covariate"], **numbers)
