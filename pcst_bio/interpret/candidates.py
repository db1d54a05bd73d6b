"""The genes from best to worst, each with its evidence and its route to a hit."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..base.arrays import Flags, Floats, Ints, Longs
from ..base.symbols import with_symbols
from ..graph.adjacency import Incidence, Paths, cheapest_paths, incidence_of, spans, step_costs
from ..graph.network import (
    Network,
    as_known,
    flags_at,
    known_edges,
    node_ids,
    node_table,
    parts_named,
)
from ..kernels.compiled import kernel
from ..model.fit import Fit
from ..model.probability import Measured
from ..model.problem import default_strength, degree_tolls, proximity_in
from ..model.proximity import Proximity

LONGEST = 8  # links; a longer route says nothing
_MOST_NAMES, _FEWEST_NAMED = 400_000, 20  # in all the lists of hits together, and in a cut one


class RoutesToHits(NamedTuple):
    """By node. A hit's leads to another hit."""

    nearest: Longs  # -1 if there is none
    paths: list[list[int]]  # from the node to that hit; empty if there is none, or it is too long


def routes_to(graph: Incidence, costs: Floats, degree: Floats, hits: Flags) -> RoutesToHits:
    """By the fewest links, and then by the most reliable ones that avoid hubs."""
    size, counts = len(hits), np.diff(graph.first)
    if not hits.any() or not counts.any():
        return RoutesToHits(np.full(size, -1), [[] for _ in range(size)])
    tolls = degree_tolls(degree, default_strength("degree", degree, costs, degree))
    steps = step_costs(graph, costs, tolls, tolls)
    steps /= steps.max() * (LONGEST + 1)
    steps += 1
    found = cheapest_paths(graph, steps, np.where(hits, 0.0, np.inf))
    distance, before, nearest = found.cost, found.before.tolist(), found.source.astype(np.int64)
    paths: list[list[int]] = [[] for _ in range(size)]
    near = np.flatnonzero(distance < LONGEST + 1)
    for node in near[np.argsort(distance[near])].tolist():
        paths[node] = [node] if hits[node] else [node, *paths[before[node]]]
    # A hit's route to another crosses the border of the nodes that are nearest to itself.
    crossing = np.full(size, -1, np.int32)
    _shortest_crossings(graph, steps, found, np.full(size, np.inf), crossing)
    starts = np.flatnonzero(crossing >= 0)
    inner = np.searchsorted(graph.first, crossing[starts], "right") - 1
    outer = graph.neighbor[crossing[starts]]
    whole = [
        paths[a][::-1] + paths[b] if paths[a] and paths[b] else []
        for a, b in zip(inner, outer, strict=True)
    ]
    targets = nearest[outer]
    nearest[hits] = -1
    nearest[starts] = targets
    for node in np.flatnonzero(hits):
        paths[node] = []
    for node, path in zip(starts, whole, strict=True):
        paths[node] = path if len(path) <= LONGEST + 1 else []
    return RoutesToHits(nearest, paths)


@kernel
def _shortest_crossings(
    graph: Incidence, steps: Floats, paths: Paths, least: Floats, crossing: Ints
) -> None:
    for node in range(len(least)):
        hit = paths.source[node]
        for slot in range(graph.first[node], graph.first[node + 1] if hit >= 0 else 0):
            other = graph.neighbor[slot]
            length = paths.cost[node] + steps[slot] + paths.cost[other]
            if length < least[hit] and paths.source[other] != hit:
                least[hit], crossing[hit] = length, slot


def ranked_genes(fit: Fit, near: Proximity) -> pd.DataFrame:
    """Rank the genes by their probabilities, and those that have none by their scores.

    A measured gene that the network lacks has an index past those of the nodes.
    """
    interactome, evidence, sample = fit.prior.interactome, fit.model.evidence, fit.sample
    network, is_seed = fit.solved.problem.network, evidence.is_sought
    strengths = np.maximum(evidence.seeds, evidence.prizes)
    graph, names = incidence_of(as_known(network)), network.names or []
    counts, touched = _hits_touched(graph, strengths, names, fit.solved.nodes)
    columns = {
        "score": near.scores,
        "hit": (sample.matched.prizes > 0) & (not sample.stand_ins),
        "in_forest": flags_at(network, fit.solved.nodes),
        **({} if evidence.absent is None else {"expressed": ~evidence.absent}),
        **({} if sample.pull_down is None else {"missing_member": sample.pull_down.fits > 0}),
        "degree": interactome.degree.astype(np.int64),
        "linked_hits": counts,
        "by_chance": expected_hits(interactome.degree, is_seed).round(3),
        "hits": pd.array(touched, dtype="string"),
        **({"networks": supporting_networks(network, near)} if network.parts else {}),
    }
    table = node_table(network, **columns).assign(standing=evidence.standing(near.scores))
    table = _with_measurements(table.assign(is_barred=evidence.barred), sample.measured)
    table = table.drop(node_ids(network)[[*fit.prior.matcher.same]])  # Their heirs stand for them.
    keys = {"is_barred": True, "log_odds": False, "standing": False, "p_value": True, "name": True}
    if "log_odds" in table:  # Between measured genes, the network has had its say.
        table["standing"] = table["standing"].mask(table["log_odds"].notna(), 0.0)
    keys = {key: rises for key, rises in keys.items() if key in table}
    table = table.sort_values([*keys], ascending=[*keys.values()])
    table = table.drop(
        columns=["is_barred", "standing", "log_odds", "own_log_odds"], errors="ignore"
    )
    table.insert(1, "rank", np.arange(1, len(table) + 1))
    return with_symbols(table, sample.symbols, lists=False)


def _with_measurements(table: pd.DataFrame, measured: Measured | None) -> pd.DataFrame:
    """Put what was measured before the network's columns, and add the genes that it lacks."""
    kinds = pd.Series(np.where(table["hit"], "hit", "unmeasured"), table.index, "string")
    if measured is None:
        return table.assign(kind=kinds)[["name", "kind", *table.columns[1:]]]
    genes, size = measured.genes, len(table)
    inside = genes[genes["node"] >= 0]
    own = inside.set_axis(table.index[inside["node"]]).drop(columns=["node", "name"])
    table = table.join(own.astype({"kind": "string"}))[["name", *own, *table.columns[1:]]]
    table["kind"] = table["kind"].fillna(kinds)
    if measured.network_weight is None:
        return table
    rest, taken = genes[genes["node"] < 0], {*table["name"].tolist()}
    rest = rest.loc[[name not in taken for name in rest["name"].tolist()]].drop(columns="node")
    rest = rest.sort_values("name").astype({"name": "string", "kind": "string"})
    rest = rest.set_axis(pd.RangeIndex(size, size + len(rest), name="node"))
    rest = rest.assign(hit=rest["kind"] == "hit", in_forest=False, is_barred=False)
    rest = rest.assign(degree=0, linked_hits=0, by_chance=0.0, expressed=True, missing_member=False)
    return pd.concat([table, rest[[name for name in rest if name in table]]])


def expected_hits(degree: Floats, is_hit: Flags) -> Floats:
    """Count how many of a gene's partners would be hits, if links were random but degrees kept."""
    of_hits = degree * is_hit
    return degree * (of_hits.sum() - of_hits) / (degree.sum() - degree).clip(1)


def supporting_networks(network: Network, near: Proximity) -> Any:
    """List for each gene the networks in which it is nearer to the hits than the average gene."""
    return parts_named(network, near.by_network > 0)


def candidate_table(fit: Fit, changes: Floats | None = None) -> pd.DataFrame:
    """Rank the genes, and add each one's route to a hit. Beside regulators' scores, the genes have
    their own `changes`."""
    ranked = ranked_genes(fit, proximity_in(fit.prior.interactome, fit.model.evidence))
    interactome, network = fit.prior.interactome, fit.solved.problem.network
    graph, names = incidence_of(as_known(network)), network.names or []
    hits = fit.model.evidence.is_sought
    routes = routes_to(graph, interactome.costs[known_edges(network)], interactome.degree, hits)
    texts = [" > ".join([names[node] for node in path]) or None for path in routes.paths]
    columns = {"nearest_hit": network.names_of(routes.nearest), "route": pd.array(texts, "string")}
    columns = columns if changes is None else {"own_change": changes, **columns}
    table = ranked.join(node_table(network, **columns).drop(columns="name"))
    return with_symbols(table, fit.sample.symbols)


def _hits_touched(
    graph: Incidence, prizes: Floats, names: Sequence[str], forest: Longs
) -> tuple[Longs, list[str | None]]:
    """Count the hits that each node has a link to, and name them from the strongest.

    Thousands of hits in a dense network are too many. Then lists outside the `forest` are cut.
    """
    hits = sorted(np.flatnonzero(prizes > 0).tolist(), key=lambda hit: (-prizes[hit], names[hit]))
    ranks = np.repeat(np.arange(len(hits)), np.diff(graph.first)[hits])
    partners = graph.neighbor[spans(graph.first, np.array(hits, np.int64))[0]].astype(np.int64)
    nodes, ranks = np.divmod(np.unique(partners * len(hits) + ranks), max(len(hits), 1))
    counts = np.bincount(nodes, minlength=len(prizes))
    most = len(hits)
    while most > _FEWEST_NAMED and counts.clip(0, most).sum() > _MOST_NAMES:
        most = max(most // 2, _FEWEST_NAMED)
    named, listed = np.array([names[hit] for hit in hits], object)[ranks], counts.clip(0, most)
    listed[forest] = counts[forest]
    parts = zip((np.cumsum(counts) - counts).tolist(), listed.tolist(), strict=True)
    return counts, [", ".join(named[first : first + count]) or None for first, count in parts]
