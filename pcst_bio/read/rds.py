"""An .rds file's bytes as the values that `wire.decode` gives. Nothing in them is evaluated.

rdata parses them into a tree. Its own conversion is not used, because it knows no limit of size.
`plain` in `r_bridge/R/wire.R` simplifies a live object as `_Reader._plain` does a saved one.
"""

import struct
from datetime import datetime
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from rdata.parser import CharFlags, RObject
from rdata.parser import RObjectType as Type
from rdata.parser._parser import format_float_with_scipen, parse_r_object_info
from rdata.parser._xdr import ParserXDR

from ..base.errors import InputError
from . import wire
from .unpacking import RDS, blocks, check_bytes, check_rows

_REMEDY = (
    "In R, save a data frame, an igraph, or what results(), topTags() or topTable() gives, or "
    "write the table with write.csv()"
)
_VECTORS = (Type.NILVALUE, Type.LGL, Type.INT, Type.REAL, Type.STR, Type.RAW, Type.VEC, Type.ALTREP)
_LISTS = (Type.STR, Type.VEC, Type.EXPR, Type.BCODE)
_TAGGED = (None, Type.REF, Type.LIST, Type.LANG, Type.CLO, Type.PROM, Type.DOT)
_KEPT = ("names", "class", "levels", "dim")
_HEAD = struct.Struct(">ii")  # a value's flags, and its length
_END = bytes(4)  # rdata does not notice that a file ends early, but then it uses these up.
_HAS_TAG, _LATIN1 = 1 << 10, int(CharFlags.LATIN1) << 12  # among the flags

Value = tuple[Any, dict[str, Any]]  # with its attributes


def load_rds(path: Path) -> Any:
    """Give the value in a file, whose size sets the limits."""
    if not (content := b"".join(blocks(path))).startswith(RDS):
        raise InputError(f"{path} is no binary .rds file; in R, use saveRDS() with its defaults")
    try:
        return _Reader(content, path).read()
    except InputError:
        raise
    except Exception as error:  # rdata has no error of its own, and fails in any way.
        raise InputError(
            f"{path} is damaged or incomplete, or holds what only R can read. {_REMEDY}"
        ) from error


class _Reader(ParserXDR):
    def __init__(self, content: bytes, path: Path) -> None:
        body = memoryview(content[2:] + _END)
        super().__init__(body, expand_altrep=False, altrep_constructor_dict={})
        self.path, self.implied_bytes, self.encoding = path, 0, "utf-8"

    def read(self) -> Any:
        self.encoding = self.parse_extra_info(self.parse_versions()).encoding or self.encoding
        saved = self.parse_R_object([])
        if self.file.read() != _END:
            raise EOFError
        return wire.unboxed(*self._value(saved))

    def parse_R_object(
        self, reference_list: Any = None, bytecode_rep_list: Any = None, info_int: int | None = None
    ) -> RObject:
        """Add the limits, and what rdata lacks: a forest's raw bytes, and V(graph)'s weak link."""
        start = self.file.tell()
        flags, length = _HEAD.unpack(self.file.read(_HEAD.size))
        kind = Type(flags & 0xFF) if info_int is None else None  # Byte code has its own flags.
        if flags & _HAS_TAG and kind not in _TAGGED:  # rdata would warn, and read on.
            raise ValueError("a tag is out of place")
        if kind in _LISTS:
            check_rows(self.path, length)
        if kind not in (Type.STR, Type.RAW, Type.WEAKREF):
            self.file.seek(start)
            return super().parse_R_object(reference_list, bytecode_rep_list, info_int)
        saved = RObject(parse_r_object_info(flags), None, None)
        if kind is Type.STR:  # rdata's object for each text would take ten times as long.
            saved.value = np.fromiter((self._parse_text() for _ in range(length)), object, length)
        elif kind is Type.RAW:
            saved.value = self.parse_string(length)
        else:
            self.file.seek(start + 4)
            reference_list.append(saved)
        if saved.info.attributes:
            saved.attributes = self.parse_R_object(reference_list, bytecode_rep_list)
        return saved

    def _parse_text(self) -> str | None:
        flags, length = _HEAD.unpack(self.file.read(_HEAD.size))
        if length == -1:
            return None
        text = self.file.read(length)
        if flags & _LATIN1:
            return text.decode("cp1252", "replace")  # as R reads it
        try:
            return text.decode()
        except UnicodeDecodeError:
            return text.decode(self.encoding, "backslashreplace")

    def _numbers_to(self, count: int) -> Any:
        """Give 1:n within the limits, since R stores only its ends."""
        check_rows(self.path, count)
        self.implied_bytes += 8 * max(count, 0)
        check_bytes(self.path, self.implied_bytes)
        return np.arange(1, count + 1)

    def _elements(self, saved: RObject | None) -> Any:
        """Give a vector's values, without its attributes. Those of a list stay as parsed."""
        if saved is None:
            return None
        kind = saved.info.type
        if kind not in _VECTORS:
            raise InputError(
                f"{self.path} holds code, or another R object that is no data. {_REMEDY}"
            )
        if kind in (Type.LGL, Type.INT):
            numbers = np.ma.getdata(saved.value).astype(np.bool_ if kind is Type.LGL else np.int64)
            return wire.with_missing(numbers, np.ma.getmaskarray(saved.value))
        return self._expanded(*saved.value[:2]) if kind is Type.ALTREP else saved.value

    def _expanded(self, about: RObject, state: RObject) -> Any:
        """Expand a compact vector. rdata's own way cuts n:1 short, and fails on NA as text."""
        kind = _symbol(about.value[0])
        if kind in (b"compact_intseq", b"compact_realseq"):
            count, first, step = state.value
            numbers = first + step * (self._numbers_to(int(count)) - 1)
            return numbers.astype(np.int64) if kind == b"compact_intseq" else numbers
        values = self._elements(state.value[0])
        if kind.startswith(b"wrap_"):
            return values
        if kind != b"deferred_string":
            raise NotImplementedError(kind)
        penalty = int(state.value[1].value[0])
        return _texts(values, lambda number: _as_character(number, penalty))

    def _value(self, saved: RObject) -> Value:
        values, attributes = self._plain(saved)
        return wire.interpreted(values, attributes), attributes

    def _plain(self, saved: RObject) -> Value:
        """Simplify to vectors, lists and data frames, by only the attributes that they need."""
        slots = _attributes(saved)
        kept = {key: self._elements(slots[key.encode()]) for key in _KEPT if key.encode() in slots}
        classes = {*kept.get("class", ())}
        if "pcst_graph" in classes:  # Only `_graph` checks a graph.
            raise NotImplementedError("a graph on its way from R")
        if "dim" in kept:
            check_rows(self.path, max(kept["dim"]), "rows or columns")
        if saved.info.gp & 16 or saved.info.type is Type.S4:  # R's mark of an S4 object
            return self._bioconductor(saved, slots, kept)
        values = self._elements(saved)
        if "igraph" in classes:
            return self._graph(values), {}
        if "igraph.vs" in classes:
            return kept.get("names", values), {}
        if "pcst_prizes" in classes:
            kept["measured"] = self._value(slots[b"measured"])[0]
        if "data.frame" in classes:
            rows = self._elements(slots[b"row.names"])
            if len(rows) == 2 and rows.dtype != object and pd.isna(rows[0]):  # It means 1:n.
                rows = self._numbers_to(abs(int(rows[1])))
            return self._frame(values, kept.get("names"), rows)
        if isinstance(values, list):
            values = [self._value(item) for item in values]
        elif "integer64" in classes:
            numbers = values.view(np.int64)
            values = _texts(wire.with_missing(numbers, numbers == -(2**63)), str)
        elif "Date" in classes:
            values = _texts(values, lambda days: str(np.datetime64(int(days // 1), "D")))
        elif "POSIXct" in classes:
            zone = self._elements(slots[b"tzone"])[0] if b"tzone" in slots else ""
            place = ZoneInfo(zone) if zone else None
            values = _texts(values, lambda at: f"{datetime.fromtimestamp(at, place):%F %T}")
        elif saved.info.type is not Type.RAW and values is not None and values.dtype.kind == "f":
            values = wire.without_traps(values)
        labels = [*map(self._elements, self._elements(slots.get(b"dimnames")) or [None])]
        if labels[0] is None or len(labels) > 2:
            return values, kept
        if len(labels) == 1:
            return values, kept | {"names": labels[0]}
        height, width = map(int, kept.pop("dim"))
        column = wire.interpreted(values, kept)
        columns: list[Value] = [
            (column[at * height : (at + 1) * height], {}) for at in range(width)
        ]
        names = [f"V{at + 1}" for at in range(width)] if labels[1] is None else labels[1]
        return columns, {"class": ["data.frame"], "names": names, "row.names": labels[0]}

    def _bioconductor(self, saved: RObject, slots: dict[bytes, RObject], kept: Any) -> Value:
        """Take the table out of an object of DESeq2 or of edgeR."""
        if b"listData" in slots and b"nrows" in slots:
            names = slots[b"rownames"]
            if names.info.type in _VECTORS:
                rows = self._elements(names)
            else:  # A symbol stands for NULL.
                rows = self._numbers_to(int(self._elements(slots[b"nrows"])[0]))
            return self._frame_of(slots[b"listData"], rows)
        if b"table" in slots:
            return self._plain(slots[b"table"])
        if "table" in (parts := [*kept.get("names", ())]):
            return self._plain(self._elements(saved)[parts.index("table")])
        raise InputError(f"{self.path} holds a {kept['class'][0]}, which is no table. {_REMEDY}")

    def _names(self, saved: RObject) -> Any:
        return self._elements(_attributes(saved).get(b"names"))

    def _frame_of(self, columns: RObject, rows: Any) -> Value:
        return self._frame(self._elements(columns) or [], self._names(columns), rows)

    def _frame(self, columns: list[RObject], names: Any, rows: Any) -> Value:
        attributes = {"class": ["data.frame"], "names": names, "row.names": rows}
        return [(self._column(column), {}) for column in columns], attributes

    def _column(self, saved: RObject) -> Any:
        """Give a table's column. A matrix or a table within it gives each row a vector."""
        values, attributes = self._plain(saved)
        if "row.names" not in attributes:
            attributes.pop("names", None)
        column = wire.interpreted(values, attributes)
        if getattr(column, "ndim", 1) == 1:
            return column
        matrix = np.asarray(column)
        return matrix[:, 0] if matrix.shape[1] == 1 else list(matrix)

    def _graph(self, parts: list[RObject]) -> wire.RGraph:
        """Read an igraph, by the parts that have the same places before and after igraph 2."""
        size, directed, *ends = map(self._elements, parts[:4])
        nodes, ends_of_edges = self._numbers_to(int(size[0])), np.column_stack(ends) + 1
        if not np.isin(ends_of_edges, nodes).all():
            raise ValueError("an edge ends outside the graph")
        _, own, of_nodes, of_edges = self._elements(parts[8])
        names = self._names(own)
        return wire.graph_of(
            ends_of_edges,
            bool(directed[0]),
            wire.interpreted(*self._frame_of(of_nodes, nodes)),
            wire.interpreted(*self._frame_of(of_edges, self._numbers_to(len(ends_of_edges)))),
            {
                names[at]: wire.unboxed(*self._value(item))
                for at, item in enumerate(self._elements(own) or ())
                if item.info.type in _VECTORS  # A layout may be a function.
            },
        )


def _symbol(saved: Any) -> bytes:
    return (saved.referenced_object or saved).value.value


def _attributes(saved: RObject) -> dict[bytes, RObject]:
    pairs = saved.value[2] if saved.info.type is Type.ALTREP else saved.attributes
    found = {}
    while pairs is not None and pairs.info.type is Type.LIST:
        name, (value, pairs) = _symbol(pairs.tag), pairs.value
        found[name] = value
    return found


def _texts(values: Any, as_text: Any) -> Any:
    return np.array([None if pd.isna(x) else as_text(x) for x in values], object)


def _as_character(number: Any, penalty: int) -> str:
    """Write a number as R does. `penalty` is R's option scipen."""
    if not isinstance(number, float):
        return str(number)
    return format_float_with_scipen(float(f"{number:.15g}"), penalty).decode().replace("inf", "Inf")
