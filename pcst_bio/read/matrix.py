"""A matrix of numbers with named rows, such as genes by samples."""

import numpy as np
import pandas as pd

from ..base.errors import InputError, some
from ..base.messages import counted, flag
from ..base.names import plain
from . import headers
from .cells import is_number
from .layout import find_layout
from .source import Source
from .table import read_table


def read_matrix(
    source: Source, separator: str | None, header: bool | None, id_column: str | None
) -> pd.DataFrame:
    if source.value is not None:
        return pd.DataFrame(source.value)
    layout = find_layout(source, separator, header)
    if layout.header_line is None and header is None:
        if plain(layout.sample[0][0]) in ("", *headers.IDS, *headers.SYMBOLS):  # Times are numbers.
            layout = find_layout(source, separator, True)
        elif _may_be_times(layout.sample[0]):
            raise source.error(
                layout.first_line,
                "these numbers may be data, or a header of times; give "
                f"{flag.table_header:True} or {flag.table_header:False}",
            )
    if layout.ends and id_column is None:
        raise source.error(
            layout.header_line or 1, f"this looks like a network; add {flag.metric:graph}"
        )
    table = read_table(source, layout)
    filled = [at for at in range(layout.width) if any(table.columns[at].values)]
    ids = [at for at in filled if plain(layout.header[at]) in (*headers.IDS, *headers.SYMBOLS)]
    texts = [at for at in filled if not layout.is_numeric(at) or layout.numbers_rows(at)]
    named = ids + texts if id_column is None else [layout.column(id_column, source)]
    numeric = sorted(set(filled) - {*named, *ids, *texts})
    if not numeric:
        raise InputError(
            f"{source.path} has no column of numbers; for a network, add {flag.metric:graph}"
        )
    values = np.column_stack([table.numbers(at) for at in numeric])
    for at, column in zip(numeric, values.T, strict=True):
        table.refuse(~np.isfinite(column), at, "every value is needed")
    names = table.names(named[0]).tolist() if named else [str(n + 1) for n in range(len(table))]
    if len(names) > 1 and names[-1].lower() in ("total", "sum"):
        names, values = names[:-1], values[:-1]
        source.notes.info("skipped the row of totals")
    source.notes.info(
        f"{counted(len(names), 'row')}, named by {layout.label(named[0]) if named else 'number'}, "
        f"with values from {some([layout.header[at] or at + 1 for at in numeric])}"
    )
    if unused := sorted(set(filled) - {*named[:1], *numeric}):
        source.notes.info(
            f"left out the columns {some([layout.header[c] or c + 1 for c in unused])}"
        )
    are_distinct = len(table.columns[0].values) == len(table)
    if header is None and not (layout.header_line or named) and layout.is_whole(0) and are_distinct:
        raise InputError(
            f"column 1 of {source.path} may hold ids ({flag.id_column:1}) or values "
            f"({flag.table_header:False})"
        )
    return pd.DataFrame(values, names, [layout.header[at] or str(at + 1) for at in numeric])


def _may_be_times(row: list[str]) -> bool:
    numbers = np.array([float(cell) for cell in row if is_number(cell)])
    return bool(
        (numbers >= 0).all() and ((numbers % 1 == 0).all() or (np.diff(numbers) >= 0).all())
    )
