"""The graphs that igraph reads: GraphML, GML and R's own."""

import html
import mmap
import re
import tempfile
import warnings
from collections import Counter
from pathlib import Path
from typing import Any

from ...base.errors import InputError
from ...graph.foreign import from_igraph
from ..text import Source
from .attributed import Attributed, text
from .cytoscape import read_loose_graphml
from .documents import check_values, xml_chunks

_TAG = rb"<(?:\w++:)?%s(?=[\s/>])"
_KEY, _GRAPH = re.compile(_TAG % b"key" + rb"[^<>]*+"), re.compile(_TAG % b"graph")
_DOMAIN = re.compile(rb"""\bfor\s*=\s*["'](\w+)""")
_NAME = re.compile(rb"""attr\.name\s*=\s*["']([^"']*)""")
_DIRECTION = re.compile(rb"""attr\.name\s*=\s*["'](?:is.?)?directed["']""", re.IGNORECASE)
_GML_KEY = re.compile(rb'"[^"]*+"|(node|edge)\s*+\[|([A-Za-z_]\w*+)')
_UNREAD = re.compile(
    _TAG % b"(?:hyperedge|default)" + b"|" + _TAG % b"edge" + rb"[^<>]*\bdirected\s*="
)


def _graphml_values(content: mmap.mmap) -> int:
    keys = Counter(domain for key in _KEY.findall(content) for domain in _DOMAIN.findall(key))
    return sum(keys[tag] * len(re.findall(_TAG % tag, content)) for tag in (b"node", b"edge"))


def _gml_values(content: mmap.mmap) -> int:
    items: Counter[bytes] = Counter()
    keys, kind = set(), b""
    for found in _GML_KEY.finditer(content):
        if found[1]:
            items[kind := found[1]] += 1
        elif found[2]:
            keys.add((kind, found[2]))
    return sum(items[kind] for kind, _ in keys)


def _suits_igraph(content: mmap.mmap) -> bool:
    """In silence, it drops all other keys, graphs and edges, and an edge's own direction.

    It also copies a default, however long, to every node, and takes a missing flag as false. It
    refuses two keys of one name, which networkx writes if some weights are whole numbers.
    """
    named = set()
    for key in _KEY.findall(content):
        domain = _DOMAIN.search(key)
        if not domain or domain[1] == b"all" or b"attr.type" not in key or _DIRECTION.search(key):
            return False
        if (name := (domain[1], *_NAME.findall(key))) in named and len(name) > 1:
            return False
        named.add(name)
    return len(_GRAPH.findall(content)) < 2 and not _UNREAD.search(content)


def _parse(source: Source, kind: str) -> Any:
    """None for GraphML that igraph would misread."""
    import igraph

    is_xml = kind == "graphml"
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "graph"
        with copy.open("w+b") as file:
            for chunk in xml_chunks(source) if is_xml else (each for _, each in source.chunks()):
                file.write(chunk)
            file.write(b"\n")  # An empty file cannot be mapped.
            file.flush()
            with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
                if is_xml and not _suits_igraph(content):
                    return None
                check_values(source, _graphml_values(content) if is_xml else _gml_values(content))
        try:
            with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
                return igraph.Graph.Read(str(copy), kind)  # It warns of unused attributes.
        except igraph.InternalError as error:
            cause = re.sub(r"^Error at \S+ ", "", str(error))
            raise InputError(f"{source.path} is not valid {kind.upper()}: {cause}") from None


def _unescape(graph: Any, *titles: str) -> None:
    """igraph leaves most references to characters as they are."""
    for title in {*titles} & {*graph.vs.attributes()}:
        names = map(text, graph.vs[title])
        graph.vs[title] = [re.sub(r"&#?\w+;", lambda m: html.unescape(m[0]), x) for x in names]


def read_graphml(source: Source) -> Attributed:
    keys = re.findall(r'<key\s[^>]*\bid="([^"]*)"', source.start)
    repeats_keys = keys.count("SUID") > 1  # as some versions of Cytoscape do
    if repeats_keys or (graph := _parse(source, "graphml")) is None:
        return read_loose_graphml(source)
    _unescape(graph, "id")
    return attributed_igraph(graph, "GraphML")


def read_gml(source: Source) -> Attributed:
    _unescape(graph := _parse(source, "gml"), "name", "label", "id")
    return attributed_igraph(graph, "GML")


def attributed_igraph(graph: Any, title: str) -> Attributed:
    size, tail, head, is_directed, nodes, edges = from_igraph(graph)
    is_cytoscapes = is_directed and bool({"SUID", "shared name"} & nodes.keys())
    return Attributed(title, size, tail, head, nodes, edges, None if is_cytoscapes else is_directed)
