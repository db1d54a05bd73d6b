"""A pull-down's pairs of a bait and a prey, as edges that are added to the network."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Longs
from ..base.errors import InputError
from ..base.messages import Notes, flag
from ..graph.network import PULLED_DOWN, Network, node_ids, plain_list
from ..graph.values import edge_costs
from ..match.matcher import ABSENT, Matcher
from ..options.study import LEVEL
from ..prizes.evidence import raw_p_values
from ..prizes.layers import Placed
from ..read.experiments.baits import proteins_in
from ..read.id_tables import SYNONYM
from .sample import PriorKnowledge, Sample


def with_own_edges(prior: PriorKnowledge, sample: Sample) -> tuple[pd.DataFrame, Network]:
    """List the pairs, and give the network their edges and any protein that it lacks.

    Each `bait`, its `gene` and its `prey` are positions in that network, as it was read.
    """
    tables, size = enumerate(sample.tables), prior.as_read.size
    pairs = pd.concat(
        [_pairs_in(x, prior.matcher, sample.notes).assign(table=at) for at, x in tables]
    )
    nodes = _nodes_of_baits(pairs.groupby("label")["gene"].max(), prior.matcher, sample)
    pairs = pairs[pairs["prize"] > 0].sort_values("prize", ascending=False, kind="stable")
    if pairs.empty:
        raise InputError(f"no protein but the bait is enriched; {flag.max_p} admits more")
    new = pd.Index([*nodes.index[nodes < 0], *sorted(pairs["name"][pairs["prey"] < 0])]).unique()
    positions = np.append(node_ids(prior.interactome.network), -1)

    def placed(nodes: Any, names: Any) -> Longs:
        return np.where(nodes >= 0, positions[nodes], size + new.get_indexer(names))

    pairs = pairs.assign(
        bait=placed(pairs["label"].map(nodes), pairs["label"]),
        prey=placed(pairs["prey"], pairs["name"]),
        gene=positions[pairs["gene"]],
    ).drop_duplicates(["bait", "prey"])
    ends = np.unique(np.sort(pairs[["bait", "prey"]].to_numpy(np.int32)), axis=0)
    prizes = sample.matched.prizes
    return pairs, _extended(prior.as_read, [*new], ends, prizes[prizes > 0].min())


def _gene_of(label: str, table: Placed, matcher: Matcher) -> int:
    """Find a bait's gene by any id that the table has for it, or else in the network.

    No synonym counts there, since viruses have many of them, such as NSP1.
    """
    for name in proteins_in(label):
        for ids in table.scored.experiment.ids.values():
            if name in ids and (node := int(table.matched.nodes[ids.index(name)])) >= 0:
                return node
        node, by = matcher.find(name)
        if node >= 0 and by and by.rank < SYNONYM:
            return node
    return -1


def _pairs_in(table: Placed, matcher: Matcher, notes: Notes) -> pd.DataFrame:
    """List each bait's preys, by the `label` and `gene` of the bait and the prey's row."""
    rows, matched = table.scored.experiment, table.matched
    pairs = pd.DataFrame({"label": rows.baits, "name": matched.row_names, "prey": matched.nodes})
    genes = {label: _gene_of(label, table, matcher) for label in dict.fromkeys(pairs["label"])}
    pairs = pairs.assign(gene=pairs["label"].map(genes), prize=table.scored.prizes, row=pairs.index)
    is_bait = (pairs["name"] == pairs["label"]) | (
        (pairs["prey"] == pairs["gene"]) & (pairs["gene"] >= 0)
    )
    if rows.directions is not None and (p := raw_p_values(rows)) is not None:
        way = -1 if table.scored.direction == "down" else 1
        own = pd.Series(way * rows.directions * (p <= LEVEL))[is_bait].groupby(pairs["label"]).max()
        for label in own.index[own < 0]:
            raise InputError(
                f"the bait {label!r} goes the other way than its preys would in {rows.origin}, so "
                "they would be the control's. For those on its side, give "
                f"{flag.direction:{'down' if way > 0 else 'up'}}"
            )
    elif rows.p is not None:
        notes.warn(f"{rows.origin} has no signs, so a prey may be enriched in the control instead")
    is_named = (pairs["prey"] >= 0) | ((pairs["prey"] == ABSENT) & (pairs["name"] != ""))
    return pairs.assign(prize=pairs["prize"].where(is_named & ~is_bait & (pairs["prize"] > 0)))


def _nodes_of_baits(genes: "pd.Series[int]", matcher: Matcher, sample: Sample) -> "pd.Series[int]":
    """Give by label the node of its gene, or -1 for a new one. Two forms of a gene stay apart."""
    for label, gene in genes.items():
        name = sample.matched.names[gene]
        if gene < 0:
            sample.notes.warn(
                f"the network lacks the bait {label!r}, so it cannot tell known partners from new "
                f"ones. If that is a label for a gene, name the gene in {flag.bait}"
            )
        elif label not in (name, symbol := sample.symbols.get(name, name)):
            sample.notes.about("Bait").info(f"the bait {label!r} is taken to be {symbol}")
    is_plain = np.array([matcher.find(label).node for label in genes.index]) == genes
    return genes.where(is_plain | ~genes.duplicated(keep=False), -1)


def _extended(network: Network, names: list[str], ends: Any, least_prize: float) -> Network:
    """Add nodes and edges. Those are so cheap that each prey pays for its own, and takes it."""
    costs, count = edge_costs(network, None), len(ends)
    cost = min(costs[costs > 0].min(initial=1), least_prize) / 2
    of_nodes = {
        k: _padded(x, len(names)) for k, x in network.node_attributes.items() if k != "prize"
    }
    of_edges = {k: _padded(x, count) for k, x in network.edge_attributes.items()}
    of_edges["cost"] = np.append(costs, np.full(count, cost))
    of_edges[PULLED_DOWN] = np.arange(len(costs) + count) >= len(costs)
    if (ids := network.edge_ids) is not None:
        ids = np.append(ids, ids.max() + 1 + np.arange(count, dtype=np.int32))
    return replace(
        network,
        size=network.size + len(names),
        tail=np.append(network.tail, ends[:, 0]),
        head=np.append(network.head, ends[:, 1]),
        directed=np.append(network.directed, np.zeros(count, np.bool_)),
        names=[*(network.names or map(str, range(network.size))), *names],
        node_attributes=of_nodes,
        edge_attributes=of_edges,
        edge_ids=ids,
    )


def _padded(values: Any, count: int) -> Any:
    """Add missing values to an attribute."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "fi":
        return np.append(values, np.full(count, np.nan if values.dtype.kind == "f" else 0))
    return plain_list(values) + [None] * count
