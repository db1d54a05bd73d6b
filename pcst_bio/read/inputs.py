"""Reading the network, and the files that give its nodes other names."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..base.errors import InputError, some
from ..base.frames import as_pandas
from ..base.names import SYMBOLS, kind_of
from ..base.notes import Notes, counted
from ..base.paths import as_path, is_path
from ..graph.costs import stated_costs
from ..graph.network import STP_ROLE, Network, as_name, as_network, plain_list
from ..graph.ordering import callers_nodes
from ..graph.selection import required_by_file
from ..graph.unused import unused_numbers
from ..match.identifiers import Matcher, warn_of_dates
from ..options.declare import flag_of
from ..options.reading import MatchOptions, NetworkOptions
from ..results.folder import Inputs, fingerprints
from .names import NameFile, read_name_file, string_names_beside
from .networks import read_network_file, read_network_frame
from .networks.rows import NetworkFile
from .text import Source

if TYPE_CHECKING:
    import igraph

_WORTH_PACKING = 1_000_000  # edges
_OF_COSTS = ("cost_column", "score_column", "score_max", "conversion")
_NAME_ATTRIBUTES = ("symbol", "systematic_name", "uniprot", "entrez", "refseq", "string_id", "id")


@dataclass(frozen=True, eq=False)
class Interactions:
    contents: NetworkFile
    origin: Any  # the path of its file, if it has one
    inputs: Inputs


def read_interactions(
    graph: Any, options: NetworkOptions, notes: Notes, progress: bool = False
) -> Interactions:
    """From a file, a DataFrame or a graph."""
    if isinstance(graph, Interactions):
        return graph
    notes = replace(notes.about("Network"), progress=progress)
    if is_path(graph):
        contents = read_network_file(as_path(graph), options, notes)
        warn_of_dates(contents.network.names or [], graph, notes)
        if len(contents.network.tail) > _WORTH_PACKING and not contents.packed_from:
            notes.info("`pcst-bio pack` saves a network in a form that opens at once")
        return Interactions(contents, graph, fingerprints({"network": graph}))
    if isinstance(graph := as_pandas(graph), pd.DataFrame):
        contents = read_network_frame(graph, Path("the DataFrame"), options, notes)
        return Interactions(contents, None, {})
    if others := options.changed().keys() - {"encoding", *_OF_COSTS}:
        raise InputError(f"{flag_of(min(others))} applies to a file, not to a graph")
    network = as_network(graph)
    attributes = network.edge_attributes
    costs = stated_costs(attributes, *(getattr(options, name) for name in _OF_COSTS))
    if not options.changed().keys() & _OF_COSTS and (unused := unused_numbers(attributes, "cost")):
        notes.warn(
            f"every edge costs 1, and the numbers in {some(unused)} are not used; --cost-column or "
            "--score-column would use them"
        )
    costs = np.ones(len(network.tail)) if costs is None else costs
    network = replace(network, edge_attributes={**attributes, "cost": costs})
    return Interactions(NetworkFile(network, *required_by_file(network)), None, {})


def name_files(interactions: Interactions, options: MatchOptions) -> dict[str, Path]:
    """By their roles among a result's inputs."""
    paths: Sequence[Path] = options.names or ()
    if options.names is None and interactions.origin is not None:
        file = as_path(interactions.origin)
        paths = string_names_beside(file.parent / (interactions.contents.packed_from or file.name))
    return {f"names_{number}": path for number, path in enumerate(paths, 1)}


def matcher_for(
    network: Network, tables: Iterable[Path], options: MatchOptions, notes: Notes
) -> Matcher:
    """It knows the nodes' names, their other names in the network's file, and the `tables`."""
    matcher = Matcher(
        network.names or [*map(str, callers_nodes(network, range(network.size)))],
        options.ignore_case,
    )
    for title in _NAME_ATTRIBUTES:
        labels = plain_list(network.node_attributes.get(title, []))
        pairs = [(n, part) for n, x in enumerate(labels) if x for part in as_name(x).split("|")]
        if pairs:  # Of several proteins of one gene, the best connected stands for it.
            degree = np.bincount(np.append(network.tail, network.head), minlength=network.size)
            best = {name: node for node, name in sorted(pairs, key=lambda pair: degree[pair[0]])}
            matcher.add(title, [(node, name) for node, name in pairs if best[name] == node])
    files = {path: read_name_file(Source(path, notes, options.encoding)) for path in tables}
    unread = sorted(files, key=lambda p: any(t.alias_rank is not None for t in files[p].pairs))
    while unread:  # A table may reach the network only through another.
        reaching = (p for p in unread if any(map(matcher.knows_any, files[p].names)))
        unread.remove(path := next(reaching, unread[0]))
        _learn(matcher, path.name, files[path], notes)
    return matcher


def _learn(matcher: Matcher, title: str, file: NameFile, notes: Notes) -> None:
    first = len(matcher.vocabularies)
    counts = [matcher.add_table(*table) for table in file.pairs]
    counts += [matcher.add_columns(title, file.columns)] if file.columns else []
    if not (named := max(counts, default=0)):
        one, two = [*file.names, list[str](), list[str]()][:2]
        raise InputError(
            f"{title} names no node of the network: it pairs {some(one, 2)} with "
            f"{some(two, 2)}, and the nodes are {some(matcher.names)}"
        )
    notes.info(f"{title} gives other names for {counted(named, 'node')}")
    if several := matcher.count_ambiguous(first):
        notes.info(f"it leads {counted(several, 'name')} to several nodes, and those match none")


def to_igraph(contents: NetworkFile, options: MatchOptions, notes: Notes) -> "igraph.Graph":
    """Renamed by the last of the `names` that is fit to show: by its symbols, if it has any."""
    import igraph

    network = contents.network
    nodes = {"name": network.names, **network.node_attributes}
    if options.names:
        matcher = matcher_for(network, options.names, options, notes)
        shown = [at for at, v in enumerate(matcher.vocabularies) if v.shown and not v.loose]
        of_file = [at for at in shown if _file_of(matcher, at) == _file_of(matcher, shown[-1])]
        kinds = {at: kind_of(matcher.vocabularies[at].shown or ()) for at in of_file}
        new = [at for at in of_file if matcher.names_like([at]) != matcher.names] or shown[-1:]
        best = [at for at in new if kinds[at] == SYMBOLS] or new
        nodes |= {"name": matcher.names_like(best[:1]), "id": network.names}
    edges = dict(network.edge_attributes)
    if network.directed.any():
        edges["directed"] = network.directed
    ends = np.column_stack([network.tail, network.head])
    graph = igraph.Graph(network.size, ends, directed=bool(network.directed.any()))
    for items, attributes in ((graph.vs, nodes), (graph.es, edges)):
        for title, values in attributes.items():
            items[title] = values.tolist() if isinstance(values, np.ndarray) else values
    if contents.root is not None or contents.terminals:
        graph["root"], graph["terminals"] = contents.root, contents.terminals
        # Unlike positions, these stay true when vertices are deleted.
        roles = dict.fromkeys(contents.terminals, "terminal") | {contents.root: "root"}
        graph.vs[STP_ROLE] = [roles.get(node, "") for node in range(network.size)]
    return graph


def _file_of(matcher: Matcher, vocabulary: int) -> object:
    """The columns of one file share it."""
    title = matcher.vocabularies[vocabulary].title
    return title.partition(" (")[0] if title.endswith(")") else vocabulary
