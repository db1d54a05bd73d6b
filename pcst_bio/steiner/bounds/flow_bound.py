"""The bound of the multi-commodity flow relaxation (Wong 1984), which dual ascent only approaches.

Give each valued node k potentials p_k >= 0 over the nodes, with 0 at the root. An arc from u to v
has the reduced cost c - sum_k max(p_k(v) - p_k(u), 0). A tree enters each node once or does without
it, so every tree costs at least

    sum_k p_k(k) + sum_v min(reduced costs into v, prize_v - p_v(v)).

That holds for any potentials. They start as the moats of a dual ascent, and `primal_dual` improves
them on the small part of the problem that is kept in play.

Each valued node k draws one unit of a commodity of its own. Flow is conserved only within k's
catchment, which grows along the flows until they come from the root or an earlier commodity's node.
That loses nothing: the earliest node within any set must draw its flow from outside the set.
"""

from copy import copy
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Ints, Singles, positions
from ...graph.adjacency import Adjacency
from ...kernels.clock import Budget
from ...kernels.compiled import kernel
from ..model.instance import Instance
from .dual_ascent import Dual, Moats, ascend, new_moats
from .primal_dual import OUTSIDE, Flows, take_steps

# In typical costs: the reduced cost of an arc in play, and the fall of potential along a flow.
_NEAR, _DOWNHILL = 0.03, 0.01
_WEIGHT = 0.2
_DIVE_STEPS, _NOISE = 40, 0.01
_PUSH, _UNUSED = (0.18, 0.4), 0.03  # In the end a node's costs are times (use + _UNUSED)^-push.
_FIRST_STEPS, _MORE_STEPS, _MOST_STEPS = 40, 1.06, 400
_FIRST_FLOW, _LESS_FLOW, _LEAST_FLOW = 0.04, 0.95, 0.004
_CANCELLING = 1e-14  # Potentials may be far larger than the bound that is left of them.
_MOST_FLOWS = 10_000_000  # about 600 MB


class Catchments(NamedTuple):
    """Commodity k has the entries `first[k]` to `first[k + 1]`, and its own node comes first."""

    first: Ints
    node: Ints
    potential: Floats


class Routes(NamedTuple):
    """The flows of each commodity."""

    first: Ints
    slot: Ints  # For doing without a node, it is the number of slots plus that node.
    amount: Singles


class Arcs(NamedTuple):
    """Those in play, by head. After them comes one for doing without each commodity's node."""

    first: Ints
    slot: Ints
    level: Floats  # by slot of the instance: the largest flow


class Pricing(NamedTuple):
    toll: Floats  # by node
    total: Floats  # by node: the sum of its potentials
    reduced: Floats  # by slot
    least: Floats  # by node: the least reduced cost of a way in, or of doing without it
    end: Ints
    potential: Floats  # zero between calls


class Growth(NamedTuple):
    rank: Ints  # by node: its commodity; -1 for the root, and a large number if it has none
    omitted: Floats  # by node: how far the flows do without it
    least_flow: float  # that draws a node into a catchment
    least_rise: float  # of potential along an arc, for a new flow on it
    place: Ints  # by node; zero between calls
    was_in: Ints
    outflow: Floats
    amount: Singles  # by slot, and then by node; zero between calls
    rows: Ints  # by arc in play


class FlowBound:
    """The relaxation of a rooted instance without a depth bound, worked on a round at a time."""

    def __init__(
        self,
        instance: Instance,
        unit: float,
        upper: float,
        rng: np.random.Generator,
        budget: Budget,
    ) -> None:
        size, slots = instance.size, instance.slots
        self.instance, self.rounds, self.is_too_large = instance, 0, False
        self._unit, self._weight = unit, _WEIGHT * unit
        moats = new_moats(min(100 * size, _MOST_FLOWS))
        self._ascent = ascend(instance, upper, rng, budget, moats=moats)
        self._areas = self._best = _catchments(instance, moats)
        self._sinks = self._areas.node[self._areas.first[:-1]]
        self._rank = np.full(size, size, np.int32)
        self._rank[self._sinks], self._rank[instance.root] = np.arange(len(self._sinks)), -1
        self._prize = np.where(instance.required, np.inf, instance.prize.clip(0))
        self._toll, self._omitted = np.maximum(-instance.prize, 0), np.zeros(size)
        none = np.empty(0, np.int32)
        self._routes = Routes(np.zeros_like(self._areas.first), none, np.empty(0, np.float32))
        self._arcs = Arcs(
            np.zeros(size + 1, np.int32), np.empty(slots + 1, np.int32), np.zeros(slots)
        )
        self._reduced, self._amount = np.empty(slots), np.zeros(slots + size, np.float32)
        self._in_play = none
        self._highest = self._price_own(budget)

    @property
    def bound(self) -> float:
        return max(self._highest, self._ascent.bound)

    @property
    def levels(self) -> Floats:
        """By slot: how much of the arc into its owner the relaxation takes."""
        return self._arcs.level

    def advance(self, budget: Budget) -> None:
        """One round: move the part in play, and take steps on it."""
        steps = int(min(_FIRST_STEPS * _MORE_STEPS ** min(self.rounds, 99), _MOST_STEPS))
        self._step(np.ones(self.instance.size), steps, budget)
        self.rounds += 1
        bound = self._price_own(budget)
        if bound > self._highest:
            self._highest, self._best = bound, self._areas

    def dive(self, rounds: int, rng: np.random.Generator, budget: Budget) -> Floats:
        """Levels near 0 or 1, from a copy in which little-used nodes grow ever dearer."""
        other, size = copy(self), self.instance.size
        other._arcs = self._arcs._replace(level=self.levels.copy())  # noqa: SLF001
        other._omitted = self._omitted.copy()  # noqa: SLF001
        owner = np.repeat(np.arange(size), np.diff(self._arcs.first))
        push = rng.uniform(*_PUSH)
        noise = np.exp(_NOISE * rng.standard_normal(size))
        for done in range(rounds):
            entered = np.bincount(owner, other.levels[self._arcs.slot[: len(owner)]], size)
            factor = noise * (entered.clip(0, 1) + _UNUSED) ** (-push * (done + 1) / rounds)
            other._step(factor, _DIVE_STEPS, budget)  # noqa: SLF001
            if budget.clock.expired():
                break
        return other.levels

    @property
    def dive_work(self) -> float:
        """Of one round."""
        return _work(_DIVE_STEPS * len(self._routes.slot), len(self._routes.slot), self.instance)

    def _step(self, factor: Floats, steps: int, budget: Budget) -> None:
        """With the costs into each node times its `factor`."""
        if (flows := self._regrown()) is None:
            self.is_too_large = True
            return
        graph, level, sinks = self.instance.graph, self._arcs.level, self._sinks
        slots, counts = self._arcs.slot[: self._arcs.first[-1]].copy(), np.diff(self._arcs.first)
        costs = (graph.cost_in[slots] + np.repeat(self._toll, counts)) * np.repeat(factor, counts)
        costs, areas = np.append(costs, self._prize[sinks]), self._areas
        levels, work = take_steps(
            flows, costs, areas.potential, areas.first[:-1], self._weight, steps
        )
        np.maximum(areas.potential, 0, out=areas.potential)
        level[self._in_play] = 0.0
        level[slots], self._omitted[sinks] = levels[: len(slots)], levels[len(slots) :]
        self._in_play = slots
        budget.spend(_work(work, len(flows.arc) + len(costs), self.instance))

    def dual(
        self, upper: float, rng: np.random.Generator, budget: Budget, whole: Instance | None = None
    ) -> Dual:
        """From the best potentials so far, with what an ascent can still add to them.

        It may be for a `whole` instance, which has the same nodes and more links.
        """
        instance, size = whole or self.instance, self.instance.size
        unlisted = Arcs(np.zeros(size + 1, np.int32), np.empty(0, np.int32), self.levels)
        reduced = np.full(instance.slots, np.inf)
        bound, least = self._price(instance, self._best, unlisted, reduced, np.inf, budget)
        if bound == np.inf:  # No arc enters some required node.
            return Dual(bound, reduced, np.zeros(size), self._prize)
        prize_left = self._unpaid(self._best) - least
        start = Dual(bound, reduced, np.where(instance.starts, 0.0, np.inf), prize_left)
        dual = ascend(instance, upper, rng, budget, growth=2.0, start=start)
        return dual if whole or dual.bound > self._ascent.bound else self._ascent

    def _unpaid(self, areas: Catchments) -> Floats:
        unpaid = self._prize.copy()
        unpaid[self._sinks] -= areas.potential[areas.first[:-1]]
        return unpaid

    def _price_own(self, budget: Budget) -> float:
        near = _NEAR * self._unit
        return self._price(self.instance, self._areas, self._arcs, self._reduced, near, budget)[0]

    def _price(
        self,
        instance: Instance,
        areas: Catchments,
        arcs: Arcs,
        reduced: Floats,
        near: float,
        budget: Budget,
    ) -> tuple[float, Floats]:
        """The bound of some potentials, and each node's part in it."""
        size = instance.size
        total = np.bincount(areas.node, areas.potential, size).astype(np.float64)
        least = np.minimum(self._unpaid(areas), near)  # No arc that goes unpriced is cheaper.
        prices = Pricing(
            self._toll, total, reduced, least, np.empty(size, np.int32), np.zeros(size)
        )
        budget.spend(40 * size + 1.5 * price(instance.graph, areas, prices, arcs, near))
        least[instance.root] = 0.0
        paid = areas.potential[areas.first[:-1]].sum() + self._toll[instance.root]
        return instance.offset + float(paid * (1 - _CANCELLING) + least.sum()), least

    def _regrown(self) -> Flows | None:
        size, old = self.instance.size, (self._areas, self._routes)
        nodes = len(self._areas.node) + len(self._routes.slot)
        areas = Catchments(old[0].first.copy(), np.zeros(nodes, np.int32), np.zeros(nodes))
        room = 2 * nodes + 4 * int(self._arcs.first[-1]) + 64
        while room <= 2 * _MOST_FLOWS:
            arc, row, head, tail, slot = np.empty((5, room), np.int32)
            flows = Flows(arc, row, head, tail, np.empty(room, np.float32))
            routes = Routes(old[1].first.copy(), slot, flows.amount)
            growth = Growth(
                self._rank,
                self._omitted,
                max(_FIRST_FLOW * _LESS_FLOW**self.rounds, _LEAST_FLOW),
                -_DOWNHILL * self._unit,
                np.zeros(size, np.int32),
                np.full(size, -1, np.int32),
                np.zeros(size),
                self._amount,
                np.zeros(self._arcs.first[-1], np.int32),
            )
            if regrow(self.instance.graph, self._arcs, old, (areas, routes, flows), growth):
                nodes, count = areas.first[-1], routes.first[-1]
                self._areas = Catchments(areas.first, areas.node[:nodes], areas.potential[:nodes])
                self._routes = Routes(routes.first, slot[:count], flows.amount[:count])
                return Flows._make(column[:count] for column in flows)
            room *= 2
        return None


def _work(steps: float, items: float, instance: Instance) -> float:
    return 2.5e5 + 1.7 * steps + 60 * items + 15 * instance.size


def _catchments(instance: Instance, moats: Moats) -> Catchments:
    """The commodities with the widest moats come first, since they must reach the farthest."""
    size, count = instance.size, moats.size[0]
    sinks = positions(instance.valued & ~instance.starts)
    payer, node = np.append(sinks, moats.payer[:count]), np.append(sinks, moats.node[:count])
    widths = np.append(np.zeros(len(sinks)), moats.width[:count])
    payer, node, widths = (each[payer != instance.root] for each in (payer, node, widths))
    pairs, which = np.unique(payer * np.int64(size) + (node - payer) % size, return_inverse=True)
    payer = pairs // size
    counts = np.bincount(payer, minlength=size)
    order = np.argsort(-counts[payer], kind="stable")
    first = OUTSIDE + np.append(0, np.cumsum(-np.sort(-counts[sinks])))
    nodes = np.append(np.zeros(OUTSIDE), ((pairs + payer) % size)[order])
    potentials = np.append(np.zeros(OUTSIDE), np.bincount(which, widths)[order])
    return Catchments(first.astype(np.int32), nodes.astype(np.int32), potentials.astype(np.float64))


@kernel
def price(graph: Adjacency, areas: Catchments, prices: Pricing, arcs: Arcs, near: float) -> int:
    """Work out the reduced costs that may be below `near`, and list those arcs and the used ones.

    With no room for a list, it takes each node's least from its arcs instead. Returns the work.
    """
    toll, total, reduced, least, end, dense = prices
    work = 0
    for node in range(len(end)):
        slot, limit = graph.first[node], total[node] + near
        while (
            slot < graph.first[node + 1] and min(graph.cost_in[slot], graph.cost_out[slot]) < limit
        ):
            reduced[slot] = graph.cost_in[slot] + toll[node]
            slot += 1
        end[node] = slot
        work += 2 * (slot - graph.first[node])
    for commodity in range(len(areas.first) - 1):
        begin, stop = areas.first[commodity], areas.first[commodity + 1]
        for at in range(begin, stop):
            dense[areas.node[at]] = areas.potential[at]
        for at in range(begin, stop):
            node, here = areas.node[at], areas.potential[at]
            if here > 0:
                work += end[node] - graph.first[node]
                for slot in range(graph.first[node], end[node]):
                    reduced[slot] -= max(here - dense[graph.neighbor[slot]], 0.0)
        for at in range(begin, stop):
            dense[areas.node[at]] = 0.0
    count = 0
    for node in range(len(end)):
        for slot in range(graph.first[node], end[node]):
            least[node] = min(least[node], reduced[slot])
        for slot in range(graph.first[node], end[node]):
            if len(arcs.slot):
                arcs.slot[count] = slot
                count += (reduced[slot] < near) | (arcs.level[slot] > 0)
            elif reduced[slot] < np.inf:
                reduced[slot] -= least[node]
        arcs.first[node + 1] = count
    return work


@kernel
def regrow(
    graph: Adjacency,
    arcs: Arcs,
    old: tuple[Catchments, Routes],
    new: tuple[Catchments, Routes, Flows],
    growth: Growth,
) -> bool:
    """Keep the nodes that have a potential or pass a flow on, and add those that flows come from.

    Returns whether the flows found room.
    """
    (areas, routes), (grown, listed, flows) = old, new
    rank, omitted, least_flow, least_rise, place, was_in, outflow, amount, rows = growth
    slots, size, count = len(graph.neighbor), OUTSIDE, 0
    for commodity in range(len(areas.first) - 1):
        begin, sink = size, areas.node[areas.first[commodity]]
        for at in range(areas.first[commodity], areas.first[commodity + 1]):
            node = areas.node[at]
            was_in[node], outflow[node] = commodity, 0.0
            if areas.potential[at] > 0 or node == sink:
                place[node] = size
                grown.node[size], grown.potential[size] = node, areas.potential[at]
                size += 1
        for at in range(routes.first[commodity], routes.first[commodity + 1]):
            slot = routes.slot[at]
            amount[slot] = routes.amount[at]
            if slot < slots and amount[slot] > 0:
                node = graph.neighbor[slot]
                is_source = rank[node] < commodity and omitted[node] <= omitted[sink] + 0.01
                is_drawn = amount[slot] > least_flow or was_in[node] == commodity
                if not place[node] and is_drawn and not is_source:
                    place[node], grown.node[size], grown.potential[size] = size, node, 0.0
                    outflow[node] = 0.0
                    size += 1
                outflow[node] += amount[slot]
        has_room = True
        for head in range(begin, size):
            node, share, supply = grown.node[head], 0.0, 1e-9
            has_room &= count + arcs.first[node + 1] - arcs.first[node] + 1 < len(flows.arc)
            if not has_room:
                break
            if was_in[node] != commodity:  # It starts with flows that balance.
                for arc in range(arcs.first[node], arcs.first[node + 1]):
                    supply += arcs.level[arcs.slot[arc]]
                share = min(outflow[node] / supply, 1.0)
            for arc in range(arcs.first[node], arcs.first[node + 1]):
                slot = arcs.slot[arc]
                tail, flow = place[graph.neighbor[slot]], amount[slot] + share * arcs.level[slot]
                flows.arc[count], flows.row[count], flows.amount[count] = arc, rows[arc], flow
                flows.head[count], flows.tail[count], listed.slot[count] = head, tail, slot
                is_kept = (flow > 0) | (grown.potential[head] - grown.potential[tail] > least_rise)
                count += is_kept
                rows[arc] += is_kept
        if has_room:
            flows.arc[count], flows.row[count] = arcs.first[len(place)] + commodity, 0
            flows.head[count], flows.tail[count] = begin, 0
            flows.amount[count], listed.slot[count] = amount[slots + sink], slots + sink
            count += 1
        grown.first[commodity], grown.first[commodity + 1] = begin, size
        listed.first[commodity + 1] = count
        for head in range(begin, size):
            place[grown.node[head]] = 0
        for at in range(routes.first[commodity], routes.first[commodity + 1]):
            amount[routes.slot[at]] = 0.0
        if not has_room:
            return False
    return True
