"""Lists that stand side by side in one sheet, each with its own genes and its own numbers."""

import re
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...base.errors import InputError, some
from ...base.spelling import plain
from ...options.reading import TableOptions
from .. import titles
from ..cells import split
from ..layout import Layout
from ..table import Column, Table, read_table
from ..text import Source
from .groups import pick
from .guessing import condition_in, kind_of_test
from .scales import titled_scale

_COPY = re.compile(r"(.+?)(\.{3}|\.)\d+")  # as readxl, and as R and pandas, rename a repeated title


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
