"""The hits that a signed network cannot explain in their measured direction."""

import heapq
from collections.abc import Callable
from itertools import count
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Flags, Ints
from ..graph.adjacency import cheapest_paths, incidence_of
from ..graph.network import node_ids
from ..model.problem import Model
from ..steiner.model.doubled import Doubled, copy_of, doubled
from ..steiner.model.solved import Solved

WORDS = {1: "up", -1: "down"}
GAVE_UP = "It is unknown whether a route explains it: the search gave up among feedback loops."
_MOST_SEARCHES, _MOST_SPLITS = 100, 8  # for all hits together, and for one

Route = tuple[float, list[int]]  # its cost, and its nodes from the last to the first
RouteTo = Callable[[int], Route]


def contradicting(solved: Solved) -> Flags:
    """By copy: those that the forest's own states rule out."""
    size, flags = solved.problem.network.size, np.zeros(2 * solved.problem.network.size, np.bool_)
    if states := solved.verified.states:
        flags[copy_of(solved.nodes, -states.state, size)[~states.is_open]] = True
    return flags


def in_one_state(search: Callable[[list[int]], RouteTo], size: int) -> RouteTo:
    """The cheapest route to a copy that holds no gene both up and down, as one around a negative
    feedback loop would. `search` gives the cheapest routes that avoid some copies.

    This is hard in general, so after many searches it gives up, and the cost is NaN.
    """
    searches: dict[frozenset[int], RouteTo] = {}

    def cheapest(copy: int, avoided: frozenset[int]) -> Route:
        if copy in avoided:
            return np.inf, []
        if avoided not in searches:
            searches[avoided] = search([*avoided])
        return searches[avoided](copy)

    def route_to(copy: int) -> Route:
        others, avoided = list[tuple[Route, list[int]]](), list[int]()
        route = cheapest(copy, frozenset())
        for done in count():
            twice = [node for node in route[1] if node < size and node + size in route[1]]
            if route[0] == np.inf or not twice:
                return route
            splits = [frozenset([*avoided, twice[0] + offset]) for offset in (0, size)]
            is_spent = len(searches) >= _MOST_SEARCHES and not searches.keys() >= {*splits}
            if is_spent or done == _MOST_SPLITS:
                break
            for each in splits:
                heapq.heappush(others, (cheapest(copy, each), sorted(each)))
            route, avoided = heapq.heappop(others)
        return np.nan, []

    return route_to


def _reached(both: Doubled) -> Callable[[int], bool | None]:
    """Whether any route leads to a copy from where a tree may start. None if that is unknown."""
    network, graph = both.problem.network, incidence_of(both.problem.network)
    is_against = network.directed[graph.edge] & (network.head[graph.edge] != graph.neighbor)
    longest = network.size if both.depth is None else both.depth

    def search(avoided: list[int]) -> RouteTo:
        starting = np.where(both.problem.starts, 0.0, np.inf)
        starting[avoided] = np.inf
        steps = np.where(is_against | np.isin(graph.neighbor, avoided), np.inf, 1.0)
        hops, before, _ = cheapest_paths(graph, steps, starting)
        return lambda copy: (
            (hops[copy], way_back(before, copy)) if hops[copy] <= longest else (np.inf, [])
        )

    route_to = in_one_state(search, both.size)
    return lambda copy: None if np.isnan(hops := route_to(copy)[0]) else bool(hops < np.inf)


def way_back(before: Ints, node: int) -> list[int]:
    nodes = [node]
    while before[nodes[-1]] >= 0:
        nodes.append(int(before[nodes[-1]]))
    return nodes


def unexplained_table(model: Model, solved: Solved) -> pd.DataFrame | None:
    """None without signs. A hit that is merely too costly to reach is not among them."""
    problem, size, prizes = solved.problem, solved.problem.network.size, model.prizes
    if (signs := problem.signs) is None:
        return None
    names, both = problem.network.names or [], doubled(problem, signs)
    ruled_out = contradicting(solved)
    anyhow, beside = _reached(both), _reached(both.without(ruled_out))
    hits = np.flatnonzero((prizes > 0) & (signs.measured != 0)).tolist()
    within = "" if problem.depth is None else f" within depth {problem.depth}"
    starts_anywhere = problem.omega is not None and model.evidence.constraints.roots is None
    rows = {}
    for hit in sorted(hits, key=lambda hit: (-prizes[hit], names[hit])):
        way = int(signs.measured[hit])
        right, wrong = (hit, hit + size)[::way]
        if signs.known[hit] == -way:
            reason = f"You gave it the state {WORDS[-way]}."
        elif ruled_out[right]:
            reason = f"The forest needs it {WORDS[-way]}, for the sake of other genes."
        elif starts_anywhere or hit in solved.nodes or beside(right):
            continue
        elif beside(right) is None:
            reason = GAVE_UP
        elif anyhow(right) is not False:
            reason = (
                f"Every route that would turn it {WORDS[way]} contradicts a state in the forest."
            )
        elif anyhow(wrong) is not False:
            reason = f"Every route from the roots{within} would turn it {WORDS[-way]}."
        else:
            reason = f"No route leads to it from the roots{within}."
        facts = way, bool(ruled_out[right]), reason != GAVE_UP
        rows[hit] = names[hit], float(prizes[hit]), *facts, reason
    kinds: dict[str, Any] = {
        "name": "string",
        "prize": float,
        "direction": np.int64,
        "in_forest": bool,
        "certain": bool,
        "reason": "string",
    }
    index = pd.Index(node_ids(problem.network, np.array([*rows], np.int64)), name="node")
    return pd.DataFrame([*rows.values()], index, list(kinds)).astype(kinds)
