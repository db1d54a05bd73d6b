"""Dual ascent (Wong 1984), with prizes as in Leitner, Ljubić, Luipersbeck and Sinnl (2018).

Take a valued node, and the set W of nodes that reach it along arcs of zero reduced cost. A tree
either enters W or forgoes the node's prize, so an amount can be taken from every arc into W, and
from the prize, and added to the bound. Every tree then costs at least

    bound + its arcs' reduced costs + its top's start slack + the prizes left of nodes it omits.

One turn makes a whole run of such steps, as a Dijkstra search backwards from the node. Small sets
go first, since they use up the fewest arcs. The bound is true whenever the ascent stops.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Ints
from ...graph.adjacency import Adjacency
from ...kernels.clock import Budget
from ...kernels.compiled import helper, inlined, kernel, wide
from ...kernels.heap import Heap, clear, new_heap, pop, push
from ..model.instance import FREE, Instance

# A node's state. One that waits holds instead the node it waits for, whose set is within its own.
_IDLE, _ACTIVE, _CONNECTED = -1, -2, -3

_STEP_WORK = 2.5
_STEPS_A_CALL = 2e7


class Dual(NamedTuple):
    bound: float
    reduced: Floats  # by slot, of the arc into its owner
    start_slack: Floats
    prize_left: Floats


class Moats(NamedTuple):
    """A log of the ascent: the `payer` paid `width` for sets that held `node`."""

    payer: Ints
    node: Ints
    width: Floats
    size: Ints  # one element. What does not fit is left out.


def new_moats(room: int) -> Moats:
    payer, node = np.empty((2, room), np.int32)
    return Moats(payer, node, np.empty(room), np.zeros(1, np.int32))


_NO_LOG = new_moats(0)


class _State(NamedTuple):
    reduced: Floats
    start_slack: Floats
    prize_left: Floats
    state: Ints
    next_waiting: Ints  # a ring through each active node and all that wait for it
    bias: Floats  # scales a node's place in the queue
    queue: Heap
    distance: Floats  # infinite between turns
    members: Ints
    frontier: Heap
    moats: Moats


def ascend(
    instance: Instance,
    upper: float,
    rng: np.random.Generator,
    budget: Budget,
    growth: float = 1.25,
    jitter: float = 0.0,
    moats: Moats = _NO_LOG,
    start: Dual | None = None,
) -> Dual:
    """A lower bound, given the cost `upper` of a known tree.

    A turn lets a cut grow by the factor `growth`: less is slower, and usually tighter. `jitter`
    disturbs the order of turns, so that ascents differ. It goes on from a `start`, and uses it up.
    """
    graph, size = instance.graph, instance.size
    bound, reduced, start_slack, prize_left = start or _first_dual(instance, upper)
    dual = _State(
        reduced,
        start_slack,
        prize_left,
        state=np.where(instance.valued, np.int32(_ACTIVE), np.int32(_IDLE)),
        next_waiting=np.arange(size, dtype=np.int32),
        bias=1 + max(jitter, 1e-6) * rng.random(size),
        queue=new_heap(size),
        distance=np.full(size, np.inf),
        members=np.empty(size, np.int32),
        frontier=new_heap(size),
        moats=moats,
    )
    budget.spend(5e4 + 20 * size + 2 * instance.slots)
    while True:
        steps = int(min(max(budget.left / _STEP_WORK, 1), _STEPS_A_CALL))
        rise, work = _ascend(graph, dual, growth, steps)
        bound += rise
        budget.spend(work * _STEP_WORK)
        if not dual.queue.size[0] or bound >= upper or budget.exhausted():
            break
    least = dual.start_slack.min()
    if least == np.inf:
        return Dual(np.inf, reduced, dual.start_slack, dual.prize_left)
    return Dual(bound + least, reduced, dual.start_slack - least, dual.prize_left)


def outward(graph: Adjacency, reduced: Floats, share: float = 0.0) -> Floats:
    """By slot: the reduced cost of the arc out of its owner, plus a `share` of its cost."""
    lengths = graph.cost_out * (1 + share)
    _turn(graph, reduced, share, lengths)
    return lengths


@kernel
def _turn(graph: Adjacency, reduced: Floats, share: float, lengths: Floats) -> None:
    """Most arcs of a large network keep their cost, so few need the slow jump to their twin."""
    for slot in range(len(reduced)):
        if reduced[slot] != graph.cost_in[slot]:
            lengths[graph.twin[slot]] = reduced[slot] + (share and share * graph.cost_in[slot])


def _first_dual(instance: Instance, upper: float) -> Dual:
    graph, toll = instance.graph, np.maximum(-instance.prize, 0)
    reduced, price = graph.cost_in.copy(), _start_price(instance, upper)
    if toll.any():
        reduced += np.repeat(toll, np.diff(graph.first))
    return Dual(
        instance.offset - price,
        reduced,
        start_slack=np.where(instance.starts, toll + price, np.inf),
        prize_left=np.where(instance.required, np.inf, np.maximum(instance.prize, 0)),
    )


def _start_price(instance: Instance, upper: float) -> float:
    """A free tree is bounded as a forest whose trees have a price, less that price once.

    Any price gives a true bound. This one is just enough that a second tree does not pay.
    """
    if instance.root != FREE:
        return 0.0
    if instance.required.any():
        return max(upper - instance.offset, 0.0)
    return max(instance.empty_cost - upper, 0.0)


@inlined
def _leader(state: Ints, node: int) -> int:
    leader = node
    while state[leader] >= 0:
        leader = state[leader]
    while state[node] >= 0:
        above = state[node]
        state[node] = leader
        node = above
    return leader


@kernel
def _ascend(graph: Adjacency, dual: _State, growth: float, budget: int) -> tuple[float, int]:
    """Take turns until none is left or `budget` is spent. Returns the rise, and the work."""
    state, queue, ring = dual.state, dual.queue, dual.next_waiting
    for node in range(len(state) if queue.size[0] == 0 else 0):
        if state[node] == _ACTIVE:
            push(queue, node, (graph.first[node + 1] - graph.first[node]) * dual.bias[node])
    rise, work = 0.0, 0
    while queue.size[0] and work < budget:
        node = wide(pop(queue))
        rival = queue.keys[0] / dual.bias[node] if queue.size[0] else np.inf
        radius, size, blocker, cut, scanned = _search(graph, dual, node, rival, growth)
        if radius < np.inf:
            _charge(graph, dual, node, size, radius)
        for index in range(dual.frontier.size[0]):
            dual.distance[dual.frontier.nodes[index]] = np.inf
        for index in range(size):
            dual.distance[dual.members[index]] = np.inf
        clear(dual.frontier)
        rise += radius
        work += scanned * (2 if radius > 0 else 1) + 10 * size + 20
        if radius == np.inf:
            break
        if blocker == _ACTIVE:
            push(queue, node, cut * dual.bias[node])
        elif blocker == _CONNECTED:
            state[node] = _CONNECTED
        elif blocker >= 0:
            state[node] = blocker
            ring[node], ring[blocker] = ring[blocker], ring[node]
        else:  # Its prizes are spent, so those that waited for it go on by themselves.
            waiting = node
            while state[waiting] != _IDLE:
                following = ring[waiting]
                ring[waiting], state[waiting] = waiting, _IDLE
                if dual.prize_left[waiting] > 0:
                    state[waiting] = _ACTIVE
                    push(queue, waiting, cut * dual.bias[waiting])
                waiting = following
                if waiting == node:
                    break
    return rise, work


@helper
def _search(
    graph: Adjacency, dual: _State, source: int, rival: float, growth: float
) -> tuple[float, int, int, float, int]:
    """Grow the set of `source`.

    Returns the radius; the number of members; what comes next, as a state; and the size of the
    cut and of the work.
    """
    distance, members, frontier, state = dual.distance, dual.members, dual.frontier, dual.state
    members[0], distance[source] = source, 0.0
    size, done, radius, funds = 1, 0, 0.0, 0.0
    wall, blocker = np.inf, _CONNECTED  # the least radius at which the set meets something
    cut, scanned, enough = 0, 0, -1.0
    while True:
        while done < size and radius < wall:
            node = members[done]
            done += 1
            if state[node] != _IDLE:  # It waits for the source, so the two sets are one.
                funds += dual.prize_left[node]
            if radius + dual.start_slack[node] < wall:
                wall, blocker = radius + dual.start_slack[node], _CONNECTED
            scanned += graph.first[node + 1] - graph.first[node]
            for slot in range(graph.first[node], graph.first[node + 1]):
                other, reached = graph.neighbor[slot], radius + dual.reduced[slot]
                cut += distance[other] > radius
                if reached >= distance[other] or reached >= wall:
                    continue
                if state[other] != _IDLE and _leader(state, wide(other)) != source:
                    wall, blocker = reached, _leader(state, wide(other))
                    if state[blocker] == _CONNECTED:
                        blocker = _CONNECTED
                elif reached == radius and frontier.place[other] < 0:
                    distance[other], members[size] = radius, other
                    size += 1
                else:
                    distance[other] = reached
                    push(frontier, other, reached)
        nearest = frontier.keys[0] if frontier.size[0] else np.inf
        if radius >= wall:
            return radius, size, blocker, cut, scanned
        if nearest > radius:
            if enough < 0:
                if cut > growth * rival:
                    return 0.0, size, _ACTIVE, cut, scanned
                enough = max(growth * cut, rival)
            elif cut > enough:
                return radius, size, _ACTIVE, cut, scanned
        if wall <= min(nearest, funds):
            return wall, size, blocker, cut, scanned
        if funds < nearest or (funds == nearest and nearest > radius):
            return funds, size, _IDLE, cut, scanned
        radius, members[size] = nearest, pop(frontier)
        size += 1


@helper
def _charge(graph: Adjacency, dual: _State, source: int, size: int, radius: float) -> None:
    """Take `radius` from the members' prizes, and from each arc for as long as it was cut."""
    paid, moats = 0.0, dual.moats
    for index in range(size):
        node = dual.members[index]
        entered = dual.distance[node]
        if entered >= radius:
            break
        if dual.state[node] != _IDLE and paid < radius:
            left = dual.prize_left[node]
            dual.prize_left[node] = max(paid + left - radius, 0.0)
            for held in range(size if moats.size[0] + size < len(moats.node) else 0):
                member, at = dual.members[held], moats.size[0]
                moats.payer[at], moats.node[at] = node, member
                moats.width[at] = min(paid + left, radius) - max(paid, dual.distance[member])
                moats.size[0] += moats.width[at] > 0
            paid += left
        dual.start_slack[node] = max(entered + dual.start_slack[node] - radius, 0.0)
        for slot in range(graph.first[node], graph.first[node + 1]):
            joined = min(dual.distance[graph.neighbor[slot]], radius)
            if joined > entered:
                dual.reduced[slot] = entered + dual.reduced[slot] - joined


def excess(instance: Instance, dual: Dual, gap: float, budget: Budget) -> Floats:
    """By slot: how far above the bound a tree must be, to use the arc into the slot's owner.

    An arc lies on a path from the top to a leaf, and only a valued node is a good leaf.
    Values of `gap` or more are not exact.
    """
    graph = instance.graph
    degree = np.diff(graph.first)
    cheapest = np.full(instance.size, np.inf)
    slots = graph.first[:-1][degree > 0]
    cheapest[degree > 0] = np.minimum(graph.cost_in[slots], graph.cost_out[slots])
    to_leaf = np.where(instance.required | (instance.prize > cheapest), 0.0, np.inf)
    from_top = dual.start_slack.copy()
    heap = new_heap(instance.size)
    _spread(graph, arcs := outward(graph, dual.reduced), gap, from_top, heap)
    _spread(graph, dual.reduced, gap, to_leaf, heap)
    _add_up(graph, from_top, dual.reduced, to_leaf, arcs)
    budget.spend(5e4 + 120 * instance.size + 8 * instance.slots)
    return arcs


@kernel
def _add_up(graph: Adjacency, before: Floats, own: Floats, after: Floats, sums: Floats) -> None:
    for node in range(len(after)):
        for slot in range(graph.first[node], graph.first[node + 1]):
            sums[slot] = before[graph.neighbor[slot]] + own[slot] + after[node]


@kernel
def _spread(graph: Adjacency, length: Floats, limit: float, distance: Floats, heap: Heap) -> None:
    for node in range(len(distance)):
        if distance[node] < limit:
            push(heap, node, distance[node])
    while heap.size[0]:
        node = pop(heap)
        for slot in range(graph.first[node], graph.first[node + 1]):
            other, reached = graph.neighbor[slot], distance[node] + length[slot]
            if reached < limit and reached < distance[other]:
                distance[other] = reached
                push(heap, other, reached)
