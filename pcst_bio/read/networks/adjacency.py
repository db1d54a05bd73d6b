"""An adjacency matrix, with the same names on its rows and its columns."""

from dataclasses import replace

import numpy as np

from ...base.errors import InputError, some
from ...base.messages import flag
from ...options.reading import NetworkOptions
from ..layout import Layout
from ..source import Source
from ..table import Column, read_table
from .formats import as_matrix, spelt_alike
from .relations import are_signs
from .rows import Rows, weights_of

_TICKS = {"true": "1", "false": "0"}


def read_adjacency(source: Source, layout: Layout, options: NetworkOptions) -> Rows:
    """Read a matrix, in which 0 or nothing is no edge. If unsymmetric, rows act on columns."""
    layout = as_matrix(layout)
    table = read_table(source, layout)
    names = table.names(0).tolist()
    place = {spelt_alike(name): node for node, name in enumerate(names)}
    header = {at: spelt_alike(t) for at, t in enumerate(layout.header) if at and t}
    if sorted(place.get(column_name, -1) for column_name in header.values()) != list(
        range(len(names))
    ):
        odd = sorted(place.keys() ^ header.values())
        raise source.error(
            layout.header_line or 1,
            "an adjacency matrix needs the same names on its rows and its columns, each once"
            + (f", but only one side has {some(odd)}" if odd else ""),
        )
    cells = {at: table.columns[at].map(lambda x: _TICKS.get(x.lower(), x)) for at in header}
    table, found = replace(table, columns=cells), []
    for column, column_name in header.items():
        node = place[column_name]
        numbers = np.nan_to_num(table.numbers(column), posinf=np.inf, neginf=-np.inf)
        numbers[node] = 0
        rows = np.flatnonzero(numbers)
        found.append((rows, np.full(len(rows), node), numbers[rows]))
    tail, head, values = map(np.concatenate, zip(*found, strict=True))
    there, back = np.lexsort((tail, head)), np.lexsort((head, tail))
    is_symmetric = (tail[there] == head[back]).all() and (head[there] == tail[back]).all()
    is_symmetric = is_symmetric and np.allclose(values[there], values[back])
    directed = not is_symmetric and (tail < head).any() and (tail > head).any()
    if directed and options.directed is None:
        raise InputError(
            f"{source.path} is not symmetric. If its edges run from rows to columns, give "
            f"{flag.directed:True}; if they have no direction, give {flag.directed:False}"
        )
    if not is_symmetric and options.directed is None:
        source.notes.info(
            "only one half of the matrix is filled, so its edges are undirected; with "
            f"{flag.directed:True} they run from rows to columns"
        )
    if is_symmetric and not options.directed:
        tail, head, values = (each[tail < head] for each in (tail, head, values))
    weights, signed = None, are_signs(values)
    if not signed and (values != 1).any():
        codes = np.arange(len(values), dtype=np.int32)
        weights = weights_of(codes, values, "", "the matrix", source, options)
    return Rows(
        "an adjacency matrix",
        (Column(tail.astype(np.int32), names), Column(head.astype(np.int32), names)),
        weights,
        np.full(len(tail), directed),
        signs=values.astype(np.int32) if signed else None,
        nodes=names,
    )
