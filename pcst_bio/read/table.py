"""The one reader of tables, from text or from a DataFrame."""

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from ..base.arrays import Flags, Floats, Ints, Longs
from ..base.errors import InputError
from ..base.messages import counted
from .cells import MISSING, is_comment, is_number, split_rows, unescaped
from .layout import Layout, Pair
from .source import Source, as_text, count_lines

_TEXT = pa.dictionary(pa.int32(), pa.string())
_FEW_COLUMNS = 1000  # Arrow holds a large hash table for each column that it codes as it parses.
_PARSERS = 2
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


@dataclass(frozen=True, eq=False)
class Column:
    """Row i holds `values[codes[i]]`, so whatever is done to text is done once for each value."""

    codes: Ints
    values: list[str]
    numbers: Floats | None = None  # by value, if they came as numbers

    @staticmethod
    def of(cells: Sequence[str]) -> "Column":
        number: dict[str, int] = {}
        codes = np.array([number.setdefault(cell, len(number)) for cell in cells], np.int32)
        return Column(codes, list(number))

    @staticmethod
    def of_series(series: "pd.Series[Any]") -> "Column":
        if series.dtype == object:  # 1, 1.0 and True would count as one value.
            series = series.map(as_text)
        codes, values = pd.factorize(series, use_na_sentinel=False)
        numbers = values.to_numpy(float, na_value=np.nan) if series.dtype.kind in "iuf" else None
        return Column(codes.astype(np.int32), [*map(as_text, values.tolist())], numbers)

    def __getitem__(self, row: int) -> str:
        return self.values[self.codes[row]]

    def map(self, change: Callable[[str], str]) -> "Column":
        return Column(self.codes, [change(value) for value in self.values])

    def where(self, holds: Callable[[str], object]) -> Flags:
        return np.array([bool(holds(value)) for value in self.values], np.bool_)[self.codes]

    def otherwise(self, other: "Column") -> "Column":
        """Take `other` in the rows that are empty here."""
        return self.replaced(~self.where(bool), other)

    def replaced(self, rows: Flags, other: "Column") -> "Column":
        codes = np.where(rows, other.codes + len(self.values), self.codes)
        return Column(codes.astype(np.int32), self.values + other.values)

    def beside(self, other: "Column") -> "Column":
        """Join the cells of both, parted by a semicolon."""
        width = len(other.values)
        pairs, codes = np.unique(self.codes * np.int64(width) + other.codes, return_inverse=True)
        cells = ((self.values[pair // width], other.values[pair % width]) for pair in pairs)
        return Column(codes.astype(np.int32), ["; ".join(filter(None, two)) for two in cells])

    def used(self) -> set[str]:
        """Give the values that some row has. Others may be of rows that were left out."""
        return {self.values[code] for code in np.flatnonzero(np.bincount(self.codes))}

    def integers(self, number: Callable[[str], int]) -> Ints:
        return np.array([number(value) for value in self.values], np.int32)[self.codes]

    def tolist(self) -> list[str]:
        return [self.values[code] for code in self.codes.tolist()]


@dataclass(frozen=True, eq=False)
class Table:
    source: Source
    layout: Layout
    columns: dict[int, Column]
    rows: Longs | range  # their places among all the rows of the source

    def __len__(self) -> int:
        return len(self.rows)

    def subset(self, rows: Longs) -> "Table":
        columns = {at: replace(each, codes=each.codes[rows]) for at, each in self.columns.items()}
        return Table(self.source, self.layout, columns, np.asarray(self.rows)[rows])

    def error(self, row: int, cause: str) -> InputError:
        """Name the row's line, which is only looked for now."""
        source, layout, place = self.source, self.layout, int(self.rows[row])
        if source.value is not None:
            return source.error(layout.first_line + place, cause)
        for first, chunk in _below_header(source, layout):
            lines = _parse(source, layout, [0], first, chunk)[1]
            if place < len(lines):
                break
            place -= len(lines)
        return source.error(lines[place], cause)

    def refuse(self, bad: Flags, column: int, should: str) -> None:
        """Raise an error about the first of the `bad` rows, if there is one."""
        if bad.any():
            row = int(bad.argmax())
            cell = self.columns[column][row][:80]
            raise self.error(row, f"{self.layout.label(column)} holds {cell!r}, but {should}")

    def names(self, column: int) -> Column:
        names = self.columns[column]
        if "" in names.values or "-" in names.values:
            self.refuse(names.where(lambda name: name in ("", "-")), column, "a name is needed")
        return names

    def get(self, column: int | None) -> Column | None:
        return None if column is None else self.columns[column]

    def labels(self, pair: Pair) -> tuple[Column, Column]:
        """Give two columns of names that may be missing, which a dash says too."""
        one, two = (self.columns[at].map(lambda cell: "" if cell == "-" else cell) for at in pair)
        return one, two

    def numbers(self, column: int) -> Floats:
        """Give each row's number, and NaN for a missing value."""
        return self.distinct_numbers(column)[self.columns[column].codes]

    def distinct_numbers(self, column: int) -> Floats:
        """Give a number for each of the column's values."""
        cells = self.columns[column]
        if cells.numbers is not None:
            return cells.numbers
        try:
            return np.asarray(pa.array(cells.values, pa.string()).cast(pa.float64()))
        except pa.ArrowInvalid:
            cells = cells.map(lambda cell: cell.replace("\N{MINUS SIGN}", "-"))
        cells = cells.map(lambda cell: "nan" if cell.lower() in MISSING else cell)
        if commas := [cell for cell in cells.values if "," in cell]:
            if any("." in cell for cell in cells.values) or all(map(_THOUSANDS.fullmatch, commas)):
                should = "it is unclear if that comma marks decimals or thousands; use a point"
                self.refuse(cells.where(lambda cell: "," in cell), column, should)
            cells = cells.map(lambda cell: cell.replace(",", "."))
        self.refuse(~cells.where(is_number), column, "a number is needed")
        return np.array([float(v) if is_number(v) else np.nan for v in cells.values])


def read_table(source: Source, layout: Layout, wanted: Iterable[int | None] = ()) -> Table:
    """Read the `wanted` columns, or all."""
    chosen = sorted({at for at in wanted if at is not None} or range(layout.width))
    if source.value is None:
        pieces = zip(*_pieces(source, layout, chosen), strict=True)
        columns = dict(zip(chosen, map(_joined, pieces), strict=True))
    else:
        frame = source.value.iloc[layout.first_line - 1 - source.has_names :]
        columns = {at: Column.of_series(frame.iloc[:, at]) for at in chosen}
    table = Table(source, layout, columns, range(len(columns[chosen[0]].codes)))
    if all("" in column.values for column in columns.values()):  # It may have empty rows.
        filled = np.any([column.where(bool) for column in columns.values()], axis=0)
        table = table.subset(np.flatnonzero(filled))
    if not len(table):
        raise InputError(f"{source.path} has no rows of data")
    return table


def _joined(parts: Sequence[pa.DictionaryArray]) -> Column:
    whole = pa.chunked_array(parts).unify_dictionaries()
    codes = np.concatenate([part.indices.to_numpy() for part in whole.chunks])
    return Column(codes, [unescaped(cell.strip()) for cell in whole.chunk(0).dictionary.tolist()])


def _below_header(source: Source, layout: Layout) -> Iterator[tuple[int, bytes]]:
    for line, chunk in source.chunks():
        if line < layout.first_line:
            line, chunk = layout.first_line, chunk.split(b"\n", layout.first_line - line)[-1]
        yield line, chunk


def _pieces(source: Source, layout: Layout, chosen: list[int]) -> Iterator[list[Any]]:
    """Parse the chunks on other threads, while this one reads on."""
    waiting: deque[Future[Any]] = deque()
    with ThreadPoolExecutor(_PARSERS, "pcst-bio") as pool:
        for line, chunk in _below_header(source, layout):
            waiting.append(pool.submit(_parse, source, layout, chosen, line, chunk))
            if len(waiting) > _PARSERS:
                yield waiting.popleft().result()[0]
        yield from (piece.result()[0] for piece in waiting)


def _parse(
    source: Source, layout: Layout, chosen: list[int], first: int, chunk: bytes
) -> tuple[list[pa.DictionaryArray], Sequence[int]]:
    """Give a chunk's columns, and each row's line.

    Arrow parses it if every line is a regular row. Comments and stray quotes go line by line.
    """
    mark, lines = layout.separator, range(first, first + count_lines(chunk))
    odd = [start for start in (b"\n#", b"\n```", f'{mark} "'.encode()) if start[-1:] in chunk]
    if not any(each in b"\n" + chunk for each in odd) and not (mark == " " and b"\t" in chunk):
        with suppress(pa.ArrowInvalid):
            if len((columns := _by_arrow(chunk, mark, layout.width, chosen))[0]) == len(lines):
                return columns, lines
    texts, rows = chunk.decode().split("\n")[:-1], {}
    for index, cells in split_rows(texts, mark, layout.width):
        if len(cells) < layout.width or any(cells[layout.width :]):
            hint = "; is the file cut short?" if index == len(texts) - 1 else ""
            cause = f"{counted(len(cells), 'column')}, but the table has {layout.width}{hint}"
            raise source.error(first + index, cause)
        rows[first + index] = [cells[at] for at in chosen]
    if comments := sum(map(is_comment, texts)):
        source.notes.info(f"skipped {counted(comments, 'comment line')}")
    by_column = ([row[at] for row in rows.values()] for at in range(len(chosen)))
    return [pa.array(each, pa.string()).dictionary_encode() for each in by_column], [*rows]


def _by_arrow(chunk: bytes, mark: str, width: int, chosen: list[int]) -> list[pa.DictionaryArray]:
    names, kind = [*map(str, range(width))], _TEXT if len(chosen) <= _FEW_COLUMNS else pa.string()
    parsed = pyarrow.csv.read_csv(
        pa.BufferReader(chunk),
        pyarrow.csv.ReadOptions(use_threads=False, block_size=len(chunk) + 1, column_names=names),
        pyarrow.csv.ParseOptions(delimiter=mark, quote_char=b'"' in chunk and '"'),
        pyarrow.csv.ConvertOptions(
            check_utf8=False,
            column_types=dict.fromkeys(names, kind),
            include_columns=[names[at] for at in chosen],
        ),
    )
    return [column.combine_chunks().dictionary_encode() for column in parsed.columns]
