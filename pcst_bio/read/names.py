"""Files of names: lists, tables that translate ids, and a value for each name."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..base.arrays import Flags
from ..base.errors import InputError
from . import headers
from .cells import is_comment, split, unescaped
from .id_tables import KINDS, IdColumn, alias_ranks, has_lists, read_id_columns
from .layout import Layout, find_layout
from .source import Source
from .table import Column, read_table

_ALIASES_OF_VERSION_11 = re.compile(r"## *string_protein_id *## *alias *## *source")
_VERDICT_WORD = re.compile(r"(up|down)(.?regulated)?|true|false|yes|no|ns", re.I)


class NameTable(NamedTuple):
    """Row by row, two names of one gene."""

    label: str
    left: list[str]
    right: list[str]
    is_strings: bool = False  # If so, `left` has STRING's ids, of all the species' proteins.
    alias_rank: int | None = None  # Aliases serve to match, but not to show. Lowest is surest.


def all_cells(source: Source, separator: str) -> list[str]:
    lines = (line for _, line in source.lines() if not is_comment(line))
    return [unescaped(cell) for line in lines for cell in split(line, separator)]


def read_names(source: Source) -> list[str]:
    """Read names on lines or between commas, or the column of names of a table with a header."""
    layout = find_layout(source)
    column = layout.find(*headers.IDS, *headers.SYMBOLS, "x")
    if column is None and layout.width > 1 and _follow_numbers(layout):
        # Whether the numbers count the rows or are ids, the genes' names stand beside them.
        return read_table(source, layout, [1]).names(1).tolist()
    if layout.header_line is None:
        is_row = layout.separator == "\t" and len(layout.sample) == 1
        is_row = is_row and not any(" " in cell for cell in layout.sample[0][1:])  # a description
        if layout.separator in ",;" or is_row:
            if not _has_values(layout):
                if _may_have_values(layout):
                    raise InputError(
                        f"the whole numbers after column 1 of {source.path} may be further genes "
                        "or their values; give each gene a line, with nothing else on it"
                    )
                return [name for name in all_cells(source, layout.separator) if name]
            return read_table(source, layout, [0]).names(0).tolist()
        lines = (line for _, line in source.lines() if line.strip() and not is_comment(line))
        return [unescaped(split(line.strip(), "\t")[0]) for line in lines]
    return read_table(source, layout, [column or 0]).names(column or 0).tolist()


def _has_values(layout: Layout) -> bool:
    """Tell whether each row is a name and its numbers. A row of Entrez ids is all names."""
    others = range(1, layout.width)
    are_ids = all(map(layout.is_whole, range(layout.width)))
    return bool(others) and all(map(layout.is_numeric, others)) and not are_ids


def _may_have_values(layout: Layout) -> bool:
    """Tell whether whole numbers after an Entrez id may be counts. Long rows of ids are a list."""
    if layout.width < 2 or not all(map(layout.is_whole, range(layout.width))):
        return False
    rows, width = len(layout.sample), layout.width
    has_small = any(len(cell) in (1, 2) for row in layout.sample for cell in row[1:])
    return rows > width or (has_small and (rows > 1 or width == 2))


def _follow_numbers(layout: Layout) -> bool:
    """Tell whether the names are in column 2, and column 1 holds numbers."""
    if not (layout.numbers_rows(0) or (layout.is_numeric(0) and not layout.is_numeric(1))):
        return False
    if layout.counts_up(0):
        return True
    cells = [cell for cell in layout.cells(1) if cell]
    names = {cell for cell in cells if " " not in cell and not _VERDICT_WORD.fullmatch(cell)}
    return not layout.is_numeric(1) and 2 * len(names) > len(cells)


class NameFile(NamedTuple):
    """It has either pairs of names, or else any number of columns."""

    pairs: list[NameTable]
    columns: list[IdColumn]

    @property
    def names(self) -> Iterator[list[str]]:
        yield from (side for table in self.pairs for side in (table.left, table.right))
        yield from (column.names for column in self.columns)


def read_name_file(source: Source) -> NameFile:
    """Read a table that translates ids. STRING's aliases give pairs for each kind of alias."""
    if _ALIASES_OF_VERSION_11.match(source.head[0]):
        named = ["string_protein_id", "alias", "source"]
        layout = replace(find_layout(source, "tab", False), header=named)
    else:
        layout = find_layout(source)
    ids = layout.find("stringproteinid", "proteinexternalid")
    names = layout.find("preferredname", "alias")
    columns = [at for at in range(layout.width) if not layout.is_empty(at)]
    columns = [at for at in columns if layout.width < 3 or not layout.numbers_rows(at)]
    if ids is not None and names is not None:
        columns = [ids, names]
    is_strings, are_aliases = columns == [ids, names], layout.find("alias") is not None
    sources = layout.find("source") if is_strings and are_aliases else None
    if not is_strings and (len(columns) != 2 or (has_lists(layout) and not are_aliases)):
        return NameFile([], read_id_columns(source, layout))
    table = read_table(source, layout, [*columns, sources])
    left, right = (table.columns[at] for at in columns)
    paired, label = np.ones(len(table), np.bool_), source.path.name
    for column in (left, right):
        is_na = column.where("NA".__eq__)  # Once, it may be a gene.
        paired &= column.where(bool) & ~(is_na & (is_na.sum() > 1))

    def pairs(rows: Flags) -> tuple[list[str], list[str]]:
        one, two = (Column(side.codes[rows], side.values).tolist() for side in (left, right))
        return one, two

    if sources is None:
        alias_rank = len(KINDS) if are_aliases else None
        return NameFile([NameTable(label, *pairs(paired), is_strings, alias_rank)], [])
    ranks = alias_ranks(right, table.columns[sources])
    tables = [
        NameTable(f"{label} ({kind})", *pairs(paired & (ranks == rank)), True, rank)
        for rank, kind in enumerate(KINDS)
    ]
    return NameFile([each for each in tables if each.left] or tables[:1], [])


def read_node_numbers(
    source: Source, what: str = "penalty", *, signed: bool = False
) -> dict[str, float]:
    layout = find_layout(source)
    column = layout.find(*(headers.PENALTIES if what == "penalty" else [what]))
    if column is None and layout.width != 2:
        raise source.error(1, f"it needs a column of names, and one called {what!r}")
    column = 1 if column is None else column
    names = layout.find(*headers.IDS, *headers.SYMBOLS)
    names = int(column == 0) if names is None else names
    table = read_table(source, layout, [names, column])
    values = table.numbers(column)
    table.refuse(~np.isfinite(values), column, f"{what} takes finite numbers")
    table.refuse((values < 0) & (not signed), column, f"{what} takes numbers of 0 or more")
    penalties: dict[str, float] = {}
    for name, value in zip(table.names(names).tolist(), values.tolist(), strict=True):
        penalties[name] = max(value, penalties.get(name, value))
    return penalties
