"""Experiments as callers give them: DataFrames, numbers by name, lists and prizes."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

import pandas as pd

from ...base.errors import InputError
from ...base.messages import flag
from ...base.names import plain
from ...graph.network import as_name
from ...options.reading import TableOptions
from .. import headers
from ..source import Source
from .guessing import other_reading

_WHOLE_TABLE = 1000  # genes. Fewer numbers around 1 are more likely prizes than ratios.


def as_table(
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
    """Tell whether its values are the genes, as in a table's column, and its index counts rows."""
    if series.index.dtype.kind not in "iu" or series.dtype.kind == "f":
        return False
    is_named = plain(str(series.name)) in headers.IDS + headers.SYMBOLS
    return is_named or series.dtype.kind == "O" or isinstance(series.index, pd.RangeIndex)


def _numbers_by_name(
    given: Any, options: TableOptions, *, has_signs: bool, wants_raw_p: bool
) -> pd.DataFrame:
    """Make a table of a dict or a Series. Its numbers are prizes, unless they may be otherwise."""
    name, index = str(getattr(given, "name", "")), getattr(given, "index", pd.Index([""]))
    may_count_rows = index.dtype.kind in "iu" and index.name is None
    frame = pd.DataFrame(list(given.items()), columns=["" if may_count_rows else "name", name])
    if plain(name) in headers.MEASURES + headers.PRIZES:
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
