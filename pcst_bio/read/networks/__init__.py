"""Networks from files. Each format gives rows of interactions, which `assemble` merges."""

import re
from dataclasses import replace
from pathlib import Path

import pandas as pd

from ...base.errors import InputError
from ...base.notes import Notes, listed
from ...options.declare import flag_of
from ...options.reading import NetworkOptions
from ...results.formats import frame_as_text
from ..layout import find_layout
from ..rds import is_rds, load_rds
from ..text import Source
from ..wire import Graph
from .assemble import assemble
from .attributed import graph_rows
from .formats import GRAPHS, TABLES, marked_format, table_format, with_titles
from .graphs import attributed_igraph
from .kgml import read_kgml
from .packed import is_packed, read_packed
from .rows import NetworkFile, Rows
from .stp import read_stp

_NODE_TABLE = re.compile(rb'^"?PARTICIPANT\W+PARTICIPANT_TYPE', re.M | re.I)
_LAYOUT = ("network_separator", "network_header")


def read_network_file(
    path: Path,
    options: NetworkOptions | None = None,
    notes: Notes | None = None,
    content: bytes | None = None,
) -> NetworkFile:
    options, notes = options or NetworkOptions(), notes or Notes()
    source = Source(path, notes, options.encoding, content)
    if content is None and is_packed(path):
        if given := [flag_of(name) for name in options.changed() if name != "encoding"]:
            raise InputError(
                f"{path} was read when it was packed; give {listed(given)} when packing"
            )
        return read_packed(path, notes)
    if content is None and is_rds(path):
        return _read_saved(source, options)
    kind = options.network_format or marked_format(source)
    if kind == "stp":
        return read_stp(source, options)
    if kind is None or kind in TABLES:
        return assemble(_table_rows(source, kind, options), source, options)
    _warn_of_layout(options, source, *_LAYOUT, "network_columns")
    if kind == "kgml":
        return assemble(read_kgml(source, options), source, options)
    return assemble(graph_rows(GRAPHS[kind](source), source, options), source, options)


def _table_rows(source: Source, kind: str | None, options: NetworkOptions) -> Rows:
    if "PARTICIPANT_A" in source.start.upper():  # Pathway Commons lists its nodes below its edges.
        source = replace(source, ends_before=_NODE_TABLE)
    if re.match(r"\S+ \S+ \{'", source.start):
        raise source.error(
            1, "these are Python's dictionaries; use networkx.write_weighted_edgelist()"
        )
    layout = with_titles(find_layout(source, options.network_separator, options.network_header))
    if kind is None:
        kind = table_format(source, layout)
        if options.network_columns and not TABLES[kind].takes_columns and kind != "mitab":
            kind = "table"
    if options.network_columns and not TABLES[kind].takes_columns:
        raise InputError(f"the format {kind} fixes its columns; --network-format table frees them")
    return TABLES[kind].read(source, layout, options)


def read_network_frame(
    frame: pd.DataFrame, title: Path, options: NetworkOptions, notes: Notes
) -> NetworkFile:
    _warn_of_layout(options, Source(title, notes), *_LAYOUT)
    titled = any(isinstance(column, str) for column in frame.columns)
    options = replace(options, network_separator="tab", network_header=titled)
    content = frame_as_text(frame, index=False, header=titled)
    return read_network_file(title, options, notes, content)


def _read_saved(source: Source, options: NetworkOptions) -> NetworkFile:
    saved = load_rds(source.path)
    if isinstance(saved, pd.DataFrame):
        return read_network_frame(saved, source.path, options, source.notes)
    if not isinstance(saved, Graph):
        raise InputError(f"{source.path} holds neither an igraph nor a data frame of edges")
    _warn_of_layout(options, source, *_LAYOUT, "network_columns", "network_format")
    graph = saved.to_igraph()
    if not {"name", "shared name", "label", "id"} & {*graph.vs.attributes()}:
        source.notes.info("its nodes have no names, and are called by their numbers from 1")
        graph.vs["name"] = [str(node) for node in range(1, graph.vcount() + 1)]
    rows = graph_rows(attributed_igraph(graph, "an igraph of R's"), source, options)
    return assemble(rows, source, options)


def _warn_of_layout(options: NetworkOptions, source: Source, *names: str) -> None:
    for doubt in options.without_effect(f"{source.path.name} is not a table of text", *names):
        source.notes.warn(doubt)
