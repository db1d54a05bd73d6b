"""Tables of an unusual shape, such as lists side by side, brought to one row for each gene."""

import re
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from ...base.errors import InputError, some
from ...base.names import plain
from ...options.reading import TableOptions
from .. import headers as titles
from ..headers import is_known
from ..layout import (
    MISSING,
    Layout,
    find_layout,
    first_rows,
    is_number,
    looks_numeric,
    separator_of,
    split,
)
from ..names import all_cells
from ..source import Source
from ..table import Column, Table, read_table
from .guessing import condition_in, kind_of_test
from .rows import pick
from .scales import titled_scale

_GALAXY = ["gene", "baseMean", "log2FoldChange", "lfcSE", "stat", "pvalue", "padj"]
_MOST_SIDEWAYS_ROWS, _FEWEST_SIDEWAYS_GENES = 100, 3
_COPY = re.compile(r"(.+?)(\.{3}|\.)\d+")  # as readxl, and as R and pandas, rename a repeated title


def upright(source: Source, options: TableOptions) -> tuple[Source, Layout]:
    if rows := _sideways(source, options):
        source.notes.info("the table lies on its side, so its columns are taken as the genes")
        source = replace(source, value=pd.DataFrame(rows).set_index(0).T)
        return source, find_layout(source)
    layout = find_layout(source, options.table_separator, options.table_header)
    return _without_header(source, layout) if layout.header_line is None else (source, layout)


def _sideways(source: Source, options: TableOptions) -> list[list[str]] | None:
    """The rows, each with a title in front, if the first row names the genes."""
    lines = first_rows(source)
    if not 2 <= len(lines) <= _MOST_SIDEWAYS_ROWS or options.table_header is False:
        return None
    mark = separator_of(source, options.table_separator)
    genes, *rows = (split(line, mark) for line in lines)
    if len(rows) == 1 and len(genes) == len(rows[0]):
        has_no_title = _is_value(rows[0][0]) and plain(genes[0]) and not is_known(genes[0])
        rows = [["score", *rows[0]]] if has_no_title else rows
    genes = ["", *genes] if len(genes) == len(rows[0]) - 1 else genes
    names = genes[1:]
    if len(names) < _FEWEST_SIDEWAYS_GENES or any(len(row) != len(genes) for row in rows):
        return None
    are_titled = sum(is_known(row[0]) for row in rows) >= min(2, len(rows))
    are_numbers = all(_is_value(cell) for row in rows for cell in row[1:])
    is_wide = len(names) >= (_FEWEST_SIDEWAYS_GENES if len(rows) == 1 else 10 * len(rows))
    stated = [value for name, value in options.changed().items() if name.endswith("_column")]
    if (
        (are_titled or (are_numbers and is_wide and not any(map(looks_numeric, names))))
        and sum(map(_is_title, names)) <= len(names) / 20
        and len(set(names)) > len(names) / 2
        and not any("." in name and looks_numeric(name) for name in names)
        and not any(isinstance(given, int) or given in genes for given in stated)
        and not (is_known(genes[0]) and not are_titled)
    ):
        return [["gene", *names], *([row[0] or "score", *row[1:]] for row in rows)]
    return None


def _is_value(cell: str) -> bool:
    return looks_numeric(cell) or cell.lower() in MISSING


def _is_title(cell: str) -> bool:
    words = ("log", "pval", "padj", "fdr", "fold", "ratio", "intensity", "score")
    return is_known(cell) or any(word in cell.lower() for word in words) or " " in cell


def _without_header(source: Source, layout: Layout) -> tuple[Source, Layout]:
    """Recognise Galaxy's DESeq2 table, and lists with several names to a line."""
    numeric = [layout.is_numeric(at) for at in range(layout.width)]
    if layout.width == len(_GALAXY) and all(numeric[1:5]) and not layout.is_whole(2):
        p_values = [float(c) for at in (5, 6) for c in layout.cells(at) if is_number(c)]
        if p_values and all(not p < 0 and not p > 1 for p in p_values):
            source.notes.info("seven untitled columns are read as DESeq2's, as Galaxy writes them")
            return source, replace(layout, titles=_GALAXY)
    one_row = len(layout.sample) == 1 and (layout.width > 2 or not any(numeric))
    listed = layout.separator != "\t" and not any(numeric)
    if listed or (
        one_row and all(layout.is_whole(at) == is_id for at, is_id in enumerate(numeric))
    ):
        names = [name for name in all_cells(source, layout.separator) if name]
        flat = Layout("\t", [""], None, 1, [[name] for name in names[:200]])
        return replace(source, value=pd.DataFrame(names)), flat
    return source, layout


def join_hurdle_rows(table: Table) -> Table:
    """MAST's summary has a gene's test in the row of the component H, and its change in logFC's."""
    found = [table.layout.find(title) for title in ("component", "primerid", "contrast", "prchisq")]
    columns = [at for at in found if at is not None]
    if len(columns) < len(found):
        return table
    parts, genes, contrasts, p = (table.columns[at].tolist() for at in columns)
    keys = list(zip(genes, contrasts, strict=True))
    tests = {key: value for key, value, part in zip(keys, p, parts, strict=True) if part == "H"}
    rows = [row for row, part in enumerate(parts) if part == "logFC" and keys[row] in tests]
    if not rows:
        return table
    kept = table.subset(np.array(rows))
    return replace(
        kept, columns=kept.columns | {columns[3]: Column.of([tests[keys[r]] for r in rows])}
    )


def lists_in(source: Source, layout: Layout) -> dict[str, range]:
    """Find each list's columns, by its name. An ordinary table has no lists."""
    spelt = _first_titles(layout)
    filled = [at for at in range(layout.width) if spelt[at]]
    naming = [at for at in filled if _names_genes(layout, at, spelt[at])]
    if len(naming) < 2:
        return {}
    starts = [b for a, b in pairwise(filled) if b in naming and a not in naming]
    starts = [at for at in starts if at != naming[0]]
    if titles.is_known(first := spelt[filled[0]]) and spelt.count(first) > 1:
        starts = [at for at in filled[1:] if spelt[at] == first]  # Names may come last.
    parts = [range(*ends) for ends in pairwise([0, *starts, layout.width])]
    genes = [next((at for at in part if at in naming), None) for part in parts]
    if len(parts) < 2 or None in genes:
        return {}
    numbers = [[spelt[at] for at in part if layout.is_numeric(at)] for part in parts]
    kinds = [[*filter(None, map(_kind_of, each))] for each in numbers]
    kinds = kinds if any(kinds) else [[*filter(None, map(plain, each))] for each in numbers]
    are_like_first = all(each and {*each} <= {*kinds[0]} for each in kinds)
    shapes = {
        tuple((layout.is_numeric(at), _kind_of(spelt[at])) for at in part if at in filled)
        for part in parts
    }
    shared = {*map(plain, numbers[0])} & {*map(plain, numbers[1])}
    # Further names and notes on the same genes hold no second result, or one of another shape.
    if not are_like_first or not (len(shapes) == 1 or any(map(_kind_of, shared))):
        return {}
    above = [split(line, layout.separator) for line in source.head[: (layout.header_line or 1) - 1]]
    namings = (
        *([next(filter(None, row[p.start : p.stop]), "") for p in parts] for row in above[::-1]),
        [next(filter(None, map(condition_in, each)), "") for each in numbers],
        [spelt[at or 0] for at in genes],
        [str(number) for number in range(1, len(parts) + 1)],
    )
    names = next(each for each in namings if all(each) and len({*each}) == len(parts))
    return dict(zip(names, parts, strict=True))


def _kind_of(title: str) -> str | None:
    if kind_of_test(title) or plain(title) in titles.ADJUSTED + titles.UNADJUSTED:
        return "test"
    return "change" if titled_scale(title) or plain(title) in titles.RANKS + titles.PRIZES else None


def _first_titles(layout: Layout) -> list[str]:
    """Give the titles as they were before a program made them distinct."""
    copies, present = map(_COPY.fullmatch, layout.titles), {*layout.titles}
    return [
        copy[1] if copy and (copy[2] != "." or copy[1] in present) else title
        for copy, title in zip(copies, layout.titles, strict=True)
    ]


def _names_genes(layout: Layout, column: int, title: str) -> bool:
    cells = [cell for cell in layout.cells(column) if cell]
    if plain(title) in titles.IDS + titles.SYMBOLS:
        return True
    are_names = len({*cells}) > 0.7 * len(cells) and not any(" " in cell for cell in cells)
    return are_names and not layout.is_numeric(column)


def read_one_list(
    source: Source, layout: Layout, lists: dict[str, range], options: TableOptions
) -> Table:
    """Read the list that the named columns or the group choose. Its columns keep their numbers."""
    stated = [given for name, given in options.changed().items() if name.endswith("_column")]
    layouts, spelt = {}, _first_titles(layout)
    for name, part in lists.items():
        own = replace(
            layout,
            titles=[
                (title if title in stated else spelt[at]) * (at in part)
                for at, title in enumerate(layout.titles)
            ],
            sample=[[cell * (at in part) for at, cell in enumerate(row)] for row in layout.sample],
        )
        with suppress(InputError):
            if all(own.column(given, source) in part for given in stated):
                layouts[name] = own
    if not layouts:
        raise InputError(
            f"{source.path} has the lists {some([*lists])} side by side, each with its own genes, "
            f"but none of them has all of the columns {some(stated)}"
        )
    name = pick([*layouts], options.group, source, "lists side by side")
    table, part = read_table(source, layout), lists[name]
    blank = Column.of([""] * len(table))
    columns = {at: cells if at in part else blank for at, cells in table.columns.items()}
    is_filled = np.any([columns[at].where(bool) for at in part], axis=0)
    return replace(table, layout=layouts[name], columns=columns).subset(np.flatnonzero(is_filled))
