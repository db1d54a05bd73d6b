"""The network's genes from best to worst, each with its evidence and its route to a hit."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..base.arrays import Flags, Floats, Ints, Longs
from ..graph.adjacency import Incidence, Paths, cheapest_paths, incidence_of, step_costs
from ..graph.network import node_table
from ..kernels.compiled import kernel
from ..model.fit import Fit
from ..model.problem import Evidence, default_strength, degree_tolls

LONGEST = 8  # links; a longer route says nothing
_MOST_NAMED = 20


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


def best_first(scores: Floats, evidence: Evidence, names: Sequence[str]) -> Longs:
    """Ties go by name."""
    return np.lexsort((np.array(names), -evidence.standing(scores)))


def candidate_table(fit: Fit, scores: Floats) -> pd.DataFrame:
    interactome, evidence, solved = fit.prior.interactome, fit.model.evidence, fit.solved
    network, graph = solved.problem.network, incidence_of(interactome.network)
    names, seeds = network.names or [], evidence.seeds
    counts, touched = _hits_touched(graph, seeds, names)
    routes = routes_to(graph, interactome.costs, interactome.degree, seeds > 0)
    order = best_first(scores, evidence, names)
    texts = [" > ".join([names[node] for node in path]) or None for path in routes.paths]
    columns = {
        "rank": np.arange(1, len(order) + 1),
        "score": scores[order],
        "hit": evidence.prizes[order] > 0,
        "in_forest": np.isin(order, solved.nodes),
        **({} if evidence.absent is None else {"expressed": ~evidence.absent[order]}),
        "degree": interactome.degree[order].astype(np.int64),
        "linked_hits": counts[order],
        "hits": pd.array(touched, dtype="string")[order],
        "nearest_hit": network.names_of(routes.nearest[order]),
        "route": pd.array(texts, dtype="string")[order],
    }
    return with_symbols(node_table(network, order, **columns), fit.sample.symbols)


def with_symbols(table: pd.DataFrame, symbols: Mapping[str, str]) -> pd.DataFrame:
    """Add a `symbol` beside each `name`, if there are any."""
    if symbols:
        table.insert(1, "symbol", table["name"].map(lambda x: symbols.get(x, x)).astype("string"))
    return table


def _hits_touched(
    graph: Incidence, prizes: Floats, names: Sequence[str]
) -> tuple[Longs, list[str | None]]:
    """How many hits each node has a link to, and the strongest of them."""
    hits = sorted(np.flatnonzero(prizes > 0).tolist(), key=lambda hit: (-prizes[hit], names[hit]))
    ranks = np.repeat(np.arange(len(hits)), np.diff(graph.first)[hits])
    partners = np.concatenate(
        [np.empty(0, np.int64), *(graph.neighbor[graph.slots(x)] for x in hits)]
    )
    nodes, ranks = np.divmod(np.unique(partners * len(hits) + ranks), max(len(hits), 1))
    counts = np.bincount(nodes, minlength=len(prizes))
    named = [names[hits[at]] for at in ranks.tolist()]
    spans = zip(
        (np.cumsum(counts) - counts).tolist(), counts.clip(0, _MOST_NAMED).tolist(), strict=True
    )
    return counts, [", ".join(named[first : first + count]) or None for first, count in spans]
