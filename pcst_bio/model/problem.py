"""From measured prizes and a few parameters to the problem that is solved."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..base.arrays import Flags, Floats, Ints, Longs
from ..base.errors import non_negative
from ..graph.adjacency import undirected_adjacency
from ..graph.network import PULLED_DOWN, Network, flags_at, known_edges
from ..graph.values import typical_cost
from ..kernels.compiled import kernel
from ..options.choices import HubPenalty
from ..steiner.model.problem import Problem, Signs
from .proximity import Proximity, proximity_of
from .support import Odds, Support, leading, support_of, typical_prize
from .ties import Ties, signed_ties, ties_of
from .walks import WalkGraph, walk_graph

_EDGE_STRENGTH = 3.0
_DEGREE_STRENGTH = 0.3  # in typical costs
# A gene that is not expressed, if it is allowed at all, pays this share of the median hit's prize,
# and counts as so many times less likely.
_ABSENT_TOLL, _ABSENT_ODDS = 0.4, 3.0
_POOR_TOLL = 2.0  # in typical costs, on an edge that only a network of no weight has


def _high(degree: Floats) -> float:
    return max(float(np.quantile(degree, 0.99)), 1.0)


def default_strength(kind: str, degree: Floats, costs: Floats, prizes: Floats) -> float:
    if kind == "edge":
        return _EDGE_STRENGTH
    if kind == "degree":
        return float(f"{_DEGREE_STRENGTH * typical_cost(costs):.3g}")
    # A node among the top 1% in degree loses a typical prize.
    return float(f"{typical_prize(prizes) / _high(degree):.2g}")


def degree_tolls(degree: Floats, strength: float) -> Floats:
    """What each end adds to an edge's cost."""
    return strength * (np.log1p(degree) + (degree / _high(degree)) ** 2 / 20) / 2


def edge_penalties(kind: str, network: Network, degree: Floats, strength: float) -> Floats:
    """For "degree", g (h(du) + h(dv)) / 2, where h(d) = ln(1 + d) + (d / D)^2 / 20, and D is
    the 99th percentile of degree. The first term keeps nearly free edges from letting anything
    in, and the second bars the few proteins that bind everything.

    For "edge", Omics Integrator 2's 10^g du dv / ((N - du - 1)(N - dv - 1) + du dv).
    """
    if kind == "degree":
        half = degree_tolls(degree, strength)
        return half[network.tail] + half[network.head]
    one, two = degree[network.tail], degree[network.head]
    rest = (network.size - one - 1) * (network.size - two - 1)
    return 10.0**strength * one * two / np.maximum(rest + one * two, 1)


@dataclass(frozen=True, eq=False)
class Interactome:
    """What all the runs on one network share."""

    network: Network
    costs: Floats
    signs: Longs | None = None  # by edge, if the study is signed
    _latest_costs: dict[tuple[str, float], Floats] = field(default_factory=dict)
    _typical: dict[tuple[str | None, float | None], float] = field(default_factory=dict)

    @property
    def part_costs(self) -> list[Floats]:
        """Of each network that was joined: its own costs, and NaN for the edges that it lacks."""
        return [self.network.edge_attributes[f"cost {name}"] for name in self.network.parts]

    @cached_property
    def _shape(self) -> tuple[Floats, tuple[WalkGraph, ...]]:
        """The adjacencies that these come from are large, and are not kept."""
        size, tail, head = self.network.size, self.network.tail, self.network.head
        known = known_edges(self.network)
        graph = undirected_adjacency(size, tail[known], head[known], self.costs[known])
        parts = ((~np.isnan(costs), costs) for costs in self.part_costs)
        own = (undirected_adjacency(size, tail[has], head[has], x[has]) for has, x in parts)
        walks = tuple(map(walk_graph, own)) or (walk_graph(graph),)
        return np.diff(graph.first).astype(np.float64), walks

    @property
    def degree(self) -> Floats:
        return self._shape[0]

    @property
    def walks(self) -> tuple[WalkGraph, ...]:
        """One for each network."""
        return self._shape[1]

    @cached_property
    def ties(self) -> Ties:
        return ties_of(self.walks)

    @cached_property
    def tested_ties(self) -> Ties:
        """Those of the permutation test, which heeds any signs."""
        if self.signs is None:
            return self.ties
        return signed_ties(self.walks[0], self.network, self.signs)

    def penalised_costs(self, kind: str | None, strength: float | None) -> Floats:
        if kind not in ("degree", "edge") or strength is None:
            return self.costs
        if (costs := self._latest_costs.get((kind, strength))) is None:
            degree = self.degree
            costs = self.costs + edge_penalties(kind, self.network, degree, strength)
            self._latest_costs.clear()
            self._latest_costs[kind, strength] = costs
        return costs

    def typical_cost(self, kind: str | None, strength: float | None) -> float:
        if (kind, strength) not in self._typical:
            self._typical[kind, strength] = typical_cost(self.penalised_costs(kind, strength))
        return self._typical[kind, strength]

    def __reduce__(self) -> tuple[type, tuple[Network, Floats, Longs | None]]:
        """A worker needs few attributes, and works out the rest faster than it can be sent."""
        needed = {PULLED_DOWN, *(f"cost {name}" for name in self.network.parts)}
        kept = {k: x for k, x in self.network.edge_attributes.items() if k in needed}
        bare = replace(self.network, node_attributes={}, edge_attributes=kept)
        return Interactome, (bare, self.costs, self.signs)


@dataclass(frozen=True)
class Parameters:
    """Whether they were given or chosen. A single tree has no omega."""

    omega: float | None
    lam: float
    hub_penalty: HubPenalty
    hub_strength: float | None
    proximity: bool = False


@dataclass(frozen=True)
class Constraints:
    terminals: list[int]
    roots: list[int] | None  # of a single tree: none, or one
    depth: int | None
    single_tree: bool
    states: Mapping[int, int] = field(default_factory=dict)  # of the roots that have one
    is_depth_chosen: bool = False  # by us, so that it says nothing of what the network explains


@dataclass(frozen=True, eq=False)
class Evidence:
    """One experiment on an interactome."""

    prizes: Floats  # by node, as measured
    own_penalties: Floats | None
    constraints: Constraints
    are_ready: bool  # whether they were given as prizes, which a single tree takes as they are
    absent: Flags | None = None  # the genes that are not expressed
    bars_absent: bool = True
    directions: Longs | None = None  # of the hits, if the study is signed
    shared: Floats | None = None  # what a gene earns for being in the other samples' forests
    odds: Odds | None = None  # if the table has all the measured genes
    fixed_support: Floats | None = None  # of a pull-down, or a result from before version 0.3.0
    tolls: Floats | None = None  # by node, on each of its edges

    @property
    def is_automatic(self) -> bool:
        """Whether open parameters are chosen. One tree on ready prizes is solved as it stands."""
        return not (self.constraints.single_tree and self.are_ready)

    @property
    def seeds(self) -> Floats:
        """What proximity is measured from: the best hits, and the terminals as typical hits."""
        seeds, terminals = leading(self.prizes.clip(0)), self.constraints.terminals
        seeds[terminals] = np.maximum(seeds[terminals], typical_prize(self.prizes))
        return seeds

    @property
    def is_sought(self) -> Flags:
        """The hits and the terminals."""
        return (self.prizes > 0) | (self.seeds > 0)

    @property
    def barred(self) -> Flags:
        """The genes that no forest may hold. Their penalty is more than any could earn."""
        if self.absent is None or not self.bars_absent:
            return np.zeros(len(self.prizes), np.bool_)
        return self.absent & (self.prizes <= 0)

    def standing(self, scores: Floats) -> Floats:
        """Scores of proximity, lowered for the genes that are not expressed."""
        if self.absent is None:
            return scores
        return scores - self.absent * (
            np.ptp(scores) + 99 if self.bars_absent else np.log(_ABSENT_ODDS)
        )


@dataclass(frozen=True, eq=False)
class Model:
    """All that states a problem on an interactome."""

    evidence: Evidence
    parameters: Parameters
    is_shown: bool = True  # or else it stands for what chance would bring together

    @property
    def prizes(self) -> Floats:
        return self.evidence.prizes

    def without(self, hidden: Longs) -> "Model":
        """Take these genes as not measured."""
        is_hidden, odds = np.isin(np.arange(len(self.prizes)), hidden), self.evidence.odds
        odds = odds and Odds(*[np.where(is_hidden, np.nan, odds.own)] * 2)
        evidence = replace(self.evidence, prizes=self.prizes * ~is_hidden, odds=odds)
        return Model(evidence, self.parameters)

    def moved(self, prizes: Floats, origins: Longs) -> "Model":
        """Give each node the measurement of its origin, or none for -1, and nothing that other
        genes or samples added to that."""
        given = self.evidence
        evidence = replace(
            given,
            prizes=np.append(prizes, 0.0)[origins],
            directions=None
            if given.directions is None
            else np.append(given.directions, 0)[origins],
            odds=given.odds and Odds(*[np.append(given.odds.own, np.nan)[origins]] * 2),
            shared=None,
            fixed_support=None,
        )
        return Model(evidence, self.parameters)

    def at(self, omega: float | None, lam: float) -> "Model":
        return replace(self, parameters=replace(self.parameters, omega=omega, lam=lam))


def proximity_in(interactome: Interactome, evidence: Evidence) -> Proximity:
    return proximity_of(interactome.walks, evidence.seeds)


def support_in(interactome: Interactome, model: Model, near: Proximity | None = None) -> Support:
    """Work out what proximity adds to the problem. `near` is the hits' own, if it is at hand."""
    evidence = model.evidence
    if evidence.fixed_support is not None:
        return Support.plain(evidence.fixed_support)
    if not model.parameters.proximity:
        return Support.plain(np.zeros(len(model.prizes)))
    near = near or proximity_in(interactome, evidence)
    graph, standing = interactome.walks[near.weights.argmax()], evidence.standing(near.scores)
    return support_of(graph, near, standing, model.prizes, evidence.odds, is_shown=model.is_shown)


@kernel
def _add_tolls(
    tail: Ints, head: Ints, tolls: Floats, anchors: Longs, refunds: Floats, costs: Floats
) -> None:
    for edge in range(len(costs)):
        one, two = tail[edge], head[edge]
        costs[edge] += tolls[one] - refunds[one] * (anchors[one] == two)
        costs[edge] += tolls[two] - refunds[two] * (anchors[two] == one)


def _costs(
    interactome: Interactome, model: Model, near: Proximity | None, support: Support
) -> Floats:
    """Add the tolls of hubs, and of networks that say little of these hits."""
    given, network = model.parameters, interactome.network
    costs = interactome.penalised_costs(given.hub_penalty, given.hub_strength)
    unit: Any = interactome.typical_cost(given.hub_penalty, given.hub_strength)
    if near and network.parts and PULLED_DOWN not in network.edge_attributes:
        extra = unit * _POOR_TOLL * (1 - np.sqrt(near.weights / near.weights.max()))
        own = [each + toll for each, toll in zip(interactome.part_costs, extra, strict=True)]
        costs = costs + np.fmin.reduce(own) - interactome.costs
    if given.hub_penalty == "degree" and (support.tolls.any() or support.hub_tolls.any()):
        limits = model.evidence.constraints  # Routes that were asked for need their strangers.
        is_free = not (limits.roots or limits.single_tree)
        if (shared := model.evidence.shared) is not None:  # Other samples vouch for these.
            unit = unit * (1 - shared / typical_prize(model.prizes)).clip(0)
        own_tolls = unit * (support.tolls * is_free + support.hub_tolls)
        refunds, costs = unit * support.hub_tolls, costs.copy()
        _add_tolls(network.tail, network.head, own_tolls, support.anchors, refunds, costs)
    tolls = model.evidence.tolls
    return costs if tolls is None else costs + tolls[network.tail] + tolls[network.head]


def penalties(interactome: Interactome, model: Model) -> Floats:
    """What is taken from each node's prize."""
    evidence, taken = model.evidence, np.zeros(len(model.prizes))
    if evidence.own_penalties is not None:
        taken += evidence.own_penalties
    if model.parameters.hub_penalty in ("node", "connector"):
        spared = model.prizes > 0 if model.parameters.hub_penalty == "connector" else False
        taken += (model.parameters.hub_strength or 0.0) * np.where(spared, 0, interactome.degree)
    if evidence.absent is not None:
        typical = typical_prize(model.prizes)
        all_prizes = model.prizes.clip(0).sum() + typical * len(taken)  # with any support
        if evidence.constraints.terminals and model.parameters.lam:  # These are joined at any cost.
            given = model.parameters
            costs = interactome.penalised_costs(given.hub_penalty, given.hub_strength).sum()
            trees = (given.omega or 0.0) * len(evidence.constraints.terminals)
            all_prizes += (10 * costs + trees) / given.lam
        toll = all_prizes if evidence.bars_absent else _ABSENT_TOLL * typical
        taken[evidence.absent & (model.prizes <= 0)] += toll
    return taken


def problem_of(interactome: Interactome, model: Model) -> Problem:
    given, limits = model.parameters, model.evidence.constraints
    is_needed = given.proximity or interactome.network.parts
    near = proximity_in(interactome, model.evidence) if is_needed else None
    support = support_in(interactome, model, near)
    costs = _costs(interactome, model, near, support)
    prizes = model.prizes + support.added - penalties(interactome, model)
    if model.evidence.shared is not None:
        prizes += model.evidence.shared
    network, terminals = interactome.network, flags_at(interactome.network, limits.terminals)
    if limits.single_tree:
        root, omega = limits.roots[0] if limits.roots else None, None
        starts = np.ones(network.size, np.bool_) if root is None else flags_at(network, [root])
    else:
        root, omega = None, non_negative("omega", given.omega)
        hits = (prizes > 0) & (model.prizes > 0)  # Support alone starts no tree.
        starts = terminals | hits if limits.roots is None else flags_at(network, limits.roots)
    problem = Problem(network, costs, prizes, 1.0, terminals, limits.depth, starts, root, omega)
    if interactome.signs is not None and (directions := model.evidence.directions) is not None:
        known = np.zeros(network.size, np.int64)
        known[[*limits.states]] = [*limits.states.values()]
        measured = directions * (model.prizes > 0)
        problem = replace(problem, signs=Signs(interactome.signs, measured, known))
    return problem.scaled(given.lam)
