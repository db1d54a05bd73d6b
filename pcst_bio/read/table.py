"""The one reader of delimited text. Every cell stays text until a column is asked for."""

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.csv

from ..base.arrays import Flags, Floats, Ints, Longs
from ..base.errors import InputError
from ..base.notes import counted
from .layout import MISSING, Layout, is_comment, is_number, split_rows, unescaped
from .text import Source, count_lines

_TEXT = pa.dictionary(pa.int32(), pa.string())
_FEW_COLUMNS = 1000  # Arrow holds a large hash table for each column that it codes as it parses.
_PARSERS, _BYTES_A_COLUMN = 2, 2000
_SCANNED_BYTES = 1 << 23  # A smaller file would not repay compiling the scanner.
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


@dataclass(frozen=True, eq=False)
class Column:
    """Row i holds `values[codes[i]]`, so whatever is done to text is done once for each value."""

    codes: Ints
    values: list[str]

    @staticmethod
    def of(cells: Sequence[str]) -> "Column":
        number: dict[str, int] = {}
        codes = np.array([number.setdefault(cell, len(number)) for cell in cells], np.int32)
        return Column(codes, list(number))

    def __getitem__(self, row: int) -> str:
        return self.values[self.codes[row]]

    def map(self, change: Callable[[str], str]) -> "Column":
        return Column(self.codes, [change(value) for value in self.values])

    def where(self, holds: Callable[[str], object]) -> Flags:
        return np.array([bool(holds(value)) for value in self.values], np.bool_)[self.codes]

    def otherwise(self, other: "Column") -> "Column":
        """With `other` in the rows that are empty here."""
        return self.replaced(~self.where(bool), other)

    def replaced(self, rows: Flags, other: "Column") -> "Column":
        codes = np.where(rows, other.codes + len(self.values), self.codes)
        return Column(codes.astype(np.int32), self.values + other.values)

    def beside(self, other: "Column") -> "Column":
        """The cells of both, parted by a semicolon."""
        width = len(other.values)
        pairs, codes = np.unique(self.codes * np.int64(width) + other.codes, return_inverse=True)
        cells = ((self.values[pair // width], other.values[pair % width]) for pair in pairs)
        return Column(codes.astype(np.int32), ["; ".join(filter(None, two)) for two in cells])

    def used(self) -> set[str]:
        """`values` may also hold those of rows that were left out."""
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
    lines: Ints | range  # each row's line in the file

    def __len__(self) -> int:
        return len(self.lines)

    def subset(self, rows: Longs) -> "Table":
        columns = {
            at: Column(column.codes[rows], column.values) for at, column in self.columns.items()
        }
        return Table(self.source, self.layout, columns, _listed(self.lines)[rows])

    def error(self, row: int, cause: str) -> InputError:
        return self.source.error(int(self.lines[row]), cause)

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

    def numbers(self, column: int) -> Floats:
        """NaN stands for a missing value."""
        return self.distinct_numbers(column)[self.columns[column].codes]

    def distinct_numbers(self, column: int) -> Floats:
        """One for each of the column's values."""
        cells = self.columns[column]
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


class _Piece(NamedTuple):
    columns: list[pa.DictionaryArray]
    lines: Ints | range
    comments: int = 0


def read_table(source: Source, layout: Layout, wanted: Iterable[int] | None = None) -> Table:
    """The `wanted` columns, or all."""
    chosen = list(range(layout.width)) if wanted is None else sorted(set(wanted))
    pieces = list(_pieces(source, layout, chosen))
    if comments := sum(piece.comments for piece in pieces):
        source.notes.info(f"skipped {counted(comments, 'comment line')}")
    lines = _all_lines([piece.lines for piece in pieces])
    with ThreadPoolExecutor(_PARSERS, "pcst-bio") as pool:
        joined = pool.map(_joined, zip(*(piece.columns for piece in pieces), strict=True))
        columns = dict(zip(chosen, joined, strict=True))
    filled = None
    if all("" in column.values for column in columns.values()):
        filled = np.any([column.where(bool) for column in columns.values()], axis=0)
    if filled is not None and not filled.all():  # rows of bare separators
        columns = {at: Column(c.codes[filled], c.values) for at, c in columns.items()}
        lines = _listed(lines)[filled]
    if not len(lines):
        raise InputError(f"{source.path} has no rows of data")
    return Table(source, layout, columns, lines)


def _listed(lines: Ints | range) -> Ints:
    return np.arange(lines.start, lines.stop, dtype=np.int32) if isinstance(lines, range) else lines


def _all_lines(parts: list[Ints | range]) -> Ints | range:
    """A regular file needs no number for each of its millions of rows."""
    if all(isinstance(part, range) for part in parts):
        return range(parts[0][0], parts[-1][-1] + 1)
    return np.concatenate([*map(_listed, parts)])


def _joined(parts: Sequence[pa.DictionaryArray]) -> Column:
    distinct = pa.concat_arrays([part.dictionary for part in parts]).dictionary_encode()
    numbers, codes = distinct.indices.to_numpy(), np.empty(sum(map(len, parts)), np.int32)
    row, first = 0, 0
    for part in parts:
        numbers[first:].take(part.indices.to_numpy(), out=codes[row : row + len(part)], mode="clip")
        row, first = row + len(part), first + len(part.dictionary)
    return Column(codes, [unescaped(value.strip()) for value in distinct.dictionary.to_pylist()])


def _pieces(source: Source, layout: Layout, chosen: list[int]) -> Iterator[_Piece]:
    """Chunks are parsed on other threads, while this one reads on."""
    waiting: deque[Future[_Piece]] = deque()
    with ThreadPoolExecutor(_PARSERS, "pcst-bio") as pool:
        for line, chunk in _at_least(_BYTES_A_COLUMN * len(chosen), source.chunks()):
            if line < layout.first_line:
                chunk = chunk.split(b"\n", layout.first_line - line)[-1]
                line = layout.first_line
            waiting.append(pool.submit(_parse, source, layout, chosen, line, chunk))
            if len(waiting) > _PARSERS:
                yield waiting.popleft().result()
        yield from (piece.result() for piece in waiting)


def _at_least(size: int, chunks: Iterator[tuple[int, bytes]]) -> Iterator[tuple[int, bytes]]:
    """A piece holds an array for each column, so a wide table needs large pieces."""
    for line, chunk in chunks:
        parts, held = [chunk], len(chunk)
        while held < size and (following := next(chunks, None)):
            parts.append(following[1])
            held += len(following[1])
        yield line, b"".join(parts)


def _parse(source: Source, layout: Layout, chosen: list[int], line: int, chunk: bytes) -> _Piece:
    """A chunk whose every line is a regular row is parsed at once. Any other, line by line."""
    unusual = [b"\n#"] * (b"#" in chunk) + [b"\n```"] * (b"`" in chunk)
    unusual += [layout.separator.encode() + b' "'] * (b'"' in chunk)
    unusual += [b"\t"] * (layout.separator == " ")
    if chunk and not chunk.startswith((b"#", b"```")) and not any(m in chunk for m in unusual):
        count = count_lines(chunk)
        if columns := _regular_columns(chunk, count, layout, chosen):
            return _Piece(columns, range(line, line + count))
    return _parse_lines(source, layout, chosen, line, chunk.decode().split("\n")[:-1])


def _regular_columns(
    chunk: bytes, lines: int, layout: Layout, chosen: list[int]
) -> list[pa.DictionaryArray] | None:
    quoted, titles = b'"' in chunk, [str(at) for at in range(layout.width)]
    kind = _TEXT if len(chosen) <= _FEW_COLUMNS else pa.string()
    if not quoted and len(chunk) >= _SCANNED_BYTES:
        from .scan import scan

        if columns := scan(chunk, lines, layout.separator, layout.width, chosen):
            return columns
    try:
        parsed = pyarrow.csv.read_csv(
            pa.BufferReader(chunk),
            pyarrow.csv.ReadOptions(
                use_threads=False, block_size=len(chunk) + 1, column_names=titles
            ),
            pyarrow.csv.ParseOptions(delimiter=layout.separator, quote_char=quoted and '"'),
            pyarrow.csv.ConvertOptions(
                check_utf8=False,
                column_types=dict.fromkeys(titles, kind),
                include_columns=[titles[at] for at in chosen],
            ),
        )
    except pa.ArrowInvalid:
        return None
    if len(parsed) != lines:
        return None
    return [column.combine_chunks().dictionary_encode() for column in parsed.columns]


def _parse_lines(
    source: Source, layout: Layout, chosen: list[int], first: int, lines: list[str]
) -> _Piece:
    rows, numbers = [], []
    for index, cells in split_rows(lines, layout.separator, layout.width):
        if len(cells) < layout.width or any(cells[layout.width :]):
            hint = "; is the file cut short?" if index == len(lines) - 1 else ""
            raise source.error(
                first + index,
                f"{counted(len(cells), 'column')}, but the table has {layout.width}{hint}",
            )
        rows.append([cells[at] for at in chosen])
        numbers.append(first + index)
    columns = [
        pa.array([row[at] for row in rows], pa.string()).dictionary_encode()
        for at in range(len(chosen))
    ]
    return _Piece(columns, np.array(numbers, np.int32), sum(map(is_comment, lines)))
