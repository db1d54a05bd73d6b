"""The formats of networks, and how each is recognised."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ...base.errors import InputError
from ...base.names import plain
from ...options.reading import NetworkOptions
from ..headers import IDS, SYMBOLS
from ..layout import Layout, is_comment
from ..source import Source
from . import adjacency, databases, documents, edge_table, mitab, sif
from .attributed import Attributed
from .columns import titled_ends
from .declared import DECLARED
from .rows import Rows


class _Untitled(NamedTuple):
    widths: range | tuple[int, ...]
    cells: dict[int, str]  # by column, a pattern for all of its cells
    titles: dict[int, str]


def _in_order(titles: str) -> dict[int, str]:
    return dict(enumerate(titles.split()))


def _biogrid(titles: dict[int, str]) -> dict[int, str]:
    pairs = {1: "Entrez Gene", 3: "BioGRID ID", 5: "Systematic Name", 7: "Official Symbol"}
    sides = (("A", 0), ("B", 1))
    named = {
        at + step: f"{t} Interactor {s}" for at, t in (pairs | titles).items() for s, step in sides
    }
    return named | {11: "Experimental System", 12: "Experimental System Type", 14: "Pubmed ID"}


_IN_BIOGRID = {0: r"\d+", 12: "physical|genetic"}
_UNTITLED = (
    _Untitled((24,), _IN_BIOGRID, _biogrid({15: "Organism"})),  # its REST service, as tab2
    _Untitled(
        (37,),
        _IN_BIOGRID,
        _biogrid({15: "Organism ID"})
        | {23: "SWISS-PROT Accessions Interactor A", 26: "SWISS-PROT Accessions Interactor B"},
    ),
    _Untitled(
        (8,),
        {1: r"\d+", 4: r"\d+", 6: "(in vivo|in vitro|yeast 2-hybrid|;)+"},
        _in_order("symbol1 hprd1 refseq1 symbol2 hprd2 refseq2 type pmid"),
    ),
    _Untitled(
        (4,),
        {2: "Activation|Repression|Unknown", 3: r"[\d;]+"},
        _in_order("tf target regulation pmid"),
    ),
    _Untitled(  # SIGNOR's web service
        range(27, 31),
        {8: "(up|down)-regulates.*|form complex|unknown|", 26: r"SIGNOR-\w+"},
        _in_order("entitya typea ida databasea entityb typeb idb databaseb effect mechanism")
        | {21: "pmid", 22: "direct", 27: "score"},
    ),
)


def with_titles(layout: Layout) -> Layout:
    if layout.header_line is None:
        for widths, cells, titles in _UNTITLED:
            if layout.width in widths and all(
                re.fullmatch(pattern, cell)
                for at, pattern in cells.items()
                for cell in layout.cells(at)
            ):
                return replace(layout, titles=[titles.get(at, "") for at in range(layout.width)])
    return layout


class TableFormat(NamedTuple):
    wrote: Callable[[Source, Layout], object]
    read: Callable[[Source, Layout, NetworkOptions], Rows]
    takes_columns: bool = False  # whether --network-columns may name its partners


def _titled(*titles: str) -> Callable[[Source, Layout], bool]:
    return lambda _, layout: all(layout.find(title) is not None for title in titles)


def _is_cytoscapes(_: Source, layout: Layout) -> bool:
    return not titled_ends(layout) and edge_table.cytoscape_names(layout) is not None


# The first that fits is taken.
TABLES: dict[str, TableFormat] = {
    "biogrid": TableFormat(_titled("officialsymbolinteractora"), databases.read_biogrid, True),
    "mitab": TableFormat(lambda _, layout: mitab.is_mitab(layout), mitab.read_mitab),
    "omnipath": TableFormat(_titled("source", "target", "isdirected"), databases.read_omnipath),
    "string": TableFormat(lambda _, layout: databases.is_string(layout), databases.read_string),
    "hippie": TableFormat(lambda _, layout: databases.is_hippie(layout), databases.read_hippie),
    **{name: TableFormat(each.wrote, each.read, True) for name, each in DECLARED.items()},
    "cytoscape": TableFormat(_is_cytoscapes, edge_table.read_cytoscape_table),
    "adjacency": TableFormat(adjacency.is_adjacency, adjacency.read_adjacency),
    "sif": TableFormat(sif.is_sif, sif.read_sif),
    "oi1": TableFormat(lambda _, layout: edge_table.is_oi1(layout), edge_table.read_oi1),
    "table": TableFormat(lambda *_: True, edge_table.read_edge_table, True),
}
GRAPHS: dict[str, Callable[[Source], Attributed]] = {
    "graphml": documents.read_graphml,
    "gml": documents.read_gml,
    "xgmml": documents.read_xgmml,
    **dict.fromkeys(("cx", "cx2", "cyjs"), documents.read_json_graph),
}
_XML_ROOTS = {"graphml": "graphml", "graph": "xgmml", "pathway": "kgml"}


def marked_format(source: Source) -> str | None:
    """That of a file which is no table, by how it begins. The reader of JSON tells its kinds."""
    lines = source.start.splitlines()
    start = "\n".join(line for line in lines if not is_comment(line)).lstrip()
    if re.match(r"33D32945|STP File|SECTION\s+(Comment|Graph)", start, re.I):
        return "stp"
    if re.match(r"\{\s*[\"}]|\[\s*[{\]]", start):
        return "cx"
    if start.startswith("<"):
        root = re.search(r"<(?:\w+:)?(\w+)[\s>/]", re.sub(r"(?s)<!--.*?(-->|$)", "", start))
        if root and root[1] in _XML_ROOTS:
            return _XML_ROOTS[root[1]]
        if start.startswith("<?xml"):
            raise InputError(
                f"{source.path} is XML, but not GraphML, XGMML or KGML; export it as one of those"
            )
    if re.match(r'(\w+[ \t]+("[^"]*"|[\d.]+)\s+)*graph\s*\[', start, re.I):
        return "gml"
    return None


def table_format(source: Source, layout: Layout) -> str:
    return next(name for name, each in TABLES.items() if each.wrote(source, layout))


def looks_like_network(source: Source, layout: Layout) -> bool:
    interactors = sum(plain(title).endswith("interactora") for title in layout.titles)
    ends = titled_ends(layout)
    if ends and all(map(layout.is_numeric, ends)) and layout.find(*IDS, *SYMBOLS) is not None:
        ends = None  # samples called A and B
    if ends or interactors or {".sif", ".stp"} & set(source.suffixes):
        return True
    is_known = table_format(source, with_titles(layout)) not in ("sif", "oi1", "table")
    return is_known or _pairs_nodes(layout)


def _pairs_nodes(layout: Layout) -> bool:
    """Whether two untitled columns of names have the repeats of an edge list."""
    if layout.header_line or layout.width < 2 or layout.is_numeric(1) or layout.is_empty(1):
        return False
    pairs = {(row[0], row[1]) for row in layout.sample if len(row) > 1 and row[0] != row[1]}
    firsts, seconds = {one for one, _ in pairs}, {two for _, two in pairs}
    return bool(firsts & seconds) or max(len(firsts), len(seconds)) < 0.8 * len(pairs)


def string_names_beside(network: Path) -> tuple[Path, ...]:
    """The info and aliases files of the same species and version, in the same folder."""
    parts = re.match(r"(\d+\.protein)\..*links.*?\.(v\d+(?:\.\d+)?)\.txt", network.name)
    if not parts:
        return ()
    found = []
    for kind in ("info", "aliases"):
        paths = [network.with_name(f"{parts[1]}.{kind}.{parts[2]}.txt{z}") for z in (".gz", "")]
        found += [path for path in paths if path.is_file()][:1]
    return tuple(found)
