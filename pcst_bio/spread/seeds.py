"""The search for seeds: the choice of a method, the default search, and the baselines."""

from typing import Any

import numpy as np

from ..base.arrays import Longs
from ..base.errors import InputError, non_negative, one_of, whole_number
from ..cavity.unused import warn_unused
from ..graph.topology import topology_of
from ..kernels.clock import Clock, interruptibly
from ..options.choices import EFFORTS, SEED_METHODS
from ..read.networks import as_network
from .citm import collective_seeds
from .greedy_scores import ScoreWeights, completed, random_weights
from .max_sum import maxsum_seeds
from .threshold import Cascade, SeedSearch, add_seeds, counts_of, new_state
from .trials import greedy_seeds, swapped, without_redundant

_WORK = {"fast": 2e7, "default": 2e8, "thorough": 2e9}  # visits of a slot
_ROUND_WORK = 100_000  # what a round costs in Python
_PRUNING = 20  # times the work, which the first removal of redundant seeds may take
_FEW_SEEDS = 100
_HORIZON, _REINFORCEMENT = 20, 1e-3
_CORE_ROUNDS = 1000


def find_seeds(
    graph: Any,
    *,
    threshold: Any = 0.5,
    counts: Any = None,
    budget: int | None = None,
    method: str = "auto",
    effort: str = "default",
    reach: int | None = None,
    horizon: int | None = None,
    reinforcement: float | None = None,
    seed: int = 0,
    progress: bool = False,
) -> Cascade:
    """Find few seeds that activate every node, or `budget` seeds that activate the most.

    Parameters
    ----------
    method
        "auto" takes the better of CI-TM and a greedy rule that looks further, removes redundant
        seeds, and searches locally for as long as `effort` says.
        "citm", "citmm" and "maxsum" are those methods alone. The baselines are "degree",
        "adaptive_degree", "pagerank", "adaptive_kcore", "betweenness", "closeness", "greedy" and
        "random".
    reach
        CI-TM's L: how far its score looks. By default there is no limit.
    horizon, reinforcement
        For "maxsum": the step by which nodes must be active, and the rise of reinforcement with
        each sweep (0.001). With no horizon it plans for 20 steps, and accepts later ones.
        With a budget, it seeks the most by that step, and `times` shows the later ones too.

    Returns
    -------
    Cascade
        The seeds' `cascade`. There are fewer than `budget` if those activate everything.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> star = [(0, 1), (0, 2), (0, 3)]
    >>> found = pb.spread.find_seeds(star, threshold=1, method="citm")
    >>> found.node_ids.tolist()
    [0]
    >>> found
    Cascade(seeds=1, active=4 of 4, steps=1)
    """
    one_of("method", method, SEED_METHODS)
    work = _WORK[one_of("effort", effort, EFFORTS)]
    budget = None if budget is None else whole_number("budget", budget, 0)
    if reach is not None and method not in ("citm", "citmm"):
        raise InputError("reach is for the methods 'citm' and 'citmm'")
    if (horizon, reinforcement) != (None, None) and method != "maxsum":
        raise InputError("horizon and reinforcement are for the method 'maxsum'")
    reach = None if reach is None else whole_number("reach", reach, 0)
    horizon = None if horizon is None else whole_number("horizon", horizon, 1)
    rate = _REINFORCEMENT if reinforcement is None else non_negative("reinforcement", reinforcement)
    rng = np.random.default_rng(whole_number("seed", seed, 0))
    topology = topology_of(as_network(graph))
    needed = counts_of(topology, threshold, counts)
    if method != "auto":
        warn_unused(find_seeds, f"only the method 'auto' uses it, not {method!r}", effort=effort)
    search = SeedSearch(topology, needed, budget, rng, Clock(progress=progress))

    def find() -> Longs:
        if not search.most or not topology.size:
            return np.empty(0, np.int64)
        if method == "auto":
            return _auto(search, work)
        if method == "maxsum":
            return _maxsum(search, horizon, rate)
        if method in ("citm", "citmm", "adaptive_degree"):
            steps = 0 if method == "adaptive_degree" else reach
            return collective_seeds(search, search.most, reach=steps, modified=method == "citmm")
        return _baseline(search, method)

    seeds = interruptibly(find, search.clock)
    return Cascade(seeds, search.times(seeds), topology, needed)


def _auto(search: SeedSearch, work: float) -> Longs:
    topology = search.topology
    first = seeds = collective_seeds(search, topology.size)
    size = len(topology.outward.neighbor) + 2 * topology.size
    work = min(work, work * size / 1000)  # Tiny graphs need little.
    if len(first) / 2 <= search.most:
        seeds = _fewest(search, first, work)
    if len(seeds) <= search.most:
        return seeds
    starts = [first[: search.most], _strongest_first(search, seeds, search.most)]
    if search.most * size < work:
        starts.append(_baseline(search, "greedy"))
    best = max(starts, key=lambda start: (search.times(start) >= 0).sum())
    return _filled_up(search, swapped(search, best, work))


def _strongest_first(search: SeedSearch, seeds: Longs, most: int) -> Longs:
    """Order up to `most` of the seeds by CI-TM, which drops those that earlier ones activate."""
    return collective_seeds(search, most, allowed=np.isin(np.arange(search.topology.size), seeds))


def _filled_up(search: SeedSearch, seeds: Longs) -> Longs:
    """Drop the seeds that others activate, and spend what is left of the budget by CI-TM."""
    best = _strongest_first(search, seeds, len(seeds))
    return np.append(best, collective_seeds(search, search.most - len(best), given=best))


def _fewest(search: SeedSearch, seeds: Longs, work: float) -> Longs:
    """Take some seeds away, complete the rest, and drop those that became redundant."""
    rng, size = search.rng, len(search.topology.outward.neighbor) + search.topology.size
    seeds = min(seeds, completed(search, seeds[:0], len(seeds), ScoreWeights()), key=len)
    seeds, pruning = without_redundant(search, seeds, _PRUNING * work)
    best, spent, enough = seeds, 0.0, max(search.budget or 0, 1)
    while spent + pruning < work and len(best) > enough:
        fewer = rng.permutation(seeds)[int(rng.integers(1, 4 + min(len(seeds) // 2, 30))) :]
        trial = completed(search, fewer, len(seeds), random_weights(rng))
        spent += (len(trial) - len(fewer) + 4) * (size + _ROUND_WORK) / 5
        trial, pruning = without_redundant(search, trial[::-1].copy(), work)
        spent += pruning / 4
        if len(trial) <= len(seeds) + (len(seeds) == len(best) and rng.random() < 0.05):
            seeds, best = trial, trial if len(trial) < len(best) else best
        search.clock.report(f"{len(best):,} seeds activate every node")
    while enough < len(best) <= _FEW_SEEDS:
        trial = swapped(search, best[1:], work)
        if (search.times(trial) < 0).any():
            break
        best = without_redundant(search, trial, work)[0]
    return _strongest_first(search, best, len(best))


def _maxsum(search: SeedSearch, horizon: int | None, reinforcement: float) -> Longs:
    last = search.topology.size if horizon is None else horizon
    offers: list[tuple[int, Longs]] = []

    def offer(seeds: Longs) -> None:
        if search.budget is None:  # The decisions may not agree yet, so complete them.
            seeds = np.append(seeds, collective_seeds(search, search.most, given=seeds))
            seeds = np.append(seeds, np.flatnonzero(search.times(seeds) > last))
            offers.append((len(seeds), seeds))
        else:
            times = search.times(seeds)
            offers.append((-int(((times >= 0) & (times <= last)).sum()), seeds))
        offers[:] = [min(offers, key=lambda each: each[0])]

    steps = min(horizon or _HORIZON, search.topology.size)
    maxsum_seeds(search, steps, reinforcement, offer)
    return offers[0][1] if horizon else _filled_up(search, offers[0][1])


def _baseline(search: SeedSearch, method: str) -> Longs:
    topology, lists = search.topology, search.topology.outward
    scores: Any = np.diff(lists.first)
    if method == "adaptive_kcore":
        return _by_cores(search)
    if method == "random":
        scores = np.zeros(topology.size)
    elif method not in ("degree", "greedy"):
        graph = topology.to_igraph()
        if method == "pagerank" and topology.is_directed:
            graph.reverse_edges()  # Rank flows to the nodes that act on others.
        scores = _closeness(graph) if method == "closeness" else getattr(graph, method)()
    order = np.lexsort((search.rng.random(topology.size), -np.nan_to_num(scores)))
    if method == "greedy":
        return greedy_seeds(search, order)
    order = order[: search.most]
    sizes = add_seeds(lists, new_state(lists, search.counts), order)
    return order[: np.searchsorted(sizes, topology.size)]


def _closeness(graph: Any) -> Any:
    """Scale closeness by the nodes reached (Wasserman and Faust), or a lone pair would lead."""
    reached = graph.neighborhood_size(order=graph.vcount(), mode="out", mindist=1)
    return np.multiply(graph.closeness(mode="out"), reached)


def _by_cores(search: SeedSearch) -> Longs:
    """Choose by core and then degree among the inactive, renewed after each 0.1% of the nodes."""
    lists, size, graph = search.topology.outward, search.topology.size, search.topology.to_igraph()
    state, seeds = new_state(lists, search.counts), list[int]()
    graph.vs["node"] = range(size)
    while state.size[0] < size and len(seeds) < search.most and not search.clock.expired():
        graph.delete_vertices(np.flatnonzero(state.need[graph.vs["node"]] <= 0).tolist())
        ties = search.rng.random(graph.vcount())
        order = np.lexsort((ties, graph.outdegree(), graph.coreness(mode="out")))
        for node in np.array(graph.vs["node"])[order[::-1][: -(-size // _CORE_ROUNDS)], None]:
            if state.need[node[0]] > 0 and len(seeds) < search.most:
                seeds.append(node[0])
                add_seeds(lists, state, node)
    return np.array(seeds, np.int64)
