"""The node files of SPRAS: a table with the column NODEID, or a list named after its attribute."""

from pathlib import Path

import numpy as np

from ..base.errors import InputError
from ..base.messages import Notes, listed
from .layout import find_layout
from .source import Source
from .table import Table, read_table

NodeAttributes = dict[str, dict[str, float]]  # by column: the nodes that have a value, 1 for True

_MARKS = {"true": 1, "1": 1, "1.0": 1, "false": 0, "0": 0, "0.0": 0, "": 0, "nan": 0}
_MARKED = ("sources", "targets", "active", "dummy")


def read_node_files(paths: list[Path], notes: Notes) -> NodeAttributes:
    found: NodeAttributes = {}
    for path in paths:
        for attribute, name, value in _values(Source(path, notes)):
            if found.setdefault(attribute, {}).setdefault(name, value) != value:
                raise InputError(f"{path} gives {name!r} a second {attribute}, which differs")
    if not found:
        raise InputError("the node files give no node a prize or a mark")
    return found


def _values(source: Source) -> list[tuple[str, str, float]]:
    layout = find_layout(source, "tab", header=True) if _has_header(source) else None
    if layout is None:
        if any("\t" in line.strip() or "NODEID" in line for line in source.head):
            raise source.error(1, "a node file has tabs and the column NODEID, or is a list")
        names = filter(None, (line.strip() for _, line in source.lines()))
        return [(_attribute_of(source), name, 1.0) for name in names]
    table = read_table(source, layout)
    names_at = [attribute.upper() for attribute in layout.header].index("NODEID")
    ids, found = table.names(names_at).tolist(), []
    for at, attribute in enumerate(layout.header):
        attribute = attribute.lower() if layout.width > 1 else _attribute_of(source)
        if at != names_at or layout.width == 1:
            values = np.ones(len(ids)) if layout.width == 1 else _column(table, at, attribute)
            found += [(attribute, ids[row], float(values[row])) for row in np.flatnonzero(values)]
    return found


def _attribute_of(source: Source) -> str:
    if (name := source.path.name.partition(".")[0].lower()) not in _MARKED:
        source.notes.warn(
            f"{source.path} is a list, so its name says what it is; SPRAS knows {listed(_MARKED)}"
        )
    return name


def _has_header(source: Source) -> bool:
    first = next((line for line in source.head if line.strip()), "")
    return "NODEID" in (cell.strip(' "\r\n').upper() for cell in first.split("\t"))


def _column(table: Table, at: int, name: str) -> np.ndarray:
    if name == "prize":
        values = table.numbers(at)
        table.refuse(np.isinf(values), at, "a prize must be finite")
        return np.nan_to_num(values)
    marks = table.columns[at].integers(lambda cell: _MARKS.get(cell.lower(), -1))
    if name in _MARKED:
        table.refuse(marks < 0, at, "a mark is True, False or blank")
    return (marks > 0).astype(float)
